/* Preloaded, it makes the file system behave as NFS may, by nfs(5) and rename(2).
 *
 * NFS_LOST_REPLIES: each rename is done, and then fails as its repetition would.
 * NFS_HIDDEN: a name with this in it stays absent until its folder is opened. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define REAL(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

static atomic_bool was_asked_for;
static atomic_bool is_refreshed;

static bool is_hidden(const char *path)
{
    const char *part = getenv("NFS_HIDDEN");
    bool hidden = part && strstr(path, part) && !is_refreshed;
    was_asked_for |= hidden;
    errno = hidden ? ENOENT : errno;
    return hidden;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
int rename(const char *from, const char *to)
{
    int outcome = REAL(rename)(from, to);
    return outcome == 0 && getenv("NFS_LOST_REPLIES") ? REAL(rename)(from, to) : outcome;
}

int stat(const char *path, struct stat *status)
{
    return is_hidden(path) ? -1 : fstatat(AT_FDCWD, path, status, 0);
}

int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    unsigned mode = flags & O_CREAT ? va_arg(arguments, unsigned) : 0;
    va_end(arguments);
    is_refreshed |= was_asked_for && flags & O_DIRECTORY;
    return !(flags & O_DIRECTORY) && is_hidden(path) ? -1 : openat(AT_FDCWD, path, flags, mode);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
