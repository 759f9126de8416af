#include "run/allocation.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

/* Slurm, PBS Pro, Torque and Grid Engine. */
static const char *const cpu_variables[] = {"SLURM_CPUS_PER_TASK", "NCPUS", "PBS_NUM_PPN", "NSLOTS",
                                            NULL};

typedef struct launcher {
    const char *rank;
    const char *ranks;
    const char *ranks_here; /* on this host */
} launcher;

/* Open MPI, MPICH and its kin, and srun. That comes last because mpirun starts its own helpers with
 * srun. SLURM_NTASKS would not do: a batch script, which is one process, has it too. */
static const launcher launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
    {"PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"},
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_STEP_TASKS_PER_NODE"},
    {NULL, NULL, NULL},
};

/* The number that a variable starts with, as in "4,2" or "8(x3)"; -1 if there is none. */
static long leading_number(const char *variable)
{
    const char *text = getenv(variable);
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : -1;
    return end == text ? -1 : number;
}

static const launcher *find_launcher(void)
{
    for (const launcher *row = launchers; row->rank; row++) {
        long rank = leading_number(row->rank);
        if (rank >= 0 && rank < leading_number(row->ranks)) {
            return row;
        }
    }
    return NULL;
}

int allocation_cpus(void)
{
    return omp_get_num_procs();
}

static long allotted_cpus(void)
{
    long cpus = -1;
    for (const char *const *variable = cpu_variables; *variable && cpus < 1; variable++) {
        cpus = leading_number(*variable);
    }
    long allowed = allocation_cpus();
    const launcher *started_by = find_launcher();
    long neighbours = started_by ? leading_number(started_by->ranks_here) : 1;
    if (neighbours > 1) {
        /* Ranks that are not bound to CPUs of their own share the host. */
        long share = sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
        allowed = share < 1 ? 1 : share < allowed ? share : allowed;
    }
    return cpus >= 1 && cpus < allowed ? cpus : allowed;
}

int allocation_threads(long asked)
{
    long threads = asked > 0 ? asked : leading_number("OMP_NUM_THREADS");
    threads = threads > 0 ? threads : allotted_cpus();
    int limit = omp_get_thread_limit() < MAX_THREADS ? omp_get_thread_limit() : MAX_THREADS;
    return threads < limit ? (int)threads : limit;
}

shard allocation_rank(void)
{
    const launcher *started_by = find_launcher();
    long ranks = started_by ? leading_number(started_by->ranks) : 1;
    return ranks > 1 ? (shard){(uint64_t)leading_number(started_by->rank), (uint64_t)ranks}
                     : (shard){0};
}
