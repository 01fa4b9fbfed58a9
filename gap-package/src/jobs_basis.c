// The jobs that rest on a semi-echelon basis: LU, a growing basis, spinning and induced actions.

#include "jobs.h"
#include "kept.h"
#include "rows.h"
#include "steps.h"

// Factorises the first input, and adds the pivots' rows and columns.
static bool factorise(Call *call, Obj results)
{
    uint64_t rank = 0;
    if (load(call, LEFT) && STEP(call, pge_lu_new(call->matrices[LEFT], call->options, &call->lu)))
        succeeded(call, pge_lu_rank(call->lu, &rank));
    drop(call, LEFT);
    uint64_t *pivots = room_for_numbers(call, 2 * rank);
    if (!STEP(call, pge_lu_pivots(call->lu, pivots, pivots + rank, rank)))
        return false;
    add_positions(call, results, pivots, rank);
    add_positions(call, results, pivots + rank, rank);
    return true;
}

// The pivots' rows and columns, and the vectors.
static void semi_echelon(Call *call, Obj results)
{
    if (factorise(call, results) && STEP(call, pge_lu_upper(call->lu, &call->matrices[RESULT])))
        add_result(call, results);
}

// The same, and then the coefficients and the relations.
static void semi_echelon_transformation(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    semi_echelon(call, results);
    if (STEP(call, pge_lu_transformation(call->lu, call->options, &m[RESULT], &m[SECOND_RESULT]))) {
        add_matrix(call, results, RESULT);
        add_matrix(call, results, SECOND_RESULT);
    }
}

// As `semi_echelon`, and then L and the orders of all rows and columns.
static void lu(Call *call, Obj results)
{
    uint64_t rows = count_rows(input(call, LEFT)), cols = input_cols(call, LEFT);
    semi_echelon(call, results);
    if (STEP(call, pge_lu_lower(call->lu, &call->matrices[RESULT])))
        add_result(call, results);
    uint64_t *orders = room_for_numbers(call, rows + cols);
    if (STEP(call, pge_lu_permutations(call->lu, orders, rows, orders + rows, cols))) {
        add_positions(call, results, orders, rows);
        add_positions(call, results, orders + rows, cols);
    }
}

static uint64_t dimension(Call *call)
{
    uint64_t value = 0;
    return STEP(call, pge_basis_dimension(call->basis, &value)) ? value : 0;
}

// Adds the pivot columns and the vectors of the basis, from vector `first` on.
static void add_basis(Call *call, Obj results, uint64_t first)
{
    uint64_t count = dimension(call), *pivots = room_for_numbers(call, count);
    if (STEP(call, pge_basis_pivots(call->basis, pivots, count)) &&
        STEP(call, pge_basis_vectors(call->basis, call->options, &call->matrices[RESULT]))) {
        add_positions(call, results, pivots + first, count - first);
        add(results, copy_out(call, call->matrices[RESULT], first, count - first));
    }
    drop(call, RESULT);
}

static bool span_first_input(Call *call)
{
    bool done = load(call, LEFT) &&
                STEP(call, pge_basis_new(call->field->handle, input_cols(call, LEFT), &call->basis)) &&
                STEP(call, pge_basis_add(call->basis, call->matrices[LEFT], call->options, NULL, 0));
    drop(call, LEFT);
    return done;
}

// The inputs are the seeds and the generators, and the parameter is the bound.
static bool spin_seeds(Call *call)
{
    uint64_t bound = UInt8_ObjInt(parameter(call, 0));
    return load(call, LEFT) && load_list(call, 1, true) &&
           STEP(call, pge_spin(call->matrices[LEFT], (const pge_matrix *const *)call->list, call->list_length,
                               bound, call->options, &call->basis));
}

static void spin(Call *call, Obj results)
{
    if (spin_seeds(call))
        add_basis(call, results, 0);
}

// The inputs are rows that span a subspace, and generators. It adds the basis, and for each generator the
// action on the subspace and on the quotient.
static void action(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (span_first_input(call) && load_list(call, 1, true))
        add_basis(call, results, 0);
    for (size_t k = 0; k < call->list_length; k++) {
        if (!STEP(call, pge_basis_action(call->basis, call->list[k], call->options, &m[RESULT], &m[SECOND_RESULT])))
            return;
        add_matrix(call, results, RESULT);
        add_matrix(call, results, SECOND_RESULT);
    }
}

