/* A rectangle of patches: Chebyshev series for each output, and their errors. */
#ifndef ETAWAKE_SPECTRAL_BLOCK_H
#define ETAWAKE_SPECTRAL_BLOCK_H

#include "solver/spectral/bandwidth.h"
#include "solver/spectral/transform.h"

enum { MAX_PATCHES = 1 << 13 }; /* in a block */

/* Across half a patch, a first try lets the finest wave turn through this phase. The last terms of
 * its series are then 2 J_22(16), about 1% of it. See scripts/tables/tune.py. */
#define PATCH_PHASE 16.0

typedef struct patch_error {
    double of[OUTPUT_COUNT];
    etawake_cause cause;                       /* if they should be too large */
    uint8_t rows[OUTPUT_COUNT][COLUMN_GROUPS]; /* of terms, as in patch_series */
} patch_error;

typedef struct patch_block {
    block_layout layout;
    bandwidth reach;      /* of the waves that arrive, if it lies beside the axis */
    block_values samples; /* of the remainders; needed only while the block is being verified */
    block_values terms;   /* in each patch, a row for each order in y */
    patch_error *errors;  /* row after row; NULL unless the block is solved */
    double noise[OUTPUT_COUNT]; /* from rounding, below which refinement is no use */
    bool tried;
    bool too_many_patches; /* the series would need more patches than a block may have */
} patch_block;

/* Samples the spectrum, with more patches than the layout has if the series need them. The errors
 * are those of the series, of neglected waves, and of rounding in waves of the given phase. False
 * if memory runs out. */
bool block_fit(const spectral_problem *problem, const spectrum_table *spectrum, double phase,
               bandwidth reach, patch_block *block);

/* The largest difference between the block's samples and those of another spectrum, over the
 * tolerance or the noise; negative if memory runs out. With `record`, each patch's error grows by
 * its own. */
double block_compare(const spectral_problem *problem, const spectrum_table *other,
                     patch_block *block, bool record);

/* Keeps the layout. */
void block_free(patch_block *block);

#endif
