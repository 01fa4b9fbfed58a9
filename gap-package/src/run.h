// Runs a request from GAP: copy in, compute on the library's memory, copy out, and release.

#ifndef PGE_GAP_RUN_H
#define PGE_GAP_RUN_H

#include "kernel.h"

// The functions that GAP sees.
extern StructGVarFunc run_functions[];

#endif
