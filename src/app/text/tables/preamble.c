/* The lines above a point file's first row: comments, titles, the header and a row of units. */
#include <string.h>

#include "text/tables/table.h"
#include "util/text.h"

void preamble_keep_line(text_table *table, sighting *place, arena_string *copy, const char *line)
{
    *place = table_sight(table, line);
    copy->arena = table->row.copy.arena;
    copy->length = 0;
    arena_string_add(copy, line, strlen(line));
}

/* Two cells or more are units, and between blanks most of them, or it would be a sentence. */
static bool is_row_of_units(table_row *row, const char *line)
{
    for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
        row_split(row, line, *separator, ROW_PLAIN);
        size_t units = 0;
        for (size_t i = 0; i < row->width; i++) {
            column_unit unit = unit_declared(row->cells[i]);
            bool word = strncmp(row->cells[i], "in", strlen("in")) == 0 && *separator == ' ';
            units += unit_is_known(&unit) && !word;
        }
        if (units > 1 && (*separator != ' ' || 2 * units >= row->width)) {
            return true;
        }
    }
    return false;
}

static void note_mention(text_table *table, const char *line)
{
    column_unit unit = unit_mentioned(line);
    if (unit.kind != UNIT_NONE) {
        table->above.mention = table_sight(table, line);
        table->above.mentioned = unit;
    }
}

void preamble_add_comment(text_table *table, const char *line)
{
    table_preamble *above = &table->above;
    const char *text = line_comment_text(line);
    table_header header = header_find(&table->row, text, header_read);
    bool as_sure = header.rank >= above->header.rank && header.polar <= above->header.polar;
    bool replaces = above->header.rank == NAME_NONE || (above->header_is_comment && as_sure);
    if (header.rank >= NAME_DESCRIBED && replaces) {
        above->header = header;
        above->header_line = table_sight(table, line);
        above->header_is_comment = true;
    } else if (is_row_of_units(&table->row, text)) {
        preamble_keep_line(table, &above->units_line, &above->units_text, text);
    }
    note_mention(table, line);
}

/* A first row with a slip in it must not pass for a title. */
static void suspect_title(text_table *table, const char *line)
{
    table_preamble *above = &table->above;
    const table_row *row = &table->row;
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        row_split(&table->row, line, ROW_SEPARATORS[i], ROW_PLAIN);
        int numbers = 0;
        int near_numbers = 0;
        for (size_t column = 0; column < 2; column++) {
            const char *cell = row_cell(row, column);
            numbers += row_is_numeric(row, column);
            near_numbers +=
                text_is_one_of(*cell, "0123456789+-.") || text_find_lookalike(cell, NULL);
        }
        bool row_like = near_numbers == 2 || (numbers == 1 && row->width == 1);
        bool has_digit = strpbrk(line, "0123456789") != NULL;
        if ((row_like && has_digit) || (numbers > 0 && !above->suspects[i].place.line)) {
            above->suspects[i] = table_sight(table, line);
            above->suspect_widths[i] = row_like ? 0 : row->width;
        }
    }
}

/* Whether the word starts as a number does, in plain digits or in East Asian full-width ones. */
static bool starts_as_number(const char *word)
{
    word += strspn(word, "+-.*");
    return text_is_digit(*word) || strncmp(word, "\xef\xbc", 2) == 0;
}

/* It starts with a number, or has two of them; "Probes, run 7" has neither. Below a header that
 * names the columns, one is enough. */
static bool holds_numbers(const char *line, bool below_header)
{
    static const char gaps[] = ROW_SEPARATORS "\"'()[]|";
    int numbers = below_header;
    bool first = true;
    for (line += strspn(line, gaps); *line; line += strspn(line, gaps)) {
        numbers += starts_as_number(line) ? 1 + first : 0;
        first = false;
        line += strcspn(line, gaps);
    }
    return numbers > 1;
}

static bool is_plain_header(const table_preamble *above)
{
    return above->header.rank == NAME_PLAIN && !above->header.polar && !above->header_is_comment;
}

