/* Requests to stop early, from signals and the wall-time budget. They hold for the process. */
#ifndef ETAWAKE_STOP_H
#define ETAWAKE_STOP_H

#include <stdatomic.h>
#include <stdbool.h>

/* For a host that keeps its signals: on this thread, a stop is due as soon as `request` is not 0.
 * NULL ends that. */
void stop_watch(const atomic_int *request);

/* Catches SIGTERM, SIGINT and SIGUSR1 from now on. A `walltime` of 0 sets no budget. */
void stop_listen(double walltime);

/* Between these two calls, a stop that is due makes a call that blocks this thread fail with EINTR,
 * as in opening or reading a FIFO. They do nothing before stop_listen. The first reports a failure.
 */
bool stop_begin_waiting(void);
void stop_end_waiting(void);

/* Such as "SIGTERM" or "--walltime"; NULL until there is a request. Any thread may ask. */
const char *stop_reason(void);

/* Whether the request is --walltime, or the SIGUSR1 by which a queue warns of its limit. */
bool stop_is_for_time(void);

/* Whether a request is over a second old, which gives quick work the time to finish. It serves as
 * an etawake_cancel, and ignores its argument. */
int stop_is_due(void *unused);

/* The seconds since the first request; negative if there is none. */
double stop_age(void);

#endif
