/* Grows the tree of a table of forces. */
#ifndef ETAWAKE_TABLE_GROWTH_H
#define ETAWAKE_TABLE_GROWTH_H

#include "dynamics/table.h"

/* Of a table with one cell. */
size_t growth_least_bytes(int degree);

/* The table has its plan and its degree, and its radius, tolerance and layer in `info`. This fills
 * in the cells, the forks and the rest of `info` but for its bytes. `length` is the screening
 * length. */
etawake_code growth_run(etawake_table *table, double length, bool has_far_part, size_t max_bytes,
                        const thread_team *team, etawake_error *error);

#endif
