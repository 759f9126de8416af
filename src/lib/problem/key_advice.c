/* Keys that are unknown, in another group, or not used with the units, model or kind. */
#include <string.h>
#include <strings.h>

#include "problem/steps.h"

/* Names whose nearest key, or whose key in another group, is likely not the one that is meant. */
static const struct {
    group_id group;
    const char *typed;
    const char *meant;
} false_friends[] = {
    {GROUP_RUN, "name", "title"},
    {GROUP_RUN, "file", "output"},
    {GROUP_PARTICLE, "charge_number z", "charge"},
    {GROUP_PARTICLE, "drift velocity v v_x", "speed"},
    {GROUP_PARTICLE, "flow_mach", "mach"},
    {GROUP_PARTICLE, "energy", "energy_ev"},
    {GROUP_PARTICLE, "sigma sigma_z sigma_s sigma_par sigma_parallel length bunch_length",
     "sigma_x"},
    {GROUP_PARTICLE, "sigma_y sigma_r sigma_transverse width", "sigma_perp"},
    {GROUP_PARTICLE, "a r grain_radius dust_radius size", "radius"},
    {GROUP_SPECIES, "charge z", "charge_number"},
    {GROUP_SPECIES, "speed velocity drift_x", "drift"},
    {GROUP_SPECIES, "mach", "flow_mach"},
    {GROUP_SPECIES, "kind", "model"},
    {GROUP_SPECIES, "v_th_x v_th_par v_th_para v_th_parallel", "v_th"},
    {GROUP_SPECIES, "v_th_y v_th_z", "v_th_perp"},
    {GROUP_SPECIES, "temperature_par_ev temperature_para_ev temperature_parallel_ev",
     "temperature_ev"},
    {GROUP_SPECIES, "temperature_par_k temperature_para_k temperature_parallel_k", "temperature_k"},
    {GROUP_BACKGROUND, "axis field_direction b_direction", "direction"},
    {GROUP_BACKGROUND, "theta psi field_angle pitch_angle", "angle"},
    {GROUP_BACKGROUND, "p gas_pressure neutral_pressure", "pressure"},
    {GROUP_BACKGROUND, "e e_field efield", "electric_field"},
    {GROUP_BACKGROUND, "t_gas gas_temperature neutral_temperature", "gas_temperature_k"},
    {GROUP_GRID, "theta phi angle", "psi"},
    {GROUP_GRID, "unit length_unit length_units", "lengths"},
    {GROUP_SOLVER, "model kind", "method"},
};

static key_id false_friend(group_id group, const char *name)
{
    for (size_t i = 0; i < sizeof false_friends / sizeof *false_friends; i++) {
        if (false_friends[i].group == group &&
            text_is_among(name, strlen(name), false_friends[i].typed)) {
            return key_find(group, false_friends[i].meant);
        }
    }
    return KEY_NONE;
}

short_text advise_other_groups(const char *name, bool in_path)
{
    short_text advice = {""};
    for (key_id key = KEY_NONE + 1; key < KEY_COUNT; key++) {
        if (key_table[key].group < GROUP_COUNT && strcasecmp(name, key_name(key)) == 0) {
            const char *group = key_groups[key_table[key].group];
            const char *verb = *advice.text ? " or" : in_path ? "write" : "move it to";
            advice = in_path ? format_short("%s%s %s.%s", advice.text, verb, group, key_name(key))
                             : format_short("%s%s &%s", advice.text, verb, group);
        }
    }
    return advice;
}

/* Its meaning and its unit. A temperature without its unit may as well be in kelvins. */
static short_text describe_key(key_id key)
{
    const key_row *own = &key_table[key];
    const char *unit = strstr(own->meaning, " (SI: ");
    size_t length = unit ? (size_t)(unit - own->meaning) : strlen(own->meaning);
    size_t clause = strcspn(own->meaning, ";");
    bool has_unit = own->unit && !own->units && strcmp(own->unit, "degree") != 0;
    key_id kelvins = key == KEY_TEMPERATURE_EV        ? KEY_TEMPERATURE_K
                     : key == KEY_TEMPERATURE_PERP_EV ? KEY_TEMPERATURE_PERP_K
                                                      : KEY_NONE;
    return format_short("'%s' (%.*s%s%s)%s", own->name, (int)(clause < length ? clause : length),
                        own->meaning, has_unit ? ", in SI: " : "", has_unit ? own->unit : "",
                        kelvins ? format_short(", and '%s' is in kelvins", key_name(kelvins)).text
                                : "");
}

