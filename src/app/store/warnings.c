#include "store/warnings.h"

#include <stdlib.h>
#include <string.h>

#include "util/log.h"

static short_text group_of(size_t index)
{
    return format_short("/warnings/%zu", index + 1);
}

/* A file's name may have put stray bytes into the text, which h5py could not decode. */
static bool put_text(hid_t file, const char *group, const char *name, const char *text)
{
    char *own = strdup(text);
    for (char *c = own && !text_is_plain(own) ? own : NULL; c && *c; c++) {
        *c = (char)(text_is_control(*c) || *c & 0x80 ? '?' : *c);
    }
    bool written = own && hdf_put_text(file, group, name, own);
    free(own);
    return written;
}

bool warnings_add(hid_t file, const char *kind, const char *key, const char *text)
{
    short_text group = group_of(warnings_each(file, NULL, NULL));
    return hdf_add_group(file, group.text) && put_text(file, group.text, "kind", kind) &&
           put_text(file, group.text, "key", key) && put_text(file, group.text, "text", text);
}

typedef struct writing {
    hid_t file;
    bool written;
} writing;

static void add_one(void *context, const char *kind, const char *key, const char *text)
{
    writing *out = context;
    out->written = out->written && warnings_add(out->file, kind, key, text);
}

bool warnings_put(hid_t file, const problem *solved)
{
    writing out = {file, hdf_add_group(file, "warnings")};
    if (solved) {
        problem_each_warning(solved, add_one, &out);
    }
    return out.written;
}

size_t warnings_each(hid_t file, warning_taker *take, void *context)
{
    size_t count = 0;
    for (; warnings_are_in(file) && hdf_exists(file, group_of(count).text); count++) {
        short_text group = group_of(count);
        char *text = take ? hdf_get_text(file, group.text, "text") : NULL;
        if (take) {
            take(context, hdf_short_text(file, group.text, "kind").text,
                 hdf_short_text(file, group.text, "key").text,
                 text && text_is_plain(text) ? text
                                             : "the text of this stored warning cannot be read");
        }
        free(text);
    }
    return count;
}

void warnings_report(void *skipped_kind, const char *kind, const char *key, const char *text)
{
    (void)key;
    if (!skipped_kind || strcmp(kind, skipped_kind) != 0) {
        report("warning: %s", text);
    }
}
