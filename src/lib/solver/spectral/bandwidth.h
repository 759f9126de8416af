/* What the solver learns from the plasma before it places any nodes. */
#ifndef ETAWAKE_SPECTRAL_SURVEY_H
#define ETAWAKE_SPECTRAL_SURVEY_H

#include "solver/spectral/spectral.h"

/* Sets the problem's angle, and mirrors its medium if the other side of the real axis is freer of
 * zeros. False if zeros hug the axis on both sides. */
bool survey_contour(spectral_problem *problem);

/* The tangent of the widest angle at which waves trail, by a cold-fluid estimate. */
double survey_spread(const wave_medium *medium);

/* The largest wavenumbers that matter at distances of d or more. They are infinite if the search
 * reached its limit, or was cancelled. */
typedef struct wave_reach {
    double along;
    double across;
} wave_reach;

wave_reach survey_waves(const spectral_problem *problem, double d);

#endif
