/* Many matrices, or many entries, in one call. */
#include "check.h"

static void batches(void) {
    pge_matrix *a = digits(5, "12 34 20 03 12 24"), *good = digits(5, "12 34 20 03"), *inverses = NULL;
    uint64_t numbers[3];
    OK(pge_batch_rank(a, 3, NULL, numbers));
    CHECK(numbers[0] == 2 && numbers[1] == 2 && numbers[2] == 1);
    OK(pge_batch_determinant(a, 3, NULL, numbers));
    CHECK(numbers[0] == 3 && numbers[1] == 1 && numbers[2] == 0);
    FAILS(pge_batch_inverse(a, 3, NULL, &inverses), PGE_ERROR_SINGULAR, "index 2");
    OK(pge_batch_inverse(good, 2, NULL, &inverses));
    CHECK(same(inverses, digits(5, "31 42 30 02")));

    FAILS(pge_batch_rank(a, 4, NULL, numbers), PGE_ERROR_INVALID_ARGUMENT, "6 rows");
    FAILS(pge_batch_rank(a, 0, NULL, numbers), PGE_ERROR_INVALID_ARGUMENT, "6 rows");
    FAILS(pge_batch_rank(a, 3, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_batch_determinant(a, 2, NULL, numbers), PGE_ERROR_INVALID_ARGUMENT, "3 x 2");
    pge_matrix_free(a);
    pge_matrix_free(good);
}

static void entries(void) {
    pge_matrix *a = digits(9, "111 111");
    uint64_t rows[] = {1, 0, 1, 0}, cols[] = {2, 0, 2, 3}, numbers[] = {8, 0, 5, 1}, bad[] = {0, 9};
    FAILS(pge_matrix_set_entries(a, rows, cols, numbers, 4), PGE_ERROR_INVALID_ARGUMENT, "(0, 3)");
    FAILS(pge_matrix_set_entries(a, rows, cols, bad, 2), PGE_ERROR_BAD_ENTRY, "9");
    OK(pge_matrix_set_entries(a, NULL, NULL, NULL, 0));
    pge_matrix *before = copy_of(a);
    OK(pge_matrix_set_entries(a, rows, cols, numbers, 3));
    CHECK(same(before, digits(9, "111 111")));
    CHECK(same(a, digits(9, "011 115")));
}

int main(void) {
    batches();
    entries();
}
