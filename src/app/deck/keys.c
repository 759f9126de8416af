#include "deck/keys.h"

#include <strings.h>

static etawake_key table[MOST_KEYS + 1];

const etawake_key *const deck_keys = table;

__attribute__((constructor)) static void fill_table(void)
{
    const etawake_key empty = {sizeof empty, "", "", "", .unit = ""};
    int key = NO_KEY;
    table[key] = empty;
    do {
        table[++key] = empty;
    } while (key < MOST_KEYS && etawake_key_describe(key, &table[key], NULL) == ETAWAKE_OK);
}

int deck_nearest_group(const char *name, size_t *distance)
{
    int nearest = NO_KEY;
    *distance = SIZE_MAX;
    for (int key = 1; key_exists(key); key++) {
        bool opens = !key_is_in(key - 1, table[key].group);
        size_t edits = opens ? text_edit_distance(name, table[key].group) : SIZE_MAX;
        nearest = edits < *distance ? key : nearest;
        *distance = edits < *distance ? edits : *distance;
    }
    return nearest;
}

const char *deck_group_in(const char *path)
{
    size_t edits = 0;
    int key = deck_nearest_group(format_short("%.*s", (int)strcspn(path, "."), path).text, &edits);
    return edits == 0 ? table[key].group : "";
}

int deck_find_key(const char *group, const char *name)
{
    int found = NO_KEY;
    for (int key = 1; key_exists(key); key++) {
        if (strcasecmp(name, table[key].name) == 0 && (!group || key_is_in(key, group)) &&
            (found == NO_KEY || table[found].traits & ETAWAKE_KEY_ADDED)) {
            found = key;
        }
    }
    return found;
}
