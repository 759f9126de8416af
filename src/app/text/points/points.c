#include "text/points/points.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "grid/geometry.h"
#include "text/points/table.h"
#include "text/scanner.h"
#include "util/text.h"

enum {
    LONGEST_LINE = 1 << 20,
    MAX_TITLE_LINES = 100 /* a file with more is no table, and is not read to its end */
};

typedef struct point_reader {
    point_table table;
    point_list points;
    size_t capacity;
    sighting marks[2]; /* the first decimal point and the first decimal comma */
    bool mark_is_decimal[2];
    sighting commented; /* rows whose labels start as comments do */
    sighting off_plane; /* rows with a z other than 0 */
    sighting without_z;
    double last_label;   /* where the labels count */
    double widest_angle; /* of those that are not whole numbers */
    bool beyond_radians;
} point_reader;

static text_place cell_place(const point_table *table, const char *line, size_t column)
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

static void note_mark(point_reader *reader, const char *line, size_t column)
{
    const char *cell = row_cell(&reader->table.row, column);
    const char *mark = strpbrk(cell, ".,");
    if (mark) {
        size_t comma = *mark == ',';
        if (!reader->marks[comma].place.line) {
            reader->marks[comma] =
                (sighting){cell_place(&reader->table, line, column), excerpt(cell), 0};
        }
        reader->mark_is_decimal[comma] |= !could_be_grouped(cell, mark);
    }
}

static number_status read_coordinate(const point_table *table, size_t axis, double *value)
{
    const column_unit *unit = &table->layout.units[axis];
    number_status status =
        row_number(&table->row, table->layout.columns[axis], unit->decade, value);
    *value *= unit_is_known(unit) ? unit->factor : 1;
    return status;
}

/* Whether the line holds a point when it is read in this way. */
static bool read_pair(point_table *table, const char *line, row_reading reading,
                      double pair[static 2])
{
    /* A file typed by hand may mix tabs with blanks. */
    bool blanks = table->layout.separator == '\t' && !strchr(line, '\t');
    return row_split(&table->row, line, (char)(blanks ? ' ' : table->layout.separator), reading) &&
           !table->row.unclosed_quote && read_coordinate(table, 0, &pair[0]) == NUMBER_OK &&
           read_coordinate(table, 1, &pair[1]) == NUMBER_OK &&
           columns_line_up(&table->layout, &table->row);
}

static void refuse_cell(point_table *table, text_place place, const char *name, const char *cell,
                        number_status status)
{
    if (!preamble_refuse_units(table, place, cell)) {
        number_diagnose(table->log, place, name, cell, status);
    }
}

static void refuse_row(point_table *table, const char *line)
{
    const table_layout *layout = &table->layout;
    double pair[2] = {0, 0};
    read_pair(table, line, ROW_PLAIN, pair);
    size_t axis = read_coordinate(table, 0, &pair[0]) == NUMBER_OK;
    number_status status = read_coordinate(table, axis, &pair[axis]);
    const char *cell = row_cell(&table->row, layout->columns[axis]);
    text_place place = cell_place(table, line, layout->columns[axis]);
    if (table->row.unclosed_quote) {
        diagnose_error(table->log, table->place,
                       "unclosed quote in '%s'; close it, and keep each row on one line",
                       excerpt(line).text);
    } else if (status != NUMBER_OK && *cell) {
        refuse_cell(table, place, layout_coordinate(layout, axis), cell, status);
    } else if (status != NUMBER_OK) {
        diagnose_error(table->log, place, "'%s' has no %s; fill it in, or remove the row",
                       excerpt(line).text, layout_coordinate(layout, axis));
    } else {
        diagnose_error(
            table->log, table->place, "'%s' has %zu columns, but the %s has %zu; make them agree%s",
            excerpt(line).text, table->row.width,
            layout->named && !layout->labels ? "header" : "first row", layout->width,
            table->row.separator == ',' ? " (decimal commas need semicolons between the columns)"
                                        : "");
    }
}

/* A column that is 0 or blank throughout may be anything, so it is judged only at the end. */
static double read_z(point_reader *reader, const char *line)
{
    point_table *table = &reader->table;
    const table_layout *layout = &table->layout;
    const char *cell = row_cell(&table->row, layout->z_column);
    bool converts = table_is_in_metres(table) && layout->z_unit.kind == UNIT_LENGTH;
    double z = 0;
    number_status status =
        row_number(&table->row, layout->z_column, converts ? layout->z_unit.decade : 0, &z);
    if (status != NUMBER_OK && strpbrk(cell, "123456789")) {
        refuse_cell(table, cell_place(table, line, layout->z_column), "z", cell, status);
    } else if (status != NUMBER_OK) {
        table_count(table, &reader->without_z, line);
    } else if (z != 0) {
        note_mark(reader, line, layout->z_column);
        table_count(table, &reader->off_plane, line);
    }
    return status == NUMBER_OK ? z * (converts ? layout->z_unit.factor : 1) : 0;
}

