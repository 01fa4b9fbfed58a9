#include "steps.h"

#include "elements.h"
#include "kept.h"
#include "rows.h"

#include <stdlib.h>

Obj input(Call *call, size_t number)
{
    return ELM_LIST(call->inputs, number + 1);
}

uint64_t input_cols(Call *call, size_t number)
{
    return UInt_ObjInt(ELM_LIST(component(call->request, "widths"), number + 1));
}

Obj parameter(Call *call, size_t number)
{
    return ELM_LIST(component(call->request, "parameters"), number + 1);
}

static bool convert(Call *call, size_t number, pge_matrix **matrix)
{
    Obj source = input(call, number);
    uint64_t cols = input_cols(call, number);
    return STEP(call, pge_matrix_new(call->field->handle, count_rows(source), cols, matrix)) &&
           copy_in(call, source, cols, false, *matrix, 0);
}

bool load(Call *call, int place)
{
    return convert(call, place, &call->matrices[place]);
}

// An immutable compressed matrix over GF(2) can have a mutable row.
static bool is_constant(Obj matrix)
{
    UInt rows = IS_MUTABLE_OBJ(matrix) ? 0 : count_rows(matrix);
    for (UInt i = 1; i <= rows; i++)
        if (!known_row(matrix, i) || IS_MUTABLE_OBJ(known_row(matrix, i)))
            return false;
    return rows > 0;
}

bool load_list(Call *call, size_t first, bool keep)
{
    size_t length = LEN_LIST(call->inputs) - first;
    call->list = calloc(length + 1, sizeof *call->list);
    if (!call->list)
        return fail_with(call, "there is no memory for a list of matrices");
    call->list_length = length;
    for (size_t k = 0; k < length && running(call); k++) {
        Obj source = input(call, first + k);
        if (keep && (call->list[k] = kept_matrix(source, call->field)))
            continue;
        if (convert(call, first + k, &call->list[k]) && keep && is_constant(source))
            keep_matrix(source, call->field, call->list[k]);
    }
    return running(call);
}

bool load_numbers(Call *call, size_t number)
{
    uint64_t length = input_cols(call, number);
    return room_for_numbers(call, length * call->field->words) &&
           read_numbers(call, row_at(input(call, number), 1), length, call->numbers);
}

bool load_magnitude(Call *call, Obj integer, uint64_t *words)
{
    *words = IS_INTOBJ(integer) ? 1 : SIZE_INT(integer);
    if (!room_for_numbers(call, *words))
        return false;
    for (uint64_t k = 0; k < *words; k++)
        call->numbers[k] = IS_INTOBJ(integer) ? (uint64_t)labs(INT_INTOBJ(integer)) : CONST_ADDR_INT(integer)[k];
    return true;
}

void drop(Call *call, int place)
{
    pge_matrix_free(call->matrices[place]);
    call->matrices[place] = NULL;
}

void add(Obj results, Obj value)
{
    before_allocation();
    PushPlist(results, value);
}

void add_matrix(Call *call, Obj results, int place)
{
    uint64_t rows = 0;
    if (STEP(call, pge_matrix_shape(call->matrices[place], &rows, NULL)))
        add(results, copy_out(call, call->matrices[place], 0, rows));
    drop(call, place);
}

void add_result(Call *call, Obj results)
{
    drop(call, LEFT);
    drop(call, RIGHT);
    add_matrix(call, results, RESULT);
}

void add_result_unless(Call *call, Obj results, pge_status status, pge_status none)
{
    if (status == none)
        add(results, Fail);
    else if (succeeded(call, status))
        add_result(call, results);
}

void add_positions(Call *call, Obj results, const uint64_t *indices, uint64_t count)
{
    if (!running(call))
        return;
    before_allocation();
    Obj list = NEW_PLIST(T_PLIST, count);
    for (uint64_t k = 0; k < count; k++)
        PushPlist(list, INTOBJ_INT(indices[k] + 1));
    add(results, list);
}

void add_profiles(Call *call, Obj results, const uint64_t *both, uint64_t room, uint64_t rank)
{
    add_positions(call, results, both, rank);
    add_positions(call, results, both + room, rank);
}
