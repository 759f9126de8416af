/* A deck's &sweep: its cases and their files. The table is OUTPUT itself, such as mach.h5. Beside
 * it lie mach.sweep.csv and a result for each case, from mach.case-0000.h5 on. */
#ifndef ETAWAKE_SWEEP_H
#define ETAWAKE_SWEEP_H

#include "deck/load.h"
#include "run/run_problem.h"
#include "store/findings.h"
#include "store/lock.h"
#include "util/advice.h"

typedef struct sweep {
    const problem *whole;         /* the caller's, like `output` */
    const problem_source *source; /* and so is this */
    const char *output;
    shard share;         /* shard I of N has the cases I, I + N and so on */
    fingerprint *prints; /* by case, for those of the share */
    double *doubts;      /* the size of each kind in each case */
} sweep;

/* Loads every case of the share, so that a bad one shows before any is computed. Call sweep_close
 * whatever it returns. */
exit_status sweep_open(sweep *cases, const problem *whole, const problem_source *source,
                       const char *output, shard share);
void sweep_close(sweep *cases);

/* These two report what --force and --resume do not allow to be written. A table of the same sweep
 * can be resumed, since it holds only what its cases do. */
bool sweep_may_write_cases(const sweep *cases, const run_options *options);
bool sweep_may_write_table(const sweep *cases, const run_options *options);

/* By case, for the doubt of that index. The second warns once of each, when all are filled in. */
double *sweep_doubts(const sweep *cases, int doubt);
void sweep_warn_of_doubts(const sweep *cases);

/* The command `verb` for this sweep, with its overrides and output. Each flag follows a blank. */
advice sweep_advice(const sweep *cases, const char *verb, const char *flags);

/* Warns once of the share's finished cases that hold an old drag; the second is told their number.
 */
void sweep_warn_of_old_drags(const sweep *cases);
void sweep_report_old_drags(const sweep *cases, size_t count);

/* From one case of the share to its next. */
static inline size_t sweep_stride(const sweep *cases)
{
    return cases->share.count > 0 ? cases->share.count : 1;
}

/* Gathers the cases' results and writes the table, on whose name the lock is held. */
exit_status sweep_tabulate(const sweep *cases, const output_lock *held, const run_options *options);

/* Computes the cases of options->shard, unless `table_only`. With all the cases, it then writes the
 * table to options->output. Call stop_listen first. */
exit_status sweep_run(const problem *whole, const problem_source *source,
                      const run_options *options, bool table_only);

#endif
