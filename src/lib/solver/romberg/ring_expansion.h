/* A wide ring, but for its waves. Since eta(z) is the integral over tau > 0 of
 * exp(-tau) [1/(z + tau) - 1/(tau - z)]/2, its mean around a ring follows from
 *
 *   F(f, n) = int exp(-tau) (f + tau)^(-1/2) (n + tau)^(-1/2) d(tau),
 *
 * where f and n are beta t at the ends that are farther from t = 0 and nearer to it. The mean is
 * [F(f, n) - F(-f, -n)]/2 on a whole ring at t > 0, and -[F(f, n) + F(-f, -n)]/2 on a split one.
 * The first root is expanded in tau/f, which is good to exp(-|f|) however small n is:
 *
 *   F = sum of binomial(-1/2, k) f^(-k-1/2) m_k,    m_k = int exp(-tau) tau^k (n + tau)^(-1/2).
 *
 * With r_k = m_(k+1) + n m_k, parts give r_k = k r_(k-1) + m_k/2. The start is r_0 = sqrt(n) +
 * m_0/2 and m_0 = sqrt(pi) exp(n) erfc(sqrt n). */
#ifndef ETAWAKE_ROMBERG_RING_EXPANSION_H
#define ETAWAKE_ROMBERG_RING_EXPANSION_H

#include "solver/romberg/ring.h"
#include "solver/romberg/ring_end_table.h"

/* An error in m_0 grows by up to 1.13 sqrt(k) in F, and has a part of the tolerance. */
#define ERFC_CARE 8.0

/* The same as vc_polynomial at two points on or within the unit circle, for half the work: each is
 * a root of a real quadratic, and only the remainder of the division by that is complex. */
VECTOR_INLINE void polynomial_twice(const double *powers, int count, vcomplex points[static 2])
{
    vreal twice[2];
    vreal norm[2];
    vreal last[2];
    vreal before[2];
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        twice[n] = points[n].re + points[n].re;
        norm[n] = vc_norm(points[n]);
        before[n] = vsplat(powers[count - 1]);
        last[n] = twice[n] * before[n] + powers[count - 2];
    }
    for (int k = count - 4; k >= 0; k -= 2) {
#pragma GCC unroll 2
        for (int n = 0; n < 2; n++) {
            before[n] = twice[n] * last[n] + (powers[k + 1] - norm[n] * before[n]);
            last[n] = twice[n] * before[n] + (powers[k] - norm[n] * last[n]);
        }
    }
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        points[n] = (vcomplex){last[n] - points[n].re * before[n], points[n].im * before[n]};
    }
}

/* sqrt(pi) exp(s^2) erfc(s) for Re s >= 0, to within `error`/|ERFC_POLE + s|^2. */
VECTOR_INLINE void scaled_erfc_twice(const vcomplex s[static 2], double error,
                                     vcomplex values[static 2])
{
    int count = 8;
    while (count < ERFC_TERMS && erfc_tails[count / 2] > error) {
        count += 2;
    }
    vcomplex inverse[2];
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        inverse[n] = vc_reciprocal((vcomplex){ERFC_POLE + s[n].re, s[n].im});
        values[n] = (vcomplex){2 * ERFC_POLE * inverse[n].re - 1.0, 2 * ERFC_POLE * inverse[n].im};
    }
    polynomial_twice(erfc_powers, count, values);
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        values[n] = vc_multiply(inverse[n], values[n]);
        values[n].re += 1.0;
        values[n] = vc_multiply(inverse[n], values[n]);
    }
}

/* F sqrt(f), and its derivative in f times f^(3/2), for f and for -f. */
typedef struct expansion_sums {
    vcomplex value[2];
    vcomplex slope[2];
} expansion_sums;

/* `roots` are those of n and -n, and `ratio` is n/f. The terms fall as (k - 1/2)/|f|, from 1 to
 * `least` or to where they rise again. */
