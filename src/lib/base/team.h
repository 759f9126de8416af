/* The one place where the library starts OpenMP threads. */
#ifndef ETAWAKE_TEAM_H
#define ETAWAKE_TEAM_H

#include "base/float_state.h"

typedef struct thread_team {
    int size;
    float_state callers; /* as the public function found it; a team of one needs none */
} thread_team;

/* Calls `work` on each thread, in the default floating-point state. It may share out loops with
 * `omp for`, and make tasks. */
void team_run(const thread_team *team, void (*work)(void *context), void *context);

#endif
