// Copies matrices between GAP and the library, through a band of rows that stays in the cache.
// A row compressed over the field of the computation goes as whole bytes.

#ifndef PGE_GAP_ROWS_H
#define PGE_GAP_ROWS_H

#include "call.h"

// Copies the rows of `source` into `target`, from row `first` on. `target` has `cols` columns, or
// with `twice` it takes two copies side by side, the second from `second_copy_column` on.
bool copy_in(Call *call, Obj source, uint64_t cols, bool twice, pge_matrix *target, uint64_t first);
uint64_t second_copy_column(const Field *field, uint64_t cols);

// A mutable plain list of `count` mutable rows of `source`, from row `first` on.
Obj copy_out(Call *call, const pge_matrix *source, uint64_t first, uint64_t count);

#endif
