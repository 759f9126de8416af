/* A flow that reverses too fast for the charge to follow it.
 *
 * Reversing every velocity past the charge, and not a magnetic field, reflects the wake through the
 * charge. So the mean of the two wakes is [phi(r) + phi(-r)]/2, and its field [E(r) - E(-r)]/2. */
#ifndef ETAWAKE_SWITCHING_H
#define ETAWAKE_SWITCHING_H

#include "solver/solver.h"

/* Gives `reflected` the points -r of a checked grid, in the same order. Returns the memory of its
 * axes, which the caller frees, or NULL if there is none to be had. */
double *switching_reflect(const etawake_grid *grid, etawake_grid *reflected);

/* `evaluate` solves for one wake. It is given `plan` for the grid, and `opposite` for its
 * reflection. */
etawake_code switching_evaluate(const etawake_plan *plan, const etawake_plan *opposite,
                                grid_evaluation *evaluate, const etawake_grid *grid,
                                etawake_results *results, etawake_error *error);

#endif