// The first input is the list of vectors of a growing basis, and the second holds rows. The list only
// grows, so a kept basis is up to date if it is as long.
static bool resume_basis(Call *call)
{
    Obj vectors = input(call, LEFT);
    call->basis = take_basis(vectors, call->field);
    if (call->basis && dimension(call) != count_rows(vectors)) {
        pge_basis_free(call->basis);
        call->basis = NULL;
    }
    return (call->basis || span_first_input(call)) && load(call, RIGHT);
}

static void suspend_basis(Call *call)
{
    if (running(call)) {
        keep_basis(input(call, LEFT), call->field, call->basis, input_cols(call, LEFT));
        call->basis = NULL;
    }
}

// Which rows were new, and the new pivots and vectors.
static void extend_basis(Call *call, Obj results)
{
    if (!resume_basis(call))
        return;
    uint64_t before = dimension(call), rows = count_rows(input(call, RIGHT));
    bool *is_new = scratch(call, rows * sizeof *is_new);
    if (!STEP(call, pge_basis_add(call->basis, call->matrices[RIGHT], call->options, is_new, rows)))
        return;
    before_allocation();
    Obj list = NEW_PLIST(T_PLIST, rows);
    for (uint64_t i = 0; i < rows; i++)
        PushPlist(list, is_new[i] ? True : False);
    add(results, list);
    add_basis(call, results, before);
    suspend_basis(call);
}

// The residues and the coordinates.
static void reduce(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (resume_basis(call) &&
        STEP(call, pge_basis_reduce(call->basis, m[RIGHT], call->options, &m[RESULT], &m[SECOND_RESULT]))) {
        add_matrix(call, results, RESULT);
        add_matrix(call, results, SECOND_RESULT);
    }
    suspend_basis(call);
}

// Keeps of the matrix in RESULT the columns that are no pivots of the basis.
static bool drop_pivot_columns(Call *call, uint64_t cols)
{
    pge_matrix **m = call->matrices;
    uint64_t rank = dimension(call), count = 0;
    uint64_t *pivots = room_for_numbers(call, rank + cols);
    if (!STEP(call, pge_basis_pivots(call->basis, pivots, rank)))
        return false;
    uint64_t *others = pivots + rank;
    for (uint64_t k = 0; k < rank; k++)
        others[pivots[k]] = 1;
    for (uint64_t j = 0; j < cols; j++)
        if (!others[j])
            others[count++] = j;
    drop(call, LEFT);
    m[LEFT] = m[RESULT];
    m[RESULT] = NULL;
    return STEP(call, pge_select_cols(m[LEFT], others, count, call->options, &m[RESULT]));
}

// The inputs are seeds, one generator and further rows, by default the unit vectors. It adds the generator's
// action on the quotient by what the seeds spin to, and the rows' images there, or nothing if that is zero.
static void quotient(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    uint64_t cols = input_cols(call, LEFT);
    if (!load(call, LEFT) || !load_list(call, 1, false) ||
        !STEP(call, pge_spin(m[LEFT], (const pge_matrix *const *)call->list, 1, UINT64_MAX, call->options,
                             &call->basis)) ||
        dimension(call) == cols)
        return;
    if (STEP(call, pge_basis_action(call->basis, call->list[0], call->options, NULL, &m[RESULT])))
        add_result(call, results);
    if (call->list_length == 1 && !STEP(call, pge_matrix_identity(call->field->handle, cols, &m[RIGHT])))
        return;
    const pge_matrix *rows = call->list_length == 1 ? m[RIGHT] : call->list[1];
    if (STEP(call, pge_basis_reduce(call->basis, rows, call->options, &m[RESULT], NULL)) &&
        drop_pivot_columns(call, cols))
        add_result(call, results);
}

const NamedJob basis_jobs[] = {
    {"semiEchelon", semi_echelon},
    {"semiEchelonTransformation", semi_echelon_transformation},
    {"lu", lu},
    {"spin", spin},
    {"action", action},
    {"extendBasis", extend_basis},
    {"reduce", reduce},
    {"quotient", quotient},
    {0},
};
