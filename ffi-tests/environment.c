/* Nonsense in PGE_THREADS and PGE_ISA is an error that names it, and harms nothing. */
#include "process.h"

int main(void) {
    const char *level;
    uint32_t threads;
    const pid_t child = fork();
    CHECK(!setenv("PGE_ISA", child ? "portable" : "mmx", 1));
    if (child == 0) {
        pge_matrix *a = identity(2, 3);
        uint64_t rank;
        FAILS(pge_isa_in_use(&level), PGE_ERROR_INVALID_ARGUMENT, "PGE_ISA=mmx");
        FAILS(pge_rank(a, NULL, &rank), PGE_ERROR_INVALID_ARGUMENT, "PGE_ISA=mmx");
        _exit(0);
    }
    CHECK(outcome_of(child) == 0);
    OK(pge_isa_in_use(&level));
    CHECK(!strcmp(level, "portable") && !setenv("PGE_THREADS", "7", 1));
    OK(pge_threads_in_use(NULL, &threads));
    CHECK(threads == 7 && !setenv("PGE_THREADS", "-1", 1));
    FAILS(pge_threads_in_use(NULL, &threads), PGE_ERROR_INVALID_ARGUMENT, "PGE_THREADS=-1");
    return 0;
}
