/* The cases of a sweep. */
#include <string.h>

#include "problem/steps.h"

/* An axis's keys, counted from its first. */
enum { AXIS_KEY, AXIS_VALUES, AXIS_MIN, AXIS_MAX, AXIS_COUNT, AXIS_SPACING, AXIS_ALSO };

static key_id keys_of(int axis)
{
    return axis == 0 ? KEY_SWEEP_KEY : KEY_SWEEP_KEY2;
}

/* The first key from `first` to `last` that the user gave, or tried to. */
static key_id first_given(const key_section *sweep, key_id first, key_id last)
{
    for (key_id key = first; key <= last; key++) {
        if (setting_length(&sweep->settings[key]) > 0 || sweep->settings[key].broken) {
            return key;
        }
    }
    return KEY_NONE;
}

/* validate_keys reports a number that is out of its own range. */
static bool range_is_sound(etawake_problem *problem, key_id keys, key_id given)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    const key_row *names = &key_table[keys];
    for (key_id key = keys + AXIS_MIN; key <= keys + AXIS_COUNT; key++) {
        if (sweep->settings[key].broken || !isfinite(section_number(sweep, key))) {
            return false;
        }
        if (!section_has(sweep, key)) {
            return record_error(problem, "missing", address_of(sweep, given),
                                "a range needs %s, %s and %s; add %s = ...", names[AXIS_MIN].name,
                                names[AXIS_MAX].name, names[AXIS_COUNT].name, key_name(key));
        }
    }
    double least = section_number(sweep, keys + AXIS_MIN);
    double most = section_number(sweep, keys + AXIS_MAX);
    double count = section_number(sweep, keys + AXIS_COUNT);
    if (most <= least) {
        return record_error(problem, "empty_range", address_of(sweep, keys + AXIS_MAX),
                            "%s is not above %s; %s, or list the values",
                            section_quote(sweep, keys + AXIS_MAX).text,
                            section_quote(sweep, keys + AXIS_MIN).text,
                            most < least ? "swap them" : "raise it");
    }
    if (section_keyword(sweep, keys + AXIS_SPACING) == SPACING_LOG && least * most <= 0) {
        return record_error(problem, "out_of_range", address_of(sweep, keys + AXIS_SPACING),
                            "%s = 'log' cannot reach or cross 0; move %s or %s",
                            names[AXIS_SPACING].name, names[AXIS_MIN].name, names[AXIS_MAX].name);
    }
    return count == floor(count) && count >= names[AXIS_COUNT].range->least &&
           count <= names[AXIS_COUNT].range->most;
}

/* The count is 0 after an error. */
static grid_axis read_values(etawake_problem *problem, key_id keys)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    key_id given = first_given(sweep, keys + AXIS_VALUES, keys + AXIS_SPACING);
    if (given == keys + AXIS_VALUES) {
        const key_setting *list = &sweep->settings[given];
        return (grid_axis){list->broken ? 0 : setting_length(list), .values = list->numbers};
    }
    if (given == KEY_NONE || !range_is_sound(problem, keys, given)) {
        return (grid_axis){0};
    }
    grid_axis range =
        grid_range(section_number(sweep, keys + AXIS_MIN), section_number(sweep, keys + AXIS_MAX),
                   (uint64_t)section_number(sweep, keys + AXIS_COUNT));
    range.logarithmic = section_keyword(sweep, keys + AXIS_SPACING) == SPACING_LOG;
    return range;
}

/* A file's own value may give way to the sweep, but one that was set by itself would be lost. */
static bool may_be_swept(etawake_problem *problem, key_address swept, int axis)
{
    key_id keys = keys_of(axis);
    for (key_id key = 0; key < KEY_COUNT; key++) {
        etawake_place place = swept.section->settings[key].place;
        if ((key == swept.key || keys_are_alternatives(key, swept.key)) && place.source &&
            place.line == 0 && !swept.section->settings[key].for_case) {
            bool deck = problem_is_deck(problem);
            return record_error(
                problem, "swept", address_of(swept.section, key),
                "%ssweep sets %s, so this value would be ignored; change sweep.%s, or drop %s %s "
                "sweep.%s%s",
                deck ? "&" : "the ", key_name(swept.key), key_name(keys + AXIS_VALUES),
                axis == 0 ? "the sweep" : "its second key", deck ? "with --set" : "by unsetting",
                key_name(keys), deck ? "=" : "");
        }
    }
    return true;
}

