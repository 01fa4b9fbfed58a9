// A tiny product takes GAP about as long as trying one more method would. So the decision is made
// here, and products and inverses are caught in the kernel's arithmetic tables, before method
// selection. Switching off puts the tables back.

#include "gates.h"

// The order of both lists is that of gap/accelerate.gi and gap/thresholds.gi.
typedef enum {
    RANK,
    DETERMINANT,
    TRIANGULIZED,
    NULLSPACE,
    TRIANGULIZED_NULLSPACE,
    SOLUTION,
    INVERSE,
    INVERSE_SAME_MUTABILITY,
    INVERSE_IMMUTABLE,
    PRODUCT,
    OPERATIONS
} Operation;

typedef enum { GF2, GF3, EVEN_8BIT, PRIME_8BIT, ODD_8BIT, PLAIN, BOXED, CLASSES } Class;

// GAP skips zeros and pge does not. Rows with fewer non-zero entries than these stay with GAP.
enum {
    SAMPLED_ROWS = 8,
    ELIMINATION_WEIGHT = 3,    // which leaves out monomial matrices, and sums of two
    PRODUCT_SPARSITY = 32,     // one entry in this many of the left factor
    PRODUCT_THRESHOLD_PART = 3 // and this part of the threshold, since dense rows set that
};

// The list [ handlers, thresholds ] while switched on. As a bag it is part of a saved workspace, and
// the other variables are derived from it.
static Obj settings;

static UInt thresholds[OPERATIONS][CLASSES];
static UInt least_rows[OPERATIONS];

static ArithMethod2 gap_product[LAST_REAL_TNUM + 1][LAST_REAL_TNUM + 1];
static ArithMethod1 gap_inverse[LAST_REAL_TNUM + 1], gap_inverse_same[LAST_REAL_TNUM + 1];

// Judges by the first entry, and gives CLASSES for what is no row over a finite field.
static Class class_of(Obj row, UInt storage)
{
    if (storage == 0) {
        Obj x = IS_PLIST(row) && LEN_PLIST(row) > 0 ? ELM_PLIST(row, 1) : 0;
        return !x ? CLASSES : IS_FFE(x) ? PLAIN : boxed_kind(x) != NO_ELEMENT ? BOXED : CLASSES;
    }
    if (storage <= 3)
        return storage == 2 ? GF2 : GF3;
    if (storage % 2 == 0)
        return EVEN_8BIT;
    return D_FIELDINFO_8BIT(GetFieldInfo8Bit(storage)) == 1 ? PRIME_8BIT : ODD_8BIT;
}

// Counts the non-zero entries of a row, but may stop at `enough`. Boxed entries all count.
static UInt weight(Obj row, UInt enough)
{
    UInt storage = row ? storage_order(row) : 0, found = 0;
    Obj info = storage > 2 ? GetFieldInfo8Bit(storage) : 0;
    Int length = row ? row_length(row, storage) : 0;
    if (storage == 2) {
        for (Int j = 0; j < length && found < enough; j += 64)
            found += __builtin_popcountll(CONST_BLOCKS_GF2VEC(row)[j / 64]);
    } else if (info) {
        const UInt1 *byte = CONST_BYTES_VEC8BIT(row), *digit_at = GETELT_FIELDINFO_8BIT(info);
        Int per_byte = ELS_BYTE_FIELDINFO_8BIT(info);
        for (Int j = 0; j < length && found < enough; j += per_byte, byte++)
            for (Int k = 0; *byte && k < per_byte; k++)
                found += digit_at[256 * k + *byte] != 0;
    } else {
        for (Int j = 1; j <= length && found < enough; j++)
            found += !IS_FFE(ELM_PLIST(row, j)) || VAL_FFE(ELM_PLIST(row, j)) != 0;
    }
    return found;
}

static bool has_mean_weight(Obj matrix, UInt rows, UInt mean)
{
    UInt enough = SAMPLED_ROWS * mean, found = 0;
    for (UInt k = 0; k < SAMPLED_ROWS && found < enough; k++)
        found += weight(row_at(matrix, 1 + k * (rows - 1) / (SAMPLED_ROWS - 1)), enough - found);
    return found >= enough;
}

