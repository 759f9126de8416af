/* The task that Slurm started: this process, or the script or shell above it. Variables alone do
 * not tell what kind it is, because sbatch and srun pass on all that they find. */
#ifndef ETAWAKE_SLURM_TASK_H
#define ETAWAKE_SLURM_TASK_H

#include <stdbool.h>

/* Whether the task is the script of a job that was submitted from within a step of another job,
 * and has that step's variables. */
bool slurm_task_inherited_step(void);

/* Whether this is a command in the shell of `srun --pty`. The step's other tasks never see it. */
bool slurm_task_is_interactive(void);

/* Whether a variable of mpirun's came with the task, and not from an mpirun within the task. */
bool slurm_task_passed_on(const char *variable);

/* The step's tasks on this node; 1 if that is unknown. */
long slurm_tasks_here(void);

#endif
