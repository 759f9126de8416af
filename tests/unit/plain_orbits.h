/* A magnetised species' response by plain quadrature along its orbits. */
#ifndef ETAWAKE_PLAIN_ORBITS_H
#define ETAWAKE_PLAIN_ORBITS_H

#include "cases.h"

typedef struct orbit_integral {
    bool known; /* false if it needs too many panels */
    double complex response;
    double rounding; /* over epsilon */
} orbit_integral;

/* The P of docs/models.md. k_x lies along the field, and omega is measured in a frame at rest. */
orbit_integral plain_orbits(const etawake_species *own, double complex k_x, double k_perp,
                            double complex omega);

#endif
