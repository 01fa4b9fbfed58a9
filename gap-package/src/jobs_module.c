// Modules. The inputs are the generators of one or two, and perhaps some rows. The first parameter is the number of
// generators that each has.

#include "jobs.h"
#include "steps.h"

typedef pge_status Construction(const pge_module *, uint64_t, const pge_options *, pge_module **);
typedef pge_status Analysis(const pge_module *, uint64_t, const pge_options *, pge_composition **);

static uint64_t number(Call *call, size_t place)
{
    return UInt8_ObjInt(parameter(call, place));
}

// Makes so many modules, from LEFT on.
static bool load_modules(Call *call, int modules)
{
    uint64_t count = number(call, 0);
    load_list(call, 0, true);
    for (int k = 0; k < modules; k++)
        if (!STEP(call, pge_module_new((const pge_matrix *const *)call->list + k * count, count, &call->modules[k])))
            return false;
    return true;
}

static const pge_matrix *rows_after_module(Call *call)
{
    return call->list[number(call, 0)];
}

// Adds the list of the generators, and frees the module.
static void add_module(Call *call, Obj results, int place)
{
    before_allocation();
    Obj generators = NEW_PLIST(T_PLIST, 0);
    for (uint64_t k = 0; k < number(call, 0); k++)
        if (STEP(call, pge_module_generator(call->modules[place], k, &call->matrices[RESULT])))
            add_matrix(call, generators, RESULT);
    add(results, generators);
    pge_module_free(call->modules[place]);
    call->modules[place] = NULL;
}

static void add_matrix_or_fail(Call *call, Obj results)
{
    if (call->matrices[RESULT])
        add_matrix(call, results, RESULT);
    else
        add(results, Fail);
}

static void dual(Call *call, Obj results)
{
    if (load_modules(call, 1) && STEP(call, pge_module_dual(call->modules[LEFT], call->options, &call->modules[RESULT])))
        add_module(call, results, RESULT);
}

static void tensor(Call *call, Obj results)
{
    pge_module **m = call->modules;
    if (load_modules(call, 2) && STEP(call, pge_module_tensor(m[LEFT], m[RIGHT], call->options, &m[RESULT])))
        add_module(call, results, RESULT);
}

// The second parameter is the power.
static void power(Call *call, Obj results, Construction *construct)
{
    pge_module **m = call->modules;
    if (load_modules(call, 1) && STEP(call, construct(m[LEFT], number(call, 1), call->options, &m[RESULT])))
        add_module(call, results, RESULT);
}

static void symmetric_power(Call *call, Obj results)
{
    power(call, results, pge_module_symmetric_power);
}

static void exterior_power(Call *call, Obj results)
{
    power(call, results, pge_module_exterior_power);
}

// The basis of the submodule that the rows generate, the submodule and the quotient.
static void split(Call *call, Obj results)
{
    pge_module **m = call->modules;
    if (load_modules(call, 1) && STEP(call, pge_module_split(m[LEFT], rows_after_module(call), call->options,
                                                            &call->matrices[RESULT], &m[RESULT], &m[SECOND_RESULT]))) {
        add_matrix(call, results, RESULT);
        add_module(call, results, RESULT);
        add_module(call, results, SECOND_RESULT);
    }
}

// The basis, and the script as one list. That has 0 in the place of the generator for a seed.
static void standard_basis(Call *call, Obj results)
{
    uint64_t capacity = 2 * input_cols(call, 0), rows = 0, *script = room_for_numbers(call, capacity);
    if (load_modules(call, 1) &&
        STEP(call, pge_module_standard_basis(call->modules[LEFT], rows_after_module(call), call->options, script,
                                             capacity, &call->matrices[RESULT])) &&
        STEP(call, pge_matrix_shape(call->matrices[RESULT], &rows, NULL))) {
        add_matrix(call, results, RESULT);
        add_positions(call, results, script, 2 * rows);
    }
}

// The second parameter is the seed, here and below. It adds a submodule or `fail`, and the degree or 0.
static void irreducibility(Call *call, Obj results)
{
    uint64_t degree = 0;
    if (load_modules(call, 1) && STEP(call, pge_module_irreducibility(call->modules[LEFT], number(call, 1), call->options,
                                                                     &call->matrices[RESULT], &degree))) {
        add_matrix_or_fail(call, results);
        add(results, INTOBJ_INT(degree));
    }
}

