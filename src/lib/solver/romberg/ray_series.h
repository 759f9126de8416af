/* eta along a ray. With s = |beta t| and v = s/(s + RAY_SCALE), the smooth part of h is
 *
 *   A(s)  = Im[exp(i angle) eta(s exp(i angle))] = (1 - v) [P(v) + v ln(v) Q(v)],
 *   A'(s) = (1 - v) [P(v) + ln(v) Q(v)], with another P and Q.
 *
 * P and Q are Chebyshev series in 2v - 1, whose coefficients are Chebyshev series in the angle.
 * One pair serves all s from 0 to infinity, so the inner loop has no branch and no gather. */
#ifndef ETAWAKE_ROMBERG_RAY_SERIES_H
#define ETAWAKE_ROMBERG_RAY_SERIES_H

#include "solver/romberg/ring.h"

/* Nodes that are evaluated side by side, to hide the latency of the recurrence. */
enum { ABREAST = 2 };

typedef struct ray_lanes {
    int plain_terms;
    int log_terms;
    vreal terms[2][MAX_SERIES_TERMS]; /* for A and A': those of P, then those of Q */
} ray_lanes;

VECTOR_INLINE void ray_combine(const double *rows, int row_length, int count, const vreal *basis,
                               int angle_terms, vreal *terms)
{
    enum { ROWS = 4 };
    for (int n = 0; n < count; n += ROWS, rows += (ptrdiff_t)ROWS * row_length) {
        vreal sums[ROWS][2] = {{{0}}};
        for (int k = 0; k < angle_terms; k += 2) {
#pragma GCC unroll 4
            for (int row = 0; row < ROWS; row++) {
                sums[row][0] += basis[k] * rows[row * row_length + k];
                sums[row][1] += basis[k + 1] * rows[row * row_length + k + 1];
            }
        }
#pragma GCC unroll 4
        for (int row = 0; row < ROWS; row++) {
            terms[n + row] = sums[row][0] + sums[row][1];
        }
    }
}

VECTOR_INLINE void ray_prepare(ray_lanes *ray, const ring_level *level, vreal angle, bool field)
{
    const ray_series *series = level->series;
    vreal basis[MAX_ANGLE_TERMS];
    basis[0] = vsplat(1.0);
    basis[1] = angle * (4 / M_PI) - 1.0;
    for (int k = 2; k < level->angle_terms; k++) {
        basis[k] = 2.0 * basis[k / 2] * basis[k - k / 2] - basis[k % 2];
    }
    ray->plain_terms = level->plain_terms;
    ray->log_terms = series->log_terms;
    for (int order = 0; order <= (int)field; order++) {
        const double *table = series->tables[order];
        ray_combine(table, series->row_length, ray->plain_terms, basis, level->angle_terms,
                    ray->terms[order]);
        ray_combine(table + (ptrdiff_t)series->first_log_row * series->row_length,
                    series->row_length, ray->log_terms, basis, level->angle_terms,
                    ray->terms[order] + ray->plain_terms);
    }
}

/* Clenshaw's recurrence, on the even and the odd terms apart; `count` is a multiple of four. */
VECTOR_INLINE void ray_chebyshev(const vreal *terms, int count, const vreal x[ABREAST],
                                 vreal sums[ABREAST])
{
    vreal twice[ABREAST];
    vreal last[ABREAST][2];
    vreal before[ABREAST][2];
#pragma GCC unroll 4
    for (int n = 0; n < ABREAST; n++) {
        twice[n] = 4.0 * x[n] * x[n] - 2.0;
#pragma GCC unroll 2
        for (int odd = 0; odd < 2; odd++) {
            before[n][odd] = terms[count - 2 + odd];
            last[n][odd] = twice[n] * before[n][odd] + terms[count - 4 + odd];
        }
    }
    for (int k = count - 8; k >= 0; k -= 4) {
#pragma GCC unroll 8
        for (int chain = 0; chain < 2 * ABREAST; chain++) {
            int n = chain / 2;
            int odd = chain % 2;
            before[n][odd] = twice[n] * last[n][odd] + (terms[k + 2 + odd] - before[n][odd]);
            last[n][odd] = twice[n] * before[n][odd] + (terms[k + odd] - last[n][odd]);
        }
    }
#pragma GCC unroll 4
    for (int n = 0; n < ABREAST; n++) {
        sums[n] = last[n][0] - 0.5 * twice[n] * before[n][0] + x[n] * (last[n][1] - before[n][1]);
    }
}

/* A/(1 - v) for order 0, and A'/(1 - v) for order 1. */
VECTOR_INLINE void ray_evaluate(const ray_lanes *ray, int order, const vreal v[ABREAST],
                                const vreal log_v[ABREAST], vreal values[ABREAST])
{
    vreal x[ABREAST];
    vreal log_parts[ABREAST];
#pragma GCC unroll 4
    for (int n = 0; n < ABREAST; n++) {
        x[n] = 2.0 * v[n] - 1.0;
    }
    ray_chebyshev(ray->terms[order], ray->plain_terms, x, values);
    ray_chebyshev(ray->terms[order] + ray->plain_terms, ray->log_terms, x, log_parts);
#pragma GCC unroll 4
    for (int n = 0; n < ABREAST; n++) {
        values[n] += (order == 0 ? v[n] * log_v[n] : log_v[n]) * log_parts[n];
    }
}

#endif
