/* Whether a grid has enough points for the waves that reach it. */
#ifndef ETAWAKE_PROBLEM_SAMPLING_H
#define ETAWAKE_PROBLEM_SAMPLING_H

#include "analysis/rays.h"
#include "problem/geometry.h"
#include "problem/physics.h"

/* Two points to a wavelength still show a false wave, as a beat. */
#define FEWEST_POINTS_PER_WAVE 3.0

/* For a grid that is chosen or advised: a margin, so that it never lies on the edge of that. */
#define SAFE_POINTS_PER_WAVE 3.3

/* With this many, a figure shows a wave's crests at nearly their height. */
#define ENOUGH_POINTS_PER_WAVE 6.0

/* An axis with fewer values holds a few chosen places, which nobody takes for a curve. */
enum { FEWEST_MAPPED = 10 };

/* Of the highest waves that an axis has too few points for. Both are 0 if there are none. */
typedef struct missed_wave {
    double wavelength; /* along that axis, in its unit */
    double step;       /* of the axis there */
} missed_wave;

/* As rays_trace, but for a bunch too, and roughly for a field across the flow; in waves.c. */
bool waves_trace(const problem_physics *physics, wake_rays *rays);

/* For a Cartesian or polar grid, with that many points to a wavelength wanted. False if memory runs
 * out. */
bool sampling_judge(const problem_physics *physics, const wake_rays *rays,
                    const grid_geometry *grid, double points_per_wave,
                    missed_wave missed[static AXES]);

#endif
