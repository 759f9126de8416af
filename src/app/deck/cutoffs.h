/* Where linear response gives way to close collisions, for the drag. docs/stopping.md derives it.
 */
#ifndef ETAWAKE_CUTOFFS_H
#define ETAWAKE_CUTOFFS_H

#include "deck/problem.h"

/* The deck's cut-off for a species or else, from the particle's mass, the one for that speed. It is
 * 0 for a species that takes no share of the drag, and infinite for a quantum gas. */
double cutoff_at(const problem_physics *physics, const problem_species *species, double speed);

/* ln(k_max L), with the screening length L. */
double coulomb_logarithm(const problem_physics *physics, const problem_species *species);

#endif
