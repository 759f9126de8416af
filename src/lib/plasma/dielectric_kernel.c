/* P(omega, k) for each built-in model, on vectors. */
#include "plasma/dielectric.h"
#include "math/dispersion_table.h"
#include "math/simd_complex.h"

enum { VECTORS = WAVE_BATCH / LANES };

/* From this |z|^2 on, the terms of `w_asymptotic` reach full precision. */
#define ASYMPTOTIC_NORM 200.0

/* Sums over velocities stop where a term is this small a part of the largest. */
#define LOG_NEGLIGIBLE (-36.0)

/* (2n + 1)!! */
static const double w_asymptotic[] = {1.0,
                                      3.0,
                                      15.0,
                                      105.0,
                                      945.0,
                                      10395.0,
                                      135135.0,
                                      2027025.0,
                                      34459425.0,
                                      654729075.0,
                                      13749310575.0,
                                      316234143225.0,
                                      7905853580625.0,
                                      213458046676875.0};

/* The waves of a batch, and the sum over the species so far. */
typedef struct wave_vectors {
    int count;
    vcomplex k_x[VECTORS];
    vcomplex k_squared[VECTORS];
    vreal k_perp[VECTORS];
    vcomplex omega[VECTORS];
    vcomplex response[VECTORS];
} wave_vectors;

/* W(z) for Im z >= 0: a polynomial in (L + iz)/(L - iz) over (L - iz)^2, which keeps the relative
 * accuracy of W ~ -1/z^2. */
VECTOR_INLINE vcomplex upper_w(vcomplex z)
{
    if (vlargest(-vc_norm(z)) < -ASYMPTOTIC_NORM) {
        vcomplex inverse = vc_reciprocal(z);
        vcomplex square = vc_multiply(inverse, inverse);
        int terms = sizeof w_asymptotic / sizeof w_asymptotic[0];
        return vc_multiply(vc_scale(square, -1.0), vc_polynomial(square, w_asymptotic, terms));
    }
    vcomplex inverse = vc_reciprocal((vcomplex){W_POLE + z.im, -z.re});
    vcomplex mapped = {2 * W_POLE * inverse.re - 1.0, 2 * W_POLE * inverse.im};
    return vc_multiply(vc_multiply(inverse, inverse), vc_polynomial(mapped, w_powers, W_TERMS));
}

/* Below the real axis, W(z) = W(-z) + i sqrt(2 pi) z exp(-z^2/2). */
VECTOR_INLINE vcomplex maxwell_w(vcomplex z)
{
    vcomplex value = upper_w((vcomplex){vflip(z.re, z.im), vabs(z.im)});
    vbits below = (vbits){0} - ((vbits)z.im >> 63);
    if (vlargest(vselect(below, vsplat(1.0), vsplat(0.0))) > 0.0) {
        vcomplex exponent = vc_scale(vc_multiply(z, z), -0.5);
        exponent.re = vmin(exponent.re, vsplat(100.0)); /* beyond any contour that is used */
        vcomplex residue = vc_multiply(vc_times_i(vc_scale(z, 2 * SQRT_HALF_PI)), vc_exp(exponent));
        below &= vless(vsplat(-700.0), exponent.re);
        value.re += vselect(below, residue.re, vsplat(0.0));
        value.im += vselect(below, residue.im, vsplat(0.0));
    }
    return value;
}

/* omega in the species' own frame, plus i nu. */
VECTOR_INLINE vcomplex shifted_omega(const wave_vectors *waves, int n, double drift, double rate)
{
    vcomplex omega = vc_add(waves->omega[n], vc_scale(waves->k_x[n], -drift));
    return (vcomplex){omega.re, omega.im + rate};
}

/* Adds factor k^2 term / q^2, given 1/q. */
VECTOR_INLINE void add_term(wave_vectors *waves, int n, double factor, vcomplex over_q,
                            vcomplex term)
{
    vcomplex ratio = vc_multiply(vc_multiply(over_q, over_q), waves->k_squared[n]);
    waves->response[n] = vc_add(waves->response[n], vc_scale(vc_multiply(ratio, term), factor));
}

/* BGK collisions conserve particles through the factor (omega + i nu) / (omega + i nu W). */
VECTOR_INLINE vcomplex conserving(vcomplex omega, double rate, vcomplex w)
{
    vcomplex denominator = vc_add(omega, vc_times_i(vc_scale(w, rate)));
    return vc_multiply((vcomplex){omega.re, omega.im + rate}, vc_reciprocal(denominator));
}

