/* Independent inversions by Romberg integration over eta. The classic method shares the plan. */
#ifndef ETAWAKE_ROMBERG_H
#define ETAWAKE_ROMBERG_H

#include "base/work.h"
#include "solver/romberg/wave_panel.h"
#include "solver/solver.h"

typedef struct romberg_plan {
    const solver_task *task;
    ray_kernel *kernel;
    wave_kernel *wave_kernel;
    response_table table;
    romberg_rules rules;
    double screening;       /* the wavenumber against which the induced potential is judged */
    double axis_angle;      /* nearer to an axis than this, a point is on it */
    double apart_intervals; /* waves that would take more than these on a piece are taken apart */
    int end_count;
    direction *ends; /* of the pieces that every point has, ascending to u = 1 */
} romberg_plan;

typedef struct point_result {
    double induced;       /* phi - phi_0 */
    double error;         /* of phi/phi_0 */
    double induced_error; /* the same, over r */
    double field[3];      /* the induced part of r^2 E */
    double field_error;   /* of any component */
    etawake_cause cause;  /* if it should miss the tolerance */
    uint64_t eta_evaluations;
} point_result;

/* Solves at one point, whose y is not negative. It sets the limit of `work` for itself. */
typedef void point_inversion(const romberg_plan *plan, double x, double y, work_budget *work,
                             point_result *result);
point_inversion romberg_invert;

/* Judges a point and stores it. The induced potential is judged against `screening`. */
void romberg_store_point(const solver_task *task, double screening, vector3 at,
                         const point_result *point, etawake_results *results, size_t index);

/* Sets the plan's ends. False if memory runs out. */
bool romberg_lay_pieces(romberg_plan *plan);

etawake_code romberg_each_point(const romberg_plan *plan, point_inversion *invert,
                                const etawake_grid *grid, etawake_results *results,
                                etawake_error *error);

/* The members of a `solver`; `name` is that of the method, for the message. */
etawake_code romberg_accepts(const solver_task *task, const char *name, etawake_error *error);
etawake_code romberg_create(const solver_task *task, const etawake_grid *grid, void **state,
                            etawake_error *error);
void romberg_destroy(void *state);

#endif
