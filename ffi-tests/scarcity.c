/* Too little address space, and threads that cannot start. */
#include "process.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <sys/resource.h>

static int threads_left = 1 << 30, threads_refused;

/* This takes the place of the C library's function. A limit on processes would not bind root. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*life)(void *), void *argument) {
    if (threads_left-- <= 0)
        return threads_refused++, EAGAIN;
    return ((__typeof__(pthread_create) *)dlsym(RTLD_NEXT, "pthread_create"))(thread, attributes, life, argument);
}

static void a_small_call_works(void) {
    pge_matrix *a = of_rank(7, 60, 60, 45);
    pge_options *options = options_with(4, 16);
    CHECK(checked_rank(a, options) == 45);
    pge_options_free(options);
    pge_matrix_free(a);
}

static void threads_that_cannot_start(void) {
    for (int allowed = 0; allowed < 3; allowed++) {
        threads_left = allowed, threads_refused = 0;
        a_small_call_works();
        CHECK(threads_refused > 0);
    }
}

static void limit(int resource, rlim_t bytes) {
    struct rlimit limits;
    CHECK(!getrlimit(resource, &limits));
    limits.rlim_cur = bytes < limits.rlim_max ? bytes : limits.rlim_max;
    CHECK(!setrlimit(resource, &limits));
}

static int must_not_start(double fraction, void *unused) {
    (void)unused;
    CHECK(fraction == 0);
    return 0;
}

static void a_job_that_cannot_fit(void) {
    limit(RLIMIT_AS, 256 << 20);
    pge_matrix *a = random_matrix(251, 12000, 12000, 1), *x, *copy = copy_of(a);
    pge_options *options = options_with(4, 0);
    pge_echelon *e;
    const uint64_t last = entry(a, 11999, 11999);
    OK(pge_options_set_progress(options, must_not_start, NULL));
    FAILS(pge_echelonize(a, options, &e), PGE_ERROR_OUT_OF_MEMORY, "needs 137.");
    FAILS(pge_mul(a, a, options, &x), PGE_ERROR_OUT_OF_MEMORY, "needs 137.");
    FAILS(pge_solve_left(a, a, options, &x), PGE_ERROR_OUT_OF_MEMORY, "needs 137.");
    FAILS(pge_echelonize_consuming(copy, options, &e), PGE_ERROR_OUT_OF_MEMORY, "needs 137.");
    FAILS(pge_matrix_set_entry(copy, 11999, 11999, !last), PGE_ERROR_OUT_OF_MEMORY, "needs 137.");
    CHECK(entry(a, 11999, 11999) == last && same(a, copy));
    pge_options_free(options);
    a_small_call_works();
    limit(RLIMIT_AS, RLIM_INFINITY);
}

enum { FITTED = 10, REFUSED };

/* Lets memory run out at a different point of the same job each time, in a child, until it fits. */
static void squeeze(int resource, uint64_t q, uint64_t n, uint64_t block_size, long first_kib, long step_kib) {
    pge_matrix *a = random_matrix(q, n, n, 1);
    pge_options *options = options_with(3, block_size);
    int outcome = REFUSED, tries = 0;
    for (; outcome == REFUSED; tries++) {
        const pid_t child = fork();
        if (child == 0) {
            pge_echelon *e;
            limit_time();
            const long used = status_line(resource == RLIMIT_AS ? "VmSize:" : "VmData:");
            limit(resource, (rlim_t)(used + first_kib + tries * step_kib) << 10);
            const pge_status status = pge_echelonize(a, options, &e);
            limit(resource, RLIM_INFINITY);
            CHECK(status == PGE_OK || status == PGE_ERROR_OUT_OF_MEMORY);
            a_small_call_works();
            _exit(status != PGE_OK ? REFUSED : pge_verify(a, e, 1, options) ? 1 : FITTED);
        }
        outcome = outcome_of(child);
    }
    CHECK(outcome == FITTED && tries > 3);
    pge_options_free(options);
    pge_matrix_free(a);
}

int main(void) {
    for (int i = 0; i < 2; i++) {
        /* Large blocks have pages of their own, and small ones come from the heap. */
        squeeze(i ? RLIMIT_AS : RLIMIT_DATA, 251, 1100, 0, 1024, 1100);
        squeeze(i ? RLIMIT_AS : RLIMIT_DATA, 2, 4000, 250, 1024, 1100);
    }
    a_job_that_cannot_fit();
    threads_that_cannot_start();
    return 0;
}
