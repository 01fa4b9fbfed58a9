/* What the test programs share. A failed check says where, and ends the program. */
#ifndef CHECK_H
#define CHECK_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <pge.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A hang ends the program. The child of a fork has to call this itself. */
__attribute__((constructor)) static void limit_time(void) {
    alarm(900);
}

/* Under Valgrind or QEMU there is less to do, and the memory in use cannot be measured. */
static inline bool emulated(void) {
    return getenv("PGE_TEST_EMULATED") != NULL;
}

/* The next number of a seeded sequence. */
static inline uint64_t below(uint64_t *state, uint64_t bound) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (*state ^ *state >> 32) % bound;
}

/* Any block size but 0 makes even a small elimination use the threads. */
static inline pge_options *options_with(uint32_t threads, uint64_t block_size) {
    pge_options *options;
    OK(pge_options_new(&options));
    OK(pge_options_set_threads(options, threads));
    OK(pge_options_set_block_size(options, block_size));
    return options;
}

static inline pge_matrix *random_matrix(uint64_t order, uint64_t rows, uint64_t cols, uint64_t seed) {
    pge_field *field;
    pge_matrix *a;
    OK(pge_field_new(order, &field));
    OK(pge_matrix_random(field, rows, cols, seed, &a));
    pge_field_free(field);
    return a;
}

static inline pge_matrix *of_rank(uint64_t order, uint64_t rows, uint64_t cols, uint64_t rank) {
    pge_field *field;
    pge_matrix *a;
    OK(pge_field_new(order, &field));
    OK(pge_matrix_random_of_rank(field, rows, cols, rank, rows + cols, NULL, &a));
    pge_field_free(field);
    return a;
}

static inline pge_matrix *identity(uint64_t order, uint64_t size) {
    pge_field *field;
    pge_matrix *a;
    OK(pge_field_new(order, &field));
    OK(pge_matrix_identity(field, size, &a));
    pge_field_free(field);
    return a;
}

static inline pge_matrix *copy_of(const pge_matrix *a) {
    pge_matrix *copy;
    OK(pge_matrix_copy(a, &copy));
    return copy;
}

static inline pge_matrix *times(const pge_matrix *a, const pge_matrix *b) {
    pge_matrix *product;
    OK(pge_mul(a, b, NULL, &product));
    return product;
}

static inline uint64_t entry(const pge_matrix *a, uint64_t row, uint64_t col) {
    uint64_t number;
    OK(pge_matrix_get_entry(a, row, col, &number));
    return number;
}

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
