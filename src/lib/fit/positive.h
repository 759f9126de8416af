/* A fit of two axes with few terms, all positive. It is less precise than one with both signs, but
 * it does not ring, and so it suits a table that is noisy or rough. */
#ifndef ETAWAKE_POSITIVE_H
#define ETAWAKE_POSITIVE_H

#include "fit/weights.h"

/* Stores the terms, and the weighted squares of the residual. A term must gain `caution` times more
 * than usual. False if memory runs out. */
bool positive_fit(const sample_grid *grid, const weighted_axis axes[static 2], double caution,
                  mixture *sum, double *squares);

#endif
