// The survey has passed every matrix that is read here. A break loop may have changed it since, so
// nothing that memory safety needs is taken on trust.

#include "elements.h"

#include <string.h>

// No field below 2^64 has an element with this number, and no other has such a coefficient.
#define NO_NUMBER UINT64_MAX

static bool read_words(Call *call, Obj row, uint64_t length, uint64_t *numbers);

static bool changed(Call *call)
{
    return fail_with(call, "a matrix was changed while it was being read");
}

// For an element written over another field, where the tables do not reach.
static bool ask_gap(Call *call, Obj x, uint64_t *number, unsigned words)
{
    before_allocation();
    return read_integer(CALL_1ARGS(component(call->description, "number"), x), number, words);
}

static uint64_t number_of_small(Call *call, Obj x)
{
    const Field *field = call->field;
    FF own = FLD_FFE(x);
    if (CHAR_FF(own) != field->p)
        return NO_NUMBER;
    if (VAL_FFE(x) == 0)
        return 0;
    // Conway's generators are compatible, so an exponent scales with the order of the group.
    uint64_t scaled = (uint64_t)(VAL_FFE(x) - 1) * (SIZE_FF(field->small) - 1), order = SIZE_FF(own) - 1;
    if (scaled % order == 0)
        return field->number_of_value[scaled / order + 1];
    uint64_t number;
    return ask_gap(call, x, &number, 1) ? number : NO_NUMBER;
}

static bool read_polynomial(Call *call, Obj x, uint64_t *number, unsigned words)
{
    const Field *field = call->field;
    Obj list = CONST_ADDR_OBJ(x)[1];
    UInt storage = storage_order(list);
    Int length = row_length(list, storage);
    if (CONST_ADDR_OBJ(x)[2] != INTOBJ_INT(field->d) || length < 0 || length > (Int)field->d)
        return ask_gap(call, x, number, words);
    memset(number, 0, words * sizeof *number);
    if (storage == 2 && field->p == 2 && length <= 64 * words) {
        memcpy(number, CONST_BLOCKS_GF2VEC(list), (length + 63) / 64 * sizeof *number);
        if (length % 64)
            number[length / 64] &= (1ull << length % 64) - 1;
        return true;
    }
    uint64_t coefficients[length + 1];
    if (!read_words(call, list, length, coefficients))
        return false;
    while (length > 0)
        append_digit(number, words, field->p, coefficients[--length]);
    return true;
}

static bool read_element(Call *call, Obj x, uint64_t *number, unsigned words)
{
    if (IS_FFE(x) && is_wide(call->field) && DegreeFFE(x) > 1)
        return ask_gap(call, x, number, words);
    if (IS_FFE(x)) {
        memset(number, 0, words * sizeof *number);
        return (*number = number_of_small(call, x)) != NO_NUMBER;
    }
    switch (x ? boxed_kind(x) : NO_ELEMENT) {
    case RESIDUE:
        return read_integer(CONST_ADDR_OBJ(x)[1], number, words);
    case POLYNOMIAL:
        return read_polynomial(call, x, number, words);
    default:
        return false;
    }
}

static bool read_plain(Call *call, Obj row, uint64_t length, uint64_t *numbers)
{
    const FF small = call->field->small;
    const uint32_t *number_of_value = call->field->number_of_value;
    for (uint64_t j = 0; j < length; j++) {
        const Obj *entries = CONST_ADDR_OBJ(row) + 1;
        for (; j < length && IS_FFE(entries[j]) && FLD_FFE(entries[j]) == small; j++)
            numbers[j] = number_of_value[VAL_FFE(entries[j])];
        if (j == length)
            break;
        if (!read_element(call, entries[j], &numbers[j], 1) || numbers[j] >= call->field->q ||
            row_length(row, 0) != (Int)length)
            return changed(call);
    }
    return true;
}

static bool read_8bit(Call *call, Obj row, UInt q, uint64_t length, uint64_t *numbers)
{
    before_allocation();
    Obj info = GetFieldInfo8Bit(q);
    const UInt1 *bytes = CONST_BYTES_VEC8BIT(row), *digit_at = GETELT_FIELDINFO_8BIT(info);
    for (uint64_t j = 0, per_byte = entries_per_byte(q); j < length; bytes++)
        for (unsigned k = 0; k < per_byte && j < length; k++)
            numbers[j++] = digit_at[256 * k + *bytes];

    if (call->digits_order != q)
        memset(call->digit_numbers, 0xff, sizeof call->digit_numbers);
    call->digits_order = q;
    for (uint64_t j = 0; j < length; j++) {
        uint64_t *number = &call->digit_numbers[numbers[j]];
        if (*number == NO_NUMBER)
            *number = number_of_small(call, FFE_FELT_FIELDINFO_8BIT(info, numbers[j]));
        if (*number == NO_NUMBER)
            return changed(call);
        numbers[j] = *number;
    }
    return true;
}

