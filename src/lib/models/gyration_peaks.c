/* A magnetised response where the orbits are wide: the sum over the peaks of E.
 *
 * Near a peak, E = exp(-b t^2/2) sum_j c_j t^2j. So the half peak at t = 0 gives moments of a
 * Gaussian, which follow from W. The later peaks are narrow beside g, whose sum over them is
 * expanded in the time from their middle. */
#include "models/gyration.h"
#include "models/gyration_table.h"

enum {
    MAX_SHAPE_TERMS = 21,
    MAX_MOMENTS = 2 * MAX_SHAPE_TERMS + RETURN_TERMS,
    MAX_RETURNS = 1 << 16, /* beyond which the response is NaN */
    NEAR_HARMONICS = 2,    /* on each side of the nearest */
    SLOW_DERIVATIVES = 2 * ZETA_TERMS,
    DOWNWARD_START = 22 /* the recurrence errs by 22!/z^44 */
};

/* From this |z|^2 on, moments are found downwards. Below it, the upward recurrence magnifies
 * rounding by exp(z^4/24b) <= 14. */
#define DOWNWARD_NORM 90.0

/* ---- The shape of a peak ---- */

/* The terms of order b^-p reach j = 2p, and their size is about (4p - 1)!!/(p! (24 b)^p). */
static int shape_terms(double b)
{
    double size = 1.0;
    int order = 0;
    for (; 2 * order + 1 < MAX_SHAPE_TERMS; order++) {
        size *= (4 * order + 1) * (4 * order + 3) / (24 * b * (order + 1));
        if (size < DBL_EPSILON / 2) {
            break;
        }
    }
    return 2 * order + 1;
}

/* The series of exp(b (cos t - 1 + t^2/2)) in t^2/unit2. */
static void peak_shape(vreal b, vreal unit2, int count, vreal *c)
{
    vreal slopes[MAX_SHAPE_TERMS + 1]; /* k times the exponent's term k */
    vreal power = b * unit2 * -0.5;
    c[0] = vsplat(1.0);
    c[1] = vsplat(0.0);
    for (int j = 2; j < count; j++) {
        power *= unit2 * (-1.0 / (2 * j * (2 * j - 1)));
        slopes[j] = power * (double)j;
        vreal sum = slopes[j];
        for (int k = 2; k < j - 1; k++) {
            sum += slopes[k] * c[j - k];
        }
        c[j] = sum * (1.0 / j);
    }
}

/* ---- The half peak at t = 0 ---- */

/* y_k = M_k (-iz)^(k+1)/k! tends to 1, and y_(k-1) = y_k - (k + 1) y_(k+1)/z^2. This is the
 * asymptotic series, whose M_k lack the term in exp(-z^2/2). */
static void add_downward_moments(vcomplex z, vbits far, int count, vcomplex *moments)
{
    vcomplex over_s = vc_keep(far, vc_times_i(vc_reciprocal(z)));
    vcomplex square = vc_multiply(over_s, over_s);
    vcomplex y[DOWNWARD_START + 2];
    y[DOWNWARD_START + 1] = vc_splat(0.0);
    y[DOWNWARD_START] = vc_splat(1.0);
    for (int k = DOWNWARD_START; k > 0; k--) {
        y[k - 1] = vc_add(y[k], vc_scale(vc_multiply(y[k + 1], square), k + 1));
    }
    vcomplex factor = vc_reciprocal(vc_add(y[0], vc_multiply(y[1], square)));
    for (int k = 0; k < count && k <= DOWNWARD_START; k++) {
        factor = vc_scale(vc_multiply(factor, over_s), k > 0 ? k : 1);
        moments[k] = vc_add(moments[k], vc_multiply(factor, y[k]));
    }
}

/* M_k = int_0^inf t^k exp(izt - t^2/2) dt, for k < count. M_1 = W, and
 * M_(k+1) = k M_(k-1) + iz M_k. Far below the real axis, the integrals over all t are added. */
