/* What the queue, the launcher and the environment give this process. */
#ifndef ETAWAKE_ALLOCATION_H
#define ETAWAKE_ALLOCATION_H

enum { MAX_THREADS = 4096 };

/* `asked` unless it is 0, else OMP_NUM_THREADS, else the job's CPUs, else the CPUs allowed. */
int allocation_threads(long asked);

/* The number of CPUs on which the process may run. */
int allocation_cpus(void);

#endif
