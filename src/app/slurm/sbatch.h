/* What sbatch is told, and running it. No shell comes between. These functions report their
 * failures. */
#ifndef ETAWAKE_SLURM_SBATCH_H
#define ETAWAKE_SLURM_SBATCH_H

#include "slurm/submission.h"
#include "util/status.h"

/* Fills in the options, once the names and the number of shards are known. */
bool slurm_choose_options(submission *job);

/* Refuses further options for sbatch that are malformed or would break the scripts. */
exit_status slurm_check_request(const submit_request *asked);

/* Runs sbatch, and returns the job's id or 0. `after` is the id of a job to wait for, or 0. */
long slurm_submit(const submission *job, stage part, long after);

/* In seconds; infinite if it has none. */
double slurm_time_limit(const submit_request *asked);

#endif
