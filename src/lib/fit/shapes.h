/* The functions of one axis, whose products build a table with two: Gaussians along x, and rings
 * across it. They come in all the widths that the samples can pin down. */
#ifndef ETAWAKE_SHAPES_H
#define ETAWAKE_SHAPES_H

#include "fit/samples.h"

typedef struct axis_shape {
    double centre; /* or radius */
    double width;
    double norm; /* by which its values were divided */
} axis_shape;

typedef struct shape_set {
    int count;
    int samples;
    axis_shape *shapes;
    double *weight;   /* of each sample's square */
    double *values;   /* a shape at a time */
    double *overlaps; /* of each pair of shapes, which is 1 for a shape with itself */
} shape_set;

/* `across` picks the second axis. False if memory runs out. */
bool shapes_make(const sample_grid *grid, bool across, scratch *pool, shape_set *set);

#endif
