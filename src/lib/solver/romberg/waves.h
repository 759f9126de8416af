/* The end waves of the rings, integrated over u apart from the rest. */
#ifndef ETAWAKE_ROMBERG_WAVES_H
#define ETAWAKE_ROMBERG_WAVES_H

#include "solver/romberg/outer_integral.h"

/* Adds the waves on a range that lies on one side of the crossing, and on which Re Phi is not
 * positive. Ranges come in ascending order. It aims for an error within `share` of the tolerance,
 * and returns what is left of that.
 */
double waves_integrate(outer_integral *integral, direction low, direction high, double share);

/* Completes the sums, after the last range. */
void waves_finish(outer_integral *integral);

#endif
