#include "rows.h"

#include "elements.h"

#include <string.h>

enum { BAND_BYTES = 1 << 16 };

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t band_height(size_t stride, uint64_t rows)
{
    return least(rows, BAND_BYTES / (stride + 1) + 1);
}

// GAP's digits are the element numbers only in GF(2) and GF(3).
static void translate(uint8_t *to, const uint8_t *from, size_t bytes, uint64_t q, const uint8_t *table)
{
    if (q <= 3) {
        memcpy(to, from, bytes);
        return;
    }
    for (size_t k = 0; k < bytes; k++)
        to[k] = table[from[k]];
}

static void pack(const Field *field, const uint64_t *numbers, uint64_t cols, uint8_t *packed)
{
    const uint64_t per_unit = field->per_unit, unit_bytes = field->unit_bytes, q = field->q;
    for (uint64_t j = 0; j < cols; j += per_unit, packed += unit_bytes) {
        uint64_t unit = 0;
        for (uint64_t k = least(j + per_unit, cols); k-- > j;)
            unit = unit * q + numbers[k];
        // The high bytes are zero, and fall on what is written next or on the band's spare end.
        memcpy(packed, &unit, sizeof unit);
    }
}

static bool read_row(Call *call, Obj row, uint64_t cols, uint64_t *numbers, uint8_t *packed)
{
    const Field *field = call->field;
    const uint64_t q = field->q;
    if (row && storage_order(row) == q && row_length(row, q) == (Int)cols) {
        const uint8_t *bytes = q == 2 ? (const uint8_t *)CONST_BLOCKS_GF2VEC(row) : CONST_BYTES_VEC8BIT(row);
        translate(packed, bytes, packed_bytes(field, cols), q, field->packed_byte);
        return true;
    }
    if (is_wide(field))
        return read_numbers(call, row, cols, (uint64_t *)packed);
    if (!read_numbers(call, row, cols, numbers))
        return false;
    pack(field, numbers, cols, packed);
    return true;
}

// The second copy starts on a whole byte.
uint64_t second_copy_column(const Field *field, uint64_t cols)
{
    return (cols + field->per_unit - 1) / field->per_unit * field->per_unit;
}

// GAP can leave anything in the digits after the last entry.
static void clear_spare_digits(const Field *field, uint64_t cols, uint8_t *packed)
{
    unsigned used = 1;
    for (unsigned k = 0; k < cols % field->per_unit; k++)
        used *= field->q;
    if (used > 1)
        packed[cols / field->per_unit] %= used;
}

bool copy_in(Call *call, Obj source, uint64_t cols, bool twice, pge_matrix *target, uint64_t first)
{
    const Field *field = call->field;
    uint64_t rows = count_rows(source), width = 0;
    if (!STEP(call, pge_matrix_shape(target, NULL, &width)))
        return false;
    call_counts.converted++;
    size_t stride = packed_bytes(field, width), bytes = packed_bytes(field, cols);
    uint64_t height = band_height(stride, rows);
    uint64_t *numbers = scratch(call, cols * sizeof *numbers + height * stride + sizeof(uint64_t));
    for (uint64_t top = 0; top < rows && poll_interrupt(call); top += height) {
        uint8_t *band = (uint8_t *)(numbers + cols);
        uint64_t count = least(height, rows - top);
        for (uint64_t i = 0; i < count; i++) {
            uint8_t *packed = band + i * stride;
            if (!read_row(call, row_at(source, top + i + 1), cols, numbers, packed))
                return false;
            if (stride == bytes)
                continue;
            clear_spare_digits(field, cols, packed);
            if (twice)
                memcpy(packed + bytes, packed, bytes);
            else
                memset(packed + bytes, 0, stride - bytes);
        }
        uint32_t layout = is_wide(field) ? PGE_LAYOUT_WORDS : PGE_LAYOUT_PACKED;
        succeeded(call, pge_matrix_set_rows(target, first + top, count, layout, band, stride));
    }
    return running(call);
}

static Obj make_compressed_row(const Field *field, const uint8_t *packed, uint64_t cols)
{
    Obj row;
    before_allocation();
    if (field->q == 2)
        NEW_GF2VEC(row, TYPE_LIST_GF2VEC, cols);
    else
        row = ZeroVec8Bit(field->q, cols, 1);
    uint8_t *bytes = field->q == 2 ? (uint8_t *)BLOCKS_GF2VEC(row) : BYTES_VEC8BIT(row);
    translate(bytes, packed, packed_bytes(field, cols), field->q, field->gap_byte);
    return row;
}

Obj copy_out(Call *call, const pge_matrix *source, uint64_t first, uint64_t count)
{
    uint64_t cols = 0;
    if (!STEP(call, pge_matrix_shape(source, NULL, &cols)))
        return Fail;
    bool compress = call->field->q <= 256 && cols > 0 && !call->plain;
    uint32_t layout = compress ? PGE_LAYOUT_PACKED : PGE_LAYOUT_WORDS;
    size_t stride = compress ? packed_bytes(call->field, cols) : cols * call->field->words * sizeof(uint64_t);
    uint64_t height = band_height(stride, count);
    uint8_t *band = scratch(call, height * stride);
    before_allocation();
    // One slot more lets GAP make a compressed matrix of the list in place.
    Obj rows = NEW_PLIST(T_PLIST, count + 1);
    for (uint64_t top = 0; top < count && poll_interrupt(call); top += height) {
        uint64_t in_band = least(height, count - top);
        if (!succeeded(call, pge_matrix_get_rows(source, first + top, in_band, layout, band, stride)))
            break;
        for (uint64_t i = 0; i < in_band; i++) {
            const void *data = band + i * stride;
            PushPlist(rows, compress ? make_compressed_row(call->field, data, cols)
                                     : make_plain_row(call, data, cols));
        }
    }
    return rows;
}
