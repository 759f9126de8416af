#include "deck/row.h"

#include <string.h>
#include <strings.h>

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

/* Past the quote that closes the cell at `open`; a doubled quote stands for itself. */
static char *skip_quoted(table_row *row, char *open)
{
    char *at = strchr(open + 1, '"');
    while (at && at[1] == '"') {
        at = strchr(at + 2, '"');
    }
    row->unclosed_quote |= !at;
    return at ? at + 1 : open + strlen(open);
}

void row_split(table_row *row, const char *line, char separator, bool comments)
{
    row->copy.length = 0;
    row->width = 0;
    row->unclosed_quote = false;
    arena_string_add(&row->copy, line, strlen(line));
    for (char *at = row->copy.text; at;) {
        char *start = skip_padding(at, separator);
        char *end = *start == '"' ? skip_quoted(row, start) : start;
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
        if (end - start >= 2 && *start == '"' && end[-1] == '"') {
            start = skip_padding(start + 1, ' ');
            for (end--; end > start && end[-1] == ' ';) {
                end--;
            }
        }
        *end = '\0';
        add_cell(row, start);
    }
}

const char *row_cell(const table_row *row, size_t column)
{
    return column < row->width ? row->cells[column] : "";
}

number_status row_number(const table_row *row, size_t column, char separator, double *value)
{
    const char *cell = row_cell(row, column);
    return number_parse(cell, separator != ' ' && strchr(cell, ',') ? ',' : '.', value);
}

bool row_is_summary(const table_row *row)
{
    static const char *const labels[] = {"total", "sum", "mean", "average"};
    const char *label = row_cell(row, 0);
    for (size_t i = 0; text_is_letter(*label) && i < sizeof labels / sizeof *labels; i++) {
        if (strcasecmp(label, labels[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_bracket(char c)
{
    return c == '(' || c == '[';
}

/* 0 for a cell that names x, 1 for y, else -1. A unit may follow, as in "x (m)" or "x/m". */
static int axis_named(const char *cell, const char **unit)
{
    bool quoted = *cell == '\'';
    cell += quoted;
    if (!text_is_one_of(*cell, "xXyY")) {
        return -1;
    }
    *unit = cell + 1 + strspn(cell + 1, quoted ? " '" : " ");
    bool named = !**unit || is_bracket(**unit) || **unit == '/';
    return named ? text_is_one_of(*cell, "yY") : -1;
}

static void note_unit(row_header *header, const char *unit)
{
    unit += strspn(unit, "([/ ");
    bool metres = unit[0] == 'm' && (!unit[1] || text_is_one_of(unit[1], ")] "));
    if (*unit && !metres && strncasecmp(unit, "met", 3) != 0) {
        header->unit = excerpt(unit);
        header->unit.text[strcspn(header->unit.text, ")]")] = '\0';
    }
}

/* Between blanks, "x [m] y [m]" has two columns, and "x and y" is a sentence. */
static row_header read_names(const table_row *row, char separator)
{
    row_header header = {.separator = separator};
    int axis = -1;
    for (size_t i = 0; i < row->width; i++) {
        const char *cell = row->cells[i];
        const char *unit = "";
        if (separator == ' ' && (!strcasecmp(cell, "and") || !strcasecmp(cell, "vs"))) {
            return (row_header){0};
        }
        if (separator == ' ' && is_bracket(*cell)) {
            note_unit(&header, axis >= 0 ? cell : "");
            continue;
        }
        axis = axis_named(cell, &unit);
        if (axis >= 0) {
            header.columns[axis] = header.width;
            header.mentions[axis]++;
            note_unit(&header, unit);
        }
        header.width++;
    }
    return header;
}

static int axes_named(const row_header *header)
{
    return (header->mentions[0] > 0) + (header->mentions[1] > 0);
}

row_header row_read_header(table_row *row, const char *line)
{
    row_header best = {0};
    /* A # may start a comment, or be part of a name such as "probe #". */
    for (int comments = 1; comments >= 0; comments--) {
        for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
            row_split(row, line, *separator, comments);
            row_header header = read_names(row, *separator);
            if (header.width > 1 && axes_named(&header) > axes_named(&best)) {
                best = header;
            }
        }
    }
    return best;
}
