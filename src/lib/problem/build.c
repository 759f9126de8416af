/* From the particle and the species, in the user's units, to the solver's plasma. */
#include "common/si.h"
#include "plasma/symmetry.h"
#include "problem/steps.h"

/* The key whose value 0 turns a species off, if it has that value. */
static key_id key_that_turns_off(const key_section *section, const etawake_species *species)
{
    for (const parameter_use *use = section_model(section)->parameters; use->parameter; use++) {
        if (use->parameter->zero == ZERO_TURNS_OFF && parameter_get(use->parameter, species) == 0) {
            return key_of_parameter(use->parameter);
        }
    }
    return KEY_NONE;
}

static bool read_species(etawake_problem *problem, problem_physics *built, bool *usable)
{
    bool sound = problem->species_count > 0;
    for (size_t i = 0; i < problem->species_count; i++) {
        key_section *section = species_of(problem, i);
        usable[i] = species_is_consistent(problem, section) &&
                    (!section_model(section)->takes_table || tables_fit(problem, section));
        sound &= usable[i];
        if (usable[i]) {
            problem_species *species = &built->species[i];
            *species = units_species(problem, section, 0);
            built->has_table |= species->fit != NULL;
            species->turned_off = key_that_turns_off(section, &species->response) != KEY_NONE;
        }
    }
    return sound;
}

/* Checks those species that are usable, even if the plasma is not `sound`. */
static bool build_plasma(etawake_problem *problem, problem_physics *built, const bool *usable,
                         bool sound)
{
    built->plasma = etawake_plasma_new();
    if (!require_memory(problem, built->plasma)) {
        return false;
    }
    etawake_plasma_set_cancel(built->plasma, problem->cancel.function, problem->cancel.context);
    etawake_plasma_set_si(built->plasma, problem_is_si(problem));
    bool screens = false;
    for (size_t i = 0; i < problem->species_count; i++) {
        if (usable[i] && problem_is_si(problem)) {
            warn_of_species(problem, i);
        }
        if (!usable[i] || built->species[i].turned_off) {
            continue;
        }
        screens = true;
        etawake_error error;
        etawake_code code =
            plasma_add(built->plasma, &built->species[i].response,
                       built->species[i].fit ? species_of(problem, i)->table : NULL, &error);
        if (code == ETAWAKE_NO_MEMORY) {
            sound = require_memory(problem, NULL);
        } else if (code != ETAWAKE_OK) {
            sound =
                record_error(problem, "out_of_range", address_of(species_of(problem, i), KEY_NONE),
                             "this species cannot be used: %s", error.message);
        }
    }
    if (sound && !screens) {
        key_id key = key_that_turns_off(species_of(problem, 0), &built->species[0].response);
        record_error(problem, "no_plasma", address_of(species_of(problem, 0), key),
                     "%s = 0 leaves no plasma; raise it, or add a species", key_name(key));
    }
    return sound && screens && field_turn(problem, built->plasma);
}

/* The name of a key that depends on which species are electrons, or NULL. */
static const char *user_of_roles(const etawake_problem *problem)
{
    bool mach = section_has(group_of(problem, GROUP_PARTICLE), KEY_MACH);
    bool ratio = false;
    for (size_t i = 0; i < problem->species_count; i++) {
        mach |= section_has(species_of(problem, i), KEY_FLOW_MACH);
        ratio |= section_has(species_of(problem, i), KEY_TEMPERATURE_RATIO);
    }
    return mach ? key_name(KEY_MACH) : ratio ? key_name(KEY_TEMPERATURE_RATIO) : NULL;
}

static bool is_negative_without_role(const key_section *species)
{
    return !section_has(species, KEY_ROLE) && section_number(species, KEY_CHARGE_NUMBER) < 0;
}

/* Where nothing else is electrons, heavier negative species stand in, as a reduced mass ratio
 * needs. */
