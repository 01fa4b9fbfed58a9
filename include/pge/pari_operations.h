/*
 * The part of pge/pari.h that has each operation, once for all kinds of matrix. None of it is interface.
 * Licence: MIT OR Apache-2.0.
 *
 * A pge_matrix here is the transpose of PARI's, so left and right change places.
 */

#ifndef PGE_PARI_OPERATIONS_H
#define PGE_PARI_OPERATIONS_H

#include <pge/pari_convert.h>
#include <pthread.h>
#include <signal.h>

/* A call's arguments. Each job says which of them it uses. */
typedef struct {
    pge_host_pari_ring ring;
    GEN A, B;
    const pge_matrix *given;
    void *out;
} pge_host_pari_call;

typedef pge_status pge_host_pari_job(const pge_host_pari_call *call, const pge_options *o);

/* ---- Interrupts ---- */

static inline int pge_host_pari_is_interrupted(double fraction, void *user) {
    (void)fraction, (void)user;
    return PARI_SIGINT_pending;
}

/* Without options of the caller's, an interrupt cancels the job. */
static inline pge_status pge_host_pari_watch(pge_host_pari_job *job, const pge_host_pari_call *call) {
    pge_options *o = NULL;
    pge_status status = pge_options_new(&o);
    if (!status)
        status = pge_options_set_progress(o, pge_host_pari_is_interrupted, NULL);
    if (!status)
        status = job(call, o);
    pge_options_free(o);
    return status;
}

/*
 * PARI answers an interrupt or an alarm by longjmp, and stops its parallel workers by pthread_cancel. This holds
 * all three back until the job has freed what it made.
 */
static inline pge_status pge_host_pari_guard(pge_host_pari_job *job, pge_host_pari_call call, const pge_options *o) {
    const pari_sp before = avma;
    int cancel_state;
    pge_status status;
    BLOCK_SIGINT_START
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    status = pge_host_require(call.out != NULL, "the output");
    if (!status)
        status = o ? job(&call, o) : pge_host_pari_watch(job, &call);
    if (status)
        set_avma(before);
    pthread_setcancelstate(cancel_state, &cancel_state);
    BLOCK_SIGINT_END
    return status;
}

static inline pge_status pge_host_pari_run(pge_host_pari_job *job, pge_host_pari_ring ring, GEN A, GEN B,
                                           const pge_options *o, void *out) {
    pge_host_pari_call call = {ring, A, B, NULL, out};
    return pge_host_pari_guard(job, call, o);
}

/* ---- Steps that the jobs share ---- */

/* `pge_host_check_shape`, in the terms of PARI's matrix. */
static inline pge_status pge_host_pari_check_height(pge_host transposed, const char *name, uint64_t height) {
    pge_host host = transposed;
    host.rows = transposed.cols;
    host.cols = transposed.rows;
    return pge_host_check_shape(host, name, height, host.cols);
}

/* Exports `result`, and frees it. Where there is no inverse or solution, PARI's answer is NULL. */
static inline pge_status pge_host_pari_answer(const pge_host_pari_call *call, pge_status status, pge_matrix *result,
                                              const pge_options *o) {
    if (status == PGE_ERROR_SINGULAR || status == PGE_ERROR_NO_SOLUTION) {
        *(GEN *)call->out = NULL;
        return PGE_OK;
    }
    if (!status)
        status = pge_host_pari_export(&call->ring, result, o, (GEN *)call->out);
    pge_matrix_free(result);
    return status;
}

static inline pge_status pge_host_pari_unary(pge_host_unary *compute, bool needs_square,
                                             const pge_host_pari_call *call, const pge_options *o) {
    pge_host A;
    pge_matrix *a = NULL, *result = NULL;
    pge_status status = pge_host_pari_view(&call->ring, call->A, "A", &A);
    if (!status && needs_square)
        status = pge_host_pari_check_height(A, "A", A.rows);
    if (!status)
        status = pge_host_import(A, o, &a);
    if (!status)
        status = compute(a, o, &result);
    pge_matrix_free(a);
    return pge_host_pari_answer(call, status, result, o);
}

/* B has as many rows as A in a system, and as many as A has columns in a product. */
static inline pge_status pge_host_pari_binary(pge_host_binary *compute, bool is_system,
                                              const pge_host_pari_call *call, const pge_options *o) {
    pge_host A, B;
    pge_matrix *a = NULL, *b = NULL, *result = NULL;
    pge_status status = pge_host_pari_view(&call->ring, call->A, "A", &A);
    if (!status)
        status = pge_host_pari_view(&call->ring, call->B, "B", &B);
    if (status)
        return status;

    /* A matrix without columns does not record its height, so any will fit. */
    if (is_system && !A.rows)
        A.cols = B.cols;
    if (!B.rows)
        B.cols = is_system ? A.cols : A.rows;
    status = pge_host_pari_check_height(B, "B", is_system ? A.cols : A.rows);
    if (!status)
        status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_host_import(B, o, &b);
    if (!status)
        status = compute(a, b, o, &result);
    pge_matrix_free(a);
    pge_matrix_free(b);
    return pge_host_pari_answer(call, status, result, o);
}

static inline pge_status pge_host_independent_rows(const pge_matrix *a, const pge_options *o, pge_matrix **out) {
    uint64_t rows = 0, rank = 0, *profile;
    pge_status status = pge_matrix_shape(a, &rows, NULL);
    profile = (uint64_t *)calloc(rows + 1, sizeof *profile);
    if (!status)
        status = pge_host_allocated(profile != NULL, (rows + 1) * sizeof *profile);
    if (!status)
        status = pge_rank_profiles(a, o, rows, profile, NULL, &rank);
    if (!status)
        status = pge_select_rows(a, profile, rank, o, out);
    free(profile);
    return status;
}

