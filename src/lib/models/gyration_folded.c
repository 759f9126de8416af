/* A magnetised response by quadrature in time, for many b that share one wave.
 *
 * E is even and periodic, so the times 2 pi m +- tau fold onto 0 < tau < pi. What multiplies E
 * there is summed once, and each b then costs one real exponential a node. That is far cheaper than
 * a mean over flights for each harmonic, while g turns slowly and dies within some tens of returns.
 */
#include "models/gyration.h"
#include "models/gyration_table.h"

/* The phase of g across a panel. Its rule then errs by J_32(8) = 4e-17. */
#define PANEL_PHASE 16.0

/* The first panel ends at this many widths of the narrowest E, and the others double. */
#define FIRST_WIDTHS 3.0

/* Nodes times returns. Beyond it the harmonics are cheaper. */
enum { MAX_FOLDED_TERMS = 1 << 14 };

/* Returns the number of nodes, which is 0 if they do not fit. */
static int lay_nodes(double first, double widest, double end, double *tau, double *weight)
{
    int count = 0;
    for (double low = 0.0; low < end; count += PANEL_NODES) { /* NOLINT(cert-flp30-c) */
        if (count == MAX_FOLDED_NODES) {
            return 0;
        }
        double high = fmin(low + fmin(fmax(low, first), widest), end);
        for (int n = 0; n < PANEL_NODES; n++) {
            tau[count + n] = low + (high - low) * panel_place[n];
            weight[count + n] = (high - low) * panel_weight[n];
        }
        low = high;
    }
    return count;
}

/* Adds the time t, at which sin t has that sign. As in gyration.c, D is the integral of
 * (kappa^2 t - i omega + b sin t) g_0 E. */
static void add_time(const orbit_wave *wave, vreal t, double sign, folded_terms *terms)
{
    vcomplex rate = vc_subtract(vc_times_i(wave->a), vc_times(wave->kappa2, t / 2));
    vcomplex plain = vc_exp(vc_times(rate, t));
    vcomplex flown = vc_multiply(
        plain, vc_reciprocal((vcomplex){1.0 + wave->gamma.im * t, -wave->gamma.re * t}));
    vcomplex omega = {wave->a.re, wave->a.im - wave->rate};
    vcomplex loss = vc_subtract(vc_times(wave->kappa2, t), vc_times_i(omega));
    terms->even.numerator =
        vc_add(terms->even.numerator, vc_multiply(vc_times(wave->along, t), flown));
    terms->even.denominator = vc_add(terms->even.denominator, vc_multiply(loss, plain));
    terms->odd.numerator = vc_add(terms->odd.numerator, vc_scale(flown, sign));
    terms->odd.denominator = vc_add(terms->odd.denominator, vc_scale(plain, sign));
}

VECTOR_INLINE orbit_sums sums_times(orbit_sums sums, vreal factor)
{
    return (orbit_sums){vc_times(sums.numerator, factor), vc_times(sums.denominator, factor)};
}

bool KERNEL(gyration_fold)(const orbit_wave *wave, double largest_b, folded_orbit *folded)
{
    double last = orbit_last_time(wave)[0];
    double gamma = sqrt(vc_norm(wave->gamma)[0]);
    double turning = sqrt(vc_norm(wave->a)[0]) + sqrt(vc_norm(wave->kappa2)[0]) * last;
    double tau[MAX_FOLDED_NODES];
    double weight[MAX_FOLDED_NODES];
    if (!(wave->kappa2.re[0] >= 0.0 && wave->gamma.im[0] >= -fabs(wave->gamma.re[0]) &&
          last > 0.0 && last < MAX_FOLDED_TERMS)) {
        return false;
    }
    int nodes = lay_nodes(1 / fmax(fmax(gamma, sqrt(largest_b) / FIRST_WIDTHS), 1.0),
                          PANEL_PHASE / turning, fmin(last, PI), tau, weight);
    int halves = (int)ceil(last / PI);
    if (nodes == 0 || nodes * halves > MAX_FOLDED_TERMS) {
        return false;
    }
    folded->count = nodes / LANES;
    for (int n = 0, at = 0; n < folded->count; n++, at += LANES) {
        vreal time = vload(tau + at);
        folded_terms terms = {0};
        for (int half = halves - 1; half >= 0; half--) {
            double sign = half % 2 == 0 ? 1.0 : -1.0;
            add_time(wave, PI * (half + half % 2) + sign * time, sign, &terms);
        }
        vreal sine;
        vreal cosine;
        vsincos(time / 2, &sine, &cosine);
        folded->terms[n] = (folded_terms){
            sums_times(terms.even, vload(weight + at)),
            sums_times(terms.odd, 2 * sine * cosine * vload(weight + at)), 2 * sine * sine};
    }
    return true;
}

VECTOR_INLINE vcomplex folded_term(vcomplex even, vcomplex odd, int lane, vreal b)
{
    return (vcomplex){even.re[lane] + b * odd.re[lane], even.im[lane] + b * odd.im[lane]};
}

orbit_sums KERNEL(gyration_folded)(const folded_orbit *folded, vreal b)
{
    const double least_exponent = 2 * LOG_NEGLIGIBLE;
    double least_b = -vlargest(-b);
    orbit_sums sums = {0};
    for (const folded_terms *at = folded->terms;
         at < folded->terms + folded->count && -least_b * at->versine[0] > least_exponent; at++) {
        for (int lane = 0; lane < LANES; lane++) {
            vreal e = vexp(vmax(-at->versine[lane] * b, vsplat(least_exponent)));
            orbit_sums term = {folded_term(at->even.numerator, at->odd.numerator, lane, b),
                               folded_term(at->even.denominator, at->odd.denominator, lane, b)};
            term =
                sums_times(term, vkeep(vless(at->versine[lane] * b, vsplat(-least_exponent)), e));
            sums.numerator = vc_add(sums.numerator, term.numerator);
            sums.denominator = vc_add(sums.denominator, term.denominator);
        }
    }
    return sums;
}
