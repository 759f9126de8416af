/* A species so fast that it screens as if the charge stood still: Phi = k_D^2. */
#include "plasma/plasma.h"

static double complex response(const etawake_species *species, double velocity, double complex u,
                               double complex sine_squared)
{
    (void)sine_squared;
    (void)velocity;
    (void)u;
    return species->k_debye * species->k_debye;
}

const species_model model_static = {
    .name = "static",
    .required = PARAMETER_K_DEBYE,
    .response = response,
};
