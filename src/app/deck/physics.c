#include "deck/physics.h"

#include "common/si.h"
#include "deck/cutoffs.h"
#include "deck/scales.h"
#include "deck/species_rules.h"
#include "deck/units.h"
#include "deck/warnings.h"
#include "plasma/symmetry.h"
#include "util/stop.h"

/* The key whose value 0 turns a species off, if it has that value. */
static key_id key_that_turns_off(const deck_section *section, const etawake_species *species)
{
    for (const parameter_use *use = section_model(section)->parameters; use->parameter; use++) {
        if (use->parameter->zero == ZERO_TURNS_OFF && parameter_get(use->parameter, species) == 0) {
            return key_find(use->parameter->name);
        }
    }
    return KEY_NONE;
}

static bool read_species(deck_settings *deck, problem_physics *built, bool *usable)
{
    bool sound = deck->species_count > 0;
    for (size_t i = 0; i < deck->species_count; i++) {
        usable[i] = species_is_consistent(deck, deck->species[i]);
        sound &= usable[i];
        if (usable[i]) {
            problem_species *species = &built->species[i];
            *species = units_species(deck, deck->species[i]);
            species->turned_off =
                key_that_turns_off(deck->species[i], &species->response) != KEY_NONE;
        }
    }
    return sound;
}

/* Checks those species that are usable, even if the plasma is not `sound`. */
static bool build_plasma(deck_settings *deck, problem_physics *built, const bool *usable,
                         bool sound)
{
    built->plasma = etawake_plasma_new();
    if (!built->plasma) {
        diagnose_error(deck->log, (text_place){.source = deck->name}, "out of memory");
        return false;
    }
    etawake_plasma_set_cancel(built->plasma, stop_is_due, NULL);
    etawake_plasma_set_si(built->plasma, deck_is_si(deck));
    bool screens = false;
    for (size_t i = 0; i < deck->species_count; i++) {
        if (usable[i] && deck_is_si(deck)) {
            warn_of_species(deck, deck->species[i], &built->species[i]);
        }
        if (!usable[i] || built->species[i].turned_off) {
            continue;
        }
        screens = true;
        etawake_error error;
        if (etawake_plasma_add(built->plasma, &built->species[i].response, &error) != ETAWAKE_OK) {
            diagnose_error(deck->log, deck->species[i]->place, "this species cannot be used: %s",
                           error.message);
            sound = false;
        }
    }
    if (sound && !screens) {
        key_id key = key_that_turns_off(deck->species[0], &built->species[0].response);
        diagnose_error(deck->log, section_place(deck->species[0], key),
                       "%s = 0 leaves no plasma; raise it, or add a species", deck_keys[key].name);
    }
    return sound && screens;
}

/* Every instability that is looked for comes from a drift, so point at the first. */
static text_place instability_place(const deck_settings *deck)
{
    key_id drift = key_find(parameter_drift.name);
    for (size_t i = 0; i < deck->species_count; i++) {
        key_id key = section_has(deck->species[i], KEY_FLOW_MACH) ? KEY_FLOW_MACH : drift;
        const key_id keys[] = {key, key_find(parameter_drift_y.name),
                               key_find(parameter_drift_z.name)};
        for (size_t n = 0; n < sizeof keys / sizeof *keys; n++) {
            if (section_number(deck->species[i], keys[n]) != 0) {
                return section_place(deck->species[i], keys[n]);
            }
        }
    }
    return section_place(deck->species[deck->species_count - 1], drift);
}

static void refuse_if_unstable(deck_settings *deck, const problem_physics *built)
{
    etawake_error error;
    etawake_growth slow = {.size = sizeof slow};
    oriented_plasma oriented;
    if (plasma_orient_alone(built->plasma, &oriented, NULL) != ETAWAKE_OK) {
        return; /* no method solves it, as choose_method says */
    }
    if (etawake_plasma_certify(built->plasma, &slow, &error) != ETAWAKE_OK) {
        diagnose_error(deck->log, instability_place(deck), "%s", error.message);
    } else if (slow.rate > 0) {
        /* The precision makes the format, by which a warning's kind is known, this one's own. */
        diagnose_warning(deck->log, instability_place(deck), "%.*s", (int)sizeof slow.warning,
                         slow.warning.message);
    }
}

static bool uses_sound_speed(const deck_settings *deck)
{
    bool uses = section_has(deck->sections[GROUP_PARTICLE], KEY_MACH);
    for (size_t i = 0; i < deck->species_count; i++) {
        uses |= section_has(deck->species[i], KEY_FLOW_MACH);
    }
    return uses;
}

static bool is_negative_without_role(const deck_section *species)
{
    return !section_has(species, KEY_ROLE) && section_number(species, KEY_CHARGE_NUMBER) < 0;
}

/* Where nothing else is electrons, heavier negative species stand in, as a reduced mass ratio
 * needs. */
static void find_electrons(deck_settings *deck, problem_physics *built)
{
    bool found = false;
    for (size_t i = 0; i < built->species_count; i++) {
        found |= built->species[i].electron;
    }
    for (size_t i = 0; i < built->species_count; i++) {
        const deck_section *section = deck->species[i];
        bool stands_in = !found && is_negative_without_role(section);
        bool positive = built->species[i].electron && !section_has(section, KEY_ROLE) &&
                        section_number(section, KEY_CHARGE_NUMBER) > 0;
        built->species[i].electron |= stands_in;
        if ((stands_in || positive) && uses_sound_speed(deck)) {
            diagnose_warning(
                deck->log, section->place,
                "this species is %s, but mach counts it as electrons%s; say which it is, "
                "with role = 'electrons' or 'ions'",
                positive ? "positive" : "far heavier than electrons",
                positive ? ", since it is static" : ", since there are no others");
        }
    }
}

