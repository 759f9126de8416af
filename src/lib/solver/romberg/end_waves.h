/* What eta's exponential term, -i pi exp(beta t) where t < 0, sends from the ends of a ring. With
 * z = beta b, its share in the mean of eta is
 *
 *   exp(beta a) K0(z)                                          on a split ring,
 *   -i pi exp(beta a) I0(z) = exp(beta a) [K0(z) - K0(-z)]     on a whole one at t < 0.
 *
 * K0(z) gives a wave from the bottom of the ring, t = a - b, and K0(-z) one from its top. The share
 * in the mean of eta' is the same, and that in eta' cos(alpha) is the derivative in z. */
#ifndef ETAWAKE_ROMBERG_END_WAVES_H
#define ETAWAKE_ROMBERG_END_WAVES_H

#include "solver/romberg/ring.h"
#include "solver/romberg/ring_end_table.h"

/* Beyond this many half turns a double holds no phase, and the rounding error says so. */
#define LARGEST_PHASE 0x1p50

/* The factors of exp(beta t), for one end. */
typedef struct end_wave {
    vcomplex value;
    vcomplex moment;
} end_wave;

/* -t at an end. Only a ring behind has a top with a wave. */
VECTOR_INLINE vreal end_extent(const ring_lanes *ring, int end)
{
    return end == TOP ? ring->gap : vselect(ring_behind(ring), vabs(ring->a) + ring->b, ring->gap);
}

/* beta t at an end. */
VECTOR_INLINE vcomplex end_exponent(const ring_lanes *ring, int end)
{
    return vc_times(ring->turn, -ring->size * end_extent(ring, end));
}

/* For a phase that is not positive. */
VECTOR_INLINE vcomplex wave_turn(vreal phase, bool rough)
{
    vreal half_turns = vmax(vsplat(-LARGEST_PHASE), phase * M_1_PI);
    return (vcomplex){vsin_pi(half_turns + 0.5, rough), vsin_pi(half_turns, rough)};
}

VECTOR_INLINE vcomplex wave_exp(vcomplex exponent, bool rough)
{
    return vc_times(wave_turn(exponent.im, rough),
                    vexp_at(vmax(vsplat(-200.0), exponent.re), rough));
}

/* On a split ring, K0 is replaced by a function that stays finite at z = 0, and is within
 * exp(-2|z|) of it. So it can be taken out of all rings and integrated apart, whatever their size.
 */
VECTOR_INLINE end_wave split_ring_wave(const ring_lanes *ring, bool field)
{
    vcomplex shifted = vc_times(ring->turn, ring_diameter(ring));
    shifted.re += K_SHIFT;
    vreal modulus = vquick_root(vc_norm(shifted));
    vreal sum = modulus + shifted.re;
    vcomplex root =
        vc_times((vcomplex){sum, -shifted.im}, 1.0 / (modulus * vquick_root(2.0 * sum)));
    vcomplex inverse = vc_multiply(root, root);
    end_wave wave = {
        .value = vc_multiply(root, vc_polynomial(inverse, shifted_powers[0], SHIFTED_TERMS))};
    if (field) {
        root = vc_scale(root, -1.0);
        wave.moment = vc_multiply(root, vc_polynomial(inverse, shifted_powers[1], SHIFTED_TERMS));
    }
    return wave;
}

/* What that leaves of K0 where z is small, as a height and a phase. It goes as the first power of
 * K_SHIFT/(2z + K_SHIFT) that the polynomial lacks. */
VECTOR_INLINE vreal split_ring_residue(const ring_lanes *ring, vreal *phase)
{
    vcomplex shifted = vc_times(ring->turn, ring_diameter(ring));
    shifted.re += K_SHIFT;
    vreal modulus = vquick_root(vc_norm(shifted));
    *phase = -2.0 * SHIFTED_TERMS * shifted.im / (modulus + shifted.re);
    return vexp_bound(vmax(SHIFTED_TERMS * vlog_at(K_SHIFT / modulus, true), vsplat(-100.0)));
}

/* Both waves of a whole ring, by Hankel's series. They are good to exp(-2|z|), or else to `least`
 * of their height. `diameter` is 2|z|. */
VECTOR_INLINE void whole_ring_waves(const ring_lanes *ring, vreal diameter, double least,
                                    bool field, end_wave waves[static RING_ENDS])
{
    vreal over = 1.0 / diameter;
    double fall = vlargest(over);
    int count = 2;
    for (double gain = fall * fall;
         count < HANKEL_TERMS && count * fall < 1.0 && fabs(hankel_powers[1][count]) * gain > least;
         count += 2) {
        gain *= fall * fall;
    }
    vcomplex inverse = vc_times(vc_conjugate(ring->turn), over);
    vcomplex square = vc_multiply(inverse, inverse);
    vcomplex root = vc_times(vc_conjugate(ring_half_turn(ring)), vquick_root(over));
    for (int order = 0; order <= (int)field; order++) {
        vcomplex parts[2] = {{{0}, {0}}, {{0}, {0}}};
        for (int k = count - 2; k >= 0; k -= 2) {
#pragma GCC unroll 2
            for (int odd = 0; odd < 2; odd++) {
                parts[odd] = vc_multiply(parts[odd], square);
                parts[odd].re += hankel_powers[order][k + odd];
            }
        }
        parts[1] = vc_multiply(parts[1], inverse);
        vcomplex bottom = vc_multiply(root, vc_add(parts[0], parts[1]));
        vcomplex top = vc_times_i(vc_multiply(root, vc_subtract(parts[1], parts[0])));
        *(order == 0 ? &waves[TOP].value : &waves[TOP].moment) = top;
        *(order == 0 ? &waves[BOTTOM].value : &waves[BOTTOM].moment) =
            order == 0 ? bottom : vc_scale(bottom, -1.0);
    }
}

/* A whole ring that is too thin for that sends one wave, -i pi exp(-z) I0(z), from its top. This is
 * Miller's recurrence for y_k = (2/z)^k I_k, scaled by I0 + 2 I1 + 2 I2 + ... = exp(z). It starts
 * where I_k has fallen by exp(-depth); test_rings.c holds it to that. */
VECTOR_INLINE end_wave thin_ring_wave(const ring_lanes *ring, vreal diameter, double depth,
                                      bool field)
{
    double radius = vlargest(diameter) / 2;
    int start = (int)(radius + 0.7 * sqrt(radius * depth) + 0.3 * depth) + 2;
    vcomplex half = vc_times(ring->turn, 0.25 * diameter);
    vcomplex square = vc_multiply(half, half);
    vcomplex next = {{0}, {0}};
    vcomplex last = {vsplat(1.0), {0}};
    vcomplex sum = {{0}, {0}};
    for (int k = start; k > 0; k--) {
        sum = vc_add(vc_multiply(sum, half), last);
        vcomplex lower = vc_add(vc_scale(last, k), vc_multiply(square, next));
        next = last;
        last = lower;
    }
    sum = vc_add(last, vc_scale(vc_multiply(sum, half), 2.0));
    vcomplex scale = vc_times_i(vc_scale(vc_reciprocal(sum), -M_PI));
    end_wave wave = {.value = vc_multiply(scale, last)};
    if (field) {
        wave.moment = vc_multiply(scale, vc_multiply(half, next));
    }
    return wave;
}

#endif
