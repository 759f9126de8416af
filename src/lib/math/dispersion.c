#include "math/dispersion.h"

#include <cerf.h>
#include <float.h>
#include <math.h>

#include "base/constants.h"

/* From here on the asymptotic series reaches full precision before it diverges. */
#define ASYMPTOTIC_RADIUS 9.5

/* Beyond this, 1 - 2 zeta F(zeta) loses more than a bit or two. A far wake multiplies that loss by
 * its phase, which can be thousands. */
#define DAWSON_RADIUS 2.0

/* W ~ -(1/z^2 + 3/z^4 + 15/z^6 + ...) above the real axis. */
static double complex asymptotic_series(double complex z)
{
    enum { MAX_TERMS = 44 };
    double complex reciprocal = conj(z) / complex_norm(z);
    double complex square = complex_product(reciprocal, reciprocal);
    double complex term = 1.0;
    double complex tail = 0.0;
    for (int n = 1; n < MAX_TERMS && complex_norm(term) > DBL_EPSILON * DBL_EPSILON / 64; n++) {
        term = complex_product(term, square * (2 * n + 1));
        tail += term;
    }
    return -(square + complex_product(square, tail));
}

/* Re W = exp(-x) (1 - sum of x^n / ((2n - 1) n!)) at x = z^2/2, whose terms share one sign. */
static double kummer_series(double z)
{
    double x = z * z / 2;
    double power = 1.0;
    double sum = 0.0;
    for (int n = 1; power > sum * DBL_EPSILON; n++) {
        power = power * x / n;
        sum += power / (2 * n - 1);
    }
    return exp(-x) * (1.0 - sum);
}

static double real_part_on_axis(double z)
{
    if (fabs(z) < DAWSON_RADIUS) {
        return 1.0 - M_SQRT2 * z * dawson(z * M_SQRT1_2);
    }
    return fabs(z) < ASYMPTOTIC_RADIUS ? kummer_series(z) : creal(asymptotic_series(z));
}

double complex dispersion_w(double complex z)
{
    if (cimag(z) == 0.0) {
        double x = creal(z);
        return CMPLX(real_part_on_axis(x), SQRT_HALF_PI * x * exp(-x * x / 2));
    }
    double complex factor = SQRT_HALF_PI * CMPLX(-cimag(z), creal(z));
    if (complex_norm(z) < ASYMPTOTIC_RADIUS * ASYMPTOTIC_RADIUS) {
        return 1.0 + complex_product(factor, w_of_z(z * M_SQRT1_2));
    }
    double complex value = asymptotic_series(z);
    return cimag(z) > 0.0 ? value : value + 2.0 * factor * cexp(-z * z / 2);
}
