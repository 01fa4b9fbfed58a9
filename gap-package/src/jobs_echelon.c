// The jobs that rest on the reduced echelon form.

#include "elements.h"
#include "jobs.h"
#include "rows.h"
#include "steps.h"

typedef pge_status Getter(const pge_echelon *, pge_matrix **);
typedef pge_status PivotGetter(const pge_echelon *, uint64_t *, uint64_t);

// Uses up a matrix, and returns its rank.
static uint64_t echelonize(Call *call, int place, bool trafo)
{
    uint64_t rank = 0;
    if (STEP(call, pge_options_set_trafo(call->options, trafo)) &&
        STEP(call, pge_echelonize_consuming(call->matrices[place], call->options, &call->echelon)))
        succeeded(call, pge_get_rank(call->echelon, &rank));
    return rank;
}

// Puts a part of the echelon form in RESULT.
static bool fetch(Call *call, Getter *get)
{
    drop(call, RESULT);
    return poll_interrupt(call) && succeeded(call, get(call->echelon, &call->matrices[RESULT]));
}

static const uint64_t *fetch_pivots(Call *call, PivotGetter *get, uint64_t rank)
{
    uint64_t *pivots = scratch(call, rank * sizeof *pivots);
    return STEP(call, get(call->echelon, pivots, rank)) ? pivots : NULL;
}

static void add_pivots(Call *call, Obj results, PivotGetter *get, uint64_t rank)
{
    add_positions(call, results, fetch_pivots(call, get, rank), rank);
}

static void rank(Call *call, Obj results)
{
    uint64_t value = 0;
    if (load(call, LEFT) && STEP(call, pge_rank(call->matrices[LEFT], call->options, &value)))
        add(results, INTOBJ_INT(value));
}

static void profiles(Call *call, Obj results)
{
    uint64_t rank = 0, room = count_rows(input(call, LEFT)), *both = room_for_numbers(call, 2 * room);
    if (load(call, LEFT) &&
        STEP(call, pge_rank_profiles(call->matrices[LEFT], call->options, room, both, both + room, &rank)))
        add_profiles(call, results, both, room, rank);
}

static void determinant(Call *call, Obj results)
{
    uint64_t number[MAX_WORDS];
    if (load(call, LEFT) &&
        STEP(call, pge_determinant_wide(call->matrices[LEFT], call->options, number, MAX_WORDS)))
        add(results, make_element(call, number));
}

static void triangulized(Call *call, Obj results)
{
    load(call, LEFT);
    echelonize(call, LEFT, false);
    fetch(call, pge_get_rref);
    add_result(call, results);
}

// Adds the pivot columns and the non-zero rows of the reduced form, and returns the rank.
static uint64_t add_echelon(Call *call, Obj results, bool trafo)
{
    load(call, LEFT);
    uint64_t rank = echelonize(call, LEFT, trafo);
    add_pivots(call, results, pge_get_pivot_cols, rank);
    fetch(call, pge_get_rref);
    add(results, copy_out(call, call->matrices[RESULT], 0, rank));
    return rank;
}

static void echelon(Call *call, Obj results)
{
    add_echelon(call, results, false);
}

// As `echelon`, and then the coefficients and the relations.
static void transformation(Call *call, Obj results)
{
    uint64_t rank = add_echelon(call, results, true), rows = 0;
    if (fetch(call, pge_get_trafo) && STEP(call, pge_matrix_shape(call->matrices[RESULT], &rows, NULL))) {
        add(results, copy_out(call, call->matrices[RESULT], 0, rank));
        add(results, copy_out(call, call->matrices[RESULT], rank, rows - rank));
    }
}

// The pivot rows and columns, the multiplier, the cleaner and the remnant.
static void compact(Call *call, Obj results)
{
    Getter *const parts[] = {pge_get_multiplier, pge_get_cleaner, pge_get_remnant};
    load(call, LEFT);
    uint64_t rank = echelonize(call, LEFT, true);
    add_pivots(call, results, pge_get_pivot_rows, rank);
    add_pivots(call, results, pge_get_pivot_cols, rank);
    for (size_t k = 0; k < ARRAY_SIZE(parts) && fetch(call, parts[k]); k++)
        add_result(call, results);
}

static bool find_nullspace(Call *call)
{
    pge_matrix **m = call->matrices;
    return load(call, LEFT) && STEP(call, pge_left_nullspace(m[LEFT], call->options, &m[RESULT]));
}

static void nullspace(Call *call, Obj results)
{
    find_nullspace(call);
    add_result(call, results);
}

static void triangulized_nullspace(Call *call, Obj results)
{
    find_nullspace(call);
    drop(call, LEFT);
    echelonize(call, RESULT, false);
    fetch(call, pge_get_rref);
    add_result(call, results);
}

static void inverse(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load(call, LEFT))
        add_result_unless(call, results, pge_inverse(m[LEFT], call->options, &m[RESULT]), PGE_ERROR_SINGULAR);
}

static void solution(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load(call, LEFT) && load(call, RIGHT)) {
        pge_status status = pge_solve_left(m[LEFT], m[RIGHT], call->options, &m[RESULT]);
        add_result_unless(call, results, status, PGE_ERROR_NO_SOLUTION);
    }
}

static void homology(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load(call, LEFT) && load(call, RIGHT) &&
        STEP(call, pge_homology(m[LEFT], m[RIGHT], call->options, &m[RESULT])))
        add_result(call, results);
}

static void add_block(Call *call, Obj results, uint64_t row, uint64_t col, uint64_t rows, uint64_t cols)
{
    pge_matrix **m = call->matrices;
    drop(call, LEFT);
    if (STEP(call, pge_matrix_submatrix(m[RESULT], row, col, rows, cols, &m[LEFT])))
        add(results, copy_out(call, m[LEFT], 0, rows));
}

// Zassenhaus: the reduced form of (A A; B 0) is (sum *; 0 intersection).
static void sum_intersection(Call *call, Obj results)
{
    Obj a = input(call, LEFT), b = input(call, RIGHT);
    uint64_t cols = input_cols(call, LEFT), second = second_copy_column(call->field, cols);
    uint64_t upper = count_rows(a), rows = upper + count_rows(b);
    pge_matrix **both = &call->matrices[LEFT];
    if (STEP(call, pge_matrix_new(call->field->handle, rows, second + cols, both)) &&
        copy_in(call, a, cols, true, *both, 0))
        copy_in(call, b, cols, false, *both, upper);
    uint64_t rank = echelonize(call, LEFT, false), sum = 0;
    const uint64_t *pivots = fetch_pivots(call, pge_get_pivot_cols, rank);
    while (pivots && sum < rank && pivots[sum] < cols)
        sum++;
    fetch(call, pge_get_rref);
    add_block(call, results, 0, 0, sum, cols);
    add_block(call, results, sum, second, rank - sum, cols);
}

const NamedJob echelon_jobs[] = {
    {"rank", rank},
    {"profiles", profiles},
    {"determinant", determinant},
    {"triangulized", triangulized},
    {"echelon", echelon},
    {"transformation", transformation},
    {"compact", compact},
    {"nullspace", nullspace},
    {"triangulizedNullspace", triangulized_nullspace},
    {"inverse", inverse},
    {"solution", solution},
    {"homology", homology},
    {"sumIntersection", sum_intersection},
    {0},
};
