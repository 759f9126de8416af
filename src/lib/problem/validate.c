/* Checks settings against the table of keys, and fills in the defaults. */
#include <stdlib.h>
#include <string.h>

#include "common/si.h"
#include "problem/steps.h"

static const key_section *owner_of(const etawake_problem *problem, const key_section *section,
                                   key_id chooser)
{
    return chooser == KEY_UNITS ? group_of(problem, GROUP_RUN) : section;
}

/* After an error in a choice, nobody knows which keys it would have used. */
static bool is_in_doubt(const etawake_problem *problem, const key_section *section, key_id key,
                        key_id chooser)
{
    const key_section *owner = owner_of(problem, section, chooser);
    return (owner->settings[chooser].broken || (owner->damaged && !section_has(owner, chooser))) &&
           key_users(key, chooser);
}

/* A Fortran program writes every variable of a group, with zeros in those that it does not use. */
static bool is_filling(const key_setting *setting, key_id key)
{
    return setting->may_fill && key_table[key].type == ETAWAKE_NUMBER && setting_is_zero(setting);
}

bool grid_lists_points(const key_section *grid)
{
    const key_setting *file = &grid->settings[KEY_FILE];
    return section_keyword(grid, KEY_KIND) == ETAWAKE_POINTS && file->count == 0 && !file->broken &&
           section_has(grid, KEY_X) && section_has(grid, KEY_Y) &&
           !(is_filling(&grid->settings[KEY_X], KEY_X) &&
             is_filling(&grid->settings[KEY_Y], KEY_Y));
}

/* Each choice defaults to its first keyword, so this holds before the defaults are filled in. */
key_id validate_excluder(const etawake_problem *problem, const key_section *section, key_id key)
{
    const key_id choosers[] = {key_chooser(section->group), KEY_UNITS};
    if ((key == KEY_X || key == KEY_Y || key == KEY_Z || key == KEY_FILE) &&
        grid_lists_points(section)) {
        bool unused = key == KEY_FILE || (key == KEY_Z && is_filling(&section->settings[key], key));
        return unused ? KEY_KIND : KEY_NONE;
    }
    for (size_t i = 0; i < sizeof choosers / sizeof *choosers; i++) {
        unsigned users = key_users(key, choosers[i]);
        int choice = section_keyword(owner_of(problem, section, choosers[i]), choosers[i]);
        if (users && !(users & 1U << choice)) {
            return choosers[i];
        }
    }
    return KEY_NONE;
}

static void refuse_unused(etawake_problem *problem, key_section *section, key_id key,
                          key_id chooser)
{
    key_setting *unused = &section->settings[key];
    if (setting_length(unused) > 0 && !is_filling(unused, key)) {
        refuse_unused_key(problem, address_of(section, key), chooser);
        unused->broken = true;
    } else {
        *unused = (key_setting){.broken = unused->broken};
    }
}

static bool check_element(etawake_problem *problem, key_address address, size_t index)
{
    const key_setting *setting = &address.section->settings[address.key];
    const key_range *range = key_table[address.key].range;
    double number = setting_number(setting, index);
    const char *fault = "is out of range";
    short_text wanted;
    if (!isfinite(number) && number != range->most) {
        fault = "is not finite";
        wanted = format_short("a finite number");
    } else if (number != 0 && fabs(number) < NUMBER_SMALLEST && !range->whole &&
               !range->may_be_tiny && number >= range->least) {
        wanted = format_short("0 or a magnitude from %g to %g", NUMBER_SMALLEST, NUMBER_LARGEST);
    } else if ((range->whole && number != floor(number)) || number < range->least ||
               number > range->most || (range->not_zero && number == 0)) {
        fault = range->whole && number != floor(number) ? "is not an integer" : fault;
        wanted = fabs(number) > NUMBER_LARGEST ? format_short("0 or a magnitude from %g to %g",
                                                              NUMBER_SMALLEST, NUMBER_LARGEST)
                                               : format_short("%s", range->wanted);
    } else {
        return true;
    }
    address.place = setting->words ? setting->words[index]->place : address.place;
    return record_error(problem, "out_of_range", address, "%s = %s %s; give %s",
                        key_name(address.key), setting_as_typed(setting, index).text, fault,
                        wanted.text);
}

