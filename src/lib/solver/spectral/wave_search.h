/* The search of F, along lines of real k, for the detail that sends waves to a given distance. */
#ifndef ETAWAKE_SPECTRAL_WAVE_SEARCH_H
#define ETAWAKE_SPECTRAL_WAVE_SEARCH_H

#include "solver/spectral/problem.h"

/* Between lines of constant k_perp. A window's edge is a fifth of its reach, so finer ones would
 * save no nodes. See scripts/tables/tune.py. */
#define LINE_RATIO 1.2

/* Of the series on an interval of a line. */
enum { SEARCH_DEGREE = CHEBYSHEV_POINTS - 1 };

/* The largest wavenumbers that matter at distances of d or more. They are infinite if the search
 * reached its limit, or was cancelled. */
typedef struct bandwidth {
    double along;
    double across;
    double sideways; /* the largest k_perp among those that travel at any angle */
    double sheet;    /* the largest k_x of a sheet in the plane x = 0 */
} bandwidth;

/* For points from d along x to twice `size` in any direction, with the waves weakened as by that
 * bunch. It leaves `sideways` at 0. */
bandwidth wave_search(const spectral_problem *problem, bunch_size bunch, double d, double size);

#endif
