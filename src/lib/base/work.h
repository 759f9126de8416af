/* The limit on an adaptive computation, and the caller's request to cancel it. */
#ifndef ETAWAKE_WORK_H
#define ETAWAKE_WORK_H

#include <stdatomic.h>
#include <stdbool.h>

#include "base/failure.h"

/* The work of a whole job, in a unit that is worth about a nanosecond of one core. It is counted
 * and not timed, so a job that runs out of it does so on any machine. */
typedef struct work_meter {
    double limit;
    atomic_uint_least64_t spent;
} work_meter;

static inline bool meter_is_spent(const work_meter *meter)
{
    return meter != NULL && (double)meter->spent > meter->limit;
}

typedef struct cancel_hook {
    etawake_cancel function; /* may be NULL */
    void *context;
    work_meter *meter; /* may be NULL; the job is cancelled when this is spent */
} cancel_hook;

static inline bool cancel_is_asked(cancel_hook hook)
{
    return meter_is_spent(hook.meter) ||
           (hook.function != NULL && hook.function(hook.context) != 0);
}

static inline void meter_add(cancel_hook hook, double work)
{
    if (hook.meter != NULL) {
        atomic_fetch_add(&hook.meter->spent, (uint64_t)work);
    }
}

static inline etawake_code cancel_failure(etawake_error *error)
{
    return FAIL(error, ETAWAKE_CANCELLED, "the work was cancelled");
}

/* Fill in the first four members. Work is counted in any unit, such as values of a function. */
typedef struct work_budget {
    cancel_hook cancel;
    uint64_t limit;
    uint64_t interval; /* between calls of the cancel function: some milliseconds' worth */
    double weight;     /* of that unit on the meter; 0 if the work is metered elsewhere */

    uint64_t spent;
    uint64_t asked_at;
    bool cancelled;
} work_budget;

/* Whether more work may be done. */
static inline bool work_remains(const work_budget *work)
{
    return !work->cancelled && work->spent <= work->limit;
}

/* Counts work that has been done, and returns work_remains. */
static inline bool work_spend(work_budget *work, uint64_t amount)
{
    work->spent += amount;
    meter_add(work->cancel, work->weight * (double)amount);
    if (work->spent - work->asked_at >= work->interval && !work->cancelled) {
        work->asked_at = work->spent;
        work->cancelled = cancel_is_asked(work->cancel);
    }
    return work_remains(work);
}

#endif
