/* What the table in key_list.h says of each key. */
#ifndef ETAWAKE_PROBLEM_KEYS_H
#define ETAWAKE_PROBLEM_KEYS_H

#include "common/words.h"

typedef enum group_id {
    GROUP_RUN,
    GROUP_PARTICLE,
    GROUP_SPECIES,
    GROUP_BACKGROUND,
    GROUP_GRID,
    GROUP_SOLVER,
    GROUP_SWEEP,
    GROUP_COUNT
} group_id;

typedef enum key_id {
    KEY_NONE,
#define KEY(id, ...) KEY_##id,
#include "problem/key_list.h"
#undef KEY
    KEY_COUNT
} key_id;

enum { UNITS_NORMALIZED, UNITS_SI };
enum { ROLE_ELECTRONS, ROLE_IONS };
enum { LENGTHS_DECK, LENGTHS_WAKE, LENGTHS_DEBYE, LENGTHS_DEBYE_E };
enum { SPACING_LINEAR, SPACING_LOG };
enum { UNSTABLE_STOP, UNSTABLE_SKIP };

enum { MAX_SWEEP_CASES = 10000, MAX_LINKED_KEYS = 2 * ETAWAKE_MAX_SPECIES };
#define MAX_GRID_POINTS 17179869184.0 /* 2^34 */

typedef struct key_range {
    double least;
    double most;
    bool whole;
    bool not_zero;
    bool may_be_tiny;   /* below NUMBER_SMALLEST */
    const char *wanted; /* completes "give ..." */
} key_range;

typedef struct key_row {
    const char *name;
    group_id group;
    etawake_key_type type;
    bool list;
    bool names_a_file;
    bool required; /* unless an alternative is given */
    bool added;    /* after the first release, whose decks may have the word in their free text */
    bool is_parameter;      /* it sets the parameter of its name, in the models that have one */
    bool if_moving;         /* static species have no use for it */
    bool if_table;          /* only tabulated ones have */
    key_id replaces;        /* the key that this one, and its like, may stand in for */
    key_id rival;           /* another that may do so too, but not beside this one */
    unsigned units;         /* a bit for each system of units that uses it; 0 for all */
    unsigned variants;      /* a bit for each kind of grid that uses it; 0 for all */
    const key_range *range; /* for numbers */
    const char *const *keywords; /* by the library's enumerator for each; ends in NULL */
    const char *fallback;        /* the default, as it would be typed */
    const char *otherwise;       /* advice for one who wants none of its keywords */
    const char *meaning;
    const char *unit; /* in SI; NULL for a pure number */
} key_row;

extern const key_row key_table[KEY_COUNT];
extern const char *const key_groups[GROUP_COUNT];

static inline const char *key_name(key_id key)
{
    return key_table[key].name;
}

/* The known name nearest to `name`, and how many edits away it is. */
group_id key_nearest_group(const char *name, size_t *distance);
key_id key_nearest(group_id group, const char *name, size_t *distance);

/* The key of that name, or KEY_NONE. */
key_id key_find(group_id group, const char *name);

/* Whether two keys say the same thing in different ways, so that only one may be given. */
bool keys_are_alternatives(key_id a, key_id b);

/* The key that picks among a group's variants, or KEY_NONE. */
key_id key_chooser(group_id group);

/* A bit for each keyword of `chooser` with which the key is used; 0 for all. */
unsigned key_users(key_id key, key_id chooser);

/* The index of the keyword in the first `length` bytes of `text`, or -1. */
int key_find_keyword(key_id key, const char *text, size_t length);

/* "'a', 'b' or 'c'" for the keywords whose bits are in `mask`; 0 means all. */
short_text key_list_keywords(key_id key, unsigned mask);

/* All its keywords, and any advice for one who wants another. */
short_text key_offer_keywords(key_id key);

#endif
