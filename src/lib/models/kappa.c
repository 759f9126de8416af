/* The kappa distribution g ~ (1 + v^2/b^2)^-kappa, with b^2 = (2 kappa - 3) v_th^2. */
#include "models/response.h"

static const model_parameter index_of_tail = {
    PARAMETER(kappa), .above = 1.5, /* where the temperature diverges */
};

/* That of the Maxwellian which screens as strongly: b / sqrt(2 kappa - 1). */
static double core_speed(const etawake_species *species)
{
    return species->v_th * sqrt((species->kappa - 1.5) / (species->kappa - 0.5));
}

static species_traits traits(const etawake_species *species, const void *state)
{
    (void)state;
    species_traits own = traits_kinetic(species, core_speed(species));
    own.cost = 32; /* a typical count of the nodes below */
    return own;
}

/* The trapezoid rule errs by exp(-2 pi d/step) if its terms are bounded within d of the real x
 * axis. That d is at most pi/2, and half as much for a z below the real axis. The weight's own peak
 * has the width shape^(-1/2), and errs by exp(-2 pi^2/(step^2 shape)). */
static double step_for(double shape, bool below_axis, bool precise)
{
    return precise ? fmin(0.16, 0.5 / sqrt(shape))
                   : fmin(below_axis ? 0.14 : 0.22, 0.55 / sqrt(shape));
}

/* The distribution is a sum of Maxwellians, whose inverse temperature exp(x) has a gamma
 * distribution of shape kappa + 1/2. So P is (omega_p/core)^2 times the mean of W(z exp(x/2)). The
 * trapezoid rule runs in x, with the hot tail, where W is still 1, squeezed
 * double-exponentially. */
static void respond(const etawake_species *species, mode_vectors *modes)
{
    double shape = species->kappa + 0.5;
    double core = core_speed(species);
    vcomplex z[MODE_VECTORS];
    vcomplex *sum = modes->term;
    vreal largest = vsplat(1.0);
    vreal lowest = vsplat(0.0);
    for (int n = 0; n < modes->count; n++) {
        z[n] =
            vc_scale(mode_phase_speed(modes, n, species->drift), sqrt(shape / (shape - 1)) / core);
        sum[n] = (vcomplex){vsplat(0.0), vsplat(0.0)};
        largest = vmax(largest, vc_norm(z[n]));
        lowest = vmin(lowest, z[n].im);
    }
    double step = step_for(shape, vlargest(-lowest) > 0.0, modes->precise);
    double log_gain = log(vlargest(largest)); /* |W| grows this much towards the hot tail */
    double squeeze = exp(-log_gain - 2.5);    /* from where |z|^2 exp(x) is down to 0.08 */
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
            for (int n = 0; n < modes->count; n++) {
                sum[n] = vc_add(sum[n], vc_scale(mode_w(modes, vc_scale(z[n], stretch)), weight));
            }
            total += weight;
        }
    }
    double k_debye = species->omega_p / core;
    for (int n = 0; n < modes->count; n++) {
        sum[n] = vc_scale(sum[n], k_debye * k_debye / total);
    }
}

/* ln[Gamma(kappa) / Gamma(kappa - 1/2)]. lgamma would write a global, and cancels for large kappa,
 * where Stirling's series serves. */
static double log_gamma_ratio(double kappa)
{
    const double series_from = 100.0;
    if (kappa < series_from) {
        return log(tgamma(kappa) / tgamma(kappa - 0.5));
    }
    double x = 1 / (kappa - 0.5);
    return -log(x) / 2 - x * (1.0 / 8 - x * x * (1.0 / 192 - x * x / 640));
}

/* Im P = (omega_p/b)^2 2 kappa sqrt(pi) [Gamma(kappa)/Gamma(kappa - 1/2)] s (1 + s^2)^(-kappa-1),
 * with s = uV/b. */
static double log_damping(const etawake_species *species, const velocity_hump *hump,
                          double velocity, double u)
{
    double kappa = species->kappa;
    double b = sqrt(2 * kappa - 3) * species->v_th;
    double k = hump->omega_p / b;
    double s = fabs(u * velocity) / b;
    return log(k * k * 2 * kappa * sqrt(PI) * s) + log_gamma_ratio(kappa) -
           (kappa + 1) * log1p(s * s);
}

static double power_law(double place, double kappa)
{
    return exp(-(kappa + 1) * log1p(place / (kappa + 1)));
}

/* f = kappa [Gamma(kappa)/Gamma(kappa - 1/2)] (1 + v^2/b^2)^(-kappa-1) / (pi b^2)^(3/2) */
static velocity_shell shell(const etawake_species *species, const species_traits *own, vector3 flow,
                            double w)
{
    double kappa = species->kappa;
    double square = (2 * kappa - 1) * own->along * own->along;
    const isotropic_distribution f = {
        power_law, kappa, kappa * exp(log_gamma_ratio(kappa)) / (PI * square * sqrt(PI * square)),
        .blur = square / (kappa + 1)};
    return shell_of_isotropic(&f, flow, w);
}

const species_model KERNEL(model_kappa) = {
    .number = ETAWAKE_KAPPA,
    .name = "kappa",
    .parameters = {{&parameter_omega_p, .required = true},
                   {&parameter_v_th, .required = true},
                   {&index_of_tail, .required = true},
                   {.parameter = &parameter_drift},
                   DRIFTS_ACROSS},
    .traits = traits,
    .respond = respond,
    .log_damping = log_damping,
    .shell = shell,
};
