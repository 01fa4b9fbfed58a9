/*
 * pge/flint.h against FLINT's own functions, for any type of matrix. The including file defines:
 *
 *   Matrix               FLINT's type
 *   MAT(name), PGE(name) FLINT's function for it, and pge's
 *   CTX, OUR_CTX         a comma and the context, or nothing, for FLINT's functions and for pge's
 *   order                the number of elements of the current field, as an fmpz_t
 *   init, get, set       a new matrix; an entry by its element number, as an fmpz_t
 *   from, to, their_rref, our_rref, their_product, check_determinant, check_charpoly
 */

static uint64_t seed = 1;

/* FLINT has macros among these functions, which must see the comma in CTX. */
#define APPLY(function, ...) function(__VA_ARGS__)
#ifndef ROW_COUNT
#define ROW_COUNT(A) (A)->r
#endif
#define ROWS(A) APPLY(MAT(nrows), A CTX)
#define COLS(A) APPLY(MAT(ncols), A CTX)
#define CLEAR(A) APPLY(MAT(clear), A CTX)
#define EQUAL(A, B) APPLY(MAT(equal), A, B CTX)

/* One in eight is the first element or the last. */
static void draw(fmpz_t number) {
    ulong words[PGE_HOST_MAX_WORDS + 1];
    slong count = (slong)fmpz_size(order) + 1;
    for (slong i = 0; i < count; i++)
        words[i] = below(&seed, UINT64_MAX);
    fmpz_set_ui_array(number, words, count);
    if (!below(&seed, 8))
        fmpz_set_si(number, -(slong)below(&seed, 2));
    fmpz_mod(number, number, order);
}

static void init_random(Matrix A, slong rows, slong cols) {
    fmpz_t number = {0};
    init(A, rows, cols);
    for (slong i = 0; i < rows; i++)
        for (slong j = 0; j < cols; j++) {
            draw(number);
            set(A, i, j, number);
        }
    fmpz_clear(number);
}

static void init_copy(Matrix B, const Matrix A) {
    init(B, ROWS(A), COLS(A));
    MAT(set)(B, A CTX);
}

static void init_product(Matrix C, const Matrix A, const Matrix B) {
    init(C, ROWS(A), COLS(B));
    their_product(C, A, B);
}

static void init_of_rank_at_most(Matrix A, slong rows, slong cols, slong rank) {
    Matrix left, right;
    init_random(left, rows, rank);
    init_random(right, rank, cols);
    init_product(A, left, right);
    CLEAR(left);
    CLEAR(right);
}

/* A window in the middle of random entries. Before FLINT 3.3, swapping its parent's rows put them out of order. */
typedef struct {
    Matrix window, parent, before;
} Framed;

static void frame_noise(Framed *f, slong rows, slong cols) {
    init_random(f->parent, rows + 3, cols + 4);
    for (uint64_t swaps = below(&seed, 3); swaps > 0; swaps--)
        MAT(swap_rows)(f->parent, NULL, below(&seed, rows + 3), below(&seed, rows + 3) CTX);
    init_copy(f->before, f->parent);
    MAT(window_init)(f->window, f->parent, 2, 3, rows + 2, cols + 3 CTX);
}

static void paste(Matrix parent, const Matrix A) {
    fmpz_t number = {0};
    for (slong i = 0; i < ROWS(A); i++)
        for (slong j = 0; j < COLS(A); j++) {
            get(number, A, i, j);
            set(parent, i + 2, j + 3, number);
        }
    fmpz_clear(number);
}

static void frame(Framed *f, const Matrix A) {
    frame_noise(f, ROWS(A), COLS(A));
    paste(f->parent, A);
    paste(f->before, A);
}

/* The window holds `expected`, or with NULL what it held, and all around it is as it was. */
static void check_and_clear(Framed *f, const Matrix expected) {
    if (expected)
        paste(f->before, expected);
    CHECK(EQUAL(f->parent, f->before));
    MAT(window_clear)(f->window CTX);
    CLEAR(f->parent);
    CLEAR(f->before);
}

