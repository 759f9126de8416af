/* Whether this process has saved any new work. One that is stopped without, for lack of time, would
 * fare no better if it were requeued. */
#ifndef ETAWAKE_HEADWAY_H
#define ETAWAKE_HEADWAY_H

#include <stdbool.h>

#include "util/status.h"

/* Call this first. It lasts for the process. */
void headway_start(bool is_needed);

/* From any thread: new work is on disk. */
void headway_note(void);

/* After a shared solve that was cancelled: the time that all of it would have taken. */
void headway_note_long_solve(double seconds);

/* Returns the status to exit with. If time ran out before any headway, it says how much a run would
 * need, and where headway is needed that is a failure. */
exit_status headway_judge(exit_status status);

#endif
