/* Adaptive Clenshaw-Curtis quadrature of several functions at once.
 *
 * Panels are halved until a witness is resolved too. That is the real part of a function whose
 * imaginary part is wanted. Its wings, 1/(x - x_0), betray a resonance so narrow that the imaginary
 * part slips between the points. */
#ifndef ETAWAKE_ADAPTIVE_H
#define ETAWAKE_ADAPTIVE_H

#include "base/work.h"
#include "math/chebyshev.h"

enum { ADAPTIVE_PARTS = ETAWAKE_MAX_SPECIES };

typedef struct adaptive_values {
    double witness;
    double part[ADAPTIVE_PARTS];
    double noise; /* the error of each, which no halving can mend */
} adaptive_values;

typedef struct adaptive_rule {
    void (*integrand)(void *context, const double places[static CHEBYSHEV_POINTS],
                      adaptive_values samples[static CHEBYSHEV_POINTS]);
    void *context;
    const chebyshev_basis *points;
    work_budget *work; /* which the integrand spends */
    int parts;

    /* A part may err on a panel by `tolerance` of its size there, and by its `slack` besides. The
     * witness may err as all parts together, and by `witness_tolerance` of its own size. */
    double tolerance;
    double witness_tolerance;
    double slack[ADAPTIVE_PARTS];
} adaptive_rule;

typedef struct adaptive_sum {
    adaptive_values value;
    double size;  /* the integral of the moduli of the parts and the witness */
    double error; /* of the parts together */
} adaptive_sum;

/* Adds the integral from `low` to `high`, whose points are spread in the logarithm unless `low` is
 * 0. Halving also ends at the samples' noise, at the rounding of the places, and with the work;
 * what is then unresolved counts as error. */
void adaptive_add(const adaptive_rule *rule, double low, double high, adaptive_sum *sum);

#endif