static void conversion(const Matrix A, const pge_options *o) {
    Framed source, target;
    pge_matrix *a;
    frame(&source, A);
    frame_noise(&target, ROWS(A), COLS(A));
    OK(from(source.window, o, &a));
    for (slong i = 0; i < ROWS(A); i++)
        for (slong j = 0; j < COLS(A); j++) {
            uint64_t words[PGE_HOST_MAX_WORDS] = {0};
            fmpz_t ours = {0}, theirs = {0};
            OK(pge_matrix_get_entry_wide(a, i, j, words, COUNT(words)));
            fmpz_set_ui_array(ours, words, COUNT(words));
            get(theirs, A, i, j);
            CHECK(fmpz_equal(ours, theirs));
            fmpz_clear(ours);
            fmpz_clear(theirs);
        }
    OK(to(target.window, a, o));
    check_and_clear(&source, NULL);
    check_and_clear(&target, A);
    pge_matrix_free(a);
}

static void echelon_form_and_null_space(const Matrix A, const pge_options *o) {
    Framed a, x;
    Matrix expected, basis;
    slong rank = -1, nullity = -1, n = COLS(A);
    init_copy(expected, A);
    slong expected_rank = their_rref(expected);
    init(basis, n, n);
    CHECK(MAT(nullspace)(basis, A CTX) == n - expected_rank);

    frame(&a, A);
    frame_noise(&x, n, n);
    OK(PGE(rank)(a.window OUR_CTX, o, &rank));
    OK(PGE(nullspace)(x.window, a.window OUR_CTX, o, &nullity));
    CHECK(rank == expected_rank && nullity == n - rank);
    rank = -1;
    OK(our_rref(a.window, o, &rank));
    CHECK(rank == expected_rank);
    check_and_clear(&a, expected);
    check_and_clear(&x, basis);
    CLEAR(expected);
    CLEAR(basis);
}

static void product(const Matrix A, slong cols, const pge_options *o) {
    Framed a, c;
    Matrix B, expected;
    init_random(B, COLS(A), cols);
    init_product(expected, A, B);
    frame(&a, A);
    frame_noise(&c, ROWS(A), cols);
    OK(PGE(mul)(c.window, a.window, B OUR_CTX, o));
    check_and_clear(&a, NULL);
    check_and_clear(&c, expected);
    CLEAR(B);
    CLEAR(expected);
}

static int solvable_or_not[2], invertible_or_not[2];

__attribute__((weak)) void __lsan_disable(void), __lsan_enable(void);

/* Over extension fields FLINT 2.9 leaks memory here, and may leave X with fewer rows. */
static int their_can_solve(Matrix X, const Matrix A, const Matrix B) {
    if (__lsan_disable)
        __lsan_disable();
    int solvable = MAT(can_solve)(X, A, B CTX);
    if (__lsan_enable)
        __lsan_enable();
    ROW_COUNT(X) = COLS(A);
    return solvable;
}

static void system_of_equations(const Matrix A, slong cols, bool planted, const pge_options *o) {
    Matrix X, B, theirs, product;
    int solvable = -1;
    init_random(X, COLS(A), cols);
    if (planted)
        init_product(B, A, X);
    else
        init_random(B, ROWS(A), cols);
    init(theirs, COLS(A), cols);

    OK(PGE(can_solve)(X, A, B OUR_CTX, o, &solvable));
    CHECK(solvable == their_can_solve(theirs, A, B));
    solvable_or_not[solvable]++;
    init_product(product, A, X);
    CHECK(solvable ? EQUAL(product, B) && EQUAL(X, theirs) : MAT(is_zero)(X CTX));

    if (ROWS(A) == COLS(A)) {
        Framed x;
        int solved = -1;
        frame_noise(&x, COLS(A), cols);
        OK(PGE(solve)(x.window, A, B OUR_CTX, o, &solved));
        CHECK(solved == MAT(solve)(theirs, A, B CTX));
        check_and_clear(&x, solved ? theirs : NULL);
    }
    CLEAR(X);
    CLEAR(B);
    CLEAR(theirs);
    CLEAR(product);
}

