/* The cut of a grid into tiles. */
#include <math.h>
#include <stdlib.h>

#include "base/failure.h"
#include "base/float_state.h"
#include "problem/geometry.h"
#include "solver/solver.h"

/* A grid is cut into about `tiles` tiles, so that threads and shards end together, as long as each
 * then holds from `least` to `most` points. Checkpoints and shards of earlier releases are in these
 * tiles, so a method's rule is final. */
typedef struct tile_rule {
    uint64_t tiles;
    uint64_t least;
    uint64_t most;
} tile_rule;

/* Milliseconds of work: far more than storing the tile takes, and little to lose in a kill. */
static const tile_rule romberg_rule = {256, 1, 256};
static const tile_rule classic_rule = {1024, 1, 16};

/* A point takes nanoseconds, so tiles are large enough for fast products and long writes. */
static const tile_rule spectral_rule = {32, 2048, 262144};
static const tile_rule spectral_list_rule = {32, 256, 4096};

/* Up to eight rows are alike, and each tile may begin by repeating the last one's work. */
static const tile_rule radial_rows = {8, 16, 64};

/* Keeps the record of finished tiles, a byte each, to a few megabytes. */
static const uint64_t MAX_TILES = UINT64_C(1) << 22;

/* At least 1, since the result is divided by in its turn. */
static uint64_t divide_up(uint64_t count, uint64_t parts)
{
    return count > parts && parts > 0 ? (count + parts - 1) / parts : 1;
}

static uint64_t clamp(uint64_t value, uint64_t least, uint64_t most)
{
    return value < least ? least : value > most ? most : value;
}

/* The length, at most `limit`, that cuts `count` into the fewest and most even pieces. */
static uint64_t even_length(uint64_t count, uint64_t limit)
{
    return divide_up(count, divide_up(count, limit));
}

static const tile_rule *rule_for(etawake_grid_kind kind, int method, etawake_symmetry symmetry)
{
    if (method == ETAWAKE_SPECTRAL) {
        bool in_rows = kind == ETAWAKE_CARTESIAN || kind == ETAWAKE_LINES;
        return in_rows && symmetry == ETAWAKE_ABOUT_X ? &spectral_rule : &spectral_list_rule;
    }
    return method == ETAWAKE_CLASSIC || symmetry == ETAWAKE_OBLIQUE ? &classic_rule : &romberg_rule;
}

static uint64_t tile_size(const tile_rule *rule, uint64_t total)
{
    return clamp(clamp(total / rule->tiles, rule->least, rule->most), divide_up(total, MAX_TILES),
                 UINT64_MAX);
}

/* The tiles of a volume take its rows in order of their distance from the x axis, so each holds the
 * rows that a symmetric plasma makes alike. Shards depend on this order, so it must be the same on
 * every machine: hypot, or a fused sum, would round differently from one to the next. Stores how
 * many rows differ from the one before in their tile. */
static etawake_code order_rows(const grid_axis *y, const grid_axis *z, uint64_t tile_rows,
                               uint32_t *order, uint64_t *distinct, etawake_error *error)
{
    size_t rows = y->count * z->count;
    ranked_row *ranked = order ? malloc((rows + 1) * sizeof *ranked) : NULL;
    if (!ranked) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "out of memory");
    }
    for (size_t row = 0; row < rows; row++) {
        double across = grid_axis_value(y, row % y->count);
        double up = grid_axis_value(z, row / y->count);
        volatile double squares[2] = {across * across, up * up};
        ranked[row] = (ranked_row){squares[0] + squares[1], row};
    }
    solver_sort_rows(ranked, rows);
    *distinct = 0;
    for (size_t n = 0; n < rows; n++) {
        order[n] = (uint32_t)ranked[n].row;
        *distinct += n % tile_rows == 0 || ranked[n].rank != ranked[n - 1].rank;
    }
    free(ranked);
    return ETAWAKE_OK;
}

