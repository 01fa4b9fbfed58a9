/* Cancelling every call at seeded random moments leaks nothing and leaves the inputs intact. */
#include "long_calls.h"
#include "process.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

/* This takes the place of the C library's clock. It gains a second at each look, so the callback is
 * due at every point where the library could stop, and no time-out ever ends a worker's sleep. */
int clock_gettime(clockid_t clock, struct timespec *now) {
    static atomic_long looks;
    (void)clock;
    *now = (struct timespec){.tv_sec = 1000000000 + ++looks};
    return 0;
}

struct plan {
    uint64_t calls, stop_at;
    double last;
    pthread_t caller;
};

static int on_progress(double fraction, void *user) {
    struct plan *plan = user;
    CHECK(pthread_equal(pthread_self(), plan->caller) && fraction >= plan->last && fraction <= 1);
    /* Once told to stop, the library does not ask again. */
    CHECK(plan->calls < plan->stop_at);
    plan->last = fraction;
    return ++plan->calls == plan->stop_at;
}

static uint64_t state = 1, cancelled_midway;

static void cancel_everything(uint64_t q, uint64_t n, uint64_t block_size, int rounds) {
    pge_matrix *a = of_rank(q, n, n, n);
    pge_options *options = options_with(3, block_size);
    pge_echelon *e;
    struct plan plan;
    OK(pge_echelonize(a, options, &e));
    OK(pge_options_set_progress(options, on_progress, &plan));
    for (size_t which = 0; which < COUNT(LONG_CALLS); which++) {
        plan = (struct plan){0, UINT64_MAX, 0, pthread_self()};
        OK(long_call(which, a, e, options));
        CHECK(plan.last == 1);
        const uint64_t moments = plan.calls;
        for (int round = 0; round < rounds; round++) {
            plan = (struct plan){0, 1 + below(&state, moments), 0, pthread_self()};
            OK(pge_options_set_threads(options, 1 + (uint32_t)below(&state, 3)));
            const pge_status status = long_call(which, a, e, options);
            CHECK(status == (plan.calls == plan.stop_at ? PGE_ERROR_CANCELLED : PGE_OK));
            cancelled_midway += status != PGE_OK && plan.last > 0 && plan.last < 1;
        }
    }
    OK(pge_verify(a, e, 2, NULL));
    CHECK(same(a, of_rank(q, n, n, n)));
    pge_echelon_free(e);
    pge_options_free(options);
}

static void cancel_in_all_sizes(void) {
    cancel_everything(9, 70, 24, emulated() ? 1 : 8);
    cancel_everything(2, 200, 0, emulated() ? 1 : 4);
    /* Products that are shared among threads, in buffers that have pages of their own. */
    if (!emulated())
        cancel_everything(251, 800, 0, 2);
}

int main(void) {
    use_one_heap();
    cancel_in_all_sizes();
    CHECK(cancelled_midway > 10);
#ifndef __SANITIZE_ADDRESS__
    if (!emulated()) {
        const long before = bytes_held();
        cancel_in_all_sizes();
        CHECK(bytes_held() - before < SLACK && is_only_thread());
    }
#endif
    return 0;
}
