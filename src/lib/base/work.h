/* The limit on an adaptive computation, which also hears the caller's request to cancel. */
#ifndef ETAWAKE_WORK_H
#define ETAWAKE_WORK_H

#include "plasma/plasma.h"

/* Fill in the first three members. Work is counted in any unit, such as values of a function. */
typedef struct work_budget {
    const etawake_plasma *plasma;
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
        work->cancelled = plasma_is_cancelled(work->plasma);
    }
    return work_remains(work);
}

#endif
