/* Matrices without entries, through every entry point. */
#include "check.h"

static void small(uint64_t q, uint64_t m, uint64_t n, const pge_options *o) {
    pge_matrix *a = zero(q, m, n), *x;
    pge_echelon *e, *again;
    uint64_t number = 9;
    OK(pge_matrix_set_rows(a, 0, m, PGE_LAYOUT_PACKED, NULL, 0));
    OK(pge_matrix_get_rows(a, 0, m, PGE_LAYOUT_U64, NULL, 0));
    CHECK(same(random_matrix(q, m, n, 1), copy_of(a)) && same(of_rank(q, m, n, 0), copy_of(a)));
    OK(pge_matrix_submatrix(a, m, n, 0, 0, &x));
    CHECK(same(x, zero(q, 0, 0)));
    OK(pge_transpose(a, o, &x));
    CHECK(same(x, zero(q, n, m)));
    OK(pge_rank_profiles(a, o, 0, NULL, NULL, &number));
    CHECK(number == 0 && checked_rank(a, o) == 0);
    OK(pge_left_nullspace(a, o, &x));
    CHECK(same(x, identity(q, m)));
    OK(pge_right_nullspace(a, o, &x));
    CHECK(same(x, identity(q, n)));
    if (m == n) {
        OK(pge_determinant(a, o, &number));
        OK(pge_inverse(a, o, &x));
        CHECK(number == 1 && same(x, zero(q, 0, 0)));
    }

    x = copy_of(a);
    OK(pge_echelonize_consuming(x, o, &e));
    pge_matrix_free(x);
    OK(pge_get_pivot_rows(e, NULL, 0));
    OK(pge_get_pivot_cols(e, NULL, 0));
    OK(pge_verify(a, e, 1, o));
    pge_matrix *trafo = output(pge_get_trafo, e), *multiplier = output(pge_get_multiplier, e);
    pge_matrix *cleaner = output(pge_get_cleaner, e), *remnant = output(pge_get_remnant, e);
    OK(pge_echelon_from_ordinary(a, trafo, &again));
    OK(pge_verify(a, again, 1, o));
    pge_echelon_free(again);
    OK(pge_echelon_from_compact(NULL, NULL, multiplier, cleaner, remnant, &again));
    OK(pge_verify(a, again, 1, o));
    pge_echelon_free(again);
    CHECK(same(trafo, identity(q, m)) && same(multiplier, zero(q, 0, 0)));
    CHECK(same(cleaner, zero(q, m, 0)) && same(remnant, zero(q, 0, n)));

    for (uint64_t k = 0; k <= 2; k += 2) {
        pge_matrix *rows = zero(q, k, n), *cols = zero(q, m, k);
        OK(pge_solve_left(a, rows, o, &x));
        CHECK(same(x, zero(q, k, m)));
        OK(pge_echelon_solve_left(e, rows, o, &x));
        CHECK(same(x, zero(q, k, m)));
        OK(pge_solve_right(a, cols, o, &x));
        CHECK(same(x, zero(q, n, k)));
        OK(pge_echelon_solve_right(e, cols, o, &x));
        CHECK(same(x, zero(q, n, k)));
        if (k && m) {
            OK(pge_matrix_set_entry(cols, m - 1, 1, 1));
            FAILS(pge_solve_right(a, cols, o, &x), PGE_ERROR_NO_SOLUTION, "column 1");
            FAILS(pge_echelon_solve_right(e, cols, o, &x), PGE_ERROR_NO_SOLUTION, "column 1");
        }
        pge_matrix_free(rows);
        pge_matrix_free(cols);
    }
    OK(pge_matrix_save(a, "empty.m64", NULL));
    OK(pge_matrix_load("empty.m64", NULL, NULL, &x));
    CHECK(same(x, a));
    pge_echelon_free(e);
}

static void empty_sums(uint64_t q) {
    pge_matrix *a = zero(q, 3, 0), *b = zero(q, 0, 4), *c = random_matrix(q, 3, 4, 1), *x;
    CHECK(same(times(a, b), zero(q, 3, 4)));
    OK(pge_mul_add(a, b, c, NULL, &x));
    CHECK(same(x, c));
    pge_matrix_free(a);
    pge_matrix_free(b);
}

