/* Characters, names and numbers as users type them. */
#ifndef ETAWAKE_WORDS_H
#define ETAWAKE_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#include "common/format.h"
#include "etawake.h"

/* Beyond these, squares and products of inputs would overflow or vanish. */
#define NUMBER_LARGEST 1e100
#define NUMBER_SMALLEST 1e-100

/* A name within this many edits of a known one is taken to mean it. */
enum { LIKELY_EDITS = 2 };

/* "line 3, column 7", or the name of the source where it has no lines. */
short_text format_place(etawake_place place);

/* The start of a user's text, cut at a whole character. */
short_text excerpt(const char *text);

/* Whether the first `length` bytes are one of the `words` between blanks, ignoring case. */
bool text_is_among(const char *text, size_t length, const char *words);

/* The number of edits between two names, ignoring case. */
size_t text_edit_distance(const char *typed, const char *known);

/* The same, but an abbreviation such as tol or temperature is one edit away. */
size_t text_key_distance(const char *typed, const char *known);

static inline bool text_is_continuation(char c)
{
    return ((unsigned char)c & 0xC0) == 0x80;
}

static inline bool text_is_control(char c)
{
    return ((unsigned char)c < ' ' && c != '\t') || c == '\x7f';
}

static inline bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool text_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Unlike strchr, this never finds the closing NUL. */
static inline bool text_is_one_of(char c, const char *set)
{
    for (; *set; set++) {
        if (*set == c) {
            return true;
        }
    }
    return false;
}

#endif
