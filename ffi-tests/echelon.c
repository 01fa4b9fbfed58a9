/* The main job through the C interface: values, layouts, options and errors. */
#include "check.h"

static void the_example_of_the_paper(uint64_t block_size) {
    pge_matrix *a = digits(3, "022010 022122 101021 201022 011211 122200");
    pge_options *options;
    pge_echelon *e;
    OK(pge_options_new(&options));
    OK(pge_options_set_threads(options, 3));
    OK(pge_options_set_block_size(options, block_size));
    OK(pge_echelonize(a, options, &e));
    CHECK(checked_rank(a, options) == 5);
    /* The result outlives what it was made from. */
    pge_matrix_free(a);
    pge_options_free(options);

    const uint64_t expected[5] = {0, 1, 2, 3, 5};
    uint64_t rows[5], cols[5];
    OK(pge_get_pivot_rows(e, rows, 5));
    OK(pge_get_pivot_cols(e, cols, 5));
    CHECK(!memcmp(rows, expected, sizeof rows) && !memcmp(cols, expected, sizeof cols));
    FAILS(pge_get_pivot_rows(e, rows, 4), PGE_ERROR_INVALID_ARGUMENT, "the capacity is 4");
    CHECK(same(output(pge_get_multiplier, e), digits(3, "11211 10220 00110 01212 22212")));
    CHECK(same(output(pge_get_cleaner, e), digits(3, "01000")));
    CHECK(same(output(pge_get_remnant, e), digits(3, "0 0 1 2 0")));
    pge_echelon_free(e);
}

static void the_ordinary_form(void) {
    pge_matrix *a = digits(5, "0021 0042 1234 2432");
    pge_options *options;
    pge_echelon *with, *without;
    OK(pge_options_new(&options));
    OK(pge_options_set_trafo(options, false));
    OK(pge_echelonize(a, NULL, &with));
    OK(pge_echelonize(a, options, &without));
    CHECK(same(output(pge_get_trafo, with), digits(5, "1010 4024 3012 3100")));
    CHECK(same(output(pge_get_rref, without), digits(5, "1200 0010 0001 0000")));
    pge_matrix *untouched = a;
    FAILS(pge_get_trafo(without, &untouched), PGE_ERROR_NOT_COMPUTED, "transformation");
    CHECK(untouched == a);
    pge_echelon_free(with);
    pge_echelon_free(without);
    pge_options_free(options);
    pge_matrix_free(a);
}

static void layouts(void) {
    /* Unaligned rows, with a gap after each. */
    uint8_t packed[8] = {0xee, 0x22, 0x02, 0xee, 0x09, 0x01, 0xee, 0xee}, copy[8];
    pge_matrix *a = zero(3, 2, 6);
    uint64_t rows, cols;
    OK(pge_matrix_shape(a, &rows, &cols));
    CHECK(rows == 2 && cols == 6);
    OK(pge_matrix_set_rows(a, 0, 2, PGE_LAYOUT_PACKED, packed + 1, 3));
    memset(copy, 0xee, sizeof copy);
    OK(pge_matrix_get_rows(a, 0, 2, PGE_LAYOUT_PACKED, copy + 1, 3));
    CHECK(!memcmp(copy, packed, sizeof copy));

    const int64_t integers[6] = {-3, 6, -2, INT64_MAX - 1, 0, 4};
    const uint16_t bad[6] = {0, 0, 0, 0, 3, 0};
    OK(pge_matrix_set_rows(a, 1, 1, PGE_LAYOUT_I64, integers, 0));
    FAILS(pge_matrix_set_rows(a, 1, 1, PGE_LAYOUT_U16, bad, 0), PGE_ERROR_BAD_ENTRY, "3 at row 1, column 4");
    FAILS(pge_matrix_set_rows(a, 1, 2, PGE_LAYOUT_U8, bad, 6), PGE_ERROR_INVALID_ARGUMENT, "2 rows from row 1");
    FAILS(pge_matrix_set_rows(a, 0, 2, PGE_LAYOUT_U8, bad, 5), PGE_ERROR_INVALID_ARGUMENT, "stride of 5");
    FAILS(pge_matrix_set_rows(a, 0, 1, 3, bad, 6), PGE_ERROR_INVALID_ARGUMENT, "3 is not a layout");
    FAILS(pge_matrix_get_rows(a, 0, 1, PGE_LAYOUT_U8, NULL, 6), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    CHECK(same(a, digits(3, "120102 001001")));
}

struct progress {
    double last;
    int calls, stop_at;
};

static int on_progress(double fraction, void *user) {
    struct progress *seen = user;
    CHECK(fraction >= seen->last && fraction <= 1);
    seen->last = fraction;
    return ++seen->calls == seen->stop_at;
}

static void progress(void) {
    pge_matrix *a = digits(2, "011 110 101");
    pge_options *options;
    pge_echelon *e = NULL;
    struct progress seen = {0, 0, 1};
    OK(pge_options_new(&options));
    OK(pge_options_set_progress(options, on_progress, &seen));
    FAILS(pge_echelonize(a, options, &e), PGE_ERROR_CANCELLED, "cancelled");
    CHECK(e == NULL);
    OK(pge_echelonize(a, options, &e));
    CHECK(seen.last == 1);
    pge_echelon_free(e);
    pge_options_free(options);
    pge_matrix_free(a);
}

static void bad_arguments(void) {
    pge_field *field = NULL;
    pge_echelon *e;
    FAILS(pge_field_new(561, &field), PGE_ERROR_NOT_A_FIELD, "561");
    FAILS(pge_field_new(2, NULL), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_echelonize(NULL, NULL, &e), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    FAILS(pge_options_set_threads(NULL, 1), PGE_ERROR_INVALID_ARGUMENT, "NULL");
    pge_field_free(field);
    pge_matrix_free(NULL);
    pge_options_free(NULL);
    pge_echelon_free(NULL);
}

int main(void) {
    CHECK(*pge_last_error() == 0);
    for (uint64_t block_size = 0; block_size <= 6; block_size++)
        the_example_of_the_paper(block_size);
    the_ordinary_form();
    layouts();
    progress();
    bad_arguments();
    return 0;
}
