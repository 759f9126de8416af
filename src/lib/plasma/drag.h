/* The drag on a unit charge in a plasma that is symmetric about x, and its integrand in any. */
#ifndef ETAWAKE_DRAG_H
#define ETAWAKE_DRAG_H

#include "plasma/drag_part.h"
#include "plasma/plasma.h"

/* A force is refused if its estimated relative error is larger. */
#define DRAG_PROMISED_ERROR 1e-6

/* Across a magnetic field it may be as large as this, and the caller is told. */
#define DRAG_ROUGHEST_ERROR 1e-2

/* The plasma is stable and has no cold species. Stores the x component of each part. */
etawake_code drag_along_x(const etawake_plasma *plasma, double speed, const drag_part *parts,
                          int count, double *forces, etawake_error *error);

/* The same for a bunch whose own axis is tilted from x, by an angle with that cosine and a sine
 * above 0. It also stores the components at right angles to x, towards the bunch's axis. */
etawake_code drag_on_tilted_bunch(const etawake_plasma *plasma, double speed,
                                  const drag_part *parts, int count, double cosine, double sine,
                                  double *along, double *across, etawake_error *error);

typedef struct drag_sample {
    double complex value;
    double noise; /* its error */
} drag_sample;

/* G = Phi ln(1 + k_max^2/Phi), with the part's share of Im G. P depends on the direction alone.
 * For a bunch, which must be round, G = Phi exp(z) E_1(z) with z = Phi sigma^2. */
drag_sample drag_integrand(const etawake_plasma *plasma, double speed, direction at,
                           drag_part part);

#endif
