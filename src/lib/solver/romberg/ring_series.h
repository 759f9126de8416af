/* A narrow ring, from the power series of eta:
 *
 *   eta(z) = sum over odd k of (z^k/k!) [psi(k + 1) - ln z] - (i pi/2) exp(-z).
 *
 * With s = size t and D = (size a)^2 - (size b)^2, the means m_k of s^k/k! around the ring obey
 * Legendre's recurrence, (k + 1)^2 m_(k+1) = (2k + 1) size a m_k - D m_(k-1). The means n_k of
 * (s^k/k!) [psi(k + 1) - ln(s + i0)] are -dm_k/dk, so they obey its derivative in k. */
#ifndef ETAWAKE_ROMBERG_RING_SERIES_H
#define ETAWAKE_ROMBERG_RING_SERIES_H

#include "solver/romberg/ring.h"

/* The terms cancel from a height of about size exp(reach)/sqrt(2 pi reach). The two solutions of
 * the recurrence are nearly alike on a thin ring, where errors therefore grow most. This bounds the
 * rounding in phi/phi_0; test_rings.c holds it to that. */
VECTOR_INLINE vreal series_rounding(const ring_lanes *ring, vreal reach, bool split)
{
    vreal thinness = split ? vsplat(0.0) : ring->size * ring->gap;
    thinness *= thinness / (reach * reach + TINY);
    return ring->size *
           (2e-15 * (1.0 + 12.0 * thinness) * vexp_bound(reach) / (reach + 4.0) + 2e-15);
}

/* m_k, the real part of n_k, and the imaginary part of n_k + i (pi/2 - angle) m_k. */
typedef struct series_term {
    vreal plain;
    vreal logarithmic;
    vreal turned;
} series_term;

/* Replaces term k - 1 by term k + 1. On a whole ring `turned` is a multiple of `plain`. */
VECTOR_INLINE void series_step(const series_factors *k, vreal centre, vreal product, bool split,
                               const series_term *last, series_term *before)
{
    vreal rising = centre * k->rising;
    vreal falling = product * k->falling;
    before->plain = rising * last->plain - falling * before->plain;
    vreal source = k->from_next * before->plain - (centre * k->from_last) * last->plain;
    before->logarithmic = rising * last->logarithmic + (source - falling * before->logarithmic);
    if (split) {
        before->turned = rising * last->turned - falling * before->turned;
    }
}

/* Terms 0 and 1. The mean of ln(s + i0) is ln[(size a + sqrt D)/2]. */
VECTOR_INLINE void series_start(const ring_lanes *ring, vreal root, bool split,
                                series_term terms[static 2])
{
    vreal centre = ring->size * ring->a;
    vreal modulus = split ? ring->size * ring->b : vabs(centre) + root;
    modulus = vmax(modulus, vsplat(TINY));
    vreal logarithm = -EULER_GAMMA + M_LN2 - vlog(modulus);
    vreal turned = vkeep(ring_behind(ring), vsplat(M_PI));
    if (split) {
        vreal inverse = 1.0 / modulus;
        turned = vangle(centre * inverse, root * inverse);
    }
    turned = M_PI_2 - ring_angle(ring) - turned;
    terms[0] = (series_term){vsplat(1.0), logarithm, turned};
    terms[1] = split ? (series_term){centre, centre * logarithm, centre * turned + root}
                     : (series_term){centre, centre * logarithm + vflip(root, centre), turned};
}

/* The integral of h. The series ends where reach^k/k! has fallen to `least`. */
VECTOR_INLINE vreal ring_series(const romberg_rules *rules, const ring_lanes *ring, bool split,
                                double largest_reach, double least)
{
    vreal reach = ring_reach(ring);
    vreal product = reach * (ring->size * ring->gap);
    series_term terms[2];
    series_start(ring, vsqrt(product), split, terms);
    product = split ? -product : product;
    vreal centre = terms[1].plain;
    vcomplex step = vc_multiply(ring->turn, ring->turn);

    /* Term k has the factor exp[i (k + 1) angle]. `turn` is that of the odd term of a pair. */
    vcomplex turn = step;
    vcomplex even = turn;
    vreal logarithmic = terms[1].logarithmic * turn.im;
    vreal turned = (split ? terms[1].turned : terms[1].plain) * turn.re;
    double square = largest_reach * largest_reach;
    double height = largest_reach;
    const series_factors *k = rules->series + 1;
    for (; height * square * k->over_two_more > least && k < rules->series + SERIES_TERMS - 1;
         k += 2) {
        height *= square * k->over_two_more;
        series_step(k, centre, product, split, &terms[1], &terms[0]);
        series_step(k + 1, centre, product, split, &terms[0], &terms[1]);
        turn = vc_multiply(turn, step);
        even.re += terms[0].plain * turn.re;
        even.im += terms[0].plain * turn.im;
        logarithmic += terms[1].logarithmic * turn.im;
        turned += (split ? terms[1].turned : terms[1].plain) * turn.re;
    }
    /* One more even term, so that the first one left out is the odd one that was weighed. */
    series_step(k, centre, product, false, &terms[1], &terms[0]);
    even = vc_add(even, vc_times(vc_multiply(turn, step), terms[0].plain));
    vreal evens = even.re * ring->turn.re + even.im * ring->turn.im;
    turned = split ? turned : turned * terms[0].turned;
    return M_PI * ring->size * (logarithmic + turned - M_PI_2 * evens);
}

#endif
