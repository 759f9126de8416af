/* The vector loops of the spectral solver. */
#include "math/simd_complex.h"
#include "solver/spectral/bessel_table.h"
#include "solver/spectral/problem.h"

/* A series for P is used if its last terms are this small a part of its first: the next would be
 * lost in rounding. */
#define PANEL_TAIL 4e-15

/* Below this r, exp(-r) - 1 comes from its series. */
#define SERIES_RADIUS 0.125

/* A Gaussian falls no lower than this, so that the product of two is not denormal. */
#define LEAST_EXPONENT (-200.0)

static const double deficit_series[] = {-1.0,          1.0 / 2,      -1.0 / 6,    1.0 / 24,
                                        -1.0 / 120,    1.0 / 720,    -1.0 / 5040, 1.0 / 40320,
                                        -1.0 / 362880, 1.0 / 3628800};

/* A Chebyshev series by Clenshaw's recurrence. */
VECTOR_INLINE vreal series_at(const double series[static PATCH_ORDER], vreal place)
{
    vreal twice = place + place;
    vreal near = vsplat(0.0);
    vreal far = vsplat(0.0);
#pragma GCC unroll 24
    for (int term = PATCH_ORDER - 1; term > 0; term--) {
        vreal sum = twice * near + (series[term] - far);
        far = near;
        near = sum;
    }
    return place * near + (series[0] - far);
}

/* P at `count` values of k_perp, and at the one k_x that fills the batch. */
static void respond(const dielectric *medium, mode_batch *batch, const double *k_perp, int count,
                    double *re, double *im)
{
    for (int first = 0; first < count; first += MODE_BATCH) {
        batch->count = count - first < MODE_BATCH ? count - first : MODE_BATCH;
        size_t bytes = (size_t)batch->count * sizeof(double);
        memcpy(batch->k_perp, k_perp + first, bytes);
        dielectric_respond(medium, batch);
        memcpy(re + first, batch->p_re, bytes);
        memcpy(im + first, batch->p_im, bytes);
    }
}

/* The series through a panel's values. Returns the size of its last terms. */
VECTOR_INLINE double expand_panel(const spectral_problem *problem, const double *values,
                                  double series[static PATCH_ORDER])
{
    chebyshev_fit(&problem->patch, PATCH_ORDER, values, 1, series);
    return fabs(series[PATCH_ORDER - 1]) + fabs(series[PATCH_ORDER - 2]);
}

static void response_row(const spectral_problem *problem, double complex k_x,
                         const quadrature *across, const response_panels *panels, double *re,
                         double *im)
{
    const dielectric *medium = &problem->medium;
    const double *k = across->k_re;
    mode_batch batch;
    mode_batch_start(&batch, medium->speed, false);
    while (batch.count < MODE_BATCH) {
        mode_batch_add(&batch, k_x, 0.0, 0.0);
    }
    double values[2][MAX_RESPONSE_PANELS * PATCH_ORDER];
    respond(medium, &batch, k, panels->edge[panels->count], re, im);
    respond(medium, &batch, panels->k_perp, panels->count * PATCH_ORDER, values[0], values[1]);
    for (int panel = 0, at = 0; panel < panels->count; panel++, at += PATCH_ORDER) {
        int low = panels->edge[panel + 1];
        int top = panels->edge[panel];
        double series[2][PATCH_ORDER];
        double tail = expand_panel(problem, values[0] + at, series[0]) +
                      expand_panel(problem, values[1] + at, series[1]);
        if (!(tail <= PANEL_TAIL * (fabs(series[0][0]) + fabs(series[1][0])))) {
            respond(medium, &batch, k + low, top - low, re + low, im + low);
            continue;
        }
        for (int n = low; n < top; n += LANES) {
            vreal place = (vload(k + n) - k[low]) * (2 / (k[top - 1] - k[low])) - 1.0;
            vstore(re + n, series_at(series[0], place));
            vstore(im + n, series_at(series[1], place));
        }
    }
}

/* F = (1 - P) / ((k^2 + P)(k^2 + 1)). If P fades, (1 - P (k^2 + 2))/(k^2 + 1) replaces 1 - P. */
static void spectrum_row(const spectral_problem *problem, double complex k_x,
                         const quadrature *across, const response_panels *panels, double *re,
                         double *im)
{
    response_row(problem, k_x, across, panels, re, im);
    double complex square = complex_product(k_x, k_x);
    for (int n = 0; n < across->count; n += LANES) {
        vreal k_perp = vload(across->k_re + n);
        vcomplex k_squared = {k_perp * k_perp + creal(square), vsplat(cimag(square))};
        vcomplex response = vc_load(re + n, im + n);
        response.im += problem->standing.damping;
        vcomplex screened = {k_squared.re + 1.0, k_squared.im};
        vcomplex excess = {1.0 - response.re, -response.im};
        if (problem->medium.fades) {
            excess = vc_subtract(vc_multiply(excess, vc_reciprocal(screened)), response);
        }
        vcomplex denominator = vc_multiply(vc_add(k_squared, response), screened);
        vc_store(re + n, im + n, vc_multiply(excess, vc_reciprocal(denominator)));
    }
}

