/* Checks now whatever would fail hours later, and then queues a deck's jobs on Slurm. */
#ifndef ETAWAKE_SUBMIT_H
#define ETAWAKE_SUBMIT_H

#include "deck/problem.h"
#include "grid/layout.h"

/* NULL and 0 leave a choice to Slurm. */
typedef struct submit_request {
    const char *output;
    word_list overrides;
    bool force;
    bool resume;
    bool dry_run;
    long shards; /* up to MAX_SHARDS */
    long max_running;
    long cpus;
    long requeues;
    const char *time;
    const char *partition;
    const char *account;
    word_list passed; /* further options for sbatch */
} submit_request;

exit_status submit_deck(const char *path, submit_request asked);

#endif
