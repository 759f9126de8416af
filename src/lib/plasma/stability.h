/* The two tests for a growing mode. Neither takes an opaque species. */
#ifndef ETAWAKE_STABILITY_H
#define ETAWAKE_STABILITY_H

#include "plasma/plasma.h"

/* For a response that depends on the direction alone. */
etawake_code penrose_check(const etawake_plasma *plasma, etawake_error *error);

/* In the units of dielectric.cost: some ten seconds of halving boxes. */
enum { MARGINAL_MODES_WORK_LIMIT = 1 << 29 };

/* For one that depends on k_x and k_perp apart. It fills in `slow` if it lets slow growth pass. */
etawake_code marginal_modes_check(const etawake_plasma *plasma, uint64_t work_limit,
                                  etawake_growth *slow, etawake_error *error);

#endif
