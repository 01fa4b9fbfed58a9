/* The part of pge/flint.h for nmod_mat_t. Licence: MIT OR Apache-2.0. */

#ifndef PGE_FLINT_NMOD_MAT_H
#define PGE_FLINT_NMOD_MAT_H

#include <pge/flint_common.h>

/* ---- The adapter's own parts ---- */

static inline pge_status pge_host_nmod_field(const pge_host *host, pge_field **out) {
    return pge_host_prime_field(((const nmod_mat_struct *)host->matrix)->mod.n, out);
}

static inline void *pge_host_nmod_row(const pge_host *host, uint64_t row) {
    return nmod_mat_entry_ptr((nmod_mat_struct *)host->matrix, (slong)row, 0);
}

static inline pge_status pge_host_nmod_read(const pge_host *host, pge_matrix *to, const pge_options *o) {
    return pge_host_read_rows(host, pge_host_nmod_row, PGE_LAYOUT_U64, 8 * host->cols, to, o);
}

static inline pge_status pge_host_nmod_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_write_rows(host, pge_host_nmod_row, PGE_LAYOUT_U64, 8 * host->cols, from, o);
}

static inline void pge_host_nmod_zero(const pge_host *host) {
    nmod_mat_zero((nmod_mat_struct *)host->matrix);
}

static inline pge_host pge_host_nmod(const nmod_mat_t A) {
    static const pge_host_type type = {pge_host_nmod_field, pge_host_nmod_read, pge_host_nmod_write,
                                       pge_host_nmod_zero};
    pge_host host = {&type, (void *)A, NULL, (uint64_t)nmod_mat_nrows(A), (uint64_t)nmod_mat_ncols(A)};
    return host;
}

/* ---- The interface ---- */

/* Copies A into a new matrix, which the caller frees with `pge_matrix_free`. */
static inline pge_status pge_from_nmod_mat(const nmod_mat_t A, const pge_options *o, pge_matrix **out) {
    return pge_host_import(pge_host_nmod(A), o, out);
}

/* Copies `a` into B, which must have the same shape and field. */
static inline pge_status pge_to_nmod_mat(nmod_mat_t B, const pge_matrix *a, const pge_options *o) {
    return pge_host_export(pge_host_nmod(B), a, o);
}

/* Puts A in reduced row echelon form. `rank` may be NULL. */
static inline pge_status pge_nmod_mat_rref(nmod_mat_t A, const pge_options *o, slong *rank) {
    return pge_host_flint_rref(pge_host_nmod(A), pge_host_nmod(A), o, rank);
}

/* Gives the rank of A. */
static inline pge_status pge_nmod_mat_rank(const nmod_mat_t A, const pge_options *o, slong *rank) {
    return pge_host_flint_rank(pge_host_nmod(A), o, rank);
}

/* Gives the determinant of the square matrix A. */
static inline pge_status pge_nmod_mat_det(const nmod_mat_t A, const pge_options *o, ulong *det) {
    uint64_t found = 0;
    pge_status status = pge_host_require(det != NULL, "the output");
    if (!status)
        status = pge_host_determinant(pge_host_nmod(A), o, &found, 1);
    if (!status)
        *det = found;
    return status;
}

/* Sets B to the inverse of A, and `*invertible` to 1. If A is singular, that is 0 and B is unchanged. */
static inline pge_status pge_nmod_mat_inv(nmod_mat_t B, const nmod_mat_t A, const pge_options *o, int *invertible) {
    return pge_host_flint_inv(pge_host_nmod(B), pge_host_nmod(A), o, invertible);
}

/*
 * Solves A X = B for a square A, and sets `*solved` to 1. If A is singular and B has columns, that is 0 and X is
 * unchanged.
 */
static inline pge_status pge_nmod_mat_solve(nmod_mat_t X, const nmod_mat_t A, const nmod_mat_t B,
                                            const pge_options *o, int *solved) {
    return pge_host_flint_solve(pge_host_nmod(X), pge_host_nmod(A), pge_host_nmod(B), true, o, solved);
}

/* Solves A X = B for any A, and sets `*solvable` to 1. If there is no solution, that is 0 and X is zeroed. */
static inline pge_status pge_nmod_mat_can_solve(nmod_mat_t X, const nmod_mat_t A, const nmod_mat_t B,
                                                const pge_options *o, int *solvable) {
    return pge_host_flint_can_solve(pge_host_nmod(X), pge_host_nmod(A), pge_host_nmod(B), o, solvable);
}

/*
 * Puts a basis of the vectors x with A x = 0 in the first columns of X, and zeroes the rest. X must have room:
 * n x n always suffices if A has n columns. `nullity` may be NULL.
 */
static inline pge_status pge_nmod_mat_nullspace(nmod_mat_t X, const nmod_mat_t A, const pge_options *o,
                                                slong *nullity) {
    return pge_host_flint_nullspace(pge_host_nmod(X), pge_host_nmod(A), o, nullity);
}

/* Sets C to A B. */
static inline pge_status pge_nmod_mat_mul(nmod_mat_t C, const nmod_mat_t A, const nmod_mat_t B,
                                          const pge_options *o) {
    return pge_host_mul(pge_host_nmod(C), pge_host_nmod(A), pge_host_nmod(B), o);
}

/* Sets P, which must have the same modulus, to the characteristic polynomial of the square matrix A. */
static inline pge_status pge_nmod_mat_charpoly(nmod_poly_t P, const nmod_mat_t A, const pge_options *o) {
    uint64_t *coefficients = NULL;
    pge_status status;
    if (nmod_poly_modulus(P) != A->mod.n) {
        pge_host_explain("the polynomial has the modulus %" PRIu64 ", but the matrix %" PRIu64,
                         (uint64_t)nmod_poly_modulus(P), (uint64_t)A->mod.n);
        return PGE_ERROR_INVALID_ARGUMENT;
    }
    status = pge_host_charpoly(pge_host_nmod(A), 1, o, &coefficients);
    if (!status) {
        nmod_poly_zero(P);
        for (slong i = nmod_mat_nrows(A); i >= 0; i--)
            nmod_poly_set_coeff_ui(P, i, coefficients[i]);
    }
    free(coefficients);
    return status;
}

#endif /* PGE_FLINT_NMOD_MAT_H */
