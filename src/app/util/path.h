/* The names of files. */
#ifndef ETAWAKE_PATH_H
#define ETAWAKE_PATH_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

#include "common/format.h"

/* By value. A name that had to be cut to fit is still too long for the system, which refuses it. */
typedef struct path_text {
    char text[PATH_MAX + 8];
} path_text;

path_text path_format(const char *format, ...) PRINTF_LIKE(1);

const char *path_leaf(const char *path);

/* From the last dot of the file's own name, or else "". */
const char *path_extension(const char *path);

/* The path with `extension` in place of .h5, or else added. */
path_text path_with_extension(const char *path, const char *extension);

/* The file `name` in the folder that holds `path`; "." gives that folder. */
path_text path_beside(const char *path, const char *name);

/* The way to the file `target` from the folder of `origin`. Reports a failure. */
bool path_relative_to(const char *target, const char *origin, path_text *way);

/* The name from the root, through no linked folder. Reports a failure. */
bool path_absolute(const char *path, path_text *absolute);

/* The name that a symbolic link leads to in the end, whether or not a file has it yet. Any other
 * path comes back as it is, and so does a link that the system would refuse to follow. */
path_text path_target(const char *path);

bool path_is_link(const char *path);

typedef enum path_presence { PATH_ABSENT, PATH_PRESENT, PATH_UNKNOWN } path_presence;

/* As stat, but only "no such file" means that a file is absent, and that answer comes from the file
 * server and not from a cache. A passing error is tried again. Any other leaves errno set. A
 * dangling link is absent, since writing through it replaces nothing. `status` may be NULL. */
path_presence path_look(const char *path, struct stat *status);

/* For a choice in which a file that cannot be seen must count as being there. */
static inline bool path_may_exist(const char *path)
{
    return path_look(path, NULL) != PATH_ABSENT;
}

/* For the opposite. */
static inline bool path_exists(const char *path)
{
    return path_look(path, NULL) == PATH_PRESENT;
}

/* For a call on `path` that has failed for the `tries`th time, from 1: whether to make it again. */
bool path_may_retry(const char *path, int tries);

/* Whether the name leads to the file that had this status. */
bool path_has_inode(const char *path, const struct stat *file);

/* Whether both lead to one file, or will once it is written. */
bool path_same_file(const char *one, const char *other);

#endif
