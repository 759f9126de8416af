/* The vector loops of the spectral solver. */
#include "solver/spectral/bessel_table.h"
#include "solver/spectral/spectral.h"
#include "special/simd_complex.h"

/* Below this r, exp(-r) - 1 comes from its series. */
#define SERIES_RADIUS 0.125

static const double deficit_series[] = {-1.0,          1.0 / 2,      -1.0 / 6,    1.0 / 24,
                                        -1.0 / 120,    1.0 / 720,    -1.0 / 5040, 1.0 / 40320,
                                        -1.0 / 362880, 1.0 / 3628800};

/* F = (1 - P) / ((k^2 + P)(k^2 + 1)) */
static void spectrum_row(const wave_medium *medium, double complex k_x, const quadrature *across,
                         double *re, double *im)
{
    double complex square = complex_product(k_x, k_x);
    wave_batch batch;
    batch.count = 0;
    while (batch.count < WAVE_BATCH) {
        wave_batch_add(&batch, k_x, 0.0, k_x * medium->speed);
    }
    for (int first = 0; first < across->count; first += WAVE_BATCH) {
        batch.count = across->count - first < WAVE_BATCH ? across->count - first : WAVE_BATCH;
        memcpy(batch.k_perp, across->k_re + first, (size_t)batch.count * sizeof(double));
        medium->respond(&medium->plasma, &batch);
        for (int n = 0; n < batch.count; n += LANES) {
            vreal k_perp = vload(batch.k_perp + n);
            vcomplex k_squared = {k_perp * k_perp + creal(square), vsplat(cimag(square))};
            vcomplex response = vc_load(batch.p_re + n, batch.p_im + n);
            vcomplex denominator = vc_multiply(vc_add(k_squared, response),
                                               (vcomplex){k_squared.re + 1.0, k_squared.im});
            vc_store(re + first + n, im + first + n,
                     vc_multiply((vcomplex){1.0 - response.re, -response.im},
                                 vc_reciprocal(denominator)));
        }
    }
}

/* The terms cancel to a small part of their size, so a phase rounded in proportion to k_x x would
 * cost two digits. Its leading part is an exact product, from which whole turns drop out. */
static void wave_row(const quadrature *along, double x, int order, double *re, double *im)
{
    double rate = x * along->scale * M_1_PI;
    double short_rate = (float)rate;
    for (int n = 0; n < along->count; n += LANES) {
        vcomplex i_k = vc_times_i(vc_load(along->k_re + n, along->k_im + n));
        vreal lead = vload(along->lead + n);
        vreal turns = lead * (short_rate / 2);
        turns -= (turns + ROUNDING_SHIFT) - ROUNDING_SHIFT;
        vreal half_turns =
            2.0 * turns + (lead * (rate - short_rate) + vload(along->rest + n) * rate);
        vreal growth = vexp(i_k.re * x);
        vcomplex value = vc_multiply(vc_load(along->weight_re + n, along->weight_im + n),
                                     (vcomplex){growth * vsin_pi(half_turns + 0.5, false),
                                                growth * vsin_pi(half_turns, false)});
        for (int power = 0; power < order; power++) {
            value = vc_multiply(value, vc_scale(i_k, -1.0));
        }
        vc_store(re + n, im + n, (vcomplex){value.re, -value.im});
    }
}

/* J_0 or J_1 for x >= 0: a polynomial near the origin, and Hankel's form beyond. */
VECTOR_INLINE vreal bessel(vreal x, int order)
{
    vreal near = vsplat(0.0);
    if (x[0] < BESSEL_SPLIT) {
        vreal scaled = vmin(x * (1 / BESSEL_SPLIT), vsplat(1.0));
        near = vpolynomial(2.0 * scaled * scaled - 1.0, bessel_near[order], BESSEL_NEAR_TERMS);
        near = order == 0 ? near : near * x;
        if (x[LANES - 1] < BESSEL_SPLIT) {
            return near;
        }
    }
    vreal inverse = 1.0 / vmax(x, vsplat(BESSEL_SPLIT));
    vreal square = inverse * inverse * (BESSEL_SPLIT * BESSEL_SPLIT);
    vreal sine;
    vreal cosine;
    vsincos(x - (2 * order + 1) * M_PI_4, &sine, &cosine);
    vreal far = vpolynomial(square, bessel_p[order], BESSEL_FAR_TERMS) * cosine -
                vpolynomial(square, bessel_q[order], BESSEL_FAR_TERMS) * inverse * sine;
    return vselect(vless(x, vsplat(BESSEL_SPLIT)), near, far * vsqrt(inverse * M_2_PI));
}

/* The nodes ascend, so the end lanes of a vector tell which forms it needs. */
static void bessel_row(const quadrature *across, double y, int order, double *row)
{
    for (int n = 0; n < across->count; n += LANES) {
        vreal k = vload(across->k_re + n);
        vreal value = order == 0 ? bessel(k * y, 0) : k * bessel(k * y, 1);
        vstore(row + n, value * vload(across->weight_re + n));
    }
}

/* Clenshaw's recurrence, on the patch's rows for y and then on the places for x. Every lane does
 * the same arithmetic, so a value does not depend on its neighbours. */
static void interpolate(const double *terms, int stride, double y, const double *x, int count,
                        double *values)
{
    enum { ROW_VECTORS = PATCH_ORDER / LANES };
    vreal next[ROW_VECTORS] = {0};
    vreal after[ROW_VECTORS] = {0};
    for (int row = PATCH_ORDER - 1; row >= 0; row--) {
        const double *from = terms + (ptrdiff_t)row * stride;
        double factor = row > 0 ? 2 * y : y;
#pragma GCC unroll 12
        for (int n = 0; n < ROW_VECTORS; n++) {
            vreal sum = factor * next[n] + (vload(from + (ptrdiff_t)n * LANES) - after[n]);
            after[n] = next[n];
            next[n] = sum;
        }
    }
    double series[PATCH_ORDER];
    memcpy(series, next, sizeof series);
    for (int n = 0; n < count; n += LANES) {
        vreal place = vload(x + n);
        vreal twice = place + place;
        vreal near = vsplat(0.0);
        vreal far = vsplat(0.0);
#pragma GCC unroll 24
        for (int term = PATCH_ORDER - 1; term > 0; term--) {
            vreal sum = twice * near + (series[term] - far);
            far = near;
            near = sum;
        }
        vstore(values + n, place * near + (series[0] - far));
    }
}

static void screening(const double *x, const double *y, int count, double *r, double *decay,
                      double *deficit)
{
    for (int n = 0; n < count; n += LANES) {
        vreal radius = vsqrt(vc_norm(vc_load(x + n, y + n)));
        vreal exponential = vexp(-radius);
        vreal small = vmin(radius, vsplat(SERIES_RADIUS));
        vreal series =
            vpolynomial(small, deficit_series, sizeof deficit_series / sizeof deficit_series[0]);
        vstore(r + n, radius);
        vstore(decay + n, exponential);
        vstore(deficit + n, vselect(vless(radius, vsplat(SERIES_RADIUS)), series,
                                    (exponential - 1.0) / vmax(radius, small)));
    }
}

const spectral_kernels KERNEL(spectral_kernels) = {spectrum_row, wave_row, bessel_row, interpolate,
                                                   screening};
