// Arithmetic with matrices, and their polynomials. A polynomial is a row of coefficients, constant first.

#include "elements.h"
#include "jobs.h"
#include "steps.h"

typedef pge_status Binary(const pge_matrix *, const pge_matrix *, const pge_options *, pge_matrix **);
typedef pge_status Joiner(const pge_matrix *const *, uint64_t, const pge_options *, pge_matrix **);
typedef pge_status Selector(const pge_matrix *, const uint64_t *, uint64_t, const pge_options *, pge_matrix **);

static void binary(Call *call, Obj results, Binary *operation)
{
    pge_matrix **m = call->matrices;
    if (load(call, LEFT) && load(call, RIGHT) && STEP(call, operation(m[LEFT], m[RIGHT], call->options, &m[RESULT])))
        add_result(call, results);
}

static void product(Call *call, Obj results)
{
    binary(call, results, pge_mul);
}

static void sum(Call *call, Obj results)
{
    binary(call, results, pge_add);
}

static void difference(Call *call, Obj results)
{
    binary(call, results, pge_sub);
}

static void kronecker(Call *call, Obj results)
{
    binary(call, results, pge_kronecker);
}

// The second input has the scalar as its one entry.
static void scale(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    if (load(call, LEFT) && load_numbers(call, RIGHT) &&
        STEP(call, pge_scale_wide(m[LEFT], call->numbers, call->options, &m[RESULT])))
        add_result(call, results);
}

static void power(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    uint64_t words = 0;
    bool is_negative = IS_NEG_INT(parameter(call, 0));
    if (load(call, LEFT) && load_magnitude(call, parameter(call, 0), &words))
        add_result_unless(call, results,
                          pge_power_wide(m[LEFT], call->numbers, words, is_negative, call->options, &m[RESULT]),
                          PGE_ERROR_SINGULAR);
}

static void evaluate(Call *call, Obj results)
{
    pge_matrix **m = call->matrices;
    uint64_t count = input_cols(call, RIGHT);
    if (load(call, LEFT) && load_numbers(call, RIGHT) &&
        STEP(call, pge_evaluate_wide(m[LEFT], call->numbers, count, call->options, &m[RESULT])))
        add_result(call, results);
}

static void trace(Call *call, Obj results)
{
    uint64_t number[MAX_WORDS];
    if (load(call, LEFT) &&
        STEP(call, pge_trace_wide(call->matrices[LEFT], number, MAX_WORDS)))
        add(results, make_element(call, number));
}

static void join(Call *call, Obj results, Joiner *joiner)
{
    if (load_list(call, 0, false) && STEP(call, joiner((const pge_matrix *const *)call->list, call->list_length,
                                                       call->options, &call->matrices[RESULT])))
        add_result(call, results);
}

static void stack(Call *call, Obj results)
{
    join(call, results, pge_stack);
}

static void augment(Call *call, Obj results)
{
    join(call, results, pge_augment);
}

static bool select_positions(Call *call, Selector *selector, Obj positions, int from, int to)
{
    uint64_t count = LEN_LIST(positions), *indices = room_for_numbers(call, count);
    for (uint64_t k = 0; indices && k < count; k++)
        indices[k] = UInt8_ObjInt(ELM_LIST(positions, k + 1)) - 1;
    return STEP(call, selector(call->matrices[from], indices, count, call->options, &call->matrices[to]));
}

// The parameters are the lists of rows and of columns.
static void submatrix(Call *call, Obj results)
{
    if (load(call, LEFT) && select_positions(call, pge_select_rows, parameter(call, 0), LEFT, RIGHT) &&
        select_positions(call, pge_select_cols, parameter(call, 1), RIGHT, RESULT))
        add_result(call, results);
}

static void characteristic_polynomial(Call *call, Obj results)
{
    uint64_t count = input_cols(call, LEFT) + 1, capacity = count * call->field->words;
    if (load(call, LEFT) && room_for_numbers(call, capacity) &&
        STEP(call, pge_charpoly_wide(call->matrices[LEFT], call->options, call->numbers, capacity)))
        add(results, make_plain_row(call, call->numbers, count));
}

static void minimal_polynomial(Call *call, Obj results)
{
    uint64_t capacity = (input_cols(call, LEFT) + 1) * call->field->words, degree = 0;
    if (load(call, LEFT) && room_for_numbers(call, capacity) &&
        STEP(call, pge_minpoly_wide(call->matrices[LEFT], call->options, call->numbers, capacity, &degree)))
        add(results, make_plain_row(call, call->numbers, degree + 1));
}

const NamedJob algebra_jobs[] = {
    {"product", product},
    {"sum", sum},
    {"difference", difference},
    {"kronecker", kronecker},
    {"scale", scale},
    {"power", power},
    {"evaluate", evaluate},
    {"trace", trace},
    {"stack", stack},
    {"augment", augment},
    {"submatrix", submatrix},
    {"characteristicPolynomial", characteristic_polynomial},
    {"minimalPolynomial", minimal_polynomial},
    {0},
};
