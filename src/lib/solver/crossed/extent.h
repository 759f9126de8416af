/* How far a band of the wake reaches in space, and so which nodes its zones begin with. */
#ifndef ETAWAKE_CROSSED_EXTENT_H
#define ETAWAKE_CROSSED_EXTENT_H

#include "solver/crossed/nodes.h"

/* `density` multiplies the number of nodes along each axis. */
void extent_shapes(const crossed_problem *problem, const zone_key *key, double density,
                   axis_shape shapes[static SPACE_AXES]);

/* The values of F in one transform. */
double extent_modes(const crossed_problem *problem, const axis_shape shapes[static SPACE_AXES]);

/* The limit on those of both transforms together. */
double extent_most_modes(const crossed_problem *problem, band_kind kind);

#endif
