// The jobs for sparse matrices. The entries of such an input come as one row, and their positions in the
// request's `patterns`.

#include "elements.h"
#include "jobs.h"
#include "steps.h"

#include <stdio.h>

static bool bad_position(Call *call, uint64_t row, uint64_t cols)
{
    char problem[128];
    snprintf(problem, sizeof problem, "the indices of row %llu must be integers from 1 to %llu",
             (unsigned long long)row + 1, (unsigned long long)cols);
    return fail_with(call, problem);
}

// Writes the rows and the columns of `count` entries, from 0.
static bool read_positions(Call *call, Obj pattern, uint64_t count, uint64_t *rows, uint64_t *cols)
{
    Obj indices = component(pattern, "indices");
    uint64_t width = UInt_ObjInt(component(pattern, "ncols")), done = 0;
    for (Int i = 0; i < LEN_LIST(indices); i++) {
        Obj row = ELM_LIST(indices, i + 1);
        for (Int k = 1; k <= LEN_LIST(row) && done < count; k++, done++) {
            Obj col = ELM0_LIST(row, k);
            if (!IS_POS_INTOBJ(col) || (uint64_t)INT_INTOBJ(col) > width)
                return bad_position(call, i, width);
            rows[done] = i;
            cols[done] = INT_INTOBJ(col) - 1;
        }
    }
    return done == count || fail_with(call, "a matrix was changed while it was being read");
}

// Converts a sparse or dense input into the place of the same number in `call->sparse`.
static bool load_sparse(Call *call, int place)
{
    Obj pattern = ELM_LIST(component(call->request, "patterns"), place + 1);
    if (pattern == Fail)
        return load(call, place) && STEP(call, pge_sparse_from_matrix(call->matrices[place], &call->sparse[place]));
    uint64_t height = UInt_ObjInt(component(pattern, "nrows")), width = UInt_ObjInt(component(pattern, "ncols"));
    uint64_t count = input_cols(call, place), *at = scratch(call, 2 * count * sizeof *at);
    return at && read_positions(call, pattern, count, at, at + count) && load_numbers(call, place) &&
           STEP(call, pge_sparse_new_wide(call->field->handle, height, width, at, at + count, call->numbers, count,
                                          &call->sparse[place]));
}

// Adds the sparse RESULT: its number of columns, and lists of the columns and of the entries of each row.
static void add_sparse(Call *call, Obj results)
{
    uint64_t height = 0, width = 0, count = 0;
    if (!STEP(call, pge_sparse_shape(call->sparse[RESULT], &height, &width, &count)))
        return;
    uint64_t words = call->field->words, *rows = scratch(call, (2 + words) * count * sizeof *rows);
    if (!STEP(call, pge_sparse_get_entries(call->sparse[RESULT], rows, rows + count, NULL, count)) ||
        !STEP(call, pge_sparse_get_elements_wide(call->sparse[RESULT], rows + 2 * count, count * words)))
        return;
    Obj indices = NEW_PLIST(T_PLIST, height), entries = NEW_PLIST(T_PLIST, height);
    for (uint64_t i = 0, first = 0, end = 0; i < height && poll_interrupt(call); i++, first = end) {
        while (end < count && rows[end] == i)
            end++;
        add_positions(call, indices, rows + count + first, end - first);
        add(entries, make_plain_row(call, rows + 2 * count + first * words, end - first));
    }
    add(results, INTOBJ_INT(width));
    add(results, indices);
    add(results, entries);
}

// The same for the dense RESULT.
static void add_as_sparse(Call *call, Obj results)
{
    if (STEP(call, pge_sparse_from_matrix(call->matrices[RESULT], &call->sparse[RESULT]))) {
        drop(call, RESULT);
        add_sparse(call, results);
    }
}

static void rank(Call *call, Obj results)
{
    uint64_t value = 0;
    if (load_sparse(call, LEFT) && STEP(call, pge_sparse_rank(call->sparse[LEFT], call->options, &value)))
        add(results, INTOBJ_INT(value));
}

