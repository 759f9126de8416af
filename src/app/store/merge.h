/* Joining shards into a result. The memory for it does not grow with their size. */
#ifndef ETAWAKE_MERGE_H
#define ETAWAKE_MERGE_H

#include "store/partial_file.h"
#include "store/run_stats.h"

typedef struct shard_list {
    const char **paths; /* by shard index; the texts are the caller's */
    uint64_t count;
    layout layout; /* of the whole result */
    double tolerance;
    run_stats stats;              /* of all shards together */
    uint64_t sums[DATASET_COUNT]; /* of the result, from merge_copy */
} shard_list;

/* Checks that the files are every shard of one run, once each, and reports by name those that are
 * not. Free `paths` in either case. */
bool shard_list_check(shard_list *set, const char *const *paths, size_t count);

/* Copies the shards into a partial file of the set's layout, and verifies their checksums. Reports
 * a failure. */
exit_status merge_copy(shard_list *set, const partial_file *out);

/* For partial_file_publish, with the set as its context. */
bool merge_describe(hid_t file, void *context);

#endif
