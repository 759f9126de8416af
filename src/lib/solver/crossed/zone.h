/* Solving the cells of one zone. */
#ifndef ETAWAKE_CROSSED_ZONE_H
#define ETAWAKE_CROSSED_ZONE_H

#include "base/team.h"
#include "solver/crossed/cell.h"

/* The values of F that a zone takes, or 0 if that is over its limit. */
double zone_modes(const crossed_problem *problem, const zone_key *key);

/* The cells are in the order of cells_list_untried. False if memory runs out or the work is
 * cancelled; those that are not done then stay untried. */
bool zone_solve_cells(const crossed_problem *problem, band_cell **cells, size_t count,
                      const thread_team *team);

#endif
