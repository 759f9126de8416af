/* Gives a namelist's groups and items to a problem, and that problem's records their places. */
#include "deck/advice.h"

bool deck_relay(deck_reader *deck, etawake_code code)
{
    etawake_record record = {.size = sizeof record};
    for (; etawake_problem_record(deck->physics, deck->records_shown, &record, NULL) == ETAWAKE_OK;
         deck->records_shown++) {
        record.place.source = record.place.source ? record.place.source : deck->name;
        diagnose_record(deck->log, &record);
    }
    if (code == ETAWAKE_NO_MEMORY) {
        arena_give_up(deck->arena);
    }
    return code == ETAWAKE_OK;
}

etawake_setting deck_setting(etawake_problem *physics, int key, int species)
{
    etawake_setting setting = {sizeof setting, key, .species = species};
    etawake_problem_read_setting(physics, &setting, NULL);
    return setting;
}

etawake_setting deck_setting_named(etawake_problem *physics, const char *group, const char *name)
{
    return deck_setting(physics, deck_find_key(group, name), 0);
}

bool deck_is_si(const deck_reader *deck)
{
    etawake_setting units = deck_setting_named(deck->physics, "run", "units");
    return units.count > 0 &&
           strcmp(etawake_key_keyword(units.key, (int)*units.numbers), "si") == 0;
}

const char *deck_plasma_lengths(const deck_reader *deck)
{
    etawake_setting lengths = deck_setting_named(deck->physics, "grid", "lengths");
    const char *name =
        lengths.count > 0 ? etawake_key_keyword(lengths.key, (int)*lengths.numbers) : NULL;
    return name && strcmp(name, "deck") != 0 ? name : NULL;
}

/* Whether an error may have hidden some of its keys. */
static bool is_damaged(const namelist_group *group, const char *name)
{
    bool damaged = group->damaged;
    for (const namelist_item *item = group->items; item; item = item->next) {
        damaged |= item->broken && deck_find_key(name, item->name) == NO_KEY;
    }
    return damaged;
}

static void bind_item(deck_reader *deck, const char *group, int species, const namelist_item *item)
{
    int key = deck_find_key(group, item->name);
    int with_unit = key || item->broken ? NO_KEY : key_named_with_unit(group, item->name);
    if (key != NO_KEY) {
        deck_assign(deck, deck_setting(deck->physics, key, species), item);
    } else if (with_unit != NO_KEY) {
        deck_refuse_unit(deck, deck_setting(deck->physics, with_unit, species), item);
    } else if (!item->broken) {
        etawake_setting unknown = {sizeof unknown, .species = species, .place = item->place};
        deck_relay(deck,
                   etawake_problem_find_key(deck->physics, group, item->name, &unknown, NULL));
    }
}

/* `opened` has each group that came before, by its first key. */
static void bind_group(deck_reader *deck, const namelist_group *group,
                       const namelist_group **opened, bool *is_full)
{
    size_t edits = 0;
    int first = deck_nearest_group(group->name, &edits);
    const char *name = deck_keys[first].group;
    bool of_species = key_is_in(first, "species");
    if (edits > 0) {
        diagnose_error(deck->log, group->place, "unknown group &%s; the nearest known group is &%s",
                       excerpt(group->name).text, name);
    }
    if (edits > LIKELY_EDITS || (of_species && *is_full)) {
        return;
    }
    if (opened[first] && !of_species) {
        diagnose_error(deck->log, group->place, "&%s is given twice, here and at %s; join the two",
                       name, format_place(opened[first]->place).text);
    }
    opened[first] = opened[first] ? opened[first] : group;
    int species = 0;
    if (!deck_relay(deck, etawake_problem_add_group(deck->physics, name, group->place,
                                                    is_damaged(group, name), &species, NULL))) {
        *is_full = true;
        return;
    }
    deck->species += of_species;
    for (const namelist_item *item = group->items; item && !diagnostics_full(deck->log);
         item = item->next) {
        bind_item(deck, name, species, item);
    }
}

void deck_bind(deck_reader *deck, const namelist *input)
{
    const namelist_group *opened[MOST_KEYS] = {NULL};
    bool is_full = false; /* of species */
    for (const namelist_group *group = input->groups; group && !diagnostics_full(deck->log);
         group = group->next) {
        bind_group(deck, group, opened, &is_full);
    }
    free_text_check(input->free_text, deck->log);
}