static inline pge_status pge_host_mul_reversed(const pge_matrix *a, const pge_matrix *b, const pge_options *o,
                                               pge_matrix **out) {
    return pge_mul(b, a, o, out);
}

/* `pge_host_solve_uniquely` for X A = B. */
static inline pge_status pge_host_solve_left_uniquely(const pge_matrix *a, const pge_matrix *b, const pge_options *o,
                                                      pge_matrix **out) {
    pge_matrix *at = NULL, *bt = NULL, *xt = NULL;
    pge_status status = pge_transpose(a, o, &at);
    if (!status)
        status = pge_transpose(b, o, &bt);
    if (!status)
        status = pge_host_solve_uniquely(at, bt, o, &xt);
    if (!status)
        status = pge_transpose(xt, o, out);
    pge_matrix_free(at);
    pge_matrix_free(bt);
    pge_matrix_free(xt);
    return status;
}

/* ---- Jobs. `out` is a GEN *, unless the comment says otherwise. ---- */

/* `out` is a pge_matrix **, and gets A itself. */
static inline pge_status pge_host_pari_from(const pge_host_pari_call *call, const pge_options *o) {
    pge_host A;
    pge_matrix *transposed = NULL;
    pge_status status = pge_host_pari_view(&call->ring, call->A, "A", &A);
    if (!status)
        status = pge_host_import(A, o, &transposed);
    if (!status)
        status = pge_transpose(transposed, o, (pge_matrix **)call->out);
    pge_matrix_free(transposed);
    return status;
}

/* Converts `given`, which is not transposed. */
static inline pge_status pge_host_pari_to(const pge_host_pari_call *call, const pge_options *o) {
    pge_matrix *transposed = NULL;
    pge_status status = pge_transpose(call->given, o, &transposed);
    return pge_host_pari_answer(call, status, transposed, o);
}

/* `out` is a long *. */
static inline pge_status pge_host_pari_rank(const pge_host_pari_call *call, const pge_options *o) {
    pge_host A;
    uint64_t rank = 0;
    pge_status status = pge_host_pari_view(&call->ring, call->A, "A", &A);
    if (!status)
        status = pge_host_rank(A, o, &rank);
    if (!status)
        *(long *)call->out = (long)rank;
    return status;
}

/* Gives a 1 x 1 matrix. */
static inline pge_status pge_host_pari_det(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_unary(pge_host_determinant_row, true, call, o);
}

/* Gives the coefficients as a matrix of one column. */
static inline pge_status pge_host_pari_charpoly(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_unary(pge_host_charpoly_row, true, call, o);
}

static inline pge_status pge_host_pari_inv(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_unary(pge_inverse, true, call, o);
}

static inline pge_status pge_host_pari_ker(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_unary(pge_left_nullspace, false, call, o);
}

static inline pge_status pge_host_pari_image(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_unary(pge_host_independent_rows, false, call, o);
}

static inline pge_status pge_host_pari_mul(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_binary(pge_host_mul_reversed, false, call, o);
}

static inline pge_status pge_host_pari_gauss(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_binary(pge_host_solve_left_uniquely, true, call, o);
}

static inline pge_status pge_host_pari_invimage(const pge_host_pari_call *call, const pge_options *o) {
    return pge_host_pari_binary(pge_solve_left, true, call, o);
}

/* ---- Results that are no matrices ---- */

/* Reshapes a matrix of one column, which lies on top of PARI's stack, into what PARI's own function returns. */
typedef struct {
    GEN (*reshape)(GEN column);
    pari_sp before;
    GEN result;
} pge_host_pari_reshaping;

static inline void pge_host_pari_reshape(void *argument) {
    pge_host_pari_reshaping *r = (pge_host_pari_reshaping *)argument;
    r->result = gerepilecopy(r->before, r->reshape(gel(r->result, 1)));
}

static inline pge_status pge_host_pari_run_reshaped(pge_host_pari_job *job, GEN (*reshape)(GEN),
                                                    pge_host_pari_ring ring, GEN A, const pge_options *o, GEN *out) {
    pge_host_pari_reshaping r = {reshape, avma, NULL};
    pge_status status = pge_host_pari_run(job, ring, A, NULL, o, out ? &r.result : NULL);
    if (status)
        return status;
    BLOCK_SIGINT_START
    status = pge_host_pari_try(pge_host_pari_reshape, &r);
    if (status)
        set_avma(r.before);
    else
        *out = r.result;
    BLOCK_SIGINT_END
    return status;
}

static inline GEN pge_host_pari_first_entry(GEN column) {
    return gel(column, 1);
}

static inline GEN pge_host_pari_polynomial(GEN column) {
    return RgV_to_RgX(column, 0);
}

static inline GEN pge_host_pari_Flx(GEN column) {
    return Flv_to_Flx(column, evalvarn(0));
}

/* The one entry of an F2v or an Flv is its last word. */
static inline pge_status pge_host_pari_small_det(pge_host_pari_ring ring, GEN A, const pge_options *o, ulong *det) {
    const pari_sp before = avma;
    GEN result = NULL;
    pge_status status = pge_host_pari_run(pge_host_pari_det, ring, A, NULL, o, det ? &result : NULL);
    if (!status)
        *det = (ulong)mael(result, 1, lg(gel(result, 1)) - 1);
    set_avma(before);
    return status;
}

static inline pge_status pge_host_pari_convert(pge_host_pari_ring ring, const pge_matrix *a, const pge_options *o,
                                               GEN *out) {
    pge_host_pari_call call = {ring, NULL, NULL, a, out};
    return pge_host_pari_guard(pge_host_pari_to, call, o);
}

#endif /* PGE_PARI_OPERATIONS_H */
