/* A long session of small calls, some of which fail, keeps memory and threads flat. */
#include "process.h"

static int cancel(double fraction, void *unused) {
    (void)unused;
    return fraction == 1;
}

static void cycle(uint64_t round, const pge_options *parallel, const pge_options *cancelling) {
    const uint64_t orders[] = {2, 3, 2, 251, 2, 4, 2};
    const uint64_t q = orders[round % COUNT(orders)];
    pge_matrix *a = random_matrix(q, 30, 60, round), *x;
    pge_field *field;
    pge_echelon *e;
    OK(pge_echelonize(a, round % 101 ? NULL : parallel, &e));
    pge_matrix_free(output(pge_get_rref, e));
    FAILS(pge_matrix_set_entry(a, 0, 0, q), PGE_ERROR_BAD_ENTRY, "row 0");
    FAILS(pge_inverse(a, NULL, &x), PGE_ERROR_INVALID_ARGUMENT, "30 x 60");
    FAILS(pge_field_new(6, &field), PGE_ERROR_NOT_A_FIELD, "6");
    FAILS(pge_transpose(a, cancelling, &x), PGE_ERROR_CANCELLED, "cancelled");
    pge_echelon_free(e);
    pge_matrix_free(a);
}

int main(void) {
    use_one_heap();
    pge_options *parallel = options_with(3, 16), *cancelling = options_with(1, 0);
    OK(pge_options_set_progress(cancelling, cancel, NULL));
    long before = 0;
    for (uint64_t round = 0; round < 100000; round++) {
        if (round == 5000)
            before = bytes_held();
        cycle(round, parallel, cancelling);
    }
    /* One smallest allocation lost in each cycle would be 3 MB. */
    CHECK(bytes_held() - before < SLACK && is_only_thread());
    pge_options_free(parallel);
    pge_options_free(cancelling);
    return 0;
}
