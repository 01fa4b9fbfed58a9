/* Many matrices, or many entries, in one call. */
#include "check.h"

static void results_that_may_not_exist(void) {
    pge_matrix *a = digits(5, "12 34 12 24"), *columns = digits(5, "1 0 1 0"), *rows = digits(5, "10 24"), *x = NULL;
    bool exists[2];
    OK(pge_batch_try_inverse(a, 2, NULL, exists, &x));
    CHECK(exists[0] && !exists[1] && same(x, digits(5, "31 42 00 00")));
    OK(pge_batch_try_solve_right(a, columns, 2, NULL, exists, &x));
    CHECK(exists[0] && !exists[1] && same(x, digits(5, "3 4 0 0")));
    OK(pge_batch_try_solve_left(a, rows, 2, NULL, exists, &x));
    CHECK(exists[0] && exists[1] && same(x, digits(5, "31 20")));
    OK(pge_batch_rref(a, 2, NULL, &x));
    CHECK(same(x, digits(5, "10 01 12 00")));
    OK(pge_batch_mul(a, columns, 2, NULL, &x));
    CHECK(same(x, digits(5, "1 3 1 2")));

    FAILS(pge_batch_mul(a, rows, 2, NULL, &x), PGE_ERROR_INVALID_ARGUMENT, "1 x 2");
    FAILS(pge_batch_try_inverse(a, 2, NULL, NULL, &x), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    pge_matrix_free(a);
    pge_matrix_free(columns);
    pge_matrix_free(rows);
}

static void information_sets(void) {
    pge_matrix *a = digits(2, "1101 0111"), *rref = NULL;
    const uint64_t order[] = {3, 1, 2, 0};
    uint64_t numbers[2];
    pge_echelon *e = NULL;
    OK(pge_echelonize_in_order(a, order, 4, NULL, &e));
    OK(pge_get_pivot_cols(e, numbers, 2));
    CHECK(numbers[0] == 2 && numbers[1] == 3);
    OK(pge_get_rref(e, &rref));
    OK(pge_row_weights(rref, numbers, 2));
    CHECK(numbers[0] == 2 && numbers[1] == 3 && same(rref, digits(2, "1010 1101")));
    pge_echelon_free(e);
    pge_matrix *syndrome = digits(2, "1 0"), *error = NULL;
    OK(pge_solve_right_in_order(a, syndrome, order, 4, NULL, &error));
    CHECK(same(error, digits(2, "0 0 1 1")));
    pge_matrix_free(syndrome);

    FAILS(pge_echelonize_in_order(a, order, 3, NULL, &e), PGE_ERROR_INVALID_ARGUMENT, "4 columns");
    FAILS(pge_row_weights(a, numbers, 1), PGE_ERROR_INVALID_ARGUMENT, "capacity");
    pge_matrix_free(a);
}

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
    results_that_may_not_exist();
    information_sets();
    entries();
}
