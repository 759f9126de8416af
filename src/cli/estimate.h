/* What a run would cost, found by solving a sample of its own points. */
#ifndef ETAWAKE_ESTIMATE_H
#define ETAWAKE_ESTIMATE_H

#include "deck/problem.h"

typedef struct time_estimate {
    double setup_seconds;   /* on one thread, like the next */
    double solving_seconds; /* for all points */
    uint64_t sampled;       /* points solved to find this out */
    uint64_t missed;        /* those of them that missed the tolerance */
} time_estimate;

etawake_code estimate_time(const problem *run, time_estimate *estimate, etawake_error *error);

#endif
