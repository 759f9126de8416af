/* One process's work on a partial file: it solves the tiles that are left, while other threads save
 * checkpoints, show progress and watch for a request to stop. */
#ifndef ETAWAKE_ATTEMPT_H
#define ETAWAKE_ATTEMPT_H

#include "deck/problem.h"
#include "run/options.h"
#include "store/checkpoint.h"

/* Brings `state` up to date, all but its wall time for the work that follows. Returns EXIT_DONE
 * when every tile is stored; otherwise it has saved what it could and reported. `start` is when
 * this run began, by seconds_now. */
exit_status attempt_run(const problem *solved, const run_options *options, partial_file *out,
                        checkpoint *state, double start);

#endif
