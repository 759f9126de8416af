/* A result file while it is written.
 *
 * HDF5 lays out every dataset whole and is closed again. Threads then write their tiles straight to
 * those places, so they need no lock, each byte is written once, and no kill can damage HDF5's own
 * records. HDF5 comes back at the end to add the attributes, and the file is renamed. */
#ifndef ETAWAKE_DRAFT_H
#define ETAWAKE_DRAFT_H

#include "grid/layout.h"
#include "store/lock.h"
#include "store/hdf.h"

enum { DRAFT_DATASETS = QUANTITY_COUNT + 2 }; /* the two axes follow the quantities */

/* All that is needed to go on with a draft, even one whose finishing was cut short. */
typedef struct draft_frame {
    uint64_t offsets[DRAFT_DATASETS];
    uint64_t bytes; /* of the file */
    uint8_t *head;  /* HDF5's records, which come before the first dataset */
    uint64_t head_bytes;
} draft_frame;

typedef struct draft {
    claim claim;
    layout layout;
    char *path;
    char *checkpoint_path;
    char *next_checkpoint_path; /* while it is written */
    int descriptor;
    draft_frame frame;
} draft;

hid_t draft_element_type(int dataset);

/* These report their failures, except draft_put_tile. */

/* Takes the claim on `output`, which must outlive the draft. Call draft_close in either case. */
bool draft_open(draft *out, const char *output, const layout *layout);

/* False if opening failed or a rival has taken over. It reports nothing. */
bool draft_is_ours(const draft *out);

/* Whether an earlier run left progress that can be resumed. */
bool draft_has_checkpoint(const draft *out);

/* Removes an earlier run's file and checkpoint, if there are any. */
bool draft_discard(draft *out);

/* Refuses a result that is larger than the free space. */
bool draft_fits(const draft *out);

/* Starts a new file, or goes on with the one that `frame` was loaded for. */
bool draft_create(draft *out);
bool draft_reopen(draft *out);

bool draft_put_axis(const draft *out, int axis, uint64_t start, const double *values,
                    uint64_t count);

/* Stores one quantity of a tile, from any thread. `slot` matters only in a shard. Returns 0 or the
 * errno of the failure. */
int draft_put_tile(const draft *out, uint64_t slot, tile part, quantity which, const void *values);

/* Also checks that the draft is still this process's. */
bool draft_sync(const draft *out);

/* Lets `describe` add the attributes, and moves the file to the output's name. */
bool draft_publish(draft *out, bool replace, bool (*describe)(hid_t file, void *context),
                   void *context);

/* Removes the file too, unless a checkpoint makes it worth keeping. */
void draft_close(draft *out);

#endif
