/*
 * pge for FLINT's nmod_mat_t, fq_nmod_mat_t and fmpz_mod_mat_t, from FLINT 2.9 on. Licence: MIT OR Apache-2.0.
 *
 * This header is all of the adapter: link with -lpge -lflint -lgmp.
 *
 * - A function takes the arguments of FLINT's function of the same name. Then come options, which may be NULL,
 *   and a pointer for what FLINT's function returns, if it returns anything.
 * - It returns a pge_status. After a failure nothing has changed, and pge_last_error() gives the cause.
 * - Any matrix may be a window, and a destination may be or overlap an input.
 * - A modulus must be a prime below 2^1024, and a field may have up to 2^2048 elements. Others give
 *   PGE_ERROR_NOT_A_FIELD. A context may have any defining polynomial.
 * - Entries that are more than a word are converted on FLINT's threads: see flint_set_num_threads.
 */

#ifndef PGE_FLINT_H
#define PGE_FLINT_H

#include <pge/host.h>
#include <string.h>

/* FLINT declares its functions on limbs only if GMP comes first. */
#include <gmp.h>

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_mat.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fq_nmod.h>
#include <flint/fq_nmod_mat.h>
#include <flint/fq_nmod_poly.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/thread_support.h>

#if FLINT_BITS != 64
#error "pge needs a FLINT with words of 64 bits"
#endif

/* ---- The adapter's own parts: nmod_mat_t ---- */

/* The integers modulo a prime power are no field, although pge has one of that order. */
static inline pge_status pge_host_prime_field(uint64_t modulus, pge_field **out) {
    pge_field *field = NULL;
    uint32_t degree = 0;
    pge_status status = pge_field_new(modulus, &field);
    if (!status)
        status = pge_field_describe(field, NULL, NULL, &degree);
    if (status == PGE_ERROR_NOT_A_FIELD || degree > 1) {
        pge_host_explain("the modulus %" PRIu64 " is not prime", modulus);
        status = PGE_ERROR_NOT_A_FIELD;
    }
    if (status)
        pge_field_free(field);
    else
        *out = field;
    return status;
}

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

/* ---- The adapter's own parts: entries that are copied one by one ---- */

/* Some rows of a host's matrix, from `first` on, in a layout of pge that has so many words for an entry. */
typedef struct {
    const pge_host *host;
    uint32_t layout;
    uint64_t words, first, *data;
} pge_host_band;

static inline uint64_t *pge_host_band_row(const pge_host_band *band, slong row) {
    return band->data + (uint64_t)row * band->host->cols * band->words;
}

/* pge's own message has the place of the entry, but may quote a number that only stood in for it. */
static inline void pge_host_explain_unreduced(void) {
    const char *place = strstr(pge_last_error(), "at row ");
    if (place)
        pge_host_explain("the entry %.*s) is not reduced", (int)strcspn(place, ")"), place);
}

/*
 * Copies the host's matrix into `to`, or `from` into the host's matrix, a band at a time. The other is NULL.
 * `copy_row` takes the number of a row in the band, and the band.
 */
static inline pge_status pge_host_copy_bands(pge_host_band band, void (*copy_row)(slong, void *), pge_matrix *to,
                                             const pge_matrix *from, const pge_options *o) {
    /* A band stays in the cache, and a thread's share of it takes much longer than waking the thread. */
    const uint64_t band_words = 1 << 18, thread_words = 1 << 13;
    uint64_t rows = band.host->rows, row_words = band.host->cols * band.words;
    uint64_t height = FLINT_MIN(band_words / row_words + 1, rows), stride = 8 * row_words;
    uint32_t threads = 1;
    pge_status status;
    band.data = (uint64_t *)malloc(height * stride);
    status = pge_host_allocated(band.data != NULL, height * stride);
    if (!status)
        status = pge_threads_in_use(o, &threads);
    for (band.first = 0; !status && band.first < rows; band.first += height) {
        uint64_t count = FLINT_MIN(height, rows - band.first);
        int limit = (int)FLINT_MIN(count * row_words / thread_words + 1, threads);
        if (from)
            status = pge_matrix_get_rows_with(from, band.first, count, band.layout, band.data, stride, o);
        if (!status)
            flint_parallel_do(copy_row, &band, (slong)count, limit, FLINT_PARALLEL_UNIFORM);
        if (to)
            status = pge_matrix_set_rows_with(to, band.first, count, band.layout, band.data, stride, o);
    }
    free(band.data);
    if (status == PGE_ERROR_BAD_ENTRY)
        pge_host_explain_unreduced();
    return status;
}

