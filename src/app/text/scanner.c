#include "text/scanner.h"

#include <string.h>

#include "util/text.h"

/* No key or complex constant is longer. The bound keeps looking ahead linear in the deck's size. */
enum { LONGEST_LOOK = 256 };

/* Whole numbers stop growing here: far past every limit, and still safe to multiply. */
static const int64_t SATURATED = INT32_MAX;

void scanner_move(namelist_scanner *scanner, const char *to)
{
    for (; scanner->place.line > 0 && scanner->at < to; scanner->at++) {
        if (*scanner->at == '\n' || (*scanner->at == '\r' && scanner->at[1] != '\n')) {
            scanner->place.line++;
            scanner->place.column = 1;
        } else if (!text_is_continuation(*scanner->at)) {
            scanner->place.column++;
        }
    }
    scanner->at = to;
}

const char *scan_blanks(const char *at)
{
    while (text_blank(at)) {
        at += text_blank(at);
    }
    return at;
}

const char *scan_line(const char *at)
{
    return at + strcspn(at, "\r\n");
}

const char *scan_space(const char *at)
{
    for (at = scan_blanks(at); text_is_one_of(*at, "!#\r\n"); at = scan_blanks(at)) {
        at = text_is_one_of(*at, "!#") ? scan_line(at) : at + 1;
    }
    return at;
}

const char *scan_name(const char *at)
{
    if (text_is_letter(*at)) {
        while (text_is_letter(*at) || text_is_digit(*at) || *at == '_') {
            at++;
        }
    }
    return at;
}

/* A # before a digit belongs to its word, so that run#2.h5 is not cut short in silence. */
static bool ends_word(const char *at)
{
    return !*at || text_blank(at) || text_is_one_of(*at, ",/!=;&$\r\n") ||
           (*at == '#' && !text_is_digit(at[1]));
}

/* Past the bracket that closes the one at `at`, or NULL. */
static const char *scan_brackets(const char *at)
{
    for (int i = 1; i < LONGEST_LOOK && at[i] && !text_is_one_of(at[i], "(=/&$'\"!"); i++) {
        if (at[i] == ')') {
            return at + i + 1;
        }
    }
    return NULL;
}

const char *scan_word(const char *at)
{
    if (*at == '(' && scan_brackets(at)) {
        at = scan_brackets(at);
    }
    while (!ends_word(at)) {
        at++;
    }
    return at;
}

const char *scan_key(const char *at)
{
    const char *start = at;
    if (text_is_one_of(*at, "'\"(")) {
        return NULL;
    }
    while (at - start < LONGEST_LOOK) {
        const char *bracket = scan_blanks(at);
        if (*bracket == '(' && scan_brackets(bracket)) {
            at = scan_brackets(bracket);
        } else if (ends_word(at) || text_is_one_of(*at, "'\"")) {
            return at > start && *scan_space(at) == '=' ? scan_space(at) : NULL;
        } else {
            at++;
        }
    }
    return NULL;
}

bool scan_starts_number(const char *at)
{
    at += text_is_one_of(*at, "+-");
    return text_is_digit(at[*at == '.']);
}

bool scan_continues_items(const char *at)
{
    at = scan_blanks(at);
    return !*at || text_is_one_of(*at, ",/!#&$\r\n") || scan_key(at) || scan_starts_number(at);
}

static const char *read_digits(const char *at, int64_t *value)
{
    for (*value = 0; text_is_digit(*at); at++) {
        *value = *value * 10 + (*at - '0');
        *value = *value > SATURATED ? SATURATED : *value;
    }
    return at;
}

static bool read_integer(const char **at, int64_t *value)
{
    const char *sign = scan_blanks(*at);
    const char *digits = sign + text_is_one_of(*sign, "+-");
    *at = sign;
    if (!text_is_digit(*digits)) {
        return false;
    }
    *at = scan_blanks(read_digits(digits, value));
    *value = *sign == '-' ? -*value : *value;
    return true;
}

/* Reads start[:end[:stride]]. Its `length` is 0 for one element and SATURATED for an open range. */
static bool read_dimension(const char **at, namelist_subscript *range, int64_t *length)
{
    *range = (namelist_subscript){.start = 1, .stride = 1};
    *length = 0;
    bool has_start = read_integer(at, &range->start);
    if (**at != ':') {
        return has_start;
    }
    ++*at;
    range->has_end = read_integer(at, &range->end);
    if (**at == ':') {
        ++*at;
        if (!range->has_end || !read_integer(at, &range->stride) || range->stride == 0) {
            return false;
        }
    }
    *length = has_start && range->has_end
                  ? (range->end - range->start + range->stride) / range->stride
                  : SATURATED;
    *length = *length > SATURATED ? SATURATED : *length;
    return *length > 0;
}

/* Reads a bracket. A single element has unbounded room, because its values fill onward. */
static bool read_subscript(const char **at, namelist_subscript *subscript, int64_t *room)
{
    int64_t product = 0;
    int rank = 0;
    do {
        ++*at;
        namelist_subscript range;
        int64_t length = 0;
        if (!read_dimension(at, &range, &length)) {
            return false;
        }
        if (rank++ == 0) {
            *subscript = range;
        }
        if (length > 0) {
            product = (product ? product : 1) * length;
            product = product > SATURATED ? SATURATED : product;
        }
    } while (**at == ',');
    subscript->rank = rank;
    *room = product ? product : SATURATED;
    return *(*at)++ == ')';
}

