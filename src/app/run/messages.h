/* What `run` and `merge` tell the user about progress and results. */
#ifndef ETAWAKE_RUN_MESSAGES_H
#define ETAWAKE_RUN_MESSAGES_H

#include "deck/problem.h"
#include "store/run_stats.h"

typedef struct progress {
    int64_t points;  /* in all */
    int64_t resumed; /* solved by earlier runs */
    bool terminal;
    double next_line; /* seconds */
} progress;

progress progress_start(int64_t points, int64_t resumed);

/* The seconds still needed, if this run took `seconds` to reach `solved` points; 0 if unknown. */
double progress_remaining(const progress *shown, int64_t solved, double seconds);

/* Redraws a bar on a terminal. In a log it writes a line, less often as time goes on. */
void progress_show(progress *shown, int64_t solved, double seconds);

void summary_of_run(const problem *problem, const char *output, const record *done,
                    double drag_force);

/* A line for each cause of a miss, with what to try. */
void summary_of_causes(const tally *sum);

/* The exit_status for a failure of the library. */
int status_of_failure(etawake_code code);

/* For a deck that could not be loaded: says so if a stop was the reason. Returns the status. */
int status_of_unread_deck(void);

/* Says how many points missed the tolerance, where and why. Returns EXIT_MISSED or EXIT_DONE. */
int summary_of_misses(const tally *sum, etawake_grid_kind kind, double tolerance);

#endif
