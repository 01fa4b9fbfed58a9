#include "call.h"

#include "embedded.h"

#include <stdio.h>
#include <stdlib.h>

CallCounts call_counts;

bool fail_with(Call *call, const char *problem)
{
    if (running(call)) {
        call->state = FAILED;
        snprintf(call->problem, sizeof call->problem, "%s", problem);
    }
    return false;
}

bool succeeded(Call *call, pge_status status)
{
    return status == PGE_OK ? running(call) : fail_with(call, pge_last_error());
}

// This clears GAP's flag, but GAP still enters its break loop at its next statement. By then the
// call has been released.
bool poll_interrupt(Call *call)
{
    if (running(call) && (HaveInterrupt() || host_interrupted())) {
        call->state = INTERRUPTED;
        call_counts.interrupted++;
    }
    return running(call);
}

void *scratch(Call *call, size_t bytes)
{
    free(call->scratch);
    call->scratch = malloc(bytes + 1);
    if (!call->scratch)
        fail_with(call, "there is no memory to convert the rows in");
    return call->scratch;
}

uint64_t *room_for_numbers(Call *call, size_t count)
{
    free(call->numbers);
    call->numbers = calloc(count + 1, sizeof *call->numbers);
    if (!call->numbers)
        fail_with(call, "there is no memory for a list of numbers");
    return call->numbers;
}
