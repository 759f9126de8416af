/* Reading the tiles of many shards at once.
 *
 * An open HDF5 file takes half a megabyte. But a shard's datasets are plain arrays, so a descriptor
 * and their offsets can take its place. */
#ifndef ETAWAKE_SHARD_SOURCE_H
#define ETAWAKE_SHARD_SOURCE_H

#include "grid/layout.h"
#include "store/reader.h"

typedef struct shard_source {
    reader in;
    layout layout;
    uint64_t slots;
    int descriptor; /* negative while the tiles are read through HDF5 */
    uint64_t offsets[DATASET_COUNT];
    uint64_t expected; /* the checksum that the file gives */
    uint64_t checksum; /* of what has been read */
} shard_source;

/* These report their failures. Call shard_source_close even if opening failed. */
bool shard_source_open(shard_source *source, const char *path, const layout *layout);
void shard_source_close(shard_source *source);

/* Only before shard_source_leave_hdf. */
bool shard_source_read_axis(shard_source *source, int axis, uint64_t start, uint64_t count,
                            double *values);

/* Closes the HDF5 file and goes on with a descriptor. False, which is no failure, if none is to be
 * had or the datasets are not plain arrays, as after h5repack has compressed them. */
bool shard_source_leave_hdf(shard_source *source);

/* Reads one dataset of up to `count` slots from `first` on, each padded to a full tile. */
bool shard_source_read_tiles(shard_source *source, dataset_id which, uint64_t first, uint64_t count,
                             uint8_t *values);

/* Once every value has been read once: whether they match the checksum. */
bool shard_source_verify(const shard_source *source);

/* The command that computes the shard at `path` again, from the deck in `sound_one`. */
advice shard_renewal(const char *path, const char *sound_one, shard share);

#endif
