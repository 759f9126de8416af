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
} shape_set;

/* Finds a cheap set that builds the table's lines, to their noise or to a sum of squares of
 * `enough`. False if memory runs out. */
bool shapes_find(const weighted_axis *axis, double enough, scratch *pool, shape_set *set);

/* Shapes of many widths, with no regard to the table's values. False if memory runs out. */
bool shapes_offer_all(const weighted_axis *axis, scratch *pool, shape_set *set);

/* The weighted sum over the cells for each pair of shapes, with those across x running fastest.
 * That of variances takes the shapes' squares. NULL if memory runs out. */
double *shapes_sum_cells(const shape_set sets[static 2], const sample_grid *grid, bool of_variances,
                         scratch *pool);

/* The term that is that amount of a pair. */
mixture_term shapes_term(const shape_set sets[static 2], size_t pair, double amount);

#endif
