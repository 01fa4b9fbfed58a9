#include "run.h"

#include "call.h"
#include "embedded.h"
#include "jobs.h"

#include <stdlib.h>

// Runs `work`, and turns a jump out of GAP code into the state THROWN.
static void guarded(void (*work)(Call *, void *), Call *call, void *argument)
{
    GAP_TRY
    {
        work(call, argument);
    }
    GAP_CATCH
    {
        call->state = THROWN;
    }
}

static void report(Call *call, void *fraction)
{
    before_allocation();
    CALL_1ARGS(call->reporter, INTOBJ_INT((Int)(100 * *(double *)fraction)));
}

// The library calls this on GAP's thread. No jump may cross the library's frames, so one is held
// back here until the library has returned.
static int on_progress(double fraction, void *user)
{
    Call *call = user;
    if (poll_interrupt(call) && call->reporter != Fail)
        guarded(report, call, &fraction);
    return !running(call);
}

static void perform(Call *call, void *results)
{
    Obj request = call->request, name = component(request, "job");
    Job *job = IS_STRING_REP(name) ? job_named(CONST_CSTR_STRING(name)) : NULL;
    const char *problem = "no job has that name";
    call->inputs = component(request, "matrices");
    call->description = component(request, "field");
    call->reporter = component(request, "reporter");
    call->plain = component(request, "plain") == True;
    call->residue_type = component(call->description, "residueType");
    call->polynomial_type = component(call->description, "polynomialType");
    UInt threads = UInt_ObjInt(component(request, "threads"));
    UInt block_size = UInt_ObjInt(component(request, "blockSize"));
    UInt method = UInt_ObjInt(component(request, "method")), memory = UInt_ObjInt(component(request, "memory"));
    Obj folder = component(request, "workDir");
    if (!job || !(call->field = field_take(call->description, &problem)))
        fail_with(call, problem);
    if (STEP(call, pge_options_new(&call->options)) &&
        STEP(call, pge_options_set_threads(call->options, threads)) &&
        STEP(call, pge_options_set_block_size(call->options, block_size)) &&
        STEP(call, pge_options_set_method(call->options, method)) &&
        (!IS_STRING_REP(folder) ||
         STEP(call, pge_options_set_work_dir(call->options, CONST_CSTR_STRING(folder), memory))) &&
        STEP(call, pge_options_set_progress(call->options, on_progress, call)))
        job(call, results);
}

static void release(Call *call)
{
    for (int i = 0; i < CALL_MATRICES; i++) {
        pge_matrix_free(call->matrices[i]);
        pge_sparse_free(call->sparse[i]);
        pge_polynomial_free(call->polynomials[i]);
        pge_module_free(call->modules[i]);
    }
    for (size_t i = 0; i < call->list_length; i++)
        pge_matrix_free(call->list[i]);
    free(call->list);
    pge_echelon_free(call->echelon);
    pge_lu_free(call->lu);
    pge_basis_free(call->basis);
    pge_factors_free(call->factors);
    pge_composition_free(call->composition);
    pge_matrices_free(call->maps);
    free(call->numbers);
    pge_options_free(call->options);
    field_give_back(call->field);
    free(call->scratch);
    call_counts.unreleased--;
}

// Returns the list of the job's results, a string that says why it failed, or `fail` after Ctrl-C.
static Obj Func_PGE_RUN(SELF, Obj request)
{
    Obj results = NEW_PLIST(T_PLIST, 0);
    Call call = {.request = request};
    call_counts.started++;
    call_counts.unreleased++;
    Watch watch = watch_for_interrupt();
    guarded(perform, &call, results);
    release(&call);
    if (pass_on_interrupt(&watch) && call.state == INTERRUPTED)
        ErrorMayQuit("pge: user interrupt", 0, 0);
    if (call.state == THROWN)
        GAP_THROW();
    return call.state == RUNNING ? results : call.state == FAILED ? MakeString(call.problem) : Fail;
}

static Obj Func_PGE_COUNTS(SELF)
{
    Obj record = NEW_PREC(4);
    AssPRec(record, RNamName("converted"), INTOBJ_INT(call_counts.converted));
    AssPRec(record, RNamName("started"), INTOBJ_INT(call_counts.started));
    AssPRec(record, RNamName("interrupted"), INTOBJ_INT(call_counts.interrupted));
    AssPRec(record, RNamName("unreleased"), INTOBJ_INT(call_counts.unreleased));
    return record;
}

StructGVarFunc run_functions[] = {GVAR_FUNC_1ARGS(_PGE_RUN, request), GVAR_FUNC_0ARGS(_PGE_COUNTS), {0}};
