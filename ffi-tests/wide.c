/* Fields of 2^64 elements and more, with results that can be worked out on paper. */
#include "check.h"

#define ONES UINT64_MAX

/* 2^127 - 1, and some numbers modulo that. */
static const uint64_t P[2] = {ONES, ONES >> 1};
#define MINUS(n) ONES - (n), ONES >> 1
#define TWO_TO_64 0, 1

#define WORDS_ARE(found, ...) CHECK(!memcmp(found, (uint64_t[]){__VA_ARGS__}, sizeof(uint64_t[]){__VA_ARGS__}))

static pge_field *field_of(const char *order, const char *polynomial) {
    pge_field *field;
    OK(pge_field_from_text(order, polynomial, &field));
    return field;
}

/* It frees both. */
static bool same_field(pge_field *a, pge_field *b) {
    bool equal;
    OK(pge_field_equal(a, b, &equal));
    pge_field_free(a);
    pge_field_free(b);
    return equal;
}

static void fields(void) {
    pge_field *field;
    uint64_t element_words, prime_words, words[6];
    uint32_t degree;
    OK(pge_field_new_wide(P, 2, &field));
    CHECK(same_field(field, field_of("2^127-1", NULL)));
    OK(pge_field_new_wide((uint64_t[]){9, 0, 0}, 3, &field));
    CHECK(same_field(field, field_of("9", "x^2+2x+2")));
    CHECK(!same_field(field_of("9", NULL), field_of("9", "x^2+1")));
    CHECK(!same_field(field_of("2^128", NULL), field_of("2^129", NULL)));

    OK(pge_field_from_polynomial_wide(P, 2, 2, (uint64_t[]){1, 0, 0, 0, 1, 0}, &field));
    OK(pge_field_describe_wide(field, &element_words, &prime_words, &degree));
    CHECK(element_words == 4 && prime_words == 2 && degree == 2);
    OK(pge_field_characteristic_wide(field, words, 2));
    WORDS_ARE(words, MINUS(0));
    OK(pge_field_polynomial_wide(field, words, 6));
    WORDS_ARE(words, 1, 0, 0, 0, 1, 0);
    FAILS(pge_field_polynomial_wide(field, words, 5), PGE_ERROR_INVALID_ARGUMENT, "6");
    CHECK(same_field(field, field_of("(2^127-1)^2", "x^2+1")));

    FAILS(pge_field_from_polynomial_wide(P, 2, 2, (uint64_t[]){MINUS(1), 0, 0, 1, 0}, &field), PGE_ERROR_NOT_A_FIELD,
          "reducible");
    FAILS(pge_field_from_text("2^128+1", NULL, &field), PGE_ERROR_NOT_A_FIELD, "not a prime power");
    FAILS(pge_field_from_text("2^2049", NULL, &field), PGE_ERROR_NOT_A_FIELD, "too large");
    FAILS(pge_field_from_text("2^1279-1", NULL, &field), PGE_ERROR_NOT_A_FIELD, "too large");
    FAILS(pge_field_new_wide(P, 0, &field), PGE_ERROR_INVALID_ARGUMENT, "no words");
}

/* The rows are (2^64, 1) and (-1, 2^64), and 2^128 = 2. */
static pge_matrix *example(const pge_field *field) {
    pge_matrix *a;
    OK(pge_matrix_new(field, 2, 2, &a));
    OK(pge_matrix_set_rows(a, 0, 1, PGE_LAYOUT_WORDS, (uint64_t[]){TWO_TO_64, 1, 0}, 32));
    OK(pge_matrix_set_entry_wide(a, 1, 0, (uint64_t[]){MINUS(1)}));
    OK(pge_matrix_set_entries_wide(a, (uint64_t[]){1}, (uint64_t[]){1}, (uint64_t[]){TWO_TO_64}, 1));
    return a;
}

static void dense(const pge_field *field) {
    pge_matrix *a = example(field), *b;
    uint64_t words[8], degree;
    OK(pge_matrix_get_entry_wide(a, 1, 0, words, 2));
    WORDS_ARE(words, MINUS(1));
    OK(pge_determinant_wide(a, NULL, words, 2));
    WORDS_ARE(words, 3, 0);
    OK(pge_trace_wide(a, words, 2));
    WORDS_ARE(words, 0, 2);
    OK(pge_charpoly_wide(a, NULL, words, 6));
    WORDS_ARE(words, 3, 0, ONES, (ONES >> 1) - 2, 1, 0);
    OK(pge_minpoly_wide(a, NULL, words, 6, &degree));
    CHECK(degree == 2);
    OK(pge_evaluate_wide(a, words, 3, NULL, &b));
    OK(pge_matrix_get_rows(b, 0, 2, PGE_LAYOUT_WORDS, words, 32));
    WORDS_ARE(words, 0, 0, 0, 0, 0, 0, 0, 0);
    pge_matrix_free(b);
    OK(pge_scale_wide(a, (uint64_t[]){TWO_TO_64}, NULL, &b));
    OK(pge_matrix_get_rows(b, 0, 1, PGE_LAYOUT_COEFFICIENTS, words, 32));
    WORDS_ARE(words, 2, 0, TWO_TO_64);

    pge_matrix *batch;
    OK(pge_stack((const pge_matrix *[]){a, b}, 2, NULL, &batch));
    OK(pge_batch_determinant_wide(batch, 2, NULL, words, 4));
    WORDS_ARE(words, 3, 0, 6, 0);
    CHECK(checked_rank(batch, NULL) == 2);

    FAILS(pge_determinant_wide(a, NULL, words, 1), PGE_ERROR_INVALID_ARGUMENT, "2");
    FAILS(pge_matrix_set_entry_wide(a, 0, 0, P), PGE_ERROR_BAD_ENTRY, "170141183460469231731687303715884105727");
    pge_matrix_free(batch);
    pge_matrix_free(b);
    CHECK(same(a, example(field)));
}

