/* The noise in a table, as its own roughness shows it. A feature that is too sharp for the steps
 * counts as noise too. */
#ifndef ETAWAKE_NOISE_H
#define ETAWAKE_NOISE_H

#include "fit/samples.h"

/* The first cell that is further below 0 than noise can explain, or NO_ROW. */
size_t noise_find_negative(const sample_grid *grid, scratch *pool);

/* Fills in the variances. Each is a mean over many samples, and errs on the high side. False if
 * memory runs out. */
bool noise_measure(sample_grid *grid);

#endif
