/* Problems for the tests of their calls. The caller frees them. */
#ifndef ETAWAKE_PROBLEM_CASES_H
#define ETAWAKE_PROBLEM_CASES_H

#include "cases.h"

/* Sets each of "particle.speed=2 run.units=si", as a number if it reads as one. It stops at the
 * first failure. */
etawake_code problem_set_all(etawake_problem *problem, const char *settings);

/* A problem with those keys, which is not resolved. A refusal fails the running test. */
etawake_problem *problem_with(const char *settings);

/* The same from the speed and species of a case, in normalized units. */
etawake_problem *problem_of_case(const wake_case *wake);

/* The last rate that a refusal gives for accept_growth, or 0. */
double problem_advised_growth(const char *refusal);

/* The first record of that kind; its text is NULL if there is none. */
etawake_record problem_record_of(etawake_problem *problem, const char *kind);

#define WARM_IONS "particle.speed=2 species.ions.omega_p=1 species.ions.v_th=1 "

#define SI_PROTON                                                                                  \
    "run.units=si particle.energy_ev=1e4 particle.mass_amu=1 species.e.density=1e24 "              \
    "species.e.temperature_ev=100 species.e.mass_amu=5.4858e-4 species.e.charge_number=-1 "

#endif
