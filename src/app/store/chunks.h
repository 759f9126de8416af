/* Goes through a result or a sweep's table in bounded memory.
 *
 *     for (tile part = {0}; chunk_next(in, &part);) {
 *         chunk_read(in, &part, "phi", values);
 *     } */
#ifndef ETAWAKE_CHUNKS_H
#define ETAWAKE_CHUNKS_H

#include <stddef.h>

#include "grid/layout.h"
#include "store/reader.h"

enum { CHUNK_POINTS = 1 << 16, MOST_DATASETS = 128 };

/* Stores the names of the datasets that hold a value for each point or case, and counts them. A
 * table's scales are among them only if `all` is true, or the reader uses dusty units. */
size_t list_datasets(const reader *in, bool all, const char *names[static MOST_DATASETS]);

/* Moves to the next chunk in the file's order: whole rows of one layer, or a piece of one, with at
 * most CHUNK_POINTS points. False after the last. */
bool chunk_next(const reader *in, tile *part);

/* A reader whose one row is as long as that axis, so that its chunks go along the axis. */
reader chunk_axis(const reader *in, int axis);

static inline size_t chunk_points(const tile *part)
{
    return part->rows * part->columns;
}

/* These store one number for each point of the chunk, and report a failure. */
bool chunk_read(const reader *in, const tile *part, const char *dataset, double *values);
bool chunk_read_axis(const reader *in, const tile *part, int axis, double *values);
bool chunk_read_position(const reader *in, const tile *part, double *x, double *y);

/* Room for `count` arrays of CHUNK_POINTS numbers, end to end. Free it. Reports a failure. */
double *chunk_arrays(size_t count);

#endif
