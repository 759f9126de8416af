/* What `etawake info` works out about a file, beside the attributes that it only repeats. */
#ifndef ETAWAKE_FILE_SUMMARY_H
#define ETAWAKE_FILE_SUMMARY_H

#include "deck/problem.h"
#include "store/chunks.h"
#include "store/dusty_units.h"
#include "store/findings.h"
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
    run_stats done;
    problem *task; /* the stored deck; NULL if it cannot be read */

    /* Of a result */
    coordinate_range grid[GRID_AXES];
    bool searched; /* for the extrema */

    /* Of a sweep: a column of in.columns numbers for each dataset */
    double *table;
} file_summary;

/* A value of the search for extrema, such as "first_minimum" and "_x". Like the grid, it is in the
 * reader's units. */
static inline double info_extremum(const file_summary *summary, const char *point, const char *part)
{
    short_text name = format_short("%s%s", point, part);
    double value = problem_number(summary->task, name.text);
    dusty_units_convert(&summary->in, name.text, 0, 1, &value);
    return value;
}

/* Both write to standard output. */
void info_print_text(const file_summary *summary);
void info_print_json(const file_summary *summary);

/* The group of a merged result's shard, such as "/shards/3", or false past the last. */
static inline bool info_find_shard(const reader *in, int index, short_text *group)
{
    *group = format_short("/shards/%d", index);
    return hdf_exists(in->file, "/shards") && hdf_exists(in->file, group->text);
}

#endif
