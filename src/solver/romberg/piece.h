/* Romberg integration over a range of u on which the integrand is smooth but for its ends. */
#ifndef ETAWAKE_ROMBERG_PIECE_H
#define ETAWAKE_ROMBERG_PIECE_H

#include "solver/romberg/rays.h"

/* An inversion under way: what it is asked, and the sums over the pieces done so far. */
typedef struct outer_integral {
    ray_job job;
    ray_kernel *kernel;
    double tolerance[QUANTITIES];

    double value[INTEGRANDS];
    double truncation[QUANTITIES];
    double ring_error[QUANTITIES];
    double rounding_squared[QUANTITIES];
    double common_rounding[QUANTITIES];
    uint64_t eta_evaluations;
} outer_integral;

/* Adds a piece to the sums, aiming for a truncation error within `share` of the tolerance. Returns
 * the part of the share that it did not need. */
double piece_integrate(outer_integral *integral, direction low, direction high, double share);

#endif
