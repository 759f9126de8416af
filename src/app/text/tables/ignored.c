/* Rows and columns of a point file that may not be what the reader takes them for: a header of
 * column numbers, and numbers or units beside the coordinates. */
#include <string.h>

#include "text/tables/table.h"
#include "util/text.h"

enum { MOST_NAMES_SHOWN = 30 };

/* A header for `width` columns that starts with `names`, whose commas stand for the separator. */
static short_text propose_header(const char *names, size_t width, char separator)
{
    short_text header = format_short("%s", names);
    size_t named = 1;
    for (const char *comma = strchr(names, ','); comma; comma = strchr(comma + 1, ',')) {
        named++;
    }
    for (; named < width && named < MOST_NAMES_SHOWN; named++) {
        header = format_short("%s,other", header.text);
    }
    for (char *at = header.text; *at; at++) {
        *at = (char)(*at == ',' ? separator : *at);
    }
    return header;
}

/* Whether the cells from `first` on are 0, 1, 2 and so on. */
static bool numbers_its_columns(const table_row *row, size_t first)
{
    for (size_t column = first; column < row->width; column++) {
        if (strcmp(row->cells[column], format_short("%zu", column - first).text) != 0) {
            return false;
        }
    }
    return row->width >= first + 2;
}

bool ignored_check_numbered_row(text_table *table, const char *line)
{
    const table_layout *layout = &table->layout;
    row_split(&table->row, line, layout->separator, ROW_PLAIN);
    if (layout->named || !numbers_its_columns(&table->row, 0)) {
        return false;
    }
    size_t width = table->row.width;
    diagnose_warning(table->log, table->place,
                     "'%s' is taken as a point; if it numbers the columns, as pandas does, replace "
                     "it with '%s'%s, and otherwise put that line above it",
                     excerpt(line).text,
                     propose_header(width > 2 ? "x,y,z" : "x,y", width, layout->separator).text,
                     width > 2 ? ", or whatever the columns are" : "");
    return true;
}

const char *ignored_name_numbered_header(text_table *table, const char *line)
{
    const table_row *row = &table->row;
    for (const char *separator = ",;"; *separator; separator++) {
        row_split(&table->row, line, *separator, ROW_PLAIN);
        const char *corner = row_cell(row, 0);
        bool labels_rows = !*corner || text_is_among(corner, strlen(corner), "index id") ||
                           strncmp(corner, "Unnamed", strlen("Unnamed")) == 0;
        if (!labels_rows || !numbers_its_columns(row, 1) || table->above.header.rank > NAME_NONE ||
            row->width > MOST_NAMES_SHOWN) {
            continue;
        }
        diagnose_warning(
            table->log, table->place,
            "'%s' numbers the columns, as pandas does, so those under 0 and 1 are taken as x and "
            "y%s; to choose, replace it with a line such as '%s'",
            excerpt(line).text, row->width > 3 ? ", and the rest are ignored" : "",
            propose_header(row->width > 3 ? "id,x,y,z" : "id,x,y", row->width, *separator).text);
        return arena_print(row->copy.arena, "%s",
                           propose_header("id,x,y", row->width, *separator).text);
    }
    return line;
}

static bool is_coordinate(const table_layout *layout, size_t column)
{
    return column == layout->columns[0] || column == layout->columns[1] ||
           (layout->has_z && column == layout->z_column);
}

void ignored_note_row(text_table *table, const char *line, size_t rows_before)
{
    const table_layout *layout = &table->layout;
    const table_row *row = &table->row;
    const header_column *stray = &table->above.header.stray;
    ignored_cells *ignored = &table->ignored;
    double value = 0;
    bool counts = row_number(row, 0, 0, &value) == NUMBER_OK &&
                  (rows_before == 0 ? value == 0 || value == 1 : value == ignored->last_first + 1);
    ignored->first_counts = counts && (rows_before == 0 || ignored->first_counts);
    ignored->last_first = value;
    for (size_t column = 0; column < row->width; column++) {
        if (is_coordinate(layout, column)) {
            continue;
        }
        const char *cell = row->cells[column];
        bool is_stray =
            stray->mentions > 0 && !layout->has_z && column == layout->labels + stray->index;
        if (row_number(row, column, 0, &value) == NUMBER_OK) {
            if (!ignored->number.place.line &&
                (!layout->named || column >= layout->width || (is_stray && value != 0))) {
                ignored->number = table_sight(table, line);
                ignored->width = row->width;
            }
        } else if (!ignored->unit.place.line && column > 0 && table->lengths != POINTS_NORMALIZED &&
                   layout->units[0].kind == UNIT_NONE) {
            ignored->unit_named = unit_named(cell, strlen(cell));
            if (ignored->unit_named.kind == UNIT_LENGTH && unit_scales(&ignored->unit_named)) {
                ignored->unit = table_sight(table, line);
            }
        }
    }
}

static void warn_of_unnamed(const text_table *table, size_t rows)
{
    const ignored_cells *ignored = &table->ignored;
    char separator = table->layout.separator;
    size_t width = ignored->width;
    short_text indexed = propose_header(width > 3 ? "id,x,y,z" : "id,x,y", width, separator);
    diagnose_warning(table->log, ignored->number.place,
                     "'%s' has %zu columns and no header, so the first two are x and y, and the "
                     "rest are ignored; above the first row, put %s'%s' if the third is z, or '%s' "
                     "if it is not needed%s",
                     ignored->number.text.text, width,
                     ignored->first_counts && rows > 1
                         ? format_short("'%s' if the first is a row number, ", indexed.text).text
                         : "",
                     propose_header("x,y,z", width, separator).text,
                     propose_header("x,y", width, separator).text,
                     separator == ',' && !strchr(ignored->number.text.text, '.')
                         ? " (decimal commas need semicolons between the columns)"
                         : "");
}

void ignored_report(const text_table *table, size_t rows)
{
    const ignored_cells *ignored = &table->ignored;
    const table_layout *layout = &table->layout;
    const header_column *stray = &table->above.header.stray;
    if (ignored->number.place.line && layout->named && ignored->width > layout->width) {
        diagnose_warning(table->log, ignored->number.place,
                         "'%s' has numbers that the header has no name for, and they are ignored; "
                         "give every column a name, or put # before a note",
                         ignored->number.text.text);
    } else if (ignored->number.place.line && layout->named) {
        diagnose_warning(
            table->log, table->above.header_line.place,
            "column %zu, '%s', is ignored; if it is the third coordinate, name it '%s'%s, "
            "and otherwise name it 'other'",
            stray->index + 1, excerpt(stray->name.text).text,
            unit_after_name("z", &stray->unit).text,
            layout->polar ? " and give x and y in place of r and psi" : "");
    } else if (ignored->number.place.line && !ignored->reported) {
        warn_of_unnamed(table, rows);
    }
    if (ignored->unit.place.line) {
        diagnose_warning(table->log, ignored->unit.place,
                         "'%s' has the unit %s in a cell, but the points are taken in %s "
                         "their unit in a header, as in %s",
                         ignored->unit.text.text, ignored->unit_named.name, table_unit_taken(table),
                         layout_names_in(layout, &ignored->unit_named).text);
    }
}
