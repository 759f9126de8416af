/* Text between a deck's groups. */
#include <string.h>

#include "deck/reader.h"
#include "text/scanner.h"
#include "util/text.h"

static short_text span(const char *start, const char *end)
{
    enum { SHOWN = 200 };
    while (end > start && text_is_one_of(end[-1], " \t")) {
        end--;
    }
    return excerpt(
        format_short("%.*s", end - start < SHOWN ? (int)(end - start) : SHOWN, start).text);
}

/* Past the marks with which a list may go on, and a spare &end. */
static const char *content_of(const namelist_text *text)
{
    const char *at = text->start;
    while (at < text->end && text_is_one_of(*at, "&$,;")) {
        const char *name_end = scan_name(at + 1);
        bool end_word = text_is_among(at + 1, (size_t)(name_end - at - 1), "end");
        at = scan_blanks(end_word ? name_end : at + 1);
    }
    return at;
}

/* A slash after a name, as in http://host/, ends a path and not a group. */
static bool ends_with_slash(const namelist_text *text)
{
    const char *end = text->end;
    while (end > text->start && text_is_one_of(end[-1], " \t")) {
        end--;
    }
    return end > text->start && end[-1] == '/' &&
           (end - 1 == text->start || text_is_one_of(end[-2], " \t,.'\"0123456789"));
}

/* Whether a slash comes before the next group, as if the last one were still open. */
static bool is_closed_later(const namelist_text *text)
{
    while (!ends_with_slash(text) && text->next && !text->next->after) {
        text = text->next;
    }
    return ends_with_slash(text);
}

/* Numbers and quoted strings, up to the end, a terminator or a key. */
static bool lists_values(const char *at, const char *end)
{
    const char *start = at;
    while (at < end && !text_is_one_of(*at, "/&$") && !scan_key(at)) {
        const char *close =
            text_is_one_of(*at, "'\"") ? memchr(at + 1, *at, (size_t)(end - at - 1)) : NULL;
        if (!close && !scan_starts_number(at)) {
            return false;
        }
        at = scan_blanks(close ? close + 1 : scan_word(at));
        while (*at == ',') {
            at = scan_blanks(at + 1);
        }
    }
    return at > start;
}

/* Fortran source goes on to the next line after an &, but a namelist ends there. */
static bool refuse_continuation(const namelist_text *text, diagnostics *log)
{
    const namelist_group *group = text->after;
    const char *mark = group ? group->terminator : NULL;
    const char *content = content_of(text);
    if (!mark || *mark == '/' || text_is_letter(mark[1]) || content >= text->end ||
        *content == '/') {
        return false;
    }
    bool values = lists_values(content, text->end);
    if (content == mark + 1 && !text_is_one_of(mark[-1], " \t\r\n,'\"")) {
        diagnose_error(log, text->place,
                       "the %c before '%s' ends &%s; put quotes round text that has a %c in it",
                       *mark, span(content, text->end).text, excerpt(group->name).text, *mark);
    } else if (group->ends_with_comma ? values || ends_with_slash(text)
                                      : values && is_closed_later(text)) {
        diagnose_error(log, text->place,
                       "'%s' lies outside any group, because the %c before it ends &%s; remove the "
                       "%c, since a namelist goes on to the next line without one",
                       span(content, text->end).text, *mark, excerpt(group->name).text, *mark);
    } else {
        return false;
    }
    return true;
}

/* Whether `key = value` stands here as it would in a group, and not as in a sentence. */
static bool is_assignment(const char *at)
{
    const char *equals = scan_name(at) > at ? scan_key(at) : NULL;
    if (!equals) {
        return false;
    }
    const char *value = scan_space(equals + 1);
    return text_is_one_of(*value, "'\"") || scan_continues_items(scan_word(value));
}

/* The group for a key that lies outside any: the one just before it, if that has such a key. */
static const char *home_of(const namelist_text *text, int key)
{
    size_t edits = 0;
    int before = text->after ? deck_nearest_group(text->after->name, &edits) : NO_KEY;
    bool fits = deck_find_key(deck_keys[before].group, deck_keys[key].name) != NO_KEY;
    return deck_keys[fits ? before : key].group;
}

