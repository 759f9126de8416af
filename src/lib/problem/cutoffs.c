/* Which species take a share of the drag, and whether by a cut-off or with close collisions. */
#include <math.h>

#include "common/si.h"
#include "problem/steps.h"

stopping_task cutoffs_task(const problem_physics *physics, double speed)
{
    stopping_task task = {physics->plasma, speed, .wants_shares = physics->has_shares,
                          .bunch = physics_bunch(physics)};
    stopping_species *next = task.species;
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *species = &physics->species[i];
        double electron_speed = static_thermal_speed(species);
        double mass = electron_speed > 0 ? ELECTRON_MASS : species->mass;
        if (!species->turned_off) {
            *next++ = (stopping_species){species->k_max,
                                         {physics->units.potential_factor * species->charge, mass,
                                          physics->mass > 0 ? mass / physics->mass : 0, HBAR,
                                          physics->grain.radius},
                                         electron_speed};
        }
    }
    return task;
}

double coulomb_logarithm(const problem_physics *physics, double k_max)
{
    return log(k_max * physics->scales.screening_length);
}

static bool asks_for_shares(const etawake_problem *problem)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    bool asks = section_has(particle, KEY_PARTICLE_MASS) || section_has(particle, KEY_RADIUS);
    for (size_t i = 0; i < problem->species_count; i++) {
        asks |= section_has(species_of(problem, i), KEY_SPECIES_K_MAX);
    }
    return asks;
}

/* Whether all that absorbs is a quantum gas. */
static bool needs_no_cutoff(const etawake_problem *problem)
{
    bool any = false;
    for (size_t i = 0; i < problem->species_count; i++) {
        const key_section *species = species_of(problem, i);
        if (section_model(species)->quantum) {
            any = true;
        } else if (validate_excluder(problem, species, KEY_SPECIES_K_MAX) == KEY_NONE) {
            return false;
        }
    }
    return any;
}

bool cutoffs_are_known(const etawake_problem *problem)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    return section_has(particle, KEY_K_MAX) || section_has(particle, bunch_address(problem).key) ||
           asks_for_shares(problem) || needs_no_cutoff(problem);
}

static void refuse_cutoff_of_bunch(etawake_problem *problem, key_address cutoff)
{
    const key_address size = bunch_address(problem);
    if (section_has(cutoff.section, cutoff.key)) {
        record_error(problem, "conflict", cutoff,
                     "k_max is not used with %s%s, because a bunch's own size cuts off its drag; "
                     "remove k_max, or remove sigma_x and sigma_perp for a point charge",
                     section_quote(size.section, size.key).text, say_where(size).text);
    }
}

/* A mass still turns an energy into a speed. */
static void build_for_bunch(etawake_problem *problem)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    refuse_cutoff_of_bunch(problem, address_of(particle, KEY_K_MAX));
    for (size_t i = 0; i < problem->species_count; i++) {
        refuse_cutoff_of_bunch(problem, address_of(species_of(problem, i), KEY_SPECIES_K_MAX));
        problem->physics.species[i].k_max = INFINITY;
    }
    if (section_has(particle, KEY_PARTICLE_MASS) && !section_has(particle, KEY_ENERGY_EV)) {
        record_warning(problem, "bunch_mass", address_of(particle, KEY_PARTICLE_MASS),
                       "mass_amu adds no close collisions to a bunch's drag, which comes from its "
                       "wake alone; for the stopping power of one particle, remove sigma_x and "
                       "sigma_perp, and give the charge of one particle");
    }
}

void cutoffs_build(etawake_problem *problem)
{
    problem_physics *built = &problem->physics;
    built->has_drag = cutoffs_are_known(problem);
    built->has_shares = asks_for_shares(problem);
    if (physics_is_bunch(built)) {
        build_for_bunch(problem);
        return;
    }
    for (size_t i = 0; i < built->species_count && built->has_drag; i++) {
        const key_section *section = species_of(problem, i);
        problem_species *species = &built->species[i];
        bool quantum = traits_are_quantum(&species->traits);
        species->k_max = section_has(section, KEY_SPECIES_K_MAX)
                             ? section_number(section, KEY_SPECIES_K_MAX)
                             : section_number(group_of(problem, GROUP_PARTICLE), KEY_K_MAX);
        if (quantum && species->k_max == 0 && !built->units.si) {
            species->k_max = INFINITY; /* no strength of the charge is known */
        }
        if (traits_feel_motion(&species->traits) && !quantum && species->k_max == 0 &&
            built->mass == 0 && !physics_is_grain(built)) {
            record_error(problem, "missing", address_of(section, KEY_SPECIES_K_MAX),
                         "another species has a k_max, so the drag needs one for this species "
                         "too; give it here, or give %s a k_max%s",
                         say_particle(problem), built->units.si ? " or a mass_amu" : "");
        }
    }
}
