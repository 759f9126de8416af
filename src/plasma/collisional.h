/* Stability and drag of plasmas whose response depends on |k|. Neither takes a custom species. */
#ifndef ETAWAKE_COLLISIONAL_H
#define ETAWAKE_COLLISIONAL_H

#include "etawake.h"

etawake_code collisional_check_stability(const etawake_plasma *plasma, etawake_error *error);

etawake_code collisional_drag(const etawake_plasma *plasma, double speed, double k_max,
                              double *force, etawake_error *error);

#endif
