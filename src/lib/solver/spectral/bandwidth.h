/* How fine the waves are that reach a shell, which the solver finds before it places any nodes. */
#ifndef ETAWAKE_SPECTRAL_BANDWIDTH_H
#define ETAWAKE_SPECTRAL_BANDWIDTH_H

#include "solver/spectral/wave_search.h"

/* The tangent of the widest angle at which waves trail, by a cold-fluid estimate. */
double bandwidth_spread(const dielectric *medium);

bandwidth bandwidth_at(const spectral_problem *problem, double d);

/* Those in a bunch's box, and those beside a long one's box at the heights from y to 2y. */
bandwidth bandwidth_within(const spectral_problem *problem);
bandwidth bandwidth_beside(const spectral_problem *problem, double y);

/* Those of a shell's that arrive behind the charge, at y <= slope |x|. */
bandwidth bandwidth_behind(const dielectric *medium, bandwidth reach, double d, double slope);

/* The largest k_perp that matters ahead of the charge. */
double bandwidth_ahead(const dielectric *medium, bandwidth reach);

#endif
