#include "util/path.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "util/log.h"

const char *name_without_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *name_extension(const char *path)
{
    const char *dot = strrchr(name_without_folder(path), '.');
    return dot ? dot : "";
}

char *name_with_extension(const char *path, const char *extension)
{
    size_t dropped = strcmp(name_extension(path), ".h5") == 0 ? strlen(".h5") : 0;
    return text_format("%.*s%s", (int)(strlen(path) - dropped), path, extension);
}

/* Absolute, free of links, and ending in a slash. */
static char *real_folder(const char *path)
{
    char *copy = strdup(path);
    char *real = copy ? realpath(dirname(copy), NULL) : NULL;
    char *folder = real ? text_format("%s/", strcmp(real, "/") == 0 ? "" : real)
                        : REPORT(NULL, "cannot find the folder of %s: %s", path, strerror(errno));
    free(real);
    free(copy);
    return folder;
}

static char *climb_and_descend(const char *from, const char *to, const char *name)
{
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++) {
        shared = from[i] == '/' ? i + 1 : shared;
    }
    char *way = text_format("%s%s", to + shared, name);
    for (const char *slash = strchr(from + shared, '/'); slash && way;
         slash = strchr(slash + 1, '/')) {
        char *longer = text_format("../%s", way);
        free(way);
        way = longer;
    }
    return way;
}

char *name_relative_to(const char *target, const char *origin)
{
    char *from = real_folder(origin);
    char *to = from ? real_folder(target) : NULL;
    char *way = to ? climb_and_descend(from, to, name_without_folder(target)) : NULL;
    free(from);
    free(to);
    return way;
}
