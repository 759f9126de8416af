#include "math/bessel.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "base/constants.h"

/* By their power series or their asymptotic ones. */
bessel_pair bessel_scaled(double z)
{
    const double asymptotic_from = 18.0; /* where the smallest term is 3e-17 */
    enum { MOST_TERMS = 36 };
    bool far = z >= asymptotic_from;
    double start = far ? 1 / sqrt(2 * PI * z) : exp(-z);
    bessel_pair term = {start, far ? start : start * z / 2};
    bessel_pair sum = term;
    for (int n = 1; n <= MOST_TERMS && term.zeroth > DBL_EPSILON * sum.zeroth; n++) {
        double odd = (2 * n - 1) * (2 * n - 1);
        term.zeroth *= far ? odd / (8 * n * z) : z * z / (4 * n * n);
        term.first *= far ? (odd - 4) / (8 * n * z) : z * z / (4 * n * (n + 1));
        sum.zeroth += term.zeroth;
        sum.first += term.first;
    }
    return sum;
}
