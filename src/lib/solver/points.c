/* The points of a grid. */
#include "base/polar.h"
#include "solver/solver.h"

static bool is_volume(const etawake_grid *grid)
{
    return grid->kind == ETAWAKE_CARTESIAN && grid->third != NULL;
}

size_t solver_grid_count(const etawake_grid *grid)
{
    return grid->kind == ETAWAKE_POINTS
               ? grid->columns
               : grid->columns * grid->rows * (is_volume(grid) ? grid->layers : 1);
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

vector3 solver_grid_position(const etawake_grid *grid, size_t index)
{
    vector3 at = {0};
    size_t layer_points = grid->columns * grid->rows;
    solver_grid_point(grid, is_volume(grid) ? index % layer_points : index, &at.x, &at.y);
    if (grid->third != NULL) {
        at.z = grid->third[is_volume(grid)               ? index / layer_points
                           : grid->kind == ETAWAKE_LINES ? index / grid->columns
                                                         : index];
    }
    return at;
}
