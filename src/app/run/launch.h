/* Whether srun or mpirun started this process as one of several ranks, directly or in a script. */
#ifndef ETAWAKE_LAUNCH_H
#define ETAWAKE_LAUNCH_H

#include "grid/layout.h"

typedef struct launch {
    shard rank;      /* its count is 0 for a process on its own */
    long ranks_here; /* on this host, this one among them */
    bool open_mpi;
} launch;

launch launch_find(void);

#endif