VECTOR_INLINE expansion_sums expansion_sum(const romberg_rules *rules,
                                           const vcomplex roots[static 2],
                                           const vcomplex first[static 2], vcomplex inverse,
                                           vreal ratio, double shortest, double least, bool field)
{
    expansion_sums sums;
    vcomplex moment[2]; /* m_k/f^k */
    vcomplex raised[2]; /* k r_(k-1)/f^k */
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        sums.value[n] = moment[n] = first[n];
        sums.slope[n] = vc_scale(first[n], -0.5);
        raised[n] = roots[n];
    }
    const expansion_factors *k = rules->expansion + 1;
    const expansion_factors *end = rules->expansion + (int)fmin(shortest + 1, EXPANSION_TERMS);
    double fall = 1 / shortest;
    for (double height = 0.5 * fall; height > least && k < end; k++) {
        height *= (k->index + 0.5) * fall;
#pragma GCC unroll 2
        for (int n = 0; n < 2; n++) {
            vcomplex sum = vc_add(raised[n], vc_scale(moment[n], 0.5));
            sum = vc_multiply(sum, n == 0 ? inverse : (vcomplex){-inverse.re, -inverse.im});
            moment[n] = vc_subtract(sum, vc_times(moment[n], ratio));
            raised[n] = vc_scale(sum, k->index);
            sums.value[n] = vc_add(sums.value[n], vc_scale(moment[n], k->value));
            if (field) {
                sums.slope[n] = vc_add(sums.slope[n], vc_scale(moment[n], k->slope));
            }
        }
    }
    return sums;
}

/* For the lanes of the mask. `excess` is exp(depth). */
VECTOR_INLINE ring_integrals ring_expansion(const romberg_rules *rules, const ring_lanes *ring,
                                            vbits lanes, vreal excess, bool split, bool field)
{
    vreal far = vselect(lanes, ring_reach(ring), vsplat(1 / TINY));
    vreal near = ring->size * ring->gap;
    vreal over_far = 1.0 / far;
    vreal over_root = vsqrt(over_far);
    excess = vkeep(lanes, excess * over_root);

    vcomplex half = ring_half_turn(ring);
    vcomplex upper = vc_times(half, vsqrt(near));
    vcomplex lower = {upper.im, -upper.re};
    vcomplex roots[2] = {split ? lower : upper, split ? upper : lower};
    vcomplex first[2];
    double care = ERFC_CARE * vlargest(excess / (ERFC_POLE * ERFC_POLE + near));
    scaled_erfc_twice(roots, 1 / care, first);

    vcomplex inverse = vc_times(vc_conjugate(ring->turn), over_far);
    vreal ratio = near * over_far;
    expansion_sums sums =
        expansion_sum(rules, roots, first, inverse, split ? -ratio : ratio, 1 / vlargest(over_far),
                      fmax(0.25 / vlargest(excess), DBL_EPSILON / 4), field);

    /* 1/sqrt(-f) is i/sqrt(f). The derivatives in a of the two F are F and -F, less terms in
     * 1/sqrt(f n) that cancel. */
    vcomplex scale = vc_times(vc_conjugate(half), 0.5 * over_root);
    double sign = split ? -1.0 : 1.0;
    vcomplex own = vc_scale(sums.value[0], sign);
    vcomplex mirrored = vc_times_i(sums.value[1]);
    ring_means means = {.value = vc_multiply(scale, vc_subtract(own, mirrored))};
    if (field) {
        means.slope = vc_multiply(scale, vc_add(own, mirrored));
        vcomplex both = vc_subtract(vc_scale(sums.slope[0], sign), vc_times_i(sums.slope[1]));
        both = vc_multiply(vc_multiply(scale, inverse), both);
        means.moment = vc_subtract(vc_scale(both, 2.0), means.slope);
    }
    ring_integrals integrals = ring_integrals_of(ring, &means, field);
    if (split) {
        integrals.slope = vflip(integrals.slope, ring->a);
    } else {
        integrals.value = vflip(integrals.value, ring->a);
        integrals.moment = vflip(integrals.moment, ring->a);
    }
    return integrals;
}

#endif
