// Checks a matrix and finds its field, before anything is held that an error would leak.

#ifndef PGE_GAP_SURVEY_H
#define PGE_GAP_SURVEY_H

#include "kernel.h"

// The functions that GAP sees.
extern StructGVarFunc survey_functions[];

#endif
