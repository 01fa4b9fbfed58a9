// What GAP calls when it loads the extension, afresh or with a saved workspace.
//
// Each file uses only those after it: module, gates, conditions, worth, survey, forms, run, jobs,
// the six jobs_*, steps, kept, rows, elements, call, embedded, field, lock, kernel.

#include "forms.h"
#include "gates.h"
#include "kept.h"
#include "kernel.h"
#include "run.h"
#include "survey.h"

static Obj Func_PGE_COLLECT_ALWAYS(SELF, Obj wanted)
{
    collect_always = wanted == True;
    return 0;
}

static StructGVarFunc own_functions[] = {GVAR_FUNC_1ARGS(_PGE_COLLECT_ALWAYS, wanted), {0}};

static StructGVarFunc *const tables[] = {own_functions, survey_functions, form_functions,
                                         run_functions, kept_functions,   gate_functions};

static Int init_kernel(StructInitInfo *module __attribute__((unused)))
{
    for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
        InitHdlrFuncsFromTable(tables[i]);
    ImportFuncFromLibrary("IsGF2MatrixRep", &imports.is_gf2_matrix);
    ImportFuncFromLibrary("Is8BitMatrixRep", &imports.is_8bit_matrix);
    ImportFuncFromLibrary("IsZmodpZObj", &imports.is_residue);
    ImportFuncFromLibrary("IsCoeffsModConwayPolRep", &imports.is_polynomial);
    ImportFuncFromLibrary("Characteristic", &imports.characteristic);
    ImportFuncFromLibrary("DegreeFFE", &imports.degree);
    ImportFuncFromLibrary("IsMatrixObj", &imports.is_matrix_object);
    ImportFuncFromLibrary("IsPlistMatrixRep", &imports.is_plist_matrix);
    ImportFuncFromLibrary("WeakPointerObj", &imports.weak_pointers);
    ImportFuncFromLibrary("ElmWPObj", &imports.weak_element);
    ImportFuncFromLibrary("SetElmWPObj", &imports.set_weak_element);
    gates_init_kernel();
    kept_init_kernel();
    return 0;
}

static Int init_library(StructInitInfo *module __attribute__((unused)))
{
    for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
        InitGVarFuncsFromTable(tables[i]);
    gates_init_library();
    kept_start();
    return 0;
}

static Int post_restore(StructInitInfo *module __attribute__((unused)))
{
    gates_restore();
    kept_start();
    return 0;
}

__attribute__((visibility("default"))) StructInitInfo *Init__Dynamic(void)
{
    static StructInitInfo module = {
        .type = MODULE_DYNAMIC,
        .name = "pge",
        .initKernel = init_kernel,
        .initLibrary = init_library,
        .postRestore = post_restore,
    };
    return &module;
}