static void check_other_cells(point_reader *reader, const char *line)
{
    point_table *table = &reader->table;
    const table_row *row = &table->row;
    const table_layout *layout = &table->layout;
    double value = 0;
    if (layout->counted) {
        bool counts = row_number(row, 0, 0, &value) == NUMBER_OK && value == floor(value) &&
                      (reader->points.count == 0 || value > reader->last_label);
        reader->last_label = value;
        if (!counts) {
            diagnose_error(table->log, table->place,
                           "'%s' has one column more than the header, and its first does not "
                           "count the rows; give every column a name",
                           excerpt(line).text);
        }
    }
    if (row_is_summary(row)) {
        diagnose_warning(table->log, table->place,
                         "'%s' is taken as a point; if it sums up the others, remove it",
                         excerpt(line).text);
    }
}

static void leave_polar(point_reader *reader, const char *line, double pair[static 2])
{
    point_table *table = &reader->table;
    if (pair[0] < 0) {
        diagnose_error(table->log, cell_place(table, line, table->layout.columns[0]),
                       "r = %s is negative; give a distance of 0 or more",
                       excerpt(row_cell(&table->row, table->layout.columns[0])).text);
    }
    reader->beyond_radians |= fabs(pair[1]) > 2 * M_PI * 1.01;
    if (pair[1] != floor(pair[1])) {
        reader->widest_angle = fmax(reader->widest_angle, fabs(pair[1]));
    }
    grid_position(ETAWAKE_POLAR, &pair[0], &pair[1]);
}

static void add_point(point_reader *reader, double x, double y, double z)
{
    point_list *points = &reader->points;
    memory_arena *arena = reader->table.row.copy.arena;
    if (points->count == reader->capacity) {
        reader->capacity += reader->capacity / 2 + 1;
        points->x = arena_resize(arena, points->x, reader->capacity * sizeof x);
        points->y = arena_resize(arena, points->y, reader->capacity * sizeof y);
        points->z = points->z ? arena_resize(arena, points->z, reader->capacity * sizeof z) : NULL;
    }
    if (z != 0 && !points->z) {
        points->z = arena_resize(arena, NULL, reader->capacity * sizeof z);
        memset(points->z, 0, points->count * sizeof z);
    }
    if (points->z) {
        points->z[points->count] = z;
    }
    points->x[points->count] = x;
    points->y[points->count++] = y;
}

static void read_row(point_reader *reader, const char *line)
{
    point_table *table = &reader->table;
    double pair[2] = {0, 0};
    row_reading reading = ROW_PLAIN;
    while (reading < ROW_READINGS && !read_pair(table, line, reading, pair)) {
        reading++;
    }
    if (reading == ROW_READINGS) {
        refuse_row(table, line);
        return;
    }
    note_mark(reader, line, table->layout.columns[0]);
    note_mark(reader, line, table->layout.columns[1]);
    check_other_cells(reader, line);
    ignored_note_row(table, line, reader->points.count);
    if (table->layout.polar) {
        leave_polar(reader, line, pair);
    }
    add_point(reader, pair[0], pair[1], table->layout.has_z ? read_z(reader, line) : 0);
}

/* ---- The file ---- */

/* Whether a comment would be a row if its mark were part of a label, as in "#1,-12.5,0.5". */
static bool could_be_row(point_table *table, const char *comment)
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

static void read_line(point_reader *reader, char *line)
{
    point_table *table = &reader->table;
    line[strcspn(line, "\r\n")] = '\0';
    const char *start = scan_blanks(line);
    if (line_is_empty(start)) {
        return;
    }
    if (line_is_comment(start)) {
        if (could_be_row(table, start)) {
            table_count(table, &reader->commented, line);
        } else if (!table->layout.separator) {
            preamble_add_comment(table, start);
        }
    } else if (table->layout.separator || columns_find(table, line)) {
        read_row(reader, line);
    } else if (*start == '#') {
        sighting failed_formula = table_sight(table, line);
        preamble_refuse(table, &failed_formula);
    } else {
        preamble_add_title(table, ignored_name_numbered_header(table, line));
    }
}