static void half_moments(vcomplex z, int count, vcomplex *moments)
{
    vbits far = vless(vsplat(DOWNWARD_NORM), vc_norm(z));
    moments[0] = moments[1] = vc_splat(0.0);
    if (vany(~far)) {
        vcomplex near = vc_keep(~far, z);
        vcomplex w = dispersion_w_vector(near);
        vcomplex quotient = dispersion_quotient(near, w);
        moments[0] = vc_keep(~far, (vcomplex){quotient.im, -quotient.re});
        moments[1] = vc_keep(~far, w);
    }
    vcomplex exponent = vc_scale(vc_multiply(z, z), -0.5);
    vbits below = far & vless(z.im, vsplat(0.0)) & vless(vsplat(2 * LOG_NEGLIGIBLE), exponent.re);
    if (vany(below)) {
        exponent.re = vmin(exponent.re, vsplat(100.0)); /* beyond any contour that is used */
        vcomplex whole = vc_keep(below, vc_scale(vc_exp(exponent), 2 * SQRT_HALF_PI));
        moments[0] = vc_add(moments[0], whole);
        moments[1] = vc_add(moments[1], vc_multiply(vc_times_i(z), whole));
    }
    for (int k = 1; k + 1 < count; k++) {
        moments[k + 1] =
            vc_add(vc_scale(moments[k - 1], k), vc_multiply(vc_times_i(z), moments[k]));
    }
    if (vany(far)) {
        add_downward_moments(z, far, count, moments);
    }
}

/* The shares of the odd moments in N, for that r. `turn` is |Q|^2/Q^2. */
VECTOR_INLINE void share_odd_moments(const orbit_wave *wave, double ratio, vreal b, vreal unit2,
                                     vcomplex turn, const vreal *c, int count, vcomplex *odd)
{
    vcomplex power = vc_splat(1.0);
    vcomplex weight = vc_times((vcomplex){wave->along.re + ratio * b, wave->along.im}, unit2);
    for (int j = 0; j < count; j++) {
        power = vc_multiply(power, turn);
        vcomplex share = vc_times(weight, c[j]);
        odd[j] =
            vc_multiply(power, (vcomplex){share.re - ratio * (2.0 * j + 2) * c[j + 1], share.im});
    }
}

VECTOR_INLINE vcomplex sum_odd_moments(const vcomplex *odd, const vcomplex *moments, int count)
{
    vcomplex sum = vc_splat(0.0);
    for (int j = count - 1; j >= 0; j--) {
        sum = vc_add(sum, vc_multiply(odd[j], moments[2 * j + 1]));
    }
    return sum;
}

/* With Q^2 = kappa^2 + b, the integrals of t^k g_0 exp(-b t^2/2) are M_k(a/Q)/Q^(k+1), and
 * b sin t E = -E'. As in gyration.c, D is the N of g_0 at r = 1, less i omega times its
 * integral. */
