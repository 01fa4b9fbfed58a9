/* pge/flint.h over extension fields, with polynomials that are not Conway's. */
#include "check.h"

#include <pge/flint.h>

#include <flint/nmod_poly_factor.h>

#define Matrix fq_nmod_mat_t
#define MAT(name) fq_nmod_mat_##name
#define PGE(name) pge_fq_nmod_mat_##name
#define CTX , ctx
#define OUR_CTX , ctx
#define their_product(C, A, B) fq_nmod_mat_mul_classical(C, A, B, ctx)
#define from(A, o, out) pge_from_fq_nmod_mat(A, ctx, o, out)
#define to(B, a, o) pge_to_fq_nmod_mat(B, a, ctx, o)
#define our_rref(A, o, rank) pge_fq_nmod_mat_rref(A, A, ctx, o, rank)
#if __FLINT_RELEASE < 30100
#define their_rref(A) fq_nmod_mat_rref(A, ctx)
#else
#define their_rref(A) fq_nmod_mat_rref(A, A, ctx)
#endif

static fq_nmod_ctx_t ctx;
static fmpz_t order;
static uint64_t characteristic;

static void init(Matrix A, slong rows, slong cols) {
    fq_nmod_mat_init(A, rows, cols, ctx);
}

static void get(fmpz_t number, const Matrix A, slong row, slong col) {
    fmpz_zero(number);
    for (slong i = fq_nmod_ctx_degree(ctx) - 1; i >= 0; i--) {
        fmpz_mul_ui(number, number, characteristic);
        fmpz_add_ui(number, number, nmod_poly_get_coeff_ui(fq_nmod_mat_entry(A, row, col), i));
    }
}

static void set(Matrix A, slong row, slong col, const fmpz_t number) {
    fmpz_t rest;
    nmod_poly_zero(fq_nmod_mat_entry(A, row, col));
    fmpz_init_set(rest, number);
    for (slong i = 0; !fmpz_is_zero(rest); i++, fmpz_fdiv_q_ui(rest, rest, characteristic))
        nmod_poly_set_coeff_ui(fq_nmod_mat_entry(A, row, col), i, fmpz_fdiv_ui(rest, characteristic));
    fmpz_clear(rest);
}

static void their_charpoly(fq_nmod_poly_t P, const Matrix A) {
    Matrix copy;
    fq_nmod_mat_init_set(copy, A, ctx);
    fq_nmod_poly_init(P, ctx);
    fq_nmod_mat_charpoly(P, copy, ctx);
    fq_nmod_mat_clear(copy, ctx);
}

/* FLINT 2.9 has no determinant for this type. */
static void check_determinant(const Matrix A, const pge_options *o) {
    fq_nmod_poly_t P;
    fq_nmod_t ours, theirs;
    fq_nmod_init(ours, ctx);
    fq_nmod_init(theirs, ctx);
    their_charpoly(P, A);
    fq_nmod_poly_get_coeff(theirs, P, 0, ctx);
    if (fq_nmod_mat_nrows(A, ctx) % 2)
        fq_nmod_neg(theirs, theirs, ctx);
    OK(pge_fq_nmod_mat_det(ours, A, ctx, o));
    CHECK(fq_nmod_equal(ours, theirs, ctx));
    fq_nmod_clear(ours, ctx);
    fq_nmod_clear(theirs, ctx);
    fq_nmod_poly_clear(P, ctx);
}

static void check_charpoly(const Matrix A, const pge_options *o) {
    fq_nmod_poly_t ours, theirs;
    fq_nmod_poly_init(ours, ctx);
    fq_nmod_poly_gen(ours, ctx);
    OK(pge_fq_nmod_mat_charpoly(ours, A, ctx, o));
    their_charpoly(theirs, A);
    CHECK(fq_nmod_poly_equal(ours, theirs, ctx));
    fq_nmod_poly_clear(ours, ctx);
    fq_nmod_poly_clear(theirs, ctx);
}

#include "flint_cases.h"

static void start_field(uint64_t p, slong degree, uint64_t leading) {
    nmod_poly_t modulus;
    nmod_poly_init(modulus, p);
    nmod_poly_set_coeff_ui(modulus, degree, leading);
    do {
        for (slong i = 0; i < degree; i++)
            nmod_poly_set_coeff_ui(modulus, i, below(&seed, p));
    } while (!nmod_poly_is_irreducible(modulus));
    fq_nmod_ctx_init_modulus(ctx, modulus, "x");
    nmod_poly_clear(modulus);
    characteristic = p;
    fq_nmod_ctx_order(order, ctx);
}

/* A context for the polynomial over GF(2) with these bits. */
static void start_binary_field(uint64_t bits) {
    nmod_poly_t modulus;
    nmod_poly_init(modulus, 2);
    for (slong i = 0; bits >> i; i++)
        nmod_poly_set_coeff_ui(modulus, i, bits >> i & 1);
    fq_nmod_ctx_init_modulus(ctx, modulus, "x");
    nmod_poly_clear(modulus);
    characteristic = 2;
}

