/* Open MPI's mpirun ends every rank as soon as one exits with a status other than 0, and so does
 * srun with --kill-on-bad-exit. Such a rank therefore keeps its status, but exits after the others
 * have done their work. To show that it is at work, each keeps touching a file beside its output,
 * which holds its process id. */
#ifndef ETAWAKE_OTHER_RANKS_H
#define ETAWAKE_OTHER_RANKS_H

#include "run/launch.h"
#include "run/options.h"
#include "util/status.h"
#include "util/timer_thread.h"

/* Fill in the first five members and leave the rest at zero. */
typedef struct other_ranks {
    launch started;
    const run_options *options; /* the caller's; `output` is the name of the whole */
    bool by_rank;               /* each rank has the shard of its number */
    size_t cases;               /* of the sweep, or 0 */
    bool skips_cases;           /* which then leave no result */

    double start;
    path_text own_file;
    timer_thread heartbeat;
    bool said_waiting;
} other_ranks;

/* Both do nothing for a process on its own. The second waits, unless the status is EXIT_DONE. */
void other_ranks_join(other_ranks *others);
void other_ranks_leave(other_ranks *others, exit_status status);

#endif