/* Whoever uses an unstored list refuses its length. A repeated word is checked once. */
static void check_range(etawake_problem *problem, key_section *section, key_id key)
{
    key_setting *setting = &section->settings[key];
    const char *name = key_name(key);
    if (key_table[key].type != ETAWAKE_NUMBER || setting->unstored > 0 ||
        (setting->count > 1 && problem->lists_are_checked)) {
        return;
    }
    bool sound = true;
    for (size_t i = 0; i < setting->count && (sound || !records_are_full(problem)); i++) {
        if (!setting_has(setting, i) && !setting->broken) {
            record_error(problem, "missing", address_of(section, key),
                         "%s(%zu) has no value; give every element from %s(1) to %s(%zu)", name,
                         i + 1, name, name, setting->count);
            setting->broken = true;
        } else if (setting_has(setting, i) &&
                   (i == 0 || !setting->words || setting->words[i] != setting->words[i - 1])) {
            sound &= check_element(problem, address_of(section, key), i);
        }
    }
    setting->broken |= !sound;
}

/* The first alternative of `key`; if `section` is not NULL, of those that the user gave there or
 * tried to. */
static key_id find_alternative(const key_section *section, key_id key)
{
    for (key_id other = 0; other < KEY_COUNT; other++) {
        if ((!section || section->settings[other].place.source ||
             section->settings[other].broken) &&
            keys_are_alternatives(key, other)) {
            return other;
        }
    }
    return KEY_NONE;
}

static void refuse_alternatives(etawake_problem *problem, key_section *section, key_id key,
                                key_id alternative)
{
    etawake_place other = section->settings[alternative].place;
    if (problem_is_deck(problem)) {
        record_error(problem, "conflict", address_of(section, key),
                     "%s is given here and %s at %s; keep only one of them", key_name(key),
                     key_name(alternative), format_place(other).text);
    } else {
        record_error(problem, "conflict", address_of(section, key),
                     "%s and %s are both given; keep only one of them", key_name(key),
                     key_name(alternative));
    }
    section->settings[key].broken = true;
}

/* For ions that would take that key from the gas, if they had another model. */
static short_text advise_gas(const etawake_problem *problem, const key_section *section, key_id key)
{
    bool would_take = (key == KEY_MASS_AMU || key == KEY_TEMPERATURE_EV) &&
                      gas_supplies(problem, section, KEY_COLLISION_RATE);
    return would_take
               ? format_short(", or %s to take it from the gas",
                              advise_models(problem, section, 1U << ETAWAKE_FIELD_DRIVEN).text)
               : (short_text){""};
}

/* A species with no model is Maxwellian, which is seldom meant for electrons that have no mass. */
static const char *advise_static(const key_section *section, key_id key)
{
    return key == KEY_MASS_AMU && !section->settings[KEY_MODEL].place.source
               ? "; for electrons that only screen, set model = 'static'"
               : "";
}

static void refuse_missing(etawake_problem *problem, key_section *section, key_id key)
{
    key_id other = find_alternative(NULL, key);
    const char *group = key_groups[section->group];
    const char *name = key_name(key);
    key_address address = address_of(section, key);
    short_text hint =
        format_short("%s%s", advise_gas(problem, section, key).text, advise_static(section, key));
    if (!problem_is_deck(problem)) {
        record_error(problem, "missing", address, "the %s has no %s; give %s%s%s%s", group, name,
                     name, other ? " or " : "", key_name(other), hint.text);
    } else if (section->present) {
        record_error(problem, "missing", address, "&%s has no %s; add %s = ...%s%s%s%s", group,
                     name, name, other ? " or " : "", key_name(other), other ? " = ..." : "",
                     hint.text);
    } else {
        record_error(problem, "missing", address,
                     "there is no &%s group; add one, such as &%s %s = ... /", group, group, name);
        section->damaged = true;
    }
    section->settings[key].broken = true;
}