/* In the field of AES, the second row is 1/2 times the first. With Conway's polynomial it is not. */
static void the_polynomial_matters(void) {
    const uint64_t polynomials[2] = {0x11B, 0x11D}, entries[4] = {2, 27, 1, 128};
    pge_matrix *conway = random_matrix(256, 2, 2, 1);
    for (int i = 0; i < 2; i++) {
        Matrix A, B;
        slong rank;
        start_binary_field(polynomials[i]);
        init(A, 2, 2);
        init(B, 2, 2);
        for (int j = 0; j < 4; j++)
            set(A, j / 2, j % 2, (fmpz_t){entries[j]});
        OK(pge_fq_nmod_mat_rref(B, A, ctx, NULL, &rank));
        CHECK(rank == 1 + i && fq_nmod_mat_entry(A, 0, 0)->length == 2 && fq_nmod_is_one(fq_nmod_mat_entry(B, 0, 0), ctx));
        if (i == 0)
            FAILS(to(A, conway, NULL), PGE_ERROR_INVALID_ARGUMENT, "different polynomials");
        else
            OK(to(A, conway, NULL));

        set(A, 1, 0, (fmpz_t){256});
        FAILS(pge_fq_nmod_mat_rank(A, ctx, NULL, &rank), PGE_ERROR_BAD_ENTRY, "row 1");
        set(A, 1, 0, (fmpz_t){1});
        fq_nmod_mat_entry(A, 1, 0)->coeffs[0] = 2;
        FAILS(pge_fq_nmod_mat_rank(A, ctx, NULL, &rank), PGE_ERROR_BAD_ENTRY, "row 1");
        CLEAR(A);
        CLEAR(B);
        fq_nmod_ctx_clear(ctx);
    }
    pge_matrix_free(conway);
}

static void start_trinomial(slong degree, slong middle) {
    nmod_poly_t modulus;
    nmod_poly_init(modulus, 2);
    nmod_poly_set_coeff_ui(modulus, degree, 1);
    nmod_poly_set_coeff_ui(modulus, middle, 1);
    nmod_poly_set_coeff_ui(modulus, 0, 1);
    fq_nmod_ctx_init_modulus(ctx, modulus, "x");
    nmod_poly_clear(modulus);
}

static void unreduced_entries_are_refused(void) {
    Matrix A;
    slong rank;
    init(A, 2, 2);
    set(A, 1, 0, order);
    FAILS(pge_fq_nmod_mat_rank(A, ctx, NULL, &rank), PGE_ERROR_BAD_ENTRY, "row 1");
    CLEAR(A);
}

static void expect_no_field(const char *text) {
    Matrix A;
    slong rank;
    init(A, 1, 1);
    FAILS(pge_fq_nmod_mat_rank(A, ctx, NULL, &rank), PGE_ERROR_NOT_A_FIELD, text);
    CLEAR(A);
    fq_nmod_ctx_clear(ctx);
}

int main(void) {
    /* Orders on both sides of 2^32, and just below 2^64. A leading coefficient need not be 1. */
    const uint64_t fields[][3] = {{2, 1, 1}, {2, 2, 1},  {2, 8, 1},     {3, 2, 1},     {5, 3, 2},         {7, 1, 3},
                                  {3, 20, 1}, {2, 32, 1}, {65521, 2, 1}, {65537, 2, 1}, {4294967291, 2, 1}};
    const slong sides[] = {0, 1, 4, 11}, few_sides[] = {1, 5};
    for (size_t i = 0; i < COUNT(fields); i++) {
        start_field(fields[i][0], fields[i][1], fields[i][2]);
        all_operations(sides, COUNT(sides));
        fq_nmod_ctx_clear(ctx);
    }
    /* Both sides of 2^64 and of 2^128, and each width of a coefficient. */
    const uint64_t wide[][2] = {{2, 63},  {2, 64},  {2, 65},    {2, 128},        {2, 129},
                                {3, 41},  {251, 17}, {65521, 5}, {2013265921, 4}, {0xFFFFFFFF00000001, 2}};
    for (size_t i = 0; i < COUNT(wide); i++) {
        start_field(wide[i][0], wide[i][1], 1);
        all_operations(few_sides, COUNT(few_sides));
        if (i > 0)
            unreduced_entries_are_refused();
        fq_nmod_ctx_clear(ctx);
    }

    start_field(3, 2, 1);
    large_conversion();
    cancelling_changes_nothing();
    wrong_shapes();
    fq_nmod_ctx_clear(ctx);

    the_polynomial_matters();
    start_trinomial(2049, 124);
    expect_no_field("too large");
    start_trinomial(128, 1);
    expect_no_field("reducible");
    start_binary_field(0x5);
    expect_no_field("reducible");
    fmpz_clear(order);
    flint_cleanup_master();
}
