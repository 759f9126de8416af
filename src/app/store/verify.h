/* Whether a finished file still holds what was written. These report what does not. */
#ifndef ETAWAKE_VERIFY_H
#define ETAWAKE_VERIFY_H

#include <stdbool.h>

typedef enum verdict {
    VERDICT_DAMAGED,
    VERDICT_INTACT,
    VERDICT_UNCHECKED /* it has no checksums, and its datasets fit its grid */
} verdict;

/* Reads all of a result, a shard or a table. */
verdict verify_file(const char *path);

/* The same for a result or a shard that is to count as done. Its attributes may have been edited.
 */
bool verify_is_complete(const char *path);

#endif