// For numbers of one word: entries over a field below 2^64, and coefficients.
static bool read_words(Call *call, Obj row, uint64_t length, uint64_t *numbers)
{
    UInt storage = row ? storage_order(row) : 0;
    if (!row || row_length(row, storage) != (Int)length)
        return changed(call);
    if (storage == 0)
        return read_plain(call, row, length, numbers);
    if (storage > 2)
        return read_8bit(call, row, storage, length, numbers);
    const UInt *words = CONST_BLOCKS_GF2VEC(row);
    for (uint64_t j = 0; j < length; j++)
        numbers[j] = words[j / 64] >> j % 64 & 1;
    return true;
}

bool read_numbers(Call *call, Obj row, uint64_t length, uint64_t *numbers)
{
    const unsigned words = call->field->words;
    if (!is_wide(call->field))
        return read_words(call, row, length, numbers);
    for (uint64_t j = 0; j < length; j++)
        if (!row || row_length(row, storage_order(row)) != (Int)length ||
            !read_element(call, ELM0_LIST(row, j + 1), numbers + j * words, words))
            return changed(call);
    return true;
}

static Obj make_row(Call *call, const uint64_t *numbers, uint64_t length, unsigned words);

// The d coefficients of an element, compressed if GAP's own would be.
static Obj make_coefficients(Call *call, const uint64_t *number, unsigned words)
{
    const Field *field = call->field;
    const uint64_t p = field->p, d = field->d;
    Obj list;
    before_allocation();
    if (p == 2) {
        NEW_GF2VEC(list, TYPE_LIST_GF2VEC, d);
        memcpy(BLOCKS_GF2VEC(list), number, words * sizeof *number);
        return list;
    }
    uint64_t coefficients[d], rest[MAX_WORDS];
    memcpy(rest, number, words * sizeof *number);
    for (uint64_t k = 0; k < d; k++, words = significant_words(rest, words))
        coefficients[k] = take_digit(rest, words, p);
    if (p > 256)
        return make_row(call, coefficients, d, 1);
    Obj info = GetFieldInfo8Bit(p);
    before_allocation();
    list = ZeroVec8Bit(p, d, 1);
    for (uint64_t k = d, per_byte = entries_per_byte(p); k-- > 0;) {
        UInt1 *byte = BYTES_VEC8BIT(list) + k / per_byte;
        *byte = *byte * p + FELT_FFE_FIELDINFO_8BIT(info)[field->value_of_number[coefficients[k]]];
    }
    return list;
}

static Obj make_boxed(Obj type, Obj first, UInt slots)
{
    before_allocation();
    Obj x = NewBag(T_POSOBJ, (1 + slots) * sizeof(Obj));
    SET_TYPE_POSOBJ(x, type);
    ADDR_OBJ(x)[1] = first;
    CHANGED_BAG(x);
    return x;
}

static Obj element_of(Call *call, const uint64_t *number, unsigned words)
{
    const Field *field = call->field;
    words = significant_words(number, words);
    if (words == 1 && field->small && *number < SIZE_FF(field->small))
        return NEW_FFE(field->small, field->value_of_number[*number]);
    if (field->d == 1 || (words == 1 && *number < field->p)) {
        Obj residue = make_boxed(call->residue_type, make_integer(number, words), 1);
        make_read_only(residue); // as GAP's own are, so that any thread may use it
        return residue;
    }
    Obj x = make_boxed(call->polynomial_type, make_coefficients(call, number, words), 3);
    ADDR_OBJ(x)[2] = INTOBJ_INT(field->d);
    ADDR_OBJ(x)[3] = Fail; // the element over its least field, which is not known
    CHANGED_BAG(x);
    return x;
}

Obj make_element(Call *call, const uint64_t *number)
{
    return element_of(call, number, call->field->words);
}

static Obj make_row(Call *call, const uint64_t *numbers, uint64_t length, unsigned words)
{
    const Field *field = call->field;
    bool immediate = field->q <= MAXSIZE_GF_INTERNAL;
    before_allocation();
    Obj row = NEW_PLIST(length == 0 ? T_PLIST_EMPTY : immediate ? T_PLIST_FFE : T_PLIST, length);
    SET_LEN_PLIST(row, length);
    if (immediate) {
        Obj *entries = ADDR_OBJ(row) + 1;
        for (uint64_t j = 0; j < length; j++)
            entries[j] = NEW_FFE(field->small, field->value_of_number[numbers[j]]);
        return row;
    }
    for (uint64_t j = 0; j < length; j++) {
        Obj x = element_of(call, numbers + j * words, words);
        SET_ELM_PLIST(row, j + 1, x);
        CHANGED_BAG(row);
    }
    return row;
}

Obj make_plain_row(Call *call, const uint64_t *numbers, uint64_t length)
{
    return make_row(call, numbers, length, call->field->words);
}
