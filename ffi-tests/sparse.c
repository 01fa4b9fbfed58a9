/* Sparse matrices give what dense ones do. */
#include "check.h"

#include <sys/stat.h>

static pge_sparse *sparse_of(const pge_matrix *a) {
    pge_sparse *s;
    OK(pge_sparse_from_matrix(a, &s));
    return s;
}

/* It frees the sparse matrix. */
static pge_matrix *dense_of(pge_sparse *s) {
    pge_matrix *a;
    OK(pge_sparse_to_matrix(s, &a));
    pge_sparse_free(s);
    return a;
}

static pge_sparse *few_entries(uint64_t order, uint64_t rows, uint64_t cols, uint64_t seed) {
    uint64_t i[90], j[90], numbers[90];
    for (size_t k = 0; k < COUNT(numbers); k++)
        i[k] = below(&seed, rows), j[k] = below(&seed, cols), numbers[k] = below(&seed, order);
    pge_field *field;
    pge_sparse *s;
    OK(pge_field_new(order, &field));
    OK(pge_sparse_new(field, rows, cols, i, j, numbers, COUNT(numbers), &s));
    pge_field_free(field);
    return s;
}

static void entries(void) {
    uint64_t rows[] = {1, 0, 1, 0, 0}, cols[] = {2, 1, 2, 0, 0}, numbers[] = {3, 8, 4, 1, 2}, height, width, count;
    pge_field *field, *own;
    pge_sparse *s = NULL, *t, *loaded;
    bool equal;
    OK(pge_field_new(9, &field));
    FAILS(pge_sparse_new(field, 2, 2, rows, cols, numbers, 5, &s), PGE_ERROR_INVALID_ARGUMENT, "(1, 2)");
    FAILS(pge_sparse_new(field, 2, 3, rows, cols, (uint64_t[]){9}, 1, &s), PGE_ERROR_BAD_ENTRY, "9");
    FAILS(pge_sparse_new(field, 2, 3, rows, NULL, numbers, 5, &s), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_sparse_new(field, 1ull << 31, 3, NULL, NULL, NULL, 0, &s), PGE_ERROR_INVALID_ARGUMENT, "2^31");
    CHECK(!s);

    /* A dense entry takes 4 bits, and a sparse one 32 bytes. */
    OK(pge_sparse_most_entries(field, 1024, 1024, &count));
    CHECK(count == 1024 * 1024 / 64);
    OK(pge_sparse_most_entries(field, 1ull << 31, 3, &count));
    CHECK(count == 0);

    /* In GF(9), x + (x + 1) = 2 x + 1, and 1 + 2 = 0. */
    OK(pge_sparse_new(field, 2, 3, rows, cols, numbers, 5, &s));
    OK(pge_sparse_shape(s, &height, &width, &count));
    CHECK(height == 2 && width == 3 && count == 2);
    FAILS(pge_sparse_get_entries(s, rows, cols, numbers, 1), PGE_ERROR_INVALID_ARGUMENT, "capacity");
    OK(pge_sparse_get_entries(s, NULL, cols, numbers, 2));
    CHECK(cols[0] == 1 && cols[1] == 2 && numbers[0] == 8 && numbers[1] == 7);
    OK(pge_sparse_get_entry(s, 1, 2, &count));
    CHECK(count == 7);
    FAILS(pge_sparse_get_entry(s, 2, 0, &count), PGE_ERROR_INVALID_ARGUMENT, "(2, 0)");

    OK(pge_sparse_save(s, "s.mtx", NULL, NULL));
    OK(pge_sparse_load("s.mtx", NULL, NULL, &loaded));
    OK(pge_sparse_equal(s, loaded, &equal));
    CHECK(equal);
    OK(pge_sparse_field(loaded, &own));
    OK(pge_field_describe(own, &count, NULL, NULL));
    CHECK(count == 9);
    OK(pge_sparse_transpose(s, &t));
    OK(pge_sparse_equal(s, t, &equal));
    CHECK(!equal && same(dense_of(t), digits(9, "00 80 07")) && same(dense_of(s), digits(9, "080 007")));
    pge_sparse_free(loaded);
    pge_field_free(own);
    pge_field_free(field);
}

typedef pge_status Dense(const pge_matrix *, const pge_options *, pge_matrix **);
typedef pge_status Sparse(const pge_sparse *, const pge_options *, pge_matrix **);

static void same_results(Sparse *sparse, const pge_sparse *s, Dense *dense, const pge_matrix *a, pge_options *o) {
    pge_matrix *found, *expected;
    OK(sparse(s, o, &found));
    OK(dense(a, NULL, &expected));
    CHECK(same(found, expected));
}