/* A number that takes an axis's values, and the key of the sweep that names it. */
typedef struct swept_number {
    key_address address;
    int axis;
    key_id naming;
} swept_number;

typedef struct swept_numbers {
    size_t count;
    swept_number found[SWEEP_AXES * (1 + MAX_LINKED_KEYS)];
    bool sound;
} swept_numbers;

static bool is_swept_once(etawake_problem *problem, const swept_numbers *numbers, swept_number next)
{
    key_id key = next.address.key;
    for (const swept_number *own = numbers->found; own < numbers->found + numbers->count; own++) {
        if (own->address.section == next.address.section &&
            (own->address.key == key || keys_are_alternatives(own->address.key, key))) {
            return record_error(
                problem, "conflict", address_of(group_of(problem, GROUP_SWEEP), next.naming),
                "%s sets %s, and %s sets %s, which is the same quantity; sweep a different key",
                key_name(next.naming), key_name(key), key_name(own->naming),
                key_name(own->address.key));
        }
    }
    return true;
}

/* Adds the number at `path`, which the key `naming` gives. The section is NULL after an error. */
static key_address add_swept(etawake_problem *problem, swept_numbers *numbers, int axis,
                             key_id naming, const char *path)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    swept_number next = {path_find(problem, path, address_of(sweep, naming)), axis, naming};
    key_address at = next.address;
    if (at.section && (key_table[at.key].type != ETAWAKE_NUMBER || key_table[at.key].if_table ||
                       at.section == sweep)) {
        record_error(
            problem, "wrong_type", address_of(sweep, naming),
            "%s = '%s' cannot be swept; name a key that takes a number, such as 'particle.mach'",
            key_name(naming), excerpt(path).text);
    } else if (at.section && is_swept_once(problem, numbers, next) &&
               may_be_swept(problem, at, axis)) {
        numbers->found[numbers->count++] = next;
        return at;
    }
    numbers->sound = false;
    return WHOLE_PROBLEM;
}

/* Their names stand between commas. */
static void add_linked(etawake_problem *problem, swept_numbers *numbers, int axis)
{
    static const char between[] = ", ";
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    key_id naming = keys_of(axis) + AXIS_ALSO;
    const char *rest = section_text(sweep, naming);
    size_t count = sweep->settings[naming].unstored;
    while (*(rest += strspn(rest, between)) && ++count <= MAX_LINKED_KEYS) {
        size_t length = strcspn(rest, ",");
        while (rest[length - 1] == ' ') {
            length--;
        }
        add_swept(problem, numbers, axis, naming, format_short("%.*s", (int)length, rest).text);
        rest += length;
    }
    if (count > MAX_LINKED_KEYS) {
        numbers->sound = record_error(problem, "too_many_keys", address_of(sweep, naming),
                                      "%s names more than %d keys, which is the limit",
                                      key_name(naming), MAX_LINKED_KEYS);
    }
}

static void find_swept(etawake_problem *problem, swept_numbers *numbers, int axis)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    key_id naming = keys_of(axis);
    if (section_has(sweep, naming) && !sweep->settings[naming].broken) {
        problem->sweep.swept[axis] =
            add_swept(problem, numbers, axis, naming, section_text(sweep, naming));
    } else {
        numbers->sound = false;
    }
    add_linked(problem, numbers, axis);
}

/* The first axis's keys are required by the table of keys; the second's only need each other. */
static bool has_second_axis(etawake_problem *problem)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    key_id naming = first_given(sweep, KEY_SWEEP_KEY2, KEY_SWEEP_KEY2);
    key_id values = first_given(sweep, KEY_SWEEP_VALUES2, KEY_SWEEP_SPACING2);
    key_id other = section_keyword(sweep, KEY_SWEEP_PAIRED)
                       ? KEY_SWEEP_PAIRED
                       : first_given(sweep, KEY_SWEEP_ALSO2, KEY_SWEEP_ALSO2);
    key_id given = naming != KEY_NONE ? naming : values != KEY_NONE ? values : other;
    if (given != KEY_NONE && (naming == KEY_NONE || values == KEY_NONE)) {
        record_error(problem, "missing", address_of(sweep, given),
                     "%s needs %s; add it, or remove %s", key_name(given),
                     naming != KEY_NONE ? "values2, or else min2, max2 and count2" : "key2",
                     key_name(given));
    }
    return naming != KEY_NONE;
}

