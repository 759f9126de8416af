/* The gradient of the field at a lattice's sites, out to where the rest cannot matter. Lengths are
 * in spacings, and the charge is 1. */
#ifndef ETAWAKE_LATTICE_TERMS_H
#define ETAWAKE_LATTICE_TERMS_H

#include "solver/solver.h"

/* The sites s and -s, with G(s) + G(-s) and G(s) - G(-s). */
typedef struct site_pair {
    vector3 at;
    double even[3][3];
    double odd[3][3];
} site_pair;

/* In a layer, G has four parts that depend on the distance alone. With the unit vectors x, r and t,
 *
 *     G = upright xx + mean (rr + tt) + shear (rr - tt) + tilt (xr + rx). */
enum { PART_UPRIGHT, PART_MEAN, PART_SHEAR, PART_TILT, LAYER_PARTS };

/* A node of an integral over the layer's far sites. Its parts include its weight. */
typedef struct site_ring {
    double radius;
    double parts[LAYER_PARTS];
} site_ring;

typedef struct lattice_terms {
    etawake_lattice_kind kind;
    site_pair *pairs;
    size_t pair_count;
    site_ring *rings;
    size_t ring_count;
    double sharpness; /* n, where the smooth steps between sums and integrals err by exp(-n^2) */

    double reach;
    double error;     /* of any element of the dynamical matrix */
    double tail;      /* the part of that which lies beyond the reach */
    double allowed;   /* the error if each pair were just within the tolerance */
    double stiffness; /* the largest element of G at the nearest sites */
} lattice_terms;

/* The plasma is symmetric about x. Free the terms even after a failure. */
etawake_code lattice_terms_make(const etawake_plan *plan, etawake_lattice_kind kind, double spacing,
                                const thread_team *team, lattice_terms *terms,
                                etawake_error *error);
void lattice_terms_free(lattice_terms *terms);

#endif
