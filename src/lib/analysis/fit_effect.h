/* How far the fits of a plasma's tables leave its wake in doubt. */
#ifndef ETAWAKE_FIT_EFFECT_H
#define ETAWAKE_FIT_EFFECT_H

#include "plasma/plasma.h"

/* Stores the largest change of phi/phi_0 near the charge when each table gets its second fit. It is
 * NaN if that plasma cannot be solved, as when it is unstable. A bunch's wake is a mean of a point
 * charge's, so this serves for a bunch too. */
etawake_code fit_effect_find(const etawake_plasma *plasma, double speed, double *effect,
                             etawake_error *error);

#endif
