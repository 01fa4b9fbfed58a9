/* The part of pge/flint.h for fmpz_mod_mat_t. Licence: MIT OR Apache-2.0. */

#ifndef PGE_FLINT_FMPZ_MOD_MAT_H
#define PGE_FLINT_FMPZ_MOD_MAT_H

#include <pge/flint_common.h>

/* ---- The adapter's own parts ---- */

/* Before FLINT 3.1, such a matrix holds its integers beside a modulus of its own. */
static inline fmpz_mat_struct *pge_host_integers(const pge_host *host) {
#if __FLINT_RELEASE < 30100
    return ((fmpz_mod_mat_struct *)host->matrix)->mat;
#else
    return (fmpz_mat_struct *)host->matrix;
#endif
}

static inline const fmpz *pge_host_modulus(const pge_host *host) {
    return fmpz_mod_ctx_modulus((const fmpz_mod_ctx_struct *)host->context);
}

static inline pge_status pge_host_fmpz_field(const pge_host *host, pge_field **out) {
    uint64_t p[PGE_HOST_MAX_WORDS];
    uint64_t words = (uint64_t)fmpz_size(pge_host_modulus(host));
#if __FLINT_RELEASE < 30100
    if (!fmpz_equal(((fmpz_mod_mat_struct *)host->matrix)->mod, pge_host_modulus(host))) {
        pge_host_explain("a matrix has another modulus than the context");
        return PGE_ERROR_INVALID_ARGUMENT;
    }
#endif
    if (words <= PGE_HOST_MAX_WORDS)
        fmpz_get_ui_array((ulong *)p, (slong)words, pge_host_modulus(host));
    return pge_host_residue_field(p, words, out);
}

static inline fmpz *pge_host_fmpz_row(const pge_host_band *band, slong row) {
    return fmpz_mat_entry(pge_host_integers(band->host), (slong)band->first + row, 0);
}

/* An entry that does not fit gets a number that pge refuses with its position. */
static inline void pge_host_fmpz_read_row(slong row, void *argument) {
    const pge_host_band *band = (const pge_host_band *)argument;
    const fmpz *entry = pge_host_fmpz_row(band, row);
    uint64_t *number = pge_host_band_row(band, row);
    for (uint64_t j = 0; j < band->host->cols; j++, entry++, number += band->words)
        if (fmpz_sgn(entry) >= 0 && (uint64_t)fmpz_size(entry) <= band->words)
            fmpz_get_ui_array((ulong *)number, (slong)band->words, entry);
        else
            memset(number, 0xFF, 8 * band->words);
}

static inline void pge_host_fmpz_write_row(slong row, void *argument) {
    const pge_host_band *band = (const pge_host_band *)argument;
    fmpz *entry = pge_host_fmpz_row(band, row);
    const uint64_t *number = pge_host_band_row(band, row);
    for (uint64_t j = 0; j < band->host->cols; j++, entry++, number += band->words)
        fmpz_set_ui_array(entry, (const ulong *)number, (slong)band->words);
}

static inline pge_host_band pge_host_fmpz_band(const pge_host *host) {
    pge_host_band band = {host, PGE_LAYOUT_WORDS, (uint64_t)fmpz_size(pge_host_modulus(host)), 0, NULL};
    return band;
}

static inline pge_status pge_host_fmpz_read(const pge_host *host, pge_matrix *to, const pge_options *o) {
    return pge_host_flint_copy(pge_host_fmpz_band(host), pge_host_fmpz_read_row, to, NULL, o);
}

static inline pge_status pge_host_fmpz_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_flint_copy(pge_host_fmpz_band(host), pge_host_fmpz_write_row, NULL, from, o);
}

static inline void pge_host_fmpz_zero(const pge_host *host) {
    fmpz_mat_zero(pge_host_integers(host));
}

static inline pge_host pge_host_fmpz(const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx) {
    static const pge_host_type type = {pge_host_fmpz_field, pge_host_fmpz_read, pge_host_fmpz_write,
                                       pge_host_fmpz_zero};
    pge_host host = {&type, (void *)A, ctx, 0, 0};
    host.rows = (uint64_t)fmpz_mat_nrows(pge_host_integers(&host));
    host.cols = (uint64_t)fmpz_mat_ncols(pge_host_integers(&host));
    return host;
}

/*
 * ---- The interface. Each function does what its twin for nmod_mat_t does. ----
 *
 * With any FLINT they take the arguments of FLINT 3.1 and later, and so a context.
 */

