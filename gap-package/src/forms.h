// How GAP stores a matrix, and changing its rows in place.

#ifndef PGE_GAP_FORMS_H
#define PGE_GAP_FORMS_H

#include "kernel.h"

// The functions that GAP sees.
extern StructGVarFunc form_functions[];

#endif