static void find_electrons(etawake_problem *problem, problem_physics *built)
{
    bool found = false;
    for (size_t i = 0; i < built->species_count; i++) {
        found |= built->species[i].electron;
    }
    for (size_t i = 0; i < built->species_count; i++) {
        const key_section *section = species_of(problem, i);
        bool stands_in = !found && is_negative_without_role(section);
        bool positive = built->species[i].electron && !section_has(section, KEY_ROLE) &&
                        section_number(section, KEY_CHARGE_NUMBER) > 0;
        built->species[i].electron |= stands_in;
        if ((stands_in || positive) && user_of_roles(problem)) {
            record_warning(problem, "unclear_role", address_of(section, KEY_ROLE),
                           "this species is %s, but %s counts it as electrons%s; say which it is, "
                           "with role = 'electrons' or 'ions'",
                           positive ? "positive" : "far heavier than electrons",
                           user_of_roles(problem),
                           positive ? ", since it is static" : ", since there are no others");
        }
    }
}

/* Release 1.0.0 counted every negative species as electrons. */
static double first_sound_speed(const etawake_problem *problem, const problem_physics *built)
{
    problem_species species[ETAWAKE_MAX_SPECIES];
    for (size_t i = 0; i < built->species_count; i++) {
        species[i] = built->species[i];
        species[i].electron |= is_negative_without_role(species_of(problem, i));
    }
    return scales_derive(species, built->species_count, 0).sound_speed;
}

/* The sound speed, which `key` needs, or 0 after an error. */
static double find_sound_speed(etawake_problem *problem, const problem_physics *built,
                               const key_section *section, key_id key)
{
    problem_scales rest = scales_derive(built->species, built->species_count, 0);
    const char *instead = key_name(key_table[key].replaces);
    for (size_t i = 0; i < built->species_count; i++) {
        if (built->species[i].traits.opaque) {
            return record_error(problem, "custom_species", address_of(section, key),
                                "a plasma with a custom species has no known sound speed; give %s "
                                "in place of %s",
                                instead, key_name(key));
        }
    }
    if (rest.sound_speed == 0) {
        record_error(problem, "no_sound_speed", address_of(section, key),
                     "%s needs a sound speed, but the plasma has no %s; give %s instead",
                     section_quote(section, key).text,
                     rest.omega_p == 0
                         ? "ions"
                         : "electrons with a temperature (a static species, one with role = "
                           "'electrons' or, in SI, a negative one)",
                     instead);
    }
    return rest.sound_speed;
}

/* In joules. Several have the harmonic mean, with the weights that they have in screening. */
static double electron_temperature(const problem_physics *built)
{
    double weights = 0;
    for (size_t i = 0; i < built->species_count; i++) {
        const problem_species *species = &built->species[i];
        weights += species->electron ? species->density * species->charge * species->charge : 0;
    }
    double inverse = 0;
    for (size_t i = 0; i < built->species_count; i++) {
        const problem_species *species = &built->species[i];
        double share = species->density * species->charge * species->charge / weights;
        inverse += species->electron ? share / species->temperature : 0;
    }
    return inverse > 0 ? 1 / inverse : 0;
}

/* As units_species takes it, or 0 after an error. */
static double find_warmth(etawake_problem *problem, const problem_physics *built, size_t index)
{
    const key_section *section = species_of(problem, index);
    const key_id key = KEY_TEMPERATURE_RATIO;
    bool si = problem_is_si(problem);
    if (built->species[index].electron) {
        return record_error(problem, "conflict", address_of(section, key),
                            "%s compares ions with the electrons, but this species counts as "
                            "electrons; give %s instead, or role = 'ions'",
                            key_name(key), key_name(si ? KEY_TEMPERATURE_EV : KEY_V_TH));
    }
    if (!si) {
        return find_sound_speed(problem, built, section, key) / sqrt(section_number(section, key));
    }
    if (electron_temperature(built) == 0) {
        return record_error(problem, "missing", address_of(section, key),
                            "%s needs electrons with a temperature, and the plasma has none; give "
                            "temperature_ev instead",
                            section_quote(section, key).text);
    }
    return electron_temperature(built) / section_number(section, key);
}

static bool find_temperatures(etawake_problem *problem, problem_physics *built)
{
    for (size_t i = 0; i < built->species_count; i++) {
        if (section_has(species_of(problem, i), KEY_TEMPERATURE_RATIO)) {
            double warmth = find_warmth(problem, built, i);
            if (warmth == 0) {
                return false;
            }
            built->species[i] = units_species(problem, species_of(problem, i), warmth);
        }
    }
    return true;
}

