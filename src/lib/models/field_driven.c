/* Ions that a uniform field pulls through a gas at rest, with which they exchange charge. Their
 * response depends on |k| as well as on its direction, so it is in wave_kernel.c. */
#include "plasma/plasma.h"

const species_model model_field_driven = {
    .name = "field_driven",
    .required = PARAMETER_OMEGA_P | PARAMETER_V_TH | PARAMETER_COLLISION_RATE,
    .optional = PARAMETER_DRIFT,
};
