#include "text/tables/header.h"

#include <string.h>

#include "util/text.h"

typedef enum coordinate { X, Y, Z, R, PSI, COORDINATES } coordinate;

enum {
    MOST_WORDS = 6,
    SHORTEST_QUALIFIER = 3 /* e_x and dv_x are components of something else */
};

static const char *const coordinate_names[COORDINATES] = {"x", "y", "z", "r radius",
                                                          "psi \u03c8 \u03a8"};
static const char POSITION_WORDS[] = "pos position positions coord coords coordinate coordinates "
                                     "loc location point points axis value values";
static const char OTHER_QUANTITIES[] =
    "err error std stdev sigma var delta step min max size index "
    "idx field efield force grad vel velocity speed";

static const char THIRD_COORDINATES[] = "height depth altitude elevation vertical";

typedef struct name_word {
    const char *text;
    size_t length;
} name_word;

static bool is_among(name_word word, const char *words)
{
    return text_is_among(word.text, word.length, words);
}

static coordinate coordinate_named(name_word word)
{
    coordinate named = X;
    while (named < COORDINATES && !is_among(word, coordinate_names[named])) {
        named++;
    }
    return named;
}

/* Returns 0 for text with marks that no name has, such as x^2 or -x. */
static size_t split_words(const char *text, size_t length, name_word words[static MOST_WORDS])
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        bool letter = text_is_letter(text[i]) || text_is_digit(text[i]) || (text[i] & 0x80);
        bool goes_on = count > 0 && words[count - 1].text + words[count - 1].length == text + i;
        if (letter && goes_on) {
            words[count - 1].length++;
        } else if (letter && count < MOST_WORDS) {
            words[count++] = (name_word){text + i, 1};
        } else if (letter || !text_is_one_of(text[i], count > 0 ? " _.:-'`" : " _.'`")) {
            return 0;
        }
    }
    return count;
}

/* Takes "mm" or "in mm" off the end, and returns how many words are left. */
static size_t take_unit(const name_word *words, size_t count, column_unit *unit)
{
    if (count > 2 && is_among(words[count - 2], "in")) {
        *unit = unit_declared(
            format_short("%.*s", (int)words[count - 1].length, words[count - 1].text).text);
        return count - 2;
    }
    if (count < 2) {
        return count;
    }
    *unit = unit_named(words[count - 1].text, words[count - 1].length);
    return count - (unit->kind != UNIT_NONE);
}

static void qualify(header_column *column, name_word word)
{
    column->rank = column->rank == NAME_DESCRIBED ? NAME_QUALIFIED : NAME_NONE;
    snprintf(column->qualifier, sizeof column->qualifier, "%.*s", (int)word.length, word.text);
}

/* A coordinate with something joined to it: xpos, PosX, xmm, x1. */
static coordinate read_joined(name_word word, header_column *column)
{
    for (size_t cut = 1; cut < word.length; cut++) {
        name_word head = {word.text, cut};
        name_word tail = {word.text + cut, word.length - cut};
        if (is_among(head, POSITION_WORDS) && coordinate_named(tail) < COORDINATES) {
            return coordinate_named(tail);
        }
        if (coordinate_named(head) == COORDINATES) {
            continue;
        }
        column_unit unit = unit_named(tail.text, tail.length);
        if (unit.kind != UNIT_NONE && column->unit.kind == UNIT_NONE) {
            column->unit = unit;
        } else if (strspn(tail.text, "0123456789") >= tail.length) {
            qualify(column, tail);
        } else if (!is_among(tail, POSITION_WORDS)) {
            continue;
        }
        return coordinate_named(head);
    }
    return COORDINATES;
}

/* Fills in the rank and unit, and returns the coordinate that the column's name means, if any. */
static coordinate read_name(header_column *column)
{
    const char *name = column->name.text;
    size_t length = strcspn(name, "([{/");
    name_word words[MOST_WORDS];
    size_t count = split_words(name, length, words);
    bool plain = count == 1 && words[0].length + strspn(name + words[0].length, " ") == length;
    column->unit = unit_declared(name + length);
    count = name[length] ? count : take_unit(words, count, &column->unit);
    column->rank = NAME_DESCRIBED;
    coordinate named = COORDINATES;
    for (size_t i = 0; i < count; i++) {
        coordinate own = coordinate_named(words[i]);
        column->rank = plain && own < COORDINATES ? NAME_PLAIN : column->rank;
        own = own < COORDINATES ? own : read_joined(words[i], column);
        if (own < COORDINATES && named == COORDINATES) {
            named = own;
        } else if (own < COORDINATES || words[i].length < SHORTEST_QUALIFIER ||
                   is_among(words[i], OTHER_QUANTITIES)) {
            return COORDINATES;
        } else if (!is_among(words[i], POSITION_WORDS)) {
            qualify(column, words[i]);
        }
    }
    return column->rank == NAME_NONE ? COORDINATES : named;
}

/* ---- Between blanks, a name may take several cells ---- */

static bool is_unit(const char *cell)
{
    return unit_named(cell, strlen(cell)).kind != UNIT_NONE;
}

