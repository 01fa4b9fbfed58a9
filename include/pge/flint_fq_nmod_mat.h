/* The part of pge/flint.h for fq_nmod_mat_t. Licence: MIT OR Apache-2.0. */

#ifndef PGE_FLINT_FQ_NMOD_MAT_H
#define PGE_FLINT_FQ_NMOD_MAT_H

#include <pge/flint_common.h>

/* ---- The adapter's own parts ---- */

static inline pge_status pge_host_fq_field(const pge_host *host, pge_field **out) {
    const nmod_poly_struct *modulus = fq_nmod_ctx_modulus((const fq_nmod_ctx_struct *)host->context);
    slong degree = nmod_poly_degree(modulus);
    uint64_t p = nmod_poly_modulus(modulus);
    pge_field *prime = NULL;
    nmod_poly_t monic;
    pge_status status = pge_host_prime_field(p, degree == 1 ? out : &prime);
    pge_field_free(prime);
    if (status || degree == 1)
        return status;
    nmod_poly_init(monic, p);
    nmod_poly_make_monic(monic, modulus);
    status = pge_field_from_polynomial_wide(&p, 1, (uint32_t)degree, (const uint64_t *)monic->coeffs, out);
    nmod_poly_clear(monic);
    return status;
}

/* What it takes to turn an element, which is a polynomial, into its number and back. */
typedef struct {
    uint64_t p;
    slong degree;
    /* If the numbers are below 2^32, the upper word of a product with this is the quotient by p. Otherwise 0. */
    uint64_t reciprocal;
    /* Whether there are 2^64 elements or more. Those cross as their coefficients. */
    bool is_wide;
} pge_host_radix;

static inline pge_host_radix pge_host_radix_of(const fq_nmod_ctx_t ctx) {
    pge_host_radix radix = {nmod_poly_modulus(fq_nmod_ctx_modulus(ctx)), fq_nmod_ctx_degree(ctx), 0, false};
    __uint128_t order = 1;
    for (slong i = 0; i < radix.degree && order <= UINT64_MAX; i++)
        order *= radix.p;
    if (order <= UINT32_MAX)
        radix.reciprocal = UINT64_MAX / radix.p + 1;
    radix.is_wide = order > UINT64_MAX;
    return radix;
}

/* The number of an element. One that is not reduced gets UINT64_MAX, which pge refuses with its position. */
static inline uint64_t pge_host_fq_number(const fq_nmod_t x, pge_host_radix radix) {
    uint64_t number = 0;
    bool is_bad = x->length > radix.degree;
    for (slong i = x->length - 1; i >= 0; i--) {
        number = number * radix.p + x->coeffs[i];
        is_bad |= x->coeffs[i] >= radix.p;
    }
    return is_bad ? UINT64_MAX : number;
}

/* It writes every digit, since a loop that stopped at the last one would often be mispredicted. */
static inline void pge_host_fq_set(fq_nmod_t x, uint64_t number, pge_host_radix radix) {
    slong length = 0;
    if (number) {
        if (x->alloc < radix.degree)
            nmod_poly_fit_length(x, radix.degree);
        for (slong i = 0; i < radix.degree; i++) {
            uint64_t rest = radix.reciprocal ? (uint64_t)((__uint128_t)number * radix.reciprocal >> 64)
                                             : number / radix.p;
            x->coeffs[i] = number - rest * radix.p;
            length += number != 0;
            number = rest;
        }
    }
    _nmod_poly_set_length(x, length);
}

/* The same for a number of several words, which it uses up. */
static inline void pge_host_fq_set_words(fq_nmod_t x, uint64_t *number, uint64_t words, const fq_nmod_ctx_t ctx) {
    pge_host_radix radix = pge_host_radix_of(ctx);
    nmod_poly_zero(x);
    for (slong i = 0; i < radix.degree; i++)
        nmod_poly_set_coeff_ui(x, i, mpn_divrem_1((mp_ptr)number, 0, (mp_srcptr)number, (mp_size_t)words, radix.p));
}

