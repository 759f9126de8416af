#include "text/tables/row.h"

#include <string.h>

#include "util/text.h"

/* Spreadsheets write a failed formula with a leading #, and that row must not vanish. */
bool line_is_comment(const char *line)
{
    static const char *const failures[] = {"#N/A",   "#VALUE!", "#DIV/0!", "#REF!", "#NUM!",
                                           "#NAME?", "#NULL!",  "####,",   "####;"};
    for (size_t i = 0; *line == '#' && i < sizeof failures / sizeof *failures; i++) {
        if (strncmp(line, failures[i], strlen(failures[i])) == 0) {
            return false;
        }
    }
    return text_is_one_of(*line, "#!%");
}

/* Empty rows, with or without their separators, and rules drawn under a header. */
bool line_is_empty(const char *line)
{
    const char *fillers = strstr(line, "---") || strstr(line, "===") ? ",;\"-=" : ",;\"";
    for (; *line; line += text_blank(line) ? text_blank(line) : 1) {
        if (!text_blank(line) && !text_is_one_of(*line, fillers)) {
            return false;
        }
    }
    return true;
}

const char *line_comment_text(const char *comment)
{
    const char *colon = strchr(comment, ':');
    return colon ? colon + 1 : comment + strspn(comment, "#!%");
}

static void add_cell(table_row *row, char *cell)
{
    if (row->width == row->capacity) {
        row->capacity = 2 * row->capacity + 1;
        row->cells = (char **)arena_resize(row->copy.arena, (void *)row->cells,
                                           row->capacity * sizeof *row->cells);
    }
    row->cells[row->width++] = cell;
}

static char *skip_padding(char *at, char separator)
{
    while (text_blank(at) && !(*at == '\t' && separator == '\t')) {
        at += text_blank(at);
    }
    return at;
}

static bool ends_cell(const char *at, char separator, bool comments)
{
    return !*at || *at == separator || (separator == ' ' && text_blank(at)) ||
           (comments && (*at == '#' || *at == '!'));
}

/* Past the quote that closes the cell at `open`; a doubled quote stands for itself. A single quote
 * that does not close a whole cell is an apostrophe, and gives `open`. */
static char *skip_quoted(table_row *row, char *open, bool comments)
{
    char *at = strchr(open + 1, *open);
    while (at && at[1] == *open) {
        at = strchr(at + 2, *open);
    }
    if (*open == '\'') {
        bool whole =
            at && (ends_cell(at + 1, row->separator, comments) ||
                   ends_cell(skip_padding(at + 1, row->separator), row->separator, comments));
        return whole ? at + 1 : open;
    }
    row->unclosed_quote |= !at;
    return at ? at + 1 : open + strlen(open);
}

/* Whether `sign` stands between two numbers that both have a point. In 1.0-100 it is an exponent's.
 */
static bool parts_fields(const char *line, const char *sign)
{
    return sign > line && text_is_one_of(*sign, "+-") && text_is_one_of(sign[-1], "0123456789.") &&
           sign[1 + strspn(sign + 1, "0123456789")] == '.';
}

static void copy_line(table_row *row, const char *line, row_reading reading)
{
    const char *start = line;
    row->copy.length = 0;
    for (const char *at = line; reading == ROW_TOUCHING && *at; at++) {
        if (parts_fields(line, at)) {
            arena_string_add(&row->copy, start, (size_t)(at - start));
            arena_string_add(&row->copy, " ", 1);
            start = at;
        }
    }
    arena_string_add(&row->copy, start, strlen(start));
}

static bool is_all_numeric(const table_row *row)
{
    size_t column = 0;
    while (column < row->width && row_is_numeric(row, column)) {
        column++;
    }
    return column == row->width;
}

bool row_split(table_row *row, const char *line, char separator, row_reading reading)
{
    bool comments = reading != ROW_NO_COMMENTS;
    row->width = row->quoted = 0;
    row->separator = separator;
    row->first_quoted = row->unclosed_quote = false;
    copy_line(row, line, reading);
    for (char *at = row->copy.text; at;) {
        char *start = skip_padding(at, separator);
        char *end = text_is_one_of(*start, "\"'") ? skip_quoted(row, start, comments) : start;
        bool quoted = end > start;
        for (at = end; !ends_cell(at, separator, comments);) {
            size_t blank = text_blank(at);
            at += blank ? blank : 1;
            end = blank ? end : at;
        }
        size_t step = *at == separator ? 1 : text_blank(at);
        at = step ? at + step : NULL;
        if (separator == ' ' && start == end) {
            break;
        }
        if (quoted && end - start >= 2 && end[-1] == *start) {
            row->first_quoted |= row->width == 0;
            row->quoted++;
            start = skip_padding(start + 1, ' ');
            for (end--; end > start && end[-1] == ' ';) {
                end--;
            }
        }
        *end = '\0';
        add_cell(row, start);
    }
    return reading != ROW_TOUCHING || (separator == ' ' && is_all_numeric(row));
}

const char *row_cell(const table_row *row, size_t column)
{
    return column < row->width ? row->cells[column] : "";
}

number_status row_number(const table_row *row, size_t column, int decade, double *value)
{
    const char *cell = row_cell(row, column);
    return number_parse_scaled(cell, row->separator != ' ' && strchr(cell, ',') ? ',' : '.', decade,
                               value);
}

bool row_is_numeric(const table_row *row, size_t column)
{
    double value = 0;
    return row_number(row, column, 0, &value) != NUMBER_INVALID;
}

bool row_is_summary(const table_row *row)
{
    const char *label = row_cell(row, 0);
    return text_is_letter(*label) && text_is_among(label, strlen(label), "total sum mean average");
}
