/* Running one problem to its file: all that `etawake run` does once the deck is read. */
#ifndef ETAWAKE_RUN_PROBLEM_H
#define ETAWAKE_RUN_PROBLEM_H

#include "deck/problem.h"
#include "run/options.h"
#include "store/sweep_table.h"

/* Call stop_listen first. When a request to stop
 * finds a thread stuck in a write, this saves and ends the process with EXIT_RESUMABLE. */
exit_status run_problem(const problem *problem, const run_options *options);

/* In the order of a sweep's columns. A failed search draws a warning and gives NaN. False if a stop
 * cut it short. */
bool run_find_extrema(const problem *solved, double values[static SWEEP_EXTREMA]);

/* Joins shards into the result `options->output`. */
exit_status run_merge(word_list shards, const run_options *options);

#endif
