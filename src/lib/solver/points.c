/* The points of a grid. */
#include <math.h>

#include "solver/solver.h"
#include "base/constants.h"

size_t solver_grid_count(const etawake_grid *grid)
{
    return grid->kind == ETAWAKE_POINTS ? grid->columns : grid->columns * grid->rows;
}

/* The sine of an angle in degrees, exact at multiples of 90. */
static double sine_of_degrees(double degrees)
{
    double angle = remainder(degrees, 360.0);
    double acute = fabs(angle) > 90.0 ? copysign(180.0, angle) - angle : angle;
    return sin(acute * (PI / 180));
}

void solver_grid_point(const etawake_grid *grid, size_t index, double *x, double *y)
{
    bool list = grid->kind == ETAWAKE_POINTS;
    double first = grid->first[list ? index : index % grid->columns];
    double second = grid->second[list ? index : index / grid->columns];
    if (grid->kind == ETAWAKE_POLAR) {
        *x = first * sine_of_degrees(90.0 - fabs(remainder(second, 360.0)));
        *y = first * sine_of_degrees(second);
    } else {
        *x = first;
        *y = second;
    }
}
