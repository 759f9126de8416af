/* What the solvers share that take one point at a time: the loop, and the judgement of a result. */
#ifndef ETAWAKE_POINTWISE_H
#define ETAWAKE_POINTWISE_H

#include "solver/solver.h"

typedef struct point_result {
    double induced;       /* phi - phi_0 */
    double error;         /* of phi/phi_0 */
    double induced_error; /* the same, over r */
    vector3 field;        /* the induced part of r^2 E */
    double field_error;   /* of any component */
    etawake_cause cause;  /* if it should miss the tolerance */
    uint64_t eta_evaluations;
} point_result;

/* Solves at one point. It sets the limit of `work` for itself. */
typedef point_result point_inversion(const void *state, vector3 at, work_budget *work);

/* The first member of such a solver's state. */
typedef struct pointwise_plan {
    const solver_task *task;
    point_inversion *invert;
    uint64_t cancel_interval; /* in the solver's units of work */
    double screening;         /* the wavenumber against which the induced potential is judged */
} pointwise_plan;

/* Its `evaluate`. */
etawake_code pointwise_evaluate(const void *state, const etawake_grid *grid,
                                etawake_results *results, etawake_error *error);

/* And its `foresee`. */
double pointwise_foresee(const void *state, const etawake_grid *grid);

#endif
