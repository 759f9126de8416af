/* The fit of a table with one axis. */
#ifndef ETAWAKE_LINE_H
#define ETAWAKE_LINE_H

#include "fit/peaks.h"

/* Tries ever finer teeth, from `width` down, and stores the terms of the best fit. False if memory
 * runs out. */
bool line_fit(const sample_grid *grid, const peak_list *peaks, double width, mixture *sum);

#endif
