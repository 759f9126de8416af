#include "base/team.h"

/* OpenMP's threads are the caller's too. Those that exist may trap, and get their state back. Those
 * that are made now inherit this thread's and outlive the call, so it is the caller's meanwhile. */
void team_run(const thread_team *team, void (*work)(void *context), void *context)
{
    USE_DEFAULT_FLOAT_STATE;
    if (team->size > 1) {
        float_state_restore(&team->callers);
    }
#pragma omp parallel num_threads(team->size)
    {
        float_state own;
        float_state_reset(&own);
        work(context);
#pragma omp barrier /* which finishes every task */
        float_state_restore(&own);
    }
}
