#include "store/chunks.h"

#include <math.h>
#include <stdlib.h>

#include "store/sweep_table.h"
#include "util/log.h"

_Static_assert((int)SWEEP_COLUMNS <= MOST_DATASETS && (int)QUANTITY_COUNT <= MOST_DATASETS,
               "a list of datasets must fit");

static bool count_cases(reader *in)
{
    hid_t dataset = H5Dopen2(in->file, "value", H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    hdf_close(space);
    hdf_close(dataset);
    if (count < 1) {
        reader_close(in);
        return REPORT(false, "%s is damaged: /value is missing or empty", in->path);
    }
    in->kind = ETAWAKE_POINTS;
    in->rows = 1;
    in->columns = (uint64_t)count;
    return true;
}

bool open_result_or_sweep(reader *in, const char *path)
{
    if (!reader_open(in, path)) {
        return false;
    }
    if (reader_holds(in, "sweep")) {
        return count_cases(in);
    }
    reader_close(in);
    return reader_open_result(in, path);
}

size_t list_datasets(const reader *in, const char *names[static MOST_DATASETS])
{
    bool is_sweep = reader_holds(in, "sweep");
    size_t known = is_sweep ? SWEEP_COLUMNS : QUANTITY_COUNT;
    size_t count = 0;
    for (size_t i = 0; i < known; i++) {
        names[count] = is_sweep ? sweep_column_name((sweep_column)i) : quantities[i].name;
        count += hdf_exists(in->file, names[count]);
    }
    return count;
}

static uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

bool block_next(const reader *in, tile *part)
{
    part->column += part->columns;
    if (part->column == in->columns) {
        part->column = 0;
        part->row += part->rows;
    }
    part->columns = lesser(BLOCK_POINTS, in->columns - part->column);
    part->rows = lesser(BLOCK_POINTS / lesser(BLOCK_POINTS, in->columns), in->rows - part->row);
    return part->rows > 0;
}

bool block_read(const reader *in, const tile *part, const char *dataset, double *values)
{
    return reader_read(in, dataset, part->row, part->rows, part->column, part->columns, values);
}

bool block_read_axis(const reader *in, const tile *part, int axis, double *values)
{
    bool along_row = axis == 0 || in->kind == ETAWAKE_POINTS;
    if (!reader_read(in, format_axis_name(in->kind, axis), 0, 1,
                     along_row ? part->column : part->row, along_row ? part->columns : part->rows,
                     values)) {
        return false;
    }
    /* From the end, so that no coordinate is overwritten before it is copied. */
    for (size_t i = block_points(part); i-- > 0;) {
        values[i] = values[along_row ? i % part->columns : i / part->columns];
    }
    return true;
}

/* Exact at multiples of 90 degrees, so that a point on an axis stays on it. */
static double sin_degrees(double angle)
{
    double reduced = remainder(angle, 360);
    return sin(copysign(fmin(fabs(reduced), 180 - fabs(reduced)), reduced) * M_PI / 180);
}

bool block_read_position(const reader *in, const tile *part, double *x, double *y)
{
    if (!block_read_axis(in, part, 0, x) || !block_read_axis(in, part, 1, y)) {
        return false;
    }
    for (size_t i = 0; in->kind == ETAWAKE_POLAR && i < block_points(part); i++) {
        double r = x[i];
        x[i] = r * sin_degrees(90 - y[i]);
        y[i] = r * sin_degrees(y[i]);
    }
    return true;
}

double *block_arrays(size_t count)
{
    double *arrays = calloc(count * BLOCK_POINTS, sizeof *arrays);
    return arrays ? arrays : REPORT(NULL, "out of memory");
}