/* A bit for each of 2^40 rows is more memory than a machine may have, and then a call is refused. */
static bool fits(pge_status status) {
    CHECK(status == PGE_OK || (status == PGE_ERROR_OUT_OF_MEMORY && strstr(pge_last_error(), "iB")));
    return status == PGE_OK;
}

/* A loop over the long side would not end within the time limit. */
static void absurd(uint64_t q, const pge_options *o) {
    const uint64_t side = 1ull << 40;
    pge_matrix *tall = zero(q, side, 0), *wide = zero(q, 0, side), *none = zero(q, 0, 0), *x;
    pge_echelon *e;
    uint64_t rank = 9;
    OK(pge_matrix_set_rows(tall, 0, side, PGE_LAYOUT_U8, NULL, 1 << 20));
    OK(pge_matrix_get_rows(tall, 0, side, PGE_LAYOUT_PACKED, NULL, 0));
    OK(pge_matrix_set_rows(wide, 0, 0, PGE_LAYOUT_U64, NULL, 0));
    OK(pge_matrix_get_rows(wide, 0, 0, PGE_LAYOUT_U64, NULL, 0));
    CHECK(same(random_matrix(q, side, 0, 1), of_rank(q, side, 0, 0)));
    CHECK(same(random_matrix(q, 0, side, 1), of_rank(q, 0, side, 0)));
    OK(pge_matrix_submatrix(tall, 1, 0, side - 1, 0, &x));
    CHECK(same(x, zero(q, side - 1, 0)));
    OK(pge_transpose(tall, o, &x));
    CHECK(same(x, copy_of(wide)));
    OK(pge_transpose(wide, o, &x));
    CHECK(same(x, copy_of(tall)));
    CHECK(same(times(wide, tall), copy_of(none)) && same(times(none, wide), copy_of(wide)));
    OK(pge_mul_add(tall, none, tall, o, &x));
    CHECK(same(x, copy_of(tall)));
    FAILS(pge_mul(tall, wide, o, &x), PGE_ERROR_OUT_OF_MEMORY, "needs");
    FAILS(pge_left_nullspace(tall, o, &x), PGE_ERROR_OUT_OF_MEMORY, "a null space");
    FAILS(pge_right_nullspace(wide, o, &x), PGE_ERROR_OUT_OF_MEMORY, "a null space");
    FAILS(pge_solve_left(tall, tall, o, &x), PGE_ERROR_OUT_OF_MEMORY, "a solution");
    FAILS(pge_solve_right(wide, wide, o, &x), PGE_ERROR_OUT_OF_MEMORY, "a solution");
    for (int i = 0; i < 2; i++) {
        OK(pge_rank(i ? tall : wide, o, &rank));
        CHECK(rank == 0);
        if (fits(pge_echelonize(i ? tall : wide, o, &e)))
            pge_echelon_free(e);
    }
    if (fits(pge_solve_left(none, tall, o, &x)))
        CHECK(same(x, copy_of(tall)));
    if (fits(pge_solve_right(tall, tall, o, &x)))
        CHECK(same(x, copy_of(none)));
    if (fits(pge_echelon_from_compact(NULL, NULL, none, tall, none, &e)))
        pge_echelon_free(e);

    OK(pge_echelonize(none, o, &e));
    OK(pge_echelon_solve_left(e, tall, o, &x));
    CHECK(same(x, tall));
    OK(pge_echelon_solve_right(e, wide, o, &x));
    CHECK(same(x, wide));
    pge_echelon_free(e);
    pge_matrix_free(none);
}

int main(void) {
    const uint64_t orders[] = {2, 3, 9, 251, 18446744073709551557u};
    for (size_t i = 0; i < 2 * COUNT(orders); i++) {
        const uint64_t q = orders[i / 2];
        pge_options *options = options_with(2, i % 2);
        small(q, 0, 0, options);
        small(q, 0, 5, options);
        small(q, 5, 0, options);
        empty_sums(q);
        absurd(q, options);
        pge_options_free(options);
    }
    return 0;
}
