/* Loops over arrays of numbers. They go in short runs of a fixed length, which a compiler turns
 * into vector code without changing the order of a sum. */
#ifndef ETAWAKE_SUMS_H
#define ETAWAKE_SUMS_H

#include <stddef.h>

static inline double sum_of_products(size_t count, const double *a, const double *b)
{
    double sums[4] = {0};
    size_t n = 0;
    for (; n + 4 <= count; n += 4) {
        sums[0] += a[n] * b[n];
        sums[1] += a[n + 1] * b[n + 1];
        sums[2] += a[n + 2] * b[n + 2];
        sums[3] += a[n + 3] * b[n + 3];
    }
    for (; n < count; n++) {
        sums[0] += a[n] * b[n];
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static inline void add_multiple(size_t count, double *restrict to, double factor,
                                const double *restrict from)
{
    size_t n = 0;
    for (; n + 4 <= count; n += 4) {
        to[n] += factor * from[n];
        to[n + 1] += factor * from[n + 1];
        to[n + 2] += factor * from[n + 2];
        to[n + 3] += factor * from[n + 3];
    }
    for (; n < count; n++) {
        to[n] += factor * from[n];
    }
}

/* For qsort. */
static inline int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

#endif
