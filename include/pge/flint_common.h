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

/* pge's own message has the place of the entry, but may quote a number that only stood in for it. */
static inline void pge_host_explain_unreduced(void) {
    const char *place = strstr(pge_last_error(), "at row ");
    if (place)
        pge_host_explain("the entry %.*s) is not reduced", (int)strcspn(place, ")"), place);
}

/* It takes the number of a row in the band, and the band. */
typedef void pge_host_flint_copier(slong row, void *band);

typedef struct {
    pge_host_flint_copier *copy_row;
    uint32_t threads;
} pge_host_flint_team;

static inline pge_status pge_host_flint_copy_band(pge_host_band *band, uint64_t count, void *argument) {
    /* A thread's share takes much longer than waking the thread. */
    const uint64_t thread_words = 1 << 13;
    const pge_host_flint_team *team = (const pge_host_flint_team *)argument;
    int limit = (int)FLINT_MIN(count * pge_host_band_width(band) / thread_words + 1, team->threads);
    flint_parallel_do(team->copy_row, band, (slong)count, limit, FLINT_PARALLEL_UNIFORM);
    return PGE_OK;
}

/* `pge_host_copy_bands` on FLINT's threads, with bands that are large enough to share. */
static inline pge_status pge_host_flint_copy(pge_host_band band, pge_host_flint_copier *copy_row, pge_matrix *to,
                                             const pge_matrix *from, const pge_options *o) {
    pge_host_flint_team team = {copy_row, 1};
    pge_status status = pge_threads_in_use(o, &team.threads);
    if (!status)
        status = pge_host_copy_bands(band, 1 << 21, pge_host_flint_copy_band, &team, to, from, o);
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
