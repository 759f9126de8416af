/* The drag's integrand, for modes that differ only along the normal. */
#ifndef ETAWAKE_CROSSED_DRAG_ROW_H
#define ETAWAKE_CROSSED_DRAG_ROW_H

#include "solver/crossed/drag_sum.h"

typedef struct drag_row {
    space_waves waves;         /* each stands for its opposite too */
    double weight[MODE_BATCH]; /* times S^2 */
    vector3 *forces;           /* of each part */
} drag_row;

/* Adds the row's modes to the forces, and empties it. */
void drag_row_flush(const drag_quadrature *rule, drag_row *row);

#endif
