/* What a result holds for each point. */
#ifndef ETAWAKE_DATASETS_H
#define ETAWAKE_DATASETS_H

#include "etawake.h"

typedef enum dataset_id {
    DATASET_PHI,
    DATASET_PHI_RATIO,
    DATASET_ERROR,
    DATASET_STATUS,
    DATASET_INDUCED,
    DATASET_E_X,
    DATASET_E_Y,
    DATASET_DENSITY,
    DATASET_E_Z, /* checksums hold these numbers, so new ones come last */
    DATASET_COUNT
} dataset_id;

typedef struct dataset_row {
    const char *name; /* of its dataset */
    const char *long_name;
    int field;     /* the etawake_field bit that asks for it; 0 if every result has it */
    size_t bytes;  /* of one element */
    size_t offset; /* of its array in etawake_results */
    const char *si_unit;
} dataset_row;

extern const dataset_row datasets[DATASET_COUNT];

/* NULL if the results lack it. */
const void *dataset_in(const etawake_results *results, dataset_id which);

#endif