/* Only the whole file shows whether 1.234 and 1,234 have fractions or thousands. */
static void check_marks(const point_reader *reader)
{
    const point_table *table = &reader->table;
    const sighting *point = &reader->marks[0];
    const sighting *comma = &reader->marks[1];
    bool commas_expected = table->layout.separator == ';';
    const sighting *unexpected = commas_expected ? point : comma;
    if (point->place.line && comma->place.line) {
        diagnose_error(table->log, comma->place,
                       "%s has a comma, but %s (%s) has a point; use one decimal mark, and none "
                       "for thousands",
                       comma->text.text, point->text.text, format_place(point->place).text);
    } else if (unexpected->place.line && !reader->mark_is_decimal[!commas_expected]) {
        diagnose_error(
            table->log, unexpected->place, "%s is ambiguous, as its mark could group thousands; %s",
            unexpected->text.text,
            commas_expected ? "between semicolons, write decimal commas, and no mark for thousands"
                            : "write decimal points, and no mark for thousands");
    }
}

static void check_z(const point_reader *reader)
{
    const point_table *table = &reader->table;
    const column_unit *unit = &table->layout.z_unit;
    const sighting *header = &table->above.header_line;
    bool scaled = unit_scales(&table->layout.units[0]) || unit_scales(&table->layout.units[1]);
    if (table->layout.polar) {
        diagnose_error(
            table->log, reader->off_plane.place,
            "'%s'%s has a z other than 0, but r and psi lie in the plane z = 0; give x, y and z",
            reader->off_plane.text.text, format_others(reader->off_plane.others).text);
    } else if (reader->without_z.place.line) {
        diagnose_error(table->log, reader->without_z.place,
                       "'%s'%s has no z; fill it in, or remove the row",
                       reader->without_z.text.text, format_others(reader->without_z.others).text);
    } else if (table->above.header.z.mentions > 1) {
        diagnose_error(table->log, header->place, "'%s' names z twice; rename the other column",
                       header->text.text);
    } else if (table_is_in_metres(table) && unit->kind != UNIT_NONE && unit->kind != UNIT_LENGTH) {
        diagnose_error(table->log, header->place,
                       "'%s' gives z in the unit %s, which cannot be converted; work the column "
                       "out in m, cm, mm, um or nm",
                       header->text.text, unit->name);
    } else if (table_is_in_metres(table) &&
               (unit->kind == UNIT_NONE
                    ? scaled
                    : unit_scales(unit) && table->layout.units[0].kind == UNIT_NONE)) {
        diagnose_error(table->log, header->place,
                       "'%s' gives a unit for only some of x, y and z; give one for each",
                       header->text.text);
    } else if (table->log->errors == 0) {
        columns_refuse_unit(table, unit, header);
    }
}

static void check_rows(const point_reader *reader)
{
    diagnostics *log = reader->table.log;
    if (reader->commented.place.line) {
        diagnose_warning(log, reader->commented.place,
                         "'%s'%s is passed over as a comment; if it is a point, put its label in "
                         "quotes, and otherwise put a blank after the %c",
                         reader->commented.text.text, format_others(reader->commented.others).text,
                         reader->commented.text.text[strcspn(reader->commented.text.text, "#!%")]);
    }
    if (reader->off_plane.place.line) {
        check_z(reader);
    }
    if (reader->widest_angle > 1 && !reader->beyond_radians &&
        reader->table.layout.units[1].kind == UNIT_NONE) {
        diagnose_warning(log, reader->table.above.header_line.place,
                         "psi is taken in degrees, though no value is above 2 pi; say which it is, "
                         "with psi_deg or psi_rad");
    }
}

point_list points_read(FILE *file, const char *name, point_lengths lengths, memory_arena *arena,
                       diagnostics *log)
{
    point_reader points = {
        .table = {.log = log, .lengths = lengths, .place = {name, 0, 1}, .row.copy.arena = arena}};
    point_table *table = &points.table;
    arena_string line = {.arena = arena};
    text_reader reader;
    text_reader_start(&reader, file);
    text_status status = TEXT_LINE;
    while (status == TEXT_LINE && table->above.title_count <= MAX_TITLE_LINES &&
           !diagnostics_full(log)) {
        line.length = 0;
        table->place.line++;
        status = text_read_line(&reader, &line, LONGEST_LINE);
        if (status == TEXT_LINE) {
            read_line(&points, line.text);
        }
    }
    if (ferror(file)) {
        diagnose_error(log, (text_place){.source = name}, "cannot read the points: %s",
                       strerror(errno));
    } else if (status == TEXT_BINARY) {
        diagnose_error(log, table->place,
                       "this is not a text file (it has a zero byte); save it as CSV");
    } else if (status == TEXT_TOO_LONG) {
        diagnose_error(log, table->place,
                       "this line is over 1 MiB long; give each point its own row");
    } else if (!table->layout.separator) {
        preamble_check_titles(table);
    } else {
        check_marks(&points);
    }
    check_rows(&points);
    ignored_report(table, points.points.count);
    return points.points;
}
