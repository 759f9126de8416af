/* The shortest waves that may reach a point.
 *
 * A window's error is judged by what lies near its end, so waves far beyond that would go unseen.
 * These bounds say how wide the window must be before its own estimate is believed. */
#ifndef ETAWAKE_CROSSED_WAVES_H
#define ETAWAKE_CROSSED_WAVES_H

#include "solver/crossed/problem.h"

static inline const species_traits *crossed_traits(const crossed_problem *problem, int species)
{
    return &problem->medium.still.plasma.species[species].traits;
}

/* Its coefficient of diffusion across the field, over the square of its thermal speed. */
static inline double crossed_mobility(const species_traits *own)
{
    double rate = own->collision_rate;
    return rate > 0.0 ? rate / (rate * rate + own->omega_c * own->omega_c) : 0.0;
}

/* Whether the species leaves waves that only collisions damp. */
bool waves_outlast(const crossed_problem *problem, int species);

/* The end of a window that sees all its collective waves. */
double waves_shortest(const crossed_problem *problem, int species);

typedef struct window_ends {
    double along;
    double across;
} window_ends;

/* For a point on the medium's axes. */
window_ends waves_reaching(const crossed_problem *problem, vector3 at);

#endif
