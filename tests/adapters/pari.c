/* pge/pari.h against PARI's own functions. Each test is written once, for an FpM, and converts to the kind at hand. */

/* PARI has functions of these names. */
#define digits matrix_from_digits
#define output echelon_output
#include "check.h"
#undef digits
#undef output

#include <pge/pari.h>

typedef enum { F2M, FLM, FPM } Kind;

static Kind kind;
static GEN p;
static const pge_options *options;

/* The function of that name for the kind at hand, in PARI and in the adapter. */
#define THEIRS(name, ...)                                                                                        \
    (kind == F2M ? F2m_##name(__VA_ARGS__)                                                                       \
                 : kind == FLM ? Flm_##name(__VA_ARGS__, itou(p)) : FpM_##name(__VA_ARGS__, p))
#define OURS(name, out, ...)                                                                                     \
    (kind == F2M   ? pge_F2m_##name(__VA_ARGS__, options, out)                                                   \
     : kind == FLM ? pge_Flm_##name(__VA_ARGS__, itou(p), options, out)                                          \
                   : pge_FpM_##name(__VA_ARGS__, p, options, out))

/* A new copy each time, since some of PARI's functions overwrite an F2m. */
static GEN held(GEN A) {
    return kind == F2M ? ZM_to_F2m(A) : kind == FLM ? ZM_to_Flm(A, itou(p)) : gcopy(A);
}

static GEN random_FpM(long rows, long cols) {
    GEN A = cgetg(cols + 1, t_MAT);
    for (long j = 1; j <= cols; j++)
        gel(A, j) = random_FpC(rows, p);
    return A;
}

/* Some columns are zero or repeated, so that the first ones are not the independent ones. */
static GEN deficient(long rows, long cols, long rank) {
    GEN A = rank && rows ? FpM_mul(random_FpM(rows, rank), random_FpM(rank, cols), p) : zeromatcopy(rows, cols);
    for (long j = 1; j <= cols; j += 5)
        gel(A, j) = j == 1 ? zerocol(rows) : gel(A, j - 2);
    return A;
}

/* The result is PARI's, and is all that the call left on the stack. */
static void check_result(GEN ours, GEN theirs, pari_sp before) {
    CHECK(!ours == !theirs);
    if (!ours || ours == gen_0) {
        CHECK(avma == before && (!ours || !signe(theirs)));
        return;
    }
    CHECK((pari_sp)(ours + lg(ours)) == before && (long)(before - avma) <= gsizebyte(ours));
    /* PARI may leave bits after the end of an F2v, and negative entries in an FpM. */
    if (kind != FLM && typ(theirs) == t_MAT)
        theirs = kind == F2M ? ZM_to_F2m(F2m_to_ZM(theirs)) : FpM_red(theirs, p);
    CHECK(gidentical(ours, theirs));
}

#define SAME(call, expected)                                                                                     \
    do {                                                                                                         \
        GEN theirs = (expected), ours = gen_1;                                                                   \
        pari_sp before = avma;                                                                                   \
        OK(call);                                                                                                \
        check_result(ours, theirs, before);                                                                      \
    } while (0)

static void conversion(GEN A) {
    GEN a = held(A);
    pge_matrix *m;
    OK(kind == F2M   ? pge_from_F2m(a, options, &m)
       : kind == FLM ? pge_from_Flm(a, itou(p), options, &m)
                     : pge_from_FpM(a, p, options, &m));
    for (long j = 1; j < lg(A); j++)
        for (long i = 1; i < lgcols(A); i++) {
            uint64_t number[3] = {0};
            OK(pge_matrix_get_entry_wide(m, i - 1, j - 1, number, 3));
            CHECK(number[0] == umodi2n(gcoeff(A, i, j), 32) + (umodi2n(shifti(gcoeff(A, i, j), -32), 32) << 32));
        }
    SAME(kind == F2M   ? pge_to_F2m(m, options, &ours)
         : kind == FLM ? pge_to_Flm(m, itou(p), options, &ours)
                       : pge_to_FpM(m, p, options, &ours),
         a);
    pge_matrix_free(m);
}

static void square(GEN A) {
    GEN a = held(A);
    ulong det = 99;
    SAME(OURS(inv, &ours, a), THEIRS(inv, held(A)));
    SAME(OURS(mul, &ours, a, a), THEIRS(mul, a, a));
    if (kind == F2M) {
        OK(pge_F2m_det(a, options, &det));
        CHECK(det == Flm_det(ZM_to_Flm(A, 2), 2));
    } else if (kind == FLM) {
        OK(pge_Flm_det(a, itou(p), options, &det));
        CHECK(det == Flm_det(a, itou(p)));
        SAME(pge_Flm_charpoly(a, itou(p), options, &ours), Flm_charpoly(a, itou(p)));
    } else {
        SAME(pge_FpM_det(a, p, options, &ours), FpM_det(a, p));
        SAME(pge_FpM_charpoly(a, p, options, &ours), FpM_charpoly(a, p));
    }
}

/* The solution that uses only the first independent columns of A is in the end of the kernel of (A -B). */
static GEN first_solution(GEN A, GEN B) {
    GEN K = FpM_red(FpM_ker(shallowconcat(A, FpM_red(ZM_neg(B), p)), p), p);
    return matslice(K, 1, lg(A) - 1, lg(K) - lg(B) + 1, lg(K) - 1);
}

static void system_of(GEN A, GEN B) {
    GEN a = held(A), b = held(B);
    GEN solution = THEIRS(invimage, held(A), held(B));
    SAME(OURS(invimage, &ours, a, b), solution && kind != F2M ? held(first_solution(A, B)) : solution);
    /* PARI's gauss does not notice that a tall system has no solution. */
    SAME(OURS(gauss, &ours, a, b), solution ? THEIRS(gauss, held(A), held(B)) : NULL);
}

/* Each vector of PARI's kernel ends at a column that depends on the earlier ones. */
static GEN first_independent_columns(GEN A) {
    GEN K = FpM_red(FpM_ker(A, p), p);
    for (long j = lg(K) - 1; j > 0; j--)
        A = vecsplice(A, lgpol(RgV_to_RgX(gel(K, j), 0)));
    return A;
}

static void all_operations(GEN A) {
    const long cols = lg(A) - 1, rows = nbrows(A);
    GEN a = held(A), X = random_FpM(cols, 3), x = held(X);
    long rank = -1;
    conversion(A);
    OK(OURS(rank, &rank, a));
    CHECK(rank == THEIRS(rank, held(A)));
    SAME(OURS(ker, &ours, a), THEIRS(ker, held(A)));
    SAME(OURS(image, &ours, a), kind == F2M ? F2m_image(held(A)) : held(first_independent_columns(A)));
    SAME(OURS(mul, &ours, a, x), held(rows ? FpM_mul(A, X, p) : zeromatcopy(0, 3)));
    system_of(A, rows ? FpM_mul(A, X, p) : zeromatcopy(0, 3));
    system_of(A, random_FpM(rows, 2));
    if (rows == cols)
        square(A);
    CHECK(gidentical(a, held(A)));
}

static void without_columns(void) {
    GEN none = cgetg(1, t_MAT), flat = held(zeromatcopy(0, 2)), unit = held(matid(2)), zeros = held(zeromatcopy(3, 2));
    long rank = -1;
    conversion(none);
    SAME(OURS(inv, &ours, none), none);
    if (kind == FPM) {
        SAME(pge_FpM_det(none, p, options, &ours), gen_1);
        SAME(pge_FpM_charpoly(none, p, options, &ours), pol_1(0));
    }
    OK(OURS(rank, &rank, none));
    CHECK(rank == 0);
    SAME(OURS(ker, &ours, none), none);
    SAME(OURS(image, &ours, none), none);
    SAME(OURS(mul, &ours, unit, none), none);
    SAME(OURS(mul, &ours, none, flat), flat);
    SAME(OURS(gauss, &ours, unit, none), none);
    SAME(OURS(gauss, &ours, zeros, none), NULL);
    SAME(OURS(gauss, &ours, none, zeros), flat);
    SAME(OURS(invimage, &ours, none, zeros), flat);
    SAME(OURS(invimage, &ours, none, unit), NULL);
}

static void over(Kind of, const char *prime) {
    const long shapes[][2] = {{0, 3}, {1, 1}, {2, 2}, {5, 9}, {9, 5}, {20, 20}, {63, 12}, {12, 64}, {64, 7}, {65, 65}};
    const pari_sp before = avma;
    kind = of;
    p = gp_read_str(prime);
    for (size_t i = 0; i < COUNT(shapes); i++) {
        const long rows = shapes[i][0], cols = shapes[i][1];
        const pari_sp start = avma;
        all_operations(random_FpM(rows, cols));
        all_operations(deficient(rows, cols, minss(rows, cols) / 2));
        set_avma(start);
    }
    all_operations(matid(64));
    without_columns();
    set_avma(before);
}

/* Many bands. */
static void large(void) {
    kind = FLM;
    p = utoi(251);
    GEN a = held(random_FpM(300, 200)), b = held(random_FpM(200, 250));
    SAME(pge_Flm_mul(a, b, 251, NULL, &ours), Flm_mul(a, b, 251));
}

static void refusals(void) {
    GEN A = gp_read_str("[1, 2, 3; 4, 5, 6]"), a = ZM_to_Flm(A, 7), seven = utoi(7), out = gen_1;
    GEN ragged = mkmat2(mkvecsmall(1), mkvecsmall2(1, 1)), huge = addis(int2n(4000), 1), square_of_prime = int2n(128);
    GEN negative = gp_read_str("[1, 0; -1, 1]"), modular = gp_read_str("Mat(Mod(1, 7))"), five = utoi(5);
    pge_matrix *m = zero(5, 2, 2);
    const pari_sp before = avma;
    FAILS(pge_Flm_ker(a, 5, NULL, &out), PGE_ERROR_BAD_ENTRY, "[2, 2]");
    FAILS(pge_FpM_ker(A, five, NULL, &out), PGE_ERROR_BAD_ENTRY, "[2, 2]");
    FAILS(pge_FpM_ker(negative, seven, NULL, &out), PGE_ERROR_BAD_ENTRY, "[2, 1]");
    FAILS(pge_FpM_ker(modular, seven, NULL, &out), PGE_ERROR_BAD_ENTRY, "[1, 1]");
    FAILS(pge_Flm_ker(a, 9, NULL, &out), PGE_ERROR_NOT_A_FIELD, "prime");
    FAILS(pge_Flm_ker(a, 0, NULL, &out), PGE_ERROR_NOT_A_FIELD, "positive");
    FAILS(pge_FpM_ker(A, square_of_prime, NULL, &out), PGE_ERROR_NOT_A_FIELD, "prime");
    FAILS(pge_FpM_ker(A, huge, NULL, &out), PGE_ERROR_NOT_A_FIELD, "2^1024");
    FAILS(pge_FpM_ker(A, gen_m2, NULL, &out), PGE_ERROR_NOT_A_FIELD, "positive");
    FAILS(pge_FpM_ker(A, A, NULL, &out), PGE_ERROR_NOT_A_FIELD, "positive");
    FAILS(pge_FpM_ker(A, NULL, NULL, &out), PGE_ERROR_NOT_A_FIELD, "positive");
    FAILS(pge_Flm_ker(A, 7, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "A is not an Flm");
    FAILS(pge_Flm_ker(ragged, 7, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "A is not an Flm");
    FAILS(pge_F2m_ker(a, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "A is not an F2m");
    FAILS(pge_FpM_mul(A, seven, seven, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "B is not an FpM");
    FAILS(pge_FpM_ker(NULL, seven, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "A is not an FpM");
    FAILS(pge_Flm_inv(a, 7, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "A is 2 x 3, but must be 3 x 3");
    FAILS(pge_Flm_mul(a, a, 7, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "B is 2 x 3, but must be 3 x 3");
    FAILS(pge_Flm_ker(a, 7, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_Flm_det(a, 7, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_FpM_det(A, seven, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_to_Flm(m, 7, NULL, &out), PGE_ERROR_INVALID_ARGUMENT, "GF(5)");
    CHECK(out == gen_1 && avma == before);
    pge_matrix_free(m);
}

/* With ever more room, each allocation fails in its turn. The leak sanitizer sees what is not freed then. */
static void full_stack(void) {
    p = gp_read_str("2^127 - 1");
    GEN A = random_FpM(3, 3), expected = FpM_charpoly(A, p), out = NULL;
    const pari_sp start = avma;
    long room = 0;
    for (; !out; room++) {
        new_chunk((avma - pari_mainstack->bot) / sizeof(long) - room);
        const pari_sp before = avma;
        pge_status status = pge_FpM_charpoly(A, p, NULL, &out);
        CHECK(out || (status == PGE_ERROR_OUT_OF_MEMORY && avma == before && strstr(pge_last_error(), "stack")));
        CHECK(!out || ZX_equal(out, expected));
        set_avma(start);
    }
    CHECK(room > 20);
}

static void interrupt(void) {
    pari_err(e_MISC, "interrupted");
}

static int progress_reports;

static int raise_interrupt(double fraction, void *user) {
    (void)fraction, (void)user;
    progress_reports++;
    raise(SIGINT);
    return 0;
}

/* The handler jumps only after the call has ended. */
static void deferred_interrupt(void) {
    GEN a = matid_Flm(50), out = NULL;
    pge_options *o = options_with(2, 8);
    volatile bool has_jumped = false;
    OK(pge_options_set_progress(o, raise_interrupt, NULL));
    cb_pari_sigint = interrupt;
    pari_CATCH(e_MISC) {
        has_jumped = true;
    }
    pari_TRY {
        pge_Flm_inv(a, 7, o, &out);
    }
    pari_ENDCATCH;
    CHECK(has_jumped && progress_reports >= 2 && !PARI_SIGINT_block);
    pge_options_free(o);
}

static void cancelling_interrupt(void) {
    GEN out = NULL;
    PARI_SIGINT_block = 1;
    raise(SIGINT);
    CHECK(pge_Flm_inv(matid_Flm(50), 7, NULL, &out) == PGE_ERROR_CANCELLED && !out);
    PARI_SIGINT_block = PARI_SIGINT_pending = 0;
}

int main(void) {
    const char *small[] = {"2", "3", "251", "2^32 - 5", "2^32 + 15", "2^64 - 59"};
    const char *any[] = {"2", "7", "2^64 - 59", "2^64 + 13", "2^128 - 159", "2^128 + 51"};
    pge_options *threaded = options_with(2, 16);
    pari_init_opts(1 << 27, 0, INIT_JMPm | INIT_SIGm | INIT_DFTm | INIT_noIMTm);
    pari_mt_nbthreads = 1;
    setrand(gen_1);
    over(F2M, "2");
    for (size_t i = 0; i < COUNT(small); i++) {
        options = i % 2 ? threaded : NULL;
        over(FLM, small[i]);
        over(FPM, any[i]);
    }
    large();
    refusals();
    full_stack();
    deferred_interrupt();
    cancelling_interrupt();
    pge_options_free(threaded);
    pari_close_opts(INIT_JMPm | INIT_SIGm | INIT_DFTm | INIT_noIMTm);
}
