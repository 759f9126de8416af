/* What `etawake info` works out about a file, beside the attributes that it only repeats. */
#ifndef ETAWAKE_FILE_SUMMARY_H
#define ETAWAKE_FILE_SUMMARY_H

#include "deck/reader.h"
#include "store/chunks.h"
#include "store/dusty_units.h"
#include "store/findings.h"
#include "store/run_stats.h"
#include "store/species_tables.h"
#include "store/verify.h"
#include "store/warnings.h"

typedef struct coordinate_range {
    double min;
    double max;
} coordinate_range;

typedef enum file_content { CONTENT_RESULT, CONTENT_SHARD, CONTENT_SWEEP } file_content;

typedef struct file_summary {
    reader in;
    file_content content;
    verdict verified;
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

/* The keys by which a reader knows a plasma. */
static const char *const info_species_keys[] = {"density",
                                                "temperature_ev",
                                                "temperature_k",
                                                "temperature_perp_ev",
                                                "temperature_perp_k",
                                                "mass_amu",
                                                "charge_number",
                                                "omega_p",
                                                "v_th",
                                                "v_th_perp",
                                                "kappa",
                                                "v_fermi",
                                                "theta"};

/* NaN if that species does not have it. */
static inline double info_species_key(const problem *task, size_t index, const char *key)
{
    etawake_setting setting =
        deck_setting(task->physics, deck_find_key("species", key), (int)index + 1);
    return setting.count > 0 ? *setting.numbers : NAN;
}

/* A file that kept none has those that its deck and its findings draw today. */
static inline void info_each_warning(const file_summary *summary, warning_taker *take,
                                     void *context)
{
    if (warnings_are_in(summary->in.file)) {
        warnings_each(summary->in.file, take, context);
    } else if (summary->task) {
        problem_each_warning(summary->task, take, context);
    }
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
