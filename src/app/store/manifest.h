/* A checksum for each dataset and attribute that a file was written with, in its group /checksums.
 * It outlasts editing and repacking, and leaves out whatever a user has added since. */
#ifndef ETAWAKE_MANIFEST_H
#define ETAWAKE_MANIFEST_H

#include "grid/layout.h"
#include "store/reader.h"

/* For a file that is otherwise complete. A grid's arrays are not read again: their `sums` are those
 * of checksum_array, and a shard's have a checksum of their own. A table has no layout or sums. */
bool manifest_put(hid_t file, const layout *cut, const uint64_t *sums);

static inline bool manifest_is_in(const reader *in)
{
    return hdf_exists(in->file, "checksums");
}

typedef enum manifest_part {
    MANIFEST_AXES = 1,
    MANIFEST_DATASETS = 3, /* with the axes */
    MANIFEST_ATTRIBUTES = 4
} manifest_part;

/* Whether those parts are as they were written. It reports each that is not. A file without a
 * manifest passes. */
bool manifest_holds(const reader *in, int parts);

#endif
