/* Names as for --set: group.key, or species.label.key. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "problem/steps.h"

/* The position that a label is, from 1, or else 0. */
static size_t position_in(const char *label)
{
    char *end = NULL;
    size_t position = text_is_digit(*label) ? strtoul(label, &end, 10) : 0;
    return end && !*end ? position : 0;
}

/* A species answers to its name and to its position. With no label, to the keys that it uses. */
static bool species_answers(const etawake_problem *problem, size_t index, const char *label,
                            key_id key)
{
    const key_section *species = species_of(problem, index);
    if (!*label) {
        return problem->species_count == 1 || validate_excluder(problem, species, key) != KEY_MODEL;
    }
    return position_in(label) == index + 1 ||
           strcasecmp(label, section_text(species, KEY_NAME)) == 0;
}

static bool any_answers(const etawake_problem *problem, const char *label)
{
    bool any = false;
    for (size_t i = 0; i < problem->species_count; i++) {
        any |= !*label || species_answers(problem, i, label, KEY_NONE);
    }
    return any;
}

bool path_split(etawake_problem *problem, const char *text, key_address at, key_path *path)
{
    const char *first = strchr(text, '.');
    const char *last = strrchr(text, '.');
    if (!first || !last) {
        short_text advice = advise_other_groups(text, true);
        return record_error(problem, "unknown_key", at, "'%s' names no group; %s",
                            excerpt(text).text,
                            *advice.text ? advice.text : "write group.key, such as particle.speed");
    }
    short_text start = format_short("%.*s", (int)(first - text), text);
    size_t edits = 0;
    *path = (key_path){key_nearest_group(start.text, &edits),
                       format_short("%.*s", last > first ? (int)(last - first - 1) : 0, first + 1),
                       last + 1, text};
    if (edits == 0 && (last == first || (path->group == GROUP_SPECIES && *path->label.text))) {
        return true;
    }
    if (*start.text && any_answers(problem, start.text)) {
        return record_error(problem, "unknown_key", at, "unknown group in '%s'; write species.%s",
                            excerpt(text).text, text);
    }
    return record_error(problem, "unknown_key", at,
                        "unknown group in '%s'; the nearest is %s.KEY, and one species of several "
                        "is species.NAME.KEY or species.2.KEY",
                        excerpt(text).text, key_groups[path->group]);
}

key_id path_key(etawake_problem *problem, const key_path *path, key_address at)
{
    key_id key = key_find(path->group, path->name);
    if (key == KEY_NONE) {
        refuse_unknown_key(problem, path->group, path->name, true, at);
    }
    return key;
}

bool path_is_new(const etawake_problem *problem, const key_path *path)
{
    const char *label = path->label.text;
    return path->group == GROUP_SPECIES &&
           (text_is_digit(*label) && !label[strspn(label, "0123456789")]
                ? position_in(label) == problem->species_count + 1
                : !any_answers(problem, label));
}

static void refuse_label(etawake_problem *problem, const char *label, const char *name,
                         size_t matches, key_address at)
{
    char choices[ETAWAKE_MAX_SPECIES * sizeof(short_text) / 2] = "";
    for (size_t i = 0, length = 0; i < problem->species_count; i++) {
        const char *own = section_text(species_of(problem, i), KEY_NAME);
        length += (size_t)snprintf(choices + length, sizeof choices - length, "%s%zu%s%s",
                                   i ? ", " : "", i + 1, *own ? " or " : "", excerpt(own).text);
    }
    record_error(problem, "unknown_species", at,
                 "%s species %s '%s'; write species.N.%s, where N is one of: %s",
                 matches ? "more than one" : "no", *label ? "is called" : "takes",
                 excerpt(*label ? label : name).text, name, *choices ? choices : "none so far");
}

key_section *path_section(etawake_problem *problem, const key_path *path, key_id key,
                          key_address at)
{
    const char *label = path->label.text;
    if (path->group != GROUP_SPECIES) {
        return group_of(problem, path->group);
    }
    if (!at.place.source && position_in(label) - 1 < problem->species_count) {
        return species_of(problem, position_in(label) - 1);
    }
    key_section *picked = NULL;
    size_t matches = 0;
    for (size_t i = 0; i < problem->species_count; i++) {
        if (species_answers(problem, i, label, key)) {
            picked = species_of(problem, i);
            matches++;
        }
    }
    if (matches != 1) {
        refuse_label(problem, label, path->name, matches, at);
    }
    return matches == 1 ? picked : NULL;
}

key_address path_find(etawake_problem *problem, const char *text, key_address at)
{
    key_path path = {0};
    key_id key = path_split(problem, text, at, &path) ? path_key(problem, &path, at) : KEY_NONE;
    const key_section *section = key != KEY_NONE ? path_section(problem, &path, key, at) : NULL;
    return section ? address_of(section, key) : WHOLE_PROBLEM;
}
