#include "util/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"
#include "util/path.h"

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

bool disk_cannot_write(const char *path, int cause)
{
    return REPORT(false, "cannot write %s: %s", path, cause ? strerror(cause) : "HDF5 failed");
}

bool disk_rename(const char *temporary, const char *path, bool replace)
{
    if (!replace && path_exists(path)) {
        return REPORT(false, "%s appeared during the run; add --force to replace it", path);
    }
    if (rename(temporary, path) != 0) {
        return disk_cannot_write(path, errno);
    }
    disk_sync_file(path_beside(path, ".").text);
    return true;
}

bool disk_print(const char *temporary, const char *path, disk_printer *print, const void *context)
{
    FILE *stream = disk_remove(temporary) ? fopen(temporary, "wx") : NULL;
    if (!stream) {
        return disk_cannot_write(path, errno);
    }
    bool whole = print(stream, context) &&
                 ((fflush(stream) == 0 && !ferror(stream) && disk_sync(fileno(stream))) ||
                  disk_cannot_write(path, errno));
    fclose(stream);
    if (!whole) {
        disk_remove(temporary);
    }
    return whole;
}

bool disk_write_whole(const char *path, bool replace, disk_printer *print, const void *context)
{
    path_text temporary = path_format("%s.partial-%ld", path, (long)getpid());
    bool written = disk_print(temporary.text, path, print, context) &&
                   disk_rename(temporary.text, path, replace);
    disk_remove(temporary.text);
    return written;
}
