// Decides which of GAP's own calls go to pge, and hands those to the handlers that gap/operations.gi names.

#ifndef PGE_GAP_GATES_H
#define PGE_GAP_GATES_H

#include "kernel.h"

// The functions that GAP sees.
extern StructGVarFunc gate_functions[];

void gates_init_kernel(void);
void gates_init_library(void);

// Brings the thresholds, GAP's functions and its arithmetic tables into line with the settings.
void gates_restore(void);

#endif
