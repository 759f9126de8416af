/* Solving a problem's tiles on OpenMP threads. Nothing here prints or touches a file. */
#ifndef ETAWAKE_COMPUTE_H
#define ETAWAKE_COMPUTE_H

#include "analysis/extrema.h"
#include "deck/problem.h"
#include "grid/error_stats.h"
#include "grid/layout.h"

/* In the deck's units. The arrays belong to the thread that solved the tile. */
typedef struct solved_tile {
    uint64_t slot;
    tile tile;
    void *values[DATASET_COUNT]; /* row after row; NULL for those not asked for */
    error_stats errors;
} solved_tile;

/* Into an array of all the grid's points, unless that is NULL. */
void solved_tile_copy(const layout *cut, const solved_tile *solved, dataset_id which, void *whole);

typedef etawake_code plan_evaluator(const etawake_plan *plan, const etawake_grid *grid,
                                    etawake_results *results, etawake_error *error);

typedef struct compute_job {
    const grid_geometry *grid;
    const problem_units *units;
    const layout *layout;
    const etawake_plan *plan;
    int threads;
    const uint8_t *done; /* a byte a slot, not 0 to skip it; may be NULL */

    /* Called from several threads at once. False stops the job once the tiles in hand are taken. */
    bool (*take)(void *context, const solved_tile *solved);
    void *context;

    /* For a plan of the shared library, which this program's own copy must not read; else NULL. */
    plan_evaluator *evaluate;
} compute_job;

/* Plans for the whole grid, whichever tiles are to be solved. `instruction_set` may be NULL. */
etawake_code compute_plan(const problem_physics *physics, const grid_geometry *grid, int threads,
                          const char *instruction_set, etawake_plan **plan, etawake_error *error);

/* On the trailing axis, in the deck's units. */
etawake_code compute_extrema(const problem_physics *physics, wake_extrema *found,
                             etawake_error *error);

/* Deals the tiles to threads as they fall idle. Being stopped by `take` is no failure. */
etawake_code compute_tiles(const compute_job *job, etawake_error *error);

/* A whole problem solved in memory, as a benchmark wants it. */
typedef struct computation {
    int threads;
    const char *instruction_set; /* NULL for the default; set to the one used */
    double *phi_ratio;           /* room for every point, or NULL to keep nothing */

    double seconds; /* set by the call: set-up and solving */
    error_stats errors;
} computation;

etawake_code compute_in_memory(const problem_physics *physics, const grid_geometry *grid,
                               computation *work, etawake_error *error);

#endif
