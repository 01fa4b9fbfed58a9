#include "survey.h"

// No field that pge supports has a degree this high, so the search stops growing there.
enum { HOPELESS_DEGREE = 2049 };

typedef struct {
    Obj p;      // the characteristic, or the integer 0 while no entry has been seen
    UInt d;     // GF(p^d) holds all entries so far
    bool fixed; // whether the user chose that field
    FF fitting; // the last small field found to lie within it, or 0
    Obj type;   // the type of the last boxed element, whose characteristic is thus right
    Boxed kind; // and its kind
} Survey;

// The functions below return the name of a problem, or NULL.

static const char *meet_characteristic(Survey *s, Obj p)
{
    if (s->p == INTOBJ_INT(0))
        s->p = p;
    return s->p == p || EQ(s->p, p) ? NULL : "characteristic";
}

static const char *meet_degree(Survey *s, UInt degree)
{
    if (s->d % degree == 0)
        return NULL;
    if (s->fixed)
        return "outside";
    if (s->d < HOPELESS_DEGREE)
        for (UInt step = s->d; s->d % degree != 0;)
            s->d += step;
    return NULL;
}

// An element may be written over a larger field than it needs, and then its true degree counts.
static const char *meet_small(Survey *s, Obj x)
{
    FF field = FLD_FFE(x);
    const char *problem = meet_characteristic(s, INTOBJ_INT(CHAR_FF(field)));
    if (problem)
        return problem;
    if (s->d % DEGR_FF(field) != 0)
        return meet_degree(s, DegreeFFE(x));
    s->fitting = field;
    return NULL;
}

static const char *meet_boxed(Survey *s, Obj x)
{
    if (TNUM_OBJ(x) != T_POSOBJ || TYPE_POSOBJ(x) != s->type) {
        s->kind = boxed_kind(x);
        if (s->kind == NO_ELEMENT)
            return "entry";
        s->type = TYPE_POSOBJ(x);
        before_allocation();
        const char *problem = meet_characteristic(s, CALL_1ARGS(imports.characteristic, x));
        if (problem)
            return problem;
    }
    if (s->kind == RESIDUE || s->d % INT_INTOBJ(CONST_ADDR_OBJ(x)[2]) == 0)
        return NULL;
    before_allocation();
    return meet_degree(s, INT_INTOBJ(CALL_1ARGS(imports.degree, x)));
}

// Leaves the position of a bad entry in `column`.
static const char *meet_row(Survey *s, Obj row, UInt storage, Int length, Int *column)
{
    const char *problem = NULL;
    *column = 1;
    if (storage != 0) {
        before_allocation();
        FF field = FiniteFieldBySize(storage);
        problem = meet_characteristic(s, INTOBJ_INT(CHAR_FF(field)));
        // Only when the user asks for a smaller field do the entries matter.
        if (problem || !meet_degree(s, DEGR_FF(field)))
            return problem;
    }
    for (Int j = 1; j <= length; j++) {
        Obj x = IS_PLIST(row) && j <= LEN_PLIST(row) ? ELM_PLIST(row, j) : ELM0_LIST(row, j);
        if (IS_FFE(x) && FLD_FFE(x) == s->fitting)
            continue;
        problem = !x ? "hole" : IS_FFE(x) ? meet_small(s, x) : meet_boxed(s, x);
        if (problem) {
            *column = j;
            break;
        }
    }
    return problem;
}

// `matrix` is a plain list or a compressed matrix. `field` is a record with `p`, `d` and `fixed`, whose
// field is enlarged to hold the entries. Returns the number of columns, `fail` if there are no rows to
// tell it by, or the list [ problem, row, column ].
static Obj Func_PGE_SURVEY(SELF, Obj matrix, Obj field)
{
    Survey s = {
        .p = component(field, "p"),
        .d = GetPositiveSmallInt("_PGE_SURVEY", component(field, "d")),
        .fixed = component(field, "fixed") == True,
    };
    const char *problem = NULL;
    Int cols = -1, column = 0;
    UInt i = 0;
    while (!problem && i < count_rows(matrix)) {
        Obj row = row_at(matrix, ++i);
        UInt storage = row ? storage_order(row) : 0;
        Int length = row ? row_length(row, storage) : -1;
        if (i == 1)
            cols = length;
        problem = length < 0 ? "row" : length != cols ? "ragged" : meet_row(&s, row, storage, cols, &column);
        TakeInterrupt();
    }
    ASS_REC(field, RNamName("p"), s.p);
    ASS_REC(field, RNamName("d"), INTOBJ_INT(s.d));
    if (problem)
        return NewPlistFromArgs(MakeImmString(problem), INTOBJ_INT(i), INTOBJ_INT(column));
    return cols < 0 ? Fail : INTOBJ_INT(cols);
}

StructGVarFunc survey_functions[] = {GVAR_FUNC_2ARGS(_PGE_SURVEY, matrix, field), {0}};