static bool is_position_word(const char *cell)
{
    return text_is_among(cell, strlen(cell), POSITION_WORDS);
}

static bool is_conjunction(const char *cell)
{
    return text_is_among(cell, strlen(cell), "and vs");
}

static size_t count_between_blanks(const table_row *row, bool (*test)(const char *cell))
{
    size_t count = 0;
    for (size_t i = 0; row->separator == ' ' && i < row->width; i++) {
        count += test(row->cells[i]);
    }
    return count;
}

/* Whether cell `next` goes on with the name before it, as in "x [mm]", "x / mm" and "x in mm". */
static bool continues_name(const table_row *row, size_t next, const char *name,
                           const name_rules *rules)
{
    const char *cell = row->cells[next];
    const char *before = row->cells[next - 1];
    bool in_brackets = strpbrk(name, "([{") && !strpbrk(name, ")]}");
    return in_brackets || text_is_one_of(*cell, "([{/") || strcmp(before, "/") == 0 ||
           (strcmp(cell, "in") == 0 && rules->is_unit(row_cell(row, next + 1))) ||
           (rules->is_unit(cell) && (rules->bare_units || strcmp(before, "in") == 0));
}

static bool is_filler(const table_row *row, const name_rules *rules, size_t cell)
{
    return row->separator == ' ' && rules->is_filler && rules->is_filler(row->cells[cell]);
}

bool header_next_name(const table_row *row, const name_rules *rules, size_t *cell, short_text *name)
{
    while (*cell < row->width && is_filler(row, rules, *cell)) {
        ++*cell;
    }
    if (*cell == row->width) {
        return false;
    }
    *name = format_short("%s", row->cells[(*cell)++]);
    for (size_t next = *cell; row->separator == ' ' && next < row->width; next++) {
        if (continues_name(row, next, name->text, rules)) {
            *name = format_short("%s %s", name->text, row->cells[next]);
            *cell = next + 1;
        } else if (!is_filler(row, rules, next)) {
            break;
        }
    }
    return true;
}

bool header_is_sentence(const table_row *row)
{
    return count_between_blanks(row, is_conjunction) > 0;
}

/* ---- The whole line ---- */

static name_rank rank_of_pair(const header_column *first, const header_column *second)
{
    name_rank lower = first->rank < second->rank ? first->rank : second->rank;
    return lower == NAME_QUALIFIED && strcmp(first->qualifier, second->qualifier) != 0 ? NAME_NONE
                                                                                       : lower;
}

static void choose_pair(table_header *header, const header_column found[static COORDINATES])
{
    name_rank cartesian = rank_of_pair(&found[X], &found[Y]);
    name_rank polar = rank_of_pair(&found[R], &found[PSI]);
    header->polar = cartesian < NAME_DESCRIBED && polar > cartesian;
    header->rank = header->polar ? polar : cartesian;
    header->pair[0] = found[header->polar ? R : X];
    header->pair[1] = found[header->polar ? PSI : Y];
    if (rank_of_pair(&found[Z], &header->pair[0]) > NAME_NONE || found[Z].rank > NAME_QUALIFIED) {
        header->z = found[Z];
    }
}

/* A z that is not sure enough to be taken, another word for it, or a column without a name. */
static bool may_hold_z(const header_column *column, coordinate named)
{
    const char *name = column->name.text;
    return named == Z || (!*name && column->index > 0) ||
           text_is_among(name, strcspn(name, " _([{/"), THIRD_COORDINATES);
}

/* One m or "position" is a column of its own; two belong to the coordinates. */
table_header header_read(const table_row *row)
{
    table_header header = {.separator = row->separator};
    header_column found[COORDINATES] = {{0}};
    const name_rules rules = {is_unit, count_between_blanks(row, is_unit) > 1,
                              count_between_blanks(row, is_position_word) > 1 ? is_position_word
                                                                              : NULL};
    if (header_is_sentence(row)) {
        return (table_header){0};
    }
    short_text name;
    for (size_t cell = 0; header_next_name(row, &rules, &cell, &name);) {
        header_column column = {.index = header.width++, .mentions = 1, .name = name};
        coordinate named = read_name(&column);
        if (header.stray.mentions == 0 && may_hold_z(&column, named)) {
            header.stray = column;
        }
        if (column.index < 2) {
            header.leading[column.index] = column;
        }
        if (named < COORDINATES && column.rank > found[named].rank) {
            found[named] = column;
        } else if (named < COORDINATES && column.rank == found[named].rank) {
            found[named].mentions++;
        }
    }
    choose_pair(&header, found);
    return header;
}

static int coordinates_named(const table_header *header)
{
    return header->rank > NAME_NONE
               ? 2
               : header->pair[0].rank == NAME_PLAIN || header->pair[1].rank == NAME_PLAIN;
}

table_header header_find(table_row *row, const char *line, header_reader *read)
{
    table_header best = {0};
    for (row_reading reading = ROW_PLAIN; reading <= ROW_NO_COMMENTS; reading++) {
        for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
            row_split(row, line, *separator, reading);
            table_header header = read(row);
            if (header.width > 1 && coordinates_named(&header) > coordinates_named(&best)) {
                best = header;
            }
        }
    }
    return best;
}
