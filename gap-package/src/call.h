// One computation: copy in from GAP, compute on the library's memory, copy out.
//
// A `Call` owns everything that must be freed, and is released however the computation ends. Its
// first failure sticks: the steps that follow do nothing, and their results are thrown away.

#ifndef PGE_GAP_CALL_H
#define PGE_GAP_CALL_H

#include "field.h"

enum { CALL_MATRICES = 3 };

// It lives on the stack, where the garbage collector sees its GAP objects.
typedef struct {
    Obj request;     // the record from `_PGE.Run`
    Obj inputs;      // a list of matrices
    Obj description; // of the field
    Obj reporter;    // a function to tell of progress, or `fail`
    bool plain;      // whether results have plain rows even if they could be compressed

    // For fields whose elements are boxed.
    Obj residue_type, polynomial_type;

    // The element numbers of the digits of vectors compressed over another field, as far as met.
    UInt digits_order;
    uint64_t digit_numbers[256];

    Field *field;
    pge_options *options;
    pge_matrix *matrices[CALL_MATRICES];
    pge_echelon *echelon;
    void *scratch;

    enum { RUNNING, FAILED, INTERRUPTED, THROWN } state;
    char problem[256];
} Call;

// call.c

static inline bool running(const Call *call)
{
    return call->state == RUNNING;
}

// Each of these tells whether the call is still running.
bool fail_with(Call *call, const char *problem);
bool succeeded(Call *call, pge_status status);
bool poll_interrupt(Call *call);

// Runs a function of the library unless the call has failed.
#define STEP(call, expression) (running(call) && succeeded(call, expression))

// Replaces the call's one buffer. Returns NULL on failure.
void *scratch(Call *call, size_t bytes);

// elements.c

// Writes the element numbers of a plain or compressed row that should have `length` entries.
bool read_numbers(Call *call, Obj row, uint64_t length, uint64_t *numbers);
Obj make_element(Call *call, uint64_t number);
Obj make_plain_row(Call *call, const uint64_t *numbers, uint64_t length);

// rows.c

// Copies the rows of `source` into `target`, from row `first` on. `target` has `cols` columns, or
// with `twice` it takes two copies side by side, the second from `second_copy_column` on.
bool copy_in(Call *call, Obj source, uint64_t cols, bool twice, pge_matrix *target, uint64_t first);
uint64_t second_copy_column(const Field *field, uint64_t cols);

// A mutable plain list of `count` mutable rows of `source`, from row `first` on.
Obj copy_out(Call *call, const pge_matrix *source, uint64_t first, uint64_t count);

// jobs.c

// A job appends what it computes to a list.
typedef void Job(Call *call, Obj results);
Job *job_named(const char *name);

#endif
