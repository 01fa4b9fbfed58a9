/* A run on disk: whole, and task by task as a scheduler would drive it. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"

#include <unistd.h>

static char folder[] = "/tmp/pge-run-XXXXXX", input[64], work[64], saved[64];

static pge_options *stopping;

static int stop(double fraction, void *user) {
    (void)fraction, (void)user;
    return 1;
}

static pge_run *prepared(const pge_options *options) {
    pge_run *run, *second;
    FAILS(pge_run_prepare(work, input, NULL, 0, 0, stopping, &run), PGE_ERROR_CANCELLED, "cancelled");
    OK(pge_run_prepare(work, input, NULL, PGE_OUTPUT_TRAFO | PGE_OUTPUT_REMNANT, 0, options, &run));
    FAILS(pge_run_prepare(work, input, NULL, 0, 0, options, &second), PGE_ERROR_RUN_DIRECTORY, "another run");
    return run;
}

static void check_and_clear(pge_run *run) {
    pge_echelon *e;
    pge_matrix *loaded;
    OK(pge_run_assemble(run, &e));
    CHECK(same(output(pge_get_multiplier, e), digits(3, "11211 10220 00110 01212 22212")));
    OK(pge_run_save(run, PGE_OUTPUT_REMNANT, saved, NULL, NULL));
    OK(pge_matrix_load(saved, "meataxe-text", NULL, &loaded));
    CHECK(same(loaded, digits(3, "0 0 1 2 0")));
    OK(pge_run_save(run, PGE_OUTPUT_ROW_SELECT, saved, "meataxe64", NULL));
    OK(pge_matrix_load(saved, NULL, NULL, &loaded));
    CHECK(same(loaded, digits(2, "111101")));
    FAILS(pge_run_save(run, PGE_OUTPUT_INVERSE, saved, NULL, NULL), PGE_ERROR_SINGULAR, "rank is 5");
    FAILS(pge_run_save(run, PGE_OUTPUT_TRAFO, saved, NULL, stopping), PGE_ERROR_CANCELLED, "cancelled");
    FAILS(pge_run_save(run, 3, saved, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "not one");
    OK(pge_run_clear(run));
    FAILS(pge_get_cleaner(e, &loaded), PGE_ERROR_RUN_DIRECTORY, "missing");
    CHECK(access(work, F_OK) != 0);
    FAILS(pge_run_clear(run), PGE_ERROR_INVALID_ARGUMENT, "until it is cleared");
    pge_echelon_free(e);
    pge_run_free(run);
}

static void task_by_task(pge_run *run) {
    pge_run *worker;
    pge_field *field;
    uint64_t order, id, own_id, tasks, pending[64], count;
    OK(pge_run_attach(work, &worker));
    OK(pge_run_field(worker, &field));
    OK(pge_field_describe(field, &order, NULL, NULL));
    CHECK(order == 3);
    pge_field_free(field);
    OK(pge_run_describe(run, &own_id, NULL));
    OK(pge_run_describe(worker, &id, &tasks));
    OK(pge_run_pending(run, pending, 64, &count));
    CHECK(id == own_id && count == tasks && pending[count - 1] == tasks - 1);
    for (uint64_t task = 0; task < tasks; task++) {
        char name[PGE_MAX_TASK_NAME];
        uint64_t priority, dependencies[PGE_MAX_DEPENDENCIES];
        uint32_t before;
        bool ran;
        OK(pge_run_describe_task(worker, task, name, &priority, dependencies, &before));
        CHECK(task == 0 ? before == 0 && !strcmp(name, "ClearDown(0,0)") : before > 0 && dependencies[before - 1] < task);
        FAILS(pge_run_task(worker, task, stopping, &ran), PGE_ERROR_CANCELLED, "cancelled");
        CHECK(pge_run_task(worker, task, NULL, &ran) == PGE_OK && ran);
        OK(pge_run_release(run, task));
        CHECK(pge_run_task(worker, task, NULL, &ran) == PGE_OK && !ran);
    }
    FAILS(pge_run_task(worker, tasks, NULL, NULL), PGE_ERROR_INVALID_ARGUMENT, "no task");
    FAILS(pge_run_clear(worker), PGE_ERROR_INVALID_ARGUMENT, "only the process");
    pge_run_free(worker);
}

/* The same for a shared file system, with each sweep as soon as it is due. */
static void as_scheduled(pge_run *run) {
    uint64_t tasks, sweeps, rows, cols, before[64], count;
    bool ran;
    OK(pge_run_describe(run, NULL, &tasks));
    OK(pge_run_block_shape(run, &rows, &cols));
    OK(pge_run_sweeps(run, &sweeps));
    CHECK(rows == 3 && cols == 3 && sweeps > 0);
    FAILS(pge_run_perform(run, tasks - 1, 10, NULL, &ran), PGE_ERROR_RUN_DIRECTORY, "is missing");
    for (uint64_t task = 0; task < tasks; task++) {
        CHECK(pge_run_perform(run, task, 0, NULL, &ran) == PGE_OK && ran);
        for (uint64_t sweep = 0; sweep < sweeps; sweep++) {
            OK(pge_run_describe_sweep(run, sweep, before, 64, &count));
            if (before[count - 1] == task)
                OK(pge_run_sweep(run, sweep));
        }
        CHECK(pge_run_perform(run, task, 0, NULL, &ran) == PGE_OK && !ran);
    }
    FAILS(pge_run_describe_sweep(run, 0, before, 1, &count), PGE_ERROR_INVALID_ARGUMENT, "capacity");
    FAILS(pge_run_sweep(run, sweeps), PGE_ERROR_INVALID_ARGUMENT, "no sweep");
}

int main(void) {
    CHECK(mkdtemp(folder));
    snprintf(input, sizeof input, "%s/input", folder);
    snprintf(work, sizeof work, "%s/work", folder);
    snprintf(saved, sizeof saved, "%s/saved", folder);
    pge_matrix *a = digits(3, "022010 022122 101021 201022 011211 122200");
    pge_options *options;
    OK(pge_matrix_save(a, input, "meataxe-text"));
    OK(pge_options_new(&options));
    OK(pge_options_set_block_size(options, 3));
    OK(pge_options_new(&stopping));
    OK(pge_options_set_progress(stopping, stop, NULL));

    pge_run *run = prepared(options);
    task_by_task(run);
    check_and_clear(run);

    run = prepared(options);
    as_scheduled(run);
    check_and_clear(run);

    run = prepared(options);
    FAILS(pge_run_execute(run, 10, options), PGE_ERROR_OUT_OF_MEMORY, "too small");
    FAILS(pge_run_execute(run, 0, stopping), PGE_ERROR_CANCELLED, "cancelled");
    OK(pge_options_set_trace(options, saved));
    OK(pge_run_execute(run, 1 << 20, options));
    char start[256] = {0};
    FILE *trace = fopen(saved, "r");
    CHECK(trace && fread(start, 1, sizeof start - 1, trace) && strstr(start, "ClearDown(0,0)"));
    fclose(trace);
    check_and_clear(run);

    pge_run_free(NULL);
    pge_options_free(stopping);
    pge_options_free(options);
    pge_matrix_free(a);
    CHECK(!unlink(input) && !unlink(saved) && !rmdir(folder));
    return 0;
}
