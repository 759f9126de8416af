/* Cholesky's factor L of a matrix of overlaps, a row at a time. Its rows are `stride` apart. */
#ifndef ETAWAKE_CHOLESKY_H
#define ETAWAKE_CHOLESKY_H

#include <math.h>

#include "math/sums.h"

typedef struct cholesky {
    size_t count;
    size_t stride;
    double *rows;
} cholesky;

/* Replaces x by L^-1 x. */
static inline void cholesky_forward(const cholesky *factor, double *x)
{
    for (size_t n = 0; n < factor->count; n++) {
        const double *row = factor->rows + n * factor->stride;
        x[n] = (x[n] - sum_of_products(n, row, x)) / row[n];
    }
}

/* Replaces x by L^-T x. */
static inline void cholesky_back(const cholesky *factor, double *x)
{
    for (size_t n = factor->count; n-- > 0;) {
        const double *row = factor->rows + n * factor->stride;
        x[n] /= row[n];
        add_multiple(n, x, -x[n], row);
    }
}

/* Where the caller puts a further unit vector's overlaps with the others. */
static inline double *cholesky_next(const cholesky *factor)
{
    return factor->rows + factor->count * factor->stride;
}

/* Makes a row of those, and returns what the others leave of that vector's square. Raising the
 * count then adds the row. */
static inline double cholesky_try(const cholesky *factor)
{
    const double rounding = 1e-15;
    double *row = cholesky_next(factor);
    cholesky_forward(factor, row);
    double left = fmax(1 - sum_of_products(factor->count, row, row), rounding);
    row[factor->count] = sqrt(left);
    return left;
}

#endif
