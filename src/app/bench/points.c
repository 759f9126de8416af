/* Where a row's points lie. */
#include <math.h>

#include "bench/bench.h"

static path_text map_grid(const bench_row *row)
{
    const bench_case *wake = row->wake;
    double inset = row->inset ? 0.5 / row->side : 0.0;
    double shrink = fmax(row->shrink, 1.0);
    double x_min = wake->x_min / shrink;
    double y_max = wake->y_max / shrink;
    double width = wake->x_max != 0.0 ? wake->x_max / shrink - x_min : -4 * x_min / 3;
    return path_format("&grid x_min = %.17g, x_max = %.17g, nx = %d,\n"
                       "y_min = %.17g, y_max = %.17g, ny = %d /",
                       x_min + inset * width, x_min + (1 - inset) * width, row->side, inset * y_max,
                       (1 - inset) * y_max, row->side);
}

/* The centres of its cells. */
static path_text box_grid(const bench_row *row)
{
    const bench_case *wake = row->wake;
    double inset = (wake->x_max - wake->x_min) / (2 * row->side);
    double y = wake->y_max * (1 - 1.0 / row->side);
    double z = wake->z_max * (1 - 1.0 / row->side);
    return path_format("&grid x_min = %.17g, x_max = %.17g, nx = %d,\n"
                       "y_min = %.17g, y_max = %.17g, ny = %d,\n"
                       "z_min = %.17g, z_max = %.17g, nz = %d /",
                       wake->x_min + inset, wake->x_max - inset, row->side, -y, y, row->side, -z, z,
                       row->side);
}

/* In degrees from the trailing axis. Even steps would miss the Mach cone and the wake's core, so
 * those come first, and the other points divide the right angle. */
static double arc_angle(const bench_row *row, int index)
{
    double cone = asin(1 / row->wake->mach) * 180 / M_PI;
    const double chosen[] = {cone, cone - 0.1, cone + 0.1, 0.1, 0.01, 0.001};
    int count = sizeof chosen / sizeof *chosen;
    return index < count ? chosen[index] : 90 * (index - count + 0.5) / (row->side - count);
}

static path_text arc_grid(const bench_row *row)
{
    path_text grid =
        path_format("&grid kind = 'polar', r = %.17g, psi =", row->distance * row->wake->speed);
    for (int index = 0; index < row->side; index++) {
        grid = path_format("%s %.12g", grid.text, 180 - arc_angle(row, index));
    }
    return path_format("%s /", grid.text);
}

path_text bench_grid(const bench_row *row)
{
    return row->distance > 0.0      ? arc_grid(row)
           : row->wake->z_max > 0.0 ? box_grid(row)
                                    : map_grid(row);
}

double bench_points(const bench_row *row)
{
    return row->distance > 0.0 ? row->side : pow(row->side, row->wake->z_max > 0.0 ? 3 : 2);
}
