#include "kernel.h"

#include "embedded.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

static atomic_bool caught;

static void on_interrupt(int number __attribute__((unused)))
{
    caught = true;
}

static bool is_embedded(void)
{
#ifdef HPCGAP
    return false; // it waits for signals in a thread of its own
#else
    return IsUsingLibGap();
#endif
}

// Tells whether the signal was blocked in this thread.
static bool change_mask(int how)
{
    sigset_t interrupt, before;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(how, &interrupt, &before);
    return sigismember(&before, SIGINT);
}

// A signal from before the call, such as one just passed on, is for the host alone.
static bool is_pending(void)
{
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGINT);
}

Watch watch_for_interrupt(void)
{
    Watch watch = {0};
    if (!is_embedded() || is_pending() || sigaction(SIGINT, NULL, &watch.action) != 0 ||
        watch.action.sa_handler == SIG_IGN)
        return watch;
    struct sigaction ours = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&ours.sa_mask);
    watch.active = sigaction(SIGINT, &ours, NULL) == 0;
    // Julia blocks the signal, and waits for it in another thread.
    watch.blocked = watch.active && change_mask(SIG_UNBLOCK);
    return watch;
}

bool host_interrupted(void)
{
    return caught;
}

bool pass_on_interrupt(const Watch *watch)
{
    if (!watch->active)
        return false;
    if (watch->blocked)
        change_mask(SIG_BLOCK);
    sigaction(SIGINT, &watch->action, NULL);
    if (!atomic_exchange(&caught, false))
        return false;
    if (watch->blocked)
        kill(getpid(), SIGINT);
    else
        raise(SIGINT);
    return !HaveInterrupt();
}
