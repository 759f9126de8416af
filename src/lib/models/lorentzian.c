/* The distribution g(v) = (a/pi) / (v^2 + a^2), whose half width a is v_th. */
#include <math.h>

#include "plasma/plasma.h"
#include "base/constants.h"

/* Phi = -omega_p^2 / (uV + ia)^2 */
static double complex response(const etawake_species *species, double velocity, double complex u,
                               double complex sine_squared)
{
    (void)sine_squared;
    double complex shifted = CMPLX(creal(u) * velocity, cimag(u) * velocity + species->v_th);
    double complex root = conj(shifted) * (species->omega_p / complex_norm(shifted));
    return -complex_product(root, root);
}

static double log_damping(const etawake_species *species, double velocity, double u)
{
    return log(fabs(cimag(response(species, velocity, u, 1 - u * u))));
}

const species_model model_lorentzian = {
    .name = "lorentzian",
    .required = PARAMETER_OMEGA_P | PARAMETER_V_TH,
    .optional = PARAMETER_DRIFT,
    .response = response,
    .log_damping = log_damping,
};
