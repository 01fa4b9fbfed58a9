/*
 * The part of pge/pari.h that converts matrices. None of it is interface. Licence: MIT OR Apache-2.0.
 *
 * A matrix of PARI is a list of columns. These become pge's rows, so pge holds the transpose.
 */

#ifndef PGE_PARI_CONVERT_H
#define PGE_PARI_CONVERT_H

#include <pari/pari.h>
#include <pge/host.h>
#include <string.h>

#ifndef LONG_IS_64BIT
#error "pge needs a PARI with words of 64 bits"
#endif

typedef struct pge_host_pari_ring pge_host_pari_ring;

/* One of PARI's ways to hold a column. */
typedef struct {
    const char *name;
    long type;
    uint32_t layout;
    /* Gives 0, or the index of the first entry that is no element of the ring. */
    long (*read)(const pge_host_pari_ring *ring, GEN column, uint64_t *to);
    GEN (*make)(const pge_host_pari_ring *ring, const uint64_t *from, long height);
} pge_host_pari_kind;

/* How the entries are held, and what they mean. */
struct pge_host_pari_ring {
    const pge_host_pari_kind *kind;
    /* The characteristic is `p`, or `small_p` if that is NULL. */
    ulong small_p;
    GEN p;
    /* Only for t_FFELT: an element, and in a t_VECSMALL the words of its field's polynomial. */
    GEN sample, polynomial;
    long degree;
};

/* The words of the characteristic, and so of a coefficient. */
static inline long pge_host_pari_words(const pge_host_pari_ring *ring) {
    return ring->p ? lgefint(ring->p) - 2 : 1;
}

/* ---- Errors ---- */

#define PGE_HOST_PARI_OVERFLOW "the PARI stack overflows"

/* Runs a step that calls PARI, and turns PARI's error into a status. The step must not call libpge. */
static inline pge_status pge_host_pari_try(void (*step)(void *), void *argument) {
    volatile long error = e_NONE;
    pari_CATCH(CATCH_ALL) {
        error = err_get_num(pari_err_last());
    }
    pari_TRY {
        step(argument);
    }
    pari_ENDCATCH;
    if (error == e_NONE)
        return PGE_OK;
    if (error == e_STACK || error == e_STACKTHREAD) {
        pge_host_explain(PGE_HOST_PARI_OVERFLOW);
        return PGE_ERROR_OUT_OF_MEMORY;
    }
    pge_host_explain("PARI raised %s in a conversion", numerr_name(error));
    return error == e_MEM ? PGE_ERROR_OUT_OF_MEMORY : PGE_ERROR_BAD_ENTRY;
}

/* ---- Columns ---- */

/* Writes an integer that is not negative, and fits, as so many words. */
static inline void pge_host_pari_read_integer(GEN x, uint64_t *to, long words) {
    for (long k = 0; k < words; k++)
        to[k] = k < lgefint(x) - 2 ? (uint64_t)*int_W(x, k) : 0;
}

static inline GEN pge_host_pari_make_integer(const uint64_t *from, long words) {
    GEN x;
    while (words && !from[words - 1])
        words--;
    if (!words)
        return gen_0;
    x = cgetipos(words + 2);
    for (long k = 0; k < words; k++)
        *int_W(x, k) = (long)from[k];
    return x;
}

static inline bool pge_host_pari_is_reduced(GEN x, GEN p) {
    return typ(x) == t_INT && signe(x) >= 0 && abscmpii(x, p) < 0;
}

/* An F2v holds its length, and then its bits. */
static inline long pge_host_F2v_read(const pge_host_pari_ring *ring, GEN column, uint64_t *to) {
    (void)ring;
    memcpy(to, column + 2, 8 * (size_t)(lg(column) - 2));
    return 0;
}

static inline GEN pge_host_F2v_make(const pge_host_pari_ring *ring, const uint64_t *from, long height) {
    GEN column = zero_F2v(height);
    (void)ring;
    memcpy(column + 2, from, 8 * (size_t)(lg(column) - 2));
    return column;
}

static inline long pge_host_Flv_read(const pge_host_pari_ring *ring, GEN column, uint64_t *to) {
    const ulong p = ring->small_p;
    const long end = lg(column);
    for (long i = 1; i < end; i++)
        if ((*to++ = (ulong)column[i]) >= p)
            return i;
    return 0;
}

