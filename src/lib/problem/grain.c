/* A grain of finite radius: its floating charge, and what it collects. */
#include "analysis/charging.h"
#include "analysis/collection.h"
#include "common/si.h"
#include "problem/steps.h"

/* Over the screening length. The grain's capacitance then exceeds 4 pi epsilon_0 a by a tenth. */
static const double WIDEST_RADIUS = 0.1;

/* Over the well's radius. An ion with a shorter free path diffuses to the grain, and the current
 * that collisions add is then too large. */
static const double SHORTEST_FREE_PATH = 0.5;

/* In elementary charges. A smaller charge fluctuates by over a tenth of itself. */
static const double FEWEST_CHARGES = 25;

/* In metres. A larger radius was surely meant in micrometres. */
static const double LARGEST_LIKELY_RADIUS = 0.01;

static key_address radius_address(const etawake_problem *problem)
{
    return address_of(group_of(problem, GROUP_PARTICLE), KEY_RADIUS);
}

/* Of a species that is not turned off, and in SI none is. */
static const plasma_species *kinetic_of(const problem_physics *physics, size_t index)
{
    return physics->species[index].traits.kinetic ? &physics->plasma->species[index] : NULL;
}

static bool has_finite_currents(etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    for (size_t i = 0; i < physics->species_count; i++) {
        const key_section *species = species_of(problem, i);
        if (physics->species[i].traits.endless_tail) {
            return record_error(
                problem, "infinite_current", address_of(species, KEY_MODEL),
                "%s has an infinite mean speed, so its current to a grain and the momentum that it "
                "brings are infinite; %s, or remove radius and give the charge",
                say_model(problem, species).text,
                advise_models(problem, species, 1U << ETAWAKE_MAXWELLIAN | 1U << ETAWAKE_KAPPA)
                    .text);
        }
    }
    return true;
}

/* Whether the currents can cancel. If not, and the charge is `needed`, this says why. */
static bool can_float(etawake_problem *problem, bool needed)
{
    const problem_physics *physics = &problem->physics;
    bool has_sign[2] = {false, false};
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *own = &physics->species[i];
        has_sign[own->charge < 0] = true;
        if (!own->traits.kinetic && static_thermal_speed(own) == 0) {
            return needed && record_error(problem, "no_floating_charge",
                                          address_of(species_of(problem, i), KEY_MODEL),
                                          "a static species that is not electrons has no mass, so "
                                          "its current to the grain is not known; %s with its "
                                          "mass_amu, or set the grain's charge yourself",
                                          advise_models(problem, group_of(problem, GROUP_PARTICLE),
                                                        1U << ETAWAKE_MAXWELLIAN)
                                              .text);
        }
    }
    return (has_sign[0] && has_sign[1]) ||
           (needed &&
            record_error(problem, "no_floating_charge", radius_address(problem),
                         "the plasma has no %s species, so no charge makes the currents to the "
                         "grain cancel; add one%s, or set the grain's charge yourself",
                         has_sign[0] ? "negative" : "positive",
                         has_sign[0] ? " (electrons need charge_number = -1)" : ""));
}

/* An ion's own rate wins, even if it is 0. Electrons keep their energy in a collision, and so are
 * not trapped by one. */
static double trapping_rate(etawake_problem *problem, size_t index)
{
    problem_physics *physics = &problem->physics;
    problem_species *own = &physics->species[index];
    if (own->electron || !own->traits.kinetic) {
        return 0;
    }
    own->gas_traps = physics->gas.neutral.pressure > 0 && own->charge > 0 &&
                     !section_has(species_of(problem, index), KEY_COLLISION_RATE);
    return own->gas_traps
               ? gas_flow_of(problem, traits_flow_speed(&own->traits, physics->options.speed))
                     .collision_rate
               : own->traits.collision_rate;
}

static void describe_task(etawake_problem *problem, charging_task *task)
{
    const problem_physics *physics = &problem->physics;
    *task = (charging_task){physics->grain.radius, physics->options.speed,
                            physics->scales.screening_length, problem->cancel,
                            .count = (int)physics->species_count};
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *own = &physics->species[i];
        task->species[i] = (charging_species){kinetic_of(physics, i),
                                              own->density,
                                              own->charge,
                                              own->traits.kinetic ? own->mass : ELECTRON_MASS,
                                              own->temperature,
                                              trapping_rate(problem, i)};
    }
}

static double charge_per_volt(const problem_grain *grain)
{
    return 4 * M_PI * EPSILON_0 * grain->radius / ELEMENTARY_CHARGE;
}

static bool find_charge(etawake_problem *problem, const charging_task *task)
{
    problem_grain *grain = &problem->physics.grain;
    key_section *particle = group_of(problem, GROUP_PARTICLE);
    grain->floats = !section_has(particle, KEY_CHARGE);
    if (!can_float(problem, grain->floats)) {
        return !grain->floats;
    }
    double potential = NAN;
    etawake_error error;
    etawake_code code = charging_find_potential(task, &potential, &error);
    if (code == ETAWAKE_UNSUPPORTED && !grain->floats) {
        return true;
    }
    if (!record_outcome(problem, "no_floating_charge", radius_address(problem), code, &error)) {
        return false;
    }
    grain->floating_charge = potential * charge_per_volt(grain);
    double size = fabs(grain->floating_charge);
    if (grain->floats && !(size >= NUMBER_SMALLEST && size <= NUMBER_LARGEST)) {
        return record_error(problem, "no_floating_charge", radius_address(problem),
                            "the currents to the grain cancel at a charge of %g, which has no wake "
                            "to compute; check each species, or set the grain's charge yourself",
                            grain->floating_charge);
    }
    if (grain->floats) {
        particle->settings[KEY_CHARGE] =
            (key_setting){.count = 1, .number = grain->floating_charge, .derived = true};
    }
    return true;
}

