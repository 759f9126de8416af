/* Romberg integration over a range of u on which the integrand is smooth but for its ends. */
#ifndef ETAWAKE_ROMBERG_PIECE_H
#define ETAWAKE_ROMBERG_PIECE_H

#include "base/work.h"
#include "solver/romberg/rays.h"

/* An inversion under way: what it is asked, and the sums over the pieces done so far. */
typedef struct outer_integral {
    ray_job job;
    ray_kernel *kernel;
    double tolerance[QUANTITIES];
    work_budget *work; /* in values of eta */

    double value[INTEGRANDS];
    double truncation[QUANTITIES];
    double ring_error[QUANTITIES];
    double rounding_squared[QUANTITIES];
    double common_rounding[QUANTITIES];
    uint64_t eta_evaluations;
    etawake_cause limit_reached; /* ETAWAKE_CAUSE_NONE if no piece was given up */
} outer_integral;

/* Adds a piece to the sums, aiming for a truncation error within `share` of the tolerance. Returns
 * the part of the share that it did not need. */
double piece_integrate(outer_integral *integral, direction low, direction high, double share);

#endif
