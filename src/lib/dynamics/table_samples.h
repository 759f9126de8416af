/* The field at a table's places, from whichever method has it sooner.
 *
 * The spectral method shares its work among all the points at one distance, so it serves the
 * thousands near the charge. A plan that solves each point by itself serves where there are few,
 * and wherever the spectral method misses. Nobody knows beforehand how many there will be. So at
 * each distance the shared work is done once the points solved one by one have cost as much. */
#ifndef ETAWAKE_TABLE_SAMPLES_H
#define ETAWAKE_TABLE_SAMPLES_H

#include "dynamics/table.h"

/* The solver's part of the tolerance. */
#define SOLVER_SHARE 0.05

/* Along one side of a cell. */
enum { CELL_NODES = HIGH_DEGREE + 3 };

typedef struct table_sample {
    double at[TABLE_AXES];
    double values[CELL_VALUES];
    bool missed; /* on either side of the charge, or it was too dear to solve */
} table_sample;

/* Of the distance, on both sides of the radius. */
enum { OCTAVES = 64 };

/* For one thread, though it starts the team. It must not move, since its plans point at its meter.
 */
typedef struct table_sampler {
    etawake_plan *shared; /* either may be NULL */
    etawake_plan *pointwise;
    thread_team team;
    double radius;
    double paid[OCTAVES]; /* for single points at each distance, since shared work was last done */
    work_meter meter;
} table_sampler;

/* The finest detail that the field may have at three edges of the table. */
typedef struct table_detail {
    double nearest; /* the least r/radius that is checked */
    double core;    /* the least t */
    double sheet;   /* the least 1 - t */
} table_detail;

/* `length` is the screening length. Call sampler_end, even after a failure. */
etawake_code sampler_begin(table_sampler *sampler, const etawake_table *table, table_detail detail,
                           double length, const thread_team *team, etawake_error *error);
void sampler_end(table_sampler *sampler);

/* Fills in up to CELL_NODES samples, which have their places. Shared work that would add more
 * than `allowance` to the meter is not begun. */
etawake_code sampler_solve(table_sampler *sampler, table_sample *samples, int count,
                           double allowance, etawake_error *error);

#endif