static void eliminations(uint64_t order, pge_options *o) {
    enum { N = 40 };
    pge_sparse *s = few_entries(order, N, N, order), *result;
    pge_matrix *a, *x = random_matrix(order, N, N, 1), *found, *expected;
    pge_echelon *e;
    uint64_t rank, number, wanted, pivots[4][N] = {{0}};
    OK(pge_sparse_to_matrix(s, &a));

    OK(pge_rank_profiles(a, NULL, N, pivots[0], pivots[1], &rank));
    OK(pge_sparse_rank(s, o, &number));
    CHECK(number == rank && rank < N);
    OK(pge_sparse_rank_profiles(s, o, N, pivots[2], NULL, &number));
    OK(pge_sparse_rank_profiles(s, o, N, NULL, pivots[3], &number));
    CHECK(number == rank && memcmp(pivots[0], pivots[2], 2 * sizeof pivots[0]) == 0);
    OK(pge_sparse_determinant(s, o, &number));
    OK(pge_determinant(a, NULL, &wanted));
    CHECK(number == wanted);

    OK(pge_sparse_echelonize(s, o, &e));
    OK(pge_verify(a, e, 1, NULL));
    OK(pge_sparse_rref(s, o, &result));
    CHECK(same(dense_of(result), output(pge_get_rref, e)));
    OK(pge_get_sparse_rref(e, &result));
    CHECK(same(dense_of(result), output(pge_get_rref, e)));
    pge_echelon_free(e);

    same_results(pge_sparse_left_nullspace, s, pge_left_nullspace, a, o);
    same_results(pge_sparse_right_nullspace, s, pge_right_nullspace, a, o);
    OK(pge_sparse_left_null_basis(s, o, &result));
    found = dense_of(result);
    CHECK(checked_rank(found, NULL) == N - rank && same(times(found, a), zero(order, N - rank, N)));
    pge_matrix_free(found);
    OK(pge_sparse_right_null_basis(s, o, &result));
    found = dense_of(result);
    CHECK(checked_rank(found, NULL) == N - rank && same(times(a, found), zero(order, N, N - rank)));
    pge_matrix_free(found);

    pge_matrix *b;
    OK(pge_sparse_mul_left(s, x, o, &b));
    OK(pge_sparse_solve_left(s, b, o, &found));
    OK(pge_solve_left(a, b, NULL, &expected));
    CHECK(same(found, expected) && same(b, times(x, a)));
    OK(pge_sparse_mul_right(s, x, o, &b));
    OK(pge_sparse_solve_right(s, b, o, &found));
    OK(pge_solve_right(a, b, NULL, &expected));
    CHECK(same(found, expected) && same(b, times(a, x)));
    OK(pge_sparse_mul_to_matrix(s, s, o, &found));
    CHECK(same(found, times(a, a)));
    OK(pge_sparse_mul(s, s, o, &result));
    CHECK(same(dense_of(result), times(a, a)));
    FAILS(pge_sparse_solve_left(s, x, o, &found), PGE_ERROR_NO_SOLUTION, "");
    pge_matrix_free(x);
    pge_matrix_free(a);
    pge_sparse_free(s);
}

/* Steane's code has one logical qubit. */
static void homology(void) {
    pge_matrix *checks = digits(2, "1010101 0110011 0001111"), *transpose, *logical;
    OK(pge_transpose(checks, NULL, &transpose));
    pge_sparse *a = sparse_of(checks), *b = sparse_of(transpose);
    OK(pge_homology(checks, transpose, NULL, &logical));
    CHECK(same(logical, digits(2, "0010110")));
    OK(pge_sparse_homology(a, b, NULL, &logical));
    CHECK(same(logical, digits(2, "0010110")));
    FAILS(pge_sparse_homology(b, a, NULL, &logical), PGE_ERROR_INVALID_ARGUMENT, "A B = 0");
    FAILS(pge_homology(checks, checks, NULL, &logical), PGE_ERROR_INVALID_ARGUMENT, "transpose it");
    pge_sparse_free(a);
    pge_sparse_free(b);
    pge_matrix_free(checks);
    pge_matrix_free(transpose);
}

static int stop_once_on_disk(double fraction, void *user) {
    struct stat status;
    (void)fraction, (void)user;
    return stat("work", &status) == 0;
}

static void on_disk(void) {
    pge_options *o = options_with(2, 16);
    pge_matrix *a = of_rank(5, 50, 50, 41);
    pge_sparse *s = sparse_of(a);
    struct stat status;
    uint64_t rank = 0;
    OK(pge_options_set_method(o, PGE_METHOD_SPARSE));
    OK(pge_options_set_work_dir(o, "work", 1 << 26));
    OK(pge_options_set_progress(o, stop_once_on_disk, NULL));
    FAILS(pge_sparse_rank(s, o, &rank), PGE_ERROR_CANCELLED, "");
    CHECK(stat("work/pge.steps", &status) == 0);
    OK(pge_options_set_progress(o, NULL, NULL));
    OK(pge_sparse_rank(s, o, &rank));
    CHECK(rank == 41 && stat("work/pge.steps", &status) != 0);
    eliminations(7, o);
    pge_sparse_free(s);
    pge_matrix_free(a);
    pge_options_free(o);
}

int main(void) {
    const uint64_t orders[] = {2, 9, 65521, UINT64_MAX - 58};
    const uint32_t methods[] = {PGE_METHOD_AUTO, PGE_METHOD_DENSE, PGE_METHOD_SPARSE};
    pge_options *o = options_with(2, 0);
    FAILS(pge_options_set_method(o, 3), PGE_ERROR_INVALID_ARGUMENT, "PGE_METHOD");
    for (size_t k = 0; k < COUNT(orders) * COUNT(methods); k++) {
        OK(pge_options_set_method(o, methods[k % COUNT(methods)]));
        eliminations(orders[k / COUNT(methods)], o);
    }
    pge_options_free(o);
    entries();
    homology();
    on_disk();
}
