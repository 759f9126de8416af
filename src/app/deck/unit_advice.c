/* A value that was typed with its unit is refused, with the line that has it in the key's unit. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "deck/advice.h"
#include "deck/unit_names.h"
#include "text/number.h"
#include "util/text.h"

enum {
    LONGEST_LINE = 4000, /* two of them fit in a message */
    MOST_WAITING = 200,  /* more than are ever shown */
    FIGURES = 12         /* of a value whose unit is no power of ten */
};

typedef struct unit_slip {
    struct unit_slip *next;
    size_t earlier; /* how many wait before it */
    int key;
    int species;
    const namelist_item *item;
} unit_slip;

/* The values of one item, on their way to the unit of `key`. */
typedef struct conversion {
    memory_arena *arena;
    int key;
    bool temperature;
    quantity_list values;
    short_text shared; /* the unit of the numbers that have none of their own */
    bool shared_by_all;
    const char *joint;
} conversion;

/* In an SI deck; "" for a pure number. */
static const char *unit_of(int key)
{
    return key_is_among(key, "charge_number")                    ? "e"
           : deck_keys[key].traits & ETAWAKE_KEY_NORMALIZED_ONLY ? ""
                                                                 : deck_keys[key].unit;
}

static const char *unit_in_words(int key)
{
    const char *unit = unit_of(key);
    return strcmp(unit, "e") == 0        ? "elementary charges"
           : strcmp(unit, "u") == 0      ? "atomic mass units"
           : strcmp(unit, "m") == 0      ? "metres"
           : strcmp(unit, "degree") == 0 ? "degrees"
           : strcmp(unit, "T") == 0      ? "tesla"
           : strcmp(unit, "K") == 0      ? "kelvins"
                                         : unit;
}

static bool is_temperature(int key)
{
    return strncmp(deck_keys[key].name, "temperature", strlen("temperature")) == 0;
}

/* ---- Units in names ---- */

/* Whether the first `length` bytes are the key's name without any unit, or nearly. */
static bool is_stem_of(const char *name, size_t length, int key)
{
    enum { SHORTEST_GUESS = 4 };
    short_text stem = format_short("%s", deck_keys[key].name);
    char *ending = strrchr(stem.text, '_');
    if (ending && text_is_among(ending + 1, strlen(ending + 1), "ev k amu number")) {
        *ending = '\0';
    }
    size_t edits = text_edit_distance(format_short("%.*s", (int)length, name).text, stem.text);
    return edits == 0 || (length >= SHORTEST_GUESS && !memchr(name, '_', length) &&
                          (edits == 1 || strncasecmp(name, stem.text, length) == 0));
}

/* The unit that ends a name for `key`, or "". A name has no slash, so km_s is km/s and, for a
 * density, cm3 is /cm3. */
static short_text unit_in_name(const char *name, int key)
{
    for (const char *cut = strchr(name, '_'); cut && *unit_of(key); cut = strchr(cut + 1, '_')) {
        short_text unit = format_short("%s", cut);
        for (char *mark = strchr(unit.text, '_'); mark; mark = strchr(mark, '_')) {
            *mark = '/';
        }
        for (int skipped = *unit_of(key) != '1'; skipped < 2; skipped++) {
            if (is_stem_of(name, (size_t)(cut - name), key) &&
                unit_read(unit.text + skipped, unit_of(key), false).count > 0) {
                return format_short("%s", unit.text + skipped);
            }
        }
    }
    return (short_text){""};
}

int key_named_with_unit(const char *group, const char *name)
{
    for (int key = 1; key_exists(key); key++) {
        if (key_is_in(key, group) && *unit_in_name(name, key).text) {
            return key;
        }
    }
    return NO_KEY;
}

/* ---- The converted values ---- */

/* 3000, 0.002, 3.5e6, 5e-6. */
static short_text format_typed(double value)
{
    enum { MOST_DECIMALS = 16 };
    if (value == 0 || (fabs(value) >= 1e-3 && fabs(value) < 1e4)) {
        return format_number(value);
    }
    short_text text = format_short("%.0e", value);
    for (int decimals = 1; decimals <= MOST_DECIMALS && strtod(text.text, NULL) != value;
         decimals++) {
        text = format_short("%.*e", decimals, value);
    }
    const char *mark = strchr(text.text, 'e');
    return format_short("%.*se%ld", (int)(mark - text.text), text.text, strtol(mark + 1, NULL, 10));
}

static short_text unit_text(const typed_quantity *quantity)
{
    return format_short("%.*s", (int)quantity->unit_length, quantity->unit);
}

static bool convert_number(const typed_quantity *quantity, const unit_reading *unit,
                           const conversion *task, double *value)
{
    const char *number = arena_copy(task->arena, quantity->number, quantity->number_length);
    if (number_parse_scaled(number, '.', unit->decade, value) != NUMBER_OK) {
        return false;
    }
    if (unit->factor != 1 || unit->zero != 0) {
        *value =
            strtod(format_short("%.*g", FIGURES, (*value + unit->zero) * unit->factor).text, NULL);
    }
    return fabs(*value) <= NUMBER_LARGEST;
}

