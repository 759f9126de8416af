#include "text/namelist.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "text/scanner.h"
#include "util/text.h"

enum { LONGEST_NUMBER = 32, MOST_LISTED = 4 * NAMELIST_MAX_VALUES };

/* A resolved deck writes its lists out, which can make it far longer than the deck was. So a line
 * with nothing but numbers counts towards a limit of its own. Returns how many it has, or 0. */
static size_t count_numbers(const char *line)
{
    static const char between[] = " ,\t\r\n";
    size_t count = 0;
    for (line += strspn(line, between); *line; line += strspn(line, between), count++) {
        size_t length = strspn(line, "0123456789+-.*eE");
        if (length == 0 || length > LONGEST_NUMBER) {
            return 0;
        }
        line += length;
    }
    return count;
}

char *namelist_read(FILE *file, const char *name, memory_arena *arena, diagnostics *log)
{
    text_reader reader;
    text_reader_start(&reader, file);
    arena_string text = {.arena = arena};
    arena_string_add(&text, "", 0);
    text_status status = TEXT_LINE;
    for (uint64_t bytes = 0, listed = 0; status == TEXT_LINE;) {
        size_t start = text.length;
        uint64_t consumed = reader.consumed;
        status = text_read_line(&reader, &text, NAMELIST_MAX_BYTES);
        size_t count = count_numbers(text.text + start);
        consumed = reader.consumed - consumed;
        listed += count;
        bytes += consumed > count * 2 * LONGEST_NUMBER ? consumed : 0;
        status = bytes > NAMELIST_MAX_BYTES || listed > MOST_LISTED ? TEXT_TOO_LONG : status;
    }
    text_place whole = {.source = name};
    if (ferror(file)) {
        diagnose_error(log, whole, "cannot read the deck: %s", strerror(errno));
    } else if (status == TEXT_TOO_LONG) {
        diagnose_error(log, whole,
                       "the deck is over the limit of 1 MiB; move long lists of points to a file, "
                       "with kind = 'points'");
    } else if (status == TEXT_BINARY) {
        diagnose_error(log, whole,
                       "this is not a text file (it has a zero byte); a deck is a namelist, saved "
                       "as plain text. If it is a result, 'etawake info --deck' prints its deck");
    } else {
        return text.text;
    }
    return NULL;
}

char *namelist_read_path(const char *path, memory_arena *arena, diagnostics *log)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        diagnose_error(log, (text_place){.source = path}, "cannot open the deck: %s",
                       strerror(errno));
        return NULL;
    }
    char *text = namelist_read(file, path, arena, log);
    fclose(file);
    return text;
}

static char *copy_span(const namelist_scanner *in, const char *start, const char *end)
{
    return arena_copy(in->arena, start, (size_t)(end - start));
}

/* Whether the group seems to run on past the word at `at`, to a slash that ends a line. */
static bool precedes_closing_slash(const char *at)
{
    const char *next = scan_word(at) > at ? scan_space(scan_word(at)) : "";
    next += *next == ',' ? strcspn(next, "/&$!#\r\n") : 0;
    return *next == '/' && scan_space(next + 1) >= scan_line(next);
}

/* Whether the slash at `at` was meant as part of a path or a fraction: 1/3, out/a.h5, 1 / pi. */
static bool is_inner_slash(const char *at)
{
    if (*at != '/') {
        return false;
    }
    const char *next = scan_blanks(at + 1);
    if (next == at + 1) {
        return *next && !text_is_one_of(*next, ",;!#&$\r\n");
    }
    return scan_starts_number(next) ? scan_continues_items(scan_word(next))
                                    : precedes_closing_slash(next);
}

static bool at_group_end(const char *at)
{
    return !*at || text_is_one_of(*at, "&$") || (*at == '/' && !is_inner_slash(at));
}

char *namelist_quote(memory_arena *arena, const char *text)
{
    arena_string quoted = {.arena = arena};
    arena_string_add(&quoted, "'", 1);
    for (; *text; text++) {
        arena_string_add(&quoted, *text == '\'' ? "''" : text, *text == '\'' ? 2 : 1);
    }
    arena_string_add(&quoted, "'", 1);
    return quoted.text;
}

void namelist_refuse_slash(const namelist_item *item, bool is_number, memory_arena *arena,
                           diagnostics *log)
{
    const char *text = item->slashed->text;
    text_place place = item->slashed->place;
    place.column += text_width(text, strcspn(text, "/"));
    diagnose_error(log, place, "%s = %s: the slash ends the group; %s%s", excerpt(item->name).text,
                   excerpt(text).text, is_number ? "write a decimal" : "put it in quotes, as ",
                   is_number ? "" : namelist_quote(arena, text));
}

