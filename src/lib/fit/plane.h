/* The fit of a table with two axes. */
#ifndef ETAWAKE_PLANE_H
#define ETAWAKE_PLANE_H

#include "fit/samples.h"

/* Stores a settled sum, which has no terms if none could be found, and the weight of its halo.
 * False if memory runs out. */
bool plane_fit(const sample_grid *grid, mixture *sum, double *halo);

#endif