/* Release 1.0.0 counted every negative species as electrons. */
static double first_sound_speed(const deck_settings *deck, const problem_physics *built)
{
    problem_species species[ETAWAKE_MAX_SPECIES];
    for (size_t i = 0; i < built->species_count; i++) {
        species[i] = built->species[i];
        species[i].electron |= is_negative_without_role(deck->species[i]);
    }
    return scales_derive(species, built->species_count, 0).sound_speed;
}

/* The sound speed, which `key` needs, or 0 after an error. */
static double find_sound_speed(deck_settings *deck, const problem_physics *built,
                               const deck_section *section, key_id key)
{
    problem_scales rest = scales_derive(built->species, built->species_count, 0);
    if (rest.sound_speed == 0) {
        diagnose_error(deck->log, section_place(section, key),
                       "%s = %s needs a sound speed, but the plasma has no %s; give %s instead",
                       deck_keys[key].name, section_text(section, key),
                       rest.omega_p == 0
                           ? "ions"
                           : "electrons with a temperature (a static species, one with role = "
                             "'electrons' or, in SI, a negative one)",
                       deck_keys[deck_keys[key].replaces].name);
    }
    return rest.sound_speed;
}

/* A flow towards -x leaves its wake where a moving charge does. */
static bool find_flows(deck_settings *deck, problem_physics *built)
{
    for (size_t i = 0; i < built->species_count; i++) {
        const deck_section *section = deck->species[i];
        if (section_has(section, KEY_FLOW_MACH)) {
            double sound_speed = find_sound_speed(deck, built, section, KEY_FLOW_MACH);
            if (sound_speed == 0) {
                return false;
            }
            problem_species *species = &built->species[i];
            species->response.drift = 0 - section_number(section, KEY_FLOW_MACH) * sound_speed;
            species->traits = section_model(section)->traits(&species->response, NULL);
        }
    }
    return true;
}

static bool find_speed(deck_settings *deck, problem_physics *built)
{
    const deck_section *particle = deck->sections[GROUP_PARTICLE];
    key_id key = speed_key(particle);
    built->options.speed = section_number(particle, key);
    built->mass = section_number(particle, KEY_PARTICLE_MASS) * ATOMIC_MASS;
    if (key == KEY_MACH) {
        double sound_speed = find_sound_speed(deck, built, particle, key);
        if (sound_speed == 0) {
            return false;
        }
        built->options.speed *= sound_speed;
        built->mach_corrected =
            built->options.speed != 0 && sound_speed != first_sound_speed(deck, built);
    } else if (key == KEY_ENERGY_EV) {
        if (built->mass == 0) {
            diagnose_error(deck->log, section_place(particle, key),
                           "energy_ev needs the particle's mass; add mass_amu = ... to &particle");
            return false;
        }
        built->options.speed = particle_speed(built->mass, built->options.speed);
    }
    for (size_t i = 0; i < built->species_count && built->options.speed != 0; i++) {
        if (built->species[i].traits.driven) {
            diagnose_error(deck->log, section_place(particle, key),
                           "%s = %s, but model = '%s' (%s) needs the particle at rest; "
                           "set speed = 0 and give the flow as that species' drift or flow_mach",
                           deck_keys[key].name, section_text(particle, key),
                           section_model(deck->species[i])->name,
                           format_place(section_place(deck->species[i], KEY_MODEL)).text);
            return false;
        }
    }
    return true;
}

static text_place off_axis_place(const deck_settings *deck, const problem_physics *built)
{
    size_t first = 0;
    while (first + 1 < built->species_count &&
           !traits_are_off_axis(&built->species[first].traits)) {
        first++;
    }
    return deck->species[first]->place;
}

static void choose_method(deck_settings *deck, problem_physics *built, bool has_speed)
{
    const deck_section *solver = deck->sections[GROUP_SOLVER];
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
    if (code == ETAWAKE_BAD_ARGUMENT) { /* the speed is the one option not yet checked */
        const deck_section *particle = deck->sections[GROUP_PARTICLE];
        diagnose_error(deck->log, section_place(particle, speed_key(particle)), "%s",
                       error.message);
    } else if (section_has(solver, KEY_METHOD)) {
        diagnose_error(deck->log, section_place(solver, KEY_METHOD), "method = '%s': %s",
                       section_text(solver, KEY_METHOD), error.message);
    } else {
        diagnose_error(deck->log,
                       built->plasma->off_axis ? off_axis_place(deck, built) : solver->place, "%s",
                       error.message);
    }
}

void physics_build(deck_settings *deck, problem_physics *built, bool check_stability)
{
    const deck_section *particle = deck->sections[GROUP_PARTICLE];
    built->species_count = deck->species_count;
    bool usable[ETAWAKE_MAX_SPECIES] = {false};
    bool sound = read_species(deck, built, usable);
    if (sound) {
        find_electrons(deck, built);
        sound = find_flows(deck, built);
    }
    if (!build_plasma(deck, built, usable, sound)) {
        return;
    }
    if (check_stability) {
        refuse_if_unstable(deck, built);
    }
    bool has_speed = section_is_sound(particle) && find_speed(deck, built);
    if (!has_speed) {
        built->options.speed = 0; /* any speed serves to find the errors in the choice of method */
    }
    choose_method(deck, built, has_speed);
    if (!has_speed) {
        return;
    }
    bool si = deck_is_si(deck);
    built->charge = si ? section_number(particle, KEY_CHARGE) * ELEMENTARY_CHARGE : 0;
    built->units = units_of_results(section_number(particle, KEY_CHARGE), si);
    scales_update(built);
    cutoffs_build(deck, built);
    if (si) {
        warn_of_problem(deck, built);
    }
    warn_of_degeneracy(deck, built);
}