static orbit_sums first_peak(const orbit_wave *wave, vreal b, vbits mask)
{
    vcomplex q2 = {wave->kappa2.re + b, wave->kappa2.im};
    q2 = vc_select(mask, q2, vc_splat(PEAKED_B));
    b = vkeep(mask, b);
    vreal unit2 = 1.0 / vsqrt(vc_norm(q2));
    vcomplex over_q = vc_reciprocal_root(q2);
    vcomplex turn = vc_times(vc_multiply(over_q, over_q), 1.0 / unit2); /* |Q|^2/Q^2 */
    int count = shape_terms(-vlargest(vselect(mask, -q2.re, vsplat(-INFINITY))));
    vreal c[MAX_SHAPE_TERMS + 1];
    peak_shape(b, unit2, count + 1, c);

    vcomplex even[MAX_SHAPE_TERMS]; /* the shares of M_2j in Q times the integral, */
    vcomplex odd[MAX_SHAPE_TERMS];  /* and of M_(2j+1) in N */
    vcomplex power = vc_splat(1.0);
    for (int j = 0; j < count; j++) {
        even[j] = vc_times(power, c[j]);
        power = vc_multiply(power, turn);
    }
    share_odd_moments(wave, wave->ratio, b, unit2, turn, c, count, odd);

    orbit_sums sums = {0};
    vreal scale2 = vselect(mask, vmax(vc_norm(wave->a), 1.0 / unit2), vsplat(INFINITY));
    flight_rule rule = orbit_flights(wave, scale2);
    for (int flight = wave->driven ? -1 : 0; flight < rule.count; flight++) {
        vcomplex moments[MAX_MOMENTS];
        vcomplex a = flight < 0 ? wave->a : orbit_flown(wave, &rule, flight);
        half_moments(vc_multiply(a, over_q), 2 * count, moments);
        vcomplex numerator = sum_odd_moments(odd, moments, count);
        if (flight >= 0) {
            sums.numerator =
                vc_add(sums.numerator, vc_multiply(numerator, vc_splat(rule.weight[flight])));
        }
        if (wave->rate > 0.0 && (flight < 0 || !wave->driven)) {
            if (wave->ratio != 1.0) {
                share_odd_moments(wave, 1.0, b, unit2, turn, c, count, odd);
                numerator = sum_odd_moments(odd, moments, count);
            }
            vcomplex plain = vc_splat(0.0);
            vcomplex timed = vc_splat(0.0);
            for (int j = count - 1; j >= 0; j--) {
                plain = vc_add(plain, vc_multiply(even[j], moments[j + j]));
                timed = vc_add(timed, vc_multiply(even[j], moments[2 * j + 1]));
            }
            vcomplex omega = {wave->a.re, wave->a.im - wave->rate};
            timed = vc_multiply(vc_multiply(timed, over_q), vc_scale(wave->gamma, wave->rate));
            vcomplex rest = vc_multiply(vc_add(timed, vc_multiply(omega, plain)), over_q);
            sums.denominator = vc_subtract(numerator, vc_times_i(rest));
        }
    }
    return sums;
}

/* ---- The returns ---- */

/* A peak's far wing counts too: it lies 9/sqrt b before its middle. */
static vbits returns_count(const orbit_wave *wave)
{
    return vless(vsplat(2 * PI - 1), orbit_last_time(wave));
}

/* Beside exp(i a t), g turns at the rate |kappa^2| t. With its decay, that makes term j of the
 * returns sqrt(j!) (chirp/sqrt b)^j. */
static vreal chirp_of(const orbit_wave *wave)
{
    vreal decay = vmax(wave->a.im, vsplat(0.0)) + PI * vmax(wave->kappa2.re, vsplat(0.0));
    return vsqrt(vc_norm(wave->kappa2)) / decay;
}

/* That term comes from t = j/decay. If the first return is `late` times later, the term is smaller
 * by (late exp(1 - late))^j. */
vreal KERNEL(gyration_least_b)(const orbit_wave *wave)
{
    const double widths = 22.0; /* sqrt(17!)/22^17 is below rounding */
    vreal late = vmax((wave->a.im + PI * wave->kappa2.re) * (2 * PI / RETURN_TERMS), vsplat(1.0));
    vreal root = widths * chirp_of(wave) * late * vexp(1.0 - late);
    vreal least = vmax(vkeep(returns_count(wave), root * root), vsplat(PEAKED_B));
    return vselect(vless(orbit_last_time(wave), vsplat(PI)),
                   vmax(PEAKED_B - wave->kappa2.re, vsplat(0.0)), least);
}

/* The derivatives at t of what multiplies E in N and in D, once the harmonic n is taken out:
 * along t g + r (g' + i n g), by parts, and -nu g_0. `value` is g_0 there. */
