/* The kappa distribution g ~ (1 + v^2/b^2)^-kappa, with b^2 = (2 kappa - 3) v_th^2. */
#include <math.h>

#include "plasma/plasma.h"
#include "base/constants.h"
#include "math/dispersion.h"

/* Sums stop where a term is this small a part of the largest. */
#define LOG_NEGLIGIBLE (-40.0)

static double width(const etawake_species *species)
{
    return sqrt(2 * species->kappa - 3) * species->v_th;
}

/* ln[Gamma(kappa) / Gamma(kappa - 1/2)]. lgamma would write a global, and cancels for large kappa.
 */
static double log_gamma_ratio(double kappa)
{
    const double series_from = 100.0;
    if (kappa < series_from) {
        return log(tgamma(kappa) / tgamma(kappa - 0.5));
    }
    double x = 1 / (kappa - 0.5);
    return -log(x) / 2 - x * (1.0 / 8 - x * x * (1.0 / 192 - x * x / 640));
}

/* Im Phi = (omega_p/b)^2 2 kappa sqrt(pi) [Gamma(kappa)/Gamma(kappa - 1/2)] s (1 + s^2)^(-kappa-1)
 */
static double log_damping(const etawake_species *species, double velocity, double u)
{
    double kappa = species->kappa;
    double k = species->omega_p / width(species);
    double s = fabs(u * velocity) / width(species);
    return log(k * k * 2 * kappa * sqrt(PI) * s) + log_gamma_ratio(kappa) -
           (kappa + 1) * log1p(s * s);
}

/* The mean of W(s sqrt(2 lambda)) over lambda with the density lambda^(shape - 1) exp(-lambda), by
 * the trapezoid rule in ln lambda, which converges geometrically. */
static double complex mean_response(double shape, double complex s)
{
    double step = fmin(0.2, 0.5 / sqrt(shape));
    double log_gain = log1p(2 * shape * complex_norm(s)); /* |W| grows this much at small lambda */
    double complex sum = 0.0;
    double total = 0.0;
    for (int side = -1; side <= 1; side += 2) {
        for (int n = side > 0 ? 0 : 1;; n++) {
            double x = side * n * step;
            double log_weight = shape * (x - expm1(x));
            if (!(log_weight + fmin(log_gain, fmax(-x, 0.0)) > LOG_NEGLIGIBLE)) {
                break;
            }
            double weight = exp(log_weight);
            sum += weight * dispersion_w(s * sqrt(2 * shape * exp(x)));
            total += weight;
        }
    }
    return sum / total;
}

/* A kappa distribution is a gamma-weighted sum of Maxwellians with v_th^2 = b^2 / (2 lambda). */
static double complex response(const etawake_species *species, double velocity, double complex u,
                               double complex sine_squared)
{
    (void)sine_squared;
    double kappa = species->kappa;
    double k = species->omega_p / width(species);
    double complex s = u * (velocity / width(species));
    double complex phi = k * k * (2 * kappa - 1) * mean_response(kappa + 0.5, s);
    if (cimag(u) != 0.0) {
        return phi;
    }
    return CMPLX(creal(phi), copysign(exp(log_damping(species, velocity, creal(u))), creal(s)));
}

const species_model model_kappa = {
    .name = "kappa",
    .required = PARAMETER_OMEGA_P | PARAMETER_V_TH | PARAMETER_KAPPA,
    .optional = PARAMETER_DRIFT,
    .response = response,
    .log_damping = log_damping,
};
