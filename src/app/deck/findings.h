/* What is found of a problem as a whole, beside its grid: the drag, and the wake's first peak. */
#ifndef ETAWAKE_FINDINGS_H
#define ETAWAKE_FINDINGS_H

#include "deck/problem.h"

/* In the deck's units. What was not asked for, or does not exist, is NaN. */
typedef struct findings {
    vector3 drag;
    vector3 shares[ETAWAKE_MAX_SPECIES]; /* by the deck's species */
    double first_peak;                   /* the potential where it first opposes the charge's */
} findings;

findings findings_none(void);

/* In MeV per micrometre, from a force along x in newtons. */
double stopping_power(double force);

static inline bool has_stopping_power(const problem_physics *physics)
{
    return physics->has_drag && physics->units.si && physics->options.speed > 0;
}

/* NaN without a peak, or where the ions' flow energy is less than their thermal one. */
double peak_over_flow_energy(const problem_scales *scales, double first_peak);

#endif
