/* Checks settings against the key table, and fills in the defaults. */
#include <math.h>

#include "common/si.h"
#include "deck/advice.h"
#include "text/number.h"

static const deck_section *section_of(const deck_settings *deck, const deck_section *section,
                                      key_id chooser)
{
    return chooser == KEY_UNITS ? deck->sections[GROUP_RUN] : section;
}

static unsigned users_of(key_id key, key_id chooser)
{
    return chooser == KEY_UNITS ? deck_keys[key].units : deck_keys[key].variants;
}

/* After an error in a choice, nobody knows which keys it would have used. */
static bool is_in_doubt(const deck_settings *deck, deck_address address, key_id chooser)
{
    const deck_section *owner = section_of(deck, address.section, chooser);
    return users_of(address.key, chooser) &&
           (owner->settings[chooser].broken || (owner->damaged && !section_has(owner, chooser)));
}

/* Each choice defaults to its first keyword, so this holds before the defaults are filled in. */
key_id deck_excluder(const deck_settings *deck, deck_address address)
{
    const key_id choosers[] = {group_chooser(address.section->group), KEY_UNITS};
    for (size_t i = 0; i < sizeof choosers / sizeof *choosers; i++) {
        unsigned users = users_of(address.key, choosers[i]);
        int choice = section_keyword(section_of(deck, address.section, choosers[i]), choosers[i]);
        if (users && !(users & 1U << choice)) {
            return choosers[i];
        }
    }
    return KEY_NONE;
}

/* A Fortran program writes every variable of a group, with zeros in those that it does not use. */
static bool is_placeholder(const deck_setting *setting, key_id key)
{
    for (size_t i = 0; i < setting->count; i++) {
        if (setting->elements[i].number != 0) {
            return false;
        }
    }
    return setting->capitals && !setting->unstored_non_zero && deck_keys[key].type == TYPE_NUMBER;
}

static void refuse_unused(deck_settings *deck, deck_address address, key_id chooser)
{
    deck_setting *unused = &address.section->settings[address.key];
    bool refused = setting_is_given(unused) && !is_placeholder(unused, address.key);
    if (refused) {
        refuse_unused_key(deck, address, chooser);
        unused->broken = true;
    } else {
        bool broken = unused->broken;
        deck_clear(deck, unused);
        unused->broken = broken;
    }
}

static void check_element(deck_settings *deck, key_id key, const setting_element *element)
{
    const key_range *range = deck_keys[key].range;
    const char *name = deck_keys[key].name;
    const namelist_value *origin = element->origin;
    double number = element->number;
    if (range->whole && number != floor(number)) {
        diagnose_error(deck->log, origin->place, "%s = %s is not an integer; give %s", name,
                       excerpt(origin->text).text, range->wanted);
    } else if (number < range->least || number > range->most || (range->not_zero && number == 0)) {
        diagnose_error(deck->log, origin->place, "%s = %s is out of range; give %s", name,
                       excerpt(origin->text).text, range->wanted);
    } else if (number != 0 && fabs(number) < NUMBER_SMALLEST) {
        number_diagnose(deck->log, origin->place, name, origin->text, NUMBER_EXTREME);
    }
}

void deck_check_range(deck_settings *deck, deck_address address)
{
    deck_setting *setting = &address.section->settings[address.key];
    const deck_key *key = &deck_keys[address.key];
    size_t errors = deck->log->errors;
    const namelist_value *previous = NULL;
    for (size_t i = 0; key->type == TYPE_NUMBER && i < setting->count; i++) {
        const setting_element *element = &setting->elements[i];
        if (!element->origin && !setting->broken) {
            diagnose_error(deck->log, setting->place,
                           "%s(%zu) has no value; give every element from %s(1) to %s(%zu)",
                           key->name, i + 1, key->name, key->name, setting->count);
            setting->broken = true;
        } else if (element->origin && element->origin != previous && !diagnostics_full(deck->log)) {
            check_element(deck, address.key, element);
        }
        previous = element->origin;
    }
    setting->broken |= deck->log->errors > errors;
}

