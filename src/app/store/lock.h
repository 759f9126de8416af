/* The sole right to write one output, held without file locks, which Lustre and NFS often lack.
 *
 * Work on OUTPUT goes on in the folder OUTPUT.partial. A process announces itself there with a file
 * that it keeps touching, and then looks for others. Of two that overlap, at least one sees the
 * other. */
#ifndef ETAWAKE_CLAIM_H
#define ETAWAKE_CLAIM_H

#include "util/timer_thread.h"

typedef struct claim {
    const char *output; /* the caller's */
    char *folder;
    char *place; /* the host and its set of process ids */
    char *owner_file;
    ticker heartbeat;
    bool interrupted; /* claim_take failed only because it was asked to stop */
} claim;

/* Reports an unwritable folder, a rival, or a request to stop that came while it waited for one.
 * Call claim_release in either case. */
bool claim_take(claim *held, const char *output);

/* Reports if a rival took over, as it may while this process is suspended. */
bool claim_check(const claim *held);

/* Also removes the folder, if it is empty. */
void claim_release(claim *held);

#endif
