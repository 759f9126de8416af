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
 * Parts give m_(k+1) = (k + 1/2 - n) m_k + k n m_(k-1), with sqrt(n) for the last term at k = 0.
 * The start is m_0 = sqrt(pi) exp(n) erfc(sqrt n). */
#ifndef ETAWAKE_ROMBERG_RING_EXPANSION_H
#define ETAWAKE_ROMBERG_RING_EXPANSION_H

#include "solver/romberg/ring.h"
#include "solver/romberg/ring_end_table.h"

/* An error in m_0 grows by up to 1.13 sqrt(k) in F, and has a part of the tolerance. */
#define ERFC_CARE 8.0

/* What the expansion of a vector of rings starts from. Each pair is for f and for -f. */
typedef struct expansion_start {
    vreal far;        /* |f| */
    vreal ratio;      /* n/f */
    vcomplex inverse; /* 1/f */
    vcomplex scale;   /* 1/(2 sqrt f) */
    vreal log_far;
    vreal depth;       /* at which the terms may end, below the first */
    vcomplex roots[2]; /* of n and -n */
    vcomplex first[2]; /* m_0; until expansion_find_first, 1/(ERFC_POLE + root) */
} expansion_start;

/* For the lanes of the mask. `excess` is exp(depth). Returns the inverse of the error that the
 * polynomial for erfc may have. */
VECTOR_INLINE vreal expansion_begin(const ring_lanes *ring, vbits lanes, vreal excess, vreal depth,
                                    bool split, expansion_start *start)
{
    vreal far = vselect(lanes, ring_reach(ring), vsplat(1 / TINY));
    vreal near = ring->size * ring->gap;
    vcomplex half = {1.0 + ring->turn.re, ring->turn.im}; /* along the root of the turn */
    vreal both = 1.0 / (2.0 * half.re * far);
    vreal over_far = 2.0 * half.re * both;
    vreal over_root = vquick_root(both);
    start->far = far;
    start->ratio = split ? -near * over_far : near * over_far;
    start->inverse = vc_times(vc_conjugate(ring->turn), over_far);
    start->scale = vc_times(vc_conjugate(half), 0.5 * over_root);
    start->log_far = vlog_close_bound(far) - 0.011;
    start->depth = vmin(depth - 0.5 * start->log_far, vsplat(MAX_DEPTH + 0.5));

    vcomplex upper = vc_times(half, vquick_root(near * (far * both)));
    vcomplex lower = {upper.im, -upper.re};
    start->roots[0] = split ? lower : upper;
    start->roots[1] = split ? upper : lower;
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        start->first[n] =
            vc_reciprocal((vcomplex){ERFC_POLE + start->roots[n].re, start->roots[n].im});
    }
    return vkeep(lanes, excess * vreciprocal_root_bound(far) *
                            vreciprocal_bound(ERFC_POLE * ERFC_POLE + near));
}

static inline int erfc_terms_for(double care)
{
    int count = 8;
    while (count < ERFC_TERMS && erfc_tails[count / 2] * (ERFC_CARE * care) > 1.0) {
        count += 2;
    }
    return count;
}

/* sqrt(pi) exp(s^2) erfc(s) at both roots, whose real parts are not negative. */
VECTOR_INLINE void expansion_find_first(expansion_start *start, int terms)
{
    vcomplex values[2];
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        values[n] = vc_scale(start->first[n], 2 * ERFC_POLE);
        values[n].re -= 1.0;
    }
    vc_polynomial_twice(erfc_powers, terms, values);
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        values[n] = vc_multiply(start->first[n], values[n]);
        values[n].re += 1.0;
        start->first[n] = vc_multiply(start->first[n], values[n]);
    }
}

/* F sqrt(f), and its derivative in f times f^(3/2), for f and for -f. */
typedef struct expansion_sums {
    vcomplex value[2];
    vcomplex slope[2];
} expansion_sums;

/* The terms fall as (k - 1/2)/|f|, from 1 to exp(-depth) or to where they rise again. */
VECTOR_INLINE expansion_sums expansion_sum(const romberg_rules *rules, const expansion_start *start,
                                           bool field)
{
    expansion_sums sums;
    vcomplex term[2];
    vcomplex carried[2]; /* n/f times the last term, with this one's coefficient */
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        sums.value[n] = term[n] = start->first[n];
        sums.slope[n] = vc_scale(term[n], -0.5);
        carried[n] = start->roots[n];
    }
    for (const expansion_factors *k = rules->expansion;
         !vany(vless(start->far, vsplat(k->next))) &&
         vany(vless(k->next * start->log_far - start->depth, vsplat(k->log_height)));
         k++) {
        vcomplex rising = vc_scale(start->inverse, k->rising);
        vreal ratio = start->ratio * k->binomial;
#pragma GCC unroll 2
        for (int n = 0; n < 2; n++) {
            vcomplex sum = vc_add(term[n], vc_scale(carried[n], k->from_last));
            vcomplex by = n == 0 ? rising : (vcomplex){-rising.re, -rising.im};
            carried[n] = vc_times(term[n], ratio);
            term[n] = (vcomplex){by.re * sum.re - (by.im * sum.im + carried[n].re),
                                 by.re * sum.im + (by.im * sum.re - carried[n].im)};
            sums.value[n] = vc_add(sums.value[n], term[n]);
            if (field) {
                sums.slope[n] = vc_add(sums.slope[n], vc_scale(term[n], k->slope));
            }
        }
    }
    return sums;
}

VECTOR_INLINE ring_integrals ring_expansion(const romberg_rules *rules, const ring_lanes *ring,
                                            const expansion_start *start, bool split, bool field)
{
    expansion_sums sums = expansion_sum(rules, start, field);

    /* 1/sqrt(-f) is i/sqrt(f). The derivatives in a of the two F are F and -F, less terms in
     * 1/sqrt(f n) that cancel. */
    vcomplex scale = start->scale;
    double sign = split ? -1.0 : 1.0;
    vcomplex own = vc_scale(sums.value[0], sign);
    vcomplex mirrored = vc_times_i(sums.value[1]);
    ring_means means = {.value = vc_multiply(scale, vc_subtract(own, mirrored))};
    if (field) {
        means.slope = vc_multiply(scale, vc_add(own, mirrored));
        vcomplex both = vc_subtract(vc_scale(sums.slope[0], sign), vc_times_i(sums.slope[1]));
        both = vc_multiply(vc_multiply(scale, start->inverse), both);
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
