/* Fields, entries, files and what people eliminate for, on examples small enough to check by eye. */
#include "check.h"

#define INVALID(call, text) FAILS(call, PGE_ERROR_INVALID_ARGUMENT, text)

static void versions_and_texts(void) {
    char text[64];
    snprintf(text, sizeof text, "%d.%d.%d", PGE_VERSION_MAJOR, PGE_VERSION_MINOR, PGE_VERSION_PATCH);
    CHECK(!strcmp(pge_version(), text));
    CHECK(pge_version_number() == PGE_VERSION_MAJOR * 1000000 + PGE_VERSION_MINOR * 1000 + PGE_VERSION_PATCH);
    for (pge_status i = PGE_OK; i <= PGE_ERROR_RUN_DIRECTORY; i++)
        for (pge_status j = -1; j < i; j++)
            CHECK(strcmp(pge_status_text(i), pge_status_text(j)));

    pge_options *options = options_with(5000, 0);
    pge_field *field;
    uint32_t threads;
    OK(pge_threads_in_use(options, &threads));
    CHECK(threads == 1024);
    OK(pge_field_new(7, &field));
    memset(text, '#', sizeof text);
    OK(pge_kernel_in_use(field, text, 4));
    CHECK(strlen(text) == 3 && text[4] == '#');
    INVALID(pge_kernel_in_use(field, text, 0), "capacity");
    pge_field_free(field);
    pge_options_free(options);
}

static void no_field(void) {
    static const struct {
        uint64_t order;
        const char *reason;
    } cases[] = {{0, "at least 2"}, {1, "at least 2"}, {6, "2 and 3"}, {561, "3 and 11"}, {3215031751, "151"}};
    pge_field *field = NULL;
    for (size_t i = 0; i < COUNT(cases); i++)
        FAILS(pge_field_new(cases[i].order, &field), PGE_ERROR_NOT_A_FIELD, cases[i].reason);
    const uint64_t square[] = {1, 0, 1}, not_monic[] = {1, 0, 2};
    FAILS(pge_field_from_polynomial(2, 2, square, &field), PGE_ERROR_NOT_A_FIELD, "reducible");
    FAILS(pge_field_from_polynomial(4, 2, square, &field), PGE_ERROR_NOT_A_FIELD, "4 is not prime");
    FAILS(pge_field_from_polynomial(3, 0, square, &field), PGE_ERROR_NOT_A_FIELD, "degree 0");
    INVALID(pge_field_from_polynomial(3, 2, not_monic, &field), "end in 1");
    INVALID(pge_field_from_polynomial(3, 2, NULL, &field), "NULL");
    CHECK(field == NULL);
}

static pge_matrix *over_polynomial(unsigned bits, uint64_t rank) {
    const uint8_t numbers[] = {2, 27, 1, 128};
    uint64_t given[9], got[9], order, characteristic;
    uint32_t degree;
    pge_field *field;
    pge_matrix *a;
    for (int i = 0; i < 9; i++)
        given[i] = bits >> i & 1;
    OK(pge_field_from_polynomial(2, 8, given, &field));
    OK(pge_matrix_new(field, 2, 2, &a));
    pge_field_free(field);
    OK(pge_matrix_set_rows(a, 0, 2, PGE_LAYOUT_U8, numbers, 2));
    CHECK(checked_rank(a, NULL) == rank);

    OK(pge_matrix_field(a, &field));
    OK(pge_field_describe(field, &order, &characteristic, &degree));
    CHECK(order == 256 && characteristic == 2 && degree == 8);
    OK(pge_field_describe(field, NULL, NULL, NULL));
    OK(pge_field_polynomial(field, got, 9));
    CHECK(!memcmp(got, given, sizeof got));
    INVALID(pge_field_polynomial(field, got, 8), "capacity is 8");
    pge_field_free(field);
    return a;
}

static void the_hosts_own_polynomial(void) {
    pge_matrix *conway = over_polynomial(0x11d, 2), *aes = over_polynomial(0x11b, 1), *product;
    INVALID(pge_mul(conway, aes, NULL, &product), "cannot multiply");
    CHECK(!same(conway, aes));
}

