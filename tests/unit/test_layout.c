/* Tiles and shards cover each point once, on grids of every shape. */
#include <stdlib.h>
#include <string.h>

#include "grid/layout.h"
#include "harness.h"
#include "problem/geometry.h"

/* The caller frees any order. */
static layout cut_geometry(const grid_geometry *grid, etawake_method method, shard share)
{
    etawake_layout tiles;
    CHECK(tiles_cut(grid, method, ETAWAKE_ABOUT_X, &tiles, NULL) == ETAWAKE_OK);
    return (layout){grid->kind,
                    0,
                    tiles.columns,
                    tiles.rows,
                    tiles.tile_columns,
                    tiles.tile_rows,
                    share,
                    .radial = tiles.row_order != NULL,
                    .order = tiles.row_order};
}

static layout cut_grid(etawake_method method, etawake_grid_kind kind, uint64_t columns,
                       uint64_t rows, shard share)
{
    grid_geometry grid = {
        kind, .axes = {{.count = columns}, {.count = kind == ETAWAKE_POINTS ? columns : rows}}};
    return cut_geometry(&grid, method, share);
}

static uint64_t cover(const layout *cut, uint8_t *visits)
{
    uint64_t points = 0;
    for (uint64_t slot = layout_slots(cut); slot-- > 0;) {
        tile part = layout_tile(cut, slot);
        if (!CHECK(part.rows > 0 && part.row + part.rows <= cut->rows && part.columns > 0 &&
                   part.column + part.columns <= cut->columns)) {
            break;
        }
        stretch run;
        for (uint64_t n = 0; (run = layout_stretch(cut, part, n)).count > 0; n++) {
            for (uint64_t i = 0; i < run.count; i++, points++) {
                visits[run.first + i]++;
            }
        }
    }
    return points;
}

static void shards_cover_each_point_once(void)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 300; trial++) {
        uint64_t columns = (uint64_t)random_log_uniform(&seed, 1, 3000);
        uint64_t rows = (uint64_t)random_log_uniform(&seed, 1, 500);
        uint64_t count = (uint64_t)random_log_uniform(&seed, 1, 400);
        etawake_method method = ETAWAKE_ROMBERG + trial % 3;
        etawake_grid_kind kind = trial / 3 % 3;
        layout whole = cut_grid(method, kind, columns, rows, (shard){0});
        uint64_t total = columns * (kind == ETAWAKE_POINTS ? 1 : rows);
        uint8_t *visits = calloc(total, 1);
        CHECK(cover(&whole, visits) == total);
        CHECK(whole.tile_rows == 1 || whole.tile_columns == whole.columns);
        uint64_t fair = layout_slots(&whole) / count;
        for (uint64_t index = 0; index < count; index++) {
            layout part = cut_grid(method, kind, columns, rows, (shard){index, count});
            CHECK(layout_same_tiles(&part, &whole));
            CHECK(layout_slots(&part) == fair || layout_slots(&part) == fair + 1);
            CHECK(cover(&part, visits) == layout_points(&part));
        }
        uint64_t twice = 0;
        for (uint64_t i = 0; i < total; i++) {
            twice += visits[i] == 2;
        }
        CHECK(twice == total);
        free(visits);
    }
}

static void so_they_do_in_a_volume_whose_rows_are_in_radial_order(void)
{
    enum { MOST = 24 };
    uint64_t seed = 3;
    for (int trial = 0; trial < 100; trial++) {
        double coordinates[MOST];
        grid_geometry grid = {.kind = ETAWAKE_CARTESIAN};
        for (int n = 0; n < MOST; n++) {
            coordinates[n] = (int)random_uniform(&seed, -9, 9);
            grid.axes[n % 3] = (grid_axis){.count = (uint64_t)random_log_uniform(&seed, 1, MOST),
                                           .values = coordinates};
        }
        uint8_t visits[MOST * MOST * MOST] = {0};
        uint64_t points = 0;
        for (shard share = {0, 1 + trial % 7}; share.index < share.count; share.index++) {
            layout cut = cut_geometry(&grid, ETAWAKE_ROMBERG, share);
            CHECK(cut.radial);
            points += cover(&cut, visits);
            free((void *)cut.order);
        }
        CHECK(points == grid.axes[0].count * grid.axes[1].count * grid.axes[2].count &&
              memchr(visits, 0, points) == NULL);
    }
}

/* With as many shards as tiles in a row, dealing in plain turn would give each a band of columns.
 */
static void no_shard_keeps_to_some_columns(void)
{
    layout cut = cut_grid(ETAWAKE_ROMBERG, ETAWAKE_CARTESIAN, 1000, 1000, (shard){0});
    uint64_t across = (cut.columns + cut.tile_columns - 1) / cut.tile_columns;
    CHECK(across > 1);
    for (uint64_t index = 0; index < across; index++) {
        cut.shard = (shard){index, across};
        double leftmost = 0;
        for (uint64_t slot = 0; slot < layout_slots(&cut); slot++) {
            leftmost += layout_tile(&cut, slot).column == 0;
        }
        CHECK_CLOSE(leftmost, 1000.0 / (double)across, 5);
    }
}

static void largest_grids_need_little_memory(void)
{
    for (etawake_method method = ETAWAKE_ROMBERG; method <= ETAWAKE_SPECTRAL; method++) {
        for (int bits = 0; bits <= 34; bits++) {
            layout cut = cut_grid(method, ETAWAKE_CARTESIAN, UINT64_C(1) << bits,
                                  UINT64_C(1) << (34 - bits), (shard){0});
            CHECK(layout_slots(&cut) <= 1 << 23 && layout_tile_points(&cut) <= 1 << 18);
        }
    }
}

int main(void)
{
    RUN(shards_cover_each_point_once);
    RUN(so_they_do_in_a_volume_whose_rows_are_in_radial_order);
    RUN(no_shard_keeps_to_some_columns);
    RUN(largest_grids_need_little_memory);
    return harness_finish();
}
