/* A result file while it is written.
 *
 * HDF5 lays out every dataset whole and is closed again. Threads then write their tiles straight to
 * those places, so they need no lock, each byte is written once, and no kill can damage HDF5's own
 * records. HDF5 comes back at the end to add the attributes, and the file is sealed and renamed.
 *
 * If the output is a symbolic link, the work and its lock lie beside the link's target. Progress
 * that was saved beside the link itself is finished there. */
#ifndef ETAWAKE_PARTIAL_FILE_H
#define ETAWAKE_PARTIAL_FILE_H

#include "store/lock.h"
#include "store/skeleton.h"

/* All that is needed to go on with a partial file, even one whose finishing was cut short. */
typedef struct file_offsets {
    uint64_t of[FILE_DATASETS];
    uint64_t bytes; /* of the file */
    uint8_t *head;  /* HDF5's records, which come before the first dataset */
    uint64_t head_bytes;
} file_offsets;

typedef struct partial_file {
    path_text target;      /* where the output led at the start */
    output_lock lock;      /* on the target */
    output_lock link_lock; /* on a link with a folder of its own; else its `output` is NULL */
    bool locked;
    layout layout;
    path_text path;
    path_text checkpoint;
    path_text next_checkpoint; /* while it is written */
    int descriptor;
    file_offsets offsets;
} partial_file;

/* These report their failures, except partial_file_put_tile. */

/* Takes the lock on `output`, which must outlive the partial file. Call partial_file_close in
 * either case. */
exit_status partial_file_open(partial_file *out, const char *output, const layout *layout);

/* False if opening failed or another owner has taken over. It reports nothing. */
bool partial_file_is_ours(const partial_file *out);

/* Whether an earlier run left progress towards this output that can be resumed. */
bool partial_file_is_saved(const char *output);

/* The folder of that progress, and its checkpoint. */
path_text partial_file_folder(const char *output);
path_text partial_file_checkpoint(const char *output);

/* Starts a new file in place of any earlier one. It refuses one larger than the free space. */
exit_status partial_file_create(partial_file *out);

/* Goes on with the file that `offsets` was loaded for. What it has lost of its end reads as zeros.
 */
bool partial_file_reopen(partial_file *out);

bool partial_file_put_axis(const partial_file *out, int axis, uint64_t start, const double *values,
                           uint64_t count);

bool partial_file_get_axis(const partial_file *out, int axis, uint64_t start, double *values,
                           uint64_t count);

/* Stores consecutive points of a whole result's dataset, counted row after row. */
bool partial_file_put_points(const partial_file *out, dataset_id which, uint64_t first,
                             const void *values, uint64_t count);

/* Stores one dataset of a tile, from any thread. `slot` matters only in a shard. Returns 0 or the
 * errno of the failure. */
int partial_file_put_tile(const partial_file *out, uint64_t slot, tile part, dataset_id which,
                          const void *values);

bool partial_file_get_tile(const partial_file *out, uint64_t slot, tile part, dataset_id which,
                           void *values);

/* A tile's part of its dataset's checksum. */
uint64_t partial_file_tile_sum(const layout *layout, uint64_t slot, tile part, dataset_id which,
                               const void *values);

/* Also checks that the partial file is still this process's. */
bool partial_file_sync(const partial_file *out);

/* Lets `describe` add the attributes, and moves the file to the output's name. `sums` are the
 * checksums of its datasets. */
bool partial_file_publish(partial_file *out, bool replace, const uint64_t sums[DATASET_COUNT],
                          bool (*describe)(hid_t file, void *context), void *context);

/* In place of partial_file_close, for a process that exits while its threads still write. */
void partial_file_unlock(partial_file *out);

/* Removes the file too, unless a checkpoint makes it worth keeping. */
void partial_file_close(partial_file *out);

#endif
