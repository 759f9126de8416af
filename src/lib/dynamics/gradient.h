/* The gradient of a plan's field, from the field at tighter tolerances. */
#ifndef ETAWAKE_GRADIENT_H
#define ETAWAKE_GRADIENT_H

#include "solver/solver.h"

typedef struct gradient_point {
    vector3 at; /* the caller fills in these two */
    double tolerance;
    double value[3][3]; /* dE_i/dx_j, times the cube of the weighing distance */
    double error;       /* infinite if the solver missed the field */
    etawake_cause cause;
} gradient_point;

/* The field's tolerances are this times the powers of 8. Only a method that solves each point by
 * itself, about an axis, is asked for the first; test_gradient checks that it meets that. */
#define GRADIENT_FINEST_FIELD (ETAWAKE_MIN_TOLERANCE / 8)
enum { GRADIENT_GRADES = 13 };

/* Fill in the first two members. It is for one thread, and keeps its plans between calls. */
typedef struct gradient_solver {
    const etawake_plan *plan;
    thread_team team;
    etawake_plan *graded[GRADIENT_GRADES];
} gradient_solver;

/* Each point's result depends on nothing but its place and its tolerance. */
etawake_code gradient_solve(gradient_solver *work, gradient_point *points, size_t count,
                            etawake_error *error);

void gradient_solver_end(gradient_solver *work);

#endif
