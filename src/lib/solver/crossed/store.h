/* The cells that have been asked for, by their keys. */
#ifndef ETAWAKE_CROSSED_STORE_H
#define ETAWAKE_CROSSED_STORE_H

#include "solver/crossed/cell.h"

/* Zeros are an empty store. */
typedef struct cell_store {
    const struct cell_store *base; /* is searched first and never changed; may be NULL */
    band_cell **slots;
    size_t capacity; /* 0 or a power of two */
    size_t count;
} cell_store;

/* NULL if there is none. */
const band_cell *cells_find(const cell_store *store, const cell_key *key);

/* Adds a cell that has not been tried, unless the store has it. False if memory runs out. */
bool cells_request(cell_store *store, const cell_key *key);

/* Lists the cells that have not been tried, by their turns. Those of a zone stand together, and
 * within it those that differ only along the field. NULL if memory runs out; release the list with
 * free. */
band_cell **cells_list_untried(const cell_store *store, size_t *count);

void cells_free(cell_store *store);

#endif
