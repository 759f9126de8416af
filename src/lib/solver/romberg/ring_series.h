/* A narrow ring, from the power series of eta:
 *
 *   eta(z) = sum over odd k of (z^k/k!) [psi(k + 1) - ln z] - (i pi/2) exp(-z).
 *
 * With s = size t and D = (size a)^2 - (size b)^2, the means m_k of s^k/k! around the ring obey
 * Legendre's recurrence, (k + 1)^2 m_(k+1) = (2k + 1) size a m_k - D m_(k-1). The means n_k of
 * (s^k/k!) [psi(k + 1) - ln(s + i0)] are -dm_k/dk, so they obey its derivative in k.
 *
 * In eta', the odd and the even k change places. The field also needs the means c_k of
 * cos(alpha) s^k/k!, and takes both from a pair of recurrences that costs more but rounds less:
 *
 *   (k + 1) m_(k+1) = size (a m_k + b c_k),      (k + 2) c_(k+1) = size (a c_k + b m_k). */
#ifndef ETAWAKE_ROMBERG_RING_SERIES_H
#define ETAWAKE_ROMBERG_RING_SERIES_H

#include "solver/romberg/ring.h"

/* The terms cancel from a height of about exp(reach)/sqrt(2 pi reach). The two solutions of
 * Legendre's recurrence are nearly alike on a thin ring, where its errors therefore grow most. This
 * bounds the rounding in phi/phi_0, over the ring's size; test_rings.c holds it to that. */
VECTOR_INLINE vreal series_rounding(const ring_lanes *ring, vreal reach, bool split, bool field)
{
    vreal height = vexp_bound(reach) * vreciprocal_bound(reach + 4.0);
    if (!split && !field) {
        vreal thinness = ring->size * ring->gap * vreciprocal_bound(reach + TINY);
        height *= 1.0 + 10.0 * thinness * thinness;
    }
    return 2e-15 * height + 2e-15;
}

/* m_k, the real part of n_k, and the imaginary part of n_k + i (pi/2 - angle) m_k. On a whole ring
 * `turned` is a fixed multiple of `plain`, and is not followed. */
typedef struct series_term {
    vreal plain;
    vreal logarithmic;
    vreal turned;
} series_term;

typedef struct series_start {
    vreal centre; /* size a */
    vreal radius; /* size b */
    vreal root;   /* of |D| */
    vreal log_reach;
    series_term first;
} series_start;

/* Lanes outside the mask get a ring of no size. The mean of ln(s + i0) is
 * ln[(size a + sqrt D)/2]. */
VECTOR_INLINE series_start series_begin(const ring_lanes *ring, vbits lanes, bool split)
{
    vreal size = vselect(lanes, ring->size, vsplat(TINY));
    vreal centre = size * ring->a;
    vreal radius = size * ring->b;
    vreal reach = vmax(vabs(centre) + radius, vsplat(TINY));
    vreal root = vquick_root(reach * (size * ring->gap));
    vreal modulus = vmax(split ? radius : vabs(centre) + root, vsplat(TINY));
    vreal turned = {0};
    if (split) {
        vcomplex both = vc_multiply(ring->turn, (vcomplex){centre, root});
        turned = vflip(vangle_on(both.im, vabs(both.re), modulus), both.re);
    } else {
        turned = vangle(ring->turn.im, ring->turn.re) - vkeep(ring_behind(ring), vsplat(M_PI));
    }
    series_term first = {vsplat(1.0), -EULER_GAMMA + M_LN2 - vlog(modulus), turned};
    return (series_start){centre, radius, root, vlog_close_bound(reach), first};
}

/* Whether term k + 2, which is below reach^(k+2)/(k+2)!, is above exp(-depth) in any lane. */
VECTOR_INLINE bool series_goes_on(const series_factors *k, const series_start *start, vreal depth)
{
    return vany(vless(vsplat(k->log_factorial), k->two_more * start->log_reach + depth));
}

/* Replaces term k - 1 by term k + 1. */
VECTOR_INLINE void series_step(const series_factors *k, vreal centre, vreal product, bool split,
                               const series_term *last, series_term *before)
{
    vreal falling = product * k->falling;
    vreal rising = centre * k->rising;
    vreal risen = rising * last->plain;
    before->plain = risen - falling * before->plain;
    vreal source = k->from_next * before->plain - falling * before->logarithmic;
    before->logarithmic = rising * last->logarithmic + (source - k->from_risen * risen);
    if (split) {
        before->turned = rising * last->turned - falling * before->turned;
    }
}

