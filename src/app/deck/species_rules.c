/* The rules of a model's table that lie between keys. */
#include "deck/species_rules.h"
#include "common/si.h"
#include "deck/advice.h"
#include "deck/units.h"

static bool can_be_cold(const species_model *model)
{
    const parameter_use *use = model->parameters;
    while (use->parameter && use->parameter->zero != ZERO_IS_COLD) {
        use++;
    }
    return use->parameter != NULL;
}

/* In SI, the magnetic field stands for every species' cyclotron frequency. */
static deck_address source_of(deck_settings *deck, deck_section *species,
                              const model_parameter *parameter)
{
    return deck_is_si(deck) && parameter == &parameter_omega_c
               ? (deck_address){deck->sections[GROUP_BACKGROUND], KEY_MAGNETIC_FIELD}
               : (deck_address){species, key_find(parameter->name)};
}

/* The key that the species has in place of `key`, or else `key` itself. */
static key_id as_given(const deck_section *species, key_id key)
{
    for (key_id other = 0; other < KEY_COUNT; other++) {
        if (deck_keys[other].replaces == key && section_has(species, other)) {
            return other;
        }
    }
    return key;
}

static bool may_be_given(deck_settings *deck, deck_section *species, const parameter_use *use)
{
    key_id key = as_given(species, key_find(use->parameter->name));
    for (int n = 0; n < MAX_EXCLUSIONS && use->exclusions[n].other; n++) {
        deck_address other = source_of(deck, species, use->exclusions[n].other);
        if (section_number(other.section, other.key) != 0 && section_number(species, key) != 0) {
            diagnose_error(deck->log, section_place(species, key),
                           "%s is not used with %s = %s (%s), because %s; remove one of them",
                           deck_keys[key].name, deck_keys[other.key].name,
                           section_text(other.section, other.key),
                           format_place(section_place(other.section, other.key)).text,
                           use->exclusions[n].reason);
            return false;
        }
    }
    return true;
}

/* A species without a mass stays static in a field. */
static bool suits_field(deck_settings *deck, deck_section *species)
{
    const deck_section *background = deck->sections[GROUP_BACKGROUND];
    key_id gyration = key_find(parameter_omega_c.name);
    if (!deck_is_si(deck) || section_number(background, KEY_MAGNETIC_FIELD) == 0 ||
        !section_has(species, KEY_MASS_AMU) ||
        deck_keys[gyration].variants & 1U << section_model(species)->number) {
        return true;
    }
    diagnose_error(deck->log, section_place(species, KEY_MODEL),
                   "model = '%s' cannot be magnetised, and magnetic_field = %s (%s); remove the "
                   "field, or set model = %s%s",
                   section_model(species)->name, section_text(background, KEY_MAGNETIC_FIELD),
                   format_place(section_place(background, KEY_MAGNETIC_FIELD)).text,
                   format_keywords(KEY_MODEL, deck_keys[gyration].variants).text,
                   role_to_keep(species));
    return false;
}

/* In SI. The temperature that it names is rounded up. */
static bool is_warm_enough(deck_settings *deck, const deck_section *species)
{
    const species_model *model = section_model(species);
    key_id key = section_has(species, KEY_TEMPERATURE_K) ? KEY_TEMPERATURE_K : KEY_TEMPERATURE_EV;
    si_species unit = units_given(deck, species);
    unit.temperature = key == KEY_TEMPERATURE_K ? BOLTZMANN : ELEMENTARY_CHARGE;
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        const model_parameter *parameter = use->parameter;
        double least = parameter->least > 0 ? parameter->least / parameter->from_si(&unit) : 0;
        if (section_number(species, key) < least) {
            diagnose_error(deck->log, section_place(species, key),
                           "%s = %s gives %s = %.3g, below the %g that model = '%s' can have; use "
                           "%s = %.4g, since %s",
                           deck_keys[key].name, section_text(species, key), parameter->name,
                           parameter->least * section_number(species, key) / least,
                           parameter->least, model->name, deck_keys[key].name, 1.0006 * least,
                           parameter->if_less);
            return false;
        }
    }
    if (section_number(species, key) == 0 && !can_be_cold(model)) {
        diagnose_error(
            deck->log, section_place(species, key),
            "model = '%s' needs a temperature above 0; for the cold fluid, give mass_amu "
            "and set model = 'maxwellian'%s",
            model->name, role_to_keep(species));
        return false;
    }
    return true;
}

/* Fortran's own output has zeros for a direction that was not set. */
static bool is_direction(deck_settings *deck, const deck_section *species, key_id key)
{
    const deck_setting *setting = &species->settings[key];
    bool zero = true;
    for (size_t n = 0; n < setting->count; n++) {
        zero &= setting->elements[n].number == 0;
    }
    size_t count = setting_length(setting);
    if (count > 0 && (count != 3 || (zero && !setting->capitals))) {
        diagnose_error(
            deck->log, setting->place, "%s %s; give a direction as three numbers, such as 1, 1, 0",
            deck_keys[key].name,
            count != 3 ? format_short("has %zu number%s", count, plural(count)).text : "is zero");
        return false;
    }
    key_id across = as_given(species, key_find("v_th_perp"));
    if (!zero && !section_has(species, across)) {
        diagnose_warning(deck->log, setting->place, "%s has no effect without %s%s",
                         deck_keys[key].name, deck_keys[across].name,
                         deck_is_si(deck) ? ", temperature_perp_ev or temperature_perp_k" : "");
    }
    return true;
}

bool species_is_consistent(deck_settings *deck, deck_section *species)
{
    if (!section_is_sound(species) || !section_is_sound(deck->sections[GROUP_BACKGROUND]) ||
        !suits_field(deck, species) || (deck_is_si(deck) && !is_warm_enough(deck, species))) {
        return false;
    }
    const species_model *model = section_model(species);
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        key_id key = key_find(use->parameter->name);
        if (!may_be_given(deck, species, use) ||
            (use->parameter->is_vector && !is_direction(deck, species, key))) {
            return false;
        }
        if (use->required && deck_keys[key].fallback && section_number(species, key) == 0) {
            diagnose_error(deck->log, section_place(species, key),
                           "model = '%s' %s; give a %s above 0", model->name, use->reason,
                           deck_keys[key].name);
            return false;
        }
    }
    return true;
}
