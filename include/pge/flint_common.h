/* The part of pge/flint.h that all its types share. None of it is interface. Licence: MIT OR Apache-2.0. */

#ifndef PGE_FLINT_COMMON_H
#define PGE_FLINT_COMMON_H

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

/* ---- Entries that are copied one by one ---- */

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

/* ---- FLINT's conventions ---- */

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

#endif /* PGE_FLINT_COMMON_H */
