#include "kernel.h"

Imports imports;
bool collect_always;

// The garbage left here makes the next bags move, and is enough for GAP not to escalate the next
// collection to a full one.
void collect_garbage(void)
{
    CollectBags(0, 0);
    for (int i = 0; i < 1024; i++)
        NEW_PLIST(T_PLIST, 1);
}
