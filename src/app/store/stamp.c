#include "store/stamp.h"

#include <stdlib.h>
#include <string.h>

#include "store/draft.h"
#include "store/seal.h"
#include "store/skeleton.h"
#include "util/checksum.h"
#include "util/disk.h"

/* A marker is this, and then its entry's index in base 128 with the top bits set. No UTF-8 text
 * holds it. A text that is too short for one counts as part of the shape. */
static const char MARK[] = "\xF5\xC0\xFA\xC1\xFD\xF8";
enum { MARK_BYTES = sizeof MARK - 1, MARKER_BYTES = 8, MOST_ENTRIES = 1 << 14 };

enum { IMAGE_STEP_BYTES = 1 << 16 };

typedef struct stamp_form {
    uint64_t shape;
    uint64_t datasets[FILE_DATASETS]; /* their offsets */
    uint8_t *image;                   /* as the last result left it */
    size_t bytes;
    size_t places[]; /* by entry; 0 if it has no marker */
} stamp_form;

/* Of the value that goes over the entry's marker; 0 if it has none. */
static size_t value_bytes(const draft_entry *entry)
{
    size_t bytes = entry->kind > DRAFT_TEXT ? MARKER_BYTES : strlen(entry->text);
    return bytes >= MARKER_BYTES ? bytes : 0;
}

static uint64_t add_text(uint64_t state, const char *text)
{
    return checksum_bytes(state, text, strlen(text) + 1);
}

static uint64_t shape_of(const layout *cut, const draft_entry *entries, size_t count)
{
    uint64_t state = checksum_word(checksum_word(CHECKSUM_START, cut->fields), cut->off_axis);
    for (const draft_entry *own = entries; own < entries + count; own++) {
        size_t bytes = value_bytes(own);
        state = add_text(add_text(checksum_word(state, own->kind), own->object), own->name);
        state = bytes > 0 ? checksum_word(state, bytes)
                          : checksum_word(add_text(state, own->text), (uint64_t)own->integer);
    }
    return state;
}

static bool put_entry(hid_t file, const draft_entry *entry, size_t index)
{
    const char *object = *entry->object ? entry->object : "/";
    size_t bytes = value_bytes(entry);
    if (bytes == 0) {
        return entry->kind == DRAFT_GROUP ? hdf_add_group(file, object)
               : entry->kind == DRAFT_SCALE
                   ? hdf_attach_scale(file, object, entry->name, (unsigned)entry->integer)
                   : hdf_put_text(file, object, entry->name, entry->text);
    }
    union {
        uint8_t bytes[MARKER_BYTES];
        double number;
        int64_t integer;
    } marker = {{[MARK_BYTES] = 0x80 | index >> 7, 0x80 | (index & 0x7F)}};
    memcpy(marker.bytes, MARK, MARK_BYTES);
    if (entry->kind != DRAFT_TEXT) {
        return entry->kind == DRAFT_NUMBER
                   ? hdf_put_number(file, object, entry->name, marker.number)
                   : hdf_put_integer(file, object, entry->name, marker.integer);
    }
    char *text = strdup(entry->text);
    bool written =
        text && hdf_put_text(file, object, entry->name, memcpy(text, marker.bytes, MARKER_BYTES));
    free(text);
    return written;
}

static bool make_image(stamp_form *form, const layout *cut, const draft_entry *entries,
                       size_t count)
{
    hdf_start();
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, IMAGE_STEP_BYTES, false);
    H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST);
    H5Pset_small_data_block_size(access, 0);
    hid_t file = H5Fcreate("/form/in/memory", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    bool made = file >= 0 && skeleton_lay_out(file, cut, form->datasets);
    for (size_t n = 0; made && n < count; n++) {
        made = put_entry(file, &entries[n], n);
    }
    ssize_t bytes =
        made && H5Fflush(file, H5F_SCOPE_LOCAL) >= 0 ? H5Fget_file_image(file, NULL, 0) : 0;
    form->bytes = bytes > 0 ? (size_t)bytes : 0;
    form->image = bytes > 0 ? malloc(form->bytes) : NULL;
    made = form->image && H5Fget_file_image(file, form->image, form->bytes) == bytes;
    hdf_close(file);
    hdf_close(access);
    H5Eclear2(H5E_DEFAULT); /* which a thread that ends would leak */
    return made;
}

/* False unless each marker stands exactly once. */
static bool find_markers(stamp_form *form, const draft_entry *entries, size_t count)
{
    for (size_t at = 0; at + MARKER_BYTES <= form->bytes; at++) {
        const uint8_t *marker = form->image + at;
        if (memcmp(marker, MARK, MARK_BYTES) == 0) {
            size_t index =
                (size_t)(marker[MARK_BYTES] & 0x7F) << 7 | (marker[MARK_BYTES + 1] & 0x7F);
            if (index >= count || form->places[index] > 0 ||
                at + value_bytes(&entries[index]) > form->bytes) {
                return false;
            }
            form->places[index] = at;
        }
    }
    bool found = true;
    for (size_t n = 0; n < count; n++) {
        found &= (form->places[n] > 0) == (value_bytes(&entries[n]) > 0);
    }
    return found;
}

static void free_form(stamp_form *form)
{
    if (form) {
        free(form->image);
        free(form);
    }
}

static stamp_form *form_for(stamp_forms *kept, const layout *cut, const draft_entry *entries,
                            size_t count)
{
    uint64_t shape = shape_of(cut, entries, count);
    for (size_t n = 0; n < least_of(kept->made, MOST_FORMS); n++) {
        if (kept->forms[n]->shape == shape) {
            return kept->forms[n];
        }
    }
    stamp_form *form = calloc(1, sizeof *form + count * sizeof *form->places);
    if (!form || count > MOST_ENTRIES || !make_image(form, cut, entries, count) ||
        !find_markers(form, entries, count)) {
        free_form(form);
        return NULL;
    }
    form->shape = shape;
    stamp_form **place = &kept->forms[kept->made++ % MOST_FORMS];
    free_form(*place);
    return *place = form;
}

bool stamp_write(stamp_forms *kept, int descriptor, const layout *cut,
                 const uint64_t values[static DATASET_COUNT])
{
    size_t count = 0;
    const draft_entry *entries = draft_entries(&count);
    stamp_form *form = form_for(kept, cut, entries, count);
    if (!form) {
        return false;
    }
    for (size_t n = 0; n < count; n++) {
        const draft_entry *own = &entries[n];
        const void *value = own->kind == DRAFT_NUMBER    ? (const void *)&own->number
                            : own->kind == DRAFT_INTEGER ? (const void *)&own->integer
                                                         : own->text;
        memcpy(form->image + form->places[n], value, value_bytes(own));
    }
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        if (layout_has(cut, which)) {
            memcpy(form->image + form->datasets[which], &values[which], datasets[which].bytes);
        }
    }
    return disk_write_at(descriptor, 0, form->image, form->bytes) == 0 &&
           seal_file(descriptor, 0, 0);
}

void stamp_forms_free(stamp_forms *kept)
{
    for (size_t n = 0; n < MOST_FORMS; n++) {
        free_form(kept->forms[n]);
    }
    *kept = (stamp_forms){0};
}
