/* What a namelist is read into: its groups, their items, and the values of those. */
#ifndef ETAWAKE_TEXT_ITEMS_H
#define ETAWAKE_TEXT_ITEMS_H

#include <stdint.h>
#include <string.h>

#include "text/diagnostics.h"
#include "util/arena.h"

enum { NAMELIST_MAX_BYTES = 1 << 20, NAMELIST_MAX_VALUES = 1000000 };

/* What lies between a value and the one before it. A bare comma touches both. */
typedef enum value_joint { JOINED_BY_BLANK, JOINED_BY_COMMA, JOINED_BY_BARE_COMMA } value_joint;

/* Repeats stay folded, and null values show only as gaps between offsets. */
typedef struct namelist_value {
    union { /* first, so that a word leads back to its value */
        etawake_word word;
        struct {
            text_place place;
            char *text; /* without its quotes */
        };
    };
    struct namelist_value *next;
    uint32_t offset; /* how many values of the item come before it */
    uint32_t repeat;
    const char *cut; /* a comment that touches it, up to its first blank, or else NULL */
    value_joint joint;
    bool quoted;
    bool subscripted; /* its key has a subscript */
} namelist_value;

/* key(start:end:stride). An open start is 1. */
typedef struct namelist_subscript {
    int rank; /* 0 without a subscript; the other members describe the first dimension */
    bool has_end;
    int64_t start;
    int64_t end;
    int64_t stride;
} namelist_subscript;

typedef struct namelist_item {
    struct namelist_item *next;
    text_place place;
    const char *name; /* as typed, without its last subscript */
    namelist_subscript subscript;
    const char *owner; /* what stands before the name on a command line; NULL in a file */
    namelist_value *values;
    const namelist_value *slashed; /* the first unquoted value with a slash, which is an error */
    bool broken;                   /* an error in it has been reported */
} namelist_item;

typedef struct namelist_group {
    struct namelist_group *next;
    text_place place;
    const char *name;
    namelist_item *items;
    bool damaged;           /* an error may have hidden some of its items */
    const char *terminator; /* in the deck's text; NULL if it has none */
    bool ends_with_comma;
} namelist_group;

/* A stretch of text between groups, up to a line's end, a comment or a group. Fortran would pass
 * over it without a word. */
typedef struct namelist_text {
    struct namelist_text *next;
    text_place place;
    const char *start; /* in the deck's text, which goes on after it */
    const char *end;
    const namelist_group *after;  /* the group that it follows, if no other text lies between */
    const namelist_group *before; /* the group that opens where it ends */
} namelist_text;

typedef struct namelist {
    namelist_group *groups;
    namelist_text *free_text;
} namelist;

/* A single value that holds `text` as it is. */
static inline namelist_value *namelist_value_new(memory_arena *arena, text_place place,
                                                 const char *text, size_t length)
{
    namelist_value *value = arena_new(arena, sizeof *value + length + 1);
    value->place = place;
    value->repeat = 1;
    value->text = memcpy(value + 1, text, length);
    return value;
}

#endif
