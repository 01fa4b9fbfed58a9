#include "jobs.h"

#include <string.h>

Job *job_named(const char *name)
{
    const NamedJob *const tables[] = {echelon_jobs, basis_jobs, algebra_jobs, sparse_jobs, polynomial_jobs, module_jobs};
    for (size_t k = 0; k < ARRAY_SIZE(tables); k++)
        for (const NamedJob *entry = tables[k]; entry->name; entry++)
            if (strcmp(name, entry->name) == 0)
                return entry->job;
    return NULL;
}
