/* The library's table of keys, as the reader of decks looks things up in it. */
#ifndef ETAWAKE_KEYS_H
#define ETAWAKE_KEYS_H

#include <stdio.h>
#include <string.h>

#include "common/words.h"

enum { NO_KEY, MOST_KEYS = 256 };

/* By number, with an empty row at NO_KEY and after the last. Filled in before main starts. */
extern const etawake_key *const deck_keys;

/* For `for (int key = 1; key_exists(key); key++)`. */
static inline bool key_exists(int key)
{
    return *deck_keys[key].name;
}

static inline bool key_is_in(int key, const char *group)
{
    return strcmp(deck_keys[key].group, group) == 0;
}

/* Whether its name is one of the `names` between blanks. */
static inline bool key_is_among(int key, const char *names)
{
    return text_is_among(deck_keys[key].name, strlen(deck_keys[key].name), names);
}

static inline bool key_is_list(int key)
{
    return deck_keys[key].most_values > 1;
}

static inline bool key_is_logical(int key)
{
    return deck_keys[key].traits & ETAWAKE_KEY_LOGICAL;
}

/* Whether the two say the same thing in different ways. */
static inline bool key_is_alternative(int a, int b)
{
    return deck_keys[a].replaces == b || deck_keys[b].replaces == a || deck_keys[a].rival == b ||
           deck_keys[b].rival == a;
}

/* The first key of the group nearest to `name`, and how many edits away that is. */
int deck_nearest_group(const char *name, size_t *distance);

/* The group that a name as for --set starts with, or "". */
const char *deck_group_in(const char *path);

/* The key of that name, or NO_KEY. A NULL `group` means any, and of several gives the oldest. */
int deck_find_key(const char *group, const char *name);

/* Lists every key for a terminal, or as the tables of docs/deck.md. */
void keys_print(FILE *stream, bool markdown);

#endif