/* Reads name[(subscript)][%name[(subscript)]]... and returns what is wrong with it, or NULL. */
static const char *read_designator(char *key, namelist_item *item, int64_t *room)
{
    static const char *const bad_name = "a key is a letter and then letters, digits or _";
    for (const char *at = key;; at++) {
        const char *name_end = scan_name(at);
        if (name_end == at) {
            return bad_name;
        }
        item->subscript = (namelist_subscript){.start = 1, .stride = 1};
        *room = SATURATED;
        at = scan_blanks(name_end);
        if (*at == '(' && !read_subscript(&at, &item->subscript, room)) {
            return "write its subscript as (2), (1:3) or (1:5:2)";
        }
        if (*at != '%') {
            if (*scan_space(at)) {
                return bad_name;
            }
            key[name_end - key] = '\0';
            return NULL;
        }
    }
}

uint64_t scanner_read_key(namelist_scanner *scanner, const char *equals, namelist_item *item)
{
    const char *end = equals;
    while (text_is_one_of(end[-1], " \t\r\n")) {
        end--;
    }
    char *key = arena_copy(scanner->arena, scanner->at, (size_t)(end - scanner->at));
    int64_t room = SATURATED;
    const char *fault = read_designator(key, item, &room);
    item->name = key;
    item->place = scanner->place;
    item->broken = fault != NULL;
    if (fault && !scanner_refuse_lookalike(scanner, item->place, key)) {
        diagnose_error(scanner->log, item->place, "cannot read the key '%s'; %s", excerpt(key).text,
                       fault);
    }
    scanner_move(scanner, equals + 1);
    return (uint64_t)room;
}

/* The quote that closes the string at `open`, or NULL. A string may run over several lines, but one
 * that swallows a group, or stops where another value starts, has lost its own closing quote. */
static const char *closing_quote(const char *open)
{
    bool several_lines = false;
    char last_mark = '\0';
    for (const char *at = open + 1; *at; at++) {
        if (*at == *open && at[1] == *open) {
            at++;
        } else if (*at == *open) {
            bool followed_well = at[1] == '#' || (ends_word(at + 1) && at[1] != '=');
            return followed_well && !(several_lines && last_mark == '=') ? at : NULL;
        } else if (text_is_one_of(*at, "\r\n")) {
            const char *first = scan_blanks(at + 1);
            if (text_is_one_of(*first, "&$") && text_is_letter(first[1])) {
                return NULL;
            }
            several_lines = true;
        }
        if (!text_blank(at)) {
            last_mark = *at;
        }
    }
    return NULL;
}

/* Skips the rest of the line, but leaves a last slash there to end the group. */
static void skip_unclosed_string(namelist_scanner *scanner)
{
    const char *end = scan_line(scanner->at);
    for (const char *at = end - 1; at > scanner->at; at--) {
        if (*at == '/' && scan_space(at + 1) >= end) {
            end = at;
            break;
        }
    }
    char *found = arena_copy(scanner->arena, scanner->at, (size_t)(end - scanner->at));
    const text_lookalike *curly = text_find_lookalike(found, NULL);
    if (curly && curly->plain == *found) {
        scanner_refuse_lookalike(scanner, scanner->place, found);
    } else {
        diagnose_error(scanner->log, scanner->place,
                       "unclosed quote, which begins here: %s; close it with %c, and double any %c "
                       "inside it",
                       excerpt(found).text, *found, *found);
    }
    scanner_move(scanner, end);
}

namelist_value *scanner_read_string(namelist_scanner *scanner)
{
    const char *open = scanner->at;
    const char *close = closing_quote(open);
    if (!close) {
        skip_unclosed_string(scanner);
        return NULL;
    }
    namelist_value *value =
        namelist_value_new(scanner->arena, scanner->place, open + 1, (size_t)(close - open - 1));
    char *out = value->text;
    for (const char *at = open + 1; at < close; at += *at == *open ? 2 : 1) {
        if (!text_is_one_of(*at, "\r\n")) {
            *out++ = *at;
        }
    }
    *out = '\0';
    value->quoted = true;
    scanner_move(scanner, close + 1);
    return value;
}

uint64_t scanner_read_repeat(namelist_scanner *scanner)
{
    int64_t repeat = 0;
    const char *star = read_digits(scanner->at, &repeat);
    if (star == scanner->at || *star != '*') {
        return 1;
    }
    scanner_move(scanner, star + 1);
    return (uint64_t)repeat;
}

bool scanner_refuse_lookalike(const namelist_scanner *scanner, text_place place, const char *text)
{
    size_t offset = 0;
    const text_lookalike *lookalike = text_find_lookalike(text, &offset);
    if (lookalike) {
        place.column += text_width(text, offset);
        diagnose_error(scanner->log, place, "%s has the %s %s; type a plain %c", excerpt(text).text,
                       lookalike->name, lookalike->typographic, lookalike->plain);
    }
    return lookalike != NULL;
}
