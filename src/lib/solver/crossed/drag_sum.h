/* One quadrature of a crossed plasma's drag, with added damping:
 *
 *     F = -(1/2 pi^2) int d^3k k S^2 Im P / |k^2 + P|^2,      over |k| < k_max.
 *
 * With x along the leading species' flow, the rule is a product over k_x and over fixed rays,
 * k = k_x (1, slope, rise). A ray crosses each resonance, so the nodes in k_x are as close as the
 * damping is weak. What is left once they are summed is smooth, so the rays are few, and evenly
 * spread in logarithms. Rays with one slope share omega and the part of k along the field, and so
 * most of the work of their response. */
#ifndef ETAWAKE_CROSSED_DRAG_SUM_H
#define ETAWAKE_CROSSED_DRAG_SUM_H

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

/* Stores each part's force on the medium's axes. They are not whole if the work runs out. */
void drag_sum(const drag_quadrature *rule, vector3 *forces);

#endif
