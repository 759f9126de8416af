/* The response of a Maxwellian or field-driven species in a magnetic field along x. Only kernels
 * include this.
 *
 * Times are in units of 1/Omega. Along an orbit, a wave loses step with the particles as g(t) E(t):
 *
 *     g = g_0/(1 - i gamma t),   g_0 = exp(i a t - kappa^2 t^2/2),   E = exp(-b (1 - cos t)),
 *     P = k_D^2 N/D,   N = int_0^inf (along t + r b sin t) g E dt,   D = 1 - nu int_0^inf g_0 E dt.
 *
 * Here b = (k_perp v_th_perp)^2, k_D = omega_p/v_th and r = (v_th/v_th_perp)^2.
 *
 * For small b, E is a short sum of harmonics I_n(b) exp(-b + i n t), and gyration.c sums those. For
 * large b it is a row of narrow peaks at t = 2 pi m, where the particles return, and
 * gyration_peaks.c sums those. So the cost is bounded for every b. A field-driven species needs
 * a mean over flights in each, which gyration_folded.c avoids where it can. */
#ifndef ETAWAKE_GYRATION_H
#define ETAWAKE_GYRATION_H

#include "models/response.h"

/* The part of a mode that depends on k_x and omega. */
typedef struct orbit_wave {
    vcomplex a;          /* omega + i nu */
    vcomplex kappa2;     /* along - i gamma nu */
    vcomplex over_kappa; /* 1/kappa */
    vcomplex along;      /* (k_x v_th)^2 */
    vcomplex gamma;      /* -k_x drift if a field drives the species, and otherwise 0 */
    double rate;         /* nu */
    double ratio;        /* r, which is 1 if a field drives the species */
    flight_rule flights; /* 1/(1 - i gamma t) is the mean of g_0 with a + gamma t for a */
    bool driven;
} orbit_wave;

typedef struct orbit_sums {
    vcomplex numerator;
    vcomplex denominator;
} orbit_sums;

/* The peaks are summed from this b on. Between them E is below exp(-256), and a peak's series in
 * 1/b reaches rounding. */
#define PEAKED_B 128.0

/* The derivatives of the sum over the returns that are kept. */
enum { RETURN_TERMS = 17 };

/* What the returns add to N and D, as derivatives in the time from the middle of a peak. */
typedef struct orbit_returns {
    int count;      /* 0 if g has died away by the first */
    vreal harmonic; /* the one nearest to a, whose phase is taken out */
    orbit_sums term[RETURN_TERMS];
} orbit_returns;

enum { MAX_FOLDED_NODES = 384 };

/* At some nodes tau: what multiplies E, and b E, and 1 - cos tau. */
typedef struct folded_terms {
    orbit_sums even;
    orbit_sums odd;
    vreal versine;
} folded_terms;

typedef struct folded_orbit {
    int count;
    folded_terms terms[MAX_FOLDED_NODES / LANES];
} folded_orbit;

/* The t at which |g_0| = exp(-Im a t - Re kappa^2 t^2/2) becomes negligible. */
VECTOR_INLINE vreal orbit_last_time(const orbit_wave *wave)
{
    vreal spread = vmax(wave->kappa2.re, vsplat(0.0)) * (-2 * LOG_NEGLIGIBLE);
    vreal root = vsqrt(wave->a.im * wave->a.im + spread);
    return vselect(vless(wave->a.im, vsplat(0.0)), (root - wave->a.im) / spread,
                   1.0 / (root + wave->a.im)) *
           (-2 * LOG_NEGLIGIBLE);
}

/* The rule for a term that changes when a moves by the root of `scale2`. */
VECTOR_INLINE flight_rule orbit_flights(const orbit_wave *wave, vreal scale2)
{
    bool steep = vany(vless(scale2, vc_norm(wave->gamma) * (GENTLE_FLIGHT * GENTLE_FLIGHT)));
    return !wave->driven ? flights_none : steep ? wave->flights : flights_gentle;
}

VECTOR_INLINE vcomplex orbit_flown(const orbit_wave *wave, const flight_rule *rule, int flight)
{
    return vc_add(wave->a, vc_multiply(wave->gamma, vc_splat(rule->time[flight])));
}

/* Sets modes->term. */
void KERNEL(gyration_respond)(const etawake_species *species, bool driven, mode_vectors *modes);

/* N, and the integral of g_0 E, for E = exp(i n t). */
orbit_sums KERNEL(gyration_harmonic)(const orbit_wave *wave, vreal n);

/* The least b for which the peaks can be summed. It is 0 if there is only one, and g cuts it
 * short. */
vreal KERNEL(gyration_least_b)(const orbit_wave *wave);

/* Both serve the lanes of `mask`, in which b is at least that. */
void KERNEL(gyration_returns)(const orbit_wave *wave, vbits mask, orbit_returns *returns);
orbit_sums KERNEL(gyration_peaks)(const orbit_wave *wave, const orbit_returns *returns, vreal b,
                                  vbits mask);

/* For a wave that all lanes share. False if quadrature does not serve it. */
bool KERNEL(gyration_fold)(const orbit_wave *wave, double largest_b, folded_orbit *folded);
orbit_sums KERNEL(gyration_folded)(const folded_orbit *folded, vreal b);

#endif
