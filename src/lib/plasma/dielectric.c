#include "plasma/dielectric.h"

#include <float.h>
#include <math.h>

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
            *parameter_place(use->parameter, &species->parameters) *= factor;
        }
        species_update_traits(species);
    }
}

/* A quantum gas is singular at k = (2m/hbar) (V cos(theta) - u), for each pole u of its
 * distribution. Collisions add up to the root of i nu 2m/hbar. */
static void find_strip(dielectric *medium)
{
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        if (own->domain == DOMAIN_STRIP) {
            double height = own->two_m_over_hbar * own->edge_blur;
            double speed = fabs(medium->speed - own->drift);
            double edge = own->two_m_over_hbar * own->edge_speed +
                          sqrt(own->two_m_over_hbar * own->collision_rate);
            medium->strip_height =
                medium->strip_end > 0.0 ? fmin(medium->strip_height, height) : height;
            medium->strip_end = fmax(medium->strip_end, edge + own->two_m_over_hbar * speed);
            medium->strip_side = fmax(medium->strip_side, edge + own->two_m_over_hbar * speed / 2);
        }
    }
    medium->k_top = fmax(medium->k_top, medium->strip_end);
}

void dielectric_make(const etawake_plasma *plasma, double speed, isa set, dielectric *medium)
{
    *medium = (dielectric){.plasma = *plasma,
                           .speed = speed,
                           .narrowest = plasma_speed_ranges(plasma, 1.0).narrowest,
                           .precision = DBL_EPSILON,
                           .fades = true,
                           .kernel = KERNEL_CHOOSE(dielectric_respond, set)};
    double largest_root = 0.0; /* of |P|, which on real k is about its static value at most */
    double friction = 0.0;
    double slack = 1.0; /* a field can leave only the speeds along it to screen, in any direction */
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        medium->cost += (uint64_t)own->cost;
        medium->fades &= traits_are_quantum(own);
        medium->k_unit =
            hypot(medium->k_unit, own->kinetic ? own->omega_p / own->across : own->k_static);
        /* Near a cyclotron harmonic, P is larger by up to V/v_th. */
        double resonant =
            traits_are_magnetised(own) ? sqrt(1 + fabs(speed - own->drift) / own->along) : 1.0;
        largest_root = hypot(largest_root,
                             own->kinetic ? resonant * own->omega_p / fmin(own->along, own->across)
                                          : own->k_static);
        slack = fmax(slack, traits_are_magnetised(own) ? own->along / own->across : 1.0);
        medium->precision = fmax(medium->precision, own->precision);
        if (own->kinetic) {
            friction = fmax(friction, own->collision_rate / own->omega_p);
        }
    }
    for (hump_walk at = {0}; plasma_next_hump(plasma, &at);) {
        medium->fastest =
            fmax(medium->fastest, fabs(speed - at.hump.drift) + at.hump.relief.peaks.along);
    }
    transform(&medium->plasma, 1 / medium->k_unit, 1.0);
    medium->k_top = 2 * largest_root / medium->k_unit;
    medium->k_bottom = 1 / ((slack + medium->fastest / medium->narrowest) * (1 + friction));
    find_strip(medium);
}

bool dielectric_blur(dielectric *medium, double distance, double sharpness)
{
    bool done = plasma_blur(&medium->plasma, distance, sharpness);
    medium->strip_height = medium->strip_end = medium->strip_side = 0.0;
    find_strip(medium);
    return done;
}

void dielectric_rescale(dielectric *medium, int octaves)
{
    double per_length = ldexp(1.0, octaves);
    transform(&medium->plasma, per_length, 1.0);
    medium->k_unit /= per_length;
    medium->k_top *= per_length;
    medium->k_bottom *= per_length;
    medium->strip_height *= per_length;
    medium->strip_end *= per_length;
    medium->strip_side *= per_length;
}

void dielectric_mirror(dielectric *medium)
{
    medium->speed = -medium->speed;
    transform(&medium->plasma, 1.0, -1.0);
}
