/* The lengths, speeds and energies that follow from the species. */
#include <math.h>

#include "common/si.h"
#include "plasma/scales.h"
#include "problem/physics.h"

problem_scales scales_derive(const problem_species *species, size_t count, double speed)
{
    double k_electrons = 0;
    double k_ions = 0;
    problem_scales scales = {0};
    for (size_t i = 0; i < count; i++) {
        if (species[i].electron) {
            k_electrons = hypot(k_electrons, species[i].k_debye);
        } else {
            k_ions = hypot(k_ions, species[i].k_debye);
            scales.omega_p = hypot(scales.omega_p, species[i].response.omega_p);
        }
    }
    scales.k_debye = hypot(k_electrons, k_ions);
    scales.k_electrons = isfinite(k_electrons) ? k_electrons : 0;
    scales.flow_speed = speed;
    if (scales.omega_p == 0) {
        return scales;
    }
    vector3 flow = {speed, 0, 0};
    for (size_t i = 0; i < count; i++) {
        double share = species[i].electron ? 0 : species[i].response.omega_p / scales.omega_p;
        flow = vector_add(flow, share * share, traits_flow(&species[i].traits, 0));
    }
    scales.flow_speed = vector_is_along_x(flow) ? flow.x : vector_length(flow);
    scales.thermal_mach = fabs(scales.flow_speed) * k_ions / scales.omega_p;
    if (k_electrons > 0 && isfinite(k_electrons)) {
        scales.sound_speed = scales.omega_p / k_electrons;
        scales.mach = fabs(scales.flow_speed) / scales.sound_speed;
    }
    return scales;
}

double static_thermal_speed(const problem_species *species)
{
    return species->electron && !species->traits.kinetic && species->charge < 0
               ? sqrt(species->temperature / ELECTRON_MASS)
               : 0;
}

double species_energy(const problem_species *species, double speed)
{
    double flow = traits_flow_speed(&species->traits, speed);
    double pressure_speed = species->traits.thermal_speed;
    return (traits_are_quantum(&species->traits) ? species->mass * pressure_speed * pressure_speed
                                                 : species->temperature) +
           species->mass * flow * flow;
}

/* Several electrons have the temperature that screens as they do together. Several ions are
 * weighted as in their mean flow. */
static void derive_coupling(problem_physics *physics)
{
    problem_scales *scales = &physics->scales;
    double bare = fabs(physics->units.potential_factor);
    double electron_charge = 0; /* per cubic metre */
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *species = &physics->species[i];
        double charge = fabs(species->charge);
        double energy = species_energy(species, physics->options.speed);
        scales->nonlinear_radius = fmax(scales->nonlinear_radius, bare * charge / energy);
        if (species->electron) {
            electron_charge += species->density * charge;
        } else if (species->traits.kinetic) {
            double share = species->response.omega_p / scales->omega_p;
            double flow = traits_flow_speed(&species->traits, physics->options.speed);
            /* A field spreads the speeds exponentially, which doubles their mean square. */
            double square = flow * flow * (species->traits.driven ? 2 : 1);
            scales->flow_volts += share * share * species->mass * square / (2 * charge);
        }
    }
    if (scales->k_electrons > 0) {
        scales->electron_volts =
            electron_charge / (EPSILON_0 * scales->k_electrons * scales->k_electrons);
        scales->coupling = bare * scales->k_electrons / scales->electron_volts;
    }
    if (physics_is_bunch(physics)) {
        scales->coupling = scales->nonlinear_radius = NAN;
    }
}

static void derive_densities(problem_physics *physics)
{
    const double most_missing = 0.1; /* of the negative charge, which unlisted ions may balance */
    double positive = 0;
    double negative = 0;
    double mass = 0;
    bool weighed = true;
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *species = &physics->species[i];
        positive += species->density * fmax(species->charge, 0);
        negative += species->density * fmax(-species->charge, 0);
        mass +=
            species->density * (static_thermal_speed(species) > 0 ? ELECTRON_MASS : species->mass);
        weighed &= species->mass > 0 || species->charge < 0;
    }
    physics->scales.charge_density = fmax(positive, negative);
    physics->scales.mass_density = weighed && positive >= (1 - most_missing) * negative ? mass : 0;
}

/* A long bunch is neutralised, so the plasma's density changes by the bunch's own. A short one
 * gives a cold plasma a kick, after which that density is reduced by sqrt(2 pi) k sigma_x. */
double scales_guess_density_change(const problem_physics *physics)
{
    const bunch_size size = physics_bunch(physics);
    double length = fmax(sqrt(2 * M_PI) * size.along, physics->scales.screening_length);
    return fabs(physics->charge) / (2 * M_PI * size.across * size.across * length) /
           physics->scales.charge_density;
}

void scales_update(problem_physics *physics)
{
    double speed = physics->options.speed;
    etawake_scales seen = {.size = sizeof seen};
    (void)etawake_plasma_scales(physics->plasma, speed, &seen, NULL); /* the plan checks both */
    physics->scales = scales_derive(physics->species, physics->species_count, speed);
    physics->scales.wavelength = plasma_wake_wavelength(physics->plasma, speed);
    physics->symmetry = (etawake_symmetry)seen.symmetry;
    physics->wake_direction = vector_load(seen.wake_direction);
    physics->scales.screening_length = seen.screening_length;
}

void scales_update_si(problem_physics *physics)
{
    derive_coupling(physics);
    derive_densities(physics);
}
