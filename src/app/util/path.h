/* The names of files. */
#ifndef ETAWAKE_PATH_H
#define ETAWAKE_PATH_H

#include <limits.h>
#include <stdbool.h>

#include "util/format.h"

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

/* The way to the existing file `target` from the folder of `origin`. Reports a failure. */
bool path_relative_to(const char *target, const char *origin, path_text *way);

/* Whether anything has this name, even a broken link. */
bool path_exists(const char *path);

bool path_same_file(const char *one, const char *other);

#endif
