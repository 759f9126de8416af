/* How far a particle goes before it has slowed to the plasma's thermal energy. */
#ifndef ETAWAKE_RANGE_H
#define ETAWAKE_RANGE_H

#include "deck/problem.h"

/* Stores the range in metres from each of the `speeds`, to five digits. It integrates the drag
 * afresh, so the speeds may be few or far apart. On failure the ranges are NaN. */
etawake_code range_find(const problem_physics *physics, size_t count, const double *speeds,
                        double *ranges, etawake_error *error);

#endif
