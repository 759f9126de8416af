/* Which parts of which shells a grid touches. */
#ifndef ETAWAKE_SPECTRAL_DEMAND_H
#define ETAWAKE_SPECTRAL_DEMAND_H

#include "plasma/symmetry.h"
#include "solver/spectral/shell_set.h"

/* Adds the grid's points to `demands`. It takes far less time than a visit to each. */
void demand_of_grid(const shell_set *set, const plasma_frame *frame, const etawake_grid *grid,
                    shell_demand demands[static MAX_SHELLS]);

#endif
