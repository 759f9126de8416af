#include "math/chebyshev.h"

#include <math.h>

#include "base/constants.h"

static double end_factor(int n)
{
    return n == 0 || n == LOBATTO_DEGREE ? 0.5 : 1.0;
}

void lobatto_make(lobatto *rule)
{
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        double angle = PI * n / LOBATTO_DEGREE;
        double sum = 1.0;
        for (int order = 2; order < LOBATTO_DEGREE; order += 2) {
            sum -= 2 * cos(order * angle) / (order * order - 1);
        }
        rule->place[n] = -cos(angle);
        rule->weight[n] = 2 * end_factor(n) * sum / LOBATTO_DEGREE;
    }
}

double complex lobatto_tail(const lobatto *rule, const double complex values[LOBATTO_POINTS])
{
    double complex last = 0.0;
    double complex before = 0.0;
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        double complex term = values[n] * (n % 2 == 0 ? end_factor(n) : -end_factor(n));
        last += term;
        before += term * (2 * rule->place[n]);
    }
    return CMPLX(fabs(creal(last)) + fabs(creal(before)), fabs(cimag(last)) + fabs(cimag(before))) /
           LOBATTO_DEGREE;
}
