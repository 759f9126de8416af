/* How far a band of the wake reaches in space, and so which nodes its zones begin with. */
#ifndef ETAWAKE_CROSSED_EXTENT_H
#define ETAWAKE_CROSSED_EXTENT_H

#include "solver/crossed/nodes.h"

void extent_shapes(const crossed_problem *problem, const zone_key *key,
                   axis_shape shapes[static SPACE_AXES]);

/* The values of F in one transform. */
double extent_modes(const crossed_problem *problem, const axis_shape shapes[static SPACE_AXES],
                    double density);

/* The limit on those of both transforms together. */
double extent_most_modes(const crossed_problem *problem, band_kind kind);

/* The collision rate below which a species' waves outlast what a zone can hold. It is 0 if other
 * damping is enough. */
double extent_least_rate(const crossed_problem *problem, int species);

#endif
