/* LU, bases, spinning, polynomials and arithmetic, on examples that can be checked by hand. */
#include "check.h"

static bool are(const uint64_t *found, const uint64_t *expected, size_t count) {
    return memcmp(found, expected, count * sizeof *found) == 0;
}

static void factorise(void) {
    pge_matrix *a = digits(5, "0021 0042 1234 2432"), *x, *y;
    uint64_t rank, rows[4], cols[4];
    pge_lu *lu;
    OK(pge_lu_new(a, NULL, &lu));
    OK(pge_lu_rank(lu, &rank));
    OK(pge_lu_pivots(lu, rows, cols, 3));
    CHECK(rank == 3 && are(rows, (uint64_t[]){0, 2, 3}, 3) && are(cols, (uint64_t[]){2, 0, 3}, 3));
    FAILS(pge_lu_pivots(lu, NULL, cols, 2), PGE_ERROR_INVALID_ARGUMENT, "capacity is 2");
    OK(pge_lu_permutations(lu, rows, 4, cols, 4));
    CHECK(are(rows, (uint64_t[]){0, 2, 3, 1}, 4) && are(cols, (uint64_t[]){2, 0, 3, 1}, 4));
    OK(pge_lu_lower(lu, &x));
    OK(pge_lu_upper(lu, &y));
    CHECK(same(times(x, y), copy_of(a)) && same(y, digits(5, "0013 1200 0001")));
    pge_matrix_free(x);
    OK(pge_lu_transformation(lu, NULL, &x, NULL));
    OK(pge_lu_transformation(lu, NULL, NULL, &y));
    CHECK(same(times(x, a), digits(5, "0013 1200 0001")) && same(y, digits(5, "3100")));
    pge_matrix_free(x);
    pge_matrix_free(a);
    pge_lu_free(lu);
    pge_lu_free(NULL);
}

static void grow(void) {
    pge_matrix *rows = digits(5, "021 042 123"), *outside = digits(5, "001"), *x, *y;
    pge_field *field;
    pge_basis *basis;
    uint64_t pivots[2];
    bool is_new[3];
    OK(pge_matrix_field(rows, &field));
    OK(pge_basis_new(field, 3, &basis));
    FAILS(pge_basis_add(basis, rows, NULL, is_new, 2), PGE_ERROR_INVALID_ARGUMENT, "3 rows");
    OK(pge_basis_add(basis, rows, NULL, is_new, 3));
    OK(pge_basis_pivots(basis, pivots, 2));
    CHECK(is_new[0] && !is_new[1] && is_new[2] && are(pivots, (uint64_t[]){1, 0}, 2));
    OK(pge_basis_vectors(basis, NULL, &x));
    OK(pge_basis_coordinates(basis, rows, NULL, &y));
    CHECK(same(x, digits(5, "013 102")) && same(y, digits(5, "20 40 21")));
    FAILS(pge_basis_coordinates(basis, outside, NULL, &x), PGE_ERROR_NO_SOLUTION, "row 0");
    OK(pge_basis_reduce(basis, outside, NULL, &x, NULL));
    CHECK(same(x, outside));
    pge_matrix_free(rows);
    pge_field_free(field);
    pge_basis_free(basis);
}

/* The differences of the points are a submodule of the permutation module of a 3-cycle. */
static void spin(void) {
    pge_matrix *g = digits(5, "010 001 100"), *seed = digits(5, "140"), *x, *y;
    const pge_matrix *generators[] = {g, NULL};
    uint64_t dimension, coefficients[4], degree;
    pge_basis *basis;
    FAILS(pge_spin(seed, generators, 2, UINT64_MAX, NULL, &basis), PGE_ERROR_INVALID_ARGUMENT, "generator is NULL");
    OK(pge_spin(seed, generators, 1, 1, NULL, &basis));
    FAILS(pge_basis_action(basis, g, NULL, &x, &y), PGE_ERROR_INVALID_ARGUMENT, "not invariant");
    pge_basis_free(basis);
    OK(pge_spin(seed, generators, 1, UINT64_MAX, NULL, &basis));
    OK(pge_basis_dimension(basis, &dimension));
    OK(pge_basis_action(basis, g, NULL, &x, &y));
    CHECK(dimension == 2 && same(x, digits(5, "01 44")) && same(y, digits(5, "1")));

    OK(pge_charpoly(g, NULL, coefficients, 4));
    CHECK(are(coefficients, (uint64_t[]){4, 0, 0, 1}, 4));
    FAILS(pge_charpoly(g, NULL, coefficients, 3), PGE_ERROR_INVALID_ARGUMENT, "4 coefficients");
    FAILS(pge_minpoly(seed, NULL, coefficients, 4, &degree), PGE_ERROR_INVALID_ARGUMENT, "square");
    OK(pge_power(g, -3, NULL, &x));
    OK(pge_minpoly(x, NULL, coefficients, 2, &degree));
    CHECK(degree == 1 && are(coefficients, (uint64_t[]){4, 1}, 2) && same(x, identity(5, 3)));
    pge_matrix_free(g);
    pge_matrix_free(seed);
    pge_basis_free(basis);
}

#define GIVES(call, text) gives((call), &x, (text))
static void gives(pge_status status, pge_matrix **x, const char *text) {
    CHECK(status == PGE_OK && same(*x, digits(5, text)));
}

static void compute(void) {
    pge_matrix *a = digits(5, "12 34"), *b = digits(5, "01 10"), *x;
    const pge_matrix *both[] = {a, b};
    uint64_t trace;
    GIVES(pge_add(a, b, NULL, &x), "13 44");
    GIVES(pge_sub(a, b, NULL, &x), "11 24");
    GIVES(pge_scale(a, 2, NULL, &x), "24 13");
    GIVES(pge_evaluate(a, (uint64_t[]){1, 0, 1}, 3, NULL, &x), "30 03");
    GIVES(pge_evaluate(a, NULL, 0, NULL, &x), "00 00");
    GIVES(pge_kronecker(b, a, NULL, &x), "0012 0034 1200 3400");
    GIVES(pge_stack(both, 2, NULL, &x), "12 34 01 10");
    GIVES(pge_augment(both, 2, NULL, &x), "1201 3410");
    GIVES(pge_select_rows(a, (uint64_t[]){1, 1, 0}, 3, NULL, &x), "34 34 12");
    GIVES(pge_select_cols(a, (uint64_t[]){1, 0}, 2, NULL, &x), "21 43");
    FAILS(pge_select_rows(a, NULL, 1, NULL, &x), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    OK(pge_trace(a, &trace));
    CHECK(trace == 0);
    pge_matrix_free(a);
    pge_matrix_free(b);
}

int main(void) {
    factorise();
    grow();
    spin();
    compute();
}
