// A tiny computation takes GAP about as long as trying one more method would, a method cannot be removed,
// and some of what is worth catching is no operation. So a gate takes the place of the kernel's handler in
// one of GAP's function objects, or of an entry in its arithmetic tables. There it makes its decision in a
// few instructions, and calls either a function in gap/ or what was there before. Switching off puts that
// back. The gates are all alike, and gap/operations.gi says what each is for.

#include "gates.h"

#include "conditions.h"
#include "lock.h"

#include <string.h>

enum { MOST_ARGUMENTS = 4 };

// The first gates are those in the arithmetic tables.
enum { PRODUCT, POWER, INVERSE, INVERSE_SAME, TABLE_GATES };
static const char *const table_names[TABLE_GATES] = {"*", "^", "InverseMutable", "InverseSameMutability"};

// The others go to functions as they are asked for. A handler is told nothing but its arguments, so each gate
// has one of its own. These are their arities, for eight octal numbers at a time.
#define EIGHT(GATE, arity, k)                                                                           \
    GATE(arity, k##0) GATE(arity, k##1) GATE(arity, k##2) GATE(arity, k##3)                             \
    GATE(arity, k##4) GATE(arity, k##5) GATE(arity, k##6) GATE(arity, k##7)
#define FUNCTION_GATES(GATE)                                                                            \
    EIGHT(GATE, 1, 00) EIGHT(GATE, 1, 01) EIGHT(GATE, 1, 02) EIGHT(GATE, 1, 03) EIGHT(GATE, 1, 04)      \
    EIGHT(GATE, 2, 05) EIGHT(GATE, 2, 06) EIGHT(GATE, 3, 07) EIGHT(GATE, 4, 010)
enum { GATES = TABLE_GATES + 0110 };

// What a saved workspace must know: for each gate `fail`, or a list of these. The function's own handler is
// held as that of a stand-in, since GAP saves handlers only in functions.
enum { FUNCTION = 1, STAND_IN, CONDITIONS, HANDLER, SIDES, IS_OPEN };
static Obj settings;

// The rest is derived from the settings. Other threads read it without the lock, so what a gate needs is
// set before it opens, and never unset.
typedef struct {
    _Atomic bool is_open;
    Thresholds thresholds;
    const Condition *conditions[MOST_ARGUMENTS];
    ObjFunc own_handler;
} Gate;

static Gate gates[GATES];
static ArithMethod2 own_product[LAST_REAL_TNUM + 1][LAST_REAL_TNUM + 1];
static ArithMethod2 own_power[LAST_REAL_TNUM + 1][T_INTNEG + 1];
static ArithMethod1 own_inverse[LAST_REAL_TNUM + 1], own_inverse_same[LAST_REAL_TNUM + 1];

static Obj setting(int number, int which)
{
    Obj list = ELM_PLIST(settings, number + 1);
    return list == Fail ? Fail : ELM_PLIST(list, which);
}

// Whether some argument meets its condition. InstallGlobalFunction can copy a gate to where it is never taken
// out, so this checks that it is open.
static inline bool passes(int number, int arity, const Obj *arguments)
{
    const Gate *gate = &gates[number];
    if (!gate->is_open)
        return false;
    for (int k = 0; k < arity; k++) {
        const Condition *condition = gate->conditions[k];
        if (condition && condition->holds(&gate->thresholds, arguments + k, condition->demand))
            return true;
    }
    return false;
}

#define PARAMETERS_1 Obj a
#define PARAMETERS_2 PARAMETERS_1, Obj b
#define PARAMETERS_3 PARAMETERS_2, Obj c
#define PARAMETERS_4 PARAMETERS_3, Obj d
#define ARGUMENTS_1 a
#define ARGUMENTS_2 a, b
#define ARGUMENTS_3 a, b, c
#define ARGUMENTS_4 a, b, c, d

// Returns what a gate's handler does, unless the call does not pass or the handler declines.
#define TRY_GATE(number, arity)                                                                         \
    do {                                                                                                \
        if (passes(number, arity, (const Obj[]){ARGUMENTS_##arity})) {                                  \
            Obj result = CALL_##arity##ARGS(setting(number, HANDLER), ARGUMENTS_##arity);               \
            if (result != TRY_NEXT_METHOD)                                                              \
                return result;                                                                          \
        }                                                                                               \
    } while (0)

#define AS_HANDLER(arity, k)                                                                            \
    static Obj through_##k(Obj self, PARAMETERS_##arity)                                                \
    {                                                                                                   \
        TRY_GATE(TABLE_GATES + k, arity);                                                               \
        return ((Obj(*)(Obj, PARAMETERS_##arity))gates[TABLE_GATES + k].own_handler)(self, ARGUMENTS_##arity); \
    }
FUNCTION_GATES(AS_HANDLER)

#define AS_ENTRY(arity, k) [TABLE_GATES + k] = {arity, (ObjFunc)through_##k, "pge/src/gates.c:" #k},
static const struct {
    int arity;
    ObjFunc handler;
    const char *cookie;
} entries[GATES] = {[PRODUCT].arity = 2, [POWER].arity = 2, [INVERSE].arity = 1, [INVERSE_SAME].arity = 1,
                    FUNCTION_GATES(AS_ENTRY)};

// A handler may teach GAP more about a list, which changes its type number. So these four choose
// GAP's function first.

static Obj product(Obj a, Obj b)
{
    ArithMethod2 own = own_product[TNUM_OBJ(a)][TNUM_OBJ(b)];
    TRY_GATE(PRODUCT, 2);
    return own(a, b);
}

static Obj power(Obj a, Obj b)
{
    ArithMethod2 own = own_power[TNUM_OBJ(a)][TNUM_OBJ(b)];
    TRY_GATE(POWER, 2);
    return own(a, b);
}

static Obj inverse(Obj a)
{
    ArithMethod1 own = own_inverse[TNUM_OBJ(a)];
    TRY_GATE(INVERSE, 1);
    return own(a);
}

static Obj inverse_same(Obj a)
{
    ArithMethod1 own = own_inverse_same[TNUM_OBJ(a)];
    TRY_GATE(INVERSE_SAME, 1);
    return own(a);
}

// Lists that GAP knows to hold numbers or field elements are left alone.
static bool may_be_matrix(UInt tnum)
{
    return tnum == T_POSOBJ || (tnum >= FIRST_PLIST_TNUM && tnum < T_PLIST_CYC);
}

// Puts `ours` in a table's entry or takes it out, unless that is done already.
#define HOOK(number, entry, saved, ours)                                                                \
    do {                                                                                                \
        if (gates[number].is_open && (entry) != (ours)) {                                               \
            (saved) = (entry);                                                                          \
            __atomic_store_n(&(entry), ours, __ATOMIC_RELEASE);                                         \
        } else if (!gates[number].is_open && (entry) == (ours)) {                                       \
            (entry) = (saved);                                                                          \
        }                                                                                               \
    } while (0)

static void hook_tables(void)
{
    for (UInt left = 0; left <= LAST_REAL_TNUM; left++) {
        if (!may_be_matrix(left))
            continue;
        HOOK(INVERSE, InvFuncs[left], own_inverse[left], inverse);
        HOOK(INVERSE_SAME, InvSameMutFuncs[left], own_inverse_same[left], inverse_same);
        for (UInt right = T_INT; right <= T_INTNEG; right++)
            HOOK(POWER, PowFuncs[left][right], own_power[left][right], power);
        for (UInt right = 0; right <= LAST_REAL_TNUM; right++)
            if (may_be_matrix(right))
                HOOK(PRODUCT, ProdFuncs[left][right], own_product[left][right], product);
    }
}

// While a function is profiled, its handlers are in a copy that takes the place of its counts.
static Obj holder_of_handlers(Obj function)
{
    Obj counts = PROF_FUNC(function);
    return counts && IS_FUNC(counts) ? counts : function;
}

// The handler that a function has when it is neither profiled nor traced.
static ObjFunc plain_handler(Obj function, int arity)
{
    Obj holder = holder_of_handlers(function);
    ObjFunc present = HDLR_FUNC(holder, arity);
    ChangeDoOperations(holder, false);
    ObjFunc plain = HDLR_FUNC(holder, arity);
    if (plain != present)
        ChangeDoOperations(holder, true);
    return plain;
}

// An operation that is being traced has another handler, and is left alone.
static void hook_function(int number)
{
    Obj holder = holder_of_handlers(setting(number, FUNCTION));
    int arity = entries[number].arity;
    bool is_open = gates[number].is_open;
    ObjFunc own = HDLR_FUNC(setting(number, STAND_IN), arity), ours = entries[number].handler;
    gates[number].own_handler = own;
    __atomic_thread_fence(__ATOMIC_RELEASE);
    if (HDLR_FUNC(holder, arity) == (is_open ? own : ours))
        SET_HDLR_FUNC(holder, arity, is_open ? ours : own);
}

// Brings a gate into line with its settings. The caller has the lock.
static void apply_settings(int number)
{
    Gate *gate = &gates[number];
    UInt least = INT_INTOBJ_MAX;
    for (int class = 0; class < CLASSES; class++) {
        UInt side = INT_INTOBJ(ELM_PLIST(setting(number, SIDES), class + 1));
        gate->thresholds.side[class] = side;
        least = side < least ? side : least;
    }
    gate->thresholds.least = least;
    for (int k = 0; k < entries[number].arity; k++)
        gate->conditions[k] = condition_named(CONST_CSTR_STRING(ELM_PLIST(setting(number, CONDITIONS), k + 1)));
    gate->is_open = setting(number, IS_OPEN) == True;
    if (number < TABLE_GATES)
        hook_tables();
    else
        hook_function(number);
}

void gates_restore(void)
{
    lock_shared();
    for (int number = 0; number < GATES; number++)
        if (setting(number, FUNCTION) != Fail)
            apply_settings(number);
    unlock_shared();
}

void gates_init_kernel(void)
{
    InitGlobalBag(&settings, "pge/src/gates.c:settings");
    for (int number = TABLE_GATES; number < GATES; number++)
        InitHandlerFunc(entries[number].handler, entries[number].cookie);
}

void gates_init_library(void)
{
    settings = NEW_PLIST(T_PLIST, GATES);
    for (int number = 0; number < GATES; number++)
        PushPlist(settings, Fail);
    make_public(settings);
}

// The gate that a function has for so many arguments, or else the first that is free. A table is given by
// its name. GATES stands for none.
static int gate_of(Obj function, int arity)
{
    for (int number = 0; number < GATES; number++) {
        Obj owner = setting(number, FUNCTION);
        bool is_its = number < TABLE_GATES
                          ? IS_STRING_REP(function) && strcmp(CONST_CSTR_STRING(function), table_names[number]) == 0
                          : IS_FUNC(function) && (owner == function || owner == Fail);
        if (is_its && entries[number].arity == arity)
            return number;
    }
    return GATES;
}

// A copy that all threads may read, of a condition's name for each argument. An empty name stands for none.
static Obj checked_conditions(Obj names)
{
    Obj checked = NEW_PLIST(T_PLIST, MOST_ARGUMENTS);
    for (Int k = 1; k <= LEN_LIST(names); k++) {
        Obj name = ELM_LIST(names, k);
        RequireStringRep("_PGE_SET_GATE", name);
        if (GET_LEN_STRING(name) > 0 && !condition_named(CONST_CSTR_STRING(name)))
            ErrorMayQuit("_PGE_SET_GATE: no condition is called %g", (Int)name, 0);
        PushPlist(checked, ImmutableString(name));
    }
    make_public(checked);
    return checked;
}

// The same for a threshold for each class.
static Obj checked_sides(Obj sides)
{
    Obj checked = NEW_PLIST(T_PLIST, CLASSES);
    for (int class = 1; class <= CLASSES; class++) {
        Obj side = ELM_LIST(sides, class);
        RequireNonnegativeSmallInt("_PGE_SET_GATE", side);
        PushPlist(checked, side);
    }
    make_public(checked);
    return checked;
}

// A function that takes another number of arguments in this version of GAP gets no gate.
static Obj Func_PGE_SET_GATE(SELF, Obj function, Obj conditions, Obj handler, Obj sides, Obj is_open)
{
    RequireFunction("_PGE_SET_GATE", handler);
    int arity = LEN_LIST(conditions);
    if (IS_FUNC(function) && NARG_FUNC(function) >= 0 && NARG_FUNC(function) != arity)
        return 0;
    Obj stand_in = NewFunctionC("stand-in", 0, "", HDLR_FUNC(handler, 0));
    conditions = checked_conditions(conditions);
    sides = checked_sides(sides);
    Obj list = NewPlistFromArgs(function, stand_in, conditions, handler, sides, is_open);
    make_public(list);

    lock_shared();
    int number = gate_of(function, arity);
    if (number < GATES) {
        if (number >= TABLE_GATES) {
            Obj earlier = setting(number, STAND_IN);
            SET_HDLR_FUNC(stand_in, arity, earlier == Fail ? plain_handler(function, arity) : HDLR_FUNC(earlier, arity));
        }
        __atomic_thread_fence(__ATOMIC_RELEASE);
        SET_ELM_PLIST(settings, number + 1, list);
        CHANGED_BAG(settings);
        apply_settings(number);
    }
    unlock_shared();
    if (number == GATES)
        ErrorMayQuit("_PGE_SET_GATE: there is no gate for that function with %d arguments", arity, 0);
    return 0;
}

// Calls a function of one argument past its gate.
static Obj Func_PGE_CALL_OWN(SELF, Obj function, Obj a)
{
    RequireFunction("_PGE_CALL_OWN", function);
    int number = gate_of(function, 1);
    if (number == GATES || setting(number, FUNCTION) == Fail)
        return CALL_1ARGS(function, a);
    return ((Obj(*)(Obj, Obj))HDLR_FUNC(setting(number, STAND_IN), 1))(function, a);
}

StructGVarFunc gate_functions[] = {
    GVAR_FUNC_5ARGS(_PGE_SET_GATE, function, conditions, handler, sides, is_open),
    GVAR_FUNC_2ARGS(_PGE_CALL_OWN, function, a),
    {0},
};
