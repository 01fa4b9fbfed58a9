// The computations, by the names that gap/ asks for them.

#ifndef PGE_GAP_JOBS_H
#define PGE_GAP_JOBS_H

#include "call.h"

// A job appends what it computes to a list.
typedef void Job(Call *call, Obj results);
Job *job_named(const char *name);

// Each table ends in a zero entry.
typedef struct {
    const char *name;
    Job *job;
} NamedJob;

extern const NamedJob echelon_jobs[], basis_jobs[], algebra_jobs[], sparse_jobs[], polynomial_jobs[], module_jobs[];

#endif