static inline GEN pge_host_Flv_make(const pge_host_pari_ring *ring, const uint64_t *from, long height) {
    GEN column = cgetg(height + 1, t_VECSMALL);
    (void)ring;
    memcpy(column + 1, from, 8 * (size_t)height);
    return column;
}

static inline long pge_host_FpC_read(const pge_host_pari_ring *ring, GEN column, uint64_t *to) {
    const long words = pge_host_pari_words(ring);
    for (long i = 1; i < lg(column); i++, to += words) {
        if (!pge_host_pari_is_reduced(gel(column, i), ring->p))
            return i;
        pge_host_pari_read_integer(gel(column, i), to, words);
    }
    return 0;
}

static inline GEN pge_host_FpC_make(const pge_host_pari_ring *ring, const uint64_t *from, long height) {
    const long words = pge_host_pari_words(ring);
    GEN column = cgetg(height + 1, t_COL);
    for (long i = 1; i <= height; i++, from += words)
        gel(column, i) = pge_host_pari_make_integer(from, words);
    return column;
}

static inline pge_host_pari_ring pge_host_F2(void) {
    static const pge_host_pari_kind kind = {"an F2m", t_VECSMALL, PGE_LAYOUT_PACKED, pge_host_F2v_read,
                                            pge_host_F2v_make};
    pge_host_pari_ring ring = {&kind, 2, NULL, NULL, NULL, 1};
    return ring;
}

static inline pge_host_pari_ring pge_host_Fl(ulong p) {
    static const pge_host_pari_kind kind = {"an Flm", t_VECSMALL, PGE_LAYOUT_U64, pge_host_Flv_read,
                                            pge_host_Flv_make};
    pge_host_pari_ring ring = {&kind, p, NULL, NULL, NULL, 1};
    return ring;
}

static inline pge_host_pari_ring pge_host_Fp(GEN p) {
    static const pge_host_pari_kind kind = {"an FpM", t_COL, PGE_LAYOUT_WORDS, pge_host_FpC_read, pge_host_FpC_make};
    pge_host_pari_ring ring = {&kind, 0, p, NULL, NULL, 1};
    return ring;
}

/* ---- Matrices ---- */

static inline pge_status pge_host_pari_field(const pge_host *host, pge_field **out) {
    const pge_host_pari_ring *ring = (const pge_host_pari_ring *)host->context;
    uint64_t p[PGE_HOST_MAX_WORDS] = {ring->small_p};
    long words;
    if (ring->p ? typ(ring->p) != t_INT || signe(ring->p) <= 0 : !ring->small_p) {
        pge_host_explain("the modulus must be a positive integer");
        return PGE_ERROR_NOT_A_FIELD;
    }
    words = pge_host_pari_words(ring);
    if (ring->p && words <= PGE_HOST_MAX_WORDS)
        pge_host_pari_read_integer(ring->p, p, words);
    if (ring->degree == 1 || words > PGE_HOST_MAX_WORDS)
        return pge_host_residue_field(p, (uint64_t)words, out);
    return pge_field_from_polynomial_wide(p, (uint64_t)words, (uint32_t)ring->degree,
                                          (const uint64_t *)(ring->polynomial + 1), out);
}

/* Some columns on their way to or from a band, and the place of an entry that was refused. */
typedef struct {
    void (*step)(void *);
    const pge_host_band *band;
    uint64_t count;
    long bad_row, bad_column;
} pge_host_pari_transfer;

static inline void pge_host_pari_read_columns(void *argument) {
    pge_host_pari_transfer *transfer = (pge_host_pari_transfer *)argument;
    const pge_host_band *band = transfer->band;
    const pge_host_pari_ring *ring = (const pge_host_pari_ring *)band->host->context;
    for (uint64_t k = 0; k < transfer->count && !transfer->bad_row; k++) {
        long j = (long)(band->first + k) + 1;
        transfer->bad_row = ring->kind->read(ring, gel(band->host->matrix, j), pge_host_band_row(band, k));
        transfer->bad_column = j;
    }
}

static inline void pge_host_pari_make_columns(void *argument) {
    const pge_host_pari_transfer *transfer = (const pge_host_pari_transfer *)argument;
    const pge_host_band *band = transfer->band;
    const pge_host_pari_ring *ring = (const pge_host_pari_ring *)band->host->context;
    for (uint64_t k = 0; k < transfer->count; k++) {
        long j = (long)(band->first + k) + 1;
        gel(band->host->matrix, j) = ring->kind->make(ring, pge_host_band_row(band, k), (long)band->host->cols);
    }
}

