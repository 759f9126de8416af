/* This host, and the processes on it. Without /proc, nothing is found of those. */
#ifndef ETAWAKE_HOST_H
#define ETAWAKE_HOST_H

#include <stdbool.h>
#include <sys/types.h>

#include "common/format.h"

/* The host's name and its set of process ids, each followed by a dot. Containers can share a host's
 * name and yet number their processes apart. */
short_text host_place(void);

/* The model name that Linux gives on x86, else the architecture. */
short_text host_cpu_name(void);

/* The most memory that this process has held so far, in bytes; 0 if that is unknown. */
double process_peak_memory(void);

/* Whether a process of this place is gone. */
bool host_process_has_ended(long process);

/* The number that a variable starts with, as in "4,2" or "8(x3)"; -1 if there is none. */
long process_variable(const char *name);

/* The name of this process's job in Slurm, PBS, LSF or Grid Engine; "" outside a queue. */
const char *process_job_id(void);

/* The first entry that begins with `start`, or "": of any file, and of /proc/PROCESS/FILE. */
short_text file_entry(const char *path, char separator, const char *start);
short_text process_entry(pid_t process, const char *file, char separator, const char *start);

/* 0 if that is unknown. */
pid_t process_parent(pid_t process);

bool process_ignores(pid_t process, int signal_number);

#endif
