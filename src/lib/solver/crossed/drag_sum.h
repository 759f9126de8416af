/* One quadrature of a crossed plasma's drag, with added damping:
 *
 *     F = -(1/2 pi^2) int d^3k k S^2 Im P / |k^2 + P|^2,      over |k| < k_max.
 *
 * Here x runs along the leading species' flow, and has nodes as close as the damping is weak. The
 * nodes along the other two axes keep their directions as k_x varies, and so cross each resonance.
 * What is left once k_x is summed is smooth, so those axes have few panels, even in a logarithm. */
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
    double coarseness; /* 1 gives about three digits, and 1/3 about eight */
    work_budget *work; /* in nanoseconds, as on the meter */
} drag_quadrature;

/* Stores each part's force on the medium's axes. They are not whole if the work runs out. */
void drag_sum(const drag_quadrature *rule, vector3 *forces);

#endif