/* A flow towards -x leaves its wake where a moving charge does. */
static bool find_flows(etawake_problem *problem, problem_physics *built)
{
    for (size_t i = 0; i < built->species_count; i++) {
        const key_section *section = species_of(problem, i);
        if (section_has(section, KEY_FLOW_MACH)) {
            double sound_speed = find_sound_speed(problem, built, section, KEY_FLOW_MACH);
            if (sound_speed == 0) {
                return false;
            }
            problem_species *species = &built->species[i];
            species->response.drift = 0 - section_number(section, KEY_FLOW_MACH) * sound_speed;
            species->traits = section_model(section)->traits(&species->response, species->fit);
        }
    }
    return true;
}

static bool find_speed(etawake_problem *problem, problem_physics *built)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    key_id key = speed_address(problem).key;
    built->options.speed = section_number(particle, key);
    built->mass = section_number(particle, KEY_PARTICLE_MASS) * ATOMIC_MASS;
    if (key == KEY_MACH) {
        double sound_speed = find_sound_speed(problem, built, particle, key);
        if (sound_speed == 0) {
            return false;
        }
        built->options.speed *= sound_speed;
        built->mach_corrected =
            built->options.speed != 0 && sound_speed != first_sound_speed(problem, built);
    } else if (key == KEY_ENERGY_EV) {
        if (built->mass == 0) {
            return record_error(problem, "missing", address_of(particle, key),
                                "energy_ev needs the particle's mass; %s",
                                problem_is_deck(problem) ? "add mass_amu = ... to &particle"
                                                         : "give the particle a mass_amu");
        }
        built->options.speed = particle_speed(built->mass, built->options.speed);
    }
    for (size_t i = 0; i < built->species_count && built->options.speed != 0; i++) {
        if (built->species[i].traits.driven) {
            const key_section *species = species_of(problem, i);
            return record_error(problem, "conflict", address_of(particle, key),
                                "%s, but %s%s needs the particle at rest; set speed = 0 and give "
                                "the flow as that species' drift or flow_mach",
                                section_quote(particle, key).text, say_model(problem, species).text,
                                say_where(address_of(species, KEY_MODEL)).text);
        }
    }
    return true;
}

/* Switching reverses the whole flow past the particle. A speed may stand for that flow, but a
 * particle that moves through drifting species would keep its own. */
static bool may_switch(etawake_problem *problem, const problem_physics *built)
{
    const key_address speed = speed_address(problem);
    for (size_t i = 0; i < built->species_count; i++) {
        const etawake_species *own = &built->species[i].response;
        if (built->options.polarity_switching && built->options.speed != 0 &&
            (own->drift != 0 || own->drift_y != 0 || own->drift_z != 0)) {
            return record_error(
                problem, "conflict", speed,
                "%s, and %s drifts too, but polarity_switching reverses the whole flow past the "
                "particle; give that flow as the speed alone or as drifts alone",
                section_quote(speed.section, speed.key).text, say_species(built, i).text);
        }
    }
    return true;
}

static key_address off_axis_address(const etawake_problem *problem)
{
    if (!vector_is_along_x(problem->physics.plasma->field)) {
        return field_address(problem);
    }
    size_t first = 0;
    while (first + 1 < problem->species_count &&
           !traits_are_off_axis(&problem->physics.species[first].traits)) {
        first++;
    }
    return address_of(species_of(problem, first), KEY_NONE);
}

/* Whether a problem that no method solves still has a drag: it has too few collisions, or is a
 * bunch in a plasma where only a point's wake can be solved. */
static bool lacks_only_wake(const etawake_problem *problem)
{
    const problem_physics *physics = &problem->physics;
    const etawake_options *own = &physics->options;
    const etawake_options of_point = {sizeof of_point, own->speed, .tolerance = own->tolerance};
    etawake_method method = ETAWAKE_AUTOMATIC;
    return plan_find_starved(problem, own).section ||
           (physics_is_bunch(physics) && own->fields == 0 &&
            (own->method == ETAWAKE_AUTOMATIC || own->method == ETAWAKE_SPECTRAL) &&
            etawake_method_choose(physics->plasma, &of_point, &method, NULL) == ETAWAKE_OK);
}