/* Of the colliding species whose free path is the least part of its well. */
static void find_well(problem_grain *grain, const charging_task *task)
{
    for (int n = 0; n < task->count; n++) {
        double well = charging_well_radius(task, n, grain->potential);
        double path = charging_free_path(task, n);
        if (well > 0 && isfinite(path) && !(path / well >= grain->free_path / grain->well_radius)) {
            grain->well_radius = well;
            grain->free_path = path;
        }
    }
}

static bool find_collection_force(etawake_problem *problem, const charging_task *task)
{
    problem_grain *grain = &problem->physics.grain;
    grain->collection_force = 0;
    for (const charging_species *own = task->species; own < task->species + task->count; own++) {
        collected_flux flux = {0};
        if (own->kinetic &&
            !collection_find(own->kinetic, traits_flow(&own->kinetic->traits, task->speed),
                             2 * own->charge * grain->potential / own->mass, &flux)) {
            return require_memory(problem, NULL);
        }
        grain->collection_force -=
            M_PI * grain->radius * grain->radius * own->density * own->mass * flux.momentum.x;
    }
    return true;
}

bool grain_build(etawake_problem *problem)
{
    problem_physics *physics = &problem->physics;
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    problem_grain *grain = &physics->grain;
    *grain = (problem_grain){section_number(particle, KEY_RADIUS), NAN, NAN, NAN, NAN, NAN, false};
    if (!physics_is_grain(physics)) {
        return true;
    }
    if (physics_is_bunch(physics)) {
        const key_address size = bunch_address(problem);
        return record_error(
            problem, "conflict", radius_address(problem),
            "radius describes a solid grain, but %s%s describes a bunch; remove one of them",
            key_name(size.key), say_where(size).text);
    }
    if (!(physics->scales.screening_length > 0)) {
        return false; /* a cold species is at rest, which the choice of method has refused */
    }
    charging_task task;
    describe_task(problem, &task);
    if (!has_finite_currents(problem) || !find_charge(problem, &task)) {
        return false;
    }
    grain->potential = section_number(particle, KEY_CHARGE) / charge_per_volt(grain);
    find_well(grain, &task);
    return find_collection_force(problem, &task);
}

/* ---- Warnings ---- */

/* An attracted particle is collected from further out than the radius. */
static void warn_if_magnetised(etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    const key_address field = address_of(group_of(problem, GROUP_BACKGROUND), KEY_MAGNETIC_FIELD);
    for (size_t i = 0; i < physics->species_count; i++) {
        const problem_species *own = &physics->species[i];
        double energy = species_energy(own, physics->options.speed);
        double mass = static_thermal_speed(own) > 0 ? ELECTRON_MASS : own->mass;
        double gyroradius =
            sqrt(energy * mass) / fabs(own->charge * section_number(field.section, field.key));
        double reach = physics->grain.radius *
                       sqrt(1 + 2 * fmax(-own->charge * physics->grain.potential, 0) / energy);
        if (mass > 0 && gyroradius < reach) {
            record_warning(problem, "magnetised_charging", field,
                           "the gyroradius of %s is %s, less than the grain's collection radius of "
                           "%s; the charging currents ignore the magnetic field, so treat the "
                           "floating charge as a rough estimate",
                           say_species(physics, i).text, format_length(gyroradius, 2).text,
                           format_length(reach, 2).text);
            return;
        }
    }
}

static void warn_of_floating_charge(etawake_problem *problem)
{
    const problem_grain *grain = &problem->physics.grain;
    if (grain->free_path < SHORTEST_FREE_PATH * grain->well_radius) {
        record_warning(
            problem, "short_free_path", radius_address(problem),
            "the ions' mean free path is %s, much less than the radius of the grain's potential "
            "well, %s; the correction for collisions then overstates the ion current, so the real "
            "charge is larger. Give a measured charge if there is one",
            format_length(grain->free_path, 2).text, format_length(grain->well_radius, 2).text);
    }
    if (fabs(grain->floating_charge) < FEWEST_CHARGES) {
        record_warning(problem, "few_charges", radius_address(problem),
                       "the floating charge is only %.2g e, so the real charge fluctuates strongly "
                       "about this mean as single particles land; check that radius is in metres",
                       grain->floating_charge);
    }
    warn_if_magnetised(problem);
}

void warn_of_grain(etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    double radius = physics->grain.radius;
    if (radius > WIDEST_RADIUS * physics->scales.screening_length) {
        record_warning(
            problem, "large_grain", radius_address(problem),
            "%s is %.2g times the screening length of %s, but the charge, the drag and the wake "
            "are computed as if the grain were much smaller than that length; %s",
            section_quote(group_of(problem, GROUP_PARTICLE), KEY_RADIUS).text,
            radius / physics->scales.screening_length,
            format_length(physics->scales.screening_length, 3).text,
            radius > LARGEST_LIKELY_RADIUS
                ? format_short("if it is in micrometres, write %g", radius * 1e-6).text
                : "treat them as rough estimates");
    }
    if (physics->grain.floats) {
        warn_of_floating_charge(problem);
    }
}
