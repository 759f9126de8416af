/* The fit of a table with two axes rings a little in its tails. Each ripple would be a bump on the
 * tail to some wave, and so an instability. This fills them in with faint, wide Maxwellians, and
 * leaves the bumps that the table really has. */
#ifndef ETAWAKE_HALO_H
#define ETAWAKE_HALO_H

#include "fit/samples.h"

enum { MOST_HALOS = 40 };

/* Adds terms to a settled sum, and sets its `peaks`. Stores the
 * part of the density that was added. False if memory runs out. */
bool halo_add(const sample_grid *grid, mixture *sum, double *added);

#endif
