/* The keys of one group, typed by the table but still in the user's own terms and units. */
#ifndef ETAWAKE_PROBLEM_SECTION_H
#define ETAWAKE_PROBLEM_SECTION_H

#include "fit/fit.h"
#include "models/model.h"
#include "plasma/state.h"
#include "problem/geometry.h"
#include "problem/keys.h"

/* As etawake_setting. A single value is a list of one. */
typedef struct key_setting {
    etawake_place place; /* its source is NULL unless the user gave it, and "" if by a call */
    bool broken;
    bool may_fill;
    size_t count;
    size_t unstored;
    double number; /* the one value, if `numbers` is NULL */
    const double *numbers;
    const etawake_word *const *words;
    const char *text;
    bool derived;  /* resolving worked it out, from the gas or the grain's radius */
    bool for_case; /* it was set after a case was selected, and so wins over the sweep */
    void *memory;  /* the numbers or the text, if they are the problem's own */
} key_setting;

static inline size_t setting_length(const key_setting *setting)
{
    return setting->unstored > 0 ? setting->unstored : setting->count;
}

/* False for a gap in a list. */
static inline bool setting_has(const key_setting *setting, size_t index)
{
    return index < setting->count && (!setting->words || setting->words[index]);
}

static inline double setting_number(const key_setting *setting, size_t index)
{
    return setting->numbers ? setting->numbers[index] : setting->number;
}

/* Whether it has no number but 0. */
static inline bool setting_is_zero(const key_setting *setting)
{
    bool zero = true;
    for (size_t n = 0; zero && n < setting->count; n++) {
        zero = setting_number(setting, n) == 0;
    }
    return zero;
}

static inline grid_axis setting_as_axis(const key_setting *setting)
{
    return (grid_axis){setting->count,
                       .values = setting->numbers ? setting->numbers : &setting->number};
}

/* A number as the user wrote it, for messages. */
static inline short_text setting_as_typed(const key_setting *setting, size_t index)
{
    return setting->words ? excerpt(setting->words[index]->text)
                          : format_number(setting_number(setting, index));
}

/* Only the settings of its own group's keys are used. */
typedef struct key_section {
    group_id group;
    int species;         /* its position, from 1; 0 in another group */
    etawake_place place; /* that of the whole problem, if the group is absent */
    bool present;
    bool damaged; /* an error may have hidden some of its keys */
    etawake_response *response;
    void *context;
    model_state *table; /* the fit of its columns, once that is made; a given section holds it */
    key_setting settings[KEY_COUNT];
} key_section;

/* One key of one section, or the section itself for KEY_NONE. */
typedef struct key_address {
    const key_section *section; /* NULL for none */
    key_id key;
    etawake_place place;
    const char *typed; /* the name that a call gave, if it is still to be found */
} key_address;

/* Its place is where the key was given, or else where its group is. */
static inline key_address address_of(const key_section *section, key_id key)
{
    etawake_place place = section->settings[key].place;
    return (key_address){section, key, .place = place.source ? place : section->place};
}

static inline bool section_has(const key_section *section, key_id key)
{
    return setting_has(&section->settings[key], 0);
}

/* These give 0 or "" for a key that is not set. */
static inline double section_number(const key_section *section, key_id key)
{
    return section_has(section, key) ? setting_number(&section->settings[key], 0) : 0;
}

static inline int section_keyword(const key_section *section, key_id key)
{
    return (int)section_number(section, key);
}

static inline const char *section_text(const key_section *section, key_id key)
{
    return section->settings[key].text ? section->settings[key].text : "";
}

/* "mach = 1.5", with the number as it was typed, or else 0. */
static inline short_text section_quote(const key_section *section, key_id key)
{
    return format_short(
        "%s = %s", key_name(key),
        section_has(section, key) ? setting_as_typed(&section->settings[key], 0).text : "0");
}

/* Whether nothing in it has been found wrong or missing. */
static inline bool section_is_sound(const key_section *section)
{
    for (key_id key = 0; key < KEY_COUNT; key++) {
        if (section->settings[key].broken) {
            return false;
        }
    }
    return !section->damaged;
}

static inline const species_model *section_model(const key_section *species)
{
    return models_baseline[model_index(section_keyword(species, KEY_MODEL))];
}

/* NULL for a species of another model. The problem is resolved. */
static inline const table_fit *section_fit(const key_section *species)
{
    return section_model(species)->takes_table ? state_contents(species->table) : NULL;
}

/* By its role or else its model, whatever its charge and mass. */
static inline bool section_declares_electrons(const key_section *species)
{
    return section_has(species, KEY_ROLE) ? section_keyword(species, KEY_ROLE) == ROLE_ELECTRONS
                                          : section_model(species)->electrons;
}

/* The key that the section has in place of `key`, or else `key` itself. */
static inline key_id section_stand_in(const key_section *section, key_id key)
{
    for (key_id other = 0; other < KEY_COUNT; other++) {
        if (key_table[other].replaces == key && section_has(section, other)) {
            return other;
        }
    }
    return key;
}

static inline key_id key_of_parameter(const model_parameter *parameter)
{
    return key_find(GROUP_SPECIES, parameter->name);
}

#endif
