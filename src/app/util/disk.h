/* Small helpers over the file system. */
#ifndef ETAWAKE_DISK_H
#define ETAWAKE_DISK_H

#include "grid/layout.h"

/* "wake.h5" becomes "wake.shard-2-of-8.h5". The caller frees it; NULL has been reported. */
char *disk_shard_name(const char *output, shard shard);

/* Whether anything has this name, even a broken link. */
bool disk_has(const char *path);

bool disk_same_file(const char *one, const char *other);

/* These leave errno set when they fail. A file that is already gone counts as removed. */
bool disk_remove(const char *path);
bool disk_sync(int descriptor);
bool disk_sync_file(const char *path);

/* Makes a rename last through a power cut, where the file system allows. */
void disk_sync_folder_of(const char *path);

/* Reports an errno, which is 0 if HDF5 failed without one, and returns false. */
bool disk_cannot_write(const char *path, int cause);

/* Reports an output that cannot be replaced, or may not be. */
bool disk_may_write(const char *output, bool replace);

#endif
