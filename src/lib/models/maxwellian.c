/* A drifting Maxwellian, whose temperature across x may differ from that along it. */
#include <math.h>

#include "plasma/plasma.h"
#include "base/constants.h"
#include "math/dispersion.h"

/* sigma^2 = u^2 v_th^2 + (1 - u^2) v_th_perp^2 */
static double complex thermal_speed(const etawake_species *species, double complex u,
                                    double complex sine_squared)
{
    double along = species->v_th;
    double across = species->v_th_perp;
    if (across == 0.0 || across == along) {
        return along;
    }
    return csqrt(u * u * (along * along) + sine_squared * (across * across));
}

/* Phi = (omega_p/sigma)^2 W(uV/sigma) */
static double complex response(const etawake_species *species, double velocity, double complex u,
                               double complex sine_squared)
{
    double complex sigma = thermal_speed(species, u, sine_squared);
    if (cimag(sigma) == 0.0) {
        double k_debye = species->omega_p / creal(sigma);
        return k_debye * k_debye * dispersion_w(u * (velocity / creal(sigma)));
    }
    double complex k_debye = species->omega_p / sigma;
    return k_debye * k_debye * dispersion_w(u * velocity / sigma);
}

static double log_damping(const etawake_species *species, double velocity, double u)
{
    double sigma = creal(thermal_speed(species, u, (1 - u) * (1 + u)));
    double k_debye = species->omega_p / sigma;
    double z = fabs(u * velocity / sigma);
    return log(k_debye * k_debye * SQRT_HALF_PI * z) - z * z / 2;
}

const species_model model_maxwellian = {
    .name = "maxwellian",
    .required = PARAMETER_OMEGA_P | PARAMETER_V_TH,
    .optional = PARAMETER_V_TH_PERP | PARAMETER_DRIFT | PARAMETER_COLLISION_RATE,
    .response = response,
    .log_damping = log_damping,
};