/* The terms cancel to a small part of their size, so a phase rounded in proportion to k_x x would
 * cost two digits. Its leading part is an exact product, from which whole turns drop out. */
static void fourier_row(const quadrature *along, double x, int order, double *re, double *im)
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

VECTOR_INLINE void chebyshev_values(vreal y, vreal values[static PATCH_ORDER])
{
    values[0] = vsplat(1.0);
    values[1] = y;
#pragma GCC unroll 24
    for (int n = 2; n < PATCH_ORDER; n++) {
        values[n] = (values[n / 2] + values[n / 2]) * values[n - n / 2] - values[n % 2];
    }
}

/* The sum over the patch's rows for y, and then Clenshaw's recurrence for x. Every lane does the
 * same arithmetic, so a value does not depend on its neighbours. */
static void interpolate_row(patch_series patch, const double *x, const double *y, int count,
                            double *values)
{
    enum { ROW_VECTORS = PATCH_ORDER / LANES };
    vreal basis[PATCH_ORDER];
    chebyshev_values(vsplat(*y), basis);
    vreal sums[ROW_VECTORS] = {0};
    for (int row = PATCH_ORDER - 1; row >= 0; row--) {
        const double *from = patch.terms + (ptrdiff_t)row * patch.stride;
#pragma GCC unroll 12
        for (int n = 0; n < ROW_VECTORS; n++) {
            sums[n] += basis[row] * vload(from + (ptrdiff_t)n * LANES);
        }
    }
    double series[PATCH_ORDER];
    memcpy(series, sums, sizeof series);
    for (int n = 0; n < count; n += LANES) {
        vstore(values + n, series_at(series, vload(x + n)));
    }
}

/* The same, with a point to each lane. */
static void interpolate(patch_series patch, const double *x, const double *y, int count,
                        double *values)
{
    for (int n = 0; n < count; n += LANES) {
        vreal basis[PATCH_ORDER];
        chebyshev_values(vload(y + n), basis);
        vreal place = vload(x + n);
        vreal near = vsplat(0.0);
        vreal far = vsplat(0.0);
#pragma GCC unroll 3
        for (int group = COLUMN_GROUPS - 1; group >= 0; group--) {
            int first = group * GROUP_COLUMNS;
            vreal sums[GROUP_COLUMNS] = {0};
            for (int row = patch.rows[group] - 1; row >= 0; row--) {
                const double *from = patch.terms + (ptrdiff_t)row * patch.stride + first;
#pragma GCC unroll 12
                for (int column = 0; column < GROUP_COLUMNS; column++) {
                    sums[column] += basis[row] * from[column];
                }
            }
#pragma GCC unroll 12
            for (int column = GROUP_COLUMNS - 1; column >= 0; column--) {
                vreal factor = first + column > 0 ? place + place : place;
                vreal sum = factor * near + (sums[column] - far);
                far = near;
                near = sum;
            }
        }
        vstore(values + n, near);
    }
}

static void gaussian_row(const double *rates, int count, double place, double *row)
{
    for (int n = 0; n < count; n += LANES) {
        vstore(row + n, vexp(vmax(vload(rates + n) * (place * place), vsplat(LEAST_EXPONENT))));
    }
}

static void screening(const double *x, const double *y, int count, double *r, double *decay,
                      double *deficit)
{
    for (int n = 0; n < count; n += LANES) {
        vreal radius = vsqrt(vc_norm(vc_load(x + n, y + n)));
        vstore(r + n, radius);
        if (decay == NULL) {
            continue;
        }
        vreal exponential = vexp(-radius);
        vreal small = vmin(radius, vsplat(SERIES_RADIUS));
        vreal series =
            vpolynomial(small, deficit_series, sizeof deficit_series / sizeof deficit_series[0]);
        vstore(decay + n, exponential);
        vstore(deficit + n, vselect(vless(radius, vsplat(SERIES_RADIUS)), series,
                                    (exponential - 1.0) / vmax(radius, small)));
    }
}

const spectral_kernels KERNEL(spectral_kernels) = {
    spectrum_row, fourier_row, bessel_row, interpolate, interpolate_row, gaussian_row, screening};