static inline pge_status pge_from_fmpz_mod_mat(const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx, const pge_options *o,
                                               pge_matrix **out) {
    return pge_host_import(pge_host_fmpz(A, ctx), o, out);
}

static inline pge_status pge_to_fmpz_mod_mat(fmpz_mod_mat_t B, const pge_matrix *a, const fmpz_mod_ctx_t ctx,
                                             const pge_options *o) {
    return pge_host_export(pge_host_fmpz(B, ctx), a, o);
}

/* Sets B, which may be A, to the reduced row echelon form of A. */
static inline pge_status pge_fmpz_mod_mat_rref(fmpz_mod_mat_t B, const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx,
                                               const pge_options *o, slong *rank) {
    return pge_host_flint_rref(pge_host_fmpz(B, ctx), pge_host_fmpz(A, ctx), o, rank);
}

static inline pge_status pge_fmpz_mod_mat_rank(const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx, const pge_options *o,
                                               slong *rank) {
    return pge_host_flint_rank(pge_host_fmpz(A, ctx), o, rank);
}

static inline pge_status pge_fmpz_mod_mat_det(fmpz_t det, const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx,
                                              const pge_options *o) {
    uint64_t found[PGE_HOST_MAX_WORDS] = {0};
    pge_status status = pge_host_determinant(pge_host_fmpz(A, ctx), o, found, PGE_HOST_MAX_WORDS);
    if (!status)
        fmpz_set_ui_array(det, (const ulong *)found, PGE_HOST_MAX_WORDS);
    return status;
}

static inline pge_status pge_fmpz_mod_mat_inv(fmpz_mod_mat_t B, const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx,
                                              const pge_options *o, int *invertible) {
    return pge_host_flint_inv(pge_host_fmpz(B, ctx), pge_host_fmpz(A, ctx), o, invertible);
}

/* A singular A gives 0 even if B has no columns, as FLINT's own function does. */
static inline pge_status pge_fmpz_mod_mat_solve(fmpz_mod_mat_t X, const fmpz_mod_mat_t A, const fmpz_mod_mat_t B,
                                                const fmpz_mod_ctx_t ctx, const pge_options *o, int *solved) {
    return pge_host_flint_solve(pge_host_fmpz(X, ctx), pge_host_fmpz(A, ctx), pge_host_fmpz(B, ctx), false, o, solved);
}

static inline pge_status pge_fmpz_mod_mat_can_solve(fmpz_mod_mat_t X, const fmpz_mod_mat_t A, const fmpz_mod_mat_t B,
                                                    const fmpz_mod_ctx_t ctx, const pge_options *o, int *solvable) {
    return pge_host_flint_can_solve(pge_host_fmpz(X, ctx), pge_host_fmpz(A, ctx), pge_host_fmpz(B, ctx), o, solvable);
}

static inline pge_status pge_fmpz_mod_mat_nullspace(fmpz_mod_mat_t X, const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx,
                                                    const pge_options *o, slong *nullity) {
    return pge_host_flint_nullspace(pge_host_fmpz(X, ctx), pge_host_fmpz(A, ctx), o, nullity);
}

static inline pge_status pge_fmpz_mod_mat_mul(fmpz_mod_mat_t C, const fmpz_mod_mat_t A, const fmpz_mod_mat_t B,
                                              const fmpz_mod_ctx_t ctx, const pge_options *o) {
    return pge_host_mul(pge_host_fmpz(C, ctx), pge_host_fmpz(A, ctx), pge_host_fmpz(B, ctx), o);
}

static inline pge_status pge_fmpz_mod_mat_charpoly(fmpz_mod_poly_t P, const fmpz_mod_mat_t A, const fmpz_mod_ctx_t ctx,
                                                   const pge_options *o) {
    pge_host host = pge_host_fmpz(A, ctx);
    uint64_t *coefficients = NULL, words = (uint64_t)fmpz_size(pge_host_modulus(&host));
    pge_status status = pge_host_charpoly(host, words, o, &coefficients);
    if (!status) {
        fmpz_t element;
        fmpz_init(element);
        fmpz_mod_poly_zero(P, ctx);
        for (slong i = (slong)host.rows; i >= 0; i--) {
            fmpz_set_ui_array(element, (const ulong *)coefficients + (uint64_t)i * words, (slong)words);
            fmpz_mod_poly_set_coeff_fmpz(P, i, element, ctx);
        }
        fmpz_clear(element);
    }
    free(coefficients);
    return status;
}

#endif /* PGE_FLINT_FMPZ_MOD_MAT_H */
