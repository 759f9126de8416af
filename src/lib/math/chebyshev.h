/* Chebyshev series on [-1, 1], from a function's values at Chebyshev points. */
#ifndef ETAWAKE_CHEBYSHEV_H
#define ETAWAKE_CHEBYSHEV_H

#include <complex.h>
#include <stdbool.h>

enum { CHEBYSHEV_POINTS = 32 }; /* at most */

typedef struct chebyshev_basis {
    int count;
    double place[CHEBYSHEV_POINTS];                       /* ascending */
    double weight[CHEBYSHEV_POINTS];                      /* in the integral of the series */
    double transform[CHEBYSHEV_POINTS][CHEBYSHEV_POINTS]; /* each point's share in each term */
} chebyshev_basis;

/* The points are the extrema of T_(count-1) if they are to include the ends, and otherwise the
 * zeros of T_count. */
void chebyshev_make(chebyshev_basis *basis, int count, bool with_ends);

/* The series through values[0], values[stride] and so on. Taking out the middle value first keeps
 * rounding in proportion to how much they vary. `count` is the basis's own, given again as a
 * constant so that the loop can be vectorised. */
static inline void chebyshev_fit(const chebyshev_basis *basis, int count, const double *values,
                                 int stride, double *series)
{
    double middle = values[(long)count / 2 * stride];
    double sums[CHEBYSHEV_POINTS] = {0};
    for (int point = 0; point < count; point++) {
        double value = values[(long)point * stride] - middle;
#pragma omp simd
        for (int term = 0; term < count; term++) {
            sums[term] += value * basis->transform[point][term];
        }
    }
    for (int term = 0; term < count; term++) {
        series[term] = sums[term] + (term == 0 ? middle : 0.0);
    }
}

/* The same for complex values that lie side by side. */
void chebyshev_fit_complex(const chebyshev_basis *basis, const double complex *values,
                           double complex *series);

/* The size of the last two terms, of the real and of the imaginary part. */
double complex chebyshev_tail(const chebyshev_basis *basis, const double complex *values);

/* The integral of a series of `count` terms, from -1 to x. */
double chebyshev_integral(const double *series, int count, double x);

#endif
