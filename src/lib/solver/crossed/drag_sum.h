/* One quadrature of a crossed plasma's drag, with added damping:
 *
 *     F = -(1/2 pi^2) int d^3k k S^2 Im P / |k^2 + P|^2,      over |k| < k_max.
 *
 * With x along the leading species' flow, the sum runs over k_x along fixed rays,
 * k = k_x (1, slope, rise). A ray crosses each resonance, so the nodes in k_x are as close as the
 * damping is weak. What is left once they are summed is smooth, so the rays are few, and evenly
 * spread in logarithms. Rays with one slope share omega and the part of k along the field, and so
 * most of the work of their response. */
#ifndef ETAWAKE_CROSSED_DRAG_SUM_H
#define ETAWAKE_CROSSED_DRAG_SUM_H

#include "solver/crossed/drag_row.h"

/* Stores each part's force on the medium's axes. They are not whole if the work runs out. */
void drag_sum(const drag_quadrature *rule, vector3 *forces);

#endif