static inline pge_status pge_host_pari_copy_band(pge_host_band *band, uint64_t count, void *argument) {
    pge_host_pari_transfer *transfer = (pge_host_pari_transfer *)argument;
    pge_status status;
    transfer->band = band;
    transfer->count = count;
    status = pge_host_pari_try(transfer->step, transfer);
    if (status || !transfer->bad_row)
        return status;
    pge_host_explain("the entry [%ld, %ld] is not a reduced element of the field", transfer->bad_row,
                     transfer->bad_column);
    return PGE_ERROR_BAD_ENTRY;
}

static inline pge_status pge_host_pari_copy(const pge_host *host, pge_matrix *to, const pge_matrix *from,
                                            const pge_options *o) {
    const pge_host_pari_ring *ring = (const pge_host_pari_ring *)host->context;
    pge_host_band band = {host, ring->kind->layout, (uint64_t)(pge_host_pari_words(ring) * ring->degree), 0, NULL};
    pge_host_pari_transfer transfer = {to ? pge_host_pari_read_columns : pge_host_pari_make_columns, NULL, 0, 0, 0};
    return pge_host_copy_bands(band, PGE_HOST_BAND_BYTES, pge_host_pari_copy_band, &transfer, to, from, o);
}

static inline pge_status pge_host_pari_read(const pge_host *host, pge_matrix *to, const pge_options *o) {
    return pge_host_pari_copy(host, to, NULL, o);
}

static inline pge_status pge_host_pari_write(const pge_host *host, const pge_matrix *from, const pge_options *o) {
    return pge_host_pari_copy(host, NULL, from, o);
}

/* Results are new matrices of the right shape, so none is ever zeroed. */
static inline pge_host pge_host_pari(const pge_host_pari_ring *ring, GEN A) {
    static const pge_host_type type = {pge_host_pari_field, pge_host_pari_read, pge_host_pari_write, NULL};
    pge_host host = {&type, A, ring, 0, 0};
    return host;
}

/* The number of entries, or -1 if this is no column of that kind. */
static inline long pge_host_pari_height(const pge_host_pari_kind *kind, GEN column) {
    if (typ(column) != kind->type)
        return -1;
    if (kind->layout != PGE_LAYOUT_PACKED)
        return lg(column) - 1;
    return lg(column) > 1 && column[1] >= 0 && (column[1] - 1 + 64UL) / 64 == (ulong)lg(column) - 2 ? column[1] : -1;
}

/* Checks the type of A and of its columns, and gives the transpose. */
static inline pge_status pge_host_pari_view(const pge_host_pari_ring *ring, GEN A, const char *name, pge_host *out) {
    bool is_valid = A && typ(A) == t_MAT;
    long height = is_valid && lg(A) > 1 ? pge_host_pari_height(ring->kind, gel(A, 1)) : 0;
    for (long j = 1; is_valid && j < lg(A); j++)
        is_valid = height >= 0 && pge_host_pari_height(ring->kind, gel(A, j)) == height;
    *out = pge_host_pari(ring, A);
    if (!is_valid) {
        pge_host_explain("%s is not %s", name, ring->kind->name);
        return PGE_ERROR_INVALID_ARGUMENT;
    }
    out->rows = (uint64_t)lg(A) - 1;
    out->cols = (uint64_t)height;
    return PGE_OK;
}

/* Makes the list of columns, and the columns themselves if they are empty. */
static inline void pge_host_pari_make_matrix(void *argument) {
    pge_host *host = (pge_host *)argument;
    const pge_host_pari_ring *ring = (const pge_host_pari_ring *)host->context;
    const uint64_t nothing = 0;
    host->matrix = cgetg((long)host->rows + 1, t_MAT);
    for (uint64_t j = 1; !host->cols && j <= host->rows; j++)
        gel(host->matrix, j) = ring->kind->make(ring, &nothing, 0);
}

/* Puts the matrix whose columns are the rows of `a` on PARI's stack. */
static inline pge_status pge_host_pari_export(const pge_host_pari_ring *ring, const pge_matrix *a,
                                              const pge_options *o, GEN *out) {
    pge_host host = pge_host_pari(ring, NULL);
    pge_status status = pge_matrix_shape(a, &host.rows, &host.cols);
    if (!status)
        status = pge_host_pari_try(pge_host_pari_make_matrix, &host);
    if (!status)
        status = pge_host_export(host, a, o);
    if (!status)
        *out = (GEN)host.matrix;
    return status;
}

#endif /* PGE_PARI_CONVERT_H */
