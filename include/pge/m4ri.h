/*
 * pge for M4RI's matrices. Licence: MIT OR Apache-2.0.
 *
 * This header is all of the adapter: link with -lpge -lm4ri.
 *
 * - A function takes the arguments of M4RI's function of the same name, less those that tune it. Then come
 *   options, which may be NULL, and a pointer for what M4RI's function returns.
 * - It returns a pge_status. After a failure nothing has changed, and pge_last_error() gives the cause.
 * - Any matrix may be a window, and a destination may be or overlap an input. Other inputs are not changed.
 * - Where a destination may be NULL, M4RI allocates it, and the caller frees `*result` with mzd_free.
 *   Otherwise `*result` is the destination, and `result` may be NULL.
 */

#ifndef PGE_M4RI_H
#define PGE_M4RI_H

#include <m4ri/m4ri.h>
#include <pge/host.h>

/* ---- The adapter's own parts ---- */

static inline pge_status pge_host_mzd_field(const pge_host *host, pge_field **out) {
    (void)host;
    return pge_field_new(2, out);
}

static inline void *pge_host_mzd_row(const pge_host *host, uint64_t row) {
    return mzd_row((mzd_t *)host->matrix, (rci_t)row);
}

static inline pge_status pge_host_mzd_read(const pge_host *host, pge_matrix *to, const pge_options *o) {
    return pge_host_read_rows(host, pge_host_mzd_row, PGE_LAYOUT_PACKED, (host->cols + 7) / 8, to, o);
}

/* pge writes whole bytes, but the bits after the last column of a window are its parent's. */
static inline pge_status pge_host_mzd_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    size_t last = (host->cols - 1) / 8;
    unsigned own = 0xffu >> (7 - (host->cols - 1) % 8);
    unsigned char *before = NULL;
    pge_status status;
    if (own != 0xff) {
        before = (unsigned char *)malloc(host->rows);
        if (!before)
            return pge_host_allocated(false, host->rows);
        for (uint64_t i = 0; i < host->rows; i++)
            before[i] = ((unsigned char *)pge_host_mzd_row(host, i))[last];
    }
    status = pge_host_write_rows(host, pge_host_mzd_row, PGE_LAYOUT_PACKED, last + 1, from, o);
    for (uint64_t i = 0; before && i < host->rows; i++) {
        unsigned char *row = (unsigned char *)pge_host_mzd_row(host, i);
        row[last] = (unsigned char)((row[last] & own) | (before[i] & ~own));
    }
    free(before);
    return status;
}

static inline void pge_host_mzd_zero(const pge_host *host) {
    mzd_set_ui((mzd_t *)host->matrix, 0);
}

static inline pge_host pge_host_mzd(const mzd_t *A) {
    static const pge_host_type type = {pge_host_mzd_field, pge_host_mzd_read, pge_host_mzd_write,
                                       pge_host_mzd_zero};
    pge_host host = {&type, (void *)A, NULL, (uint64_t)A->nrows, (uint64_t)A->ncols};
    return host;
}

/* Gives `*target` the caller's destination, or a new matrix if that is NULL. */
static inline pge_status pge_host_mzd_start(mzd_t *destination, uint64_t rows, uint64_t cols, mzd_t **result,
                                            mzd_t **target) {
    *target = destination;
    if (destination)
        return PGE_OK;
    if (!result) {
        pge_host_explain("the destination and the result are both NULL");
        return PGE_ERROR_INVALID_ARGUMENT;
    }
    if (rows > INT32_MAX || cols > INT32_MAX) {
        pge_host_explain("%" PRIu64 " x %" PRIu64 " is too large for M4RI", rows, cols);
        return PGE_ERROR_INVALID_ARGUMENT;
    }
    *target = mzd_init((rci_t)rows, (rci_t)cols);
    return PGE_OK;
}

/* Hands over what `pge_host_mzd_start` chose, or after a failure frees what it made. */
static inline pge_status pge_host_mzd_finish(pge_status status, mzd_t *destination, mzd_t *target, mzd_t **result) {
    if (!status && result)
        *result = target;
    if (status && target != destination)
        mzd_free(target);
    return status;
}

/*
 * Whether M4RI finds no solution for the sake of B's rows after the first m, which belong to no equation. The
 * versions that keep a matrix in blocks ignore them all. Later ones ignore only the first of them.
 */
static inline bool pge_host_mzd_refuses_padding(mzd_t *B, rci_t m) {
#ifdef __M4RI_MAX_MZD_BLOCKSIZE
    const bool is_checked = false;
#else
    const bool is_checked = true;
#endif
    bool is_refused = false;
    if (is_checked && B->ncols && B->nrows - 1 > m) {
        mzd_t *rest = mzd_init_window(B, m + 1, 0, B->nrows, B->ncols);
        is_refused = !mzd_is_zero(rest);
        mzd_free_window(rest);
    }
    return is_refused;
}

/* ---- The interface ---- */

/* Copies A into a new matrix over GF(2), which the caller frees with `pge_matrix_free`. */
static inline pge_status pge_from_mzd(const mzd_t *A, const pge_options *o, pge_matrix **out) {
    pge_status status = pge_host_require(A != NULL, "A");
    return status ? status : pge_host_import(pge_host_mzd(A), o, out);
}

