/* Writing files so that a name never stands for half of one: write, sync, and then rename. */
#ifndef ETAWAKE_DISK_H
#define ETAWAKE_DISK_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "util/path.h"

/* These leave errno set when they fail. A file that is already gone counts as removed. */
bool disk_remove(const char *path);
bool disk_move(const char *from, const char *to); /* a bare rename, which syncs nothing */
bool disk_sync(int descriptor);
bool disk_sync_file(const char *path);

/* These return 0 or an errno. Reading returns DISK_ENDED if the file is too short. */
enum { DISK_ENDED = -1 };
int disk_read_at(int descriptor, uint64_t offset, void *bytes, uint64_t count);
int disk_write_at(int descriptor, uint64_t offset, const void *bytes, uint64_t count);

/* The rest report their failures. These two only do that, and return false. `cause` is as above, or
 * 0 if HDF5 failed to write without one. */
bool disk_cannot_read(const char *path, int cause);
bool disk_cannot_write(const char *path, int cause);

/* Gives a synced file its name, so that it lasts through a power cut where the file system allows.
 * If the name is a symbolic link, the file goes where that leads, even on another file system.
 * Without `replace`, a file that has taken the name meanwhile is left alone. */
bool disk_rename(const char *temporary, const char *path, bool replace);

/* Prints a file. It reports any failure but one to write, which shows in ferror. */
typedef bool disk_printer(FILE *stream, const void *context);

/* Prints and syncs `temporary`, which is to become `path`. It is removed if that fails. */
bool disk_print(const char *temporary, const char *path, disk_printer *print, const void *context);

/* Both steps, through a temporary_name. */
bool disk_write_whole(const char *path, bool replace, disk_printer *print, const void *context);

#endif
