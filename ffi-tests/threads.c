/* The library as HPC-GAP uses it: many host threads at once, from the very first call, on shared handles. */
#include "check.h"

#include <pthread.h>

enum { THREADS = 8, ROWS = 90, COLS = 70, RANK = 50 };

static const uint64_t ORDERS[] = {2, 9, 251, 256, 65521};
static pthread_barrier_t barrier;
static pge_options *options;

static struct {
    pge_matrix *a, *rref;
    pge_echelon *e;
} shared[COUNT(ORDERS)];

static void use(size_t which, uint64_t me) {
    const pge_matrix *a = shared[which].a;
    const pge_echelon *e = shared[which].e;
    CHECK(checked_rank(a, me % 2 ? options : NULL) == RANK);
    CHECK(same(output(pge_get_rref, e), copy_of(shared[which].rref)));
    OK(pge_verify(a, e, me, options));

    pge_matrix *x = random_matrix(ORDERS[which], 3, ROWS, me), *b = times(x, a), *solution;
    OK(pge_echelon_solve_left(e, b, options, &solution));
    CHECK(same(times(solution, a), b));
    pge_matrix_free(solution);
    pge_matrix_free(x);

    /* A copy shares its storage with the original, until this thread changes or consumes it. */
    pge_matrix *changed = copy_of(a), *consumed = copy_of(a);
    pge_echelon *own;
    OK(pge_matrix_set_entry(changed, me, 0, !entry(a, me, 0)));
    CHECK(!same(changed, copy_of(a)));
    OK(pge_echelonize_consuming(consumed, options, &own));
    CHECK(same(output(pge_get_trafo, own), output(pge_get_trafo, e)));
    pge_echelon_free(own);
    pge_matrix_free(consumed);
}

static void *life(void *number) {
    const uint64_t me = (uintptr_t)number;
    pthread_barrier_wait(&barrier);
    for (size_t i = 0; i < COUNT(ORDERS); i++) {
        pge_matrix *a = of_rank(ORDERS[i], ROWS, COLS, RANK);
        if (i != me) {
            pge_matrix_free(a);
            continue;
        }
        OK(pge_echelonize(shared[i].a = a, NULL, &shared[i].e));
        shared[i].rref = output(pge_get_rref, shared[i].e);
    }
    if (me == THREADS - 1)
        options = options_with(3, 32);

    /* Each thread has its own last error. */
    char text[32];
    pge_field *field;
    snprintf(text, sizeof text, "has %d elements", 6 * (int)(me + 1));
    CHECK(*pge_last_error() == 0 && pge_field_new(6 * (me + 1), &field) == PGE_ERROR_NOT_A_FIELD);
    pthread_barrier_wait(&barrier);
    CHECK(strstr(pge_last_error(), text));

    for (size_t round = 0; round < (emulated() ? 1 : 4 * COUNT(ORDERS)); round++)
        use((round + me / 2) % COUNT(ORDERS), me);

    /* Handles are freed on other threads than made them. */
    pthread_barrier_wait(&barrier);
    if (me > 0 && me <= COUNT(ORDERS)) {
        pge_echelon_free(shared[me - 1].e);
        pge_matrix_free(shared[me - 1].rref);
        CHECK(same(shared[me - 1].a, of_rank(ORDERS[me - 1], ROWS, COLS, RANK)));
    }
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    CHECK(!pthread_barrier_init(&barrier, NULL, THREADS));
    for (uintptr_t i = 0; i < THREADS; i++)
        CHECK(!pthread_create(&threads[i], NULL, life, (void *)i));
    for (int i = 0; i < THREADS; i++)
        CHECK(!pthread_join(threads[i], NULL));
    pge_options_free(options);
    return 0;
}