static void derive(const orbit_wave *wave, vreal n, double t, vcomplex value, int count,
                   orbit_sums *terms)
{
    vcomplex slope =
        vc_subtract(vc_times_i((vcomplex){wave->a.re - n, wave->a.im}), vc_scale(wave->kappa2, t));
    vcomplex pull = vc_times_i(wave->gamma);
    vcomplex factor = vc_reciprocal((vcomplex){1.0 - pull.re * t, -pull.im * t});
    vcomplex own = {wave->along.re * t, wave->along.im * t + wave->ratio * n};
    vcomplex plain[2] = {vc_splat(0.0), value}; /* derivatives p - 1 and p of g_0, */
    vcomplex flown[2] = {vc_splat(0.0), vc_multiply(value, factor)}; /* and of g */
    for (int p = 0; p < count; p++) {
        vcomplex next = vc_subtract(vc_multiply(slope, plain[1]),
                                    vc_scale(vc_multiply(wave->kappa2, plain[0]), p));
        vcomplex next_flown =
            wave->driven
                ? vc_multiply(vc_add(next, vc_scale(vc_multiply(pull, flown[1]), p + 1)), factor)
                : next;
        vcomplex term =
            vc_add(vc_add(vc_multiply(own, flown[1]), vc_scale(next_flown, wave->ratio)),
                   vc_scale(vc_multiply(wave->along, flown[0]), p));
        terms[p].numerator = vc_add(terms[p].numerator, term);
        terms[p].denominator = vc_subtract(terms[p].denominator, vc_scale(plain[1], wave->rate));
        plain[0] = plain[1];
        plain[1] = next;
        flown[0] = flown[1];
        flown[1] = next_flown;
    }
}

static void sum_few_returns(const orbit_wave *wave, vbits mask, orbit_returns *returns)
{
    vreal last = orbit_last_time(wave) + 1.0;
    double count = vlargest(vkeep(mask, last)) / (2 * PI);
    if (!(count < MAX_RETURNS)) {
        returns->term[0].numerator.re = vkeep(mask, vsplat(NAN));
        return;
    }
    vcomplex turn = vc_times_i((vcomplex){wave->a.re - returns->harmonic, wave->a.im});
    for (int m = (int)count; m > 0; m--) {
        double t = 2 * PI * m;
        vcomplex exponent = vc_subtract(vc_scale(turn, t), vc_scale(wave->kappa2, t * t / 2));
        exponent.re = vmin(exponent.re, vsplat(100.0)); /* beyond any contour that is used */
        vcomplex value = vc_keep(mask & vless(vsplat(t), last), vc_exp(exponent));
        derive(wave, returns->harmonic, t, value, RETURN_TERMS, returns->term);
    }
}

VECTOR_INLINE void add_scaled(orbit_sums *sum, orbit_sums term, double factor)
{
    sum->numerator = vc_add(sum->numerator, vc_scale(term.numerator, factor));
    sum->denominator = vc_add(sum->denominator, vc_scale(term.denominator, factor));
}

/* Where g outlasts many returns. For exp(s t) their sum is -1/2 - sum_k 1/(s - ik) over 2 pi. The
 * near k give harmonics, and the others a series in s, whose powers are derivatives at t = 0. */
static void sum_many_returns(const orbit_wave *given, vbits mask, orbit_returns *returns)
{
    orbit_wave wave = *given;
    wave.a = vc_select(mask, wave.a, (vcomplex){returns->harmonic, vsplat(1.0)});
    wave.kappa2 = vc_keep(mask, wave.kappa2);
    wave.gamma = vc_keep(mask, wave.gamma);
    orbit_sums start[SLOW_DERIVATIVES] = {0};
    derive(&wave, returns->harmonic, 0.0, vc_splat(1.0), SLOW_DERIVATIVES, start);
    orbit_sums sums[RETURN_TERMS] = {0};
    for (int j = 0; j < RETURN_TERMS; j++) {
        for (int p = (SLOW_DERIVATIVES - j) / 2 - 1; p >= 0; p--) {
            add_scaled(&sums[j], start[j + 2 * p + 1], (p % 2 == 0 ? -2 : 2) * far_zeta[p]);
        }
        add_scaled(&sums[j], start[j], -PI);
    }
    for (int k = -NEAR_HARMONICS; k <= NEAR_HARMONICS; k++) {
        orbit_sums term = KERNEL(gyration_harmonic)(&wave, returns->harmonic + (double)k);
        term.numerator.re -= wave.ratio; /* r g(0), from the integral of g' */
        term.denominator = vc_scale(term.denominator, -wave.rate);
        for (int j = 0; j < RETURN_TERMS; j++) {
            add_scaled(&sums[j], term, 1.0);
            term = (orbit_sums){vc_scale(vc_times_i(term.numerator), k),
                                vc_scale(vc_times_i(term.denominator), k)};
            add_scaled(&term, start[j], -1.0);
        }
    }
    for (int j = 0; j < RETURN_TERMS; j++) {
        orbit_sums own = {vc_keep(mask, sums[j].numerator), vc_keep(mask, sums[j].denominator)};
        add_scaled(&returns->term[j], own, 1 / (2 * PI));
    }
}

