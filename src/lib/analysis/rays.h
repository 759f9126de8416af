/* Which waves reach a place, how short they are there and roughly how high, without solving for
 * the wake. Each band of wave vectors leaves the charge in a fan of rays, along its group velocity.
 * Heights are good to a factor of a few, and wavelengths to about a tenth. */
#ifndef ETAWAKE_RAYS_H
#define ETAWAKE_RAYS_H

#include "analysis/ripples.h"

/* The rays between two cones about an axis. */
typedef struct ray_fan {
    vector3 axis;  /* the unit vector from the charge into the wake */
    vector3 along; /* the part of the wave vector that is the same all round that */
    double across; /* and the part that points away from it */
    double band;   /* of `across` */
    double inner;  /* the tangents of the cones' angles */
    double outer;
    double damping; /* per length along the axis */
    double weight;  /* the potential of a unit charge's wave, before it spreads or decays */
    double skirt;   /* the length over which it fades outside the cones */
} ray_fan;

typedef struct wake_rays {
    ray_fan *fans;
    size_t count;
    size_t room;
    ripple_list others;
} wake_rays;

/* For a plasma and a speed that a method accepts. False if memory runs out. The caller frees
 * `fans` in either case. */
bool rays_trace(const etawake_plasma *plasma, double speed, wake_rays *rays);

/* The height in phi/phi_0 of the fan's wave, that far along its axis. It is the greatest from
 * `nearest` to `furthest` from the axis. */
double fan_height(const ray_fan *fan, double behind, double nearest, double furthest);

static inline double fan_slope(const ray_fan *fan)
{
    return (fan->inner + fan->outer) / 2;
}

#endif