static void profiles(Call *call, Obj results)
{
    uint64_t rows = 0, cols = 0, rank = 0;
    if (!load_sparse(call, LEFT) || !STEP(call, pge_sparse_shape(call->sparse[LEFT], &rows, &cols, NULL)))
        return;
    uint64_t room = rows < cols ? rows : cols, *both = room_for_numbers(call, 2 * room);
    if (STEP(call, pge_sparse_rank_profiles(call->sparse[LEFT], call->options, room, both, both + room, &rank)))
        add_profiles(call, results, both, room, rank);
}

static void determinant(Call *call, Obj results)
{
    uint64_t number[MAX_WORDS];
    if (load_sparse(call, LEFT) &&
        STEP(call, pge_sparse_determinant_wide(call->sparse[LEFT], call->options, number, MAX_WORDS)))
        add(results, make_element(call, number));
}

static void triangulized(Call *call, Obj results)
{
    pge_sparse **s = call->sparse;
    if (load_sparse(call, LEFT) && STEP(call, pge_sparse_rref(s[LEFT], call->options, &s[RESULT])))
        add_sparse(call, results);
}

static void nullspace(Call *call, Obj results)
{
    if (load_sparse(call, LEFT) &&
        STEP(call, pge_sparse_left_nullspace(call->sparse[LEFT], call->options, &call->matrices[RESULT])))
        add_as_sparse(call, results);
}

static void null_basis(Call *call, Obj results)
{
    pge_sparse **s = call->sparse;
    if (load_sparse(call, LEFT) && STEP(call, pge_sparse_left_null_basis(s[LEFT], call->options, &s[RESULT])))
        add_sparse(call, results);
}

static void transposed(Call *call, Obj results)
{
    if (load_sparse(call, LEFT) && STEP(call, pge_sparse_transpose(call->sparse[LEFT], &call->sparse[RESULT])))
        add_sparse(call, results);
}

static void solution(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load_sparse(call, LEFT) && load(call, RIGHT)) {
        pge_status status = pge_sparse_solve_left(call->sparse[LEFT], m[RIGHT], call->options, &m[RESULT]);
        add_result_unless(call, results, status, PGE_ERROR_NO_SOLUTION);
    }
}

static void times_dense(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load_sparse(call, LEFT) && load(call, RIGHT) &&
        STEP(call, pge_sparse_mul_right(call->sparse[LEFT], m[RIGHT], call->options, &m[RESULT])))
        add_result(call, results);
}

static void dense_times(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load(call, LEFT) && load_sparse(call, RIGHT) &&
        STEP(call, pge_sparse_mul_left(call->sparse[RIGHT], m[LEFT], call->options, &m[RESULT])))
        add_result(call, results);
}

static void times_sparse(Call *call, Obj results)
{
    pge_sparse **s = call->sparse;
    if (load_sparse(call, LEFT) && load_sparse(call, RIGHT) &&
        STEP(call, pge_sparse_mul(s[LEFT], s[RIGHT], call->options, &s[RESULT])))
        add_sparse(call, results);
}

static void homology(Call *call, Obj results)
{
    pge_sparse **s = call->sparse;
    if (load_sparse(call, LEFT) && load_sparse(call, RIGHT) &&
        STEP(call, pge_sparse_homology(s[LEFT], s[RIGHT], call->options, &call->matrices[RESULT])))
        add_as_sparse(call, results);
}

const NamedJob sparse_jobs[] = {
    {"sparse rank", rank},
    {"sparse profiles", profiles},
    {"sparse determinant", determinant},
    {"sparse triangulized", triangulized},
    {"sparse nullspace", nullspace},
    {"sparse null basis", null_basis},
    {"sparse transposed", transposed},
    {"sparse solution", solution},
    {"sparse times dense", times_dense},
    {"dense times sparse", dense_times},
    {"sparse times sparse", times_sparse},
    {"sparse homology", homology},
    {0},
};