/* The series for many returns is asymptotic. Within these limits, the far harmonics lie 12 widths
 * kappa and 50 shifts gamma away, and its terms reach rounding. */
void KERNEL(gyration_returns)(const orbit_wave *wave, vbits mask, orbit_returns *returns)
{
    const double widest_kappa2 = 0.03;
    const double most_decay = 0.8;
    const double largest_gamma = 0.04;
    mask &= returns_count(wave) & vless(vabs(wave->a.re), vsplat(ROUNDING_SHIFT / 4));
    returns->count = 0;
    if (!vany(mask)) {
        return;
    }
    *returns = (orbit_returns){.count = RETURN_TERMS};
    returns->harmonic = (wave->a.re + ROUNDING_SHIFT) - ROUNDING_SHIFT;
    vbits slow = vless(vc_norm(wave->kappa2), vsplat(widest_kappa2 * widest_kappa2)) &
                 vless(vabs(wave->a.im), vsplat(most_decay)) &
                 vless(vc_norm(wave->gamma), vsplat(largest_gamma * largest_gamma));
    if (vany(mask & ~slow)) {
        sum_few_returns(wave, mask & ~slow, returns);
    }
    if (vany(mask & slow)) {
        sum_many_returns(wave, mask & slow, returns);
    }
}

/* Derivative j is weighted by the integral of E exp(int) t^j/j! over a peak. For a Gaussian that is
 * sqrt(2 pi/b) exp(-z^2/2) He_j(z) (i/sqrt b)^j/j!, at z = n/sqrt b. */
static void add_returns(const orbit_returns *returns, vreal b, vbits mask, orbit_sums *sums)
{
    vreal unit2 = 1.0 / vmax(b, vsplat(PEAKED_B));
    vreal unit = vsqrt(unit2);
    vreal z = returns->harmonic * unit;
    mask &= vless(z * z, vsplat(-3 * LOG_NEGLIGIBLE)) & ~vless(b, vsplat(PEAKED_B));
    if (!vany(mask)) {
        return;
    }
    z = vkeep(mask, z);
    int count = shape_terms(1 / vlargest(vkeep(mask, unit2)));
    vreal c[MAX_SHAPE_TERMS + 1];
    peak_shape(1.0 / unit2, unit2, count, c);
    vreal hermite[MAX_MOMENTS];
    hermite[0] = vkeep(mask, 2 * SQRT_HALF_PI * unit * vexp(z * z * -0.5));
    hermite[1] = z * hermite[0];
    for (int k = 1; k + 1 < 2 * count + returns->count; k++) {
        hermite[k + 1] = z * hermite[k] - (double)k * hermite[k - 1];
    }
    orbit_sums sum = {0};
    for (int j = returns->count - 1; j >= 0; j--) {
        vreal weight = vsplat(0.0);
        for (int p = count - 1; p >= 0; p--) {
            weight = c[p] * hermite[2 * p + j] - weight;
        }
        vreal step = unit * (1.0 / (j + 1));
        sum.numerator = vc_add(vc_times(vc_times_i(sum.numerator), step),
                               vc_times(returns->term[j].numerator, weight));
        sum.denominator = vc_add(vc_times(vc_times_i(sum.denominator), step),
                                 vc_times(returns->term[j].denominator, weight));
    }
    add_scaled(sums, sum, 1.0);
}

orbit_sums KERNEL(gyration_peaks)(const orbit_wave *wave, const orbit_returns *returns, vreal b,
                                  vbits mask)
{
    orbit_sums sums = first_peak(wave, b, mask);
    if (returns->count > 0) {
        add_returns(returns, b, mask, &sums);
    }
    return sums;
}
