/* The tests for a growing mode. One that finds such a mode describes it in `growth` and returns
 * ETAWAKE_UNSTABLE, and leaves the message to its caller. Only one takes opaque species. */
#ifndef ETAWAKE_STABILITY_H
#define ETAWAKE_STABILITY_H

#include "plasma/dielectric.h"
#include "plasma/growing_wave.h"
#include "plasma/symmetry.h"

/* A rotated plasma is checked along its own axis, by an observer who moves with one of its species
 * or with the charge. This gives the wave as the caller sees it. */
void growth_turn_back(const etawake_plasma *plasma, const oriented_plasma *oriented,
                      etawake_growth *growth);

/* For a response that depends on the direction alone, and is symmetric about x. */
etawake_code penrose_check(const etawake_plasma *plasma, etawake_growth *growth,
                           etawake_error *error);

/* For any plasma with opaque species. It passes one that it cannot judge, and says so in `growth`.
 * Of one that it refuses, it stores the plasma frequency of those species. */
etawake_code penrose_check_custom(const etawake_plasma *plasma, etawake_growth *growth,
                                  double *omega_p, etawake_error *error);

/* The least Re Phi over the minima of the distribution along one direction. A mode grows if it is
 * negative. A shoulder counts as positive, and as smaller the flatter it is, which leads a search
 * to where it becomes a minimum. Infinite if there is neither, and NaN if cancelled. */
typedef struct penrose_margin {
    double value;
    double u;
    double speed; /* of a charge that keeps step with the wave */
    int steps;    /* that the search took */
} penrose_margin;

/* Along a unit vector, in a plasma of any symmetry. */
penrose_margin penrose_along(const etawake_plasma *plasma, vector3 unit);

/* How far a scan along u may step from that speed. Infinite if no species is kinetic. */
double penrose_speed_step(const etawake_plasma *plasma, double u, double speed);

/* Has the sign of Im Phi(u) for a charge at that speed, which is minus the distribution's slope. */
typedef double penrose_damping(void *context, double u, double speed);

/* The speed of a minimum, where the damping turns from positive, at `low`, to negative. */
double penrose_bisect(penrose_damping *damping, void *context, double u, double low, double high);

/* A search over the directions of a plasma that is symmetric about x. */
typedef struct penrose_scan {
    penrose_margin (*along)(void *context, double u);
    void *context;
    speed_ranges range;
    double ratio; /* between directions, in cot(angle), before minima are refined */
} penrose_scan;

penrose_margin penrose_least_margin(const penrose_scan *scan);

/* As wave_climb_from_marginal, given the scan's least margin, which is negative. */
plasma_wave penrose_fastest_wave(const penrose_scan *scan, const wave_medium *medium,
                                 penrose_margin least);

/* The verdict on the least margin, which is that of waves `where`, as "along y". */
etawake_code penrose_conclude(const etawake_plasma *plasma, penrose_margin least, const char *where,
                              etawake_error *error);

/* The same check over all directions, for a plasma with no axis of symmetry. */
etawake_code penrose_check_sphere(const etawake_plasma *plasma, etawake_growth *growth,
                                  etawake_error *error);

/* Re P > 0 for every model within this many core widths of its drift. So no mode is marginal along
 * a direction on which all the drifts project to less. */
#define SCREENING_WIDTH 0.25

/* In the units of dielectric.cost: some ten seconds of halving boxes. */
enum { MARGINAL_MODES_WORK_LIMIT = 1 << 29 };

/* For one that depends on k_x and k_perp apart. It also describes slow growth that it lets pass. */
etawake_code marginal_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                                  etawake_growth *growth, etawake_error *error);

/* The next three are for an unstable plasma that the last one can judge alone.
 *
 * The same check for waves that grow faster than `rate`. */
etawake_code marginal_modes_above(const etawake_plasma *plasma, double rate,
                                  etawake_growth *growth);

/* And for any that is undamped or grows at up to `rate`, and all but stands still beside a charge
 * at `speed`. */
etawake_code marginal_modes_standing(const etawake_plasma *plasma, double speed, double rate);

/* The plasma frequency of the species that the streams outrun. A hotter species adds only its Debye
 * wavenumber times the spread of the drifts. */
double marginal_ringing(const etawake_plasma *plasma);

/* Below this, a plasma has no new kind of wave. `fastest` is the sum of the spread of its drifts
 * and its largest thermal speed. */
double marginal_least_wavenumber(const dielectric *medium, double fastest);

/* Its units of work are quicker, so this too is some ten seconds. */
#define FIELD_MODES_WORK_LIMIT (UINT64_C(3) << 29)

/* For a plasma with a magnetic field. If it is not off_axis, this looks only at the waves that
 * harmonics may feed, and marginal_modes_check must follow. */
etawake_code field_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                               etawake_growth *growth, etawake_error *error);

#endif
