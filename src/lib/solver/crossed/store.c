/* A hash table with open addressing, which is never more than half full. */
#include "solver/crossed/store.h"

#include <string.h>

enum { FIRST_CAPACITY = 64 };

static size_t slot_of(const cell_store *store, const cell_key *key)
{
    const uint64_t golden = UINT64_C(0x9e3779b97f4a7c15);
    const int parts[] = {key->zone.kind + 4 * key->zone.retry,
                         key->zone.level[ALONG],
                         key->zone.level[ACROSS],
                         key->index[ALONG],
                         key->index[ACROSS],
                         key->index[NORMAL]};
    uint64_t hash = 0;
    for (size_t n = 0; n < sizeof parts / sizeof *parts; n++) {
        hash = (hash + (uint32_t)parts[n]) * golden;
    }
    size_t slot = (size_t)(hash >> 32) & (store->capacity - 1);
    while (store->slots[slot] != NULL && memcmp(&store->slots[slot]->key, key, sizeof *key) != 0) {
        slot = (slot + 1) & (store->capacity - 1);
    }
    return slot;
}

static const band_cell *find_own(const cell_store *store, const cell_key *key)
{
    return store != NULL && store->capacity > 0 ? store->slots[slot_of(store, key)] : NULL;
}

const band_cell *cells_find(const cell_store *store, const cell_key *key)
{
    const band_cell *cell = find_own(store->base, key);
    return cell != NULL ? cell : find_own(store, key);
}

static bool grow(cell_store *store)
{
    cell_store grown = *store;
    grown.capacity = store->capacity > 0 ? 2 * store->capacity : FIRST_CAPACITY;
    grown.slots = calloc(grown.capacity, sizeof(band_cell *));
    if (grown.slots == NULL) {
        return false;
    }
    for (size_t n = 0; n < store->capacity; n++) {
        if (store->slots[n] != NULL) {
            grown.slots[slot_of(&grown, &store->slots[n]->key)] = store->slots[n];
        }
    }
    band_cell **old = store->slots;
    store->slots = grown.slots;
    store->capacity = grown.capacity;
    free(old);
    return true;
}

bool cells_request(cell_store *store, const cell_key *key)
{
    if (cells_find(store, key) != NULL) {
        return true;
    }
    band_cell *cell =
        2 * store->count < store->capacity || grow(store) ? calloc(1, sizeof *cell) : NULL;
    if (cell != NULL) {
        cell->key = *key;
        store->slots[slot_of(store, key)] = cell;
        store->count++;
    }
    return cell != NULL;
}

static int compare_cells(const void *first, const void *second)
{
    const cell_key *one = &(*(band_cell *const *)first)->key;
    const cell_key *other = &(*(band_cell *const *)second)->key;
    int order = zone_compare_turns(&one->zone, &other->zone);
    order = order != 0 ? order : memcmp(&one->zone, &other->zone, sizeof one->zone);
    for (int axis = NORMAL; axis >= ALONG && order == 0; axis--) {
        order = (one->index[axis] > other->index[axis]) - (one->index[axis] < other->index[axis]);
    }
    return order;
}

band_cell **cells_list_untried(const cell_store *store, size_t *count)
{
    band_cell **list = calloc(store->count + 1, sizeof(band_cell *));
    *count = 0;
    for (size_t n = 0; n < store->capacity && list != NULL; n++) {
        if (store->slots[n] != NULL && !store->slots[n]->tried) {
            list[(*count)++] = store->slots[n];
        }
    }
    if (list != NULL) {
        qsort(list, *count, sizeof(band_cell *), compare_cells);
    }
    return list;
}

void cells_free(cell_store *store)
{
    for (size_t n = 0; n < store->capacity; n++) {
        if (store->slots[n] != NULL) {
            free(store->slots[n]->series.terms);
            free(store->slots[n]);
        }
    }
    free(store->slots);
}