/* The integral of h, to about exp(-depth) of the ring's size. */
VECTOR_INLINE vreal ring_series(const romberg_rules *rules, const ring_lanes *ring,
                                const series_start *start, vreal depth, bool split)
{
    vreal centre = start->centre;
    vreal product = (vabs(centre) + start->radius) * (ring->size * ring->gap);
    product = split ? -product : product;
    series_term even = start->first;
    series_term odd = {centre, centre * even.logarithmic, centre * even.turned + start->root};
    odd.logarithmic += split ? vsplat(0.0) : vflip(start->root, centre);
    vcomplex step = vc_multiply(ring->turn, ring->turn);

    /* Term k has the factor exp[i (k + 1) angle]. `turn` is that of the odd term of a pair. */
    vcomplex turn = step;
    vcomplex evens = turn;
    vreal logarithmic = odd.logarithmic * turn.im;
    vreal turned = (split ? odd.turned : odd.plain) * turn.re;
    const series_factors *k = rules->series + 1;
    for (; series_goes_on(k, start, depth); k += 2) {
        series_step(k, centre, product, split, &odd, &even);
        series_step(k + 1, centre, product, split, &even, &odd);
        turn = vc_multiply(turn, step);
        evens = vc_add(evens, vc_times(turn, even.plain));
        logarithmic += odd.logarithmic * turn.im;
        turned += (split ? odd.turned : odd.plain) * turn.re;
    }
    /* One more even term, so that the first one left out is the odd one that was weighed. */
    series_step(k, centre, product, false, &odd, &even);
    evens = vc_add(evens, vc_times(vc_multiply(turn, step), even.plain));
    turned = split ? turned : turned * start->first.turned;
    return M_PI * ring->size *
           (logarithmic + turned - M_PI_2 * (evens.re * ring->turn.re + evens.im * ring->turn.im));
}

/* One of the pair of recurrences, from `own` and `other` at k, with `over` as its divisor. */
VECTOR_INLINE series_term paired_step(const series_start *start, double over, bool split,
                                      const series_term *own, const series_term *other)
{
    vreal a = start->centre * over;
    vreal b = start->radius * over;
    vreal plain = a * own->plain + b * other->plain;
    return (series_term){plain, a * own->logarithmic + (b * other->logarithmic + over * plain),
                         split ? a * own->turned + b * other->turned : own->turned};
}

/* The sums over terms of one parity, each times exp(2 i j angle) for the jth pair. */
typedef struct parity_sums {
    vcomplex plain;
    vreal logarithmic;
    vreal turned;
} parity_sums;

VECTOR_INLINE void parity_add(parity_sums *sums, const series_term *term, vcomplex turn, bool split)
{
    sums->plain = vc_add(sums->plain, vc_times(turn, term->plain));
    sums->logarithmic += term->logarithmic * turn.im;
    if (split) {
        sums->turned += term->turned * turn.re;
    }
}

/* `other` has the terms of the exponential, whose factors are greater by `shift`. */
VECTOR_INLINE vreal parity_total(const series_start *start, const parity_sums *own, vcomplex other,
                                 vcomplex shift, bool split)
{
    vreal turned = split ? own->turned : own->plain.re * start->first.turned;
    return M_PI * (own->logarithmic + turned - M_PI_2 * vc_multiply(other, shift).re);
}

/* The mean of cos(alpha) ln(s + i0) is size b/(size a + sqrt D). */
VECTOR_INLINE ring_integrals ring_series_with_field(const romberg_rules *rules,
                                                    const ring_lanes *ring,
                                                    const series_start *start, vreal depth,
                                                    bool split)
{
    vreal divisor = split ? start->radius : vabs(start->centre) + start->root;
    vreal inverse = 1.0 / vmax(divisor, vsplat(TINY));
    series_term mean = start->first;
    series_term moment = {{0},
                          -inverse * (split ? start->centre : vflip(start->radius, start->centre)),
                          inverse * start->root};
    vcomplex step = vc_multiply(ring->turn, ring->turn);
    vcomplex turn = step;
    parity_sums evens = {0};
    parity_sums odds = {0};
    parity_sums even_moments = {0};
    vcomplex odd_moments = {{0}, {0}};
    for (const series_factors *k = rules->series;; k += 2) {
        parity_add(&evens, &mean, turn, split);
        parity_add(&even_moments, &moment, turn, split);
        if (k > rules->series && !series_goes_on(k - 1, start, depth)) {
            break;
        }
        series_term odd = paired_step(start, k[0].over_next, split, &mean, &moment);
        series_term odd_moment = paired_step(start, k[1].over_next, split, &moment, &mean);
        parity_add(&odds, &odd, turn, split);
        odd_moments = vc_add(odd_moments, vc_times(turn, odd_moment.plain));
        mean = paired_step(start, k[1].over_next, split, &odd, &odd_moment);
        moment = paired_step(start, k[2].over_next, split, &odd_moment, &odd);
        turn = vc_multiply(turn, step);
    }
    vreal square = ring->size * ring->size;
    return (ring_integrals){
        ring->size * parity_total(start, &odds, evens.plain, vc_conjugate(ring->turn), split),
        square * parity_total(start, &evens, odds.plain, ring->turn, split),
        square * parity_total(start, &even_moments, odd_moments, ring->turn, split)};
}

#endif
