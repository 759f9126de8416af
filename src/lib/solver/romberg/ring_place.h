/* The rings at a vector of nodes in u. */
#ifndef ETAWAKE_ROMBERG_RING_PLACE_H
#define ETAWAKE_ROMBERG_RING_PLACE_H

#include "solver/romberg/ring.h"

/* Nodes in ascending u, in a range that lies on one side of the crossing. */
typedef struct node_lanes {
    vreal u;
    vreal rest; /* 1 - u */
    vreal from_crossing;
} node_lanes;

/* `from_low` and `from_high` are fractions of the range. */
VECTOR_INLINE node_lanes nodes_between(const ray_job *job, direction low, direction high,
                                       vreal from_low, vreal from_high, bool split)
{
    double length = direction_distance(low, high);
    from_low *= length;
    from_high *= length;
    return (node_lanes){low.u + from_low, high.rest + from_high,
                        split ? direction_distance(high, job->crossing) + from_high
                              : direction_distance(job->crossing, low) + from_low};
}

/* From -1 to 1 within the panel. */
VECTOR_INLINE vreal place_in(const response_panel *panel, const node_lanes *nodes)
{
    vreal distance = panel->low.u > 0.5 ? panel->low.rest - nodes->rest : nodes->u - panel->low.u;
    return distance * panel->inverse_half_width - 1.0;
}

/* The panel's polynomial, in which the imaginary part may have the wrong sign where it is tiny. */
VECTOR_INLINE vcomplex panel_response(const response_panel *panel, vreal x)
{
    vreal square = x * x;
    vreal chains[4];
    const double *powers = (const double *)panel->powers;
#pragma GCC unroll 4
    for (int chain = 0; chain < 4; chain++) {
        chains[chain] = vsplat(powers[2 * RESPONSE_TERMS - 4 + chain]);
#pragma GCC unroll 8
        for (int n = 2 * RESPONSE_TERMS - 8; n >= 0; n -= 4) {
            chains[chain] = chains[chain] * square + powers[n + chain];
        }
    }
    return (vcomplex){chains[0] + x * chains[2], chains[1] + x * chains[3]};
}

VECTOR_INLINE vreal on_damped_side(const response_panel *panel, vreal imaginary)
{
    return vflip(vabs(imaginary), vsplat(panel->damped_side));
}

/* Phi on the damped side of the negative real axis. */
VECTOR_INLINE vcomplex damped_response(const response_panel *panel, vreal x)
{
    vcomplex own = panel_response(panel, x);
    own.im = vselect(vless(own.re, vsplat(0.0)), on_damped_side(panel, own.im), own.im);
    return own;
}

/* The same from the whole table. `panel` is not beyond the first node, and moves on to the last
 * one's. */
VECTOR_INLINE vcomplex table_response(const response_table *table, const response_panel **panel,
                                      const node_lanes *nodes)
{
    const response_panel *last = table->panels + table->count - 1;
    vreal x = place_in(*panel, nodes);
    vcomplex response = {{0}, {0}};
    for (vbits left = ~(vbits){0};; x = place_in(++*panel, nodes)) {
        vbits beyond = *panel < last ? left & vless(vsplat(1.0), x) : (vbits){0};
        if (vany(left & ~beyond)) {
            response = vc_select(left, damped_response(*panel, x), response);
        }
        if (!vany(beyond)) {
            return response;
        }
        left = beyond;
    }
}

/* `unit` is a power of two near the root of |Phi|. */
VECTOR_INLINE void ring_place_beta(const ray_job *job, vcomplex response, double unit,
                                   ring_lanes *ring)
{
    response = vc_scale(response, 1 / (unit * unit));
    vreal modulus = vmax(vquick_root(vc_norm(response)), vsplat(TINY));
    vreal greater = 0.5 * (modulus + vabs(response.re));
    vreal inverse = 1.0 / vquick_root(modulus * greater);
    vcomplex turn = {greater * inverse, 0.5 * vabs(response.im) * inverse};
    ring->turn = vc_select(vless(response.re, vsplat(0.0)), (vcomplex){turn.im, turn.re}, turn);
    ring->size = (job->r * unit) * vquick_root(modulus);
}

/* Only the sign of `damping`, which is Im Phi, counts. */
VECTOR_INLINE void ring_place_shape(const ray_job *job, const node_lanes *nodes, vreal damping,
                                    ring_lanes *ring)
{
    ring->x_factor = vflip(nodes->u, damping);
    ring->y_factor = vquick_root(nodes->rest * (1.0 + nodes->u));
    ring->a = job->x * ring->x_factor;
    ring->b = job->y * ring->y_factor;
    ring->gap =
        nodes->from_crossing * (nodes->u + job->y) / vmax(vabs(ring->a) + ring->b, vsplat(TINY));
}

#endif