static UInt greatest(UInt a, UInt b)
{
    return a > b ? a : b;
}

// The cheapest test: a bag this small cannot hold enough rows. Most calls get no further.
static inline bool may_be_large(Operation operation, Obj x)
{
    return SIZE_OBJ(x) > least_rows[operation] * sizeof(Obj);
}

// Whether both sides reach the threshold, and the rows are dense if that matters. With a threshold of
// 0, which the tests and the benchmarks set, every matrix is worth it.
static bool is_worth_it(Operation operation, Obj matrix, bool zeros_help_gap)
{
    UInt rows = count_rows(matrix);
    Obj row = rows >= least_rows[operation] ? row_at(matrix, 1) : 0;
    if (!row)
        return false;
    UInt storage = storage_order(row);
    Class class = class_of(row, storage);
    if (class == CLASSES)
        return false;
    UInt threshold = thresholds[operation][class], cols = row_length(row, storage);
    if (rows < threshold || cols < greatest(threshold, 1))
        return false;
    if (threshold == 0 || !zeros_help_gap || class == BOXED)
        return true;
    UInt for_product = greatest(cols / PRODUCT_SPARSITY, threshold / PRODUCT_THRESHOLD_PART);
    return has_mean_weight(matrix, rows, greatest(ELIMINATION_WEIGHT, operation == PRODUCT ? for_product : 0));
}

static Obj handler(Operation operation)
{
    return ELM_LIST(ELM_PLIST(settings, 1), operation + 1);
}

static inline bool passes(Operation operation, Obj matrix)
{
    return settings && may_be_large(operation, matrix) && is_worth_it(operation, matrix, true);
}

static inline Obj gate(Operation operation, Obj matrix)
{
    return passes(operation, matrix) ? CALL_1ARGS(handler(operation), matrix) : TRY_NEXT_METHOD;
}

// A handler may teach GAP more about a list, which changes its type number. So these three choose
// GAP's function first.

static Obj product(Obj a, Obj b)
{
    ArithMethod2 own = gap_product[TNUM_OBJ(a)][TNUM_OBJ(b)];
    if (!may_be_large(PRODUCT, b) || !passes(PRODUCT, a) || !is_worth_it(PRODUCT, b, false))
        return own(a, b);
    Obj result = CALL_2ARGS(handler(PRODUCT), a, b);
    return result == TRY_NEXT_METHOD ? own(a, b) : result;
}

static Obj inverse(Obj a)
{
    ArithMethod1 own = gap_inverse[TNUM_OBJ(a)];
    Obj result = gate(INVERSE, a);
    return result == TRY_NEXT_METHOD ? own(a) : result;
}

static Obj inverse_same(Obj a)
{
    ArithMethod1 own = gap_inverse_same[TNUM_OBJ(a)];
    Obj result = gate(INVERSE_SAME_MUTABILITY, a);
    return result == TRY_NEXT_METHOD ? own(a) : result;
}

// Lists that GAP knows to hold numbers or field elements are left alone.
static bool may_be_matrix(UInt tnum)
{
    return tnum == T_POSOBJ || (tnum >= FIRST_PLIST_TNUM && tnum < T_PLIST_CYC);
}

// Puts `ours` in a table's entry or takes it out, unless that is done already.
#define HOOK(entry, saved, ours)                                                                        \
    do {                                                                                                \
        if (settings && (entry) != (ours)) {                                                            \
            (saved) = (entry);                                                                          \
            (entry) = (ours);                                                                           \
        } else if (!settings && (entry) == (ours)) {                                                    \
            (entry) = (saved);                                                                          \
        }                                                                                               \
    } while (0)

