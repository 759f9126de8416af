/* The part of a velocity distribution f that meets a charge at one relative speed w.
 *
 * The charge moves through the species at `flow`, so that is a sphere of radius w about `flow`.
 * The models build their own from these. */
#ifndef ETAWAKE_SHELL_H
#define ETAWAKE_SHELL_H

#include "base/vector3.h"
#include "fit/mixture.h"

/* The integrals of f and of f n, over the directions n of the charge's relative velocity. */
typedef struct velocity_shell {
    double count;
    vector3 pull;
} velocity_shell;

velocity_shell shell_of_maxwellian(double v_th, vector3 flow, double w);

/* With the thermal speed `along` the unit vector `axis`, and another across it. */
velocity_shell shell_of_two_temperatures(double along, double across, vector3 axis, vector3 flow,
                                         double w);

/* f = height shape((v^2 - rim^2)/blur, index). The shape changes fastest where that is near 0, and
 * no faster than an exponential. */
typedef struct isotropic_distribution {
    double (*shape)(double place, double index);
    double index;
    double height;
    double rim;
    double blur;
} isotropic_distribution;

velocity_shell shell_of_isotropic(const isotropic_distribution *f, vector3 flow, double w);

/* With its own x along `axis`, which is x or -x. One with a single axis has the thermal speed
 * `across` it, and for the others that is 0. */
velocity_shell shell_of_mixture(const mixture *f, double across, vector3 axis, vector3 flow,
                                double w);

#endif
