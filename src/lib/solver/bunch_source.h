/* A Gaussian bunch's own potential and field, for a unit charge.
 *
 * 1/(k^2 + K^2) is the integral of exp(-(k^2 + K^2) t/2) dt/2. So the potential is a sum of
 * Gaussians, each of which is wider than the bunch by the variance t:
 *
 *     phi = (2 pi)^(-1/2) int_0^inf exp(-K^2 t/2 - x^2/2a - rho^2/2b) dt / (b sqrt a),
 *     a = sigma_x^2 + t,     b = sigma_perp^2 + t. */
#ifndef ETAWAKE_BUNCH_SOURCE_H
#define ETAWAKE_BUNCH_SOURCE_H

#include "base/bunch.h"
#include "base/vector3.h"

typedef struct source_values {
    double potential;
    vector3 field;
} source_values;

/* The source whose transform is S/(k^2 + k_screening^2), where k_screening may be 0. It is good to
 * 1e-14 of the bare values, and takes some 70 Gaussians, or more for an elongated bunch. The size
 * is not that of a point. */
source_values source_of_bunch(bunch_size size, double k_screening, vector3 at);

/* ---- The Gaussians themselves, for a caller that sums them at many points ---- */

/* The points and the screening that a sum must serve. */
typedef struct gaussian_range {
    double least_x; /* in size */
    double least_rho;
    double farthest;
    double k_screening;
    bool bare; /* whether it must serve with no screening as well */
} gaussian_range;

/* The trapezoid rule in ln t, whose steps lengthen below `low` and above `high`. */
typedef struct gaussian_sum {
    bunch_size size;
    double low;
    double high;
    int count;
} gaussian_sum;

/* It adds weight exp(-K^2 t/2 - x^2/2a - rho^2/2b) to the potential. */
typedef struct gaussian_term {
    double t;
    double a;
    double b;
    double weight;
} gaussian_term;

/* The sixth power of each length must be within the range of a double. */
gaussian_sum gaussian_sum_for(bunch_size size, gaussian_range range);
gaussian_term gaussian_sum_term(const gaussian_sum *sum, int index);

#endif
