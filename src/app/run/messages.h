/* What `run` and `merge` tell the user about progress and results. */
#ifndef ETAWAKE_RUN_MESSAGES_H
#define ETAWAKE_RUN_MESSAGES_H

#include "deck/problem.h"
#include "store/run_stats.h"
#include "util/phase.h"

typedef struct progress_display {
    const char *things; /* "points" or "cases" */
    int64_t points;     /* in all */
    int64_t resumed;    /* solved by earlier runs */
    progress_pace pace;
} progress_display;

progress_display progress_start(const char *things, int64_t points, int64_t resumed);

/* The seconds still needed, if this run took `seconds` to reach `solved` points; 0 if unknown. */
double progress_remaining(const progress_display *shown, int64_t solved, double seconds);

/* Redraws a bar on a terminal. In a log it writes a line, less often as time goes on. */
void progress_show(progress_display *shown, int64_t solved, double seconds);

void report_run(const problem *solved, const char *output, const run_stats *done, bool with_drag,
                bool with_validity);

/* A line for each cause of a miss, with what to try. */
void report_causes(const error_stats *sum);

/* Says how many points missed the tolerance, where and why. Returns EXIT_MISSED or EXIT_DONE. */
exit_status report_misses(const error_stats *sum, etawake_grid_kind kind, double tolerance);

#endif
