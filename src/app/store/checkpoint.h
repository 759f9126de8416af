/* The record of which tiles a partial file holds: a small HDF5 file beside it, replaced whole. */
#ifndef ETAWAKE_CHECKPOINT_H
#define ETAWAKE_CHECKPOINT_H

#include "deck/problem.h"
#include "store/partial_file.h"
#include "store/run_stats.h"

typedef struct checkpoint {
    fingerprint fingerprint;
    bool replace;  /* the run was given leave to replace its output */
    uint8_t *done; /* a byte a slot; the caller's */
    uint64_t checksum;
    run_stats stats;
} checkpoint;

/* Syncs the partial file first, so that no tile is on record before it is on disk. Reports a
 * failure. */
bool checkpoint_save(const partial_file *out, const checkpoint *state);

/* NULL if the progress saved towards `output` can be taken up, and else a few words on why not.
 * `cut` may be NULL, for any tiles of the whole grid. *replace is the checkpoint's own. */
const char *checkpoint_objection(const char *output, fingerprint print, const layout *cut,
                                 bool *replace);

/* Fills the partial file's offsets and `state`, whose fingerprint and room for `done` the caller
 * sets. Reports a failure. */
bool checkpoint_load(partial_file *out, checkpoint *state);

#endif