/* The values with the shared unit read as `shared`, or NULL if one cannot be converted. The text
 * stops once it is past LONGEST_LINE. */
static const char *convert_values(const conversion *task, const unit_reading *shared)
{
    arena_string line = {.arena = task->arena};
    const char *at = task->values.text;
    for (typed_quantity quantity; line.length <= LONGEST_LINE && quantity_next(&at, &quantity);) {
        bool bare = quantity.unit_length == 0;
        unit_readings own = {.exact = true, .list = {*shared}};
        if (!bare && strcmp(unit_text(&quantity).text, task->shared.text) != 0) {
            own = unit_read(unit_text(&quantity).text, unit_of(task->key), task->temperature);
        }
        double value = 0;
        if (!own.exact || !convert_number(&quantity, own.list, task, &value) ||
            (bare && value != 0 && !task->shared_by_all)) {
            return NULL;
        }
        arena_string_print(&line, "%s%s%s", line.length > 0 ? task->joint : "",
                           quantity.repeat > 1 ? format_short("%lu*", quantity.repeat).text : "",
                           format_typed(value).text);
    }
    return line.text;
}

/* "write energy_ev = 3.5e6", for each way to read the unit, or NULL. */
static const char *advise_line(const conversion *task, const char *assignment, bool guessed)
{
    unit_readings units = unit_read(task->shared.text, unit_of(task->key), task->temperature);
    arena_string advice = {.arena = task->arena};
    for (int i = 0; i < units.count; i++) {
        const char *values = convert_values(task, &units.list[i]);
        if (!values || strlen(values) > LONGEST_LINE) {
            return NULL;
        }
        if (guessed || !units.exact) {
            const char *spelling = units.list[i].spelling;
            arena_string_print(&advice, "%sif %s in %s%s, ", i > 0 ? "; " : "",
                               task->values.count > 1 ? "they are all" : "it is",
                               *spelling == '/' ? "1" : "", spelling);
        }
        arena_string_print(&advice, "write %s%s", assignment, values);
    }
    return advice.text;
}

/* In 1, 2, 3 mm the last unit serves them all. Otherwise only a 0 may lack one. */
static conversion plan_conversion(deck_reader *deck, const unit_slip *slip)
{
    conversion task = {.arena = deck->arena,
                       .values = quantities_of(slip->item, deck->arena),
                       .shared = unit_in_name(slip->item->name, slip->key),
                       .shared_by_all = true,
                       .joint = slip->item->owner ? "," : ", "};
    const char *at = task.values.text;
    for (typed_quantity quantity; task.values.units > 0 && quantity_next(&at, &quantity);) {
        task.shared_by_all = quantity.unit_length > 0 && task.values.units == 1;
        task.shared = quantity.unit_length > 0 ? unit_text(&quantity) : task.shared;
    }
    return task;
}

/* ---- The message ---- */

/* Whether the key has a dimension, but this deck gives it no unit that a person could name. */
static bool is_normalized(const deck_reader *deck, int key)
{
    const etawake_key *own = &deck_keys[key];
    return *own->unit && strcmp(own->unit, "degree") != 0 && !(own->traits & ETAWAKE_KEY_SI_ONLY) &&
           (own->traits & ETAWAKE_KEY_NORMALIZED_ONLY || !deck_is_si(deck));
}

static short_text advise_for_normalized(const deck_reader *deck, int key)
{
    if (!(deck_keys[key].traits & ETAWAKE_KEY_NORMALIZED_ONLY)) {
        return format_short("convert the value to those, or set units = 'si', where %s is in %s",
                            deck_keys[key].name, unit_in_words(key));
    }
    return format_short("%s density, a temperature, mass_amu and any magnetic_field instead",
                        deck_is_si(deck)
                            ? "an SI deck takes"
                            : "convert the value to those, or set units = 'si' and give");
}

/* Another key may say the same in the unit that was typed, as energy_ev does for speed = 3 MeV. */
static const char *advise_conversion(deck_reader *deck, const unit_slip *slip, int measured)
{
    const namelist_item *item = slip->item;
    int key = slip->key;
    conversion task = plan_conversion(deck, slip);
    bool guessed = task.values.units == 0 || (task.values.units == 1 && task.values.count > 1);
    task.key = measured;
    task.temperature = measured != key && is_temperature(measured);
    if (task.values.count > 1 && !key_is_list(key)) {
        return NULL;
    }
    const char *advice = advise_line(&task, format_assignment(item, key).text, guessed);
    for (task.key = 1; !advice && key_exists(task.key); task.key++) {
        if (key_is_alternative(key, task.key) && *unit_of(task.key) && !key_is_list(key) &&
            !key_is_list(task.key) && !is_normalized(deck, task.key)) {
            advice = advise_line(&task, format_assignment(item, task.key).text, guessed);
        }
    }
    return advice;
}