static key_address values_address(const etawake_problem *problem, int axis)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    key_id list = keys_of(axis) + AXIS_VALUES;
    return address_of(sweep, setting_length(&sweep->settings[list]) > 0 ? list : list + 1);
}

static size_t count_cases(etawake_problem *problem)
{
    const sweep_cases *cases = &problem->sweep;
    double first = (double)cases->values[0].count;
    double second = cases->keys > 1 ? (double)cases->values[1].count : 1;
    if (cases->paired && first != second && first * second > 0) {
        return record_error(
            problem, "conflict", address_of(group_of(problem, GROUP_SWEEP), KEY_SWEEP_PAIRED),
            "key has %.0f value%s and key2 has %.0f, so they cannot be paired; give both the same "
            "number of values, or remove paired for every combination",
            first, plural((size_t)first), second);
    }
    double count = cases->paired ? fmin(first, second) : first * second;
    if (count > MAX_SWEEP_CASES) {
        return record_error(problem, "too_many_cases", values_address(problem, cases->keys - 1),
                            "%s %.0f cases, over the limit of %d; split the sweep",
                            cases->keys == 1 ? "values has" : "the two keys make", count,
                            MAX_SWEEP_CASES);
    }
    return (size_t)count;
}

static size_t index_on(const sweep_cases *cases, int axis, size_t index)
{
    return cases->paired ? index
           : axis == 0   ? index % cases->values[0].count
                         : index / cases->values[0].count;
}

static key_setting swept_value(const etawake_problem *problem, int axis, size_t index)
{
    const sweep_cases *cases = &problem->sweep;
    if (index >= cases->count) {
        return (key_setting){.broken = true};
    }
    key_address from = values_address(problem, axis);
    const key_setting *list = &from.section->settings[keys_of(axis) + AXIS_VALUES];
    size_t own = index_on(cases, axis, index);
    if (list->words && !list->words[own]) {
        return (key_setting){.broken = true};
    }
    return (key_setting){list->words ? list->words[own]->place : from.place, .count = 1,
                         .number = grid_axis_value(&cases->values[axis], own),
                         .words = list->words ? &list->words[own] : NULL};
}

static void give_value(etawake_problem *problem, swept_number number)
{
    key_section *section = (key_section *)number.address.section;
    key_id key = number.address.key;
    problem->sweep.sets_grid |= section->group == GROUP_GRID;
    if (!section->settings[key].for_case) {
        settings_displace(problem, section, key);
        section->settings[key] =
            swept_value(problem, number.axis, problem->has_case ? problem->case_index : 0);
        section->present |= !problem_is_deck(problem);
    }
}

void sweep_read(etawake_problem *problem)
{
    const key_section *sweep = group_of(problem, GROUP_SWEEP);
    sweep_cases *cases = &problem->sweep;
    *cases = (sweep_cases){.keys = has_second_axis(problem) ? 2 : 1};
    cases->paired = cases->keys > 1 && section_keyword(sweep, KEY_SWEEP_PAIRED);
    cases->skips_unstable = section_keyword(sweep, KEY_SWEEP_UNSTABLE) == UNSTABLE_SKIP;
    swept_numbers numbers = {.sound = true};
    for (int axis = 0; axis < cases->keys; axis++) {
        find_swept(problem, &numbers, axis);
        cases->values[axis] = read_values(problem, keys_of(axis));
    }
    cases->count = numbers.sound ? count_cases(problem) : 0;
    if (problem->has_case && problem->case_index >= cases->count) {
        record_error(problem, "no_such_case", address_of(sweep, KEY_NONE),
                     "there is no case %zu; the sweep has %zu, numbered from 0",
                     problem->case_index, cases->count);
    }
    for (size_t n = 0; n < numbers.count; n++) {
        give_value(problem, numbers.found[n]);
    }
}

short_text sweep_say_case(const etawake_problem *problem, size_t index)
{
    const sweep_cases *cases = &problem->sweep;
    short_text text = {""};
    for (int axis = 0; axis < cases->keys; axis++) {
        text = format_short("%s%s%s = %g", text.text, axis > 0 ? " and " : "",
                            section_text(group_of(problem, GROUP_SWEEP), keys_of(axis)),
                            grid_axis_value(&cases->values[axis], index_on(cases, axis, index)));
    }
    return text;
}
