#include "problem/geometry.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/format.h"

/* What the decimal of at most 15 figures that reads as `value` exceeds it by: for 0.1, -5.55e-18.
 * It is 0 if there is no such decimal. */
static double decimal_rest(double value)
{
    enum { DECIMALS = DBL_DIG - 1, MORE = 20 };
    if (!isfinite(value) || strtod(format_short("%.*e", DECIMALS, value).text, NULL) != value) {
        return 0;
    }
    /* The figures after the 15th, as a fraction of its unit: near 0, or near 1 if it rounds up. */
    short_text exact = format_short("%.*e", DECIMALS + MORE, fabs(value));
    const char *tail = exact.text + strlen("0.") + DECIMALS;
    double fraction = strtod(format_short("0.%.*s", MORE, tail).text, NULL);
    double unit = pow(10, strtod(tail + MORE + strlen("e"), NULL) - DECIMALS);
    return copysign(unit, value) * (round(fraction) - fraction);
}

grid_axis grid_range(double min, double max, uint64_t count)
{
    return (grid_axis){count, NULL, min, max, decimal_rest(min), .max_rest = decimal_rest(max)};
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
    if (axis->logarithmic) { /* twelve figures make a decade round, and alike with any C library */
        double power = pow(axis->max / axis->min, (double)index / (double)(axis->count - 1));
        return strtod(format_short("%.12g", axis->min * power).text, NULL);
    }
    double span = axis->max - axis->min;
    double value = weighted_mean(axis, (double)(axis->count - 1 - index), (double)index);
    /* A point meant for the origin or the axis must not land a rounding error away from it. */
    return fabs(value) < 2 * DBL_EPSILON * span ? 0 : value;
}

void grid_axis_ends(const grid_axis *axis, double *least, double *most)
{
    *least = axis->values ? INFINITY : axis->min;
    *most = axis->values ? -INFINITY : axis->max;
    for (uint64_t i = 0; axis->values && i < axis->count; i++) {
        *least = fmin(*least, axis->values[i]);
        *most = fmax(*most, axis->values[i]);
    }
}

const double *grid_axis_values(const grid_axis *axis, uint64_t start, uint64_t count,
                               double *storage)
{
    for (uint64_t i = 0; i < count && !axis->values; i++) {
        storage[i] = grid_axis_value(axis, start + i);
    }
    return axis->values ? axis->values + start : storage;
}

grid_geometry geometry_of(const etawake_grid *grid)
{
    size_t rows = grid->kind == ETAWAKE_POINTS ? grid->columns : grid->rows;
    size_t layers = !grid->third ? 0 : grid->kind == ETAWAKE_CARTESIAN ? grid->layers : rows;
    return (grid_geometry){grid->kind,
                           {{grid->columns, .values = grid->first},
                            {rows, .values = grid->second},
                            {layers, .values = grid->third}}};
}

etawake_grid geometry_all(const grid_geometry *grid, double *storage)
{
    const grid_axis *axes = grid->axes;
    const double *values[AXES] = {NULL};
    for (int n = 0; n < AXES && axes[n].count > 0; storage += axes[n++].count) {
        values[n] = grid_axis_values(&axes[n], 0, axes[n].count, storage);
    }
    return (etawake_grid){sizeof(etawake_grid), grid->kind, axes[0].count,
                          axes[1].count,        values[0],  values[1],
                          axes[2].count,        values[2]};
}
