/* How the library's tiles are dealt to shards, and where they lie in a result. */
#ifndef ETAWAKE_LAYOUT_H
#define ETAWAKE_LAYOUT_H

#include "grid/datasets.h"
#include "grid/geometry.h"
#include "util/path.h"

enum { MAX_SHARDS = 1000000 };

/* Shard `index` of `count`, from 0. A count of 0 stands for the whole grid. */
typedef struct shard {
    uint64_t index;
    uint64_t count;
} shard;

/* "wake.h5" becomes "wake.shard-2-of-8.h5". */
path_text shard_path(const char *output, shard share);

/* "mach.h5" becomes "mach.case-0002.h5". */
path_text sweep_case_path(const char *output, size_t index);

/* A tile is some whole rows or a part of one, so that it is one stretch of each array. A point list
 * is one row. The last tile of a row or of the grid may be smaller. Only a tile in radial order is
 * a part of several rows, which lie apart. */
typedef struct layout {
    etawake_grid_kind kind;
    int fields;
    uint64_t columns;
    uint64_t rows;
    uint64_t tile_columns;
    uint64_t tile_rows;
    shard shard;
    uint64_t layers;       /* the values of z that each point takes, or 1 in a list; 0 without z */
    uint64_t off_axis;     /* 1 if the plasma is not symmetric about x */
    uint64_t radial;       /* 1 if the tiles take the rows in radial order, */
    const uint32_t *order; /* which is this; NULL otherwise, and in a layout that was read */
} layout;

static inline int layout_axes(const layout *cut)
{
    return cut->layers > 0 ? 3 : 2;
}

/* Whether y is more than a distance from the x axis. */
static inline bool layout_is_spatial(const layout *cut)
{
    return cut->layers > 0 || cut->off_axis;
}

/* Whether two layouts agree in all but their shards. */
bool layout_same_tiles(const layout *one, const layout *other);

bool layout_has(const layout *layout, dataset_id which);

/* The points in a full tile. */
uint64_t layout_tile_points(const layout *layout);

/* The shard's own tiles fill its slots, numbered from 0. */
uint64_t layout_slots(const layout *layout);
uint64_t layout_tile_number(const layout *layout, uint64_t slot);
tile layout_tile(const layout *layout, uint64_t slot);

/* Points that follow each other in a dataset of the whole result. */
typedef struct stretch {
    uint64_t first;
    uint64_t count;
} stretch;

/* A tile's values fill these in turn. The count is 0 past the last. */
stretch layout_stretch(const layout *layout, tile part, uint64_t index);

/* The points in the shard's tiles. */
uint64_t layout_points(const layout *layout);

uint64_t layout_axis_count(const layout *layout, int axis);

/* Of all shards, only the first stores the axes. */
bool layout_has_axes(const layout *layout);

/* The bytes that the arrays and axes take in the file. */
uint64_t layout_bytes(const layout *layout);

#endif
