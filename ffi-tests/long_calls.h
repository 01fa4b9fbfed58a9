/* Every computation in memory, in one shape, for the programs that cancel them. */
#ifndef LONG_CALLS_H
#define LONG_CALLS_H

#include "check.h"

static const char *const LONG_CALLS[] = {
    "echelonize", "echelonize_consuming", "rank", "rank_profiles", "determinant", "inverse", "left_nullspace",
    "right_nullspace", "solve_left", "solve_right", "echelon_solve_left", "echelon_solve_right", "mul",
    "mul_add", "transpose", "verify", "matrix_random_of_rank", "lu_new", "spin", "charpoly", "minpoly", "power",
};

/* Makes one of the calls on an invertible `a` with the echelon form `e`, and frees what it gives. */
static inline pge_status long_call(size_t which, const pge_matrix *a, const pge_echelon *e, const pge_options *o) {
    pge_matrix *x = NULL, *copy = copy_of(a);
    pge_echelon *result = NULL;
    pge_lu *lu = NULL;
    pge_basis *basis = NULL;
    pge_field *field;
    uint64_t n, number = UINT64_MAX;
    pge_status status = PGE_ERROR_INTERNAL;
    OK(pge_matrix_field(a, &field));
    OK(pge_matrix_shape(a, &n, NULL));
    uint64_t *coefficients = calloc(n + 1, sizeof *coefficients);
    switch (which) {
    case 0: status = pge_echelonize(a, o, &result); break;
    case 1: status = pge_echelonize_consuming(copy, o, &result); break;
    case 2: status = pge_rank(a, o, &number); break;
    case 3: status = pge_rank_profiles(a, o, 0, NULL, NULL, &number); break;
    case 4: status = pge_determinant(a, o, &number); break;
    case 5: status = pge_inverse(a, o, &x); break;
    case 6: status = pge_left_nullspace(a, o, &x); break;
    case 7: status = pge_right_nullspace(a, o, &x); break;
    case 8: status = pge_solve_left(a, a, o, &x); break;
    case 9: status = pge_solve_right(a, a, o, &x); break;
    case 10: status = pge_echelon_solve_left(e, a, o, &x); break;
    case 11: status = pge_echelon_solve_right(e, a, o, &x); break;
    case 12: status = pge_mul(a, a, o, &x); break;
    case 13: status = pge_mul_add(a, a, a, o, &x); break;
    case 14: status = pge_transpose(a, o, &x); break;
    case 15: status = pge_verify(a, e, 1, o); break;
    case 16: status = pge_matrix_random_of_rank(field, n, n, n - 1, 1, o, &x); break;
    case 17: status = pge_lu_new(a, o, &lu); break;
    case 18: status = pge_spin(a, &a, 1, UINT64_MAX, o, &basis); break;
    case 19: status = pge_charpoly(a, o, coefficients, n + 1); break;
    case 20: status = pge_minpoly(a, o, coefficients, n + 1, &number); break;
    case 21: status = pge_power(a, 3, o, &x); break;
    }
    free(coefficients);
    CHECK(status == PGE_OK || (!x && !result && !lu && !basis && number == UINT64_MAX));
    pge_matrix_free(x);
    pge_matrix_free(copy);
    pge_echelon_free(result);
    pge_lu_free(lu);
    pge_basis_free(basis);
    pge_field_free(field);
    return status;
}

#endif
