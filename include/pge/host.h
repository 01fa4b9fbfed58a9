/*
 * What the adapters share: each operation, written once for any host's matrices.
 * Licence: MIT OR Apache-2.0.
 *
 * The names that start with pge_host or PGE_HOST are no part of the interface, and may change.
 */

#ifndef PGE_HOST_H
#define PGE_HOST_H

#include <inttypes.h>
#include <pge.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The words of the longest element number. */
#define PGE_HOST_MAX_WORDS 32

typedef struct pge_host pge_host;

/* One type of a host's matrices. `read` and `write` are called only when there are entries. */
typedef struct {
    pge_status (*field)(const pge_host *host, pge_field **out);
    pge_status (*read)(const pge_host *host, pge_matrix *to, const pge_options *o);
    pge_status (*write)(const pge_host *host, const pge_matrix *from, const pge_options *o);
    /* Zeroes the whole matrix. */
    void (*zero)(const pge_host *host);
} pge_host_type;

/* The first `rows` x `cols` entries of a host's matrix. */
struct pge_host {
    const pge_host_type *type;
    void *matrix;
    const void *context;
    uint64_t rows, cols;
};

/* ---- Checks ---- */

#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
static inline void
pge_host_explain(const char *format, ...) {
    char message[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    pge_set_last_error(message);
}

static inline pge_status pge_host_require(bool is_given, const char *name) {
    if (is_given)
        return PGE_OK;
    pge_host_explain("%s is NULL", name);
    return PGE_ERROR_INVALID_ARGUMENT;
}

/* The result of an allocation that may have failed. */
static inline pge_status pge_host_allocated(bool succeeded, uint64_t bytes) {
    if (succeeded)
        return PGE_OK;
    pge_host_explain("cannot allocate %" PRIu64 " bytes for a conversion", bytes);
    return PGE_ERROR_OUT_OF_MEMORY;
}

static inline pge_status pge_host_check_shape(pge_host host, const char *name, uint64_t rows, uint64_t cols) {
    if (host.rows == rows && host.cols == cols)
        return PGE_OK;
    pge_host_explain("%s is %" PRIu64 " x %" PRIu64 ", but must be %" PRIu64 " x %" PRIu64, name, host.rows,
                     host.cols, rows, cols);
    return PGE_ERROR_INVALID_ARGUMENT;
}

/* Says how two fields differ. */
static inline void pge_host_explain_fields(const pge_field *of_destination, const pge_field *of_result) {
    uint64_t orders[2] = {0, 0};
    if (pge_field_describe(of_destination, &orders[0], NULL, NULL) ||
        pge_field_describe(of_result, &orders[1], NULL, NULL))
        pge_host_explain("the destination and the result are over different fields, or have different polynomials");
    else if (orders[0] != orders[1])
        pge_host_explain("the destination is over GF(%" PRIu64 "), but the result over GF(%" PRIu64 ")", orders[0],
                         orders[1]);
    else
        pge_host_explain("the destination and the result define GF(%" PRIu64 ") by different polynomials", orders[0]);
}

/* Refuses a destination whose element numbers would mean something else than those of `a`. */
static inline pge_status pge_host_check_field(pge_host to, const pge_matrix *a) {
    pge_field *fields[2] = {NULL, NULL};
    bool is_equal = false;
    pge_status status = to.type->field(&to, &fields[0]);
    if (!status)
        status = pge_matrix_field(a, &fields[1]);
    if (!status)
        status = pge_field_equal(fields[0], fields[1], &is_equal);
    if (!status && !is_equal) {
        pge_host_explain_fields(fields[0], fields[1]);
        status = PGE_ERROR_INVALID_ARGUMENT;
    }
    pge_field_free(fields[0]);
    pge_field_free(fields[1]);
    return status;
}

/* The words of an element number. */
static inline pge_status pge_host_words(pge_host host, uint64_t *words) {
    pge_field *field = NULL;
    pge_status status = host.type->field(&host, &field);
    if (!status)
        status = pge_field_describe_wide(field, words, NULL, NULL);
    pge_field_free(field);
    return status;
}

/* The integers modulo p, which must be prime. A `p` of more than PGE_HOST_MAX_WORDS words is not read. */
static inline pge_status pge_host_residue_field(const uint64_t *p, uint64_t words, pge_field **out) {
    uint64_t x[2 * PGE_HOST_MAX_WORDS] = {0};
    if (words > PGE_HOST_MAX_WORDS) {
        pge_host_explain("the field is too large: the modulus must be below 2^1024");
        return PGE_ERROR_NOT_A_FIELD;
    }
    x[words] = 1;
    return pge_field_from_polynomial_wide(p, words, 1, x, out);
}

/* ---- Rows that pge can use in place ---- */

typedef void *pge_host_row(const pge_host *host, uint64_t row);

/*
 * The number of rows from `first` on that lie at even steps of at least `bytes`, and that step. Some hosts
 * swap rows by swapping pointers, and some keep a large matrix in several allocations.
 */
static inline uint64_t pge_host_even_rows(const pge_host *host, pge_host_row *row, uint64_t first, size_t bytes,
                                          size_t *stride) {
    uintptr_t start = (uintptr_t)row(host, first);
    uint64_t count = 1;
    *stride = bytes;
    if (first + 1 < host->rows && (uintptr_t)row(host, first + 1) >= start + bytes) {
        *stride = (uintptr_t)row(host, first + 1) - start;
        while (first + count < host->rows && (uintptr_t)row(host, first + count) == start + count * *stride)
            count++;
    }
    return count;
}

static inline pge_status pge_host_read_rows(const pge_host *host, pge_host_row *row, uint32_t layout, size_t bytes,
                                            pge_matrix *to, const pge_options *o) {
    pge_status status = PGE_OK;
    for (uint64_t first = 0, count; first < host->rows && !status; first += count) {
        size_t stride;
        count = pge_host_even_rows(host, row, first, bytes, &stride);
        status = pge_matrix_set_rows_with(to, first, count, layout, row(host, first), stride, o);
    }
    return status;
}

static inline pge_status pge_host_write_rows(const pge_host *host, pge_host_row *row, uint32_t layout, size_t bytes,
                                             const pge_matrix *from, const pge_options *o) {
    pge_status status = PGE_OK;
    for (uint64_t first = 0, count; first < host->rows && !status; first += count) {
        size_t stride;
        count = pge_host_even_rows(host, row, first, bytes, &stride);
        status = pge_matrix_get_rows_with(from, first, count, layout, row(host, first), stride, o);
    }
    return status;
}

/* ---- Rows that go through a buffer ---- */

/* Some rows of a host's matrix, from `first` on. An entry has so many words, or one bit in the packed layout. */
typedef struct {
    const pge_host *host;
    uint32_t layout;
    uint64_t words, first, *data;
} pge_host_band;

/* The words of a row. */
static inline uint64_t pge_host_band_width(const pge_host_band *band) {
    return band->layout == PGE_LAYOUT_PACKED ? (band->host->cols + 63) / 64 : band->host->cols * band->words;
}

static inline uint64_t *pge_host_band_row(const pge_host_band *band, uint64_t row) {
    return band->data + row * pge_host_band_width(band);
}

/* A band for one thread stays in its cache, and is too small for pge to start others. */
#define PGE_HOST_BAND_BYTES (1 << 17)

/* Copies `count` rows between the band and the host's matrix. */
typedef pge_status pge_host_copier(pge_host_band *band, uint64_t count, void *argument);

/* Copies the host's matrix into `to`, or `from` into the host's matrix, a band at a time. The other is NULL. */
static inline pge_status pge_host_copy_bands(pge_host_band band, uint64_t band_bytes, pge_host_copier *copy,
                                             void *argument, pge_matrix *to, const pge_matrix *from,
                                             const pge_options *o) {
    uint64_t rows = band.host->rows;
    uint64_t stride = 8 * pge_host_band_width(&band);
    uint64_t height = band_bytes / stride < rows ? band_bytes / stride + 1 : rows;
    pge_status status;
    /* Zeroed, since pge does not write the bytes that fill up the last word of a packed row. */
    band.data = (uint64_t *)calloc(height, stride);
    status = pge_host_allocated(band.data != NULL, height * stride);
    for (band.first = 0; !status && band.first < rows; band.first += height) {
        uint64_t count = rows - band.first < height ? rows - band.first : height;
        if (from)
            status = pge_matrix_get_rows_with(from, band.first, count, band.layout, band.data, stride, o);
        if (!status)
            status = copy(&band, count, argument);
        if (!status && to)
            status = pge_matrix_set_rows_with(to, band.first, count, band.layout, band.data, stride, o);
    }
    free(band.data);
    return status;
}

/* ---- Conversion ---- */

/*
 * A conversion takes only the number of threads from the caller's options. So the callback and the trace see
 * one computation, and cancelling cannot leave the host's matrix half written.
 */
static inline pge_status pge_host_conversion_options(const pge_options *o, pge_options **out) {
    pge_status status = pge_options_copy(o, out);
    if (!status)
        status = pge_options_set_progress(*out, NULL, NULL);
    return status ? status : pge_options_set_trace(*out, NULL);
}

static inline pge_status pge_host_import(pge_host from, const pge_options *o, pge_matrix **out) {
    pge_field *field = NULL;
    pge_options *plain = NULL;
    pge_matrix *a = NULL;
    pge_status status = pge_host_require(out != NULL, "the output");
    if (!status)
        status = from.type->field(&from, &field);
    if (!status)
        status = pge_matrix_new(field, from.rows, from.cols, &a);
    if (!status)
        status = pge_host_conversion_options(o, &plain);
    if (!status && from.rows && from.cols)
        status = from.type->read(&from, a, plain);
    pge_options_free(plain);
    pge_field_free(field);
    if (status)
        pge_matrix_free(a);
    else
        *out = a;
    return status;
}

/* Writes `a` into the top left corner of `to`, and zeroes the rest. */
static inline pge_status pge_host_export_padded(pge_host to, const pge_matrix *a, const pge_options *o) {
    pge_host corner = to;
    pge_options *plain = NULL;
    pge_status status = pge_matrix_shape(a, &corner.rows, &corner.cols);
    if (!status && (to.rows < corner.rows || to.cols < corner.cols)) {
        pge_host_explain("the destination is %" PRIu64 " x %" PRIu64 ", but needs room for %" PRIu64 " x %" PRIu64,
                         to.rows, to.cols, corner.rows, corner.cols);
        status = PGE_ERROR_INVALID_ARGUMENT;
    }
    if (!status)
        status = pge_host_check_field(to, a);
    if (!status)
        status = pge_host_conversion_options(o, &plain);
    if (!status && to.rows * to.cols > corner.rows * corner.cols)
        to.type->zero(&to);
    if (!status && corner.rows && corner.cols)
        status = to.type->write(&corner, a, plain);
    pge_options_free(plain);
    return status;
}

static inline pge_status pge_host_export(pge_host to, const pge_matrix *a, const pge_options *o) {
    uint64_t rows = 0, cols = 0;
    pge_status status = pge_matrix_shape(a, &rows, &cols);
    if (!status)
        status = pge_host_check_shape(to, "the destination", rows, cols);
    return status ? status : pge_host_export_padded(to, a, o);
}

/* ---- Operations. Each reads all its inputs before it writes, so they may overlap the destination. ---- */

/* Replaces a matrix by its reduced echelon form, without the cost of a transformation. */
static inline pge_status pge_host_reduce(pge_matrix **a, const pge_options *o, uint64_t *rank) {
    pge_options *own = NULL;
    pge_echelon *e = NULL;
    pge_status status = pge_options_copy(o, &own);
    if (!status)
        status = pge_options_set_trafo(own, false);
    if (!status)
        status = pge_echelonize_consuming(*a, own, &e);
    pge_matrix_free(*a);
    *a = NULL;
    if (!status)
        status = pge_get_rank(e, rank);
    if (!status)
        status = pge_get_rref(e, a);
    pge_echelon_free(e);
    pge_options_free(own);
    return status;
}

static inline pge_status pge_host_rref(pge_host B, pge_host A, const pge_options *o, uint64_t *rank) {
    pge_matrix *a = NULL;
    pge_status status = pge_host_check_shape(B, "the destination", A.rows, A.cols);
    if (!status)
        status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_host_reduce(&a, o, rank);
    if (!status)
        status = pge_host_export(B, a, o);
    pge_matrix_free(a);
    return status;
}

static inline pge_status pge_host_rank(pge_host A, const pge_options *o, uint64_t *rank) {
    pge_matrix *a = NULL;
    pge_status status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_rank(a, o, rank);
    pge_matrix_free(a);
    return status;
}

/* `out` has room for so many words. Those that the number does not need stay as they are. */
static inline pge_status pge_host_determinant(pge_host A, const pge_options *o, uint64_t *out, uint64_t words) {
    pge_matrix *a = NULL;
    pge_status status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_determinant_wide(a, o, out, words);
    pge_matrix_free(a);
    return status;
}

static inline pge_status pge_host_inverse(pge_host B, pge_host A, const pge_options *o) {
    pge_matrix *a = NULL, *b = NULL;
    pge_status status = pge_host_check_shape(A, "the matrix to invert", A.rows, A.rows);
    if (!status)
        status = pge_host_check_shape(B, "the destination", A.rows, A.rows);
    if (!status)
        status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_inverse(a, o, &b);
    if (!status)
        status = pge_host_export(B, b, o);
    pge_matrix_free(a);
    pge_matrix_free(b);
    return status;
}

typedef pge_status pge_host_binary(const pge_matrix *, const pge_matrix *, const pge_options *, pge_matrix **);

/*
 * Solves A X = B if A has independent columns, and otherwise gives PGE_ERROR_SINGULAR. With n columns in A, the
 * echelon form of (A B) must have n rows, which are (I X).
 */
static inline pge_status pge_host_solve_uniquely(const pge_matrix *a, const pge_matrix *b, const pge_options *o,
                                                 pge_matrix **x) {
    const pge_matrix *parts[2] = {a, b};
    pge_matrix *both = NULL;
    uint64_t n = 0, cols = 0, rank = 0, corner[PGE_HOST_MAX_WORDS] = {0};
    pge_status status = pge_matrix_shape(a, NULL, &n);
    if (!status)
        status = pge_matrix_shape(b, NULL, &cols);
    if (!status)
        status = pge_augment(parts, 2, o, &both);
    if (!status)
        status = pge_host_reduce(&both, o, &rank);
    if (!status && n && rank >= n)
        status = pge_matrix_get_entry_wide(both, n - 1, n - 1, corner, PGE_HOST_MAX_WORDS);
    if (!status && n && !corner[0])
        status = PGE_ERROR_SINGULAR;
    if (!status)
        status = rank > n ? PGE_ERROR_NO_SOLUTION : pge_matrix_submatrix(both, 0, n, n, cols, x);
    pge_matrix_free(both);
    return status;
}

/* Writes `compute(A, B)` into the top left corner of C, and zeroes the rest. */
static inline pge_status pge_host_combine(pge_host_binary *compute, pge_host C, pge_host A, pge_host B,
                                          const pge_options *o) {
    pge_matrix *a = NULL, *b = NULL, *c = NULL;
    pge_status status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_host_import(B, o, &b);
    if (!status)
        status = compute(a, b, o, &c);
    if (!status)
        status = pge_host_export_padded(C, c, o);
    pge_matrix_free(a);
    pge_matrix_free(b);
    pge_matrix_free(c);
    return status;
}

static inline pge_status pge_host_mul(pge_host C, pge_host A, pge_host B, const pge_options *o) {
    pge_status status = pge_host_check_shape(C, "the destination", A.rows, B.cols);
    return status ? status : pge_host_combine(pge_mul, C, A, B, o);
}

/* The n x (n - r) basis of the right null space, and n - r. */
static inline pge_status pge_host_kernel(pge_host A, const pge_options *o, pge_matrix **basis, uint64_t *nullity) {
    pge_matrix *a = NULL;
    pge_status status = pge_host_import(A, o, &a);
    if (!status)
        status = pge_right_nullspace(a, o, basis);
    pge_matrix_free(a);
    return status ? status : pge_matrix_shape(*basis, NULL, nullity);
}

/*
 * The n + 1 coefficients of the characteristic polynomial, whose numbers have so many words each. The caller frees
 * `*out`, even after a failure.
 */
static inline pge_status pge_host_charpoly(pge_host A, uint64_t words, const pge_options *o, uint64_t **out) {
    pge_matrix *a = NULL;
    size_t bytes = (A.rows + 1) * words * sizeof **out;
    pge_status status = pge_host_import(A, o, &a);
    *out = (uint64_t *)malloc(bytes);
    if (!status)
        status = pge_host_allocated(*out != NULL, bytes);
    if (!status)
        status = pge_charpoly_wide(a, o, *out, (A.rows + 1) * words);
    pge_matrix_free(a);
    return status;
}

/* ---- Elements as a matrix of one row, for hosts that convert them as they convert matrices ---- */

typedef pge_status pge_host_unary(const pge_matrix *, const pge_options *, pge_matrix **);
typedef pge_status pge_host_elements(const pge_matrix *, const pge_options *, uint64_t *, uint64_t);

/* The `count` elements that `compute` gives for A. */
static inline pge_status pge_host_as_row(pge_host_elements *compute, uint64_t count, const pge_matrix *a,
                                         const pge_options *o, pge_matrix **out) {
    pge_field *field = NULL;
    pge_matrix *row = NULL;
    uint64_t words = 0, *numbers = NULL;
    pge_status status = pge_matrix_field(a, &field);
    if (!status)
        status = pge_field_describe_wide(field, &words, NULL, NULL);
    if (!status) {
        numbers = (uint64_t *)calloc(count, 8 * words);
        status = pge_host_allocated(numbers != NULL, count * 8 * words);
    }
    if (!status)
        status = compute(a, o, numbers, count * words);
    if (!status)
        status = pge_matrix_new(field, 1, count, &row);
    if (!status)
        status = pge_matrix_set_rows(row, 0, 1, PGE_LAYOUT_WORDS, numbers, count * 8 * words);
    if (status)
        pge_matrix_free(row);
    else
        *out = row;
    free(numbers);
    pge_field_free(field);
    return status;
}

static inline pge_status pge_host_determinant_row(const pge_matrix *a, const pge_options *o, pge_matrix **out) {
    return pge_host_as_row(pge_determinant_wide, 1, a, o, out);
}

static inline pge_status pge_host_charpoly_row(const pge_matrix *a, const pge_options *o, pge_matrix **out) {
    uint64_t n = 0;
    pge_status status = pge_matrix_shape(a, &n, NULL);
    return status ? status : pge_host_as_row(pge_charpoly_wide, n + 1, a, o, out);
}

#endif /* PGE_HOST_H */
