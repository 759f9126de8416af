/* Romberg integration over a range of u on which the integrand is smooth but for its ends. */
#ifndef ETAWAKE_ROMBERG_PIECE_H
#define ETAWAKE_ROMBERG_PIECE_H

#include "solver/romberg/outer_integral.h"

/* Adds a piece to the sums, aiming for a truncation error within `share` of the tolerance. Returns
 * the part of the share that it did not need. */
double piece_integrate(outer_integral *integral, direction low, direction high, double share);

#endif