static void choose_method(etawake_problem *problem, problem_physics *built, bool has_speed)
{
    const key_section *solver = group_of(problem, GROUP_SOLVER);
    built->options.method = section_keyword(solver, KEY_METHOD);
    etawake_method method = ETAWAKE_AUTOMATIC;
    etawake_error error;
    etawake_code code = etawake_method_choose(built->plasma, &built->options, &method, &error);
    if (code == ETAWAKE_OK) {
        built->options.method = (int)method;
        return;
    }
    if ((code == ETAWAKE_BAD_ARGUMENT || built->plasma->off_axis) && !has_speed) {
        return;
    }
    if (code == ETAWAKE_UNSUPPORTED && lacks_only_wake(problem)) {
        built->options.method = ETAWAKE_SPECTRAL;
        built->lacks_wake = true;
        return;
    }
    key_address at = address_of(solver, KEY_METHOD);
    if (code == ETAWAKE_BAD_ARGUMENT) { /* the sizes and the speed have not been checked */
        at = bunch_check(physics_bunch(built), NULL) == ETAWAKE_OK ? speed_address(problem)
                                                                   : bunch_address(problem);
    } else if (section_has(solver, KEY_METHOD)) {
        const etawake_error cause = error;
        failure_describe(&error, "method = '%s': %s", etawake_method_name(built->options.method),
                         cause.message);
    } else if (built->plasma->off_axis) {
        at = off_axis_address(problem);
    }
    record_outcome(problem, code == ETAWAKE_BAD_ARGUMENT ? "out_of_range" : "no_method", at, code,
                   &error);
}

static etawake_options read_options(const etawake_problem *problem)
{
    const key_section *solver = group_of(problem, GROUP_SOLVER);
    const key_setting *fields = &group_of(problem, GROUP_RUN)->settings[KEY_FIELDS];
    etawake_options options = {sizeof options,
                               .tolerance = solver->settings[KEY_TOLERANCE].broken
                                                ? 0
                                                : section_number(solver, KEY_TOLERANCE)};
    for (size_t i = 0; i < fields->count; i++) {
        options.fields |= setting_has(fields, i) ? 1 << (int)setting_number(fields, i) : 0;
    }
    options.polarity_switching =
        section_keyword(group_of(problem, GROUP_BACKGROUND), KEY_POLARITY_SWITCHING);
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    if (section_is_sound(particle)) { /* with one size, a bunch is round */
        double along = section_number(particle, KEY_SIGMA_X);
        double across = section_number(particle, KEY_SIGMA_PERP);
        options.sigma_x = along > 0 ? along : across;
        options.sigma_perp = across > 0 ? across : along;
    }
    return options;
}

void physics_build(etawake_problem *problem, bool check_stability)
{
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    problem_physics *built = &problem->physics;
    built->options = read_options(problem);
    built->species_count = problem->species_count;
    bool usable[ETAWAKE_MAX_SPECIES] = {false};
    gas_supply(problem);
    bool sound = read_species(problem, built, usable);
    if (sound) {
        find_electrons(problem, built);
        sound = find_temperatures(problem, built) && find_flows(problem, built);
    }
    if (sound) {
        gas_follow_flows(problem);
    }
    if (!build_plasma(problem, built, usable, sound)) {
        return;
    }
    bool has_speed =
        section_is_sound(particle) && find_speed(problem, built) && may_switch(problem, built);
    /* Of a plasma that cannot be turned onto an axis and that no method solves, choose_method
     * tells. */
    oriented_plasma oriented;
    if (check_stability && plasma_orient_alone(built->plasma, &oriented, NULL) == ETAWAKE_OK) {
        if (has_speed && plasma_check(built->plasma, built->options.speed, NULL) == ETAWAKE_OK) {
            physics_certify(problem);
        } else {
            physics_certify_without_speed(problem);
        }
    }
    if (!has_speed) {
        built->options.speed = 0; /* any speed serves to find the errors in the choice of method */
    }
    choose_method(problem, built, has_speed);
    if (!has_speed) {
        return;
    }
    scales_update(built);
    if (!grain_build(problem)) {
        return;
    }
    bool si = problem_is_si(problem);
    built->charge = si ? section_number(particle, KEY_CHARGE) * ELEMENTARY_CHARGE : 0;
    built->units = units_of_results(section_number(particle, KEY_CHARGE), si);
    cutoffs_build(problem);
    if (si) {
        scales_update_si(built);
        warn_of_gas(problem);
        warn_of_grain(problem);
        warn_of_problem(problem);
    }
    warn_of_degeneracy(problem);
}
