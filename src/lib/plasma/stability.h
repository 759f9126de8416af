/* The stability of a plasma whose response depends on |k|. It has no custom species. */
#ifndef ETAWAKE_COLLISIONAL_H
#define ETAWAKE_COLLISIONAL_H

#include "etawake.h"

/* In the units of wave_medium.cost: some ten seconds of halving boxes. */
enum { COLLISIONAL_WORK_LIMIT = 1 << 29 };

etawake_code collisional_check_stability(const etawake_plasma *plasma, uint64_t work_limit,
                                         etawake_growth *slow, etawake_error *error);

#endif
