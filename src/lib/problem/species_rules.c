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

/* The key by which a species has that parameter. In SI, the field stands for omega_c. */
static key_address address_of_parameter(const etawake_problem *problem, const key_section *species,
                                        const model_parameter *parameter)
{
    key_id key = key_of_parameter(parameter);
    return problem_is_si(problem) && key == KEY_OMEGA_C
               ? address_of(group_of(problem, GROUP_BACKGROUND), KEY_MAGNETIC_FIELD)
               : address_of(species, section_stand_in(species, key));
}

static bool has_parameter(const etawake_problem *problem, const key_section *species,
                          const model_parameter *parameter)
{
    key_address at = address_of_parameter(problem, species, parameter);
    return !setting_is_zero(&at.section->settings[at.key]);
}

static bool is_excluded(const etawake_problem *problem, const key_section *species,
                        const parameter_exclusion *rule)
{
    return has_parameter(problem, species, rule->other) &&
           !(rule->unless && has_parameter(problem, species, rule->unless)) &&
           (!rule->only_with || has_parameter(problem, species, rule->only_with));
}

static const char *advise_direction(const etawake_problem *problem)
{
    return problem_is_deck(problem)
               ? "to change the magnetic field's direction, give direction in &background"
               : "to change the magnetic field's direction, give the field a direction";
}

static bool may_be_given(etawake_problem *problem, const key_section *species,
                         const parameter_use *use)
{
    key_address own = address_of_parameter(problem, species, use->parameter);
    for (int n = 0; n < MAX_EXCLUSIONS && use->exclusions[n].other; n++) {
        const parameter_exclusion *rule = &use->exclusions[n];
        if (has_parameter(problem, species, use->parameter) &&
            is_excluded(problem, species, rule)) {
            key_address other = address_of_parameter(problem, species, rule->other);
            return record_error(
                problem, "conflict", own, "%s is not used with %s%s, because %s; %s",
                key_name(own.key), section_quote(other.section, other.key).text,
                say_where(other).text, rule->reason,
                own.key == KEY_AXIS
                    ? format_short("remove axis, and %s", advise_direction(problem)).text
                    : "remove one of them");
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

/* Fortran's own output has zeros for an axis that was not set. */
static bool is_axis(etawake_problem *problem, const key_section *species, key_id key)
{
    const key_setting *setting = &species->settings[key];
    if (!direction_is_sound(problem, address_of(species, key), setting->may_fill)) {
        return false;
    }
    if (setting_is_zero(setting) ||
        section_has(species, section_stand_in(species, KEY_V_TH_PERP))) {
        return true;
    }
    if (has_parameter(problem, species, &parameter_omega_c)) {
        record_warning(problem, "idle_axis", address_of(species, key),
                       "%s has no effect on a magnetised species; %s", key_name(key),
                       advise_direction(problem));
    } else {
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
                            "a custom species needs units = 'normalized', which allows any "
                            "consistent units, including metres and seconds");
    }
    if (!section_is_sound(species) || !section_is_sound(group_of(problem, GROUP_BACKGROUND)) ||
        (problem_is_si(problem) &&
         !(suits_field(problem, species) && is_warm_enough(problem, species)))) {
        return false;
    }
    for (const parameter_use *use = model->parameters; use->parameter; use++) {
        key_id key = key_of_parameter(use->parameter);
        if (!may_be_given(problem, species, use) ||
            (use->parameter->is_vector && !is_axis(problem, species, key))) {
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
