/* Joining shards into a result. One shard is open at a time, and is read a few megabytes at a time.
 */
#ifndef ETAWAKE_MERGE_H
#define ETAWAKE_MERGE_H

#include "store/checksum.h"
#include "store/partial_file.h"
#include "store/run_stats.h"

typedef struct shard_set {
    const char **paths; /* by shard index; the texts are the caller's */
    uint64_t count;
    layout layout; /* of the whole result */
    double tolerance;
    record record; /* of all shards together */
} shard_set;

/* Checks that the files are every shard of one run, once each, and reports by name those that are
 * not. Call merge_free in either case. */
bool merge_survey(shard_set *set, const char *const *paths, size_t count);
void merge_free(shard_set *set);

typedef enum merge_outcome {
    MERGE_COPIED,
    MERGE_BAD_SHARD,
    MERGE_FAILED,
    MERGE_STOPPED
} merge_outcome;

/* Copies one shard into a draft of the set's layout, and verifies its checksum. Reports a failure.
 */
merge_outcome merge_copy(const shard_set *set, uint64_t index, const draft *out);

/* For draft_publish, with the set as its context. */
bool merge_describe(hid_t file, void *context);

#endif
