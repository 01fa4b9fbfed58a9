// A field as the library has it, with the tables between its element numbers and GAP's elements.

#ifndef PGE_GAP_FIELD_H
#define PGE_GAP_FIELD_H

#include "words.h"
#include <pge.h>

// The order tells a field, since GAP has one polynomial for each.
typedef struct {
    uint64_t words[MAX_WORDS + 1];
} Order;

static inline bool same_order(const Order *a, const Order *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

enum { MAX_DEGREE = 2048 };

typedef struct {
    pge_field *handle;
    Order order;

    // The order and the characteristic, or UINT64_MAX for one of 2^64 or more. Such a p has d = 1.
    uint64_t q, p, d;

    // The words of an element number.
    unsigned words;

    // The library's tightest layout has `per_unit` entries in each unit of `unit_bytes` bytes.
    unsigned per_unit, unit_bytes;

    // For q <= 256: a byte of GAP's compressed vectors as a packed byte, and the reverse.
    uint8_t packed_byte[256], gap_byte[256];

    // The tables below are for GF(q) if GAP's immediate values cover it, and failing that for GF(p).
    // `small` is 0 if they cover neither. A value is 0 for zero, and k + 1 for the k-th power of Z.
    FF small;
    uint32_t *number_of_value, *value_of_number;
} Field;

// Gives the caller sole use of the field that `_PGE.Field` describes. It may jump, but only before
// it holds anything. A failure leaves its message in `problem`.
Field *field_take(Obj description, const char **problem);

// Keeps a field for later calls, or does nothing for NULL.
void field_give_back(Field *field);

static inline bool is_wide(const Field *field)
{
    return field->q == UINT64_MAX;
}

static inline size_t packed_bytes(const Field *field, uint64_t cols)
{
    return (cols + field->per_unit - 1) / field->per_unit * field->unit_bytes;
}

// The entries in a byte of a vector over GF(q), q <= 256, for both GAP and the library.
static inline unsigned entries_per_byte(uint64_t q)
{
    return q == 2 ? 8 : q == 3 ? 5 : q == 4 ? 4 : q <= 5 ? 3 : q <= 16 ? 2 : 1;
}

#endif
