/* A result as text, one point to a line. Every number reads back as the same bits. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "export/formats.h"
#include "store/dusty_units.h"
#include "store/warnings.h"

enum { MOST_COORDINATES = 4 };

typedef struct text_table {
    const export_source *source;
    FILE *stream;
    bool gnuplot;
    size_t coordinates; /* leading columns: none, x y, x y z, or r psi x y */
    size_t columns;
    double *values; /* a chunk's array for each column */
} text_table;

static const char *column_name(const text_table *table, size_t column)
{
    if (column >= table->coordinates) {
        return table->source->datasets[column - table->coordinates];
    }
    const reader *in = &table->source->in;
    return grid_axis_name((int)column < in->axes ? in->kind : ETAWAKE_CARTESIAN,
                          (int)column % in->axes);
}

/* The rest of a comment's line. */
static void put_attribute(const text_table *table, const char *object, const char *name)
{
    char *text = hdf_get_text(table->source->in.file, object, name);
    if (text) {
        fprintf(table->stream, "%.*s", (int)strcspn(text, "\r\n"), text);
    }
    free(text);
}

static void put_warning(void *stream, const char *kind, const char *key, const char *text)
{
    (void)kind, (void)key;
    fprintf(stream, "\n# warning: %s", text);
}

static void put_comments(const text_table *table)
{
    fputs("# ", table->stream);
    put_attribute(table, "/", "title");
    if (table->source->sweep) {
        fputs("\n# swept key: ", table->stream);
        put_attribute(table, "/", "sweep_key");
    }
    if (hdf_exists(table->source->in.file, "value2")) {
        fputs("\n# second swept key: ", table->stream);
        put_attribute(table, "/", "sweep_key2");
    }
    for (size_t column = 0; column < table->columns; column++) {
        const char *name = column_name(table, column);
        bool stored = hdf_exists(table->source->in.file, name);
        fprintf(table->stream, "\n# column %zu: %s (", column + 1, path_leaf(name));
        short_text units = reader_units(&table->source->in, stored ? name : column_name(table, 0));
        fprintf(table->stream, "%.*s", (int)strcspn(units.text, "\r\n"), units.text);
        fputs(stored ? "), " : ")", table->stream);
        put_attribute(table, name, "long_name");
    }
    fputs("\n# computed by etawake ", table->stream);
    put_attribute(table, "provenance", "version");
    fputs(", fingerprint ", table->stream);
    put_attribute(table, "/", "fingerprint");
    warnings_each(table->source->in.file, put_warning, table->stream);
    fputs("\n# ", table->stream);
}

static void end_cell(const text_table *table, size_t column)
{
    fputc(column + 1 == table->columns ? '\n' : table->gnuplot ? ' ' : ',', table->stream);
}

static bool read_columns(const text_table *table, const tile *part)
{
    const reader *in = &table->source->in;
    bool read = true;
    for (size_t column = 0; read && column < table->columns; column++) {
        const char *name = column_name(table, column);
        double *values = table->values + column * CHUNK_POINTS;
        if (column >= table->coordinates) {
            read = chunk_read(in, part, name, values);
        } else if ((int)column < in->axes) {
            read = chunk_read_axis(in, part, (int)column, values);
        } else if (column + 2 == table->coordinates) {
            read = chunk_read_position(in, part, values, values + CHUNK_POINTS);
        }
    }
    return read;
}

static void put_point(const text_table *table, size_t point)
{
    for (size_t column = 0; column < table->columns; column++) {
        double value = table->values[column * CHUNK_POINTS + point];
        if (isnan(value)) {
            fputs("nan", table->stream); /* printf may give it a sign */
        } else if (column < table->coordinates || table->source->sweep) {
            /* Slower, but a value that was typed as 0.1 comes back as 0.1. */
            fputs(format_number(value).text, table->stream);
        } else {
            fprintf(table->stream, "%.*g", DBL_DECIMAL_DIG, value);
        }
        end_cell(table, column);
    }
}

/* Whether a row has a new value of the second key, which is column 1. A table is a single chunk. */
static bool begins_scan_line(const text_table *table, size_t point)
{
    const double *second = table->values + CHUNK_POINTS;
    return point > 0 && second[point] != second[point - 1];
}

static bool put_rows(const text_table *table)
{
    const reader *in = &table->source->in;
    /* gnuplot takes a blank line as the end of a grid's row, and two as the end of a layer. */
    bool part_rows = table->gnuplot && in->rows > 1 && in->columns > 1;
    bool part_table = table->gnuplot && hdf_exists(in->file, "value2") &&
                      hdf_number_or(in->file, "/", "sweep_paired", 0) == 0;
    for (tile part = {0}; !ferror(table->stream) && chunk_next(in, &part);) {
        if (!read_columns(table, &part)) {
            return false;
        }
        for (size_t point = 0; point < chunk_points(&part); point++) {
            if (part_table && begins_scan_line(table, point)) {
                fputc('\n', table->stream);
            }
            put_point(table, point);
            if (part_rows && (part.column + point + 1) % in->columns == 0) {
                fputc('\n', table->stream);
            }
        }
        bool ends_layer = part.column + part.columns == in->columns &&
                          (part.row + part.rows) % in->layer_rows == 0;
        if (part_rows && in->axes == 3 && ends_layer) {
            fputc('\n', table->stream);
        }
    }
    return true;
}

static bool export_table(const export_source *source, FILE *stream, bool gnuplot)
{
    size_t coordinates = source->sweep                     ? 0
                         : grid_is_curved(source->in.kind) ? MOST_COORDINATES
                                                           : (size_t)source->in.axes;
    size_t columns = coordinates + source->count;
    const text_table table = {source, stream, gnuplot, coordinates, columns, chunk_arrays(columns)};
    if (gnuplot) {
        put_comments(&table);
    }
    for (size_t column = 0; column < columns; column++) {
        fputs(path_leaf(column_name(&table, column)), stream);
        end_cell(&table, column);
    }
    bool read = table.values && put_rows(&table);
    free(table.values);
    return read && hdf_reads_were_sound();
}

bool export_csv(FILE *stream, const void *source)
{
    return export_table(source, stream, false);
}

bool export_gnuplot(FILE *stream, const void *source)
{
    return export_table(source, stream, true);
}
