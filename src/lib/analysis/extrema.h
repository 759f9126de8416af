/* The first extrema of the potential on the trailing axis: x < 0, or x > 0 where the plasma
 * overtakes the particle on balance. They are solved for, so the problem's grid plays no part. */
#ifndef ETAWAKE_EXTREMA_H
#define ETAWAKE_EXTREMA_H

#include <math.h>

#include "deck/problem.h"

/* In the deck's units and for its charge. Each member is NaN if there is no such extremum. */
typedef struct extremum {
    double x;
    double phi;
    double phi_ratio;
} extremum;

static inline bool extremum_exists(extremum point)
{
    return !isnan(point.x);
}

typedef struct wake_extrema {
    extremum minimum;
    extremum maximum;
    double searched_to; /* the last x that was looked at */
} wake_extrema;

/* An extremum counts only if the potential turns back from it by more than the problem's tolerance.
 * On failure there are none, and `error` says why. */
etawake_code extrema_find(const problem *task, wake_extrema *found, etawake_error *error);

#endif
