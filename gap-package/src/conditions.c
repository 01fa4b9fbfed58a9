#include "conditions.h"

#include "field.h"

#include <string.h>

#define UNUSED __attribute__((unused))

static Obj first_of(Obj list)
{
    Obj first = IS_PLIST(list) ? row_at(list, 1) : 0;
    return first ? first : Fail;
}

static bool is_matrix(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    return may_be_large(thresholds, *x) && is_worth_it(thresholds, *x, demand);
}

static bool is_matrix_or_object(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    return is_matrix(thresholds, x, demand) || is_large_object(thresholds, *x);
}

static bool is_list_of_matrices(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    Obj first = first_of(*x);
    return is_matrix(thresholds, &first, demand);
}

// GAP skips the zeros of the left factor only if the right one has compressed rows.
static bool are_factors(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    if (is_large_object(thresholds, x[1]))
        return is_large_object(thresholds, x[0]);
    return may_be_large(thresholds, x[1]) && is_matrix(thresholds, x, IS_PLIST(first_of(x[1])) ? ANY_ENTRIES : demand) &&
           is_matrix(thresholds, x + 1, ANY_ENTRIES);
}

static bool is_any_object(UNUSED const Thresholds *thresholds, const Obj *x, UNUSED Demand demand)
{
    return TNUM_OBJ(*x) == T_POSOBJ && CALL_1ARGS(imports.is_matrix_object, *x) == True;
}

static bool is_row(const Thresholds *thresholds, const Obj *x, UNUSED Demand demand)
{
    return is_long_row(thresholds, *x);
}

// A component of a record or of a component object, or `fail`. The number of its name is kept in `known`.
static Obj named_component(Obj x, const char *name, _Atomic UInt *known)
{
    if (*known == 0)
        *known = RNamName(name);
    if (TNUM_OBJ(x) == T_COMOBJ || IS_PREC(x))
        return may_read(x) && IsbPRec(x, *known) ? ElmPRec(x, *known) : Fail;
#ifdef HPCGAP
    if (TNUM_OBJ(x) == T_ACOMOBJ && IsbComObj(x, *known))
        return ElmComObj(x, *known);
#endif
    return Fail;
}

// The order of a field, or 0 if GAP has not stored it.
static UInt known_order(Obj field)
{
    static _Atomic UInt known;
    Obj size = named_component(field, "Size", &known);
    return IS_POS_INTOBJ(size) ? (UInt)INT_INTOBJ(size) : TNUM_OBJ(size) == T_INTPOS ? (UInt)-1 : 0;
}

static Obj first_generator(Obj module)
{
    static _Atomic UInt known;
    return first_of(named_component(module, "generators", &known));
}

// The MeatAxe draws scalars from the whole field. So a large one decides, even if the entries lie in a small one.
static bool is_module(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    static _Atomic UInt known;
    Obj first = first_generator(*x);
    if (is_matrix_or_object(thresholds, &first, demand))
        return true;
    return may_be_large(thresholds, first) && known_order(named_component(*x, "field", &known)) > MAXSIZE_GF_INTERNAL &&
           count_rows(first) >= thresholds->side[BOXED];
}

// GAP's kernel copies multiples of compressed rows faster than a Kronecker product can be converted, unless they are short.
static bool are_tensor_factors(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    enum { SHORT_BYTES = 2 };
    Obj second = first_generator(x[1]), row = row_at(second, 1);
    UInt storage = row ? storage_order(row) : 0;
    if (storage == 0)
        return is_module(thresholds, x, demand) || is_module(thresholds, x + 1, demand);
    return is_module(thresholds, x, demand) &&
           (thresholds->least == 0 || count_rows(second) <= SHORT_BYTES * entries_per_byte(storage));
}

static bool is_larger_field(const Thresholds *thresholds, const Obj *x, Demand demand)
{
    if (!is_matrix(thresholds, x + 1, demand))
        return false;
    UInt storage = storage_order(row_at(x[1], 1));
    return storage > 0 && known_order(*x) > storage;
}

static bool is_anything(UNUSED const Thresholds *thresholds, UNUSED const Obj *x, UNUSED Demand demand)
{
    return true;
}

static const Condition conditions[] = {
    // A large matrix, with entries as worth.h says. A matrix object counts only where that is said.
    {"matrix", is_matrix, ANY_ENTRIES},
    {"not sparse", is_matrix, NOT_SPARSE},
    {"dense", is_matrix, DENSE},
    {"not semi-echelon", is_matrix, FAR_FROM_SEMIECHELON},
    {"not reduced", is_matrix, FAR_FROM_REDUCED},
    {"not semi-echelon, or object", is_matrix_or_object, FAR_FROM_SEMIECHELON},
    {"not reduced, or object", is_matrix_or_object, FAR_FROM_REDUCED},
    // A list that starts with a large matrix; and the first of two large factors.
    {"matrices", is_list_of_matrices, ANY_ENTRIES},
    {"factors", are_factors, DENSE},
    // A field that is larger than the one over which the next argument, a large matrix, is compressed.
    {"larger field", is_larger_field, ANY_ENTRIES},
    // A matrix object of any size, a long row, and a module whose first generator is large.
    {"object", is_any_object, ANY_ENTRIES},
    {"row", is_row, ANY_ENTRIES},
    {"module", is_module, ANY_ENTRIES},
    // The first of two modules whose tensor product is slow in GAP.
    {"tensor factors", are_tensor_factors, DENSE},
    {"anything", is_anything, ANY_ENTRIES},
};

const Condition *condition_named(const char *name)
{
    for (size_t k = 0; k < ARRAY_SIZE(conditions); k++)
        if (strcmp(conditions[k].name, name) == 0)
            return &conditions[k];
    return NULL;
}
