/* A vector of rings, one to a lane, and their integrals. Only the kernels include this. */
#ifndef ETAWAKE_ROMBERG_RING_H
#define ETAWAKE_ROMBERG_RING_H

#include "math/simd_complex.h"
#include "solver/romberg/rays.h"

#define NORMALISATION (2 / (M_PI * M_PI))

/* Stands in for zero wherever a length is divided by or has its logarithm taken. */
#define TINY 1e-70

/* A depth is ln(height / tolerance). exp(-37) of a term's height is lost in rounding. */
#define MAX_DEPTH 37.0

/* The rough exp and sine serve down to exp(-22), which is 2.8 ROUGH_ERROR. */
#define ROUGH_DEPTH 22.0

/* beta = size turn lies in the first quadrant: where sqrt(Phi) does not, it is conjugated and t is
 * negated, which leaves h as it is. A ring is whole if t keeps its sign, and otherwise split. */
typedef struct ring_lanes {
    vreal size;
    vcomplex turn;
    vreal a;
    vreal b;
    vreal gap;      /* | |a| - b |, to full relative precision */
    vreal x_factor; /* the weight of h' in E_x: u, negated where t is */
    vreal y_factor; /* that of h' cos(alpha) in E_y */
} ring_lanes;

/* Integrals over alpha of h, h' and h' cos(alpha). */
typedef struct ring_integrals {
    vreal value;
    vreal slope;
    vreal moment;
} ring_integrals;

/* Means over alpha of eta, eta' and eta' cos(alpha), or of a part of eta. */
typedef struct ring_means {
    vcomplex value;
    vcomplex slope;
    vcomplex moment;
} ring_means;

/* The lanes whose ring has its centre at t < 0. */
VECTOR_INLINE vbits ring_behind(const ring_lanes *ring)
{
    return vless(vflip(vsplat(1.0), ring->a), vsplat(0.0));
}

/* |beta t| where it is greatest. */
VECTOR_INLINE vreal ring_reach(const ring_lanes *ring)
{
    return ring->size * (vabs(ring->a) + ring->b);
}

/* From an error in h to one in the field, which on the axis has no E_y. */
VECTOR_INLINE vreal ring_field_gain(const ray_job *job, const ring_lanes *ring)
{
    return job->y > 0.0 ? ring->size : ring->size * vabs(ring->x_factor);
}

/* 2 |beta b| */
VECTOR_INLINE vreal ring_diameter(const ring_lanes *ring)
{
    return 2.0 * ring->size * ring->b;
}

/* The argument of beta. */
VECTOR_INLINE vreal ring_angle(const ring_lanes *ring)
{
    return vangle(ring->turn.re, ring->turn.im);
}

/* The root of the ring's turn. */
VECTOR_INLINE vcomplex ring_half_turn(const ring_lanes *ring)
{
    vreal cosine = vquick_root(0.5 + 0.5 * ring->turn.re);
    return (vcomplex){cosine, 0.5 * ring->turn.im / cosine};
}

VECTOR_INLINE ring_integrals ring_integrals_of(const ring_lanes *ring, const ring_means *means,
                                               bool field)
{
    vcomplex beta = vc_times(ring->turn, ring->size);
    ring_integrals integrals = {M_PI * vc_multiply(beta, means->value).im, {0}, {0}};
    if (field) {
        vcomplex square = vc_multiply(beta, beta);
        integrals.slope = M_PI * vc_multiply(square, means->slope).im;
        integrals.moment = M_PI * vc_multiply(square, means->moment).im;
    }
    return integrals;
}

/* Adds `term` in the lanes of the mask, times a sign. */
VECTOR_INLINE void ring_integrals_add(ring_integrals *sum, const ring_integrals *term, vbits lanes,
                                      double sign, bool field)
{
    sum->value += sign * vkeep(lanes, term->value);
    if (field) {
        sum->slope += sign * vkeep(lanes, term->slope);
        sum->moment += sign * vkeep(lanes, term->moment);
    }
}

#endif
