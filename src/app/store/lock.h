/* The sole right to write one output, held without file locks, which Lustre and NFS often lack.
 *
 * Work on OUTPUT goes on in the folder OUTPUT.partial. A process announces itself there with a file
 * that it keeps touching, and then looks for others. Of two that overlap, at least one sees the
 * other. */
#ifndef ETAWAKE_LOCK_H
#define ETAWAKE_LOCK_H

#include <time.h>

#include "util/path.h"
#include "util/status.h"
#include "util/timer_thread.h"

/* A process that is silent for this long is taken for dead. File servers can stall for seconds. */
enum { HEARTBEAT_SECONDS = 1, SILENCE_SECONDS = 20 };

#define LOCK_GONE ((time_t)-1)
#define LOCK_UNKNOWN ((time_t)-2)

typedef struct output_lock {
    const char *output; /* the caller's */
    path_text folder;
    short_text place; /* the host and its set of process ids */
    path_text owner_file;
    timer_thread heartbeat;
} output_lock;

/* OUTPUT.partial, and a file in it. */
path_text lock_folder(const char *output);
path_text lock_file(const char *output, const char *name);

/* Reports an unwritable folder, another owner, or a stop that came while it waited for one. Call
 * lock_release in any case. */
exit_status lock_take(output_lock *held, const char *output);

/* Reports if another owner took over, as it may while this process is suspended. */
bool lock_check(const output_lock *held);

/* One beat of a heartbeat, whose context is the file's name. */
void lock_touch(void *path);

/* LOCK_GONE if the file is, and LOCK_UNKNOWN if it cannot be read. On Lustre the time is by the
 * clock of the host that touched it, so it tells nothing of the file's age: only a change means
 * anything. */
time_t lock_last_touch(const char *path);

/* Also removes the folder, if it is empty. */
void lock_release(output_lock *held);

#endif
