/* Loops over arrays of numbers. They go in short runs of a fixed length, which a compiler turns
 * into vector code without changing the order of a sum. */
#ifndef ETAWAKE_SUMS_H
#define ETAWAKE_SUMS_H

#include <stddef.h>

enum { SUM_RUN = 8 };

static inline double sum_of_products(size_t count, const double *a, const double *b)
{
    double sums[SUM_RUN] = {0};
    size_t n = 0;
    for (; n + SUM_RUN <= count; n += SUM_RUN) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < SUM_RUN; lane++) {
            sums[lane] += a[n + lane] * b[n + lane];
        }
    }
    double rest = 0.0;
    for (; n < count; n++) {
        rest += a[n] * b[n];
    }
    for (size_t lane = 0; lane < SUM_RUN; lane++) {
        rest += sums[lane];
    }
    return rest;
}

static inline void add_multiple(size_t count, double *restrict to, double factor,
                                const double *restrict from)
{
    size_t n = 0;
    for (; n + SUM_RUN <= count; n += SUM_RUN) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < SUM_RUN; lane++) {
            to[n + lane] += factor * from[n + lane];
        }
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
