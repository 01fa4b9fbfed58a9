#include "kept.h"

#include "lock.h"

// The newest item stays even if it alone exceeds the bytes. Only items of under 64 KB can use up the places.
enum { PLACES = 4096, MOST_BYTES = 256 << 20 };

// The library may pad a row to a multiple of this.
enum { CACHE_LINE = 64 };

typedef struct {
    uintptr_t key;      // from the source
    pge_matrix *matrix; // an item has at most one of these two
    pge_basis *basis;
    Order order;
    uint64_t bytes;
} Item;

// The first `count` places are in use.
static Item items[PLACES];
static int count;
static uint64_t total_bytes, most_bytes = MOST_BYTES;

// A weak pointer to each item's source. Once that is collected, its handle may be given to another object.
// The list has its full size from the start, so GAP's two kernel functions for it allocate no bag, and may be
// called under the lock.
static Obj sources;

// The handle in disguise, since HPC-GAP's collector would find it in `items`.
static uintptr_t key_of(Obj source)
{
    return ~(uintptr_t)source;
}

// It is `fail` once the source has been collected.
static Obj source_at(int place)
{
    return CALL_2ARGS(imports.weak_element, sources, INTOBJ_INT(place + 1));
}

static void put(int place, Item item, Obj source)
{
    items[place] = item;
    CALL_3ARGS(imports.set_weak_element, sources, INTOBJ_INT(place + 1), source);
}

static void empty(int place)
{
    Item *item = &items[place];
    pge_matrix_free(item->matrix);
    pge_basis_free(item->basis);
    total_bytes -= item->bytes;
    *item = (Item){.key = item->key, .order = item->order};
}

// The last item moves into the place.
static void forget(int place)
{
    empty(place);
    count--;
    put(place, items[count], source_at(count));
}

static void forget_dead(void)
{
    for (int place = count - 1; place >= 0; place--)
        if (source_at(place) == Fail)
            forget(place);
}

static int place_of(Obj source, const Field *field)
{
    for (int place = 0; place < count; place++)
        if (items[place].key == key_of(source) && source_at(place) == source &&
            same_order(&items[place].order, &field->order))
            return place;
    return -1;
}

// Dropping the least recently used item would drop each just before its turn, in a loop over one too many.
static int random_place(void)
{
    static uint64_t state;
    state = state * 6364136223846793005u + 1442695040888963407u; // Knuth's linear congruential generator
    return (state >> 33) % count;
}

static void keep(Obj source, const Field *field, Item item, uint64_t rows, uint64_t cols)
{
    item.key = key_of(source);
    item.order = field->order;
    item.bytes = rows * ((packed_bytes(field, cols) + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE);
    lock_shared();
    int place = place_of(source, field);
    if (place >= 0)
        forget(place);
    if (place < 0 || total_bytes + item.bytes > most_bytes)
        forget_dead();
    while (count == PLACES || (count > 0 && total_bytes + item.bytes > most_bytes))
        forget(random_place());
    total_bytes += item.bytes;
    put(count++, item, source);
    unlock_shared();
}

pge_matrix *kept_matrix(Obj source, const Field *field)
{
    pge_matrix *copy = NULL;
    lock_shared();
    int place = place_of(source, field);
    if (place >= 0 && items[place].matrix)
        pge_matrix_copy(items[place].matrix, &copy);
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
        empty(place);
    }
    unlock_shared();
    return basis;
}

void keep_basis(Obj source, const Field *field, pge_basis *basis, uint64_t cols)
{
    uint64_t rows = 0;
    pge_basis_dimension(basis, &rows);
    // Beside its vectors, a basis holds about as much again to reduce rows with.
    keep(source, field, (Item){.basis = basis}, 2 * rows, cols);
}

void kept_init_kernel(void)
{
    InitGlobalBag(&sources, "pge/src/kept.c:sources");
}

void kept_start(void)
{
    Obj list = NEW_PLIST(T_PLIST, PLACES);
    for (int place = 0; place < PLACES; place++)
        PushPlist(list, Fail);
    sources = CALL_1ARGS(imports.weak_pointers, list);
    make_public(sources);
}

static Obj Func_PGE_FORGET(SELF)
{
    lock_shared();
    while (count > 0)
        forget(count - 1);
    unlock_shared();
    return 0;
}

// For the tests: sets the bound on the bytes, and returns the old one with the number of items and their bytes.
static Obj Func_PGE_BOUND_KEPT(SELF, Obj bound)
{
    Obj old = NewPlistFromArgs(INTOBJ_INT(most_bytes), INTOBJ_INT(count), INTOBJ_INT(total_bytes));
    most_bytes = UInt_ObjInt(bound);
    return old;
}

StructGVarFunc kept_functions[] = {GVAR_FUNC_0ARGS(_PGE_FORGET), GVAR_FUNC_1ARGS(_PGE_BOUND_KEPT, bound), {0}};
