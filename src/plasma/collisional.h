/* The stability of a plasma whose response depends on |k|. It has no custom species. */
#ifndef ETAWAKE_COLLISIONAL_H
#define ETAWAKE_COLLISIONAL_H

#include "etawake.h"

etawake_code collisional_check_stability(const etawake_plasma *plasma, etawake_growth *slow,
                                         etawake_error *error);

#endif
