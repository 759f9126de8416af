#include "common/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static size_t least_of(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Levenshtein's distance, with a swap of neighbours counted as one edit. */
size_t text_edit_distance(const char *typed, const char *known)
{
    enum { LONGEST = 24 }; /* longer than any name of ours */
    size_t rows = strnlen(typed, LONGEST);
    size_t columns = strnlen(known, LONGEST);
    size_t d[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = least_of(least_of(d[i - 1][j], d[i][j - 1]) + 1,
                               d[i - 1][j - 1] + !same_letter(typed[i - 1], known[j - 1]));
            if (i > 1 && j > 1 && same_letter(typed[i - 1], known[j - 2]) &&
                same_letter(typed[i - 2], known[j - 1])) {
                d[i][j] = least_of(d[i][j], d[i - 2][j - 2] + 1);
            }
        }
    }
    return d[rows][columns];
}

size_t text_key_distance(const char *typed, const char *known)
{
    enum { SHORTEST_ABBREVIATION = 3 };
    size_t length = strlen(typed);
    if (length >= SHORTEST_ABBREVIATION && strncasecmp(typed, known, length) == 0) {
        return known[length] != '\0';
    }
    return text_edit_distance(typed, known);
}

bool text_is_among(const char *text, size_t length, const char *words)
{
    while (*words) {
        size_t own = strcspn(words, " ");
        if (own == length && strncasecmp(text, words, length) == 0) {
            return true;
        }
        words += own + (words[own] == ' ');
    }
    return false;
}

short_text excerpt(const char *text)
{
    enum { EXCERPT_BYTES = 60 }; /* enough to recognise a value by */
    size_t length = strnlen(text, EXCERPT_BYTES);
    while (length > 0 && text_is_continuation(text[length])) {
        length--;
    }
    return format_short("%.*s%s", (int)length, text, text[length] ? "..." : "");
}

short_text format_place(etawake_place place)
{
    return place.line == 0 ? excerpt(place.source)
                           : format_short("line %u, column %u", place.line, place.column);
}
