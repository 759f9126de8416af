/* The functions of one axis, whose products build a table with two: Gaussians along x, and rings
 * across it. */
#ifndef ETAWAKE_SHAPES_H
#define ETAWAKE_SHAPES_H

#include "fit/weights.h"

typedef struct axis_shape {
    double centre; /* or radius */
    double width;
    int nodes;   /* what it costs to solve with */
    double norm; /* by which its values were divided */
} axis_shape;

typedef struct shape_set {
    const weighted_axis *axis;
    size_t count;
    axis_shape *shapes;
    double *values;   /* at the axis's samples, a shape at a time */
    double *overlaps; /* of each pair of shapes, which is 1 for a shape with itself */
    double squares;   /* of what they leave of the table */
} shape_set;

/* Finds a cheap set that builds the table's lines, to their noise or to a sum of squares of
 * `enough`. False if memory runs out. */
bool shapes_find(const weighted_axis *axis, double enough, scratch *pool, shape_set *set);

#endif
