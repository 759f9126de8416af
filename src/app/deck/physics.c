#include "deck/physics.h"

/* Rules between a species' keys, which the key table cannot express. */
static bool species_is_consistent(deck_settings *deck, const deck_section *species)
{
    if (!section_is_sound(species)) {
        return false;
    }
    bool collides = section_number(species, KEY_COLLISION_RATE) > 0;
    if (collides && section_has(species, KEY_V_TH_PERP)) {
        diagnose_error(deck->log, section_place(species, KEY_V_TH_PERP),
                       "v_th_perp is not used with collision_rate = %s (%s), because collisions "
                       "make a species isotropic; remove one of them",
                       section_text(species, KEY_COLLISION_RATE),
                       place_phrase(section_place(species, KEY_COLLISION_RATE)).text);
        return false;
    }
    if (!collides && section_keyword(species, KEY_MODEL) == ETAWAKE_FIELD_DRIVEN) {
        diagnose_error(deck->log, section_place(species, KEY_COLLISION_RATE),
                       "model = 'field_driven' needs collisions to hold its drift steady; give a "
                       "collision_rate above 0");
        return false;
    }
    return true;
}

static bool build_plasma(deck_settings *deck, problem *built)
{
    built->plasma = etawake_plasma_new();
    if (!built->plasma) {
        diagnose_error(deck->log, (text_place){.source = deck->name}, "out of memory");
        return false;
    }
    etawake_plasma_set_cancel(built->plasma, deck->log->cancel, NULL);
    bool sound = deck->species_count > 0;
    bool screens = false;
    for (size_t i = 0; i < deck->species_count; i++) {
        if (!species_is_consistent(deck, deck->species[i])) {
            sound = false;
            continue;
        }
        built->species[i] = units_species(deck->species[i], deck_is_si(deck));
        const etawake_species *response = &built->species[i].response;
        if (response->model == ETAWAKE_STATIC && response->k_debye == 0) {
            continue;
        }
        screens = true;
        etawake_error error;
        if (etawake_plasma_add(built->plasma, response, &error) != ETAWAKE_OK) {
            diagnose_error(deck->log, deck->species[i]->place, "this species cannot be used: %s",
                           error.message);
            sound = false;
        }
    }
    if (sound && !screens) {
        diagnose_error(deck->log, section_place(deck->species[0], KEY_K_DEBYE),
                       "k_debye = 0 leaves no plasma; raise it, or add a species");
    }
    return sound && screens;
}

/* The fault lies with what makes the plasma anisotropic, so point at the first such key. */
static text_place instability_place(const deck_settings *deck)
{
    for (size_t i = 0; i < deck->species_count; i++) {
        if (section_number(deck->species[i], KEY_DRIFT) != 0) {
            return section_place(deck->species[i], KEY_DRIFT);
        }
        if (section_has(deck->species[i], KEY_V_TH_PERP)) {
            return section_place(deck->species[i], KEY_V_TH_PERP);
        }
    }
    return deck->species[0]->place;
}

static void refuse_if_unstable(deck_settings *deck, const problem *built)
{
    etawake_error error;
    etawake_growth slow = {.size = sizeof slow};
    if (etawake_plasma_find_growth(built->plasma, &slow, &error) != ETAWAKE_OK) {
        diagnose_error(deck->log, instability_place(deck), "%s", error.message);
    } else if (slow.rate > 0) {
        diagnose_warning(
            deck->log, instability_place(deck),
            "collisions let this stream drive very long waves, which grow slowly: one "
            "of wavenumber %.2g at the rate %.2g. The wake holds only at distances well "
            "below %.1g",
            slow.wavenumber, slow.rate, 1 / slow.wavenumber);
    }
}

static key_id speed_key(const deck_section *particle)
{
    return section_has(particle, KEY_MACH) ? KEY_MACH : KEY_SPEED;
}

static bool find_speed(deck_settings *deck, problem *built)
{
    const deck_section *particle = deck->sections[GROUP_PARTICLE];
    key_id key = speed_key(particle);
    built->speed = section_number(particle, key);
    if (key == KEY_MACH) {
        problem_scales rest = scales_derive(built->species, built->species_count, 0);
        if (rest.sound_speed == 0) {
            diagnose_error(deck->log, section_place(particle, key),
                           "mach = %s needs a sound speed, but the plasma has no %s; give speed "
                           "instead",
                           section_text(particle, key),
                           rest.omega_p == 0 ? "ions"
                                             : "electrons (a static species or, in SI, one with a "
                                               "negative charge_number)");
            return false;
        }
        built->speed *= rest.sound_speed;
    }
    for (size_t i = 0; i < built->species_count && built->speed != 0; i++) {
        if (built->species[i].response.model == ETAWAKE_FIELD_DRIVEN) {
            diagnose_error(deck->log, section_place(particle, key),
                           "%s = %s, but model = 'field_driven' (%s) needs the particle at rest; "
                           "set speed = 0 and give the flow as that species' drift",
                           deck_keys[key].name, section_text(particle, key),
                           place_phrase(section_place(deck->species[i], KEY_MODEL)).text);
            return false;
        }
    }
    return true;
}

static void choose_method(deck_settings *deck, problem *built)
{
    const deck_section *solver = deck->sections[GROUP_SOLVER];
    built->method = section_keyword(solver, KEY_METHOD);
    etawake_options options = problem_options(built);
    etawake_error error;
    etawake_code code = etawake_method_choose(built->plasma, &options, &built->method, &error);
    if (code == ETAWAKE_OK) {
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
        diagnose_error(deck->log, solver->place, "%s", error.message);
    }
}

void physics_build(deck_settings *deck, problem *built, bool check_stability)
{
    const deck_section *particle = deck->sections[GROUP_PARTICLE];
    built->species_count = deck->species_count;
    if (!build_plasma(deck, built)) {
        return;
    }
    if (check_stability) {
        refuse_if_unstable(deck, built);
    }
    bool has_speed = section_is_sound(particle) && find_speed(deck, built);
    if (!has_speed) {
        built->speed = 0; /* any speed serves to find the errors in the choice of method */
    }
    choose_method(deck, built);
    if (has_speed) {
        built->k_max = section_number(particle, KEY_K_MAX);
        built->units = units_of_results(section_number(particle, KEY_CHARGE), deck_is_si(deck));
        built->scales = scales_derive(built->species, built->species_count, built->speed);
    }
    if (has_speed && deck_is_si(deck)) {
        units_warn(deck, built);
    }
}