/* ---- The adapter's own parts: fq_nmod_mat_t ---- */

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
    return pge_host_copy_bands(pge_host_fq_band(host), pge_host_fq_read_row, to, NULL, o);
}

static inline pge_status pge_host_fq_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_copy_bands(pge_host_fq_band(host), pge_host_fq_write_row, NULL, from, o);
}

static inline void pge_host_fq_zero(const pge_host *host) {
    fq_nmod_mat_zero((fq_nmod_mat_struct *)host->matrix, (const fq_nmod_ctx_struct *)host->context);
}

static inline pge_host pge_host_fq(const fq_nmod_mat_t A, const fq_nmod_ctx_t ctx) {
    static const pge_host_type type = {pge_host_fq_field, pge_host_fq_read, pge_host_fq_write, pge_host_fq_zero};
    pge_host host = {&type, (void *)A, ctx, (uint64_t)fq_nmod_mat_nrows(A, ctx), (uint64_t)fq_nmod_mat_ncols(A, ctx)};
    return host;
}

/* ---- The adapter's own parts: fmpz_mod_mat_t ---- */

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
    uint64_t p[PGE_HOST_MAX_WORDS], x[2 * PGE_HOST_MAX_WORDS] = {0};
    uint64_t words = (uint64_t)fmpz_size(pge_host_modulus(host));
#if __FLINT_RELEASE < 30100
    if (!fmpz_equal(((fmpz_mod_mat_struct *)host->matrix)->mod, pge_host_modulus(host))) {
        pge_host_explain("a matrix has another modulus than the context");
        return PGE_ERROR_INVALID_ARGUMENT;
    }
#endif
    if (words > PGE_HOST_MAX_WORDS) {
        pge_host_explain("the field is too large: the modulus must be below 2^1024");
        return PGE_ERROR_NOT_A_FIELD;
    }
    fmpz_get_ui_array((ulong *)p, (slong)words, pge_host_modulus(host));
    x[words] = 1;
    return pge_field_from_polynomial_wide(p, words, 1, x, out);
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
    return pge_host_copy_bands(pge_host_fmpz_band(host), pge_host_fmpz_read_row, to, NULL, o);
}

static inline pge_status pge_host_fmpz_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_copy_bands(pge_host_fmpz_band(host), pge_host_fmpz_write_row, NULL, from, o);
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

/* ---- The adapter's own parts: FLINT's conventions, for all types ---- */

static inline pge_status pge_host_flint_rref(pge_host B, pge_host A, const pge_options *o, slong *rank) {
    uint64_t found = 0;
    pge_status status = pge_host_rref(B, A, o, &found);
    if (!status && rank)
        *rank = (slong)found;
    return status;
}

static inline pge_status pge_host_flint_rank(pge_host A, const pge_options *o, slong *rank) {
    uint64_t found = 0;
    pge_status status = pge_host_require(rank != NULL, "the output");
    if (!status)
        status = pge_host_rank(A, o, &found);
    if (!status)
        *rank = (slong)found;
    return status;
}

/* FLINT answers 1 or 0 where pge succeeds or gives the status `no`. */
static inline pge_status pge_host_flint_answer(pge_status status, pge_status no, int *answer) {
    if (status && status != no)
        return status;
    *answer = !status;
    return PGE_OK;
}

