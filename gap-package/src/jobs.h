// The computations, by the names that gap/ asks for them.

#ifndef PGE_GAP_JOBS_H
#define PGE_GAP_JOBS_H

#include "call.h"

// A job appends what it computes to a list.
typedef void Job(Call *call, Obj results);
Job *job_named(const char *name);

#endif
