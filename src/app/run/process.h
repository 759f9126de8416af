/* What the environment and /proc tell of a process. Without /proc, nothing is found. */
#ifndef ETAWAKE_PROCESS_H
#define ETAWAKE_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

#include "util/format.h"

/* The number that a variable starts with, as in "4,2" or "8(x3)"; -1 if there is none. */
long process_variable(const char *name);

/* The first entry of /proc/PROCESS/FILE that begins with `start`, or "". */
short_text process_entry(pid_t process, const char *file, char separator, const char *start);

/* 0 if that is unknown. */
pid_t process_parent(pid_t process);

bool process_ignores(pid_t process, int signal_number);

#endif
