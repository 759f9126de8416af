#include "problem/keys.h"

#include <float.h>
#include <string.h>
#include <strings.h>

#include "base/abi_struct.h"
#include "base/failure.h"
#include "fit/samples.h"
#include "models/model.h"

const char *const key_groups[GROUP_COUNT] = {"run",  "particle", "species", "background",
                                             "grid", "solver",   "sweep"};

static const char *const field_names[] = {"induced", "electric", "density", NULL};
static const char *const unit_names[] = {"normalized", "si", NULL};
static const char *const role_names[] = {"electrons", "ions", NULL};
static const char *const gas_names[] = {"helium", "neon", "argon", NULL}; /* as in gas_kind */
static const char *const kind_names[] = {"cartesian", "polar", "points", NULL};
static const char *const length_names[] = {"deck", "wake", "debye", "debye_e", NULL};
static const char *const spacing_names[] = {"linear", "log", NULL};
static const char *const unstable_names[] = {"stop", "skip", NULL};
static const char *const truth_names[] = {".false.", ".true.", NULL};
static const char *const method_names[] = {"", "romberg", "classic", "spectral", NULL};

static const key_range any = {-NUMBER_LARGEST, NUMBER_LARGEST, .wanted = "a number"};
static const key_range any_size = {-DBL_MAX, DBL_MAX, .may_be_tiny = true, .wanted = "a number"};
static const key_range not_zero = {-NUMBER_LARGEST, NUMBER_LARGEST, .not_zero = true,
                                   .wanted = "a number other than 0"};
static const key_range not_negative = {0, NUMBER_LARGEST, .wanted = "a number of 0 or more"};
static const key_range positive = {0, NUMBER_LARGEST, .not_zero = true,
                                   .wanted = "a number above 0"};
static const key_range cutoff = {0, INFINITY, .not_zero = true, .wanted = "a number above 0"};
static const key_range tail = {0x1.8000000000001p0, NUMBER_LARGEST, .wanted = "a number above 1.5"};
static const key_range angle = {-360, 360, .wanted = "degrees from -360 to 360"};
static const key_range count = {1, MAX_GRID_POINTS, .whole = true,
                                .wanted = "a whole number from 1 to 2^34"};
static const key_range cases = {2, MAX_SWEEP_CASES, .whole = true,
                                .wanted = "a whole number from 2 to 10000"};
static const key_range tolerance = {ETAWAKE_MIN_TOLERANCE, ETAWAKE_MAX_TOLERANCE,
                                    .wanted = "a number from 1e-11 to 0.1"};

enum {
    NORMALIZED = 1 << UNITS_NORMALIZED,
    SI = 1 << UNITS_SI,
    CARTESIAN = 1 << ETAWAKE_CARTESIAN,
    POLAR = 1 << ETAWAKE_POLAR,
    POINTS = 1 << ETAWAKE_POINTS
};

#define COLUMN .range = &any_size, .list = true, .added = true, .if_table = true

const key_row key_table[KEY_COUNT] = {
    {"", .group = GROUP_COUNT},
#define KEY(id, ...) {__VA_ARGS__},
#include "problem/key_list.h"
#undef KEY
};

group_id key_nearest_group(const char *name, size_t *distance)
{
    group_id nearest = GROUP_RUN;
    *distance = SIZE_MAX;
    for (group_id group = 0; group < GROUP_COUNT; group++) {
        size_t edits = text_edit_distance(name, key_groups[group]);
        if (edits < *distance) {
            *distance = edits;
            nearest = group;
        }
    }
    return nearest;
}

key_id key_nearest(group_id group, const char *name, size_t *distance)
{
    key_id nearest = KEY_NONE;
    *distance = SIZE_MAX;
    for (key_id key = 0; key < KEY_COUNT; key++) {
        size_t edits =
            key_table[key].group == group ? text_key_distance(name, key_name(key)) : SIZE_MAX;
        if (edits < *distance) {
            *distance = edits;
            nearest = key;
        }
    }
    return nearest;
}

key_id key_find(group_id group, const char *name)
{
    for (key_id key = 0; key < KEY_COUNT; key++) {
        if (key_table[key].group == group && strcasecmp(name, key_name(key)) == 0) {
            return key;
        }
    }
    return KEY_NONE;
}

bool keys_are_alternatives(key_id a, key_id b)
{
    return a != KEY_NONE && b != KEY_NONE &&
           (key_table[a].replaces == b || key_table[b].replaces == a || key_table[a].rival == b ||
            key_table[b].rival == a);
}

key_id key_chooser(group_id group)
{
    return group == GROUP_SPECIES ? KEY_MODEL : group == GROUP_GRID ? KEY_KIND : KEY_NONE;
}

static bool model_uses(const species_model *model, const key_row *key)
{
    bool uses = (key->if_moving && model->takes_function) || (key->if_table && model->takes_table);
    for (const parameter_use *use = model->parameters; use->parameter && !uses; use++) {
        uses = key->if_moving ? use->parameter->needs_mass
                              : strcmp(use->parameter->name, key->name) == 0;
    }
    return uses;
}

