/* A deck's &sweep: its cases and their files. The table is OUTPUT itself, such as mach.h5. Beside
 * it lie mach.sweep.csv and a result for each case, from mach.case-0000.h5 on. */
#ifndef ETAWAKE_SWEEP_H
#define ETAWAKE_SWEEP_H

#include "run/run_problem.h"
#include "store/checksum.h"

typedef struct sweep {
    const problem *whole;  /* the caller's, like `output` */
    problem_source source; /* holds the deck's text, so that editing the file changes no case */
    char *plain_deck;      /* the same without its &sweep, or NULL */
    const char *output;
    char *csv;
    fingerprint *prints; /* by case; sweep_survey fills them */
} sweep;

/* Reports a failure. Call sweep_close in either case. */
bool sweep_open(sweep *cases, const problem *whole, const problem_source *source,
                const char *output);
void sweep_close(sweep *cases);

/* Loads every case of a share, so that a bad one shows before any is computed. Shard I of N has
 * the cases I, I + N and so on. Reports, and returns an exit_status. */
int sweep_survey(sweep *cases, shard share);

/* These two report what --force and --resume do not allow to be written. A table of the same sweep
 * can be resumed, since it holds only what its cases do. */
bool sweep_may_write_cases(const sweep *cases, const run_options *options);
bool sweep_may_write_table(const sweep *cases, const run_options *options);

/* A surveyed case, or NULL after a report. Release it with problem_free. */
problem *sweep_load_case(const sweep *cases, size_t index);

/* The caller frees it; NULL has been reported. */
char *sweep_case_path(const sweep *cases, size_t index);

/* From one case of a share to its next. */
static inline size_t sweep_stride(shard share)
{
    return share.count > 0 ? share.count : 1;
}

/* All that `etawake run` does with a deck that has a sweep. Call stop_listen first. */
int sweep_run(const problem *whole, const problem_source *source, const char *output,
              run_options options);

#endif