/* One of our keys at the start of the text, or after the name of its group. */
static bool refuse_key(const namelist_text *text, diagnostics *log)
{
    const char *word = scan_blanks(text->start + text_is_one_of(*text->start, "&$,"));
    const char *at = is_assignment(word) ? word : scan_blanks(scan_name(word));
    short_text name = span(at, scan_name(at));
    int key = is_assignment(at) ? deck_find_key(NULL, name.text) : NO_KEY;
    if (key == NO_KEY || deck_keys[key].traits & ETAWAKE_KEY_ADDED) {
        return false;
    }
    const char *group = deck_keys[key].group;
    if (at == word) {
        diagnose_error(log, text->place,
                       "'%s = ...' lies outside any group; move it inside &%s ... /, or put ! "
                       "before it",
                       name.text, home_of(text, key));
    } else if (text_is_among(word, (size_t)(scan_name(word) - word), group)) {
        diagnose_error(log, text->place,
                       "'%s %s = ...' does not open a group; write &%s with no blank, or put ! "
                       "before it",
                       span(word, scan_name(word)).text, name.text, group);
    } else {
        return false;
    }
    return true;
}

static int nearest_key(const char *name, size_t *fewest)
{
    int nearest = NO_KEY;
    *fewest = SIZE_MAX;
    for (int key = 1; key_exists(key); key++) {
        size_t edits = text_key_distance(name, deck_keys[key].name);
        nearest = edits < *fewest ? key : nearest;
        *fewest = edits < *fewest ? edits : *fewest;
    }
    return nearest;
}

static bool warn_of_assignment(const namelist_text *text, diagnostics *log)
{
    const char *at = text->start;
    while (at < text->end && !(scan_name(at) > at && scan_key(at) && scan_key(at)[1] != '=')) {
        at = scan_name(at) > at ? scan_name(at) : at + 1;
    }
    if (at >= text->end) {
        return false;
    }
    short_text name = span(at, scan_name(at));
    size_t edits = 0;
    int key = nearest_key(name.text, &edits);
    text_place place = text->place;
    place.column += text_width(text->start, (size_t)(at - text->start));
    short_text remedy = {"move it inside one"};
    if (edits <= LIKELY_EDITS && edits < strlen(name.text) / 2 + (edits == 0)) {
        remedy = format_short("write %s inside &%s ... /", deck_keys[key].name, home_of(text, key));
    }
    diagnose_warning(log, place,
                     "'%s = ...' lies outside any group, and is ignored; %s, or put ! before it",
                     name.text, remedy.text);
    return true;
}

/* Returns whether there was anything to say. */
static bool check_text(const namelist_text *text, bool follows_words, diagnostics *log)
{
    const char *content = content_of(text);
    if (refuse_continuation(text, log) || refuse_key(text, log)) {
        return true;
    }
    if (content >= text->end ||
        (*content == '/' && scan_blanks(content + 1) >= text->end && !follows_words)) {
        return false;
    }
    if (text->before) {
        diagnose_warning(log, text->before->place,
                         "this &%s is still read, despite the '%s' before it; to comment a group "
                         "out, put ! before each of its lines",
                         excerpt(text->before->name).text, span(text->start, text->end).text);
    } else if (warn_of_assignment(text, log)) {
        return true;
    } else if (lists_values(content, text->end) || ends_with_slash(text)) {
        diagnose_warning(log, text->place,
                         "'%s' lies outside any group, and is ignored%s; see whether the group "
                         "before it ends too early, or put ! before it",
                         span(text->start, text->end).text,
                         *content == '/' ? " with the text above it" : "");
    } else {
        return false;
    }
    return true;
}

void free_text_check(const namelist_text *first, diagnostics *log)
{
    bool follows_words = false; /* since the last group, and nothing has been said of them */
    for (const namelist_text *text = first; text && !diagnostics_full(log); text = text->next) {
        follows_words &= !text->after;
        bool said = check_text(text, follows_words, log);
        const char *content = content_of(text);
        follows_words = !said && (follows_words || (content < text->end && *content != '/'));
    }
}
