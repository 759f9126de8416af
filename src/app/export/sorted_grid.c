#include "export/sorted_grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "store/chunks.h"
#include "util/log.h"

static const double FULL_TURN = 360;

/* Clears `rises` if the axis does not, and fills in `entries` unless that is NULL. */
static bool scan_axis(const reader *in, int axis, bool *rises, axis_entry *entries)
{
    const reader line = chunk_axis(in, axis);
    double *values = chunk_arrays(1);
    double last = -INFINITY;
    bool read = values;
    for (tile part = {0}; read && chunk_next(&line, &part);) {
        read = chunk_read(&line, &part, grid_axis_name(in->kind, axis), values);
        for (size_t i = 0; read && i < part.columns; i++) {
            *rises &= values[i] > last;
            last = values[i];
            if (entries) {
                entries[part.column + i] = (axis_entry){values[i], part.column + i};
            }
        }
    }
    free(values);
    return read;
}

static int compare_entries(const void *first, const void *second)
{
    const axis_entry *one = first;
    const axis_entry *other = second;
    return one->value != other->value ? (one->value > other->value ? 1 : -1)
                                      : (one->index > other->index) - (one->index < other->index);
}

/* Returns the number of distinct values, which come first. */
static uint64_t sort_entries(axis_entry *entries, uint64_t count)
{
    qsort(entries, count, sizeof *entries, compare_entries);
    uint64_t kept = 1;
    for (uint64_t i = 1; i < count; i++) {
        if (entries[i].value != entries[kept - 1].value) {
            entries[kept++] = entries[i];
        }
    }
    return kept;
}

/* A fan starts after its widest gap, so that 170, 180, -170 gets no cell from -170 to 170. */
static void open_at_widest_gap(axis_entry *angles, uint64_t count)
{
    double widest = FULL_TURN - (angles[count - 1].value - angles[0].value);
    uint64_t start = 0;
    for (uint64_t i = 1; widest > 0 && i < count; i++) {
        if (angles[i].value - angles[i - 1].value > widest) {
            widest = angles[i].value - angles[i - 1].value;
            start = i;
        }
    }
    for (uint64_t i = 0; i < start; i++) {
        angles[i].value += FULL_TURN;
    }
    qsort(angles, count, sizeof *angles, compare_entries);
}

static bool sort_axis(const reader *in, int axis, sorted_grid *grid)
{
    axis_entry *entries = grid->axes[axis] = calloc(grid->counts[axis], sizeof *entries);
    if (!entries) {
        return REPORT(false, "out of memory");
    }
    bool rises = true;
    if (axis < in->axes && !scan_axis(in, axis, &rises, entries)) {
        return false;
    }
    if (!rises) {
        grid->counts[axis] = sort_entries(entries, grid->counts[axis]);
        if (grid_kinds[in->kind].axes[axis].angle) {
            open_at_widest_gap(entries, grid->counts[axis]);
        }
    }
    return true;
}

bool sorted_grid_find(const reader *in, sorted_grid *grid)
{
    *grid = (sorted_grid){.counts = {in->columns, in->layer_rows, in->rows / in->layer_rows}};
    bool rises = true;
    bool read = true;
    for (int axis = 0; read && axis < GRID_AXES && !grid_kinds[in->kind].listed; axis++) {
        read = axis >= in->axes || scan_axis(in, axis, &rises, NULL);
    }
    grid->needed = !rises;
    for (int axis = 0; read && grid->needed && axis < GRID_AXES; axis++) {
        read = sort_axis(in, axis, grid);
    }
    return read;
}

void sorted_grid_free(sorted_grid *grid)
{
    for (int axis = 0; axis < GRID_AXES; axis++) {
        free(grid->axes[axis]);
    }
}

bool sorted_grid_copy(const sorted_grid *grid, const reader *in, const char *dataset, bool bytes,
                      FILE *stream)
{
    size_t size = bytes ? 1 : sizeof(double);
    uint8_t *stored = malloc((in->columns + grid->counts[0]) * size);
    if (!stored) {
        return REPORT(false, "out of memory");
    }
    uint8_t *sorted = stored + in->columns * size;
    bool read = true;
    for (uint64_t n = 0; read && !ferror(stream) && n < grid->counts[1] * grid->counts[2]; n++) {
        uint64_t row = grid->axes[2][n / grid->counts[1]].index * in->layer_rows +
                       grid->axes[1][n % grid->counts[1]].index;
        read = reader_read_as(in, dataset, bytes ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE, row, 1, 0,
                              in->columns, stored);
        for (uint64_t i = 0; read && i < grid->counts[0]; i++) {
            memcpy(sorted + i * size, stored + grid->axes[0][i].index * size, size);
        }
        fwrite(sorted, size, read ? grid->counts[0] : 0, stream);
    }
    free(stored);
    return read;
}
