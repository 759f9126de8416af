/* k^2 + P from the manual's formulas, in scalar code that shares only W with the library. */
#ifndef ETAWAKE_PLAIN_DIELECTRIC_H
#define ETAWAKE_PLAIN_DIELECTRIC_H

#include "cases.h"

/* A colder gas is taken at this theta, as the library's response takes it. */
#define PLAIN_COLDEST 1e-4

/* A Fermi gas's P, at a frequency in its own frame that has Im omega >= 0. */
double complex plain_fermi_response(const etawake_species *gas, double k, double complex omega);

/* For a plasma that is symmetric about x, at Im omega > 0 in the frame of its drifts. */
double complex plain_dielectric(const wake_case *wake, double k_x, double k_perp,
                                double complex omega);

/* The same with a magnetic field along any unit vector, and no degenerate species. */
double complex plain_crossed_dielectric(const wake_case *wake, vector3 field, vector3 k,
                                        double complex omega);

/* Whether the first has a zero which grows, at the wave vector that a refusal names. */
bool plain_growth_confirms(const wake_case *wake, const char *refusal);

#endif
