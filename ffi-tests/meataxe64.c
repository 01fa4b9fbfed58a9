/* The library in the place of Meataxe64's own elimination: packed rows go in, and two bit strings,
 * the multiplier, the cleaner and the remnant come out. The host checks them with its own arithmetic. */
#include "check.h"

/* A matrix over GF(p) as such a host keeps it: as many digits in a byte as fit. */
struct packed {
    unsigned p, per_byte;
    uint64_t rows, cols;
    size_t row_bytes;
    uint8_t *data;
};

static struct packed packed_zero(unsigned p, uint64_t rows, uint64_t cols) {
    const unsigned per_byte = p == 2 ? 8 : p == 3 ? 5 : p == 5 ? 3 : p < 16 ? 2 : 1;
    const size_t row_bytes = (cols + per_byte - 1) / per_byte;
    return (struct packed){p, per_byte, rows, cols, row_bytes, calloc(rows * row_bytes + 1, 1)};
}

static unsigned weight(struct packed a, uint64_t col) {
    return col % a.per_byte ? a.p * weight(a, col - 1) : 1;
}

static unsigned at(struct packed a, uint64_t row, uint64_t col) {
    return a.data[row * a.row_bytes + col / a.per_byte] / weight(a, col) % a.p;
}

/* Every third row is the sum of the two before it, and every fifth column is zero. */
static struct packed input(unsigned p, uint64_t rows, uint64_t cols) {
    struct packed a = packed_zero(p, rows, cols);
    uint64_t state = p;
    for (uint64_t i = 0; i < rows; i++)
        for (uint64_t j = 0; j < cols; j++) {
            const uint64_t digit = i % 3 == 2 ? (at(a, i - 1, j) + at(a, i - 2, j)) % p : below(&state, p);
            a.data[i * a.row_bytes + j / a.per_byte] += (uint8_t)(j % 5 ? digit * weight(a, j) : 0);
        }
    return a;
}

static struct packed take(pge_status (*get)(const pge_echelon *, pge_matrix **), const pge_echelon *e, unsigned p) {
    pge_matrix *matrix = output(get, e);
    uint64_t rows, cols;
    OK(pge_matrix_shape(matrix, &rows, &cols));
    struct packed result = packed_zero(p, rows, cols);
    OK(pge_matrix_get_rows(matrix, 0, rows, PGE_LAYOUT_PACKED, result.data, result.row_bytes));
    pge_matrix_free(matrix);
    return result;
}

enum { MOST = 128 };

struct bits {
    uint64_t words[MOST / 64];
};

static struct bits selection(pge_status (*get)(const pge_echelon *, uint64_t *, uint64_t), const pge_echelon *e) {
    uint64_t rank, pivots[MOST];
    struct bits bits = {{0}};
    OK(pge_get_rank(e, &rank));
    OK(get(e, pivots, MOST));
    for (uint64_t i = 0; i < rank; i++)
        bits.words[pivots[i] / 64] |= 1ull << pivots[i] % 64;
    return bits;
}

/* The selected positions, and then the others. */
static void to_front(struct bits bits, uint64_t len, uint64_t *order) {
    for (int wanted = 1; wanted >= 0; wanted--)
        for (uint64_t i = 0; i < len; i++)
            if ((int)(bits.words[i / 64] >> i % 64 & 1) == wanted)
                *order++ = i;
}

static void eliminate(unsigned p, uint64_t m, uint64_t n, uint64_t block_size) {
    struct packed a = input(p, m, n);
    pge_options *options = options_with(3, block_size);
    pge_matrix *matrix = zero(p, m, n);
    pge_echelon *e;
    /* The rows arrive a few at a time, as they do from a file. */
    for (uint64_t first = 0; first < m; first += 16)
        OK(pge_matrix_set_rows(matrix, first, m - first < 16 ? m - first : 16, PGE_LAYOUT_PACKED,
                               a.data + first * a.row_bytes, a.row_bytes));
    OK(pge_echelonize_consuming(matrix, options, &e));
    pge_matrix_free(matrix);
    pge_options_free(options);

    uint64_t rows[MOST], cols[MOST];
    to_front(selection(pge_get_pivot_rows, e), m, rows);
    to_front(selection(pge_get_pivot_cols, e), n, cols);
    struct packed multiplier = take(pge_get_multiplier, e, p), cleaner = take(pge_get_cleaner, e, p);
    struct packed remnant = take(pge_get_remnant, e, p);
    pge_echelon_free(e);

    /* (M 0; K I) A = (-I R; 0 0), with the selected rows and columns in front. */
    const uint64_t r = multiplier.rows;
    CHECK(r > 0 && multiplier.cols == r && cleaner.rows == m - r && remnant.cols == n - r);
    for (uint64_t i = 0; i < m; i++)
        for (uint64_t j = 0; j < n; j++) {
            unsigned sum = i < r ? 0 : at(a, rows[i], cols[j]);
            for (uint64_t k = 0; k < r; k++)
                sum += (i < r ? at(multiplier, i, k) : at(cleaner, i - r, k)) * at(a, rows[k], cols[j]);
            CHECK(sum % p == (i >= r ? 0 : j >= r ? at(remnant, i, j - r) : i == j ? p - 1 : 0));
        }
    for (uint64_t k = 0; k < r; k++)
        CHECK(rows[k] % 3 != 2 && cols[k] % 5 != 0);
    free(a.data);
    free(multiplier.data);
    free(cleaner.data);
    free(remnant.data);
}

int main(void) {
    const unsigned primes[] = {2, 3, 5, 7, 251};
    for (size_t i = 0; i < COUNT(primes); i++) {
        eliminate(primes[i], 67, 101, 0);
        eliminate(primes[i], 101, 43, 20);
    }
    return 0;
}