/* An unquoted value, or NULL after an error. */
static namelist_value *read_word(namelist_scanner *in, namelist_item *item)
{
    const char *start = in->at;
    text_place place = in->place;
    if (text_is_one_of(*start, "=;")) {
        diagnose_error(in->log, place, "unexpected '%c' in the value of %s; %s", *start,
                       excerpt(item->name).text,
                       *start == ';' ? "separate items with commas, and write decimals with a point"
                                     : "write key = value");
        scanner_move(in, start + 1);
        return NULL;
    }
    scanner_move(in, scan_word(start));
    bool slashed = is_inner_slash(scan_blanks(in->at));
    for (const char *slash = scan_blanks(in->at); is_inner_slash(slash); slash = in->at) {
        scanner_move(in, scan_word(scan_blanks(slash + 1)));
    }
    namelist_value *value = namelist_value_new(in->arena, place, start, (size_t)(in->at - start));
    item->slashed = slashed && !item->slashed ? value : item->slashed;
    if (text_is_one_of(*in->at, "!#") && scan_word(in->at + 1) > in->at + 1) {
        value->cut = copy_span(in, in->at, in->at + strcspn(in->at, " \t,\r\n"));
    }
    return item->broken || scanner_refuse_lookalike(in, place, value->text) ? NULL : value;
}

/* Reads `value`, `N*value` or `N*`. A null value or an error gives NULL. */
static namelist_value *read_value(namelist_scanner *in, namelist_group *group, namelist_item *item,
                                  uint64_t *repeat)
{
    const char *start = in->at;
    text_place place = in->place;
    *repeat = scanner_read_repeat(in);
    if (*repeat == 0) {
        diagnose_error(in->log, place, "%s has the repeat count 0*; a count is 1 or more",
                       excerpt(item->name).text);
        item->broken = true;
    }
    namelist_value *value = NULL;
    if (text_is_one_of(*in->at, "'\"")) {
        value = scanner_read_string(in);
        group->damaged |= !value;
    } else if (in->at > start && scan_word(in->at) == in->at) {
        return NULL;
    } else {
        value = read_word(in, item);
    }
    item->broken |= !value;
    return value;
}

static void refuse_surplus(namelist_scanner *in, namelist_item *item, const namelist_value *value,
                           uint64_t room)
{
    if (room < NAMELIST_MAX_VALUES) {
        diagnose_error(in->log, value->place,
                       "%s is one value too many for %s, whose subscript has room for %d; widen "
                       "the subscript's range",
                       excerpt(value->text).text, excerpt(item->name).text, (int)room);
    } else {
        diagnose_error(in->log, value->place,
                       "%s is over the limit of %d values in a list, repeats included; use a range "
                       "or a point file",
                       excerpt(item->name).text, NAMELIST_MAX_VALUES);
    }
    item->broken = true;
}

/* Reads up to the next key or the end of the group. */
static void read_values(namelist_scanner *in, namelist_group *group, namelist_item *item,
                        uint64_t room)
{
    namelist_value **tail = &item->values;
    uint64_t offset = 0;
    bool after_value = false;
    const char *last_end = NULL;
    for (;;) {
        scanner_move(in, scan_space(in->at));
        if (at_group_end(in->at) || scan_key(in->at) || diagnostics_full(in->log)) {
            return;
        }
        group->ends_with_comma = *in->at == ',';
        if (*in->at == ',') {
            offset += !after_value;
            after_value = false;
            scanner_move(in, in->at + 1);
            continue;
        }
        value_joint joint = after_value || !last_end ? JOINED_BY_BLANK
                            : in->at == last_end + 1 ? JOINED_BY_BARE_COMMA
                                                     : JOINED_BY_COMMA;
        uint64_t repeat = 1;
        namelist_value *value = read_value(in, group, item, &repeat);
        last_end = in->at;
        /* A word after a number may be its unit, which takes no room. */
        room += in->leaves_slashes && value && item->values &&
                scan_starts_number(item->values->text) && !scan_starts_number(value->text);
        if (value && (offset + repeat > room || offset + repeat > NAMELIST_MAX_VALUES)) {
            if (!item->broken) {
                refuse_surplus(in, item, value, room);
            }
        } else if (value) {
            value->offset = (uint32_t)offset;
            value->repeat = (uint32_t)repeat;
            value->joint = joint;
            value->subscripted = item->subscript.rank > 0;
            *tail = value;
            tail = &value->next;
        }
        offset += repeat;
        after_value = true;
    }
}

static namelist_item *read_item(namelist_scanner *in, namelist_group *group, const char *equals)
{
    namelist_item *item = arena_new(in->arena, sizeof *item);
    uint64_t room = scanner_read_key(in, equals, item);
    group->damaged |= item->broken;
    read_values(in, group, item, room);
    if (item->slashed && !in->leaves_slashes) {
        namelist_refuse_slash(item, scan_starts_number(item->slashed->text), in->arena, in->log);
        item->broken = true;
    }
    return item;
}

