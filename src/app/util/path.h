/* The names of files that are made from a result. */
#ifndef ETAWAKE_NAMES_H
#define ETAWAKE_NAMES_H

const char *name_without_folder(const char *path);

/* From the last dot of the file's own name, or else "". */
const char *name_extension(const char *path);

/* The path with `extension` in place of .h5, or else added. Free it. */
char *name_with_extension(const char *path, const char *extension);

/* The way to the existing file `target` from the folder of `origin`. Free it. Reports a failure. */
char *name_relative_to(const char *target, const char *origin);

#endif
