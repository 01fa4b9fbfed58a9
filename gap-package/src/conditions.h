// What an argument must be like for a call to pass a gate. gap/operations.gi asks for these by name.

#ifndef PGE_GAP_CONDITIONS_H
#define PGE_GAP_CONDITIONS_H

#include "worth.h"

typedef struct {
    const char *name;
    // It is given the arguments from its own on.
    bool (*holds)(const Thresholds *thresholds, const Obj *arguments, Demand demand);
    Demand demand;
} Condition;

// The condition with a name, or NULL if there is none.
const Condition *condition_named(const char *name);

#endif
