/* The record of which tiles a draft holds: a small HDF5 file beside it, replaced whole. */
#ifndef ETAWAKE_CHECKPOINT_H
#define ETAWAKE_CHECKPOINT_H

#include "store/checksum.h"
#include "store/partial_file.h"
#include "store/run_stats.h"

typedef struct checkpoint {
    fingerprint fingerprint;
    bool replace;  /* the run was given leave to replace its output */
    uint8_t *done; /* a byte a slot; the caller's */
    uint64_t checksum;
    record record;
} checkpoint;

/* Syncs the draft first, so that no tile is on record before it is on disk. Reports a failure. */
bool checkpoint_save(const draft *out, const checkpoint *state);

/* Fills `state`, whose fingerprint and room for `done` the caller sets, and the draft's frame.
 * Returns NULL, or a few words on why this run cannot use the checkpoint. */
const char *checkpoint_load(draft *out, checkpoint *state);

#endif
