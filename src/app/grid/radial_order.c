#include "grid/radial_order.h"

#include <stdlib.h>

typedef struct ranked_row {
    double square;
    uint32_t row;
} ranked_row;

static int compare_ranks(const void *first, const void *second)
{
    const ranked_row *one = first;
    const ranked_row *other = second;
    return one->square != other->square ? (one->square > other->square) * 2 - 1
                                        : (one->row > other->row) - (one->row < other->row);
}

uint64_t radial_order_rows(const grid_geometry *grid)
{
    double rows = (double)grid->axes[1].count * (double)grid->axes[2].count;
    return grid_kinds[grid->kind].rectilinear && rows <= MAX_ORDERED_ROWS ? (uint64_t)rows : 0;
}

/* hypot, or a fused sum, would round differently from one machine to the next. */
bool radial_order_fill(const grid_geometry *grid, uint32_t *order)
{
    uint64_t rows = radial_order_rows(grid);
    ranked_row *ranked = malloc((rows + 1) * sizeof *ranked);
    if (!ranked) {
        return false;
    }
    for (uint32_t row = 0; row < rows; row++) {
        double y = grid_axis_value(&grid->axes[1], row % grid->axes[1].count);
        double z = grid_axis_value(&grid->axes[2], row / grid->axes[1].count);
        volatile double squares[2] = {y * y, z * z};
        ranked[row] = (ranked_row){squares[0] + squares[1], row};
    }
    qsort(ranked, rows, sizeof *ranked, compare_ranks);
    for (uint64_t row = 0; row < rows; row++) {
        order[row] = ranked[row].row;
    }
    free(ranked);
    return true;
}
