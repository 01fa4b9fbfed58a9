/* Sizes that wrap, offsets past 2^32, and very tall and wide matrices. */
#include "process.h"

#include <sys/mman.h>

static void sizes_that_wrap(void) {
    pge_field *field;
    pge_matrix *a = NULL;
    OK(pge_field_new(251, &field));
    FAILS(pge_matrix_new(field, 1ull << 32, 1ull << 32, &a), PGE_ERROR_OUT_OF_MEMORY, "needs 16.0 EiB");
    FAILS(pge_matrix_new(field, 1, UINT64_MAX, &a), PGE_ERROR_INVALID_ARGUMENT, "18446744073709551615");
    FAILS(pge_matrix_new(field, UINT64_MAX, 0, &a), PGE_ERROR_INVALID_ARGUMENT, "2^40");
    FAILS(pge_matrix_identity(field, 1ull << 40, &a), PGE_ERROR_OUT_OF_MEMORY, "needs");
    FAILS(pge_matrix_random(field, 1ull << 32, 1ull << 32, 1, &a), PGE_ERROR_OUT_OF_MEMORY, "needs");
    FAILS(pge_matrix_random_of_rank(field, 1 << 30, 1 << 30, 1, 1, NULL, &a), PGE_ERROR_OUT_OF_MEMORY, "needs");
    FAILS(pge_matrix_random_of_rank(field, UINT64_MAX, UINT64_MAX, UINT64_MAX, 1, NULL, &a),
          PGE_ERROR_INVALID_ARGUMENT, "2^40");
    pge_field_free(field);

    FILE *file = fopen("promise.txt", "w");
    CHECK(file && fputs("1 7 46341 46341\n123456012\n", file) >= 0 && !fclose(file));
    const pge_status status = pge_matrix_load("promise.txt", "meataxe-text", NULL, &a);
    CHECK(status == PGE_ERROR_FORMAT && a == NULL);

    uint8_t bytes[2] = {0};
    pge_options *options = options_with(2, UINT64_MAX);
    a = digits(2, "1 1 1");
    FAILS(pge_matrix_set_rows(a, UINT64_MAX, 2, PGE_LAYOUT_U8, bytes, 1), PGE_ERROR_INVALID_ARGUMENT, "within");
    FAILS(pge_matrix_get_rows(a, 0, 3, PGE_LAYOUT_U8, bytes, SIZE_MAX), PGE_ERROR_INVALID_ARGUMENT, "stride");
    CHECK(checked_rank(a, options) == 1);
    pge_options_free(options);
    pge_matrix_free(a);
    CHECK(status_line("VmHWM:") < 32 << 10 && status_line("VmPeak:") < 512 << 10);
}

/* The transformation of the tall matrix would take 125 GB over GF(2), so it must never be built. */
static void tall_and_wide(uint64_t q, uint64_t m, uint64_t n) {
    pge_options *o = options_with(2, 0);
    pge_matrix *tall = of_rank(q, m, n, n), *x = random_matrix(q, n, 2, 1), *b = times(tall, x), *wide, *y, *c;
    pge_echelon *e;
    OK(pge_transpose(tall, o, &wide));
    for (int i = 0; i < 2; i++) {
        uint64_t rank;
        OK(pge_echelonize(i ? tall : wide, o, &e));
        OK(pge_get_rank(e, &rank));
        CHECK(rank == n);
        OK(pge_verify(i ? tall : wide, e, 1, o));
        pge_echelon_free(e);
    }
    /* Over-determined, then inconsistent. */
    OK(pge_solve_right(tall, b, o, &y));
    CHECK(same(y, copy_of(x)));
    OK(pge_matrix_set_entry(b, m - 1, 1, !entry(b, m - 1, 1)));
    FAILS(pge_solve_right(tall, b, o, &y), PGE_ERROR_NO_SOLUTION, "column 1");
    /* Under-determined, from either side. */
    OK(pge_solve_right(wide, x, o, &y));
    CHECK(same(times(wide, y), x));
    pge_matrix_free(y);
    c = random_matrix(q, 2, n, 2);
    OK(pge_solve_left(tall, c, o, &y));
    CHECK(same(times(y, tall), c));
    pge_matrix_free(y);
    pge_matrix_free(b);
    pge_matrix_free(wide);
    pge_matrix_free(tall);
    pge_options_free(o);
}

