#include "util/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

char *disk_shard_name(const char *output, shard share)
{
    static const char extension[] = ".h5";
    size_t length = strlen(output);
    if (length >= sizeof extension &&
        strcmp(output + length + 1 - sizeof extension, extension) == 0) {
        length -= sizeof extension - 1;
    }
    return text_format("%.*s.shard-%" PRIu64 "-of-%" PRIu64 "%s", (int)length, output, share.index,
                       share.count, extension);
}

bool disk_has(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool disk_same_file(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool disk_remove(const char *path)
{
    return unlink(path) == 0 || errno == ENOENT;
}

/* EINVAL comes from a file system that has nothing to sync. */
bool disk_sync(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL;
}

bool disk_sync_file(const char *path)
{
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) {
        return false;
    }
    bool synced = disk_sync(descriptor);
    return close(descriptor) == 0 && synced;
}

void disk_sync_folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    char *folder = text_format("%.*s.", slash ? (int)(slash + 1 - path) : 0, path);
    if (folder) {
        disk_sync_file(folder);
    }
    free(folder);
}

bool disk_cannot_write(const char *path, int cause)
{
    return REPORT(false, "cannot write %s: %s", path, cause ? strerror(cause) : "HDF5 failed");
}

bool disk_may_write(const char *output, bool replace)
{
    struct stat status;
    if (stat(output, &status) == 0 && !S_ISREG(status.st_mode)) {
        return REPORT(false, "the output %s is %s; name a file", output,
                      S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    }
    return replace || !disk_has(output) ||
           REPORT(false, "%s exists; add --force to replace it, or choose another name with -o",
                  output);
}
