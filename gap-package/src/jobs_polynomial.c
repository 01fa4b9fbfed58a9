// Polynomials, and what follows from their factors. A polynomial is a row of coefficients, constant first.

#include "elements.h"
#include "jobs.h"
#include "steps.h"

// Converts an input into the place of the same number.
static bool load_polynomial(Call *call, int place)
{
    return load_numbers(call, place) && STEP(call, pge_polynomial_new(call->field->handle, call->numbers,
                                                                     input_cols(call, place), &call->polynomials[place]));
}

// Adds RESULT, and frees it.
static void add_polynomial(Call *call, Obj results)
{
    pge_polynomial **f = &call->polynomials[RESULT];
    uint64_t length = 0;
    if (STEP(call, pge_polynomial_length(*f, &length)) && room_for_numbers(call, length * call->field->words) &&
        STEP(call, pge_polynomial_coefficients(*f, call->numbers, length * call->field->words)))
        add(results, make_plain_row(call, call->numbers, length));
    pge_polynomial_free(*f);
    *f = NULL;
}

// Adds each factor and then its multiplicity.
static void add_factors(Call *call, Obj results)
{
    uint64_t count = 0, multiplicity = 0;
    succeeded(call, pge_factors_count(call->factors, &count));
    for (uint64_t k = 0; k < count; k++)
        if (STEP(call, pge_factors_get(call->factors, k, &multiplicity, &call->polynomials[RESULT]))) {
            add_polynomial(call, results);
            add(results, INTOBJ_INT(multiplicity));
        }
}

// The parameter is the highest degree.
static void factor(Call *call, Obj results)
{
    uint64_t most = UInt8_ObjInt(parameter(call, 0));
    if (load_polynomial(call, LEFT) &&
        STEP(call, pge_polynomial_factor(call->polynomials[LEFT], most, call->options, &call->factors)))
        add_factors(call, results);
}

static void gcd(Call *call, Obj results)
{
    pge_polynomial **f = call->polynomials;
    if (load_polynomial(call, LEFT) && load_polynomial(call, RIGHT) &&
        STEP(call, pge_polynomial_gcd(f[LEFT], f[RIGHT], call->options, &f[RESULT])))
        add_polynomial(call, results);
}

// The parameter is the exponent.
static void power_mod(Call *call, Obj results)
{
    pge_polynomial **f = call->polynomials;
    uint64_t words = 0;
    if (load_polynomial(call, LEFT) && load_polynomial(call, RIGHT) && load_magnitude(call, parameter(call, 0), &words) &&
        STEP(call, pge_polynomial_power_mod(f[LEFT], call->numbers, words, f[RIGHT], call->options, &f[RESULT])))
        add_polynomial(call, results);
}

static void invariant_factors(Call *call, Obj results)
{
    if (load(call, LEFT) && STEP(call, pge_invariant_factors(call->matrices[LEFT], call->options, &call->factors)))
        add_factors(call, results);
}

static void order(Call *call, Obj results)
{
    uint64_t words = input_cols(call, LEFT) * call->field->words + 1;
    if (!load(call, LEFT) || !room_for_numbers(call, words) ||
        !STEP(call, pge_order(call->matrices[LEFT], call->options, call->numbers, words)))
        return;
    while (call->numbers[words - 1] == 0)
        words--;
    before_allocation();
    add(results, MakeObjInt((const UInt *)call->numbers, (int)words));
}

const NamedJob polynomial_jobs[] = {
    {"factor", factor},
    {"gcd", gcd},
    {"powerMod", power_mod},
    {"invariantFactors", invariant_factors},
    {"order", order},
    {0},
};
