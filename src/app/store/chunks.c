#include "store/chunks.h"

#include <stdlib.h>

#include "store/dusty_units.h"
#include "store/sweep_columns.h"
#include "util/log.h"

_Static_assert((int)SWEEP_COLUMNS <= MOST_DATASETS && (int)DATASET_COUNT <= MOST_DATASETS,
               "a list of datasets must fit");

size_t list_datasets(const reader *in, bool all, const char *names[static MOST_DATASETS])
{
    bool is_sweep = reader_holds(in, "sweep");
    size_t known = !is_sweep ? DATASET_COUNT : all || in->dusty ? SWEEP_COLUMNS : SWEEP_SCALES;
    size_t count = 0;
    for (size_t i = 0; i < known; i++) {
        names[count] = is_sweep ? sweep_column_name((sweep_column)i) : datasets[i].name;
        count += hdf_exists(in->file, names[count]);
    }
    return count;
}

bool chunk_next(const reader *in, tile *part)
{
    part->column += part->columns;
    if (part->column == in->columns) {
        part->column = 0;
        part->row += part->rows;
    }
    part->columns = least_of(CHUNK_POINTS, in->columns - part->column);
    part->rows = least_of(CHUNK_POINTS / least_of(CHUNK_POINTS, in->columns),
                          in->layer_rows - part->row % in->layer_rows);
    return part->row < in->rows;
}

reader chunk_axis(const reader *in, int axis)
{
    reader line = *in;
    line.rows = line.layer_rows = 1;
    if (axis > 0 && !grid_kinds[in->kind].listed) {
        line.columns = axis == 1 ? in->layer_rows : in->rows / in->layer_rows;
    }
    return line;
}

bool chunk_read(const reader *in, const tile *part, const char *dataset, double *values)
{
    return reader_read(in, dataset, part->row, part->rows, part->column, part->columns, values);
}

bool chunk_read_axis(const reader *in, const tile *part, int axis, double *values)
{
    bool along_row = axis == 0 || grid_kinds[in->kind].listed;
    uint64_t start = along_row   ? part->column
                     : axis == 1 ? part->row % in->layer_rows
                                 : part->row / in->layer_rows;
    if (!reader_read(in, grid_axis_name(in->kind, axis), 0, 1, start,
                     along_row   ? part->columns
                     : axis == 1 ? part->rows
                                 : 1,
                     values)) {
        return false;
    }
    /* From the end, so that no coordinate is overwritten before it is copied. */
    for (size_t i = chunk_points(part); i-- > 0;) {
        values[i] = values[along_row ? i % part->columns : axis == 1 ? i / part->columns : 0];
    }
    return true;
}

bool chunk_read_position(const reader *in, const tile *part, double *x, double *y)
{
    if (!chunk_read_axis(in, part, 0, x) || !chunk_read_axis(in, part, 1, y)) {
        return false;
    }
    for (size_t i = 0; i < chunk_points(part); i++) {
        grid_position(in->kind, &x[i], &y[i]);
    }
    return true;
}

double *chunk_arrays(size_t count)
{
    double *arrays = calloc(count * CHUNK_POINTS, sizeof *arrays);
    return arrays ? arrays : REPORT(NULL, "out of memory");
}