void preamble_add_title(text_table *table, const char *line)
{
    table_preamble *above = &table->above;
    table_header header = header_find(&table->row, line, header_read);
    above->title_count++;
    if (!line[strspn(line, ROW_SEPARATORS "-[]()\"")]) { /* the units of pure numbers */
        return;
    }
    note_mention(table, line);
    if (header.rank == NAME_NONE && is_row_of_units(&table->row, line)) {
        preamble_keep_line(table, &above->units_line, &above->units_text, line);
        return;
    }
    preamble_keep_line(table, &above->last_title, &above->last_title_text, line);
    if (header.rank == NAME_NONE && holds_numbers(line, above->header.rank > NAME_NONE)) {
        table_count(table, &above->numbers, line);
    }
    if (header.rank > NAME_NONE || (header.separator && above->header.rank == NAME_NONE)) {
        above->header = header;
        above->header_line = table_sight(table, line);
        above->header_is_comment = false;
        above->below_header = (sighting){0};
        memset(above->suspects, 0, sizeof above->suspects);
    } else if (is_plain_header(above) && !above->below_header.place.line) {
        above->below_header = table_sight(table, line);
    } else {
        suspect_title(table, line);
    }
}

bool preamble_refuse_units(text_table *table, text_place place, const char *line)
{
    column_unit unit = unit_after_number(line);
    if (unit.kind == UNIT_LENGTH) {
        diagnose_error(
            table->log, place,
            "'%s' has the unit %s after a number; give each column one unit, and move it "
            "into a header, as in %s",
            excerpt(line).text, unit.name, layout_names_in(&table->layout, &unit).text);
    } else if (unit.kind == UNIT_ANGLE) {
        diagnose_error(table->log, place,
                       "'%s' has the unit %s after a number; move it into a header, as in r, %s",
                       excerpt(line).text, unit.name, unit_after_name("psi", &unit).text);
    }
    return unit_is_known(&unit);
}

void preamble_refuse(text_table *table, const sighting *line)
{
    const char *text = line->text.text;
    const text_lookalike *lookalike = text_find_lookalike(text, NULL);
    if (lookalike) {
        diagnose_error(table->log, line->place, "'%s' has the %s %s; type a plain %c", text,
                       lookalike->name, lookalike->typographic, lookalike->plain);
    } else if (!strpbrk(text, "0123456789")) {
        diagnose_error(
            table->log, line->place,
            "'%s' is neither a point nor a row of units such as m or mm; if it gives other units, "
            "convert the columns yourself to m or mm, and otherwise put # before it",
            text);
    } else if (!preamble_refuse_units(table, line->place, text)) {
        diagnose_error(table->log, line->place,
                       "cannot read x and y from '%s'; give two numbers%s, or put # before a title",
                       text,
                       strchr(text, ',') != strrchr(text, ',') && !strchr(text, '.')
                           ? " (decimal commas need semicolons between them)"
                           : "");
    }
}

void preamble_check_titles(text_table *table)
{
    const table_preamble *above = &table->above;
    const table_layout *layout = &table->layout;
    const sighting *suspect = &above->below_header;
    for (size_t i = 0; i < SEPARATOR_COUNT && !suspect->place.line; i++) {
        size_t width = above->suspect_widths[i];
        if (!layout->separator ||
            (layout->separator == ROW_SEPARATORS[i] && (width == 0 || width == layout->width))) {
            suspect = &above->suspects[i];
        }
    }
    if (suspect->place.line) {
        preamble_refuse(table, suspect);
    } else if (!layout->separator && above->numbers.place.line) {
        preamble_refuse(table, &above->numbers);
    } else if (!layout->separator) {
        diagnose_error(table->log, (text_place){.source = table->place.source},
                       "found no points; give a row for each, with numbers in the columns named x "
                       "and y, or else in the first two");
    } else if (above->numbers.place.line) {
        diagnose_warning(table->log, above->numbers.place,
                         "'%s'%s contains numbers, but is skipped as a title; if it is a point, "
                         "write it like the rows below, and otherwise put # before it",
                         above->numbers.text.text, format_others(above->numbers.others).text);
    }
}