static void entries_and_copies(void) {
    pge_matrix *a = digits(7, "123 456"), *copy = copy_of(a), *part;
    uint64_t number;
    OK(pge_matrix_set_entry(copy, 1, 2, 0));
    CHECK(entry(a, 1, 2) == 6 && same(copy, digits(7, "123 450")));
    FAILS(pge_matrix_set_entry(a, 1, 2, 7), PGE_ERROR_BAD_ENTRY, "7 at row 1, column 2");
    INVALID(pge_matrix_set_entry(a, 2, 0, 1), "(2, 0)");
    INVALID(pge_matrix_get_entry(a, 0, 3, &number), "(0, 3)");
    OK(pge_matrix_submatrix(a, 1, 1, 1, 2, &part));
    CHECK(same(part, digits(7, "56")));
    INVALID(pge_matrix_submatrix(a, 1, 1, UINT64_MAX, 1, &part), "do not lie within");
    CHECK(same(a, digits(7, "123 456")) && same(identity(7, 2), digits(7, "10 01")));
    CHECK(same(random_matrix(9, 5, 70, 1), random_matrix(9, 5, 70, 1)));
    CHECK(!same(random_matrix(9, 5, 70, 1), random_matrix(9, 5, 70, 2)));
}

static void square_matrices(const pge_options *o) {
    pge_matrix *a = digits(7, "12 34"), *singular = digits(7, "12 24"), *wide = digits(7, "123 456"), *x;
    uint64_t number;
    OK(pge_determinant(a, o, &number));
    CHECK(number == 5);
    OK(pge_determinant(singular, o, &number));
    CHECK(number == 0);
    INVALID(pge_determinant(wide, o, &number), "2 x 3");
    OK(pge_inverse(a, o, &x));
    CHECK(same(x, digits(7, "51 53")));
    FAILS(pge_inverse(singular, o, &x), PGE_ERROR_SINGULAR, "rank is 1");
    INVALID(pge_inverse(wide, o, &x), "2 x 3");
    OK(pge_mul_add(a, wide, wide, o, &x));
    CHECK(same(x, digits(7, "304 234")));
    INVALID(pge_mul_add(a, wide, a, o, &x), "cannot add");
    OK(pge_transpose(wide, o, &x));
    CHECK(same(x, digits(7, "14 25 36")));
    pge_matrix_free(a);
    pge_matrix_free(singular);
    pge_matrix_free(wide);
}

/* Row 1 is twice row 0, and column 1 is twice column 0. */
static const char DEFICIENT[] = "120 240 121";

static void null_spaces_and_systems(const pge_options *o) {
    pge_matrix *a = digits(5, DEFICIENT), *x;
    pge_echelon *e;
    uint64_t rank, rows[2], cols[2];
    OK(pge_rank(a, o, &rank));
    CHECK(rank == 2);
    OK(pge_rank_profiles(a, o, 2, rows, cols, &rank));
    CHECK(rank == 2 && rows[0] == 0 && rows[1] == 2 && cols[0] == 0 && cols[1] == 2);
    OK(pge_rank_profiles(a, o, 0, NULL, NULL, &rank));
    INVALID(pge_rank_profiles(a, o, 1, NULL, cols, &rank), "capacity is 1");
    OK(pge_left_nullspace(a, o, &x));
    CHECK(same(x, digits(5, "310")));
    OK(pge_right_nullspace(a, o, &x));
    CHECK(same(x, digits(5, "3 1 0")));

    pge_matrix *row = digits(5, "241"), *col = digits(5, "1 2 3");
    pge_matrix *bad_rows = digits(5, "241 010"), *bad_col = digits(5, "1 1 1");
    OK(pge_echelonize(a, o, &e));
    OK(pge_solve_left(a, row, o, &x));
    CHECK(same(x, digits(5, "101")));
    OK(pge_echelon_solve_left(e, row, o, &x));
    CHECK(same(x, digits(5, "101")));
    OK(pge_solve_right(a, col, o, &x));
    CHECK(same(x, digits(5, "1 0 2")));
    OK(pge_echelon_solve_right(e, col, o, &x));
    CHECK(same(x, digits(5, "1 0 2")));
    FAILS(pge_solve_left(a, bad_rows, o, &x), PGE_ERROR_NO_SOLUTION, "row 1");
    FAILS(pge_echelon_solve_left(e, bad_rows, o, &x), PGE_ERROR_NO_SOLUTION, "row 1");
    FAILS(pge_solve_right(a, bad_col, o, &x), PGE_ERROR_NO_SOLUTION, "column 0");
    FAILS(pge_echelon_solve_right(e, bad_col, o, &x), PGE_ERROR_NO_SOLUTION, "column 0");
    INVALID(pge_solve_left(a, col, o, &x), "cannot solve");
    INVALID(pge_echelon_solve_right(e, row, o, &x), "cannot solve");
    pge_echelon_free(e);
    pge_matrix *all[] = {a, row, col, bad_rows, bad_col};
    for (size_t i = 0; i < COUNT(all); i++)
        pge_matrix_free(all[i]);
}

