/* One axis of a table with two: how much its samples count, and the table's lines along it. */
#ifndef ETAWAKE_WEIGHTS_H
#define ETAWAKE_WEIGHTS_H

#include "fit/samples.h"

/* A cell's square counts with the product of its weights on the two axes. */
typedef struct weighted_axis {
    const sample_axis *own;
    bool across;   /* it is the second */
    double centre; /* of the particles, or 0 across x */
    size_t count;  /* of the table's own samples, and then of some beyond its ends */
    double *at;
    double *weight;

    /* A line for each sample of the other axis, times its weights here and the root of that one. */
    size_t line_count;
    double *lines;
    double *variance; /* of each own sample, summed over those lines */

    /* The weighted squares of the whole table, of its noise, and of its lines' last samples. */
    double squares;
    double noise;
    double ends;
} weighted_axis;

/* False if memory runs out. */
bool weights_make(const sample_grid *grid, scratch *pool, weighted_axis axes[static 2]);

#endif
