#include "util/path.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/log.h"

enum {
    MOST_LINKS = 40, /* in a chain, as on Linux */
    MOST_TRIES = 4,
    RETRY_MILLISECONDS = 20
};

path_text path_format(const char *format, ...)
{
    path_text path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

const char *path_leaf(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path_leaf(path), '.');
    return dot ? dot : "";
}

path_text path_with_extension(const char *path, const char *extension)
{
    size_t dropped = strcmp(path_extension(path), ".h5") == 0 ? strlen(".h5") : 0;
    return path_format("%.*s%s", (int)(strlen(path) - dropped), path, extension);
}

path_text path_beside(const char *path, const char *name)
{
    return path_format("%.*s%s", (int)(path_leaf(path) - path), path, name);
}

/* Absolute, free of links, and ending in a slash. */
static bool find_real_folder(const char *path, path_text *folder)
{
    path_text real;
    if (!realpath(path_beside(path, ".").text, real.text)) {
        return REPORT(false, "cannot find the folder of %s: %s", path, strerror(errno));
    }
    *folder = path_format("%s/", strcmp(real.text, "/") == 0 ? "" : real.text);
    return true;
}

bool path_relative_to(const char *target, const char *origin, path_text *way)
{
    path_text from;
    path_text to;
    if (!find_real_folder(origin, &from) || !find_real_folder(target, &to)) {
        return false;
    }
    size_t shared = 0;
    for (size_t i = 0; from.text[i] && from.text[i] == to.text[i]; i++) {
        shared = from.text[i] == '/' ? i + 1 : shared;
    }
    *way = path_format("%s%s", to.text + shared, path_leaf(target));
    for (const char *at = strchr(from.text + shared, '/'); at; at = strchr(at + 1, '/')) {
        path_text longer = path_format("../%s", way->text);
        *way = longer;
    }
    return true;
}

bool path_absolute(const char *path, path_text *absolute)
{
    path_text folder;
    if (!find_real_folder(path, &folder)) {
        return false;
    }
    *absolute = path_format("%s%s", folder.text, path_leaf(path));
    return true;
}

/* NFS remembers that a name was absent for as long as it trusts what it knows of the folder, which
 * is up to a minute. Opening the folder makes it ask the server. */
static void refresh_folder(const char *path)
{
    int folder = open(path_beside(path, ".").text, O_RDONLY | O_DIRECTORY);
    if (folder >= 0) {
        close(folder);
    }
}

bool path_may_retry(const char *path, int tries)
{
    int cause = errno;
    bool lasts = cause == ENOTDIR || cause == ENAMETOOLONG || cause == EACCES || cause == ELOOP ||
                 cause == EINVAL;
    bool again = !lasts && tries < (cause == ENOENT ? 2 : MOST_TRIES);
    if (again) {
        poll(NULL, 0, (tries - 1) * RETRY_MILLISECONDS);
        refresh_folder(path);
    }
    errno = cause;
    return again;
}

static path_presence look(int (*ask)(const char *, struct stat *), const char *path,
                          struct stat *status)
{
    for (int tries = 1; ask(path, status) != 0; tries++) {
        if (!path_may_retry(path, tries)) {
            /* No file can have a name that is too long, or that leads through another file. */
            return errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG ? PATH_ABSENT
                                                                                : PATH_UNKNOWN;
        }
    }
    return PATH_PRESENT;
}

path_presence path_look(const char *path, struct stat *status)
{
    struct stat unused;
    return look(stat, path, status ? status : &unused);
}

bool path_is_link(const char *path)
{
    struct stat status;
    return look(lstat, path, &status) == PATH_PRESENT && S_ISLNK(status.st_mode);
}

static bool read_link(const char *path, path_text *next)
{
    *next = (path_text){""};
    for (int tries = 1; readlink(path, next->text, sizeof next->text - 1) < 0; tries++) {
        if (!path_may_retry(path, tries)) {
            return false;
        }
    }
    return true;
}

path_text path_target(const char *path)
{
    path_text target = path_format("%s", path);
    bool may_follow = path_exists(path) || errno == ENOENT;
    path_text next;
    for (int links = 0; may_follow && links < MOST_LINKS && read_link(target.text, &next);
         links++) {
        next = *next.text == '/' ? next : path_beside(target.text, next.text);
        target = next;
    }
    return target;
}

bool path_has_inode(const char *path, const struct stat *file)
{
    struct stat own;
    return path_look(path, &own) == PATH_PRESENT && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

static bool same_inode(const char *one, const char *other)
{
    struct stat first;
    return path_look(one, &first) == PATH_PRESENT && path_has_inode(other, &first);
}

bool path_same_file(const char *one, const char *other)
{
    if (path_exists(one) || path_exists(other)) {
        return same_inode(one, other);
    }
    path_text first = path_target(one);
    path_text second = path_target(other);
    return strcmp(path_leaf(first.text), path_leaf(second.text)) == 0 &&
           same_inode(path_beside(first.text, ".").text, path_beside(second.text, ".").text);
}
