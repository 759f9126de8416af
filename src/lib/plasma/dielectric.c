#include "plasma/dielectric.h"

#include <math.h>

#include "plasma/scales.h"

/* Multiplies frequencies and wavenumbers by `per_length`, and velocities along x by `sense`. */
static void transform(etawake_plasma *plasma, double per_length, double sense)
{
    for (plasma_species *species = plasma->species; species < plasma->species + plasma->count;
         species++) {
        const species_model *model = models_baseline[species->model];
        for (const parameter_use *use = model->parameters; use->parameter != NULL; use++) {
            parameter_dimension dimension = use->parameter->dimension;
            double factor = dimension == DIMENSION_FREQUENCY || dimension == DIMENSION_WAVENUMBER
                                ? per_length
                            : dimension == DIMENSION_VELOCITY ? sense
                                                              : 1.0;
            parameter_set(use->parameter, &species->parameters,
                          factor * parameter_get(use->parameter, &species->parameters));
        }
        species->traits = model->traits(&species->parameters);
    }
}

void dielectric_make(const etawake_plasma *plasma, double speed, isa set, dielectric *medium)
{
    *medium = (dielectric){.plasma = *plasma,
                           .speed = speed,
                           .narrowest = plasma_speed_ranges(plasma).narrowest,
                           .kernel = KERNEL_CHOOSE(dielectric_respond, set)};
    double largest_root = 0.0; /* of |P|, which on real k is about its static value at most */
    double friction = 0.0;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        medium->cost += (uint64_t)own->cost;
        medium->k_unit =
            hypot(medium->k_unit, own->kinetic ? own->omega_p / own->across : own->k_static);
        largest_root =
            hypot(largest_root,
                  own->kinetic ? own->omega_p / fmin(own->along, own->across) : own->k_static);
        if (own->kinetic) {
            friction = fmax(friction, own->collision_rate / own->omega_p);
            medium->fastest = fmax(medium->fastest, fabs(speed - own->drift));
        }
    }
    transform(&medium->plasma, 1 / medium->k_unit, 1.0);
    medium->k_top = 2 * largest_root / medium->k_unit;
    medium->k_bottom = 1 / ((1 + medium->fastest / medium->narrowest) * (1 + friction));
}

void dielectric_rescale(dielectric *medium, int octaves)
{
    double per_length = ldexp(1.0, octaves);
    transform(&medium->plasma, per_length, 1.0);
    medium->k_unit /= per_length;
    medium->k_top *= per_length;
    medium->k_bottom *= per_length;
}

void dielectric_mirror(dielectric *medium)
{
    medium->speed = -medium->speed;
    transform(&medium->plasma, 1.0, -1.0);
}
