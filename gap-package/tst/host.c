// A program that embeds GAP without its handlers for signals, for embedded.tst.
//
// Usage: host WAY CODE [ARGUMENT OF GAP...]. It runs the GAP code, and says how often it got SIGINT itself.
// With the WAY `handler` it has a handler for that. With `thread` it does as Julia does: the signal is blocked,
// and a thread waits for it.

#include <libgap-api.h>

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static atomic_int received;
static sigset_t interrupt;

static void count(int number __attribute__((unused)))
{
    received++;
}

static void *wait_for_signals(void *unused __attribute__((unused)))
{
    for (int number; sigwait(&interrupt, &number) == 0;)
        count(number);
    return NULL;
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    if (strcmp(argv[1], "thread") == 0) {
        pthread_t thread;
        signal(SIGINT, SIG_DFL);
        pthread_sigmask(SIG_BLOCK, &interrupt, NULL);
        pthread_create(&thread, NULL, wait_for_signals, NULL);
    } else {
        signal(SIGINT, count);
    }
    const char *code = argv[2];
    argv[2] = argv[0];
    GAP_Initialize(argc - 2, argv + 2, NULL, NULL, 0);
    int entered = GAP_Enter();
    if (entered)
        GAP_EvalString(code);
    GAP_Leave();
    for (int waits = 0; received == 0 && waits < 1000; waits++)
        usleep(10000);
    printf("the host got %d\n", received);
    return 0;
}
