/* pge/flint.h over prime fields. */
#include "check.h"

#include <pge/flint.h>

#define Matrix nmod_mat_t
#define MAT(name) nmod_mat_##name
#define PGE(name) pge_nmod_mat_##name
#define CTX
#define OUR_CTX
#define get(number, A, row, col) fmpz_set_ui(number, nmod_mat_get_entry(A, row, col))
#define set(A, row, col, number) nmod_mat_set_entry(A, row, col, fmpz_get_ui(number))
#define their_product nmod_mat_mul_classical
#define from pge_from_nmod_mat
#define to pge_to_nmod_mat
#define their_rref nmod_mat_rref
#define our_rref pge_nmod_mat_rref

static fmpz_t order;

static void init(Matrix A, slong rows, slong cols) {
    nmod_mat_init(A, rows, cols, fmpz_get_ui(order));
}

static void check_determinant(const Matrix A, const pge_options *o) {
    ulong det;
    OK(pge_nmod_mat_det(A, o, &det));
    CHECK(det == nmod_mat_det(A));
}

static void check_charpoly(const Matrix A, const pge_options *o) {
    nmod_poly_t ours, theirs;
    nmod_poly_init(ours, fmpz_get_ui(order));
    nmod_poly_init(theirs, fmpz_get_ui(order));
    nmod_poly_set_coeff_ui(ours, 100, 1);
    OK(pge_nmod_mat_charpoly(ours, A, o));
    nmod_mat_charpoly(theirs, A);
    CHECK(nmod_poly_equal(ours, theirs));
    nmod_poly_clear(ours);
    nmod_poly_clear(theirs);
}

#include "flint_cases.h"

static void wrong_fields(void) {
    const ulong moduli[] = {1, 4, 6, 243};
    Matrix A, B;
    nmod_poly_t P;
    slong rank;
    for (size_t i = 0; i < COUNT(moduli); i++) {
        nmod_mat_init(A, 2, 2, moduli[i]);
        FAILS(pge_nmod_mat_rank(A, NULL, &rank), PGE_ERROR_NOT_A_FIELD, "is not prime");
        nmod_mat_clear(A);
    }
    nmod_mat_init(A, 2, 2, 5);
    nmod_mat_init(B, 2, 2, 7);
    nmod_poly_init(P, 7);
    FAILS(pge_nmod_mat_mul(A, A, B, NULL), PGE_ERROR_INVALID_ARGUMENT, "GF(7)");
    FAILS(pge_nmod_mat_mul(B, A, A, NULL), PGE_ERROR_INVALID_ARGUMENT, "destination is over GF(7)");
    FAILS(pge_nmod_mat_charpoly(P, A, NULL), PGE_ERROR_INVALID_ARGUMENT, "modulus 7");
    *nmod_mat_entry_ptr(A, 1, 0) = 5;
    FAILS(pge_nmod_mat_rank(A, NULL, &rank), PGE_ERROR_BAD_ENTRY, "row 1");
    nmod_mat_clear(A);
    nmod_mat_clear(B);
    nmod_poly_clear(P);
}

int main(void) {
    const uint64_t primes[] = {2, 3, 251, 257, 65521, 4294967311, UINT64_MAX - 58};
    const slong sides[] = {0, 1, 2, 17, 65};
    for (size_t i = 0; i < COUNT(primes); i++) {
        fmpz_set_ui(order, primes[i]);
        all_operations(sides, COUNT(sides));
    }
    fmpz_set_ui(order, 251);
    large_conversion();
    cancelling_changes_nothing();
    wrong_shapes();
    wrong_fields();
    flint_cleanup_master();
}
