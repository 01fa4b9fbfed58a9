#include "forms.h"

#include "field.h"

#include <stdlib.h>
#include <string.h>

// The order of the field that all rows are compressed over, 0 if all are plain, and otherwise `fail`.
static Obj Func_PGE_STORAGE(SELF, Obj matrix)
{
    UInt rows = count_rows(matrix), storage = 0;
    for (UInt i = 1; i <= rows; i++) {
        Obj row = known_row(matrix, i);
        if (!row || (i > 1 && storage_order(row) != storage))
            return Fail;
        storage = storage_order(row);
        if (row_length(row, storage) < 0)
            return Fail;
    }
    return rows > 0 ? INTOBJ_INT(storage) : Fail;
}

static Obj Func_PGE_MAY_READ(SELF, Obj x __attribute__((unused)))
{
    return may_read(x) ? True : False;
}

static int compare_handles(const void *a, const void *b)
{
    uintptr_t left = *(const uintptr_t *)a, right = *(const uintptr_t *)b;
    return (left > right) - (left < right);
}

static Obj Func_PGE_MUTABLE_ROWS(SELF, Obj matrix)
{
    UInt rows = count_rows(matrix), count = 0;
    for (UInt i = 1; i <= rows; i++)
        count += known_row(matrix, i) && IS_MUTABLE_OBJ(known_row(matrix, i));
    return INTOBJ_INT(count);
}

// Whether the matrix is mutable, this thread may change it and its mutable rows, and none of those
// occurs twice.
static Obj Func_PGE_IS_WRITABLE(SELF, Obj matrix)
{
    UInt rows = count_rows(matrix), count = 0;
    if (!IS_MUTABLE_OBJ(matrix) || !may_write(matrix))
        return False;
    uintptr_t *handles = malloc((rows + 1) * sizeof *handles);
    bool writable = handles != NULL;
    for (UInt i = 1; writable && i <= rows; i++) {
        Obj row = known_row(matrix, i);
        writable = row && (IS_PLIST(row) || TNUM_OBJ(row) == T_DATOBJ);
        if (writable && IS_MUTABLE_OBJ(row)) {
            writable = may_write(row);
            handles[count++] = (uintptr_t)row;
        }
    }
    if (writable)
        qsort(handles, count, sizeof *handles, compare_handles);
    for (UInt k = 1; writable && k < count; k++)
        writable = handles[k - 1] != handles[k];
    free(handles);
    return writable ? True : False;
}

static bool overwrite(Obj target, Obj source)
{
    UInt storage = storage_order(target);
    Int length = row_length(target, storage);
    if (length < 0 || storage_order(source) != storage || row_length(source, storage) != length ||
        !IS_MUTABLE_OBJ(target) || !may_write(target))
        return false;
    if (storage == 0) {
        memmove(ADDR_OBJ(target) + 1, CONST_ADDR_OBJ(source) + 1, length * sizeof(Obj));
        RetypeBag(target, TNUM_OBJ(source) == T_PLIST_FFE ? T_PLIST_FFE : T_PLIST);
        CHANGED_BAG(target);
    } else if (storage == 2) {
        memmove(BLOCKS_GF2VEC(target), CONST_BLOCKS_GF2VEC(source), NUMBER_BLOCKS_GF2VEC(source) * sizeof(UInt));
    } else {
        UInt per_byte = entries_per_byte(storage);
        memmove(BYTES_VEC8BIT(target), CONST_BYTES_VEC8BIT(source), (length + per_byte - 1) / per_byte);
    }
    return true;
}

// Gives each row of `matrix` the entries of that row of `values`, which must be stored alike.
static Obj Func_PGE_OVERWRITE(SELF, Obj matrix, Obj values)
{
    UInt rows = count_rows(matrix);
    bool fits = count_rows(values) == rows;
    for (UInt i = 1; fits && i <= rows; i++)
        fits = known_row(matrix, i) && known_row(values, i) && overwrite(known_row(matrix, i), known_row(values, i));
    if (!fits)
        ErrorMayQuit("pge: a matrix was changed during a computation with it", 0, 0);
    return 0;
}

StructGVarFunc form_functions[] = {
    GVAR_FUNC_1ARGS(_PGE_STORAGE, matrix),
    GVAR_FUNC_1ARGS(_PGE_MAY_READ, x),
    GVAR_FUNC_1ARGS(_PGE_MUTABLE_ROWS, matrix),
    GVAR_FUNC_1ARGS(_PGE_IS_WRITABLE, matrix),
    GVAR_FUNC_2ARGS(_PGE_OVERWRITE, matrix, values),
    {0},
};
