/* What several models share. */
#include "models/model.h"

#include <math.h>
#include <string.h>

static double plasma_frequency(const si_species *species)
{
    return species->strength / sqrt(species->mass);
}

static double thermal_speed(const si_species *species)
{
    return sqrt(species->temperature / species->mass);
}

static double cyclotron_frequency(const si_species *species)
{
    return species->gyration / species->mass;
}

const model_parameter parameter_omega_p = {
    PARAMETER(omega_p),          .dimension = DIMENSION_FREQUENCY,
    .above = SMALLEST_PARAMETER, .from_si = plasma_frequency,
    .needs_mass = true,
};

const model_parameter parameter_v_th = {
    PARAMETER(v_th),      .dimension = DIMENSION_SPEED, .above = SMALLEST_PARAMETER,
    .zero = ZERO_IS_COLD, .from_si = thermal_speed,     .needs_mass = true,
};

const model_parameter parameter_v_th_perp = {
    PARAMETER(v_th_perp),
    .dimension = DIMENSION_SPEED,
    .above = SMALLEST_PARAMETER,
};

const model_parameter parameter_drift = {
    PARAMETER(drift),
    .dimension = DIMENSION_VELOCITY,
    .above = -LARGEST_PARAMETER,
    .zero = ZERO_IS_DEFAULT,
};

const model_parameter parameter_drift_y = {
    PARAMETER(drift_y),
    .dimension = DIMENSION_SPEED,
    .above = -LARGEST_PARAMETER,
    .zero = ZERO_IS_DEFAULT,
};

const model_parameter parameter_drift_z = {
    PARAMETER(drift_z),
    .dimension = DIMENSION_SPEED,
    .above = -LARGEST_PARAMETER,
    .zero = ZERO_IS_DEFAULT,
};

const model_parameter parameter_collision_rate = {
    PARAMETER(collision_rate),
    .dimension = DIMENSION_FREQUENCY,
    .zero = ZERO_IS_DEFAULT,
};

const model_parameter parameter_omega_c = {
    PARAMETER(omega_c),      .dimension = DIMENSION_FREQUENCY, .above = SMALLEST_PARAMETER,
    .zero = ZERO_IS_DEFAULT, .from_si = cyclotron_frequency,   .needs_mass = true,
};

species_traits traits_kinetic(const etawake_species *species, double width)
{
    const int harmonics = 16; /* a typical count */
    bool magnetised = species->omega_c > 0.0;
    return (species_traits){
        .dependence = species->collision_rate > 0.0 || magnetised ? DEPENDS_ON_WAVENUMBERS
                                                                  : DEPENDS_ON_DIRECTION,
        .kinetic = true,
        .humps = 1,
        .omega_p = species->omega_p,
        .drift = species->drift,
        .drift_y = species->drift_y,
        .drift_z = species->drift_z,
        .collision_rate = species->collision_rate,
        .along = width,
        .across = width,
        .thermal_speed = species->v_th,
        .omega_c = species->omega_c,
        .cost = magnetised ? harmonics : 1,
    };
}

const char *model_why_not(const species_model *model, const char *name)
{
    if (model->takes_table && strcmp(name, parameter_collision_rate.name) == 0) {
        return ", because a table does not say how collisions change the distribution";
    }
    return model->takes_table && strcmp(name, parameter_omega_c.name) == 0
               ? ", because a table's response assumes straight, unmagnetised orbits"
               : "";
}

int model_index(int number)
{
    for (int index = 0; models_baseline[index] != NULL; index++) {
        if (models_baseline[index]->number == number) {
            return index;
        }
    }
    return -1;
}
