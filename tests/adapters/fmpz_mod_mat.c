/* pge/flint.h over prime fields of any size. */
#include "check.h"

#include <pge/flint.h>

#define Matrix fmpz_mod_mat_t
#define MAT(name) fmpz_mod_mat_##name
#define PGE(name) pge_fmpz_mod_mat_##name
#define OUR_CTX , ctx
#define get(number, A, row, col) fmpz_set(number, fmpz_mod_mat_entry(A, row, col))
#define set(A, row, col, number) fmpz_set(fmpz_mod_mat_entry(A, row, col), number)
#define from(A, o, out) pge_from_fmpz_mod_mat(A, ctx, o, out)
#define to(B, a, o) pge_to_fmpz_mod_mat(B, a, ctx, o)
#define our_rref(A, o, rank) pge_fmpz_mod_mat_rref(A, A, ctx, o, rank)
#if __FLINT_RELEASE < 30100
#define CTX
#define ROW_COUNT(A) (A)->mat->r
#define init(A, rows, cols) fmpz_mod_mat_init(A, rows, cols, order)
#define their_rref(A) fmpz_mod_mat_rref(NULL, A)
#define their_product fmpz_mod_mat_mul

/* The integers that this FLINT loses in can_solve keep whole blocks of its pool from being freed. */
const char *__lsan_default_suppressions(void) {
    return "leak:libgmp\nleak:libflint\n";
}
#else
#define CTX , ctx
#define init(A, rows, cols) fmpz_mod_mat_init(A, rows, cols, ctx)
#define their_rref(A) fmpz_mod_mat_rref(A, A, ctx)
#define their_product(C, A, B) fmpz_mod_mat_mul(C, A, B, ctx)
#endif

static fmpz_mod_ctx_t ctx;
static fmpz_t order;

/* FLINT 2.9 has no determinant for this type. */
static void check_determinant(const Matrix A, const pge_options *o) {
    fmpz_mod_poly_t P;
    fmpz_t ours = {0}, theirs = {0};
    fmpz_mod_poly_init(P, ctx);
    fmpz_mod_mat_charpoly(P, A, ctx);
    fmpz_mod_poly_get_coeff_fmpz(theirs, P, 0, ctx);
    if (fmpz_mod_poly_degree(P, ctx) % 2)
        fmpz_mod_neg(theirs, theirs, ctx);
    OK(pge_fmpz_mod_mat_det(ours, A, ctx, o));
    CHECK(fmpz_equal(ours, theirs));
    fmpz_clear(ours);
    fmpz_clear(theirs);
    fmpz_mod_poly_clear(P, ctx);
}

static void check_charpoly(const Matrix A, const pge_options *o) {
    fmpz_mod_poly_t ours, theirs;
    fmpz_mod_poly_init(ours, ctx);
    fmpz_mod_poly_init(theirs, ctx);
    fmpz_mod_poly_set_coeff_ui(ours, 100, 1, ctx);
    OK(pge_fmpz_mod_mat_charpoly(ours, A, ctx, o));
    fmpz_mod_mat_charpoly(theirs, A, ctx);
    CHECK(fmpz_mod_poly_equal(ours, theirs, ctx));
    fmpz_mod_poly_clear(ours, ctx);
    fmpz_mod_poly_clear(theirs, ctx);
}

#include "flint_cases.h"

/* The modulus becomes 2^bits + offset. */
static void start_modulus(ulong bits, slong offset) {
    fmpz_one(order);
    fmpz_mul_2exp(order, order, bits);
    fmpz_add_si(order, order, offset);
    fmpz_mod_ctx_set_modulus(ctx, order);
}

static void expect_failure(slong entry, pge_status status, const char *text) {
    Matrix A;
    slong rank;
    init(A, 2, 2);
    fmpz_mul_si(fmpz_mod_mat_entry(A, 1, 0), order, entry);
    FAILS(pge_fmpz_mod_mat_rank(A, ctx, NULL, &rank), status, text);
    CLEAR(A);
}

int main(void) {
    /* The primes next to powers of two, on both sides of the end of a word. */
    const slong primes[][2] = {{1, 0},     {8, -5},   {64, -59}, {64, 13},  {127, -1},   {128, -159},
                               {128, 51}, {255, -19}, {256, 297}, {521, -1}, {1024, -105}};
    const slong sides[] = {0, 1, 6, 19};
    fmpz_mod_ctx_init_ui(ctx, 2);
    for (size_t i = 0; i < COUNT(primes); i++) {
        start_modulus(primes[i][0], primes[i][1]);
        all_operations(sides, COUNT(sides));
        expect_failure(1, PGE_ERROR_BAD_ENTRY, "row 1");
        expect_failure(-1, PGE_ERROR_BAD_ENTRY, "the entry at row 1, column 0 (from 0) is not reduced");
        expect_failure(INT64_MAX, PGE_ERROR_BAD_ENTRY, "row 1");
    }
    start_modulus(64, 13);
    large_conversion();
    cancelling_changes_nothing();
    wrong_shapes();

    start_modulus(128, 0);
    expect_failure(0, PGE_ERROR_NOT_A_FIELD, "not prime");
    start_modulus(1279, -1);
    expect_failure(0, PGE_ERROR_NOT_A_FIELD, "too large");
    start_modulus(2203, -1);
    expect_failure(0, PGE_ERROR_NOT_A_FIELD, "too large");
    fmpz_mod_ctx_clear(ctx);
    fmpz_clear(order);
    flint_cleanup_master();
}
