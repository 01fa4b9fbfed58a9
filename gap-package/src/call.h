// The state of one computation.
//
// A `Call` owns everything that must be freed, and is released however the computation ends. Its
// first failure sticks: the steps that follow do nothing, and their results are thrown away.

#ifndef PGE_GAP_CALL_H
#define PGE_GAP_CALL_H

#include "field.h"

enum { CALL_MATRICES = 4 };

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
    pge_sparse *sparse[CALL_MATRICES];
    pge_polynomial *polynomials[CALL_MATRICES];
    pge_module *modules[CALL_MATRICES];
    pge_matrix **list; // of `list_length` matrices
    size_t list_length;
    pge_echelon *echelon;
    pge_lu *lu;
    pge_basis *basis;
    pge_factors *factors;
    pge_composition *composition;
    pge_matrices *maps;
    uint64_t *numbers; // unlike `scratch`, these outlast the copying of a matrix
    void *scratch;

    enum { RUNNING, FAILED, INTERRUPTED, THROWN } state;
    char problem[256];
} Call;

// What the tests cannot see in any result.
typedef struct {
    _Atomic Int started, interrupted, unreleased, converted;
} CallCounts;

extern CallCounts call_counts;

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

// The same for the call's `numbers`.
uint64_t *room_for_numbers(Call *call, size_t count);

#endif
