/* From a deck to its files. Both listen for a request to stop. */
#ifndef ETAWAKE_RUN_DECK_H
#define ETAWAKE_RUN_DECK_H

#include "deck/load.h"
#include "run/run_problem.h"

typedef struct run_request {
    run_options options; /* `output` may be NULL, for the deck's own, and `shard` is as given */
    long threads;        /* 0 for the default */
    double walltime;     /* seconds; 0 for no limit */
    bool whole;          /* even as one of several ranks */
    bool needs_progress;
} run_request;

exit_status run_deck(const problem_source *source, run_request request);

/* Only gathers the cases of the deck's sweep into their table. */
exit_status tabulate_deck(const problem_source *source, run_options options);

#endif
