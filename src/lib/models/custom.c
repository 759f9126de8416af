/* A species whose Phi(u) is the caller's own function. */
#include <math.h>

#include "plasma/plasma.h"
#include "base/constants.h"

/* The caller sees only u >= 0; Phi(-u) = Phi(u)* gives the rest. */
static double complex response(const etawake_species *species, double velocity, double complex u,
                               double complex sine_squared)
{
    (void)sine_squared;
    double phi[2] = {NAN, NAN};
    species->response(fabs(creal(u)), velocity, species->context, phi);
    return CMPLX(phi[0], creal(u) < 0.0 ? -phi[1] : phi[1]);
}

const species_model model_custom = {
    .name = "custom",
    .optional = PARAMETER_DRIFT,
    .response = response,
};
