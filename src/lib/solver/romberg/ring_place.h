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

VECTOR_INLINE vreal distance_into(const response_panel *panel, const node_lanes *nodes)
{
    return panel->low.u > 0.5 ? panel->low.rest - nodes->rest : nodes->u - panel->low.u;
}

/* The panel's polynomial, in which the imaginary part may have the wrong sign where it is tiny. */
VECTOR_INLINE vcomplex panel_response(const response_panel *panel, const node_lanes *nodes)
{
    vreal x = distance_into(panel, nodes) * panel->inverse_half_width - 1.0;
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

/* Phi, on the damped side of the negative real axis. `panel` moves on to that of the first node. */
VECTOR_INLINE vcomplex table_response(const response_table *table, const response_panel **panel,
                                      const node_lanes *nodes)
{
    *panel = response_table_find(table, *panel, (direction){nodes->u[0], nodes->rest[0]});
    const response_panel *last = response_table_find(
        table, *panel, (direction){nodes->u[LANES - 1], nodes->rest[LANES - 1]});
    vcomplex response = {{0}, {0}};
    for (const response_panel *next = *panel; next <= last; next++) {
        vcomplex own = panel_response(next, nodes);
        own.im = vselect(vless(own.re, vsplat(0.0)), on_damped_side(next, own.im), own.im);
        vbits inside = vless(vsplat(0.0), distance_into(next, nodes));
        response = next == *panel ? own : vc_select(inside, own, response);
    }
    return response;
}

/* `unit` is a power of two near the root of |Phi|. */
VECTOR_INLINE void ring_place(const ray_job *job, const node_lanes *nodes, vcomplex response,
                              double unit, ring_lanes *ring)
{
    response = vc_scale(response, 1 / (unit * unit));
    vreal modulus = vmax(vsqrt(vc_norm(response)), vsplat(TINY));
    vreal greater = vsqrt(0.5 + 0.5 * vabs(response.re) / modulus);
    vreal lesser = 0.5 * vabs(response.im) / (modulus * greater);
    vbits wavelike = vless(response.re, vsplat(0.0));
    ring->turn = vc_select(wavelike, (vcomplex){lesser, greater}, (vcomplex){greater, lesser});
    ring->size = (job->r * unit) * vsqrt(modulus);

    ring->x_factor = vflip(nodes->u, response.im);
    ring->y_factor = vsqrt(nodes->rest * (1.0 + nodes->u));
    ring->field_gain = job->y > 0.0 ? ring->size : ring->size * nodes->u;
    ring->a = job->x * ring->x_factor;
    ring->b = job->y * ring->y_factor;
    ring->gap =
        nodes->from_crossing * (nodes->u + job->y) / vmax(vabs(ring->a) + ring->b, vsplat(TINY));
}

#endif
