/* The limit on an adaptive computation, and the caller's request to cancel it. */
#ifndef ETAWAKE_WORK_H
#define ETAWAKE_WORK_H

#include <stdbool.h>

#include "base/failure.h"

typedef struct cancel_hook {
    etawake_cancel function; /* may be NULL */
    void *context;
} cancel_hook;

static inline bool cancel_is_asked(cancel_hook hook)
{
    return hook.function != NULL && hook.function(hook.context) != 0;
}

static inline etawake_code cancel_failure(etawake_error *error)
{
    return FAIL(error, ETAWAKE_CANCELLED, "the work was cancelled");
}

/* Fill in the first three members. Work is counted in any unit, such as values of a function. */
typedef struct work_budget {
    cancel_hook cancel;
    uint64_t limit;
    uint64_t interval; /* between calls of the cancel function: some milliseconds' worth */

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
    if (work->spent - work->asked_at >= work->interval && !work->cancelled) {
        work->asked_at = work->spent;
        work->cancelled = cancel_is_asked(work->cancel);
    }
    return work_remains(work);
}

#endif
