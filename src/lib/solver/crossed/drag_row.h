/* The drag's integrand, for modes that differ only along the normal. */
#ifndef ETAWAKE_CROSSED_DRAG_ROW_H
#define ETAWAKE_CROSSED_DRAG_ROW_H

#include "plasma/drag_part.h"
#include "plasma/space_response.h"

typedef struct drag_quadrature {
    const space_medium *medium;
    const drag_part *parts; /* with one k_max and one bunch, in the medium's unit */
    int count;
    double screening;  /* the inverse of the screening length */
    double damping;    /* eta: each omega has eta k_x V added to its imaginary part */
    double coarseness; /* 1 gives about four digits, and 1/3 about eight */
    work_budget *work; /* in nanoseconds, as on the meter */
} drag_quadrature;

typedef struct drag_row {
    space_waves waves;         /* each stands for its opposite too */
    double weight[MODE_BATCH]; /* times S^2 */
    vector3 *forces;           /* of each part */
} drag_row;

/* Adds the row's modes to the forces, and empties it. */
void drag_row_flush(const drag_quadrature *rule, drag_row *row);

#endif
