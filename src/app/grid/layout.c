#include "grid/layout.h"

#include <inttypes.h>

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

/* 2^32 over the golden ratio, whose multiples never fall into step with any period. */
static const uint32_t GOLDEN_FRACTION = 2654435769U;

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

path_text shard_path(const char *output, shard share)
{
    return path_with_extension(
        output,
        format_short(".shard-%" PRIu64 "-of-%" PRIu64 ".h5", share.index, share.count).text);
}

static const tile_rule *rule_for(etawake_grid_kind kind, int method, etawake_symmetry symmetry)
{
    if (method == ETAWAKE_SPECTRAL) {
        return grid_kinds[kind].rectilinear && symmetry == ETAWAKE_ABOUT_X ? &spectral_rule
                                                                           : &spectral_list_rule;
    }
    return method == ETAWAKE_CLASSIC || symmetry == ETAWAKE_OBLIQUE ? &classic_rule : &romberg_rule;
}

static uint64_t tile_size(const tile_rule *rule, uint64_t total)
{
    return clamp(clamp(total / rule->tiles, rule->least, rule->most), divide_up(total, MAX_TILES),
                 UINT64_MAX);
}

layout layout_of(const grid_geometry *grid, const etawake_options *options,
                 etawake_symmetry symmetry, shard share)
{
    tile whole = geometry_whole(grid);
    layout cut = {grid->kind,
                  options->fields,
                  whole.columns,
                  whole.rows,
                  .shard = share,
                  .layers = grid_kinds[grid->kind].listed ? geometry_axes(grid) == 3
                                                          : grid->axes[2].count,
                  .off_axis = symmetry != ETAWAKE_ABOUT_X};
    const tile_rule *rule = rule_for(grid->kind, options->method, symmetry);
    uint64_t total = cut.columns * cut.rows;
    /* A spectral point takes less time than writing its row apart would. */
    if (grid->radial_order && !cut.off_axis && options->method != ETAWAKE_SPECTRAL) {
        cut.radial = 1;
        cut.order = grid->radial_order;
        cut.tile_rows = even_length(cut.rows, tile_size(&radial_rows, cut.rows));
        cut.tile_columns = even_length(cut.columns, tile_size(rule, total / cut.tile_rows));
        return cut;
    }
    uint64_t points = tile_size(rule, total);
    cut.tile_columns = even_length(cut.columns, points);
    cut.tile_rows = points > cut.columns ? even_length(cut.rows, points / cut.tile_columns) : 1;
    return cut;
}

bool layout_same_tiles(const layout *one, const layout *other)
{
    return one->kind == other->kind && one->fields == other->fields &&
           one->columns == other->columns && one->rows == other->rows &&
           one->tile_columns == other->tile_columns && one->tile_rows == other->tile_rows &&
           one->layers == other->layers && one->off_axis == other->off_axis &&
           one->radial == other->radial;
}

bool layout_has(const layout *cut, dataset_id which)
{
    return (datasets[which].field & ~cut->fields) == 0 &&
           (which != DATASET_E_Z || layout_is_spatial(cut));
}

uint64_t layout_tile_points(const layout *cut)
{
    return cut->tile_columns * cut->tile_rows;
}

/* Tiles are dealt in rounds of one a shard. Each round starts at another shard, or else a count
 * that divides the tiles in a row would give one shard all the costly columns. */
static uint64_t tile_number(const layout *cut, uint64_t slot)
{
    uint64_t count = cut->shard.count;
    if (count == 0) {
        return slot;
    }
    uint32_t fraction = (uint32_t)(slot * GOLDEN_FRACTION);
    return slot * count + (cut->shard.index + (fraction * count >> 32)) % count;
}

uint64_t layout_slots(const layout *cut)
{
    uint64_t tiles =
        divide_up(cut->columns, cut->tile_columns) * divide_up(cut->rows, cut->tile_rows);
    uint64_t full_rounds = cut->shard.count > 0 ? tiles / cut->shard.count : tiles;
    return full_rounds + (tile_number(cut, full_rounds) < tiles);
}

tile layout_tile(const layout *cut, uint64_t slot)
{
    uint64_t number = tile_number(cut, slot);
    uint64_t across = divide_up(cut->columns, cut->tile_columns);
    tile part = {.row = number / across * cut->tile_rows,
                 .column = number % across * cut->tile_columns};
    part.rows = clamp(cut->rows - part.row, 0, cut->tile_rows);
    part.columns = clamp(cut->columns - part.column, 0, cut->tile_columns);
    return part;
}

stretch layout_stretch(const layout *cut, tile part, uint64_t index)
{
    if (index >= (cut->radial ? part.rows : 1)) {
        return (stretch){0};
    }
    return cut->radial
               ? (stretch){cut->order[part.row + index] * cut->columns + part.column, part.columns}
               : (stretch){part.row * cut->columns + part.column, part.rows * part.columns};
}

uint64_t layout_points(const layout *cut)
{
    if (cut->shard.count == 0) {
        return cut->columns * cut->rows;
    }
    uint64_t points = 0;
    for (uint64_t slot = layout_slots(cut); slot-- > 0;) {
        tile part = layout_tile(cut, slot);
        points += part.columns * part.rows;
    }
    return points;
}

uint64_t layout_axis_count(const layout *cut, int axis)
{
    if (axis == 0 || grid_kinds[cut->kind].listed) {
        return cut->columns;
    }
    return axis == 2 ? cut->layers : cut->layers > 0 ? cut->rows / cut->layers : cut->rows;
}

bool layout_has_axes(const layout *cut)
{
    return cut->shard.index == 0;
}

uint64_t layout_bytes(const layout *cut)
{
    uint64_t points =
        cut->shard.count > 0 ? layout_slots(cut) * layout_tile_points(cut) : layout_points(cut);
    uint64_t bytes = 0;
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        bytes += layout_has(cut, which) ? points * datasets[which].bytes : 0;
    }
    for (int axis = 0; axis < layout_axes(cut) && layout_has_axes(cut); axis++) {
        bytes += layout_axis_count(cut, axis) * sizeof(double);
    }
    return bytes;
}
