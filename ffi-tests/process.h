/* What the process holds, as Linux and glibc tell it. */
#ifndef PROCESS_H
#define PROCESS_H

#include "check.h"

#include <malloc.h>
#include <sys/wait.h>

static inline long status_line(const char *key) {
    char line[256];
    long value = -1;
    FILE *status = fopen("/proc/self/status", "r");
    CHECK(status);
    while (fgets(line, sizeof line, status))
        if (!strncmp(line, key, strlen(key)))
            value = atol(line + strlen(key));
    fclose(status);
    CHECK(value >= 0);
    return value;
}

/* Call this first, so that threads get no heaps of their own, which `bytes_held` would count. */
static inline void use_one_heap(void) {
    mallopt(M_ARENA_MAX, 1);
}

/* The deques of the workers free their memory late, so `bytes_held` wanders by about half of this. */
enum { SLACK = 400 << 10 };

/* All that is mapped, less the free part of the heap. The library keeps a varying amount of spare pages, at most
 * 8 MiB, and gives them up for a matrix of 16 MiB. So one is alive during the count. */
static inline long bytes_held(void) {
    pge_matrix *ballast = zero(251, 4096, 4096);
    const long bytes = status_line("VmSize:") * 1024 - (long)mallinfo2().fordblks;
    pge_matrix_free(ballast);
    return bytes;
}

/* The kernel still lists a thread for a moment after it is joined. */
static inline bool is_only_thread(void) {
    for (int tries = 0; tries < 5000 && status_line("Threads:") > 1; tries++)
        usleep(1000);
    return status_line("Threads:") == 1;
}

/* Waits for a child, and gives its exit status, or minus the signal that ended it. */
static inline int outcome_of(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

#endif
