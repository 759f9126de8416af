/* What `etawake info` works out about a file, beside the attributes that it only repeats. */
#ifndef ETAWAKE_INFO_H
#define ETAWAKE_INFO_H

#include "store/chunks.h"
#include "analysis/extrema.h"
#include "store/run_stats.h"

typedef struct coordinate_range {
    double min;
    double max;
} coordinate_range;

typedef enum file_content { CONTENT_RESULT, CONTENT_SHARD, CONTENT_SWEEP } file_content;

typedef struct file_summary {
    reader in;
    file_content content;
    size_t dataset_count;
    const char *datasets[MOST_DATASETS];

    /* Of a result or a shard */
    record done;
    problem *task; /* the stored deck; NULL if it cannot be read */

    /* Of a result */
    coordinate_range grid[2];
    bool searched;
    wake_extrema extrema;

    /* Of a sweep: a column of in.columns numbers for each dataset */
    double *table;
} file_summary;

/* Both write to standard output. */
void info_print_text(const file_summary *summary);
void info_print_json(const file_summary *summary);

/* The group of a merged result's shard, such as "/shards/3", or false past the last. */
typedef struct shard_group {
    char path[32];
} shard_group;
bool info_find_shard(const reader *in, int index, shard_group *group);

static inline uint64_t info_axis_count(const reader *in, int axis)
{
    return axis == 0 || in->kind == ETAWAKE_POINTS ? in->columns : in->rows;
}

#endif
