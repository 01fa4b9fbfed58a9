// Judges whether pge would be faster than GAP on a matrix. GAP mostly skips zeros and pge does not, so
// that depends on the entries as well as on the size.

#ifndef PGE_GAP_WORTH_H
#define PGE_GAP_WORTH_H

#include "kernel.h"

// The columns of gap/operations.gi.
typedef enum { GF2, GF3, EVEN_8BIT, PRIME_8BIT, ODD_8BIT, PLAIN, BOXED, CLASSES } Class;

// The least side that goes to pge, for each class and for any. With 0, which the tests and the
// benchmarks set, every matrix is worth it.
typedef struct {
    _Atomic UInt side[CLASSES], least;
} Thresholds;

// What a matrix must be like, besides large, for GAP to have much to do.
typedef enum {
    ANY_ENTRIES,
    NOT_SPARSE,
    DENSE,                // for the left factor of a product
    FAR_FROM_SEMIECHELON, // for an elimination that clears downwards only
    FAR_FROM_REDUCED,     // for one that also clears upwards
} Demand;

bool is_worth_it(const Thresholds *thresholds, Obj matrix, Demand demand);

// The same for the coefficients of a polynomial, by their number.
bool is_long_row(const Thresholds *thresholds, Obj row);

// The same for a matrix object in `IsPlistMatrixRep`, by its sides alone. It has the number of columns in a slot
// where a compressed matrix has a row, so most calls get no further than that.
enum { OBJECT_COLUMNS = 3, OBJECT_ROWS = 4, VECTOR_ENTRIES = 2 };

bool has_large_rows(const Thresholds *thresholds, Obj object);

static inline bool is_large_object(const Thresholds *thresholds, Obj x)
{
    if (TNUM_OBJ(x) != T_POSOBJ || SIZE_OBJ(x) <= OBJECT_ROWS * sizeof(Obj) || !may_read(x))
        return false;
    Obj cols = CONST_ADDR_OBJ(x)[OBJECT_COLUMNS];
    return IS_INTOBJ(cols) && (UInt)INT_INTOBJ(cols) >= thresholds->least && has_large_rows(thresholds, x);
}

// The cheapest test: a bag this small cannot hold enough rows. Most calls get no further.
static inline bool may_be_large(const Thresholds *thresholds, Obj x)
{
    return IS_BAG_REF(x) && SIZE_OBJ(x) > thresholds->least * sizeof(Obj);
}

#endif
