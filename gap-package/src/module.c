// What GAP calls when it loads the extension, afresh or with a saved workspace.
//
// Each file uses only those after it: module, run, jobs, rows, elements, call, field, kernel.
// `survey` and `gates` use only `kernel`.

#include "gates.h"
#include "kernel.h"
#include "run.h"
#include "survey.h"

static Obj Func_PGE_COLLECT_ALWAYS(SELF, Obj wanted)
{
    collect_always = wanted == True;
    return 0;
}

static StructGVarFunc own_functions[] = {GVAR_FUNC_1ARGS(_PGE_COLLECT_ALWAYS, wanted), {0}};

static StructGVarFunc *const tables[] = {own_functions, survey_functions, run_functions, gate_functions};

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
    gates_init_kernel();
    return 0;
}

static Int init_library(StructInitInfo *module __attribute__((unused)))
{
    for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
        InitGVarFuncsFromTable(tables[i]);
    return 0;
}

static Int post_restore(StructInitInfo *module __attribute__((unused)))
{
    gates_restore();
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
