/* The one table of deck keys. Reading, checking, the resolved deck and the manual all follow it. */
#ifndef ETAWAKE_KEYS_H
#define ETAWAKE_KEYS_H

#include <stdio.h>

#include "common/format.h"
#include "deck/key.h"

/* Filled in before main starts, and constant from then on. */
extern const deck_key *const deck_keys;

extern const char *const group_names[GROUP_COUNT];

typedef struct key_order {
    size_t count;
    key_id keys[KEY_COUNT];
} key_order;

key_order keys_in_table_order(void);

/* A name within this many edits of a known one is taken to mean it. */
enum { KEY_LIKELY_DISTANCE = 2 };

/* The known name nearest to `name`, and how many edits away it is. */
group_id group_nearest(const char *name, size_t *distance);
key_id key_nearest(group_id group, const char *name, size_t *distance);

/* The key of that name in any group, or KEY_NONE. Of several, it is the oldest. */
key_id key_find(const char *name);
key_id key_find_in(group_id group, const char *name);

/* Whether two keys say the same thing in different ways, so that only one may be given. */
bool keys_are_alternatives(key_id a, key_id b);
key_id key_first_alternative(key_id key); /* KEY_NONE if it has none */

static inline bool key_is_angle(key_id key)
{
    return key == KEY_PSI_MIN || key == KEY_PSI_MAX || key == KEY_PSI;
}

/* Its meaning and its unit, to stand inside a sentence. */
short_text key_explain(key_id key);

/* The key that picks among a group's variants, or KEY_NONE. */
key_id group_chooser(group_id group);

/* "'a', 'b' or 'c'" for the keywords whose bits are in `mask`; 0 means all. */
short_text format_keywords(key_id key, unsigned mask);

/* Lists every key for a terminal, or as the tables of docs/deck.md. Reports a failure. */
bool keys_print(FILE *stream, bool markdown);

#endif
