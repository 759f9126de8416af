/* A table's lines, and the numbers in its rows, whatever those mean. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "text/scanner.h"
#include "text/tables/table.h"
#include "util/text.h"

enum { LONGEST_LINE = 1 << 20 };

text_place cells_place(const text_table *table, const char *line, size_t column)
{
    const table_row *row = &table->row;
    size_t offset = column < row->width ? (size_t)(row->cells[column] - row->copy.text) : SIZE_MAX;
    text_place place = table->place;
    place.column += text_width(line, strnlen(line, offset));
    return place;
}

/* Whether a number such as 1,234 or 12.500 could be a whole one with its thousands marked. */
static bool could_be_grouped(const char *cell, const char *mark)
{
    enum { GROUP = 3 };
    cell += text_is_one_of(*cell, "+-");
    return mark > cell && mark - cell <= GROUP && *cell != '0' && strlen(mark + 1) == GROUP &&
           strspn(mark + 1, "0123456789") == GROUP;
}

void cells_note_mark(text_table *table, const char *line, size_t column)
{
    const char *cell = row_cell(&table->row, column);
    const char *mark = strpbrk(cell, ".,");
    if (mark) {
        size_t comma = *mark == ',';
        if (!table->marks[comma].place.line) {
            table->marks[comma] = (sighting){cells_place(table, line, column), excerpt(cell), 0};
        }
        table->mark_is_decimal[comma] |= !could_be_grouped(cell, mark);
    }
}

/* A tail may fade below what a double holds. On the way, Fortran leaves the E out of an exponent of
 * three digits, as in 0.25-101. */
static number_status read_tail(const char *cell, number_status status, double *value)
{
    int mantissa = status == NUMBER_AMBIGUOUS ? (int)number_length(cell, '.') : 0;
    if (mantissa > 0 && strchr(cell, '.') && cell[mantissa] == '-' &&
        strlen(cell + mantissa) == strlen("-100")) {
        status =
            number_parse(format_short("%.*se%s", mantissa, cell, cell + mantissa).text, '.', value);
    }
    if (status == NUMBER_EXTREME && fabs(*value) < 1) {
        *value = 0;
        return NUMBER_OK;
    }
    return status;
}

number_status cells_number(const table_row *row, size_t column, const column_unit *unit,
                           double *value)
{
    number_status status = row_number(row, column, unit->decade, value);
    *value *= unit_is_known(unit) ? unit->factor : 1;
    return status;
}

static number_status read_coordinate(const text_table *table, size_t axis, double *value)
{
    size_t column = table->layout.columns[axis];
    number_status status = cells_number(&table->row, column, &table->layout.units[axis], value);
    return axis == 1 && table->has_tail ? read_tail(row_cell(&table->row, column), status, value)
                                        : status;
}

/* Whether the line holds a pair when it is read in this way. */
static bool read_pair(text_table *table, const char *line, row_reading reading,
                      double pair[static 2])
{
    /* A file typed by hand may mix tabs with blanks. */
    bool blanks = table->layout.separator == '\t' && !strchr(line, '\t');
    return row_split(&table->row, line, (char)(blanks ? ' ' : table->layout.separator), reading) &&
           !table->row.unclosed_quote && read_coordinate(table, 0, &pair[0]) == NUMBER_OK &&
           read_coordinate(table, 1, &pair[1]) == NUMBER_OK &&
           columns_line_up(&table->layout, &table->row);
}

void cells_refuse(text_table *table, const char *line, size_t column, const char *name,
                  number_status status)
{
    const char *cell = row_cell(&table->row, column);
    text_place place = cells_place(table, line, column);
    if (!*cell) {
        diagnose_error(table->log, place, "'%s' has no %s; fill it in, or remove the row",
                       excerpt(line).text, name);
    } else if (table->above.header.pair[0].key || !preamble_refuse_units(table, place, cell)) {
        number_diagnose(table->log, place, name, cell, status);
    }
}

static void refuse_row(text_table *table, const char *line)
{
    const table_layout *layout = &table->layout;
    double pair[2] = {0, 0};
    read_pair(table, line, ROW_PLAIN, pair);
    size_t axis = read_coordinate(table, 0, &pair[0]) == NUMBER_OK;
    number_status status = read_coordinate(table, axis, &pair[axis]);
    if (table->row.unclosed_quote) {
        diagnose_error(table->log, table->place,
                       "unclosed quote in '%s'; close it, and keep each row on one line",
                       excerpt(line).text);
    } else if (status != NUMBER_OK) {
        cells_refuse(table, line, layout->columns[axis], layout_coordinate(layout, axis), status);
    } else {
        diagnose_error(
            table->log, table->place, "'%s' has %zu columns, but the %s has %zu; make them agree%s",
            excerpt(line).text, table->row.width,
            layout->named && !layout->labels ? "header" : "first row", layout->width,
            table->row.separator == ',' ? " (decimal commas need semicolons between the columns)"
                                        : "");
    }
}

