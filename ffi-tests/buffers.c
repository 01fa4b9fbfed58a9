/* The host's buffers: every layout at odd addresses and strides, with sentinels between the rows. */
#include "check.h"

enum { ROWS = 3, GAP = 3, SENTINEL = 0xa5 };

/* The entries in a byte, or 0 if an entry takes whole bytes. */
static unsigned per_byte(uint64_t q, uint32_t layout) {
    return layout != PGE_LAYOUT_PACKED || q > 16 ? 0 : q == 2 ? 8 : q == 3 ? 5 : q == 4 ? 4 : q == 5 ? 3 : 2;
}

static unsigned width(uint64_t q, uint32_t layout) {
    if (layout == PGE_LAYOUT_PACKED)
        return q <= 1 << 8 ? 1 : q <= 1 << 16 ? 2 : q <= 1ull << 32 ? 4 : 8;
    return layout == PGE_LAYOUT_I64 ? 8 : layout;
}

static bool holds(uint64_t q, uint32_t layout) {
    const bool is_prime = q != 4 && q != 9 && q != 16 && q != 256;
    if (layout == PGE_LAYOUT_I64)
        return is_prime && q < 1ull << 63;
    return width(q, layout) == 8 || q <= 1ull << 8 * width(q, layout);
}

/* Writes a row an entry at a time, with `spare` in the digits after the last one. */
static void write_row(const pge_matrix *a, uint64_t q, uint64_t row, uint32_t layout, unsigned spare, uint8_t *to) {
    const unsigned count = per_byte(q, layout);
    uint64_t cols;
    OK(pge_matrix_shape(a, NULL, &cols));
    for (uint64_t col = 0; col < cols; col += count ? count : 1, to += width(q, layout)) {
        uint64_t number = count ? 0 : entry(a, row, col);
        for (unsigned i = count; i-- > 0;)
            number = number * q + (col + i < cols ? entry(a, row, col + i) : spare);
        memcpy(to, &number, width(q, layout));
    }
}

static void round_trip(uint64_t q, uint64_t cols, uint32_t layout) {
    const unsigned count = per_byte(q, layout);
    const size_t bytes = count ? (cols + count - 1) / count : cols * width(q, layout);
    /* The last row ends with the allocation, where a memory checker sees any overrun. */
    const size_t stride = (bytes + GAP) | 1, size = 1 + (ROWS - 1) * stride + bytes;
    uint8_t *expected = memset(malloc(size), SENTINEL, size), *got = memset(malloc(size), SENTINEL, size);
    pge_matrix *a = random_matrix(q, ROWS, cols, cols), *b = random_matrix(q, ROWS, cols, 0);

    if (holds(q, layout)) {
        for (uint64_t row = 0; row < ROWS; row++)
            write_row(a, q, row, layout, 0, expected + 1 + row * stride);
        OK(pge_matrix_get_rows(a, 0, ROWS, layout, got + 1, stride));
        CHECK(!memcmp(got, expected, size));
        for (uint64_t row = 0; row < ROWS; row++)
            write_row(a, q, row, layout, (unsigned)(q - 1), got + 1 + row * stride);
        OK(pge_matrix_set_rows(b, 0, ROWS, layout, got + 1, stride));
        CHECK(checked_rank(b, NULL) == checked_rank(a, NULL) && same(copy_of(a), copy_of(b)));
    } else {
        FAILS(pge_matrix_get_rows(a, 0, ROWS, layout, got + 1, stride), PGE_ERROR_INVALID_ARGUMENT, "cannot hold");
        CHECK(!memcmp(got, expected, size));
    }
    pge_matrix_free(a);
    pge_matrix_free(b);
    free(expected);
    free(got);
}

/* Megabytes of rows, which several threads convert. */
static void in_bulk(void) {
    enum { SIDE = 1100 };
    const size_t stride = SIDE * sizeof(uint32_t);
    pge_options *one = options_with(1, 0), *three = options_with(3, 0);
    pge_matrix *a = random_matrix(9, SIDE, SIDE, 1), *b = random_matrix(9, SIDE, SIDE, 2), *again;
    pge_field *field;
    uint32_t *numbers = malloc(SIDE * stride);
    OK(pge_matrix_field(a, &field));
    OK(pge_matrix_random_with(field, SIDE, SIDE, 1, one, &again));
    OK(pge_matrix_get_rows_with(again, 0, SIDE, PGE_LAYOUT_U32, numbers, stride, three));
    CHECK(numbers[SIDE * SIDE - 1] == entry(a, SIDE - 1, SIDE - 1));
    OK(pge_matrix_set_rows_with(b, 0, SIDE, PGE_LAYOUT_U32, numbers, stride, three));
    numbers[0] = (numbers[0] + 1) % 9;
    numbers[SIDE * SIDE - 1] = 9;
    FAILS(pge_matrix_set_rows(b, 0, SIDE, PGE_LAYOUT_U32, numbers, stride), PGE_ERROR_BAD_ENTRY, "1099");
    CHECK(same(a, b));
    free(numbers);
    pge_matrix_free(again);
    pge_field_free(field);
    pge_options_free(one);
    pge_options_free(three);
}

int main(void) {
    in_bulk();
    const uint64_t orders[] = {2, 3, 4, 5, 7, 9, 16, 17, 256, 257, 65537, 4294967311, 18446744073709551557u};
    const uint64_t widths[] = {1, 63, 64, 65, 961};
    const uint32_t layouts[] = {PGE_LAYOUT_U8,  PGE_LAYOUT_U16, PGE_LAYOUT_U32,
                                PGE_LAYOUT_U64, PGE_LAYOUT_I64, PGE_LAYOUT_PACKED};
    for (size_t i = 0; i < COUNT(orders); i++)
        for (size_t j = 0; j < COUNT(widths) - emulated(); j++)
            for (size_t k = 0; k < COUNT(layouts); k++)
                round_trip(orders[i], widths[j], layouts[k]);
    return 0;
}
