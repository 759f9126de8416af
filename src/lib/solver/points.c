/* The points of a grid. */
#include "base/polar.h"
#include "solver/solver.h"

size_t solver_grid_count(const etawake_grid *grid)
{
    return grid->kind == ETAWAKE_POINTS ? grid->columns : grid->columns * grid->rows;
}

void solver_grid_point(const etawake_grid *grid, size_t index, double *x, double *y)
{
    bool list = grid->kind == ETAWAKE_POINTS;
    double first = grid->first[list ? index : index % grid->columns];
    double second = grid->second[list ? index : index / grid->columns];
    if (grid->kind == ETAWAKE_POLAR) {
        *x = first * cosine_of_degrees(second);
        *y = first * sine_of_degrees(second);
    } else {
        *x = first;
        *y = second;
    }
}
