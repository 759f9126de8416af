#include "util/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"
#include "util/temporary.h"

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

int disk_read_at(int descriptor, uint64_t offset, void *bytes, uint64_t count)
{
    for (uint64_t done = 0; done < count;) {
        ssize_t got = pread(descriptor, (char *)bytes + done, count - done, (off_t)(offset + done));
        if (got <= 0) {
            return got < 0 ? errno : DISK_ENDED;
        }
        done += (uint64_t)got;
    }
    return 0;
}

int disk_write_at(int descriptor, uint64_t offset, const void *bytes, uint64_t count)
{
    for (uint64_t done = 0; done < count;) {
        ssize_t put =
            pwrite(descriptor, (const char *)bytes + done, count - done, (off_t)(offset + done));
        if (put <= 0) {
            return put < 0 ? errno : EIO;
        }
        done += (uint64_t)put;
    }
    return 0;
}

bool disk_cannot_read(const char *path, int cause)
{
    return REPORT(false, "cannot read %s: %s", path,
                  cause == DISK_ENDED ? "it is truncated" : strerror(cause));
}

bool disk_cannot_write(const char *path, int cause)
{
    return REPORT(false, "cannot write %s: %s", path, cause ? strerror(cause) : "HDF5 failed");
}

static bool print_copy(FILE *stream, const void *source)
{
    FILE *original = fopen(source, "rb");
    char block[1 << 16];
    while (original && !feof(original) && !ferror(original) && !ferror(stream)) {
        fwrite(block, 1, fread(block, 1, sizeof block, original), stream);
    }
    bool read = (original && !ferror(original)) || disk_cannot_read(source, errno);
    if (original) {
        fclose(original);
    }
    return read;
}

/* When the answer to a rename is lost, NFS asks again, and the second one fails. */
bool disk_move(const char *from, const char *to)
{
    struct stat file;
    if (path_look(from, &file) != PATH_PRESENT) {
        return false;
    }
    if (rename(from, to) == 0) {
        return true;
    }
    int cause = errno;
    bool renamed = path_has_inode(to, &file);
    errno = cause;
    return renamed;
}

/* rename cannot leave a file system, so a copy on the other one is renamed. */
static bool move_across(const char *temporary, const char *target)
{
    path_text copy = temporary_name(target);
    bool moved = disk_print(copy.text, target, print_copy, temporary) &&
                 (disk_move(copy.text, target) || disk_cannot_write(target, errno));
    temporary_discard(copy.text);
    return moved;
}

bool disk_rename(const char *temporary, const char *path, bool replace)
{
    path_presence there = path_look(path, NULL);
    if (there == PATH_UNKNOWN) {
        return disk_cannot_write(path, errno);
    }
    if (there == PATH_PRESENT && !replace) {
        return REPORT(false, "%s appeared during the run; add --force to replace it", path);
    }
    path_text target = path_target(path);
    bool renamed = disk_move(temporary, target.text);
    if (!renamed && errno != EXDEV) {
        return disk_cannot_write(path, errno);
    }
    if (!renamed && !move_across(temporary, target.text)) {
        return false;
    }
    disk_sync_file(path_beside(target.text, ".").text);
    if (!renamed) {
        disk_remove(temporary);
    }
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
    path_text temporary = temporary_name(path);
    bool written = disk_print(temporary.text, path, print, context) &&
                   disk_rename(temporary.text, path, replace);
    temporary_discard(temporary.text);
    return written;
}