/* Even where the value would fit. */
static void calls_that_give_one_word_refuse(const pge_field *field) {
    const pge_status invalid = PGE_ERROR_INVALID_ARGUMENT;
    pge_matrix *a = example(field);
    pge_sparse *s;
    uint64_t words[4], rows[4], cols[4], degree;
    OK(pge_sparse_from_matrix(a, &s));
    CHECK(pge_field_describe(field, words, NULL, NULL) == invalid);
    CHECK(pge_field_polynomial(field, words, 4) == invalid);
    CHECK(pge_matrix_get_entry(a, 0, 1, words) == invalid);
    CHECK(pge_matrix_get_rows(a, 0, 2, PGE_LAYOUT_U64, words, 16) == invalid);
    CHECK(pge_determinant(a, NULL, words) == invalid);
    CHECK(pge_batch_determinant(a, 1, NULL, words) == invalid);
    CHECK(pge_trace(a, words) == invalid);
    CHECK(pge_charpoly(a, NULL, words, 4) == invalid);
    CHECK(pge_minpoly(a, NULL, words, 4, &degree) == invalid);
    CHECK(pge_sparse_get_entry(s, 0, 1, words) == invalid);
    CHECK(pge_sparse_get_entries(s, rows, cols, words, 4) == invalid);
    CHECK(pge_sparse_determinant(s, NULL, words) == invalid);
    pge_sparse_free(s);
    pge_matrix_free(a);
}

static void sparse(const pge_field *field) {
    const uint64_t rows[] = {1, 0, 1, 0, 0}, cols[] = {1, 0, 0, 1, 1};
    const uint64_t elements[] = {TWO_TO_64, TWO_TO_64, MINUS(1), MINUS(4), 5, 0};
    pge_sparse *s;
    pge_matrix *a;
    uint64_t words[8];
    OK(pge_sparse_new_wide(field, 2, 2, rows, cols, elements, 5, &s));
    OK(pge_sparse_to_matrix(s, &a));
    CHECK(same(a, example(field)));
    OK(pge_sparse_get_entry_wide(s, 1, 1, words, 2));
    WORDS_ARE(words, TWO_TO_64);
    OK(pge_sparse_get_elements_wide(s, words, 8));
    WORDS_ARE(words, TWO_TO_64, 1, 0, MINUS(1), TWO_TO_64);
    OK(pge_sparse_determinant_wide(s, NULL, words, 2));
    WORDS_ARE(words, 3, 0);
    pge_sparse_free(s);
}

/* In the field of GCM, x^127 x = x^7 + x^2 + x + 1. A file keeps that polynomial. */
static void a_binary_field(void) {
    pge_field *field = field_of("2^128", "x^128+x^7+x^2+x+1"), *other = field_of("2^128", "x^128+x^29+x^27+x^2+1");
    pge_read_options *reading;
    pge_matrix *a, *b;
    uint64_t coefficients[128] = {[127] = 1}, words[2];
    OK(pge_matrix_new(field, 1, 1, &a));
    OK(pge_matrix_set_rows(a, 0, 1, PGE_LAYOUT_COEFFICIENTS, coefficients, sizeof coefficients));
    OK(pge_scale(a, 2, NULL, &b));
    OK(pge_trace_wide(b, words, 2));
    WORDS_ARE(words, 0x87, 0);
    pge_matrix_free(b);

    OK(pge_matrix_save_with(a, "a.pge", NULL, NULL));
    OK(pge_read_options_new(&reading));
    OK(pge_read_options_set_order_of(reading, other));
    OK(pge_matrix_load_with("a.pge", reading, NULL, &b));
    CHECK(same(a, b));
    pge_read_options_free(reading);
    pge_field_free(field);
    pge_field_free(other);
}

int main(void) {
    pge_field *field = field_of("2^127-1", NULL);
    fields();
    dense(field);
    calls_that_give_one_word_refuse(field);
    sparse(field);
    a_binary_field();
    pge_field_free(field);
}
