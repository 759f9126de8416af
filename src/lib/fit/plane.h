/* The fit of a table with two axes. */
#ifndef ETAWAKE_PLANE_H
#define ETAWAKE_PLANE_H

#include "fit/samples.h"

/* Stores the terms, whose weights may be negative. False if memory runs out. */
bool plane_fit(const sample_grid *grid, mixture *sum);

#endif
