#include "field.h"

#include "lock.h"

#include <stdlib.h>

enum { KEPT_FIELDS = 8 };

// Fields that no call is using. A break loop or another thread can start calls during a call, so
// those in use are taken out, where nothing can evict them.
static Field *kept[KEPT_FIELDS];

static void field_free(Field *field)
{
    if (field) {
        pge_field_free(field->handle);
        free(field->number_of_value);
        free(field);
    }
}

void field_give_back(Field *field)
{
    static unsigned victim;
    if (!field)
        return;
    lock_shared();
    unsigned place = 0;
    while (place < KEPT_FIELDS && kept[place])
        place++;
    if (place == KEPT_FIELDS)
        place = victim = (victim + 1) % KEPT_FIELDS;
    Field *evicted = kept[place];
    kept[place] = field;
    unlock_shared();
    field_free(evicted);
}

// Each number is a smaller one plus 1, or a smaller one times Z, so GAP's own arithmetic gives its value.
static void fill_values(Field *field)
{
    const FFV *successors = SUCC_FF(field->small);
    uint32_t *value = field->value_of_number;
    for (uint32_t n = 1; n < SIZE_FF(field->small); n++) {
        value[n] = n % field->p ? SUM_FFV(value[n - 1], 1, successors)
                                : PROD_FFV(value[n / field->p], 2, successors);
        field->number_of_value[value[n]] = n;
    }
}

// `info` is GAP's table for the 8-bit vectors over the field, whose digits are not element numbers.
static void fill_bytes(Field *field, Obj info)
{
    unsigned q = field->q, bytes = 1;
    for (unsigned k = 0; k < field->per_unit; k++)
        bytes *= q;
    for (unsigned packed = 0; packed < bytes; packed++) {
        unsigned byte = 0;
        for (unsigned place = 1; place < bytes; place *= q)
            byte += place * FELT_FFE_FIELDINFO_8BIT(info)[field->value_of_number[packed / place % q]];
        field->gap_byte[packed] = byte;
        field->packed_byte[byte] = packed;
    }
}

static uint64_t saturated(Obj integer)
{
    uint64_t word;
    return read_integer(integer, &word, 1) ? word : UINT64_MAX;
}

static Field *field_new(Obj description, const Order *order, const char **problem)
{
    uint64_t q = saturated(component(description, "q")), p = saturated(component(description, "p"));
    uint64_t d = GetBoundedInt("_PGE_RUN", component(description, "d"), 1, MAX_DEGREE);
    bool large_extension = q > MAXSIZE_GF_INTERNAL && d > 1;
    uint64_t polynomial[MAX_DEGREE + 1];
    for (uint64_t k = 0; large_extension && k <= d; k++)
        polynomial[k] = UInt8_ObjInt(ELM_LIST(component(description, "polynomial"), k + 1));
    before_allocation();
    FF small = p > MAXSIZE_GF_INTERNAL ? 0 : FiniteField(p, large_extension ? 1 : d);
    before_allocation();
    Obj info = q > 2 && q <= 256 ? GetFieldInfo8Bit(q) : 0;

    // GAP is not called from here on.
    size_t values = small ? SIZE_FF(small) : 1;
    Field *field = malloc(sizeof *field);
    uint32_t *tables = calloc(2 * values, sizeof *tables);
    if (!field || !tables) {
        free(field);
        free(tables);
        *problem = "there is no memory for the tables of the field";
        return NULL;
    }
    *field = (Field){
        .order = *order,
        .q = q,
        .p = p,
        .d = d,
        .per_unit = entries_per_byte(q),
        .unit_bytes = q <= 1u << 8 ? 1 : q <= 1u << 16 ? 2 : q <= 1ull << 32 ? 4 : 8,
        .small = small,
        .number_of_value = tables,
        .value_of_number = tables + values,
    };
    if (small)
        fill_values(field);
    if (info)
        fill_bytes(field, info);
    pge_status status = large_extension ? pge_field_from_polynomial_wide(&p, 1, d, polynomial, &field->handle)
                                        : pge_field_new_wide(order->words, MAX_WORDS + 1, &field->handle);
    uint64_t words = 1;
    if (status == PGE_OK)
        status = pge_field_describe_wide(field->handle, &words, NULL, NULL);
    field->words = words;
    field->unit_bytes *= words;
    if (status == PGE_OK)
        return field;
    *problem = pge_last_error();
    field_free(field);
    return NULL;
}

Field *field_take(Obj description, const char **problem)
{
    Order order;
    Field *field = NULL;
    if (!read_integer(component(description, "q"), order.words, MAX_WORDS + 1)) {
        *problem = "the field is too large";
        return NULL;
    }
    lock_shared();
    for (unsigned i = 0; !field && i < KEPT_FIELDS; i++) {
        if (kept[i] && same_order(&kept[i]->order, &order)) {
            field = kept[i];
            kept[i] = NULL;
        }
    }
    unlock_shared();
    return field ? field : field_new(description, &order, problem);
}
