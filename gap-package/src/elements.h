// Between GAP's field elements and the library's element numbers, an entry at a time.

#ifndef PGE_GAP_ELEMENTS_H
#define PGE_GAP_ELEMENTS_H

#include "call.h"

// Each number here has the field's `words`.

// Writes the element numbers of a plain or compressed row that should have `length` entries.
bool read_numbers(Call *call, Obj row, uint64_t length, uint64_t *numbers);
Obj make_element(Call *call, const uint64_t *number);
Obj make_plain_row(Call *call, const uint64_t *numbers, uint64_t length);

#endif
