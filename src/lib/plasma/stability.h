/* The tests for a growing mode. None takes an opaque species. */
#ifndef ETAWAKE_STABILITY_H
#define ETAWAKE_STABILITY_H

#include "plasma/plasma.h"

#define GOLDEN_SECTION 0.381966

/* For a response that depends on the direction alone, and is symmetric about x. */
etawake_code penrose_check(const etawake_plasma *plasma, etawake_error *error);

/* The least Re Phi over the minima of the distribution along one direction. A mode grows if it is
 * negative. A shoulder counts as positive, and as smaller the flatter it is, which leads a search
 * to where it becomes a minimum. Infinite if there is neither, and NaN if cancelled. */
typedef struct penrose_margin {
    double value;
    double u;
    double speed; /* of a charge that keeps step with the wave */
    int steps;    /* that the search took */
} penrose_margin;

/* Along x. */
penrose_margin penrose_along_x(const etawake_plasma *plasma);

/* The verdict on the least margin, which is that of waves `where`, as "along y". */
etawake_code penrose_conclude(const etawake_plasma *plasma, penrose_margin least, const char *where,
                              etawake_error *error);

/* The same check over all directions, for a plasma with no axis of symmetry. */
etawake_code penrose_check_sphere(const etawake_plasma *plasma, etawake_error *error);

/* In the units of dielectric.cost: some ten seconds of halving boxes. */
enum { MARGINAL_MODES_WORK_LIMIT = 1 << 29 };

/* For one that depends on k_x and k_perp apart. It fills in `slow` if it lets slow growth pass. */
etawake_code marginal_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                                  etawake_growth *slow, etawake_error *error);

#endif
