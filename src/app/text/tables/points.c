#include "text/tables/points.h"

#include <math.h>
#include <string.h>

#include "grid/geometry.h"
#include "text/tables/table.h"
#include "util/text.h"

enum { MAX_TITLE_LINES = 100 }; /* a file with more is no table, and is not read to its end */

typedef struct point_reader {
    text_table table;
    point_list points;
    size_t capacity;
    sighting off_plane; /* rows with a z other than 0 */
    sighting without_z;
    double widest_angle; /* of those that are not whole numbers */
    bool beyond_radians;
} point_reader;

/* A column that is 0 or blank throughout may be anything, so it is judged only at the end. */
static double read_z(point_reader *reader, const char *line)
{
    text_table *table = &reader->table;
    const table_layout *layout = &table->layout;
    const char *cell = row_cell(&table->row, layout->z_column);
    bool converts = table_is_in_metres(table) && layout->z_unit.kind == UNIT_LENGTH;
    double z = 0;
    number_status status =
        row_number(&table->row, layout->z_column, converts ? layout->z_unit.decade : 0, &z);
    if (status != NUMBER_OK && strpbrk(cell, "123456789")) {
        cells_refuse(table, line, layout->z_column, "z", status);
    } else if (status != NUMBER_OK) {
        table_count(table, &reader->without_z, line);
    } else if (z != 0) {
        cells_note_mark(table, line, layout->z_column);
        table_count(table, &reader->off_plane, line);
    }
    return status == NUMBER_OK ? z * (converts ? layout->z_unit.factor : 1) : 0;
}

static void leave_polar(point_reader *reader, const char *line, double pair[static 2])
{
    text_table *table = &reader->table;
    if (pair[0] < 0) {
        diagnose_error(table->log, cells_place(table, line, table->layout.columns[0]),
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
    text_table *table = &reader->table;
    double pair[2] = {0, 0};
    if (!cells_read_pair(table, line, pair)) {
        return;
    }
    ignored_note_row(table, line, reader->points.count);
    if (table->layout.polar) {
        leave_polar(reader, line, pair);
    }
    add_point(reader, pair[0], pair[1], table->layout.has_z ? read_z(reader, line) : 0);
}

/* ---- The file ---- */

static bool read_line(void *context, const char *line, const char *start)
{
    point_reader *reader = context;
    text_table *table = &reader->table;
    if (line_is_empty(start)) {
        return true;
    }
    if (line_is_comment(start)) {
        if (!cells_note_comment(table, line, start) && !table->layout.separator) {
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
    return table->above.title_count <= MAX_TITLE_LINES;
}

static void check_z(const point_reader *reader)
{
    const text_table *table = &reader->table;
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
                       "'%s' gives z in the unit %s, which cannot be converted; convert the column "
                       "yourself to m, cm, mm, um or nm",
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
    cells_warn_of_comments(&reader->table);
    if (reader->off_plane.place.line) {
        check_z(reader);
    }
    if (reader->widest_angle > 1 && !reader->beyond_radians &&
        reader->table.layout.units[1].kind == UNIT_NONE) {
        diagnose_warning(log, reader->table.above.header_line.place,
                         "psi is taken in degrees, though no value is above 2 pi; name the column "
                         "psi_deg or psi_rad to give its unit");
    }
}

point_list points_read(FILE *file, const char *name, point_lengths lengths, memory_arena *arena,
                       diagnostics *log)
{
    point_reader points = {.table = {.log = log,
                                     .item = "point",
                                     .lengths = lengths,
                                     .place = {name, 0, 1},
                                     .row.copy.arena = arena}};
    text_table *table = &points.table;
    if (cells_read_lines(table, file, read_line, &points) && !table->layout.separator) {
        preamble_check_titles(table);
    }
    check_rows(&points);
    ignored_report(table, points.points.count);
    return points.points;
}
