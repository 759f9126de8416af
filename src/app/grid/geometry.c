#include "grid/geometry.h"

#include <float.h>

#include "common/degrees.h"

#define X_Y_AND_Z                                                                                  \
    {                                                                                              \
        {"x", "distance ahead of the charge", false},                                              \
            {"y", "distance from the axis of motion", false},                                      \
        {                                                                                          \
            "z", "distance from the plane of x and y", false                                       \
        }                                                                                          \
    }

const char *const grid_kind_names[GRID_KINDS + 1] = {"cartesian", "polar", "points", NULL};

const grid_kind grid_kinds[GRID_KINDS] = {
    [ETAWAKE_CARTESIAN] = {.rectilinear = true, .axes = X_Y_AND_Z},
    [ETAWAKE_POLAR] = {.axes = {{"r", "distance from the charge", false},
                                {"psi", "angle from the direction of motion", true}}},
    [ETAWAKE_POINTS] = {.listed = true, .axes = X_Y_AND_Z},
};

void grid_position(etawake_grid_kind kind, double *first, double *second)
{
    if (grid_is_curved(kind)) {
        double r = *first;
        *first = r * cosine_of_degrees(*second);
        *second = r * sine_of_degrees(*second);
    }
}

/* (a min + b max) / (a + b), with the error of each rounding carried along in `rest`. */
static double weighted_mean(const grid_axis *axis, double a, double b)
{
    double first = a * axis->min;
    double second = b * axis->max;
    double sum = first + second;
    double second_kept = sum - first;
    double rest = (first - (sum - second_kept)) + (second - second_kept);
    rest += fma(a, axis->min, -first) + fma(b, axis->max, -second);
    rest += a * axis->min_rest + b * axis->max_rest;
    double mean = sum / (a + b);
    return mean + (fma(-mean, a + b, sum) + rest) / (a + b);
}

double grid_axis_value(const grid_axis *axis, uint64_t index)
{
    if (axis->values) {
        return axis->values[index];
    }
    if (index == 0 || index + 1 == axis->count) {
        return index == 0 ? axis->min : axis->max;
    }
    double span = axis->max - axis->min;
    double value = weighted_mean(axis, (double)(axis->count - 1 - index), (double)index);
    /* A point meant for the origin or the axis must not land a rounding error away from it. */
    return fabs(value) < 2 * DBL_EPSILON * span ? 0 : value;
}

tile geometry_whole(const grid_geometry *grid)
{
    uint64_t layers = geometry_axes(grid) == 3 ? grid->axes[2].count : 1;
    return (tile){.rows = grid_kinds[grid->kind].listed ? 1 : grid->axes[1].count * layers,
                  .columns = grid->axes[0].count};
}

uint64_t geometry_points(const grid_geometry *grid)
{
    tile whole = geometry_whole(grid);
    return whole.rows * whole.columns;
}

static const double *axis_values(const grid_axis *axis, uint64_t start, uint64_t count,
                                 double *storage)
{
    for (uint64_t i = 0; i < count && !axis->values; i++) {
        storage[i] = grid_axis_value(axis, start + i);
    }
    return axis->values ? axis->values + start : storage;
}

etawake_grid geometry_part(const grid_geometry *grid, tile part, const uint32_t *order,
                           double *const storage[GRID_AXES])
{
    const grid_axis *axes = grid->axes;
    etawake_grid points = {sizeof points, grid->kind, part.columns, part.rows,
                           .first = axis_values(&axes[0], part.column, part.columns, storage[0])};
    if (grid_kinds[grid->kind].listed) {
        points.second = axes[1].values + part.column;
        points.third = geometry_axes(grid) == 3 ? axes[2].values + part.column : NULL;
    } else if (geometry_axes(grid) == 2) {
        points.second = axis_values(&axes[1], part.row, part.rows, storage[1]);
    } else {
        for (uint64_t i = 0; i < part.rows; i++) {
            uint64_t row = order ? order[part.row + i] : part.row + i;
            storage[1][i] = grid_axis_value(&axes[1], row % axes[1].count);
            storage[2][i] = grid_axis_value(&axes[2], row / axes[1].count);
        }
        points.kind = ETAWAKE_LINES;
        points.second = storage[1];
        points.third = storage[2];
    }
    return points;
}

etawake_grid geometry_all(const grid_geometry *grid, double *storage)
{
    const grid_axis *axes = grid->axes;
    const double *values[GRID_AXES] = {NULL};
    for (int n = 0; n < geometry_axes(grid); storage += axes[n++].count) {
        values[n] = axis_values(&axes[n], 0, axes[n].count, storage);
    }
    return (etawake_grid){sizeof(etawake_grid), grid->kind, axes[0].count,
                          axes[1].count,        values[0],  values[1],
                          axes[2].count,        values[2]};
}
