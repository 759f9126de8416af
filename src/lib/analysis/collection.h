/* What a charged sphere collects of one species, if nothing but their angular momentum keeps the
 * particles from it. That is the orbital-motion limit. At the relative speed w, the cross section
 * is
 *
 *     pi a^2 (1 - barrier/w^2),      barrier = 2 q phi_s/m,
 *
 * or 0 if that is negative. */
#ifndef ETAWAKE_COLLECTION_H
#define ETAWAKE_COLLECTION_H

#include "plasma/plasma.h"

/* Means over a distribution, each weighted by that cross section over pi a^2. */
typedef struct collected_flux {
    double speed;
    double inverse_speed; /* without the weight, but of the same particles: -d speed/d barrier */
    vector3 momentum;     /* of w times the sphere's velocity relative to the particle */
} collected_flux;

/* Of a kinetic species without an endless tail, which the sphere moves through at `flow`. A cold
 * one must flow. False if memory runs out. */
bool collection_find(const plasma_species *species, vector3 flow, double barrier,
                     collected_flux *flux);

/* The mean speed of the same kind, for a Maxwellian at rest. */
double collection_at_rest(double v_th, double barrier);

#endif