/* The inverse and the square are written over their input. */
static void square_matrix(const Matrix A, const pge_options *o) {
    Framed f;
    Matrix expected, copy;
    int invertible = -1;
    init_copy(copy, A);
    init(expected, ROWS(A), ROWS(A));
    frame(&f, A);
    check_determinant(f.window, o);
    check_charpoly(f.window, o);
    OK(PGE(inv)(f.window, f.window OUR_CTX, o, &invertible));
    CHECK(invertible == MAT(inv)(expected, copy CTX));
    invertible_or_not[invertible]++;
    check_and_clear(&f, invertible ? expected : NULL);

    their_product(expected, A, A);
    MAT(set)(copy, A CTX);
    OK(PGE(mul)(copy, copy, copy OUR_CTX, o));
    CHECK(EQUAL(copy, expected));
    CLEAR(expected);
    CLEAR(copy);
}

static void all_operations(const slong *sides, size_t count) {
    pge_options *threaded = options_with(2, 8);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            for (int is_random = 0; is_random < 2; is_random++) {
                const pge_options *o = below(&seed, 2) ? threaded : NULL;
                slong other = sides[below(&seed, count)];
                Matrix A;
                if (is_random)
                    init_random(A, sides[i], sides[j]);
                else
                    init_of_rank_at_most(A, sides[i], sides[j], below(&seed, FLINT_MIN(sides[i], sides[j]) + 1));
                conversion(A, o);
                echelon_form_and_null_space(A, o);
                product(A, other, o);
                system_of_equations(A, other, true, o);
                system_of_equations(A, other, false, o);
                system_of_equations(A, 0, false, o);
                if (i == j)
                    square_matrix(A, o);
                CLEAR(A);
            }
    CHECK(solvable_or_not[0] && solvable_or_not[1] && invertible_or_not[0] && invertible_or_not[1]);
    pge_options_free(threaded);
}

/* Enough entries for several bands, and several threads. */
static void large_conversion(void) {
    pge_options *o = options_with(2, 0);
    Matrix A;
    init_random(A, 700, 801);
    flint_set_num_threads(2);
    conversion(A, o);
    flint_set_num_threads(1);
    CLEAR(A);
    pge_options_free(o);
}

static int stop_at_the_end(double fraction, void *starts) {
    *(int *)starts += fraction == 0;
    return fraction == 1;
}

static void cancelling_changes_nothing(void) {
    pge_options *o = options_with(1, 0);
    Framed f;
    int starts = 0;
    slong rank = -1;
    frame_noise(&f, 5, 6);
    OK(pge_options_set_progress(o, stop_at_the_end, &starts));
    CHECK(our_rref(f.window, o, &rank) == PGE_ERROR_CANCELLED && rank == -1 && starts == 1);
    check_and_clear(&f, NULL);
    pge_options_free(o);
}

static void wrong_shapes(void) {
    const pge_status invalid = PGE_ERROR_INVALID_ARGUMENT;
    Matrix wide, square, small;
    pge_matrix *a;
    int answer = -1;
    init(wide, 2, 3);
    init(square, 3, 3);
    init(small, 2, 2);
    FAILS(PGE(mul)(square, wide, square OUR_CTX, NULL), invalid, "is 3 x 3, but must be 2 x 3");
    FAILS(PGE(mul)(wide, wide, wide OUR_CTX, NULL), invalid, "2 x 3");
    FAILS(PGE(inv)(wide, wide OUR_CTX, NULL, &answer), invalid, "must be 2 x 2");
    FAILS(PGE(inv)(small, square OUR_CTX, NULL, &answer), invalid, "must be 3 x 3");
    FAILS(PGE(inv)(small, small OUR_CTX, NULL, NULL), invalid, "NULL");
    FAILS(PGE(solve)(square, wide, wide OUR_CTX, NULL, &answer), invalid, "A is 2 x 3");
    FAILS(PGE(can_solve)(square, wide, square OUR_CTX, NULL, &answer), invalid, "B is 3 x 3");
    FAILS(PGE(can_solve)(wide, wide, wide OUR_CTX, NULL, &answer), invalid, "X is 2 x 3");
    FAILS(PGE(nullspace)(small, square OUR_CTX, NULL, NULL), invalid, "room for 3 x 3");
    OK(from(wide, NULL, &a));
    FAILS(to(square, a, NULL), invalid, "must be 2 x 3");
    CHECK(answer == -1);
    pge_matrix_free(a);
    CLEAR(wide);
    CLEAR(square);
    CLEAR(small);
}
