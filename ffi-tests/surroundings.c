/* A host with its own floating-point settings, small stacks, signals, and a callback that calls back. */
#include "arithmetic.h"

#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/time.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

static pge_options *options;

static void floating_point(void) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (size_t i = 0; i < (emulated() ? 1 : COUNT(modes)); i++) {
        CHECK(!fesetround(modes[i]) && !feclearexcept(FE_ALL_EXCEPT));
        check_every_field(70, options);
        CHECK(fegetround() == modes[i] && !fetestexcept(FE_ALL_EXCEPT));
    }
    CHECK(!fesetround(FE_TONEAREST));
#ifdef __x86_64__
    /* Vector code sets only this register. Here it rounds up, flushes to zero, and traps on everything. */
    const unsigned usual = _mm_getcsr(), strict = _MM_ROUND_UP | _MM_FLUSH_ZERO_ON;
    _mm_setcsr(strict);
    check_every_field(70, options);
    CHECK(_mm_getcsr() == strict);
    _mm_setcsr(usual);
#endif
}

static void *deep_calls(void *unused) {
    /* Without blocks, the calling thread does all the work itself. */
    pge_options *alone = options_with(1, 0);
    check_every_field(70, alone);
    check_elimination(2, emulated() ? 300 : 3000, alone);
    check_elimination(3, emulated() ? 300 : 1000, options);
    check_elimination(18446744073709551557u, emulated() ? 100 : 400, alone);
    pge_matrix *tall = random_matrix(3, 100000, 2, 1), *loaded;
    pge_echelon *e;
    OK(pge_echelonize(tall, alone, &e));
    OK(pge_verify(tall, e, 1, alone));
    OK(pge_matrix_save(tall, "tall.m64", NULL));
    OK(pge_matrix_load("tall.m64", NULL, NULL, &loaded));
    CHECK(same(tall, loaded));
    pge_echelon_free(e);
    pge_options_free(alone);
    return unused;
}

static void a_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(!pthread_attr_init(&attributes));
    CHECK(!pthread_attr_setstacksize(&attributes, 128 << 10));
    CHECK(!pthread_create(&thread, &attributes, deep_calls, NULL) && !pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
}

static pthread_t host;
static atomic_int on_the_host, elsewhere;

static void on_signal(int number) {
    (void)number;
    if (pthread_equal(pthread_self(), host))
        on_the_host++;
    else
        elsewhere++;
}

/* A profiling timer signals whichever thread is running, unless that thread blocks it. */
static void signals_reach_only_the_host(void) {
    const struct itimerval often = {{0, 1000}, {0, 1000}}, never = {{0, 0}, {0, 0}};
    struct sigaction action = {.sa_handler = on_signal};
    sigset_t mask;
    host = pthread_self();
    CHECK(!sigemptyset(&mask) && !sigaddset(&mask, SIGUSR1) && !pthread_sigmask(SIG_SETMASK, &mask, NULL));
    CHECK(!sigaction(SIGPROF, &action, NULL) && !setitimer(ITIMER_PROF, &often, NULL));
    while (on_the_host < 40)
        check_elimination(251, 300, options);
    CHECK(!setitimer(ITIMER_PROF, &never, NULL) && elsewhere == 0);

    CHECK(!pthread_sigmask(SIG_SETMASK, NULL, &mask));
    for (int number = 1; number < 32; number++) {
        CHECK(sigismember(&mask, number) == (number == SIGUSR1) && !sigaction(number, NULL, &action));
        CHECK(number == SIGPROF || action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN);
    }
}

static int call_back(double fraction, void *calls) {
    (void)fraction;
    check_elimination(5, 60, options);
    ++*(int *)calls;
    return 0;
}

static void a_callback_may_use_the_library(void) {
    pge_options *outer = options_with(2, 32);
    int calls = 0;
    OK(pge_options_set_progress(outer, call_back, &calls));
    check_elimination(7, 100, outer);
    CHECK(calls >= 2);
    pge_options_free(outer);
}

int main(void) {
    /* Rust's own default for the stacks of new threads must not reach the library's. */
    CHECK(!setenv("RUST_MIN_STACK", "1", 1));
    options = options_with(3, 48);
    a_small_stack();
    floating_point();
    a_callback_may_use_the_library();
    signals_reach_only_the_host();
    pge_options_free(options);
    return 0;
}