/* An element that is not reduced gets a coefficient that pge refuses with its position. */
static inline void pge_host_fq_coefficients(const fq_nmod_t x, slong degree, uint64_t *out) {
    for (slong i = 0; i < degree; i++)
        out[i] = i < x->length ? x->coeffs[i] : 0;
    if (x->length > degree)
        out[0] = UINT64_MAX;
}

static inline void pge_host_fq_set_coefficients(fq_nmod_t x, slong degree, const uint64_t *coefficients) {
    slong length = degree;
    while (length > 0 && !coefficients[length - 1])
        length--;
    nmod_poly_fit_length(x, length);
    for (slong i = 0; i < length; i++)
        x->coeffs[i] = coefficients[i];
    _nmod_poly_set_length(x, length);
}

static inline fq_nmod_struct *pge_host_fq_row(const pge_host_band *band, slong row) {
    return fq_nmod_mat_entry((fq_nmod_mat_struct *)band->host->matrix, (slong)band->first + row, 0);
}

static inline void pge_host_fq_read_row(slong row, void *argument) {
    const pge_host_band *band = (const pge_host_band *)argument;
    pge_host_radix radix = pge_host_radix_of((const fq_nmod_ctx_struct *)band->host->context);
    uint64_t cols = band->host->cols, *data = pge_host_band_row(band, row);
    const fq_nmod_struct *entries = pge_host_fq_row(band, row);
    for (uint64_t j = 0; j < cols; j++)
        if (radix.is_wide)
            pge_host_fq_coefficients(entries + j, radix.degree, data + j * band->words);
        else
            data[j] = pge_host_fq_number(entries + j, radix);
}

static inline void pge_host_fq_write_row(slong row, void *argument) {
    const pge_host_band *band = (const pge_host_band *)argument;
    pge_host_radix radix = pge_host_radix_of((const fq_nmod_ctx_struct *)band->host->context);
    const uint64_t cols = band->host->cols, *data = pge_host_band_row(band, row);
    fq_nmod_struct *entries = pge_host_fq_row(band, row);
    for (uint64_t j = 0; j < cols; j++)
        if (radix.is_wide)
            pge_host_fq_set_coefficients(entries + j, radix.degree, data + j * band->words);
        else
            pge_host_fq_set(entries + j, data[j], radix);
}

static inline pge_host_band pge_host_fq_band(const pge_host *host) {
    pge_host_radix radix = pge_host_radix_of((const fq_nmod_ctx_struct *)host->context);
    pge_host_band numbers = {host, PGE_LAYOUT_U64, 1, 0, NULL};
    pge_host_band coefficients = {host, PGE_LAYOUT_COEFFICIENTS, (uint64_t)radix.degree, 0, NULL};
    return radix.is_wide ? coefficients : numbers;
}

static inline pge_status pge_host_fq_read(const pge_host *host, pge_matrix *to, const pge_options *o) {
    return pge_host_flint_copy(pge_host_fq_band(host), pge_host_fq_read_row, to, NULL, o);
}

static inline pge_status pge_host_fq_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_flint_copy(pge_host_fq_band(host), pge_host_fq_write_row, NULL, from, o);
}

static inline void pge_host_fq_zero(const pge_host *host) {
    fq_nmod_mat_zero((fq_nmod_mat_struct *)host->matrix, (const fq_nmod_ctx_struct *)host->context);
}

static inline pge_host pge_host_fq(const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx) {
    static const pge_host_type type = {pge_host_fq_field, pge_host_fq_read, pge_host_fq_write, pge_host_fq_zero};
    pge_host host = {&type, (void *)A, ctx, (uint64_t)fq_nmod_mat_nrows(A, ctx), (uint64_t)fq_nmod_mat_ncols(A, ctx)};
    return host;
}

/* ---- The interface. Each function does what its twin for nmod_mat_t does. ---- */

/* The new matrix's field has the polynomial of `ctx`. */
static inline pge_status pge_from_fq_nmod_mat(const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx, const pge_options *o,
                                              pge_matrix **out) {
    return pge_host_import(pge_host_fq(A, ctx), o, out);
}

/* The field of `a` must have the polynomial of `ctx`. */
static inline pge_status pge_to_fq_nmod_mat(fq_nmod_mat_t B, const pge_matrix *a, const fq_nmod_ctx_t ctx,
                                            const pge_options *o) {
    return pge_host_export(pge_host_fq(B, ctx), a, o);
}