/* Copies `a`, which must be over GF(2), into B, which has the same shape or is NULL. */
static inline pge_status pge_to_mzd(mzd_t *B, const pge_matrix *a, const pge_options *o, mzd_t **result) {
    mzd_t *target = B;
    uint64_t rows = 0, cols = 0;
    pge_status status = pge_matrix_shape(a, &rows, &cols);
    if (!status)
        status = pge_host_mzd_start(B, rows, cols, result, &target);
    if (!status)
        status = pge_host_export(pge_host_mzd(target), a, o);
    return pge_host_mzd_finish(status, B, target, result);
}

/* Puts A in reduced row echelon form, as `mzd_echelonize(A, 1)` does. `rank` may be NULL. */
static inline pge_status pge_mzd_echelonize(mzd_t *A, const pge_options *o, rci_t *rank) {
    uint64_t found = 0;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_rref(pge_host_mzd(A), pge_host_mzd(A), o, &found);
    if (!status && rank)
        *rank = (rci_t)found;
    return status;
}

/* Gives the rank of A, for less work than the echelon form. */
static inline pge_status pge_mzd_rank(const mzd_t *A, const pge_options *o, rci_t *rank) {
    uint64_t found = 0;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_require(rank != NULL, "the output");
    if (!status)
        status = pge_host_rank(pge_host_mzd(A), o, &found);
    if (!status)
        *rank = (rci_t)found;
    return status;
}

/* Sets B, which may be NULL, to the inverse of A, as `mzd_inv_m4ri` does, or gives `PGE_ERROR_SINGULAR`. */
static inline pge_status pge_mzd_inv(mzd_t *B, const mzd_t *A, const pge_options *o, mzd_t **result) {
    mzd_t *target = B;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_mzd_start(B, (uint64_t)A->nrows, (uint64_t)A->ncols, result, &target);
    if (!status)
        status = pge_host_inverse(pge_host_mzd(target), pge_host_mzd(A), o);
    return pge_host_mzd_finish(status, B, target, result);
}

/* Sets C, which may be NULL, to A B. */
static inline pge_status pge_mzd_mul(mzd_t *C, const mzd_t *A, const mzd_t *B, const pge_options *o,
                                     mzd_t **result) {
    mzd_t *target = C;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_require(B != NULL, "B");
    if (!status)
        status = pge_host_mzd_start(C, (uint64_t)A->nrows, (uint64_t)B->ncols, result, &target);
    if (!status)
        status = pge_host_mul(pge_host_mzd(target), pge_host_mzd(A), pge_host_mzd(B), o);
    return pge_host_mzd_finish(status, C, target, result);
}

/*
 * Solves A X = B in place, for an m x n matrix A. B has at least max(m, n) rows. If there is a solution,
 * `*result` is 0, and B becomes X followed by zero rows. Otherwise `*result` is -1, and B is unchanged.
 *
 * The rows of B after the first m should be zero. If they are not, they count as in the program's own M4RI.
 */
static inline pge_status pge_mzd_solve_left(const mzd_t *A, mzd_t *B, const pge_options *o, int *result) {
    pge_host a, b, top;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_require(B != NULL, "B");
    if (!status)
        status = pge_host_require(result != NULL, "the output");
    if (status)
        return status;

    a = pge_host_mzd(A);
    top = b = pge_host_mzd(B);
    top.rows = a.rows;
    if (b.rows < a.rows || b.rows < a.cols)
        status = pge_host_check_shape(b, "B", a.rows > a.cols ? a.rows : a.cols, b.cols);
    if (!status && pge_host_mzd_refuses_padding(B, A->nrows))
        status = PGE_ERROR_NO_SOLUTION;
    if (!status)
        status = pge_host_combine(pge_solve_right, b, a, top, o);
    if (status && status != PGE_ERROR_NO_SOLUTION)
        return status;
    *result = status ? -1 : 0;
    return PGE_OK;
}

/*
 * Makes the n x (n - r) matrix X with A X = 0 and independent columns, as `mzd_kernel_left_pluq` does.
 * The columns are M4RI's, but their order may differ. `*result` is NULL if the rank r is n.
 */
static inline pge_status pge_mzd_kernel_left(const mzd_t *A, const pge_options *o, mzd_t **result) {
    pge_matrix *basis = NULL;
    uint64_t nullity = 0;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_require(result != NULL, "the output");
    if (!status)
        status = pge_host_kernel(pge_host_mzd(A), o, &basis, &nullity);
    if (!status && nullity)
        status = pge_to_mzd(NULL, basis, o, result);
    else if (!status)
        *result = NULL;
    pge_matrix_free(basis);
    return status;
}

/*
 * Sets P, which is 1 x (n + 1) or NULL, to the characteristic polynomial of the n x n matrix A. Column i holds the
 * coefficient of x^i.
 */
static inline pge_status pge_mzd_charpoly(mzd_t *P, const mzd_t *A, const pge_options *o, mzd_t **result) {
    mzd_t *target = P;
    uint64_t *coefficients = NULL;
    pge_status status = pge_host_require(A != NULL, "A");
    if (!status)
        status = pge_host_mzd_start(P, 1, (uint64_t)A->nrows + 1, result, &target);
    if (!status)
        status = pge_host_check_shape(pge_host_mzd(target), "the destination", 1, (uint64_t)A->nrows + 1);
    if (!status)
        status = pge_host_charpoly(pge_host_mzd(A), 1, o, &coefficients);
    for (rci_t i = 0; !status && i <= A->nrows; i++)
        mzd_write_bit(target, 0, i, (BIT)coefficients[i]);
    free(coefficients);
    return pge_host_mzd_finish(status, P, target, result);
}

#endif /* PGE_M4RI_H */