void gates_restore(void)
{
    for (int operation = 0; settings && operation < OPERATIONS; operation++) {
        Obj row = ELM_PLIST(ELM_PLIST(settings, 2), operation + 1);
        least_rows[operation] = INT_INTOBJ_MAX;
        for (int class = 0; class < CLASSES; class++) {
            thresholds[operation][class] = INT_INTOBJ(ELM_PLIST(row, class + 1));
            if (thresholds[operation][class] < least_rows[operation])
                least_rows[operation] = thresholds[operation][class];
        }
    }
    for (UInt left = 0; left <= LAST_REAL_TNUM; left++) {
        if (!may_be_matrix(left))
            continue;
        HOOK(InvFuncs[left], gap_inverse[left], inverse);
        HOOK(InvSameMutFuncs[left], gap_inverse_same[left], inverse_same);
        for (UInt right = 0; right <= LAST_REAL_TNUM; right++)
            if (may_be_matrix(right))
                HOOK(ProdFuncs[left][right], gap_product[left][right], product);
    }
}

void gates_init_kernel(void)
{
    InitGlobalBag(&settings, "pge/src/gates.c:settings");
}

// `handlers` has a function for each operation, and `sides` a list of thresholds, one for each class.
static Obj Func_PGE_OPEN_GATES(SELF, Obj handlers, Obj sides)
{
    Obj table = NEW_PLIST(T_PLIST, OPERATIONS);
    for (int operation = 1; operation <= OPERATIONS; operation++) {
        RequireFunction("_PGE_OPEN_GATES", ELM_LIST(handlers, operation));
        Obj row = NEW_PLIST(T_PLIST, CLASSES);
        for (int class = 1; class <= CLASSES; class++) {
            Obj side = ELM_LIST(ELM_LIST(sides, operation), class);
            RequireNonnegativeSmallInt("_PGE_OPEN_GATES", side);
            PushPlist(row, side);
        }
        PushPlist(table, row);
    }
    settings = NewPlistFromArgs(handlers, table);
    gates_restore();
    return 0;
}

static Obj Func_PGE_CLOSE_GATES(SELF)
{
    settings = 0;
    gates_restore();
    return 0;
}

// These are installed as methods.

static Obj Func_PGE_GATE_RANK(SELF, Obj matrix)
{
    return gate(RANK, matrix);
}

static Obj Func_PGE_GATE_DETERMINANT(SELF, Obj matrix)
{
    return gate(DETERMINANT, matrix);
}

static Obj Func_PGE_GATE_TRIANGULIZED(SELF, Obj matrix)
{
    return gate(TRIANGULIZED, matrix);
}

static Obj Func_PGE_GATE_NULLSPACE(SELF, Obj matrix)
{
    return gate(NULLSPACE, matrix);
}

static Obj Func_PGE_GATE_TRIANGULIZED_NULLSPACE(SELF, Obj matrix)
{
    return gate(TRIANGULIZED_NULLSPACE, matrix);
}

static Obj Func_PGE_GATE_INVERSE_IMMUTABLE(SELF, Obj matrix)
{
    return gate(INVERSE_IMMUTABLE, matrix);
}

static Obj Func_PGE_GATE_SOLUTION(SELF, Obj matrix, Obj vector)
{
    return passes(SOLUTION, matrix) ? CALL_2ARGS(handler(SOLUTION), matrix, vector) : TRY_NEXT_METHOD;
}

StructGVarFunc gate_functions[] = {
    GVAR_FUNC_2ARGS(_PGE_OPEN_GATES, handlers, sides),
    GVAR_FUNC_0ARGS(_PGE_CLOSE_GATES),
    GVAR_FUNC_1ARGS(_PGE_GATE_RANK, matrix),
    GVAR_FUNC_1ARGS(_PGE_GATE_DETERMINANT, matrix),
    GVAR_FUNC_1ARGS(_PGE_GATE_TRIANGULIZED, matrix),
    GVAR_FUNC_1ARGS(_PGE_GATE_NULLSPACE, matrix),
    GVAR_FUNC_1ARGS(_PGE_GATE_TRIANGULIZED_NULLSPACE, matrix),
    GVAR_FUNC_1ARGS(_PGE_GATE_INVERSE_IMMUTABLE, matrix),
    GVAR_FUNC_2ARGS(_PGE_GATE_SOLUTION, matrix, vector),
    {0},
};
