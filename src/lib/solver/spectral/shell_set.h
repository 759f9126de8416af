/* The shells of a plan, and the values that they give at points. */
#ifndef ETAWAKE_SPECTRAL_SHELL_SET_H
#define ETAWAKE_SPECTRAL_SHELL_SET_H

#include "base/team.h"
#include "plasma/symmetry.h"
#include "solver/spectral/shell.h"

enum { MAX_SHELLS = 256 };

/* Shell n has d = innermost 2^n. Nearer the origin, the remainders keep the form that they have in
 * shell 0. */
typedef struct shell_set {
    spectral_problem problem;
    plasma_frame frame;
    double innermost;
    shell_solution *shells[MAX_SHELLS]; /* NULL where the plan's grid has no point */
    shell_solution **kept;              /* those again, if an evaluation may add to them */
} shell_set;

/* max(|x|, y), for y >= 0. A coordinate does not count within a bunch's box, and that box is shell
 * 0.
 */
static inline double shell_set_extent(const shell_set *set, double x, double y)
{
    const spectral_problem *problem = &set->problem;
    double along = fabs(x) < problem->box.along ? set->innermost : fabs(x);
    double across = y < problem->box.across ? set->innermost : y;
    return along > across ? along : across;
}

/* The shell that holds that extent; MAX_SHELLS beyond the last. */
int shell_set_index(const shell_set *set, double extent);

/* Moves a point inside the innermost shell out to it along its ray, and the origin ahead. */
void shell_set_move_out(const shell_set *set, double *x, double *y);

/* Adds the grid's points to `demands`. It takes far less time than a visit to each. */
void demand_of_grid(const shell_set *set, const etawake_grid *grid,
                    shell_demand demands[static MAX_SHELLS]);

/* Solves what is demanded of `count` shells from `first` on, and makes those that are NULL. Both
 * arrays begin at that shell. False if memory runs out. */
bool shell_set_solve(const shell_set *set, int first, int count, const shell_demand *demands,
                     const thread_team *team, shell_solution **shells);

/* Solves any zone that the set lacks, for this call alone unless it keeps them.
 * False if memory runs out. */
bool shell_set_evaluate(const shell_set *set, const etawake_grid *grid, etawake_results *results);

#endif