/* P = omega_p^2 (k/q)^2 W((omega + i nu)/q), with q^2 = (k_x v_th)^2 + (k_perp v_th_perp)^2. */
static void add_maxwellian(const etawake_species *species, wave_vectors *waves)
{
    double along = species->v_th;
    double across = species->v_th_perp > 0.0 ? species->v_th_perp : along;
    double rate = species->collision_rate;
    for (int n = 0; n < waves->count; n++) {
        vcomplex square = vc_scale(vc_multiply(waves->k_x[n], waves->k_x[n]), along * along);
        square.re += waves->k_perp[n] * waves->k_perp[n] * (across * across);
        vcomplex over_q = vc_reciprocal_root(square);
        vcomplex w = maxwell_w(vc_multiply(shifted_omega(waves, n, species->drift, rate), over_q));
        if (rate > 0.0) {
            w = vc_multiply(w, conserving(shifted_omega(waves, n, species->drift, 0.0), rate, w));
        }
        add_term(waves, n, species->omega_p * species->omega_p, over_q, w);
    }
}

/* P = -omega_p^2 / (omega/k + ia)^2 */
static void add_lorentzian(const etawake_species *species, wave_vectors *waves)
{
    for (int n = 0; n < waves->count; n++) {
        vcomplex speed = vc_multiply(shifted_omega(waves, n, species->drift, 0.0),
                                     vc_reciprocal_root(waves->k_squared[n]));
        speed.im += species->v_th;
        vcomplex root = vc_scale(vc_reciprocal(speed), species->omega_p);
        waves->response[n] = vc_add(waves->response[n], vc_scale(vc_multiply(root, root), -1.0));
    }
}

/* A gamma-weighted sum of Maxwellians, by the trapezoid rule in the logarithm x of the inverse
 * temperature. The hot tail, where W is still 1, is squeezed double-exponentially. */
static void add_kappa(const etawake_species *species, wave_vectors *waves)
{
    double shape = species->kappa + 0.5;
    double core = species_widths_of(species).along;
    vcomplex z[VECTORS];
    vcomplex sum[VECTORS];
    vreal largest = vsplat(1.0);
    vreal lowest = vsplat(0.0);
    for (int n = 0; n < waves->count; n++) {
        z[n] = vc_multiply(shifted_omega(waves, n, species->drift, 0.0),
                           vc_reciprocal_root(waves->k_squared[n]));
        z[n] = vc_scale(z[n], sqrt(shape / (shape - 1)) / core);
        sum[n] = (vcomplex){vsplat(0.0), vsplat(0.0)};
        largest = vmax(largest, vc_norm(z[n]));
        lowest = vmin(lowest, z[n].im);
    }
    /* Below the real axis, the strip in which the terms are bounded is half as wide. */
    double step = fmin(vlargest(-lowest) > 0.0 ? 0.14 : 0.22, 0.55 / sqrt(shape));
    double log_gain = log(vlargest(largest)); /* |W| grows this much towards the hot tail */
    double squeeze = exp(-log_gain - 2.5);
    double total = 0.0;
    for (int side = -1; side <= 1; side += 2) {
        for (int m = side > 0 ? 0 : 1;; m++) {
            double place = side * m * step;
            double x = place - squeeze * expm1(-place);
            double log_weight = shape * (x - expm1(x)) + log1p(squeeze * exp(-place));
            if (!(log_weight + fmin(log_gain, fmax(-x, 0.0)) > LOG_NEGLIGIBLE)) {
                break;
            }
            double weight = exp(log_weight);
            double stretch = exp(x / 2);
            for (int n = 0; n < waves->count; n++) {
                sum[n] = vc_add(sum[n], vc_scale(maxwell_w(vc_scale(z[n], stretch)), weight));
            }
            total += weight;
        }
    }
    double k_debye = species->omega_p / core;
    for (int n = 0; n < waves->count; n++) {
        waves->response[n] =
            vc_add(waves->response[n], vc_scale(sum[n], k_debye * k_debye / total));
    }
}

/* The integral of exp(-t) W(start + slope t) over t > 0. The path turns by `tilt`, away from the
 * half plane where W grows, and the trapezoid rule runs in ln t, squeezed below the scale of W. */
