/* The largest value of a function of the dynamical matrix, in the whole Brillouin zone. */
#ifndef ETAWAKE_ZONE_SEARCH_H
#define ETAWAKE_ZONE_SEARCH_H

#include "dynamics/crystal.h"

/* k is never 0. */
typedef double zone_measure(const void *context, const matrix3 *matrix, vector3 k);

typedef struct zone_task {
    const lattice_terms *terms;
    const void *context;
    zone_measure *measure;
    zone_measure *guide; /* NULL, or a smooth one with a peak at each narrow peak of the measure */
} zone_task;

typedef struct zone_peak {
    double value;
    vector3 k;
} zone_peak;

zone_peak zone_search(const zone_task *task);

#endif
