/* What the test programs share. A failed check says where, and ends the program. */
#ifndef CHECK_H
#define CHECK_H

#include <pge.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                                 \
    do {                                                                                                 \
        if (!(condition)) {                                                                              \
            fprintf(stderr, "%s:%d: %s\n  last error: %s\n", __FILE__, __LINE__, #condition,             \
                    pge_last_error());                                                                   \
            exit(1);                                                                                     \
        }                                                                                                \
    } while (0)

#define OK(call) CHECK((call) == PGE_OK)

/* The call fails with this status, and its message holds this text. */
#define FAILS(call, status, text) CHECK((call) == (status) && strstr(pge_last_error(), (text)))

static inline pge_matrix *zero(uint64_t order, uint64_t rows, uint64_t cols) {
    pge_field *field;
    pge_matrix *a;
    OK(pge_field_new(order, &field));
    OK(pge_matrix_new(field, rows, cols, &a));
    pge_field_free(field);
    return a;
}

/* A matrix from its digits, row by row, with one blank between rows. */
static inline pge_matrix *digits(uint64_t order, const char *text) {
    size_t len = strlen(text), cols = strcspn(text, " ");
    uint8_t numbers[256];
    CHECK(len <= sizeof numbers);
    for (size_t i = 0; i < len; i++)
        numbers[i] = (uint8_t)(text[i] - '0');
    pge_matrix *a = zero(order, (len + 1) / (cols + 1), cols);
    OK(pge_matrix_set_rows(a, 0, (len + 1) / (cols + 1), PGE_LAYOUT_U8, numbers, cols + 1));
    return a;
}

/* Whether two matrices are equal. It frees both. */
static inline bool same(pge_matrix *a, pge_matrix *b) {
    bool equal;
    OK(pge_matrix_equal(a, b, &equal));
    pge_matrix_free(a);
    pge_matrix_free(b);
    return equal;
}

static inline pge_matrix *output(pge_status (*get)(const pge_echelon *, pge_matrix **), const pge_echelon *e) {
    pge_matrix *result;
    OK(get(e, &result));
    return result;
}

/* Checks that trafo * A = rref, and returns the rank. */
static inline uint64_t checked_rank(const pge_matrix *a, const pge_options *options) {
    pge_echelon *e;
    pge_matrix *trafo, *product;
    uint64_t rank;
    OK(pge_echelonize(a, options, &e));
    OK(pge_get_rank(e, &rank));
    OK(pge_get_trafo(e, &trafo));
    OK(pge_mul(trafo, a, options, &product));
    CHECK(same(product, output(pge_get_rref, e)));
    pge_matrix_free(trafo);
    pge_echelon_free(e);
    return rank;
}

#endif
