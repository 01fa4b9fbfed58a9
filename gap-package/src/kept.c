#include "kept.h"

#include "lock.h"

// The newest item stays even if it alone exceeds the bytes.
enum { PLACES = 32, MOST_BYTES = 256 << 20 };

typedef struct {
    pge_matrix *matrix; // an item has one of these two, and a free place neither
    pge_basis *basis;
    uint64_t q, bytes, last_use;
} Item;

static Item items[PLACES];
static uint64_t uses;

// The items' objects. Held here, none can be collected and have its handle given to another.
static Obj sources;

static void forget(int place)
{
    pge_matrix_free(items[place].matrix);
    pge_basis_free(items[place].basis);
    items[place] = (Item){0};
    SET_ELM_PLIST(sources, place + 1, Fail);
}

static int place_of(Obj source, const Field *field)
{
    for (int place = 0; place < PLACES; place++)
        if (ELM_PLIST(sources, place + 1) == source && items[place].q == field->q)
            return place;
    return -1;
}

// Forgets old items until there is room, and returns a free place.
static int make_room(uint64_t bytes)
{
    for (;;) {
        int vacant = -1, oldest = -1;
        uint64_t total = bytes;
        for (int place = 0; place < PLACES; place++) {
            total += items[place].bytes;
            if (items[place].last_use == 0)
                vacant = place;
            else if (oldest < 0 || items[place].last_use < items[oldest].last_use)
                oldest = place;
        }
        if (oldest < 0 || (vacant >= 0 && total <= MOST_BYTES))
            return vacant;
        forget(oldest);
    }
}

static void keep(Obj source, const Field *field, Item item, uint64_t rows, uint64_t cols)
{
    item.q = field->q;
    item.bytes = rows * packed_bytes(field, cols);
    lock_shared();
    int place = place_of(source, field);
    if (place >= 0)
        forget(place);
    place = make_room(item.bytes);
    item.last_use = ++uses;
    items[place] = item;
    SET_ELM_PLIST(sources, place + 1, source);
    CHANGED_BAG(sources);
    unlock_shared();
}

pge_matrix *kept_matrix(Obj source, const Field *field)
{
    pge_matrix *copy = NULL;
    lock_shared();
    int place = place_of(source, field);
    if (place >= 0 && items[place].matrix && pge_matrix_copy(items[place].matrix, &copy) == PGE_OK)
        items[place].last_use = ++uses;
    unlock_shared();
    return copy;
}

void keep_matrix(Obj source, const Field *field, const pge_matrix *matrix)
{
    Item item = {0};
    uint64_t rows = 0, cols = 0;
    if (pge_matrix_shape(matrix, &rows, &cols) == PGE_OK && pge_matrix_copy(matrix, &item.matrix) == PGE_OK)
        keep(source, field, item, rows, cols);
}

pge_basis *take_basis(Obj source, const Field *field)
{
    pge_basis *basis = NULL;
    lock_shared();
    int place = place_of(source, field);
    if (place >= 0) {
        basis = items[place].basis;
        items[place].basis = NULL;
        forget(place);
    }
    unlock_shared();
    return basis;
}

void keep_basis(Obj source, const Field *field, pge_basis *basis, uint64_t cols)
{
    uint64_t rows = 0;
    pge_basis_dimension(basis, &rows);
    keep(source, field, (Item){.basis = basis}, rows, cols);
}

void kept_init_kernel(void)
{
    InitGlobalBag(&sources, "pge/src/kept.c:sources");
}

void kept_start(void)
{
    sources = NEW_PLIST(T_PLIST, PLACES);
    for (int place = 0; place < PLACES; place++)
        PushPlist(sources, Fail);
    make_public(sources);
}

static Obj Func_PGE_FORGET(SELF)
{
    lock_shared();
    for (int place = 0; place < PLACES; place++)
        forget(place);
    unlock_shared();
    return 0;
}

StructGVarFunc kept_functions[] = {GVAR_FUNC_0ARGS(_PGE_FORGET), {0}};
