#include "grid/geometry.h"

#include <float.h>

#include "base/polar.h"

#define X_AND_Y                                                                                    \
    {"x", "distance ahead of the charge", false},                                                  \
    {                                                                                              \
        "y", "distance from the axis of motion", false                                             \
    }

const char *const grid_kind_names[GRID_KINDS + 1] = {"cartesian", "polar", "points", NULL};

const grid_kind grid_kinds[GRID_KINDS] = {
    [ETAWAKE_CARTESIAN] = {.rectilinear = true, .axes = {X_AND_Y}},
    [ETAWAKE_POLAR] = {.axes = {{"r", "distance from the charge", false},
                                {"psi", "angle from the direction of motion", true}}},
    [ETAWAKE_POINTS] = {.listed = true, .axes = {X_AND_Y}},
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
    return (tile){.rows = grid_kinds[grid->kind].listed ? 1 : grid->axes[1].count,
                  .columns = grid->axes[0].count};
}

uint64_t geometry_points(const grid_geometry *grid)
{
    tile whole = geometry_whole(grid);
    return whole.rows * whole.columns;
}

etawake_grid geometry_part(const grid_geometry *grid, tile part, double *const storage[2])
{
    const double *values[2];
    for (int n = 0; n < 2; n++) {
        const grid_axis *axis = &grid->axes[n];
        bool along_row = n == 0 || grid_kinds[grid->kind].listed;
        uint64_t start = along_row ? part.column : part.row;
        values[n] = axis->values ? axis->values + start : storage[n];
        for (uint64_t i = 0; i < (along_row ? part.columns : part.rows) && !axis->values; i++) {
            storage[n][i] = grid_axis_value(axis, start + i);
        }
    }
    return (etawake_grid){
        sizeof(etawake_grid), grid->kind, part.columns, part.rows, values[0], values[1]};
}
