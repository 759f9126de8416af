/* The contour and the nodes in k that one solution of a zone takes. */
#ifndef ETAWAKE_SPECTRAL_DESIGN_H
#define ETAWAKE_SPECTRAL_DESIGN_H

#include "solver/spectral/block.h"

typedef struct shell_zone {
    double d;            /* half the largest |x|, which is the shell's d unless the zone spans x */
    double height;       /* d, or that of the zone's blocks if they are not square */
    bandwidth reach;     /* of the waves that arrive in the zone */
    patch_block *blocks; /* laid out, with a first guess at their patches */
    int count;
    /* Whether it lies within a bunch's box in x, or in y. No window can then serve in that k. */
    bool spans_x;
    bool spans_y;
} shell_zone;

/* A first guess aims at this fraction of the tolerance. */
#define COARSE_AIM 0.1

/* Factors on the first guess at the density of nodes and at the cut-off, in k_x and in k_perp,
 * and at the sharpness of a quantum gas. */
enum { DENSITY_ALONG, DENSITY_ACROSS, CUT_OFF_ALONG, CUT_OFF_ACROSS, GAS_SHARPNESS, SETTINGS };

typedef struct zone_resolution {
    double factor[SETTINGS];
} zone_resolution;

typedef struct zone_design {
    const spectral_problem *problem;
    const shell_zone *zone;
    double depth;          /* ln of the ratio of the solution's size to the error aimed at */
    double growth;         /* ln of the factor by which exp(i k_x x) grows on the contour */
    bool noisy;            /* rounding may exceed even a loose tolerance */
    spectral_problem *own; /* with a quantum gas, the zone's own problem */
} zone_design;

/* False if memory runs out; free the design in either case. */
bool design_make(const spectral_problem *problem, const shell_zone *zone,
                 zone_resolution resolution, zone_design *design);
void design_free(zone_design *design);

/* The design gets a problem of its own. That keeps the contour of `like`, unless this is NULL. */
bool design_blur(zone_design *design, double sharpness, const spectral_problem *like);

/* The values of F. Infinite if there is no contour, or a wavenumber would be too large. */
double design_nodes(const zone_design *design, zone_resolution resolution);

/* As spectrum_make. */
bool design_tabulate(const zone_design *design, zone_resolution resolution,
                     spectrum_table *spectrum);

#endif
