#include "grid/layout.h"

#include <inttypes.h>

/* 2^32 over the golden ratio, whose multiples never fall into step with any period. */
static const uint32_t GOLDEN_FRACTION = 2654435769U;

/* At least 1, since the result is divided by in its turn. */
static uint64_t divide_up(uint64_t count, uint64_t parts)
{
    return count > parts && parts > 0 ? (count + parts - 1) / parts : 1;
}

path_text shard_path(const char *output, shard share)
{
    return path_with_extension(
        output,
        format_short(".shard-%" PRIu64 "-of-%" PRIu64 ".h5", share.index, share.count).text);
}

/* Four digits sort in order up to the limit on cases, and stay the same when a sweep grows. */
path_text sweep_case_path(const char *output, size_t index)
{
    return path_with_extension(output, format_short(".case-%04zu.h5", index).text);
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
uint64_t layout_tile_number(const layout *cut, uint64_t slot)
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
    return full_rounds + (layout_tile_number(cut, full_rounds) < tiles);
}

tile layout_tile(const layout *cut, uint64_t slot)
{
    uint64_t number = layout_tile_number(cut, slot);
    uint64_t across = divide_up(cut->columns, cut->tile_columns);
    tile part = {.row = number / across * cut->tile_rows,
                 .column = number % across * cut->tile_columns};
    part.rows = least_of(cut->rows - part.row, cut->tile_rows);
    part.columns = least_of(cut->columns - part.column, cut->tile_columns);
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
