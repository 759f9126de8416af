#include "math/chebyshev.h"

#include <math.h>

#include "base/constants.h"

/* Point n lies at cos(a pi / 2N), where N is the degree of its polynomial and a is a whole number.
 * Then T_term there is the cosine of a multiple of the same angle, which a table holds. */
void chebyshev_make(chebyshev_basis *basis, int count, bool with_ends)
{
    int degree = with_ends ? count - 1 : count;
    double cosine[4 * CHEBYSHEV_POINTS];
    for (int a = 0; a <= degree; a++) {
        cosine[a] = (double)sinl((degree - a) * acosl(-1.0L) / (2 * degree));
        cosine[2 * degree - a] = cosine[2 * degree + a] = -cosine[a];
        cosine[(4 * degree - a) % (4 * degree)] = cosine[a];
    }
    *basis = (chebyshev_basis){.count = count};
    for (int point = 0; point < count; point++) {
        int a = 2 * (count - 1 - point) + !with_ends;
        basis->place[point] = cosine[a];
        for (int term = 0; term < count; term++) {
            double halved = (term % degree == 0 ? 0.5 : 1.0) * (a % (2 * degree) == 0 ? 0.5 : 1.0);
            double share = 2 * halved * cosine[term * a % (4 * degree)] / degree;
            basis->transform[point][term] = share;
            basis->weight[point] += term % 2 == 0 ? 2 * share / (1 - term * term) : 0.0;
        }
    }
}

void chebyshev_fit_complex(const chebyshev_basis *basis, const double complex *values,
                           double complex *series)
{
    double parts[2][CHEBYSHEV_POINTS];
    for (int part = 0; part < 2; part++) {
        chebyshev_fit(basis, basis->count, (const double *)values + part, 2, parts[part]);
    }
    for (int n = 0; n < basis->count; n++) {
        series[n] = CMPLX(parts[0][n], parts[1][n]);
    }
}

double complex chebyshev_tail(const chebyshev_basis *basis, const double complex *values)
{
    double complex last = 0.0;
    double complex before = 0.0;
    for (int n = 0; n < basis->count; n++) {
        last += values[n] * basis->transform[n][basis->count - 1];
        before += values[n] * basis->transform[n][basis->count - 2];
    }
    return CMPLX(fabs(creal(last)) + fabs(creal(before)), fabs(cimag(last)) + fabs(cimag(before)));
}

/* With x = cos a, the integral of T_n sin a is the difference of
 * cos((n + 1) a) / 2(n + 1) and cos((n - 1) a) / 2(n - 1), less any term that is constant. */
double chebyshev_integral(const double *series, int count, double x)
{
    double angle = acos(x);
    double sum = 0;
    for (int n = 0; n < count; n++) {
        for (int m = n - 1; m <= n + 1; m += 2) {
            sum += m == 0 ? 0 : series[n] * (m - n) * (cos(m * angle) - cos(m * PI)) / (2 * m);
        }
    }
    return sum;
}
