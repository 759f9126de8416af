/* The power series of solver/romberg/ring_series.h at one node, for |z| below POWER_REACHES. */
#ifndef ETAWAKE_OBLIQUE_ETA_POWERS_H
#define ETAWAKE_OBLIQUE_ETA_POWERS_H

#include "solver/romberg/rules.h"

enum { POWER_TERMS = 40, POWER_REACHES = 20 };

typedef struct eta_powers {
    double terms[2][POWER_TERMS]; /* psi(k + 1)/k!, for the odd k in eta and the even k in eta' */

    /* For each whole part of |z|, the even number of terms that meets a level's series_error; 0
     * where rounding forbids that. */
    int counts[RING_LEVELS][POWER_REACHES];
} eta_powers;

void eta_powers_fill(eta_powers *powers);

#endif