static void check_other_cells(text_table *table, const char *line)
{
    const table_row *row = &table->row;
    const table_layout *layout = &table->layout;
    double value = 0;
    if (layout->counted) {
        bool counts = row_number(row, 0, 0, &value) == NUMBER_OK && value == floor(value) &&
                      (table->rows == 0 || value > table->last_label);
        table->last_label = value;
        if (!counts) {
            diagnose_error(table->log, table->place,
                           "'%s' has one column more than the header, and its first column is not "
                           "a row number; give every column a name",
                           excerpt(line).text);
        }
    }
    if (row_is_summary(row)) {
        diagnose_warning(
            table->log, table->place,
            "'%s' is taken as a %s; if it is a total or an average of the other rows, remove it",
            excerpt(line).text, table->item);
    }
}

bool cells_read_pair(text_table *table, const char *line, double pair[static 2])
{
    row_reading reading = ROW_PLAIN;
    while (reading < ROW_READINGS && !read_pair(table, line, reading, pair)) {
        reading++;
    }
    if (reading == ROW_READINGS) {
        refuse_row(table, line);
        return false;
    }
    cells_note_mark(table, line, table->layout.columns[0]);
    cells_note_mark(table, line, table->layout.columns[1]);
    check_other_cells(table, line);
    table->rows++;
    return true;
}

/* ---- The file ---- */

/* Whether a comment would be a row if its mark were part of a label, as in "#1,-12.5,0.5". */
static bool could_be_row(text_table *table, const char *comment)
{
    const table_header *header = &table->above.header;
    const table_row *row = &table->row;
    if (header->rank == NAME_NONE || text_blank(comment + 1)) {
        return false;
    }
    row_split(&table->row, comment,
              (char)(table->layout.separator ? table->layout.separator : header->separator),
              ROW_NO_COMMENTS);
    size_t labels = row->width == header->width + 1;
    return row->width <= header->width + 1 && row_is_numeric(row, labels + header->pair[0].index) &&
           row_is_numeric(row, labels + header->pair[1].index);
}

bool cells_note_comment(text_table *table, const char *line, const char *start)
{
    bool doubtful = could_be_row(table, start);
    if (doubtful) {
        table_count(table, &table->commented, line);
    }
    return doubtful;
}

/* Only the whole file shows whether 1.234 and 1,234 have fractions or thousands. */
static void check_marks(const text_table *table)
{
    const sighting *point = &table->marks[0];
    const sighting *comma = &table->marks[1];
    bool commas_expected = table->layout.separator == ';';
    const sighting *unexpected = commas_expected ? point : comma;
    if (point->place.line && comma->place.line) {
        diagnose_error(table->log, comma->place,
                       "%s has a comma, but %s (%s) has a point; use one decimal mark, and none "
                       "for thousands",
                       comma->text.text, point->text.text, format_place(point->place).text);
    } else if (unexpected->place.line && !table->mark_is_decimal[!commas_expected]) {
        diagnose_error(table->log, unexpected->place,
                       "%s is ambiguous, as its point or comma could be a thousands separator; %s",
                       unexpected->text.text,
                       commas_expected
                           ? "between semicolons, write decimal commas, and no mark for thousands"
                           : "write decimal points, and no mark for thousands");
    }
}

bool cells_read_lines(text_table *table, FILE *file, line_taker *take, void *context)
{
    diagnostics *log = table->log;
    arena_string line = {.arena = table->row.copy.arena};
    text_reader reader;
    text_reader_start(&reader, file);
    text_status status = TEXT_LINE;
    for (bool goes_on = true; goes_on && !diagnostics_full(log);) {
        line.length = 0;
        table->place.line++;
        status = text_read_line(&reader, &line, LONGEST_LINE);
        goes_on = status == TEXT_LINE;
        if (goes_on) {
            line.text[strcspn(line.text, "\r\n")] = '\0';
            goes_on = take(context, line.text, scan_blanks(line.text));
        }
    }
    bool readable = !ferror(file) && status != TEXT_BINARY && status != TEXT_TOO_LONG;
    if (readable) {
        check_marks(table);
    } else if (ferror(file)) {
        diagnose_error(log, (text_place){.source = table->place.source}, "cannot read the %ss: %s",
                       table->item, strerror(errno));
    } else if (status == TEXT_BINARY) {
        diagnose_error(log, table->place,
                       "this is not a text file (it has a zero byte); save it as CSV");
    } else {
        diagnose_error(log, table->place, "this line is over 1 MiB long; give each %s its own row",
                       table->item);
    }
    return readable;
}

void cells_warn_of_comments(const text_table *table)
{
    const sighting *first = &table->commented;
    if (first->place.line) {
        diagnose_warning(table->log, first->place,
                         "'%s'%s is skipped as a comment; if it is a %s, put its label in quotes, "
                         "and otherwise put a blank after the %c",
                         first->text.text, format_others(first->others).text, table->item,
                         first->text.text[strcspn(first->text.text, "#!%")]);
    }
}
