/* Seeded plasmas and points, drawn to lean on what is hard for a solver. */
#ifndef ETAWAKE_RANDOM_CASES_H
#define ETAWAKE_RANDOM_CASES_H

#include "cases.h"

/* Drops the last bits, so that a product with a small whole number is exact. */
double shortened(double value);

/* A collisionless plasma whose first species has k_D = v_th = 1. It may be unstable. Its
 * parameters are shortened. */
wake_case random_case(uint64_t *seed);

/* The same, but from all that a deck accepts: V/v_th up to 1e12, electrons with real ions or dust,
 * trace species, strong anisotropy, and kappa close to 3/2. */
wake_case random_wide_case(uint64_t *seed);

/* A plasma that screens the charge, and a cold trace species that all but cancels that screening in
 * a narrow range of directions. Its point lies in the faint wake that those directions leave. */
wake_case random_faint_case(uint64_t *seed);
void random_faint_point(uint64_t *seed, const wake_case *wake, double farthest, double *x,
                        double *y);

/* A wide case in which some species collide, or are driven by a field. Many have drifts. */
wake_case random_collisional_case(uint64_t *seed);

/* A plasma whose first species has k_D = v_th = 1 and a magnetic field, with or without collisions
 * or a driving field. A wide one has the ranges that a deck accepts, and not those in common use.
 */
wake_case random_magnetised_case(uint64_t *seed, bool wide);

/* The same for a degenerate species with k_F = v_F = 1, alone or with classical ones. */
wake_case random_fermi_case(uint64_t *seed, bool wide);

/* From 0 to 0.01, where the common ranges end. */
double random_cold_theta(uint64_t *seed);

/* A unit vector, at times on or a hair off a coordinate plane. */
vector3 random_direction(uint64_t *seed);

/* A symmetric plasma with its axis along that unit vector, as a charge at `speed` sees it. */
wake_case case_turned(wake_case wake, vector3 axis, double speed);

/* Crossing streams and tilted temperatures, with speeds and their ratios up to `fastest`. The first
 * species has omega_p = v_th = 1. It may be unstable. */
wake_case random_oblique_case(uint64_t *seed, double fastest);

/* The largest |speed - drift| over a thermal speed. */
double case_coldness(const wake_case *wake);

/* Whether one species overtakes the charge while the charge overtakes another. */
bool case_streams_pass_both_ways(const wake_case *wake);

/* A point on the scale of one species' Debye length or V/omega_p, out to `farthest` of those, and
 * at times the origin. Many lie in or near that species' thermal cone. y >= 0. */
void random_wide_point(uint64_t *seed, const wake_case *wake, double farthest, double *x,
                       double *y);

/* A point out to `farthest`: often on an axis or the Mach cone, or a hair off one. y >= 0. */
void random_point(uint64_t *seed, const wake_case *wake, double farthest, double *x, double *y);

/* The same physics with wavenumbers times `k`, speeds times `v`, and `frame` added to all speeds.
 */
wake_case case_in_units(wake_case wake, double k, double v, double frame);

/* As a TAP comment. */
void case_print(const wake_case *wake);

#endif
