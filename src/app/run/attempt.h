/* One process's turn at a draft: it solves the tiles that are left, while other threads save
 * checkpoints, show progress and watch for a request to stop. */
#ifndef ETAWAKE_RUN_SITTING_H
#define ETAWAKE_RUN_SITTING_H

#include "run/run_problem.h"
#include "store/checkpoint.h"

/* Brings `state` up to date, all but its wall time for the work that follows. Returns EXIT_DONE
 * when every tile is stored; otherwise it has saved what it could and reported. `start` is when
 * this run began, by seconds_now. */
int sitting_run(const problem *problem, const run_options *options, draft *out, checkpoint *state,
                double start);

#endif
