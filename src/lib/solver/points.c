/* The points of a grid. */
#include "common/degrees.h"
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

void solver_grid_axis_counts(const etawake_grid *grid, size_t counts[static 3])
{
    counts[0] = grid->columns;
    counts[1] = grid->kind == ETAWAKE_POINTS ? grid->columns : grid->rows;
    counts[2] = grid->third == NULL ? 0 : is_volume(grid) ? grid->layers : counts[1];
}

vector3 solver_grid_position(const etawake_grid *grid, size_t index)
{
    bool list = grid->kind == ETAWAKE_POINTS;
    size_t line = list ? index : index / grid->columns;
    double first = grid->first[list ? index : index % grid->columns];
    double second = grid->second[is_volume(grid) ? line % grid->rows : line];
    if (grid->kind == ETAWAKE_POLAR) {
        return (vector3){first * cosine_of_degrees(second), first * sine_of_degrees(second), 0.0};
    }
    size_t layer = is_volume(grid) ? line / grid->rows : line;
    return (vector3){first, second, grid->third != NULL ? grid->third[layer] : 0.0};
}
