/* A sweep's table, with a row for each case, as docs/cluster.md describes it. */
#ifndef ETAWAKE_SWEEP_TABLE_H
#define ETAWAKE_SWEEP_TABLE_H

#include "run/sweep.h"
#include "store/lock.h"
#include "store/run_stats.h"

typedef enum sweep_column {
    SWEEP_VALUE,
    SWEEP_MINIMUM_X,
    SWEEP_MINIMUM_PHI,
    SWEEP_MAXIMUM_X,
    SWEEP_MAXIMUM_PHI,
    SWEEP_SEARCHED_TO,
    SWEEP_DRAG_FORCE,
    SWEEP_COMPUTE_SECONDS,
    SWEEP_WALL_SECONDS,
    SWEEP_MAX_ERROR,
    SWEEP_MISSED_POINTS,
    SWEEP_STATUS,
    SWEEP_COLUMNS
} sweep_column;

/* The search for extrema fills the columns from SWEEP_MINIMUM_X on. */
enum { SWEEP_EXTREMA = SWEEP_SEARCHED_TO + 1 - SWEEP_MINIMUM_X };

typedef struct sweep_table {
    double (*rows)[SWEEP_COLUMNS];
    size_t missing; /* cases without a result */
    size_t missed;  /* cases in which some points missed the tolerance */
    record total;
} sweep_table;

const char *sweep_column_name(sweep_column column);

/* A failed search draws a warning and gives NaN. False if a stop cut it short. */
bool sweep_find_extrema(const problem *solved, double values[static SWEEP_EXTREMA]);

/* Adds them to a case's result, as the group /extrema. */
bool sweep_put_extrema(hid_t file, const double values[static SWEEP_EXTREMA]);

/* Gathers the results of a surveyed sweep and writes the table, on whose name the claim is held.
 * Reports, and returns an exit_status. */
int sweep_tabulate(const sweep *cases, const claim *held, const run_options *options);

/* Writes both forms in the claim's folder and then moves them into place. Reports a failure. */
bool sweep_table_write(const sweep *cases, const sweep_table *table, const claim *held);

#endif