static void refuse_keyless(namelist_scanner *in, namelist_group *group)
{
    short_text line = format_short("%s", in->at);
    line.text[strcspn(line.text, "\r\n")] = '\0';
    diagnose_error(in->log, in->place, "found '%s' where &%s needs a key; write key = value",
                   excerpt(line.text).text, excerpt(group->name).text);
    group->damaged = true;
    namelist_item skipped = {.name = group->name, .broken = true};
    read_values(in, group, &skipped, 0);
}

static bool is_end_word(const char *name, const char *end)
{
    return end - name == 3 && strncasecmp(name, "end", 3) == 0;
}

/* Reads /, &end, $end, & or $. Another group's opening is left for the caller. */
static void read_terminator(namelist_scanner *in, namelist_group *group)
{
    if (!*in->at) {
        if (!group->damaged) {
            diagnose_error(in->log, group->place,
                           "&%s begins here and is never closed; end it with /",
                           excerpt(group->name).text);
        }
        return;
    }
    const char *name = in->at + 1;
    const char *end = *in->at == '/' ? name : scan_name(name);
    if (end == name || is_end_word(name, end)) {
        group->terminator = in->at;
        scanner_move(in, end);
    } else if (!group->damaged) {
        diagnose_error(in->log, in->place,
                       "%s opens inside &%s, which began at %s; end that group with / first%s",
                       excerpt(copy_span(in, in->at, end)).text, excerpt(group->name).text,
                       format_place(group->place).text,
                       text_is_letter(in->at[-1]) || text_is_digit(in->at[-1])
                           ? ", or put quotes round the text that this is part of"
                           : "");
    }
}

static namelist_group *read_group(namelist_scanner *in)
{
    namelist_group *group = arena_new(in->arena, sizeof *group);
    namelist_item **tail = &group->items;
    group->place = in->place;
    group->name = copy_span(in, in->at + 1, scan_name(in->at + 1));
    scanner_move(in, scan_name(in->at + 1));
    while (!diagnostics_full(in->log)) {
        scanner_move(in, scan_space(in->at));
        if (at_group_end(in->at)) {
            read_terminator(in, group);
            break;
        }
        const char *equals = scan_key(in->at);
        if (equals) {
            *tail = read_item(in, group, equals);
            tail = &(*tail)->next;
        } else if (*in->at == ',') {
            scanner_move(in, in->at + 1);
        } else {
            refuse_keyless(in, group);
        }
    }
    return group;
}

/* Free text may hold R&D or $HOME, so only a line's first &name opens a group unconditionally. */
static bool opens_group(const char *at, bool first)
{
    if (!text_is_one_of(*at, "&$")) {
        return false;
    }
    const char *end = scan_name(at + 1);
    if (end == at + 1 || is_end_word(at + 1, end)) {
        return false;
    }
    const char *next = scan_space(end + (*end == ','));
    return (first && *at == '&') || (next > end && scan_key(next)) ||
           (first && next > end && text_is_one_of(*next, "$/"));
}

static namelist_text *read_free_text(namelist_scanner *in)
{
    namelist_text *text = arena_new(in->arena, sizeof *text);
    *text = (namelist_text){.place = in->place, .start = in->at, .end = in->at + 1};
    while (*text->end && !text_is_one_of(*text->end, "!#\r\n") && !opens_group(text->end, false)) {
        text->end++;
    }
    scanner_move(in, text->end);
    return text;
}

namelist namelist_parse(const char *text, const char *name, bool leaves_slashes,
                        memory_arena *arena, diagnostics *log)
{
    namelist_scanner in = {text, {name, 1, 1}, arena, log, leaves_slashes};
    namelist result = {0};
    namelist_group **groups = &result.groups;
    namelist_text **texts = &result.free_text;
    const namelist_group *last_group = NULL;
    namelist_text *last_text = NULL;
    for (;;) {
        scanner_move(&in, scan_space(in.at));
        if (!*in.at || diagnostics_full(in.log)) {
            return result;
        }
        if (opens_group(in.at, true)) {
            bool adjoins = last_text && last_text->end == in.at;
            last_group = *groups = read_group(&in);
            groups = &(*groups)->next;
            if (adjoins) {
                last_text->before = last_group;
            }
        } else {
            last_text = *texts = read_free_text(&in);
            texts = &last_text->next;
            last_text->after = last_group;
            last_group = NULL;
        }
    }
}

namelist_item *namelist_parse_item(const char *text, const char *name, memory_arena *arena,
                                   diagnostics *log)
{
    namelist_scanner in = {text, {.source = name}, arena, log, .leaves_slashes = true};
    const char *equals = scan_key(text);
    if (!equals) {
        return NULL;
    }
    namelist_group group = {.name = name};
    namelist_item *item = read_item(&in, &group, equals);
    if (*in.at && !item->broken) {
        diagnose_error(log, in.place, "unexpected '%s' after the value; give one key to each --set",
                       excerpt(in.at).text);
        item->broken = true;
    }
    return item;
}
