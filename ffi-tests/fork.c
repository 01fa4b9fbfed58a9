/* Parallel calls on both sides of a fork, also while other threads are inside the library. */
#include "process.h"

#include <pthread.h>
#include <stdatomic.h>

static pge_options *options;
static pge_matrix *inherited;
static atomic_bool done;

/* It makes fields, and blocks large enough to be recycled, since those two have shared state. */
static void work(uint64_t round) {
    const uint64_t orders[] = {4, 27, 49, 251};
    pge_matrix *a = of_rank(orders[round % COUNT(orders)], 40, 50, 30);
    pge_options *tiny = options_with(3, 16);
    uint64_t rank;
    CHECK(checked_rank(a, tiny) == 30);
    OK(pge_rank(inherited, options, &rank));
    CHECK(rank == 20);
    pge_options_free(tiny);
    pge_matrix_free(a);
}

static void *keep_working(void *unused) {
    for (uint64_t round = 0; !done; round++)
        work(round);
    return unused;
}

static void fork_and_work(uint64_t round) {
    const pid_t child = fork();
    if (child == 0)
        limit_time();
    work(round);
    if (child == 0)
        _exit(0);
    CHECK(outcome_of(child) == 0);
}

int main(void) {
    options = options_with(3, 400);
    inherited = of_rank(251, 800, 800, 20);
    work(0);
    fork_and_work(1);

    pthread_t other;
    CHECK(!pthread_create(&other, NULL, keep_working, NULL));
    for (uint64_t round = 0; round < 30; round++)
        fork_and_work(round);
    done = true;
    CHECK(!pthread_join(other, NULL));
    pge_matrix_free(inherited);
    pge_options_free(options);
    return 0;
}
