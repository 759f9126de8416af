/* Where a grid's points are, and how they are cut into tiles. */
#ifndef ETAWAKE_PROBLEM_GEOMETRY_H
#define ETAWAKE_PROBLEM_GEOMETRY_H

#include <stdbool.h>

#include "etawake.h"

enum { AXES = 3 };

/* A range with both ends included or, where `values` is not NULL, a list. */
typedef struct grid_axis {
    uint64_t count;
    const double *values;
    double min;
    double max;
    double min_rest; /* what the ends, as typed in decimal, exceed their doubles by */
    double max_rest;
    bool logarithmic;
} grid_axis;

grid_axis grid_range(double min, double max, uint64_t count);

/* For a range, the double nearest the exact step: from -0.3 to 0.1, the second of five is -0.2. */
double grid_axis_value(const grid_axis *axis, uint64_t index);

/* Its least and its greatest value. */
void grid_axis_ends(const grid_axis *axis, double *least, double *most);

/* That many values: those of a list itself, or else written out in `storage`. */
const double *grid_axis_values(const grid_axis *axis, uint64_t start, uint64_t count,
                               double *storage);

typedef struct grid_geometry {
    etawake_grid_kind kind;
    grid_axis axes[AXES]; /* without z, the third has a count of 0 */
} grid_geometry;

static inline bool geometry_is_angle(const grid_geometry *grid, int axis)
{
    return grid->kind == ETAWAKE_POLAR && axis == 1;
}

/* Of a grid that has been checked. */
grid_geometry geometry_of(const etawake_grid *grid);

/* All the points, for a plan. `storage` has room for all the axes. */
etawake_grid geometry_all(const grid_geometry *grid, double *storage);

/* ---- tiles.c ---- */

/* Fills in all but the ends of the axes. The caller frees its row_order. The tiles depend on these
 * arguments alone, so neither threads nor shards change a bit of a result. */
etawake_code tiles_cut(const grid_geometry *grid, etawake_method method, etawake_symmetry symmetry,
                       etawake_layout *layout, etawake_error *error);

uint64_t tiles_count(const etawake_layout *layout);

/* The tile with that number, but for its values. Each `storage` has room for its side.
 * `before` is the last that was found with that storage, or has a column that no tile has. */
etawake_tile tiles_find(const grid_geometry *grid, const etawake_layout *layout, uint64_t number,
                        const etawake_tile *before, double *const storage[AXES]);

#endif
