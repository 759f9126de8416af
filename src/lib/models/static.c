/* A species so fast that it screens as if the charge stood still: P = k_D^2. */
#include "models/response.h"

static double debye_wavenumber(const si_species *species)
{
    return species->strength / sqrt(species->temperature);
}

static const model_parameter k_debye = {
    PARAMETER(k_debye),     .dimension = DIMENSION_WAVENUMBER, .above = SMALLEST_PARAMETER,
    .zero = ZERO_TURNS_OFF, .from_si = debye_wavenumber,
};

static species_traits traits(const etawake_species *species, const void *state)
{
    (void)state;
    return (species_traits){.k_static = species->k_debye, .cost = 1};
}

static void respond(const etawake_species *species, mode_vectors *modes)
{
    for (int n = 0; n < modes->count; n++) {
        modes->term[n] = (vcomplex){vsplat(species->k_debye * species->k_debye), vsplat(0.0)};
    }
}

const species_model KERNEL(model_static) = {
    .number = ETAWAKE_STATIC,
    .name = "static",
    .parameters = {{&k_debye, .required = true}},
    .electrons = true,
    .traits = traits,
    .respond = respond,
};
