/* The rules of a model's table that lie between keys. */
#include "problem/steps.h"

static bool can_be_cold(const species_model *model)
{
    const parameter_use *use = model->parameters;
    while (use->parameter && use->parameter->zero != ZERO_IS_COLD &&
           use->parameter->zero != ZERO_IS_ORDINARY) {
        use++;
    }
    return use->parameter != NULL;
}

static bool may_be_given(etawake_problem *problem, const key_section *species,
                         const parameter_use *use)
{
    key_id key = section_stand_in(species, key_of_parameter(use->parameter));
    for (int n = 0; n < MAX_EXCLUSIONS && use->exclusions[n].other; n++) {
        key_address other = address_of(species, key_of_parameter(use->exclusions[n].other));
        if (problem_is_si(problem) && other.key == KEY_OMEGA_C) { /* the field stands for it */
            other = address_of(group_of(problem, GROUP_BACKGROUND), KEY_MAGNETIC_FIELD);
        }
        if (section_number(other.section, other.key) != 0 && section_number(species, key) != 0) {
            return record_error(problem, "conflict", address_of(species, key),
                                "%s is not used with %s%s, because %s; remove one of them",
                                key_name(key), section_quote(other.section, other.key).text,
                                say_where(other).text, use->exclusions[n].reason);
        }
    }
    return true;
}

/* In SI. A species without a mass stays static in a field. */
static bool suits_field(etawake_problem *problem, const key_section *species)
{
    key_address field = address_of(group_of(problem, GROUP_BACKGROUND), KEY_MAGNETIC_FIELD);
    unsigned gyrating = key_users(KEY_OMEGA_C, KEY_MODEL);
    return section_number(field.section, field.key) == 0 || !section_has(species, KEY_MASS_AMU) ||
           gyrating & 1U << section_model(species)->number ||
           record_error(problem, "conflict", address_of(species, KEY_MODEL),
                        "%s cannot be magnetised%s, and %s%s; remove the field, or %s",
                        say_model(problem, species).text,
                        model_why_not(section_model(species), key_name(KEY_OMEGA_C)),
                        section_quote(field.section, field.key).text, say_where(field).text,
                        advise_models(problem, species, gyrating).text);
}

/* In SI. */
static bool is_warm_enough(etawake_problem *problem, const key_section *species)
{
    const species_model *model = section_model(species);
    key_id key = section_stand_in(species, KEY_TEMPERATURE_EV);
    return section_number(species, key) != 0 || can_be_cold(model) || model->takes_table ||
           record_error(problem, "too_cold", address_of(species, key),
                        "%s needs a temperature above 0; for the cold fluid, give mass_amu and %s",
                        say_model(problem, species).text,
                        advise_models(problem, species, 1U << ETAWAKE_MAXWELLIAN).text);
}

/* Fortran's own output has zeros for a direction that was not set. */
static bool is_direction(etawake_problem *problem, const key_section *species, key_id key)
{
    const key_setting *setting = &species->settings[key];
    bool zero = true;
    for (size_t n = 0; n < setting->count; n++) {
        zero &= setting_number(setting, n) == 0;
    }
    size_t count = setting_length(setting);
    if (count > 0 && (count != 3 || (zero && !setting->may_fill))) {
        return record_error(
            problem, "out_of_range", address_of(species, key),
            "%s %s; give a direction as three numbers, such as 1, 1, 0", key_name(key),
            count != 3 ? format_short("has %zu number%s", count, plural(count)).text : "is zero");
    }
    if (!zero && !section_has(species, section_stand_in(species, KEY_V_TH_PERP))) {
        record_warning(problem, "idle_axis", address_of(species, key),
                       "%s has no effect without v_th_perp%s", key_name(key),
                       problem_is_si(problem) ? ", temperature_perp_ev or temperature_perp_k" : "");
    }
    return true;
}

bool species_is_consistent(etawake_problem *problem, const key_section *species)
{
    const species_model *model = section_model(species);
    if (model->takes_function && problem_is_si(problem)) {
        return record_error(problem, "custom_species", address_of(species, KEY_MODEL),
                            "a custom species needs units = 'normalized', in which metres and "
                            "seconds serve as well as any");
    }
    if (!section_is_sound(species) || !section_is_sound(group_of(problem, GROUP_BACKGROUND)) ||
        (problem_is_si(problem) &&
         !(suits_field(problem, species) && is_warm_enough(problem, species)))) {
        return false;
    }
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        key_id key = key_of_parameter(use->parameter);
        if (!may_be_given(problem, species, use) ||
            (use->parameter->is_vector && !is_direction(problem, species, key))) {
            return false;
        }
        if (use->required && key_table[key].fallback && section_number(species, key) == 0) {
            return record_error(problem, "out_of_range", address_of(species, key),
                                "%s %s; give a %s above 0", say_model(problem, species).text,
                                use->reason, key_name(key));
        }
    }
    return true;
}