// Adds the series, the last place in it of each layer, the basis or `fail`, and for each factor its degree and its
// generators.
static void add_composition(Call *call, Obj results, bool has_basis)
{
    const pge_composition *found = call->composition;
    uint64_t count = 0, length = 0, layers = 0, degree = 0;
    if (!STEP(call, pge_composition_count(found, &count, &length)))
        return;
    uint64_t *numbers = room_for_numbers(call, length);
    if (STEP(call, pge_composition_series(found, numbers, length)))
        add_positions(call, results, numbers, length);
    if (STEP(call, pge_composition_layers(found, numbers, length, &layers))) {
        for (uint64_t k = 0, end = 0; k < layers; k++)
            numbers[k] = (end += numbers[k]) - 1;
        add_positions(call, results, numbers, layers);
    }
    if (!has_basis || STEP(call, pge_composition_basis(found, &call->matrices[RESULT])))
        add_matrix_or_fail(call, results);
    for (uint64_t k = 0; k < count; k++)
        if (STEP(call, pge_composition_factor(found, k, NULL, &degree, &call->modules[RESULT]))) {
            add(results, INTOBJ_INT(degree));
            add_module(call, results, RESULT);
        }
}

// The third parameter tells whether the basis is wanted.
static void chop(Call *call, Obj results)
{
    bool has_basis = parameter(call, 2) == True;
    if (load_modules(call, 1) &&
        STEP(call, pge_module_chop(call->modules[LEFT], number(call, 1), has_basis, call->options, &call->composition)))
        add_composition(call, results, has_basis);
}

static void analyse(Call *call, Obj results, Analysis *analysis)
{
    if (load_modules(call, 1) &&
        STEP(call, analysis(call->modules[LEFT], number(call, 1), call->options, &call->composition)))
        add_composition(call, results, true);
}

static void socle_series(Call *call, Obj results)
{
    analyse(call, results, pge_module_socle_series);
}

static void radical_series(Call *call, Obj results)
{
    analyse(call, results, pge_module_radical_series);
}

static void decompose(Call *call, Obj results)
{
    analyse(call, results, pge_module_decompose);
}

static void submodule(Call *call, Obj results,
                      pge_status find(const pge_module *, const pge_options *, pge_matrix **))
{
    if (load_modules(call, 1) && STEP(call, find(call->modules[LEFT], call->options, &call->matrices[RESULT])))
        add_matrix(call, results, RESULT);
}

static void socle(Call *call, Obj results)
{
    submodule(call, results, pge_module_socle);
}

static void radical(Call *call, Obj results)
{
    submodule(call, results, pge_module_radical);
}

static void isomorphism(Call *call, Obj results)
{
    pge_module **m = call->modules;
    if (load_modules(call, 2) &&
        STEP(call, pge_module_isomorphism(m[LEFT], m[RIGHT], call->options, &call->matrices[RESULT])))
        add_matrix_or_fail(call, results);
}

static void add_maps(Call *call, Obj results)
{
    uint64_t count = 0;
    succeeded(call, pge_matrices_count(call->maps, &count));
    for (uint64_t k = 0; k < count && STEP(call, pge_matrices_get(call->maps, k, &call->matrices[RESULT])); k++)
        add_matrix(call, results, RESULT);
}

static void homomorphisms(Call *call, Obj results)
{
    pge_module **m = call->modules;
    if (load_modules(call, 2) && STEP(call, pge_module_homomorphisms(m[LEFT], m[RIGHT], call->options, &call->maps)))
        add_maps(call, results);
}

static void invariant_forms(Call *call, Obj results)
{
    if (load_modules(call, 1) && STEP(call, pge_module_invariant_forms(call->modules[LEFT], call->options, &call->maps)))
        add_maps(call, results);
}

const NamedJob module_jobs[] = {
    {"dual", dual},
    {"tensor", tensor},
    {"symmetricPower", symmetric_power},
    {"exteriorPower", exterior_power},
    {"split", split},
    {"standardBasis", standard_basis},
    {"irreducibility", irreducibility},
    {"chop", chop},
    {"socle", socle},
    {"socleSeries", socle_series},
    {"radical", radical},
    {"radicalSeries", radical_series},
    {"decompose", decompose},
    {"isomorphism", isomorphism},
    {"homomorphisms", homomorphisms},
    {"invariantForms", invariant_forms},
    {0},
};
