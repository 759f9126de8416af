/* From a deck's particle and species, in the user's units, to the library's plasma. */
#ifndef ETAWAKE_PHYSICS_H
#define ETAWAKE_PHYSICS_H

#include "deck/deck.h"
#include "deck/problem.h"

/* Fills in the species, units, speed, scales, plasma and method, or reports why it cannot. The
 * problem's `species` must have room for the deck's, and its fields and tolerance must be set. */
void physics_build(deck_settings *deck, problem_physics *built, bool check_stability);

/* The same deck's species and factors in the library's terms; SI enters nowhere else. */
problem_species units_species(const deck_section *section, bool si);
problem_units units_of_results(double charge, bool si);
double units_temperature(const deck_section *species); /* in joules */

/* For SI decks: of values that seem to be in other units, or that the theory does not cover. */
void warn_of_species(deck_settings *deck, const deck_section *section,
                     const problem_species *species);
void warn_of_problem(deck_settings *deck, const problem_physics *built);

/* Sets the scales from the species, the plasma and the speed. */
void scales_update(problem_physics *physics);

/* All but those that need the plasma. The sound speed does not depend on `speed`. */
problem_scales scales_derive(const problem_species *species, size_t count, double speed);

#endif
