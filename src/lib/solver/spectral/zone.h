/* Blocks of a shell that share their nodes in k: their solution, verified against a coarser one. */
#ifndef ETAWAKE_SPECTRAL_ZONE_H
#define ETAWAKE_SPECTRAL_ZONE_H

#include "solver/spectral/design.h"

enum { MAX_ZONE_BLOCKS = 6 };

/* False if memory runs out. Blocks that hold too many wavelengths to try are left without errors.
 * It makes OpenMP tasks, and the result does not depend on who runs them. */
bool zone_solve(const spectral_problem *problem, const shell_zone *zone);

/* The values of F that it takes, if it needs no refinement. */
double zone_nodes(const spectral_problem *problem, const shell_zone *zone);

#endif
