/* The quadrature in k_x and in k_perp: the trapezoid rule in t, with k = scale ln(1 + exp t).
 *
 * Nodes are graded geometrically towards k = 0, where F depends on direction, and evenly spaced
 * beyond `scale`. For k_x, t runs at a height `angle` above the real axis. So the contour leaves
 * the origin at that angle, and then passes over every resonance at the height scale times
 * angle. */
#ifndef ETAWAKE_SPECTRAL_RULE_H
#define ETAWAKE_SPECTRAL_RULE_H

#include "solver/spectral/problem.h"

typedef struct rule_shape {
    double scale;
    double angle;     /* 0 for k_perp, whose weights then include the factor k_perp */
    double step;      /* in t */
    double knee;      /* below this k, the integrand's share falls in proportion to k, or k^2 */
    double depth;     /* ln of the factor by which it falls before the nodes end */
    double flat;      /* the window is 1 up to this k, */
    double end;       /* and 0 from this one, */
    double sharpness; /* and leaks exp(-sharpness) beyond the distance 2 sharpness/(end - flat) */

    /* The weights gain a bunch's factor exp(-k^2 sigma^2/2). If that ends the rule, `flat` is
     * infinite, and there is no window. */
    double sigma;

    /* If this is above 0 and below `scale`, it takes its place up to k = inner_end. The spacing and
     * the contour's height then grow geometrically from there. */
    double inner_scale;
    double inner_end;

    /* If this is above 0, the contour comes down from that height to the real axis around this k,
     * as a logistic function of that width. */
    double landing;
    double landing_width;

    /* Nodes close in on this real k from both sides, until they are as near as geometric ones would
     * be, times the width. */
    double pinch;
    double pinch_width;
} rule_shape;

/* How many nodes the rule would have. */
double rule_size(const rule_shape *shape);

/* False if memory runs out. Release the rule with rule_free in either case. */
bool rule_make(const rule_shape *shape, quadrature *rule);
void rule_free(quadrature *rule);

#endif