static void mean_over_flights(const vcomplex *start, const vcomplex *slope, int count, double tilt,
                              vcomplex *mean)
{
    const double step = 0.17;
    const double first_place = -3.5; /* where the squeezed t is below rounding */
    vreal steepest = vsplat(1.0);
    for (int n = 0; n < count; n++) {
        steepest = vmax(steepest, vc_norm(slope[n]) / (1.0 + vc_norm(start[n])));
        mean[n] = (vcomplex){vsplat(0.0), vsplat(0.0)};
    }
    double complex first_t = cexp(CMPLX(-1.5, tilt)) / sqrt(fmin(vlargest(steepest), 1e100));
    for (int m = 0;; m++) {
        double place = first_place + m * step;
        double squeeze = exp(-place);
        double complex t = first_t * exp(place - squeeze);
        if (-creal(t) < LOG_NEGLIGIBLE) {
            return;
        }
        double complex weight = complex_product(t, cexp(-t)) * (step * (1 + squeeze));
        vcomplex times = {vsplat(creal(t)), vsplat(cimag(t))};
        vcomplex weights = {vsplat(creal(weight)), vsplat(cimag(weight))};
        for (int n = 0; n < count; n++) {
            vcomplex w = maxwell_w(vc_add(start[n], vc_multiply(slope[n], times)));
            mean[n] = vc_add(mean[n], vc_multiply(w, weights));
        }
    }
}

/* Ions that left their last collision t/nu ago move at drift t. With q^2 = (k v_th)^2 + i nu k_x
 * drift, P = omega_p^2 (k/q)^2 <W((omega + i nu - k_x drift t)/q)>, times the conserving factor. */
static void add_field_driven(const etawake_species *species, wave_vectors *waves)
{
    double rate = species->collision_rate;
    vcomplex over_q[VECTORS];
    vcomplex start[VECTORS];
    vcomplex slope[VECTORS];
    vcomplex mean[VECTORS];
    for (int n = 0; n < waves->count; n++) {
        vcomplex doppler = vc_scale(waves->k_x[n], species->drift);
        over_q[n] =
            vc_reciprocal_root(vc_add(vc_scale(waves->k_squared[n], species->v_th * species->v_th),
                                      vc_times_i(vc_scale(doppler, rate))));
        start[n] = vc_multiply(shifted_omega(waves, n, 0.0, rate), over_q[n]);
        slope[n] = vc_multiply(vc_scale(doppler, -1.0), over_q[n]);
    }
    mean_over_flights(start, slope, waves->count, copysign(3 * PI / 16, -species->drift), mean);
    for (int n = 0; n < waves->count; n++) {
        vcomplex term =
            vc_multiply(mean[n], conserving(waves->omega[n], rate, maxwell_w(start[n])));
        add_term(waves, n, species->omega_p * species->omega_p, over_q[n], term);
    }
}

static void add_static(const etawake_species *species, wave_vectors *waves)
{
    for (int n = 0; n < waves->count; n++) {
        waves->response[n].re += species->k_debye * species->k_debye;
    }
}

static void (*const adders[])(const etawake_species *species, wave_vectors *waves) = {
    [ETAWAKE_MAXWELLIAN] = add_maxwellian,     [ETAWAKE_STATIC] = add_static,
    [ETAWAKE_LORENTZIAN] = add_lorentzian,     [ETAWAKE_KAPPA] = add_kappa,
    [ETAWAKE_FIELD_DRIVEN] = add_field_driven,
};

/* Repeats the last wave up to a whole number of vectors. */
static void pad(wave_batch *batch)
{
    double *columns[] = {batch->k_x_re, batch->k_x_im, batch->k_perp, batch->omega_re,
                         batch->omega_im};
    for (int n = batch->count; n % LANES != 0; n++) {
        for (size_t column = 0; column < sizeof columns / sizeof columns[0]; column++) {
            columns[column][n] = columns[column][n - 1];
        }
    }
}

void KERNEL(wave_response)(const plasma_species *species, int count, wave_batch *batch)
{
    pad(batch);
    wave_vectors waves;
    waves.count = (batch->count + LANES - 1) / LANES;
    for (int n = 0, at = 0; n < waves.count; n++, at += LANES) {
        waves.k_x[n] = vc_load(batch->k_x_re + at, batch->k_x_im + at);
        waves.k_perp[n] = vload(batch->k_perp + at);
        waves.omega[n] = vc_load(batch->omega_re + at, batch->omega_im + at);
        waves.k_squared[n] = vc_multiply(waves.k_x[n], waves.k_x[n]);
        waves.k_squared[n].re += waves.k_perp[n] * waves.k_perp[n];
        waves.response[n] = (vcomplex){vsplat(0.0), vsplat(0.0)};
    }
    for (int n = 0; n < count; n++) {
        adders[species[n].parameters.model](&species[n].parameters, &waves);
    }
    for (int n = 0, at = 0; n < waves.count; n++, at += LANES) {
        vc_store(batch->p_re + at, batch->p_im + at, waves.response[n]);
    }
}
