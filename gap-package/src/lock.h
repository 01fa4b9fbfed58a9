// One lock for all that the extension's threads share. Only HPC-GAP has several, so elsewhere this
// does nothing. Whoever holds it must not allocate a bag or call GAP.

#ifndef PGE_GAP_LOCK_H
#define PGE_GAP_LOCK_H

void lock_shared(void);
void unlock_shared(void);

#endif
