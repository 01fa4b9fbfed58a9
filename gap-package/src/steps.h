// What jobs are made of. In every job, a matrix is freed as soon as it is used up.

#ifndef PGE_GAP_STEPS_H
#define PGE_GAP_STEPS_H

#include "call.h"

// The places in `call->matrices`. The first two are also the numbers of the inputs that go there.
enum { LEFT, RIGHT, RESULT, SECOND_RESULT };

Obj input(Call *call, size_t number);
uint64_t input_cols(Call *call, size_t number);

// An item of the request's `parameters`, counted from 0.
Obj parameter(Call *call, size_t number);

// Converts an input into the place of the same number.
bool load(Call *call, int place);

// Converts the inputs from `first` on into `call->list`. With `keep`, immutable ones are converted only
// once for many calls.
bool load_list(Call *call, size_t first, bool keep);

// Converts an input of one row into `call->numbers`.
bool load_numbers(Call *call, size_t number);

// Puts the absolute value of an integer there, and gives its number of words.
bool load_magnitude(Call *call, Obj integer, uint64_t *words);

void drop(Call *call, int place);

// These append to the results of a job.
void add(Obj results, Obj value);
void add_matrix(Call *call, Obj results, int place);

// Adds RESULT, after it has freed the inputs.
void add_result(Call *call, Obj results);

// The same, but it adds `fail` if the status is the one which says that there is no result.
void add_result_unless(Call *call, Obj results, pge_status status, pge_status none);

// Adds a list of the indices, as GAP counts them. They may be NULL after a failure.
void add_positions(Call *call, Obj results, const uint64_t *indices, uint64_t count);

// Adds the two rank profiles, which stand `room` apart.
void add_profiles(Call *call, Obj results, const uint64_t *both, uint64_t room, uint64_t rank);

#endif