/* Only the pages of the rows can be touched, so this also shows that the gaps are not. */
static void a_stride_above_4_gib(void) {
    const size_t stride = (1ull << 32) + (1 << 16), size = 2 * stride + 3;
    uint8_t *data = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(data != MAP_FAILED);
    for (size_t i = 0; i < 3; i++)
        CHECK(!mprotect(data + i * stride, 3, PROT_READ | PROT_WRITE));
    pge_matrix *a = digits(7, "123 456 012"), *b = zero(7, 3, 3);
    OK(pge_matrix_get_rows(a, 0, 3, PGE_LAYOUT_U8, data, stride));
    CHECK(data[stride] == 4 && data[2 * stride + 2] == 2);
    OK(pge_matrix_set_rows(b, 0, 3, PGE_LAYOUT_U8, data, stride));
    CHECK(same(a, b) && !munmap(data, size));
}

/* Zeros that are never touched take no memory, but a small machine still refuses them. */
static pge_matrix *large_zero(uint64_t q, uint64_t rows, uint64_t cols) {
    pge_field *field;
    pge_matrix *a = NULL;
    OK(pge_field_new(q, &field));
    if (pge_matrix_new(field, rows, cols, &a) != PGE_OK) {
        CHECK(strstr(pge_last_error(), "are available"));
        printf("skipped: %s\n", pge_last_error());
    }
    pge_field_free(field);
    return a;
}

static void bytes_past_4_gib(void) {
    const uint64_t n = 66000;
    pge_matrix *a = large_zero(251, n, n), *corner;
    if (!a)
        return;
    uint8_t *row = calloc(n, 1);
    row[n - 2] = 5;
    OK(pge_matrix_set_rows(a, n - 2, 1, PGE_LAYOUT_U8, row, n));
    OK(pge_matrix_set_entry(a, n - 1, n - 1, 7));
    OK(pge_matrix_get_rows(a, n - 1, 1, PGE_LAYOUT_U8, row, n));
    CHECK(row[n - 2] == 0 && row[n - 1] == 7);
    OK(pge_matrix_submatrix(a, n - 2, n - 2, 2, 2, &corner));
    CHECK(same(corner, digits(251, "50 07")));
    free(row);
    pge_matrix_free(a);
}

static void an_elimination_of_more_than_2_to_the_32_entries(void) {
    const uint64_t m = 4100, n = 1 << 20;
    pge_matrix *a = large_zero(2, m, n);
    if (!a)
        return;
    pge_options *options = options_with(2, 0);
    uint64_t rows[2], cols[2], rank;
    OK(pge_matrix_set_entry(a, m / 2, n - 1, 1));
    OK(pge_matrix_set_entry(a, m - 2, n - 1, 1));
    OK(pge_matrix_set_entry(a, m - 1, 3, 1));
    OK(pge_rank_profiles(a, options, 2, rows, cols, &rank));
    CHECK(rank == 2 && rows[0] == m / 2 && rows[1] == m - 1 && cols[0] == 3 && cols[1] == n - 1);
    pge_options_free(options);
    pge_matrix_free(a);
}

int main(void) {
    sizes_that_wrap();
    tall_and_wide(3, 1000, 1);
    tall_and_wide(65521, 1000, 1);
    tall_and_wide(2, 1000000, 100);
    /* The input has 16 MB. */
    CHECK(status_line("VmHWM:") < 256 << 10);
    a_stride_above_4_gib();
    bytes_past_4_gib();
    an_elimination_of_more_than_2_to_the_32_entries();
    return 0;
}
