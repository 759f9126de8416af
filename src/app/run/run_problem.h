/* Running one problem to its file: all that `etawake run` does once the deck is read. */
#ifndef ETAWAKE_RUN_H
#define ETAWAKE_RUN_H

#include "grid/layout.h"

typedef struct run_options {
    const char *output; /* the file's whole name */
    int threads;        /* from allocation_threads */
    shard shard;
    bool force;
    bool resume;
    bool quiet;
    bool extrema; /* to find them, and store them as the group /extrema */
} run_options;

/* Reports as it goes, and returns an exit_status. Call stop_listen first. When a request to stop
 * finds a thread stuck in a write, this saves and ends the process with EXIT_RESUMABLE. */
int run_problem(const problem *problem, const run_options *options);

#endif
