/* Independent inversions by Romberg integration over eta. The classic method shares the plan. */
#ifndef ETAWAKE_ROMBERG_H
#define ETAWAKE_ROMBERG_H

#include "solver/romberg/rays.h"
#include "solver/solver.h"

typedef struct romberg_plan {
    const solver_task *task;
    ray_kernel *kernel;
    response_table table;
    romberg_rules rules;
} romberg_plan;

typedef struct point_result {
    double induced;     /* phi - phi_0 */
    double error;       /* of phi/phi_0 */
    double field[2];    /* the induced part of r^2 E */
    double field_error; /* of either component */
    uint64_t eta_evaluations;
} point_result;

/* Solves at one point, whose y is not negative. */
typedef void point_inversion(const romberg_plan *plan, double x, double y, point_result *result);
point_inversion romberg_invert;

void romberg_each_point(const romberg_plan *plan, point_inversion *invert, const etawake_grid *grid,
                        etawake_results *results);

/* The members of a `solver`; `name` is that of the method, for the message. */
etawake_code romberg_accepts(const solver_task *task, const char *name, etawake_error *error);
etawake_code romberg_create(const solver_task *task, const etawake_grid *grid, void **state,
                            etawake_error *error);
void romberg_destroy(void *state);

#endif
