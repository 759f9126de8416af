/* The record of which tiles a partial file holds: a small HDF5 file beside it, replaced whole. */
#ifndef ETAWAKE_CHECKPOINT_H
#define ETAWAKE_CHECKPOINT_H

#include "deck/problem.h"
#include "store/findings.h"
#include "store/partial_file.h"
#include "store/run_stats.h"

enum { MOST_SECTIONS = 64 };

/* The saved tiles among a run of slots. Damage costs only the sections that it touches. */
typedef struct section {
    error_stats errors;
    uint64_t sums[DATASET_COUNT]; /* by partial_file_tile_sum */
} section;

typedef struct checkpoint {
    fingerprint fingerprint;
    bool replace;  /* the run was given leave to replace its output */
    uint8_t *done; /* a byte a slot; the caller's */
    run_stats stats;
    uint64_t axes_sum;
    uint64_t section_count;
    section sections[MOST_SECTIONS];
    saved_findings findings;

    /* A checkpoint of release 1.1.0 has one section, and this in place of all the sums. */
    bool lacks_sums;
    uint64_t old_checksum;
} checkpoint;

static inline section *checkpoint_section(checkpoint *state, uint64_t slot, uint64_t slots)
{
    return &state->sections[slot * state->section_count / slots];
}

/* Of each dataset, over all sections. */
void checkpoint_sums(const checkpoint *state, uint64_t sums[static DATASET_COUNT]);

/* That of the axes and, in a shard, of the tiles too. */
uint64_t checkpoint_checksum(const checkpoint *state, const layout *cut);

/* Syncs the partial file first, so that no tile is on record before it is on disk. Reports a
 * failure. */
bool checkpoint_save(const partial_file *out, const checkpoint *state);

typedef struct checkpoint_verdict {
    const char
        *objection;  /* NULL if the progress can be taken up, and else a few words on why not */
    bool is_damaged; /* so that nothing would be lost with it */
    bool replace;    /* the checkpoint's own */
} checkpoint_verdict;

/* Of the progress saved towards `output`. `cut` may be NULL, for any tiles of the whole grid. */
checkpoint_verdict checkpoint_judge(const char *output, fingerprint print, const layout *cut);

/* Whose progress that is; "" if that cannot be read. */
fingerprint checkpoint_fingerprint(const char *output);

/* Fills the partial file's offsets and `state`, whose fingerprint and room for `done` the caller
 * sets. Reports a failure. */
bool checkpoint_load(partial_file *out, checkpoint *state);

#endif
