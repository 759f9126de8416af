/* A deck's &sweep: its cases and their files. The table is OUTPUT itself, such as mach.h5. Beside
 * it lie mach.sweep.csv and a result for each case, from mach.case-0000.h5 on. */
#ifndef ETAWAKE_SWEEP_H
#define ETAWAKE_SWEEP_H

#include <stdatomic.h>

#include "deck/load.h"
#include "run/run_problem.h"
#include "store/case_files.h"
#include "store/findings.h"
#include "store/lock.h"
#include "util/advice.h"

typedef struct sweep {
    const problem *whole;         /* the caller's, like `output` */
    const problem_source *source; /* and so is this */
    const char *output;
    shard share;         /* shard I of N has the cases I, I + N and so on */
    fingerprint *prints; /* by case, for those of the share */
    double *doubts;      /* the size of each kind in each case; NULL if the deck can have none */
    bool lacks_grid;     /* in every case of the share */
    case_files files;    /* as they were before any case was run */
} sweep;

/* Loads every case of the share, so that a bad one shows before any is computed. Call sweep_close
 * whatever it returns. */
exit_status sweep_open(sweep *cases, const problem *whole, const problem_source *source,
                       const char *output, shard share);
void sweep_close(sweep *cases);

/* Reports what --force and --resume do not allow to be written. A table of the same sweep can be
 * resumed, since it holds only what its cases do. */
bool sweep_may_write_table(const sweep *cases, const run_options *options);

/* The same for the share's cases. If it is allowed, and unless this is a `trial`, it then moves
 * earlier work to the places that its cases now have. */
exit_status sweep_make_room(sweep *cases, const run_options *options, bool trial);

/* Whether that case has a result which these options keep. */
bool sweep_keeps_case(sweep *cases, size_t index, const run_options *options);

/* The second warns once of each kind of doubt, when all are noted. */
void sweep_note_doubt(const sweep *cases, size_t index, int doubt, double size);
void sweep_warn_of_doubts(const sweep *cases);

/* The command `verb` for this sweep, with its overrides and output. Each flag follows a blank. */
advice sweep_advice(const sweep *cases, const char *verb, const char *flags);

/* Warns once of the share's finished cases that hold an old drag; the second is told their number.
 */
void sweep_warn_of_old_drags(sweep *cases);
void sweep_report_old_drags(const sweep *cases, size_t count);

/* From one case of the share to its next. */
static inline size_t sweep_stride(const sweep *cases)
{
    return cases->share.count > 0 ? cases->share.count : 1;
}

/* Fill a case's row: from its result, which may be a draft, or as unstable. The first returns false
 * if the file lacks something. */
bool sweep_take_result(const sweep *cases, sweep_table *table, size_t index, hid_t file);
void sweep_take_unstable(sweep_table *table, size_t index);

/* Fills the other rows from the cases' files and writes the table, on whose name the lock is held.
 */
exit_status sweep_tabulate(const sweep *cases, sweep_table *table, const output_lock *held,
                           const run_options *options);

/* A sweep of more cases than this is long. It shows one line of progress, and not each case. */
enum { MOST_SHOWN_CASES = 10 };

/* The work on a share. */
typedef struct sweep_work {
    sweep *cases;
    const run_options *options;
    sweep_table *table;           /* NULL in a shard */
    bool *finished;               /* by case */
    atomic_size_t finished_count; /* without those that an earlier run finished */
    size_t unstable_count;
} sweep_work;

/* A form has no place for a table's datasets, so such cases are run in turn. */
static inline bool sweep_is_stamped(const problem *whole, bool lacks_grid)
{
    return lacks_grid && whole->table_count == 0;
}

/* Solves the cases of a long sweep without a grid, several at once. It is silent, and leaves
 * unfinished any case that has something to report or earlier work to take up. */
void sweep_run_gridless(sweep_work *work);

/* Computes the cases of options->shard, unless `table_only`. With all the cases, it then writes the
 * table to options->output. Call stop_listen first. */
exit_status sweep_run(const problem *whole, const problem_source *source,
                      const run_options *options, bool table_only);

#endif