/* Sets B, which may be A, to the reduced row echelon form of A. These are the arguments of FLINT 3.1 and later. */
static inline pge_status pge_fq_nmod_mat_rref(fq_nmod_mat_t B, const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx,
                                              const pge_options *o, slong *rank) {
    return pge_host_flint_rref(pge_host_fq(B, ctx), pge_host_fq(A, ctx), o, rank);
}

static inline pge_status pge_fq_nmod_mat_rank(const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx, const pge_options *o,
                                              slong *rank) {
    return pge_host_flint_rank(pge_host_fq(A, ctx), o, rank);
}

static inline pge_status pge_fq_nmod_mat_det(fq_nmod_t det, const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx,
                                             const pge_options *o) {
    uint64_t found[PGE_HOST_MAX_WORDS] = {0};
    pge_status status = pge_host_determinant(pge_host_fq(A, ctx), o, found, PGE_HOST_MAX_WORDS);
    if (!status)
        pge_host_fq_set_words(det, found, PGE_HOST_MAX_WORDS, ctx);
    return status;
}

static inline pge_status pge_fq_nmod_mat_inv(fq_nmod_mat_t B, const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx,
                                             const pge_options *o, int *invertible) {
    return pge_host_flint_inv(pge_host_fq(B, ctx), pge_host_fq(A, ctx), o, invertible);
}

/* From FLINT 3.3 on, a singular A gives 0 even if B has no columns, as FLINT's own function does there. */
static inline pge_status pge_fq_nmod_mat_solve(fq_nmod_mat_t X, const fq_nmod_mat_t A, const fq_nmod_mat_t B,
                                               const fq_nmod_ctx_t ctx, const pge_options *o, int *solved) {
    return pge_host_flint_solve(pge_host_fq(X, ctx), pge_host_fq(A, ctx), pge_host_fq(B, ctx),
                                __FLINT_RELEASE < 30300, o, solved);
}

static inline pge_status pge_fq_nmod_mat_can_solve(fq_nmod_mat_t X, const fq_nmod_mat_t A, const fq_nmod_mat_t B,
                                                   const fq_nmod_ctx_t ctx, const pge_options *o, int *solvable) {
    return pge_host_flint_can_solve(pge_host_fq(X, ctx), pge_host_fq(A, ctx), pge_host_fq(B, ctx), o, solvable);
}

static inline pge_status pge_fq_nmod_mat_nullspace(fq_nmod_mat_t X, const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx,
                                                   const pge_options *o, slong *nullity) {
    return pge_host_flint_nullspace(pge_host_fq(X, ctx), pge_host_fq(A, ctx), o, nullity);
}

static inline pge_status pge_fq_nmod_mat_mul(fq_nmod_mat_t C, const fq_nmod_mat_t A, const fq_nmod_mat_t B,
                                             const fq_nmod_ctx_t ctx, const pge_options *o) {
    return pge_host_mul(pge_host_fq(C, ctx), pge_host_fq(A, ctx), pge_host_fq(B, ctx), o);
}

static inline pge_status pge_fq_nmod_mat_charpoly(fq_nmod_poly_t P, const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx,
                                                  const pge_options *o) {
    uint64_t *coefficients = NULL, words = 0;
    pge_status status = pge_host_words(pge_host_fq(A, ctx), &words);
    if (!status)
        status = pge_host_charpoly(pge_host_fq(A, ctx), words, o, &coefficients);
    if (!status) {
        fq_nmod_t element;
        fq_nmod_init(element, ctx);
        fq_nmod_poly_zero(P, ctx);
        for (slong i = fq_nmod_mat_nrows(A, ctx); i >= 0; i--) {
            pge_host_fq_set_words(element, coefficients + (uint64_t)i * words, words, ctx);
            fq_nmod_poly_set_coeff(P, i, element, ctx);
        }
        fq_nmod_clear(element, ctx);
    }
    free(coefficients);
    return status;
}

#endif /* PGE_FLINT_FQ_NMOD_MAT_H */
