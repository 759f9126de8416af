#include "store/old_drag.h"

#include <hdf5_hl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/log.h"

enum { FIRST_SOUND_REVISION = 3 };

/* In a resolved deck, each group's name, each key and each closing slash starts a line. Its text is
 * searched, so that the answer stands even where a later release would refuse the deck. */
static bool group_has(const char *group, const char *line)
{
    const char *found = strstr(group, line);
    const char *end = strstr(group, "\n/\n");
    return found && (!end || found < end);
}

static bool leaves_a_cutoff(const char *deck)
{
    static const char species[] = "\n&species\n";
    static const char k_max[] = "\n  k_max = ";
    const char *particle = strstr(deck, "\n&particle\n");
    if (!particle || group_has(particle, k_max)) {
        return false;
    }
    for (const char *group = strstr(deck, species); group; group = strstr(group + 1, species)) {
        if (!group_has(group, k_max) && !group_has(group, "\n  model = 'static'\n")) {
            return true;
        }
    }
    return false;
}

/* A table has the column even if the deck asks for no drag. One that cannot be read may hold any.
 */
static bool table_has_drag(hid_t file)
{
    hssize_t count = hdf_length(file, "drag_force");
    double *forces = count > 0 ? malloc((size_t)count * sizeof *forces) : NULL;
    bool read = forces && H5LTread_dataset_double(file, "drag_force", forces) >= 0;
    bool any = count > 0 && !read;
    for (hssize_t i = 0; read && i < count; i++) {
        any |= !isnan(forces[i]);
    }
    free(forces);
    return any;
}

bool old_drag_is_in(hid_t file)
{
    int64_t revision = 0;
    hdf_get_integer(file, "/", "drag_numerics", &revision);
    bool table = hdf_text_is(file, "/", "content", "sweep");
    if (revision >= FIRST_SOUND_REVISION || !hdf_text_is(file, "/", "units", "si") ||
        !(table ? table_has_drag(file) : hdf_get_number(file, "/", "drag_force", &(double){0}))) {
        return false;
    }
    char *deck = hdf_get_text(file, "/", "resolved_deck");
    bool chosen = deck && leaves_a_cutoff(deck);
    free(deck);
    return chosen;
}

bool old_drag_is_at(const char *path)
{
    reader in;
    bool old = reader_open(&in, path) && old_drag_is_in(in.file);
    reader_close(&in);
    return old;
}

bool old_drag_mark_new(hid_t file)
{
    return hdf_put_integer(file, "/", "drag_numerics", etawake_numerics_revision());
}

bool old_drag_mark_inherited(hid_t file)
{
    return !old_drag_is_in(file) || hdf_put_text(file, "/", "drag_warning", OLD_DRAG_NOTE);
}

void old_drag_warn(const reader *in)
{
    if (old_drag_is_in(in->file)) {
        report("warning: %s holds " OLD_DRAG_WORDS ". To compute it again, run%s", in->path,
               reader_rerun_advice(in, OLD_DRAG_FLAGS).text);
    }
}

void old_drag_warn_at(const char *path)
{
    reader in;
    if (reader_open(&in, path)) {
        old_drag_warn(&in);
    }
    reader_close(&in);
}
