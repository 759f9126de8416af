#include "solver/oblique/eta_powers.h"

#include <math.h>

#include "base/constants.h"
#include "solver/romberg/rays.h"

/* The series loses this times (1 + |z|)^2 exp|z| to rounding; test_oblique.c holds it to that. */
#define POWER_ROUNDING 2e-16

static int count_terms(const eta_powers *powers, double reach, double error)
{
    if (POWER_ROUNDING * (1 + reach) * (1 + reach) * exp(reach) > error / 2) {
        return 0;
    }
    double fourth = reach * reach * reach * reach;
    double power = fourth * fourth * (1 + reach);
    int count = 4;
    for (; count < POWER_TERMS && powers->terms[1][count] * power > error / 4; count += 2) {
        power *= fourth;
    }
    return count < POWER_TERMS ? count : 0;
}

void eta_powers_fill(eta_powers *powers)
{
    double digamma = -EULER_GAMMA;
    double factorial = 1.0;
    for (int k = 0; k < 2 * POWER_TERMS; k++) {
        powers->terms[1 - k % 2][k / 2] = digamma / factorial;
        digamma += 1.0 / (k + 1);
        factorial *= k + 1;
    }
    for (int level = 0; level < RING_LEVELS; level++) {
        for (int reach = 1; reach <= POWER_REACHES; reach++) {
            double error = ring_levels[level].series_error[POTENTIAL];
            powers->counts[level][reach - 1] =
                count_terms(powers, reach, error * RAY_SCALE / (RAY_SCALE + reach));
        }
    }
}