static void stored_results_are_verified(const pge_options *o) {
    pge_matrix *a = digits(5, DEFICIENT), *consumed = digits(5, DEFICIENT);
    pge_echelon *e, *again;
    OK(pge_echelonize_consuming(consumed, o, &e));
    CHECK(same(consumed, zero(5, 0, 0)));
    OK(pge_verify(a, e, 1, o));

    pge_matrix *rref = output(pge_get_rref, e), *trafo = output(pge_get_trafo, e);
    OK(pge_echelon_from_ordinary(rref, trafo, &again));
    OK(pge_verify(a, again, 2, o));
    pge_echelon_free(again);
    FAILS(pge_echelon_from_ordinary(a, trafo, &again), PGE_ERROR_WRONG_RESULT, "not reduced");

    pge_matrix *m = output(pge_get_multiplier, e), *k = output(pge_get_cleaner, e);
    pge_matrix *r = output(pge_get_remnant, e);
    const uint64_t pivots[] = {0, 2}, falling[] = {2, 0};
    OK(pge_matrix_set_entry(k, 0, 0, 1));
    OK(pge_echelon_from_compact(pivots, pivots, m, k, r, &again));
    FAILS(pge_verify(a, again, 3, o), PGE_ERROR_WRONG_RESULT, "cleaner");
    pge_echelon_free(again);
    INVALID(pge_echelon_from_compact(pivots, falling, m, k, r, &again), "must rise");
    FAILS(pge_echelon_from_compact(pivots, pivots, m, r, r, &again), PGE_ERROR_WRONG_RESULT, "cleaner");
    /* Changing an output did not change the echelon form that it came from. */
    OK(pge_verify(a, e, 4, o));
    pge_echelon_free(e);
    pge_matrix *all[] = {a, rref, trafo, m, k, r};
    for (size_t i = 0; i < COUNT(all); i++)
        pge_matrix_free(all[i]);
}

/* It runs in a folder of its own. */
static void files(void) {
    pge_matrix *a = random_matrix(9, 7, 11, 1), *loaded;
    OK(pge_matrix_save(a, "a.m64", NULL));
    INVALID(pge_matrix_save(a, "a.m64", "jpeg"), "jpeg");
    FAILS(pge_matrix_save(a, "absent/a.m64", NULL), PGE_ERROR_IO, "");
    OK(pge_matrix_load("a.m64", NULL, NULL, &loaded));
    CHECK(same(loaded, a));
    FAILS(pge_matrix_load("absent.m64", NULL, NULL, &loaded), PGE_ERROR_IO, "absent.m64");
    INVALID(pge_matrix_load(NULL, NULL, NULL, &loaded), "NULL");
}

