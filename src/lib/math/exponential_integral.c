#include "math/exponential_integral.h"

#include <float.h>
#include <math.h>

#include "base/constants.h"

/* The terms of the power series cancel by exp(|z| + Re z). Beyond this, the continued fraction
 * gains exp(-4 Re sqrt(n z)) by its nth step, and so needs the second number over |z| + Re z. */
#define SERIES_CANCELLATION 3.0
#define FRACTION_STEPS 200.0

/* From this |z| on, the asymptotic series has a term below 1e-19. */
#define ASYMPTOTIC_FROM 48.0

enum { MOST_TERMS = 160 };

static double complex power_series(double complex z)
{
    double complex term = 1.0;
    double complex sum = 0.0;
    for (int n = 1;
         n <= MOST_TERMS && complex_norm(term) > DBL_EPSILON * DBL_EPSILON * complex_norm(sum);
         n++) {
        term = complex_product(term, -z) / n;
        sum += term / n;
    }
    return z * cexp(z) * (-EULER_GAMMA - clog(z) - sum);
}

static double complex continued_fraction(double complex z, int steps)
{
    double complex rest = 0.0;
    for (int n = steps; n > 0; n--) {
        double complex below = z + (2 * n + 1) - rest;
        rest = conj(below) * (n * n / complex_norm(below));
    }
    return 1 - (1 - rest) / (z + 1 - rest);
}

static double complex asymptotic_series(double complex z)
{
    double complex inverse = 1 / z;
    double complex sum = 1.0;
    for (int n = (int)ASYMPTOTIC_FROM; n > 0; n--) {
        sum = 1 - n * complex_product(inverse, sum);
    }
    return sum;
}

double complex exponential_integral_scaled(double complex z)
{
    double size = cabs(z);
    double from_cut = size + creal(z);
    if (!(size < ASYMPTOTIC_FROM)) {
        double complex jump = from_cut < SERIES_CANCELLATION && creal(z) < 0.0 ? z * cexp(z) : 0.0;
        return asymptotic_series(z) - CMPLX(0.0, copysign(PI, cimag(z))) * jump;
    }
    return size == 0.0 ? 0.0
           : from_cut < SERIES_CANCELLATION
               ? power_series(z)
               : continued_fraction(z, (int)(FRACTION_STEPS / from_cut) + 8);
}