/* The key that a name such as energy_mev or density_cm3 seems to mean, in another unit. */
static key_id key_with_other_unit(group_id group, const char *name)
{
    key_id found = KEY_NONE;
    size_t longest = 0;
    for (key_id key = 0; key < KEY_COUNT; key++) {
        const key_row *own = &key_table[key];
        const char *ending = strrchr(own->name, '_');
        bool has_ending = ending && text_is_among(ending + 1, strlen(ending + 1), "ev k amu");
        size_t stem = has_ending ? (size_t)(ending - own->name) : strlen(own->name);
        if (own->group == group && own->unit && stem > longest &&
            strncasecmp(name, own->name, stem) == 0 && name[stem] == '_') {
            found = key;
            longest = stem;
        }
    }
    return found;
}

key_id refuse_unknown_key(etawake_problem *problem, group_id group, const char *name, bool in_path,
                          key_address at)
{
    short_text elsewhere = advise_other_groups(name, in_path);
    short_text fault = format_short("unknown key '%s' in %s%s", excerpt(name).text,
                                    problem_is_deck(problem) ? "&" : "", key_groups[group]);
    key_id key = false_friend(group, name);
    if (key == KEY_NONE && *elsewhere.text) {
        record_error(problem, "unknown_key", at, "%s; %s", fault.text, elsewhere.text);
        return KEY_NONE;
    }
    size_t edits = 0;
    key_id nearest = key ? key : key_nearest(group, name, &edits);
    key_id with_unit = in_path && !key ? key_with_other_unit(group, name) : KEY_NONE;
    /* x_mn is nearer to x_min than to x in another unit. */
    with_unit = edits > LIKELY_EDITS || with_unit == nearest ? with_unit : KEY_NONE;
    record_error(problem, "unknown_key", at, "%s; the nearest known key is %s%s%s", fault.text,
                 describe_key(with_unit ? with_unit : nearest).text,
                 with_unit              ? "; convert the values to its unit"
                 : *elsewhere.text      ? "; if that is not what is meant, "
                 : edits > LIKELY_EDITS ? ", and etawake check --keys lists them all"
                                        : "",
                 elsewhere.text);
    return edits <= LIKELY_EDITS ? nearest : KEY_NONE;
}

/* Removing a key of the other units would lose what it says, so this names what says it here. */
static short_text advise_in_these_units(const etawake_problem *problem, key_id key)
{
    const key_row *own = &key_table[key];
    if (key == KEY_OMEGA_C) {
        return format_short("give magnetic_field %sinstead",
                            problem_is_deck(problem) ? "in &background " : "");
    }
    if (own->is_parameter) {
        return format_short("give %s instead", key == KEY_OMEGA_P || key == KEY_V_TH
                                                   ? "density, a temperature and mass_amu"
                                                   : "density and a temperature");
    }
    const char *instead = key == KEY_MAGNETIC_FIELD        ? "each species' omega_c"
                          : key == KEY_PARTICLE_MASS       ? "k_max"
                          : key == KEY_RADIUS              ? "charge and k_max"
                          : own->group == GROUP_BACKGROUND ? "the ions' drift and collision_rate"
                          : own->replaces && key != KEY_TEMPERATURE_K
                              ? key_name(own->replaces)
                              : "omega_p and v_th, or the model's own parameters,";
    return format_short("give %s in normalized units instead", instead);
}

void refuse_unused_key(etawake_problem *problem, key_address address, key_id chooser)
{
    const key_section *owner =
        chooser == KEY_UNITS ? group_of(problem, GROUP_RUN) : address.section;
    unsigned users = key_users(address.key, chooser);
    short_text choice = format_short("%s = '%s'", key_name(chooser),
                                     etawake_key_keyword(chooser, section_keyword(owner, chooser)));
    short_text change =
        format_short("set %s = %s", key_name(chooser), key_list_keywords(chooser, users).text);
    if (chooser == KEY_MODEL) {
        choice = say_model(problem, owner);
        change = advise_models(problem, owner, users);
    }
    record_error(
        problem, "unused_key", address, "%s is not used with %s%s%s; %s, or %s",
        key_name(address.key), choice.text,
        owner->settings[chooser].place.source ? "" : " (the default)",
        chooser == KEY_MODEL ? model_why_not(section_model(owner), key_name(address.key)) : "",
        chooser == KEY_UNITS ? advise_in_these_units(problem, address.key).text : "remove it",
        change.text);
}
