// Ctrl-C where GAP is a library in another program, such as Oscar or Sage.
//
// GAP's own handler for SIGINT may be missing there, and the host's would not stop a call, or would jump
// out of it. So for the length of a call the signal is caught here. The host gets it afterwards.

#ifndef PGE_GAP_EMBEDDED_H
#define PGE_GAP_EMBEDDED_H

#include <signal.h>
#include <stdbool.h>

// How the host had the signal.
typedef struct {
    bool active, blocked;
    struct sigaction action;
} Watch;

// Does nothing unless GAP is embedded, or if the host ignores the signal.
Watch watch_for_interrupt(void);

bool host_interrupted(void);

// Gives the signal back to the host, and sends it again if it came. That may jump, so the caller must
// hold nothing. Tells whether it came and GAP knows nothing of it.
bool pass_on_interrupt(const Watch *watch);

#endif
