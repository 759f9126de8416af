#include "util/path.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

enum { MOST_LINKS = 40 }; /* in a chain, as on Linux */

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

path_text path_target(const char *path)
{
    path_text target = path_format("%s", path);
    bool may_follow = path_exists(path) || errno == ENOENT;
    for (int links = 0; may_follow && links < MOST_LINKS; links++) {
        path_text next = {""};
        if (readlink(target.text, next.text, sizeof next.text - 1) < 0) {
            break;
        }
        next = *next.text == '/' ? next : path_beside(target.text, next.text);
        target = next;
    }
    return target;
}

bool path_is_link(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool path_exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

static bool same_inode(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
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
