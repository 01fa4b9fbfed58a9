#include "lock.h"

#include "kernel.h"

#ifdef HPCGAP

#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

void lock_shared(void)
{
    pthread_mutex_lock(&mutex);
}

void unlock_shared(void)
{
    pthread_mutex_unlock(&mutex);
}

#else

void lock_shared(void) {}

void unlock_shared(void) {}

#endif
