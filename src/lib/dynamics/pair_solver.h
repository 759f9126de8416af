/* The field of the pairs that no table holds. They are gathered into batches for the solver. */
#ifndef ETAWAKE_PAIR_SOLVER_H
#define ETAWAKE_PAIR_SOLVER_H

#include "dynamics/field_points.h"

/* Is given each pair's two numbers, and its field and cause, in the order in which they came. */
typedef void pair_taker(void *context, const uint32_t pair[static 2], vector3 field,
                        etawake_cause cause);

/* The caller sets the members up to `most`. */
typedef struct pair_solver {
    const etawake_plan *plan; /* if it is NULL, each pair is missed */
    thread_team team;
    pair_taker *take;
    void *context;
    uint64_t most; /* pairs that may come; more only take more batches */

    size_t capacity;
    uint32_t (*pairs)[2];
    field_points points;
} pair_solver;

/* Asks for the field at a separation, which is finite and not 0. */
etawake_code pair_solver_add(pair_solver *batch, size_t first, size_t second, vector3 apart,
                             etawake_error *error);

/* Solves what is left if `code` is ETAWAKE_OK, and frees the batch. Returns the outcome of it all.
 */
etawake_code pair_solver_end(pair_solver *batch, etawake_code code, etawake_error *error);

#endif
