/* A vector of rings, one to a lane, and their integrals. Only the kernel includes this. */
#ifndef ETAWAKE_ROMBERG_RING_H
#define ETAWAKE_ROMBERG_RING_H

#include "math/simd.h"
#include "solver/romberg/rays.h"

/* Stands in for zero wherever a length is divided by or has its logarithm taken. */
#define TINY 1e-70

/* beta = size exp(i angle) lies in the first quadrant: where sqrt(Phi) does not, it is conjugated
 * and t is negated, which leaves h as it is. */
typedef struct ring_lanes {
    vreal real;
    vreal imaginary;
    vreal size;
    vreal angle;
    vreal a;
    vreal b;
    vreal gap;        /* | |a| - b |, to full relative precision */
    vreal x_factor;   /* the weight of h' in E_x: u, negated where t is */
    vreal y_factor;   /* that of h' cos(alpha) in E_y */
    vreal field_gain; /* from an error in h to one in the field, which on the axis has no E_y */
} ring_lanes;

/* Integrals over alpha of h, h' and h' cos(alpha). */
typedef struct ring_integrals {
    vreal value;
    vreal slope;
    vreal moment;
} ring_integrals;

#endif
