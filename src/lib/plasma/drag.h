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

typedef struct drag_sample {
    double complex value;
    double noise; /* its error */
} drag_sample;

/* G = Phi ln(1 + k_max^2/Phi), with the part's share of Im G. P depends on the direction alone. */
drag_sample drag_integrand(const etawake_plasma *plasma, double speed, direction at,
                           drag_part part);

#endif