/* An alternative of `key` that the user gave, or tried to. */
static key_id given_alternative(const deck_section *section, key_id key)
{
    for (key_id other = 0; other < KEY_COUNT; other++) {
        const deck_setting *alternative = &section->settings[other];
        if ((alternative->place.source || alternative->broken) &&
            keys_are_alternatives(key, other)) {
            return other;
        }
    }
    return KEY_NONE;
}

static void refuse_alternatives(deck_settings *deck, deck_section *section, key_id key,
                                key_id alternative)
{
    diagnose_error(deck->log, section->settings[key].place,
                   "%s is given here and %s at %s; keep only one of them", deck_keys[key].name,
                   deck_keys[alternative].name,
                   format_place(section->settings[alternative].place).text);
    section->settings[key].broken = true;
}

static void refuse_missing(deck_settings *deck, deck_section *section, key_id key)
{
    key_id other = key_first_alternative(key);
    const char *group = group_names[section->group];
    const char *name = deck_keys[key].name;
    if (section->present) {
        diagnose_error(deck->log, section->place, "&%s has no %s; add %s = ...%s%s%s", group, name,
                       name, other ? " or " : "", deck_keys[other].name, other ? " = ..." : "");
    } else {
        diagnose_error(deck->log, section->place,
                       "there is no &%s group; add one, such as &%s %s = ... /", group, group,
                       name);
        section->damaged = true;
    }
    section->settings[key].broken = true;
}

static void validate_key(deck_settings *deck, deck_address address)
{
    deck_section *section = address.section;
    const deck_key *key = &deck_keys[address.key];
    const deck_setting *setting = &section->settings[address.key];
    bool doubt = is_in_doubt(deck, address, KEY_UNITS) ||
                 is_in_doubt(deck, address, group_chooser(section->group));
    key_id excluder = doubt ? KEY_NONE : deck_excluder(deck, address);
    key_id alternative = given_alternative(section, address.key);
    if (excluder != KEY_NONE) {
        refuse_unused(deck, address, excluder);
    } else if (setting_is_given(setting)) {
        if (setting->unstored == 0) { /* otherwise whoever uses it refuses its length */
            deck_check_range(deck, address);
        }
        if (alternative != KEY_NONE && alternative < address.key &&
            setting_is_given(&section->settings[alternative])) {
            refuse_alternatives(deck, section, address.key, alternative);
        }
    } else if (doubt) {
        section->damaged = true;
    } else if (setting->broken || section->damaged || alternative != KEY_NONE) {
        return;
    } else if (key->fallback && !key->added) { /* so the first release reads the resolved deck */
        deck_set_default(deck, address, key->fallback);
    } else if (address.key == KEY_CHARGE_NUMBER) {
        deck_set_default(deck, address, section_declares_electrons(section) ? "-1" : "1");
    } else if (address.key == KEY_MASS_AMU && section_model(section)->electrons) {
        deck_set_default(deck, address,
                         arena_print(deck->arena, "%.13g", ELECTRON_MASS / ATOMIC_MASS));
    } else if (key->required) {
        refuse_missing(deck, section, address.key);
    }
}

static void validate_section(deck_settings *deck, deck_section *section)
{
    for (key_id key = 0; key < KEY_COUNT; key++) {
        if (deck_keys[key].group == section->group) {
            validate_key(deck, (deck_address){section, key});
        }
    }
}

void deck_validate(deck_settings *deck)
{
    for (group_id group = 0; group < GROUP_COUNT; group++) {
        if (group == GROUP_SPECIES) {
            for (size_t i = 0; i < deck->species_count; i++) {
                validate_section(deck, deck->species[i]);
            }
        } else if (group != GROUP_SWEEP || deck->sections[group]->present) {
            validate_section(deck, deck->sections[group]);
        }
    }
    if (deck->species_count == 0) {
        diagnose_error(deck->log, (text_place){.source = deck->name},
                       "there is no &species group; add one for each species of the plasma");
    }
}

bool section_is_sound(const deck_section *section)
{
    for (key_id key = 0; key < KEY_COUNT; key++) {
        if (section->settings[key].broken) {
            return false;
        }
    }
    return !section->damaged;
}
