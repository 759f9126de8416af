/* --set: another value for one key of a deck. */
#include "deck/advice.h"

/* The shell has usually eaten the quotes, so text is taken whole unless it still has them. */
static namelist_item *read_override(deck_reader *deck, int key, const char *text, text_place place)
{
    const char *value = strchr(text, '=') + 1;
    size_t length = strlen(value);
    bool quoted = length > 1 && text_is_one_of(*value, "'\"") && value[length - 1] == *value;
    if (deck_keys[key].type != ETAWAKE_TEXT || key_is_list(key) || quoted ||
        text[strcspn(text, "(=")] == '(') {
        return namelist_parse_item(text, place.source, deck->arena, deck->log);
    }
    namelist_item *item = arena_new(deck->arena, sizeof *item);
    *item = (namelist_item){.place = place,
                            .name = deck_keys[key].name,
                            .subscript = {.start = 1, .stride = 1},
                            .values = namelist_value_new(deck->arena, place, value, length)};
    return item;
}

void deck_override(deck_reader *deck, const char *assignment)
{
    static const char *const usage = "write --set group.key=value, such as particle.speed=4";
    text_place place = {.source = arena_print(deck->arena, "--set %s", excerpt(assignment).text)};
    const char *equals = strchr(assignment, '=');
    if (!equals) {
        diagnose_error(deck->log, place, "there is no '='; %s", usage);
        return;
    }
    const char *name = equals;
    while (name > assignment && name[-1] != '.') {
        name--;
    }
    const char *owner = arena_copy(deck->arena, assignment, (size_t)(name - assignment));
    const char *typed = arena_copy(deck->arena, name, strcspn(name, "( ="));
    const char *group = deck_group_in(owner);
    bool removes = name + strlen(typed) == equals && !equals[1];
    int with_unit =
        removes || deck_find_key(group, typed) ? NO_KEY : key_named_with_unit(group, typed);
    const char *path =
        arena_print(deck->arena, "%s%s", owner, with_unit ? deck_keys[with_unit].name : typed);
    etawake_setting setting = {sizeof setting, .place = place};
    if (!deck_relay(deck, etawake_problem_find_key(deck->physics, NULL, path, &setting, NULL))) {
        return;
    }
    namelist_item *item = removes ? NULL : read_override(deck, setting.key, name, place);
    if (!removes && !item) {
        diagnose_error(deck->log, place, "cannot read the key; %s", usage);
        return;
    }
    setting = deck_setting(deck->physics, setting.key, setting.species);
    if (!item || item->subscript.rank == 0) {
        deck_clear(deck, &setting);
    }
    if (!item) {
        etawake_problem_write_setting(deck->physics, &setting, NULL);
        return;
    }
    item->owner = owner;
    setting.flags |= ETAWAKE_SETTING_OVERRIDES;
    (with_unit ? deck_refuse_unit : deck_assign)(deck, setting, item);
}