static short_text describe_slip(deck_reader *deck, const unit_slip *slip)
{
    const namelist_item *item = slip->item;
    const etawake_key *key = &deck_keys[slip->key];
    if (strcasecmp(item->name, key->name) != 0) {
        return format_short("unknown key '%s' in &%s;", excerpt(item->name).text, key->group);
    }
    return format_short("%s = %s:", key->name, excerpt(quantities_of(item, deck->arena).text).text);
}

/* In x_min = -5, x_max = 5 mm, the one unit is likely meant for both ends. */
static short_text remark_on_other_end(const deck_reader *deck, const unit_slip *slip)
{
    const etawake_key *own = &deck_keys[slip->key];
    if (!own->replaces || !(strstr(own->name, "min") || strstr(own->name, "max"))) {
        return (short_text){""};
    }
    etawake_setting other =
        deck_setting(deck->physics, slip->key + (strstr(own->name, "min") ? 1 : -1), slip->species);
    return other.count == 0 || *other.numbers == 0
               ? (short_text){""}
               : format_short("; so does %s = %s, which may need converting too",
                              deck_keys[other.key].name, excerpt(other.words[0]->text).text);
}

/* `measured` is the key whose unit the values are in: their own, or the one that they sweep. */
static void refuse_slip(deck_reader *deck, const unit_slip *slip, int measured)
{
    const namelist_item *item = slip->item;
    short_text found = describe_slip(deck, slip);
    const char *name = deck_keys[measured].name;
    bool misnamed = strcasecmp(item->name, deck_keys[slip->key].name) != 0;
    text_place place = misnamed ? item->place : item->values->place;
    if (measured == NO_KEY) {
        diagnose_error(deck->log, place,
                       "%s a sweep takes plain numbers; convert them to the unit of its key",
                       found.text);
        return;
    }
    const char *lengths = deck_plasma_lengths(deck);
    if (lengths && key_is_in(measured, "grid") && strcmp(unit_of(measured), "m") == 0) {
        diagnose_error(deck->log, place,
                       "%s %s takes a plain number, in the unit that lengths = '%s' names; convert "
                       "the value to that, or remove lengths and give the whole grid in %s",
                       found.text, name, lengths,
                       deck_is_si(deck) ? "metres" : "the deck's own normalized units");
        return;
    }
    if (is_normalized(deck, measured)) {
        diagnose_error(deck->log, place,
                       "%s %s takes a plain number, in the deck's own normalized units; %s",
                       found.text, name, advise_for_normalized(deck, measured).text);
        return;
    }
    const char *unit = unit_in_words(measured);
    const char *meaning = deck_keys[measured].meaning;
    const char *advice = advise_conversion(deck, slip, measured);
    bool needs_si = deck_keys[measured].traits & ETAWAKE_KEY_SI_ONLY && !deck_is_si(deck);
    diagnose_error(
        deck->log, place, "%s %s takes a plain number%s%s%s%s; %s", found.text, name,
        *unit ? ", in " : "", unit, needs_si ? ", and needs units = 'si'" : "",
        remark_on_other_end(deck, slip).text,
        advice  ? advice
        : *unit ? format_short("work out the value in %s", unit).text
                : format_short("work it out: %.*s", (int)strcspn(meaning, ";"), meaning).text);
}

void deck_refuse_unit(deck_reader *deck, etawake_setting setting, const namelist_item *item)
{
    unit_slip *slip = arena_new(deck->arena, sizeof *slip);
    *slip = (unit_slip){NULL, deck->last_unit_slip ? deck->last_unit_slip->earlier + 1 : 0,
                        setting.key, setting.species, item};
    *(deck->last_unit_slip ? &deck->last_unit_slip->next : &deck->unit_slips) = slip;
    deck->last_unit_slip = slip;
    setting.flags |= ETAWAKE_SETTING_BROKEN;
    etawake_problem_write_setting(deck->physics, &setting, NULL);
    if (slip->earlier == MOST_WAITING) { /* which fills the log, and so ends the reading */
        deck_advise_on_units(deck);
    }
}

/* The key whose values this one of &sweep gives, or NO_KEY. */
static int find_swept(const deck_reader *deck, int key)
{
    bool second = strchr(deck_keys[key].name, '2');
    const char *path = deck_setting_named(deck->physics, "sweep", second ? "key2" : "key").text;
    const char *dot = path ? strrchr(path, '.') : NULL;
    int swept = dot ? deck_find_key(deck_group_in(path), dot + 1) : NO_KEY;
    return deck_keys[swept].type == ETAWAKE_NUMBER && !key_is_in(swept, "sweep") ? swept : NO_KEY;
}

void deck_advise_on_units(deck_reader *deck)
{
    for (const unit_slip *slip = deck->unit_slips; slip && !diagnostics_full(deck->log);
         slip = slip->next) {
        bool sweeps =
            key_is_in(slip->key, "sweep") && !(deck_keys[slip->key].traits & ETAWAKE_KEY_WHOLE);
        refuse_slip(deck, slip, sweeps ? find_swept(deck, slip->key) : slip->key);
    }
}
