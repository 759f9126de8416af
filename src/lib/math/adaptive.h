/* Adaptive Clenshaw-Curtis quadrature of a complex function whose imaginary part is wanted.
 *
 * Panels are halved until the real part is resolved too. Its wings, 1/(x - x_0), betray a resonance
 * so narrow that the imaginary part slips between the points. */
#ifndef ETAWAKE_ADAPTIVE_H
#define ETAWAKE_ADAPTIVE_H

#include "base/work.h"
#include "math/chebyshev.h"

typedef struct adaptive_sample {
    double complex value;
    double noise; /* its error, which no halving can mend */
} adaptive_sample;

typedef struct adaptive_rule {
    void (*integrand)(void *context, const double places[static CHEBYSHEV_POINTS],
                      adaptive_sample samples[static CHEBYSHEV_POINTS]);
    void *context;
    const chebyshev_basis *points;
    double tolerance;  /* of a panel, relative to the integrand's size on it */
    work_budget *work; /* which the integrand spends */
} adaptive_rule;

typedef struct adaptive_sum {
    double complex value;
    double size;  /* the integral of the modulus */
    double error; /* of the imaginary part */
    double noise; /* the integral of the samples' noise */
} adaptive_sum;

/* Adds the integral from `low` to `high`. Halving also ends at the samples' noise, at the rounding
 * of the places, and with the work; what is then unresolved counts as error. */
void adaptive_add(const adaptive_rule *rule, double low, double high, adaptive_sum *sum);

#endif
