/* What a run has done and what that cost: the groups /timing, /accuracy and /provenance. */
#ifndef ETAWAKE_RUN_STATS_H
#define ETAWAKE_RUN_STATS_H

#include "common/format.h"
#include "grid/error_stats.h"
#include "store/hdf.h"

#define RUN_STATS_MIXED "mixed" /* the instruction set of work done on several */

/* Times add up over restarts and shards. */
typedef struct run_stats {
    error_stats errors;
    double wall_seconds;
    double compute_seconds; /* set-up and solving, without I/O */
    double thread_seconds;  /* the same, times the threads at work */
    int64_t threads;        /* the most in any one process */
    int64_t restarts;
    char instruction_set[16]; /* "" before any work, or without a plan */
    short_text computed_by;   /* "1.0.0 (numerics 2)", or several such; "" before any point */
} run_stats;

void run_stats_add(run_stats *sum, const run_stats *part);

/* A problem without a wake has no plan. */
static inline const char *run_stats_instruction_set(const etawake_plan *plan)
{
    return plan ? etawake_plan_instruction_set(plan) : "";
}

/* This build's name in `computed_by`. */
short_text run_stats_numerics(void);

/* If the points come from more than one revision of the numerics, the first adds a warning of this
 * kind to a new file, and the second gives it with its remedy. */
#define RUN_STATS_MIX "mixed_numerics"
bool run_stats_put_mix(hid_t file, const run_stats *done);
void run_stats_warn_of_mix(const run_stats *done, const char *output);

/* The provenance written is that of this process. */
bool run_stats_put(hid_t file, const run_stats *done);
bool run_stats_get(hid_t file, run_stats *done);

/* Copies the timing and provenance from one file or group into another. */
bool run_stats_copy(hid_t from, hid_t to);

#endif