/* A key that stands in for a parameter serves the models that have that parameter. */
unsigned key_users(key_id key, key_id chooser)
{
    const key_row *own = &key_table[key];
    if (chooser != KEY_MODEL) {
        return chooser == KEY_UNITS ? own->units : own->variants;
    }
    own = key_table[own->replaces].is_parameter ? &key_table[own->replaces] : own;
    unsigned users = 0;
    for (int n = 0; (own->is_parameter || own->if_moving || own->if_table) && models_baseline[n];
         n++) {
        users |= (unsigned)model_uses(models_baseline[n], own) << models_baseline[n]->number;
    }
    return users;
}

/* No keyword can give a custom species its function. */
static const char *model_keyword(int number)
{
    const char *keyword = NULL;
    for (const species_model *const *model = models_baseline; *model; model++) {
        if ((*model)->number == number && !(*model)->takes_function) {
            return (*model)->name;
        }
        keyword = (*model)->number >= number ? "" : keyword;
    }
    return keyword;
}

const char *etawake_key_keyword(int number, int index)
{
    if (number < 0 || number >= KEY_COUNT || index < 0) {
        return NULL;
    }
    const char *const *keyword = key_table[number].keywords;
    for (int n = 0; keyword && *keyword && n < index; n++) {
        keyword++;
    }
    return number == KEY_MODEL ? model_keyword(index) : keyword ? *keyword : NULL;
}

int key_find_keyword(key_id key, const char *text, size_t length)
{
    const char *keyword = NULL;
    for (int index = 0; (keyword = etawake_key_keyword(key, index)); index++) {
        if (text_is_among(text, length, keyword)) {
            return index;
        }
    }
    return -1;
}

short_text key_list_keywords(key_id key, unsigned mask)
{
    unsigned left = 0;
    for (int i = 0; etawake_key_keyword(key, i); i++) {
        left |= *etawake_key_keyword(key, i) ? 1U << i : 0;
    }
    left &= mask ? mask : left;
    short_text result = {""};
    for (int i = 0; left; i++) {
        if (left & 1U << i) {
            left &= ~(1U << i);
            const char *joint = !*result.text ? "" : left ? ", " : " or ";
            result = format_short(key_table[key].keywords == truth_names ? "%s%s%s" : "%s%s'%s'",
                                  result.text, joint, etawake_key_keyword(key, i));
        }
    }
    return result;
}

short_text key_offer_keywords(key_id key)
{
    const char *otherwise = key_table[key].otherwise;
    return format_short("%s%s%s", key_list_keywords(key, 0).text, otherwise ? "; " : "",
                        otherwise ? otherwise : "");
}

static short_text describe_users(key_id key)
{
    const key_id choosers[] = {KEY_UNITS, key_chooser(key_table[key].group)};
    short_text text = {""};
    for (size_t n = 0; n < sizeof choosers / sizeof *choosers; n++) {
        unsigned users = key_users(key, choosers[n]);
        if (users) {
            text = format_short("%s%s%s %s", text.text, *text.text ? " and " : "",
                                key_name(choosers[n]), key_list_keywords(choosers[n], users).text);
        }
    }
    return text;
}

static int traits_of(const key_row *key)
{
    return (key->required ? ETAWAKE_KEY_REQUIRED : 0) |
           (key->range && key->range->whole ? ETAWAKE_KEY_WHOLE : 0) |
           (key->names_a_file ? ETAWAKE_KEY_FILE : 0) |
           (key->units == SI ? ETAWAKE_KEY_SI_ONLY : 0) |
           (key->units == NORMALIZED ? ETAWAKE_KEY_NORMALIZED_ONLY : 0) |
           (key->added ? ETAWAKE_KEY_ADDED : 0) |
           (key->keywords == truth_names ? ETAWAKE_KEY_LOGICAL : 0);
}

etawake_code etawake_key_describe(int number, etawake_key *key, etawake_error *error)
{
    etawake_key own;
    etawake_code code = abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_key, used_with), key,
                                        "etawake_key", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (number <= KEY_NONE || number >= KEY_COUNT) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there is no key %d; they run from 1 to %d",
                    number, KEY_COUNT - 1);
    }
    const key_row *row = &key_table[number];
    own = (etawake_key){own.size,
                        key_groups[row->group],
                        row->name,
                        row->meaning,
                        row->unit ? row->unit : "",
                        row->fallback,
                        row->type,
                        traits_of(row),
                        row->replaces,
                        row->rival,
                        .most_values = !row->list                  ? 1
                                       : row->type == ETAWAKE_TEXT ? MAX_LINKED_KEYS
                                       : row->is_parameter || number == KEY_DIRECTION ? 3
                                       : row->if_table             ? MOST_PLANE_ROWS
                                       : row->group == GROUP_SWEEP ? MAX_SWEEP_CASES
                                                                   : SIZE_MAX};
    short_text takes = row->type == ETAWAKE_KEYWORD
                           ? key_offer_keywords(number)
                           : format_short("%s", row->range ? row->range->wanted : "text");
    memcpy(own.takes, takes.text, sizeof own.takes);
    memcpy(own.used_with, describe_users(number).text, sizeof own.used_with);
    abi_struct_write(key, &own, sizeof own);
    return ETAWAKE_OK;
}
