/* A benchmark: the time from the wish to stop until the call returns. `make bench-cancel`
 *
 * Arguments are pairs of a field order and a side. Each call is run once in full. Its longest time
 * between two callbacks is how long a wish can go unseen. Then it is cancelled at two moments.
 * The variable CALLS can name some of the calls. */
#include "long_calls.h"

#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

struct watch {
    double wish, last, longest_gap;
};

static int on_progress(double fraction, void *user) {
    struct watch *watch = user;
    const double now = seconds();
    (void)fraction;
    if (now - watch->last > watch->longest_gap)
        watch->longest_gap = now - watch->last;
    watch->last = now;
    return now >= watch->wish;
}

static void measure(uint64_t q, uint64_t n) {
    pge_matrix *a = of_rank(q, n, n, n);
    pge_options *options = options_with(0, 0);
    pge_echelon *e;
    struct watch watch;
    uint64_t state = 1;
    OK(pge_echelonize(a, options, &e));
    OK(pge_options_set_progress(options, on_progress, &watch));
    printf("GF(%llu), side %llu, in ms\n%-24s%10s%13s%15s\n", (unsigned long long)q, (unsigned long long)n, "call",
           "whole", "longest gap", "slowest return");
    const char *only = getenv("CALLS");
    for (size_t which = 0; which < COUNT(LONG_CALLS); which++) {
        if (only && !strstr(only, LONG_CALLS[which]))
            continue;
        const double start = seconds();
        watch = (struct watch){1e300, start, 0};
        OK(long_call(which, a, e, options));
        const double whole = seconds() - start, gap = watch.longest_gap;
        double slowest = 0;
        for (int round = 0; round < 2; round++) {
            watch = (struct watch){seconds() + whole * (double)below(&state, 1000) / 1000, seconds(), 0};
            long_call(which, a, e, options);
            if (seconds() - watch.wish > slowest)
                slowest = seconds() - watch.wish;
        }
        printf("%-24s%10.0f%13.0f%15.0f\n", LONG_CALLS[which], 1e3 * whole, 1e3 * gap, 1e3 * slowest);
        fflush(stdout);
    }
    pge_options_free(options);
    pge_echelon_free(e);
    pge_matrix_free(a);
}

int main(int argc, char **argv) {
    alarm(0);
    for (int i = 1; i + 1 < argc; i += 2)
        measure(strtoull(argv[i], NULL, 10), strtoull(argv[i + 1], NULL, 10));
    if (argc == 1) {
        measure(2, 16000);
        measure(251, 4000);
        measure(2305843009213693951, 1500);
    }
    return 0;
}