etawake_code etawake_order_rows(size_t rows, const double *y, size_t layers, const double *z,
                                uint32_t *order, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (!y || !z || !order || (double)rows * (double)layers > ETAWAKE_MAX_ORDERED_ROWS) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "an array is NULL, or there are over %d rows",
                    ETAWAKE_MAX_ORDERED_ROWS);
    }
    uint64_t distinct = 0;
    return order_rows(&(grid_axis){rows, .values = y}, &(grid_axis){layers, .values = z}, 1, order,
                      &distinct, error);
}

etawake_code tiles_cut(const grid_geometry *grid, etawake_method method, etawake_symmetry symmetry,
                       etawake_layout *layout, etawake_error *error)
{
    const grid_axis *axes = grid->axes;
    bool volume = grid->kind == ETAWAKE_CARTESIAN && axes[2].count > 0;
    uint64_t columns = axes[0].count;
    uint64_t rows = grid->kind == ETAWAKE_POINTS ? 1 : axes[1].count * (volume ? axes[2].count : 1);
    *layout =
        (etawake_layout){sizeof *layout,     grid->kind,   {columns, axes[1].count, axes[2].count},
                         .columns = columns, .rows = rows, .solved_rows = rows};
    const tile_rule *rule = rule_for(grid->kind, method, symmetry);
    /* A spectral point takes less time than writing its row apart would. */
    if (volume && rows <= ETAWAKE_MAX_ORDERED_ROWS && symmetry == ETAWAKE_ABOUT_X &&
        method != ETAWAKE_SPECTRAL) {
        layout->tile_rows = even_length(rows, tile_size(&radial_rows, rows));
        layout->tile_columns =
            even_length(columns, tile_size(rule, columns * rows / layout->tile_rows));
        uint32_t *order = malloc((rows + 1) * sizeof *order);
        layout->row_order = order;
        return order_rows(&axes[1], &axes[2], layout->tile_rows, order, &layout->solved_rows,
                          error);
    }
    uint64_t points = tile_size(rule, columns * rows);
    layout->tile_columns = even_length(columns, points);
    layout->tile_rows = points > columns ? even_length(rows, points / layout->tile_columns) : 1;
    return ETAWAKE_OK;
}

uint64_t tiles_count(const etawake_layout *layout)
{
    return layout->columns * layout->rows == 0 ? 0
                                               : divide_up(layout->columns, layout->tile_columns) *
                                                     divide_up(layout->rows, layout->tile_rows);
}

etawake_tile tiles_find(const grid_geometry *grid, const etawake_layout *layout, uint64_t number,
                        const etawake_tile *before, double *const storage[AXES])
{
    const grid_axis *axes = grid->axes;
    uint64_t across = divide_up(layout->columns, layout->tile_columns);
    uint64_t row = number / across * layout->tile_rows;
    uint64_t column = number % across * layout->tile_columns;
    etawake_grid points = {sizeof points, grid->kind,
                           clamp(layout->columns - column, 0, layout->tile_columns),
                           .rows = clamp(layout->rows - row, 0, layout->tile_rows)};
    points.first = before->column == column
                       ? before->points.first
                       : grid_axis_values(&axes[0], column, points.columns, storage[0]);
    if (grid->kind == ETAWAKE_CARTESIAN && axes[2].count > 0) {
        for (uint64_t i = 0; i < points.rows; i++) {
            uint64_t own = layout->row_order ? layout->row_order[row + i] : row + i;
            storage[1][i] = grid_axis_value(&axes[1], own % axes[1].count);
            storage[2][i] = grid_axis_value(&axes[2], own / axes[1].count);
        }
        points.kind = ETAWAKE_LINES;
        points.second = storage[1];
        points.third = storage[2];
    } else {
        uint64_t start = grid->kind == ETAWAKE_POINTS ? column : row;
        points.second = grid_axis_values(&axes[1], start, points.rows, storage[1]);
        points.third = axes[2].count > 0 ? axes[2].values + start : NULL;
    }
    return (etawake_tile){number, row, column, .points = points};
}
