/* Goes through the pairs of a sum of forces. */
#ifndef ETAWAKE_PAIR_WALK_H
#define ETAWAKE_PAIR_WALK_H

#include "dynamics/pair_kernel.h"

/* Where fields come from: the table for the pairs that it holds, and the plan for the rest. Either
 * may be NULL. */
typedef struct pair_source {
    const etawake_table *table;
    const etawake_plan *plan;
} pair_source;

static inline const pair_kernels *source_kernels(pair_source source)
{
    return KERNEL_CHOOSE(pair_kernels, source.table != NULL
                                           ? source.table->instruction_set
                                           : plan_task(source.plan)->instruction_set);
}

/* Fills in the run's fields from any table. Returns the pairs that are left to the plan, as bits.
 */
static inline uint64_t source_look_up(pair_source source, pair_run *run)
{
    return run->count == 0        ? 0
           : source.table != NULL ? source_kernels(source)->look_up(source.table, run)
                                  : UINT64_MAX >> (FORCE_RUN - run->count);
}

/* Adds the forces among two or more charges. With a cut-off, it sorts them first. */
etawake_code pair_walk_add(force_sum *sum, pair_source source, etawake_error *error);

#endif