/* NaN for a key without one. The defaults of later keys are left out, so that the first release
 * reads the resolved deck. */
static double default_of(const key_section *section, key_id key)
{
    const char *text = key_table[key].added ? NULL : key_table[key].fallback;
    if (text) {
        return key_table[key].type == ETAWAKE_KEYWORD ? key_find_keyword(key, text, strlen(text))
                                                      : strtod(text, NULL);
    }
    if (key == KEY_SPEED && section_has(section, KEY_RADIUS)) {
        return 0;
    }
    if (key == KEY_MASS_AMU && section_model(section)->electrons) {
        return strtod(format_short("%.13g", ELECTRON_MASS / ATOMIC_MASS).text, NULL);
    }
    return key != KEY_CHARGE_NUMBER ? NAN : section_declares_electrons(section) ? -1 : 1;
}

/* Whether a later step works the key out, if it is not given. */
static bool is_left_open(const etawake_problem *problem, const key_section *section, key_id key)
{
    return key == KEY_CHARGE ? section_has(section, KEY_RADIUS)
                             : gas_supplies(problem, section, key);
}

static void validate_key(etawake_problem *problem, key_section *section, key_id key)
{
    key_setting *setting = &section->settings[key];
    bool doubt = is_in_doubt(problem, section, key, KEY_UNITS) ||
                 is_in_doubt(problem, section, key, key_chooser(section->group));
    key_id excluder = doubt ? KEY_NONE : validate_excluder(problem, section, key);
    key_id alternative = find_alternative(section, key);
    if (excluder != KEY_NONE) {
        refuse_unused(problem, section, key, excluder);
    } else if (setting_length(setting) > 0) {
        check_range(problem, section, key);
        if (alternative != KEY_NONE && alternative < key &&
            setting_length(&section->settings[alternative]) > 0) {
            refuse_alternatives(problem, section, key, alternative);
        }
    } else if (doubt) {
        section->damaged = true;
    } else if (setting->broken || section->damaged || alternative != KEY_NONE ||
               is_left_open(problem, section, key)) {
        return;
    } else if (!isnan(default_of(section, key))) {
        *setting = (key_setting){setting->place, .count = 1, .number = default_of(section, key)};
    } else if (key_table[key].required &&
               !(key == KEY_TEMPERATURE_EV && section_model(section)->takes_table)) {
        refuse_missing(problem, section, key);
    }
}

static void validate_section(etawake_problem *problem, key_section *section)
{
    for (key_id key = 0; key < KEY_COUNT; key++) {
        if (key_table[key].group == section->group) {
            validate_key(problem, section, key);
        }
    }
}

void validate_keys(etawake_problem *problem)
{
    bool deck = problem_is_deck(problem);
    for (group_id group = 0; group < GROUP_COUNT; group++) {
        bool optional = group == GROUP_SWEEP || (group == GROUP_GRID && !deck);
        if (group == GROUP_SPECIES) {
            for (size_t i = 0; i < problem->species_count; i++) {
                validate_section(problem, species_of(problem, i));
            }
        } else if (!optional || group_of(problem, group)->present) {
            validate_section(problem, group_of(problem, group));
        }
    }
    key_section *background = group_of(problem, GROUP_BACKGROUND);
    key_setting *along = &background->settings[KEY_DIRECTION];
    along->broken =
        along->broken || !direction_is_sound(problem, address_of(background, KEY_DIRECTION), false);
    gas_check_keys(problem);
    if (problem->species_count == 0) {
        record_error(problem, "missing", address_of(group_of(problem, GROUP_SPECIES), KEY_NONE),
                     deck ? "there is no &species group; add one for each species of the plasma"
                          : "there is no species; set a key of one, such as species.ions.omega_p");
    }
}
