/* What a run would cost, found by solving a sample of its own points. */
#ifndef ETAWAKE_ESTIMATE_H
#define ETAWAKE_ESTIMATE_H

#include "deck/problem.h"
#include "grid/error_stats.h"

/* A Romberg run that is longer than this earns a word about the spectral method. */
#define LONG_RUN_SECONDS 10.0

typedef struct time_estimate {
    double seconds;     /* of wall time, without writing */
    uint64_t sampled;   /* points solved to find this out */
    error_stats misses; /* of those, without their places */
} time_estimate;

/* The plan is timed on the CPUs at hand; the points are taken to share out evenly. */
etawake_code estimate_time(const problem *task, int threads, time_estimate *estimate,
                           etawake_error *error);

/* Whether the method is romberg, and spectral could do the same work. */
bool estimate_spectral_applies(const problem *task);

/* The seconds that spectral would take for a run of `seconds`. It is infinite if that method would
 * miss points of the sample, or is so slow to plan that the trial was ended. */
double estimate_spectral(const problem *task, int threads, double seconds);

#endif