static void a_null_handle_or_output_is_an_error(void) {
    pge_matrix *a = digits(2, "1"), *x;
    pge_echelon *e, *other;
    pge_field *field;
    uint64_t n;
    bool equal;
    OK(pge_echelonize(a, NULL, &e));
    pge_status (*const unary[])(const pge_matrix *, const pge_options *, pge_matrix **) = {
        pge_inverse, pge_transpose, pge_left_nullspace, pge_right_nullspace};
    for (size_t i = 0; i < COUNT(unary); i++) {
        INVALID(unary[i](NULL, NULL, &x), "NULL");
        INVALID(unary[i](a, NULL, NULL), "NULL");
    }
    pge_status (*const binary[])(const pge_matrix *, const pge_matrix *, const pge_options *, pge_matrix **) = {
        pge_mul, pge_solve_left, pge_solve_right};
    for (size_t i = 0; i < COUNT(binary); i++) {
        INVALID(binary[i](NULL, a, NULL, &x), "A is NULL");
        INVALID(binary[i](a, NULL, NULL, &x), "B is NULL");
        INVALID(binary[i](a, a, NULL, NULL), "NULL");
    }
    pge_status (*const getters[])(const pge_echelon *, pge_matrix **) = {
        pge_get_trafo, pge_get_rref, pge_get_multiplier, pge_get_cleaner, pge_get_remnant};
    for (size_t i = 0; i < COUNT(getters); i++) {
        INVALID(getters[i](NULL, &x), "NULL");
        INVALID(getters[i](e, NULL), "NULL");
    }
    INVALID(pge_echelonize_consuming(a, NULL, NULL), "NULL");
    INVALID(pge_echelonize_consuming(NULL, NULL, &other), "NULL");
    INVALID(pge_echelon_from_compact(NULL, NULL, a, a, a, &other), "NULL");
    INVALID(pge_echelon_from_ordinary(a, NULL, &other), "NULL");
    INVALID(pge_echelon_solve_left(NULL, a, NULL, &x), "NULL");
    INVALID(pge_echelon_solve_right(e, NULL, NULL, &x), "NULL");
    INVALID(pge_get_rank(NULL, &n), "NULL");
    INVALID(pge_get_pivot_rows(e, NULL, 1), "NULL");
    INVALID(pge_get_pivot_cols(NULL, &n, 1), "NULL");
    INVALID(pge_rank(a, NULL, NULL), "NULL");
    INVALID(pge_rank_profiles(a, NULL, 1, &n, NULL, NULL), "NULL");
    INVALID(pge_determinant(NULL, NULL, &n), "NULL");
    INVALID(pge_mul_add(a, a, NULL, NULL, &x), "C is NULL");
    INVALID(pge_verify(a, NULL, 0, NULL), "NULL");
    INVALID(pge_field_describe(NULL, &n, NULL, NULL), "NULL");
    INVALID(pge_field_polynomial(NULL, &n, 1), "NULL");
    INVALID(pge_matrix_new(NULL, 1, 1, &x), "NULL");
    INVALID(pge_matrix_identity(NULL, 1, &x), "NULL");
    INVALID(pge_matrix_random(NULL, 1, 1, 1, &x), "NULL");
    INVALID(pge_matrix_random_of_rank(NULL, 1, 1, 1, 1, NULL, &x), "NULL");
    INVALID(pge_matrix_shape(NULL, &n, NULL), "NULL");
    INVALID(pge_matrix_equal(a, NULL, &equal), "NULL");
    INVALID(pge_matrix_copy(NULL, &x), "NULL");
    INVALID(pge_matrix_submatrix(NULL, 0, 0, 0, 0, &x), "NULL");
    INVALID(pge_matrix_field(NULL, &field), "NULL");
    INVALID(pge_matrix_get_entry(a, 0, 0, NULL), "NULL");
    INVALID(pge_matrix_set_entry(NULL, 0, 0, 0), "NULL");
    INVALID(pge_matrix_set_rows(a, 0, 1, PGE_LAYOUT_U8, NULL, 1), "NULL");
    INVALID(pge_isa_in_use(NULL), "NULL");
    CHECK(same(a, digits(2, "1")));
    pge_echelon_free(e);
}

int main(void) {
    versions_and_texts();
    no_field();
    the_hosts_own_polynomial();
    entries_and_copies();
    for (uint64_t block_size = 0; block_size <= 2; block_size++) {
        pge_options *options = options_with(2, block_size);
        square_matrices(options);
        null_spaces_and_systems(options);
        stored_results_are_verified(options);
        pge_options_free(options);
    }
    files();
    a_null_handle_or_output_is_an_error();
    return 0;
}