static inline pge_status pge_host_flint_inv(pge_host B, pge_host A, const pge_options *o, int *invertible) {
    pge_status status = pge_host_require(invertible != NULL, "the output");
    if (!status)
        status = pge_host_inverse(B, A, o);
    return pge_host_flint_answer(status, PGE_ERROR_SINGULAR, invertible);
}

/* Solves A X = B for an invertible A, and only then: the echelon form of (A B) is (I X). */
static inline pge_status pge_host_solve_uniquely(const pge_matrix *a, const pge_matrix *b, const pge_options *o,
                                                 pge_matrix **x) {
    const pge_matrix *parts[2] = {a, b};
    pge_matrix *both = NULL;
    uint64_t n = 0, cols = 0, rank = 0, corner[PGE_HOST_MAX_WORDS] = {1};
    pge_status status = pge_matrix_shape(b, &n, &cols);
    if (!status)
        status = pge_augment(parts, 2, o, &both);
    if (!status)
        status = pge_host_reduce(&both, o, &rank);
    if (!status && n)
        status = pge_matrix_get_entry_wide(both, n - 1, n - 1, corner, PGE_HOST_MAX_WORDS);
    if (!status)
        status = corner[0] ? pge_matrix_submatrix(both, 0, n, n, cols, x) : PGE_ERROR_SINGULAR;
    pge_matrix_free(both);
    return status;
}

static inline pge_status pge_host_flint_check_system(pge_host X, pge_host A, pge_host B, int *answer) {
    pge_status status = pge_host_require(answer != NULL, "the output");
    if (!status)
        status = pge_host_check_shape(B, "B", A.rows, B.cols);
    return status ? status : pge_host_check_shape(X, "X", A.cols, B.cols);
}

/* With `excuses_empty`, a B without columns counts as solved even if A is singular. */
static inline pge_status pge_host_flint_solve(pge_host X, pge_host A, pge_host B, bool excuses_empty,
                                              const pge_options *o, int *solved) {
    pge_status status = pge_host_check_shape(A, "A", A.rows, A.rows);
    if (!status)
        status = pge_host_flint_check_system(X, A, B, solved);
    if (!status)
        status = pge_host_combine(pge_host_solve_uniquely, X, A, B, o);
    if (status == PGE_ERROR_SINGULAR && excuses_empty && !B.cols)
        status = PGE_OK;
    return pge_host_flint_answer(status, PGE_ERROR_SINGULAR, solved);
}

static inline pge_status pge_host_flint_can_solve(pge_host X, pge_host A, pge_host B, const pge_options *o,
                                                  int *solvable) {
    pge_status status = pge_host_flint_check_system(X, A, B, solvable);
    if (!status)
        status = pge_host_combine(pge_solve_right, X, A, B, o);
    if (status == PGE_ERROR_NO_SOLUTION)
        X.type->zero(&X);
    return pge_host_flint_answer(status, PGE_ERROR_NO_SOLUTION, solvable);
}

static inline pge_status pge_host_flint_nullspace(pge_host X, pge_host A, const pge_options *o, slong *nullity) {
    pge_matrix *basis = NULL;
    uint64_t found = 0;
    pge_status status = pge_host_kernel(A, o, &basis, &found);
    if (!status)
        status = pge_host_export_padded(X, basis, o);
    if (!status && nullity)
        *nullity = (slong)found;
    pge_matrix_free(basis);
    return status;
}

/* ---- The interface: nmod_mat_t ---- */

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

/* ---- The interface: fq_nmod_mat_t. Each function does what its twin for nmod_mat_t does. ---- */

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

/*
 * ---- The interface: fmpz_mod_mat_t. Each function does what its twin for nmod_mat_t does. ----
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

#endif /* PGE_FLINT_H */
