#include "store/hdf.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store/draft.h"
#include "store/seal.h"
#include "util/log.h"

enum { KEPT_BYTES = 4 << 20 }; /* of freed memory, on each of HDF5's lists */

static atomic_int read_failure; /* an errno */

static herr_t note_failed_read(unsigned depth, const H5E_error2_t *error, void *unused)
{
    (void)depth, (void)unused;
    const char *cause = error->desc ? strstr(error->desc, "errno = ") : NULL;
    if (cause && (error->min_num == H5E_READERROR || error->min_num == H5E_SEEKERROR)) {
        atomic_store(&read_failure, (int)strtol(cause + strlen("errno = "), NULL, 10));
    }
    return 0;
}

static herr_t note_failure(hid_t stack, void *unused)
{
    return H5Ewalk2(stack, H5E_WALK_UPWARD, note_failed_read, unused);
}

bool hdf_reads_were_sound(void)
{
    int cause = atomic_exchange(&read_failure, 0);
    return cause == 0 || REPORT(false, "a part of an HDF5 file could not be read: %s; try again",
                                strerror(cause));
}

static void start_process(void)
{
    /* Lustre and NFS often refuse locks. The variable works in every release of HDF5, and outranks
     * the property that later ones have. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
    /* HDF5's exit handler crashes on a file whose closing failed, as on a full disk. */
    H5dont_atexit();
    /* Each open file has a cache of half a megabyte, which is quicker to reuse than to map
     * afresh. */
    H5set_free_list_limits(KEPT_BYTES, KEPT_BYTES, KEPT_BYTES, KEPT_BYTES, KEPT_BYTES, KEPT_BYTES);
}

void hdf_start(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_process);
    /* A thread-safe HDF5 keeps this setting for each thread. */
    H5Eset_auto2(H5E_DEFAULT, note_failure, NULL);
}

bool hdf_close(hid_t id)
{
    return id < 0 || H5Idec_ref(id) >= 0;
}

hid_t hdf_create(const char *path)
{
    hdf_start();
    errno = 0;
    return H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

bool hdf_finish(hid_t file, const char *path, bool written)
{
    bool done = hdf_close(file) && written && seal_path(path);
    int cause = errno;
    H5Eclear2(H5E_DEFAULT); /* which a thread that ends would leak */
    errno = cause;
    return done;
}

hdf_shape hdf_shape_of(hid_t location, const char *dataset)
{
    hid_t data = H5Dopen2(location, dataset, H5P_DEFAULT);
    hid_t space = H5Dget_space(data);
    hid_t type = H5Dget_type(data);
    hdf_shape shape = {H5Sget_simple_extent_ndims(space), {1, 1, 1}, H5Tget_size(type)};
    bool numbers = H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER;
    if (!numbers || shape.rank < 1 || shape.rank > HDF_MOST_RANK ||
        H5Sget_simple_extent_dims(space, shape.sides + HDF_MOST_RANK - shape.rank, NULL) < 0) {
        shape.rank = 0;
    }
    hdf_close(type);
    hdf_close(space);
    hdf_close(data);
    return shape;
}

hssize_t hdf_length(hid_t location, const char *dataset)
{
    hdf_shape shape = hdf_shape_of(location, dataset);
    return shape.rank == 1 ? (hssize_t)shape.sides[HDF_MOST_RANK - 1] : -1;
}

bool hdf_exists(hid_t location, const char *object)
{
    return location == DRAFT_FILE ? draft_find(object, "") != NULL
                                  : H5Lexists(location, object, H5P_DEFAULT) > 0;
}

bool hdf_add_group(hid_t location, const char *name)
{
    if (location == DRAFT_FILE) {
        return draft_add((draft_entry){DRAFT_GROUP, name, .name = ""});
    }
    hid_t group = H5Gcreate2(location, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    return group >= 0 && hdf_close(group);
}

bool hdf_attach_scale(hid_t file, const char *dataset, const char *scale, unsigned dimension)
{
    if (file == DRAFT_FILE) {
        return draft_add((draft_entry){DRAFT_SCALE, dataset, scale, .integer = dimension});
    }
    hid_t data = H5Dopen2(file, dataset, H5P_DEFAULT);
    hid_t axis = H5Dopen2(file, scale, H5P_DEFAULT);
    bool attached = (H5DSis_scale(axis) > 0 || H5DSset_scale(axis, scale) >= 0) &&
                    H5DSattach_scale(data, axis, dimension) >= 0;
    hdf_close(axis);
    hdf_close(data);
    return attached;
}

static hid_t text_type(void)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

static bool put(hid_t location, const char *object, const char *name, hid_t type, const void *value)
{
    hid_t owner = H5Oopen(location, object, H5P_DEFAULT);
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool written = H5Awrite(attribute, type, value) >= 0;
    hdf_close(attribute);
    hdf_close(space);
    hdf_close(owner);
    return written;
}

bool hdf_put_text(hid_t location, const char *object, const char *name, const char *text)
{
    if (location == DRAFT_FILE) {
        return draft_add((draft_entry){DRAFT_TEXT, object, name, .text = text});
    }
    hid_t type = text_type();
    bool written = put(location, object, name, type, &text);
    hdf_close(type);
    return written;
}

bool hdf_label(hid_t file, const char *dataset, const char *long_name, const char *units)
{
    return hdf_put_text(file, dataset, "long_name", long_name) &&
           hdf_put_text(file, dataset, "units", units);
}

bool hdf_put_number(hid_t location, const char *object, const char *name, double number)
{
    return location == DRAFT_FILE
               ? draft_add((draft_entry){DRAFT_NUMBER, object, name, .number = number})
               : put(location, object, name, H5T_NATIVE_DOUBLE, &number);
}

bool hdf_put_integer(hid_t location, const char *object, const char *name, int64_t integer)
{
    return location == DRAFT_FILE
               ? draft_add((draft_entry){DRAFT_INTEGER, object, name, .integer = integer})
               : put(location, object, name, H5T_NATIVE_INT64, &integer);
}

static bool get(hid_t location, const char *object, const char *name, hid_t type, void *value)
{
    hid_t attribute = H5Aopen_by_name(location, object, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute);
    bool read = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    hdf_close(space);
    hdf_close(attribute);
    return read;
}

char *hdf_get_text(hid_t location, const char *object, const char *name)
{
    if (location == DRAFT_FILE) {
        const draft_entry *entry = draft_find(object, name);
        return entry && entry->kind == DRAFT_TEXT ? strdup(entry->text) : NULL;
    }
    hid_t type = text_type();
    char *stored = NULL;
    char *text = get(location, object, name, type, &stored) ? strdup(stored ? stored : "") : NULL;
    H5free_memory(stored);
    hdf_close(type);
    return text;
}

bool hdf_get_number(hid_t location, const char *object, const char *name, double *number)
{
    return location == DRAFT_FILE ? draft_get(object, name, DRAFT_NUMBER, number)
                                  : get(location, object, name, H5T_NATIVE_DOUBLE, number);
}

bool hdf_get_integer(hid_t location, const char *object, const char *name, int64_t *integer)
{
    return location == DRAFT_FILE ? draft_get(object, name, DRAFT_INTEGER, integer)
                                  : get(location, object, name, H5T_NATIVE_INT64, integer);
}

bool hdf_is_integer(hid_t location, const char *object, const char *name)
{
    hid_t attribute = H5Aopen_by_name(location, object, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t type = H5Aget_type(attribute);
    bool is_integer = H5Tget_class(type) == H5T_INTEGER;
    hdf_close(type);
    hdf_close(attribute);
    return is_integer;
}

double hdf_number_or(hid_t location, const char *object, const char *name, double absent)
{
    double number = 0;
    return hdf_get_number(location, object, name, &number) ? number : absent;
}

short_text hdf_short_text(hid_t location, const char *object, const char *name)
{
    char *whole = hdf_get_text(location, object, name);
    short_text text = format_short("%s", whole ? whole : "");
    free(whole);
    return text;
}

bool hdf_text_is(hid_t location, const char *object, const char *name, const char *expected)
{
    char *text = hdf_get_text(location, object, name);
    bool same = text && strcmp(text, expected) == 0;
    free(text);
    return same;
}

static herr_t copy_attribute(hid_t owner, const char *name, const H5A_info_t *info, void *context)
{
    (void)info;
    hid_t target = *(const hid_t *)context;
    hid_t native = hdf_is_integer(owner, ".", name) ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
    uint64_t bits = 0; /* of either */
    bool is_number = get(owner, ".", name, native, &bits);
    char *text = is_number ? NULL : hdf_get_text(owner, ".", name);
    bool copied = is_number ? put(target, ".", name, native, &bits)
                            : text && hdf_put_text(target, ".", name, text);
    free(text);
    return copied ? 0 : -1;
}

bool hdf_copy_attributes(hid_t from, hid_t to, const char *object)
{
    hid_t target = H5Oopen(to, object, H5P_DEFAULT);
    bool copied = H5Aiterate_by_name(from, object, H5_INDEX_NAME, H5_ITER_INC, NULL, copy_attribute,
                                     &target, H5P_DEFAULT) >= 0;
    hdf_close(target);
    return copied;
}

bool hdf_copy_group(hid_t from, hid_t to, const char *group)
{
    return !hdf_exists(from, group) ||
           H5Ocopy(from, group, to, group, H5P_DEFAULT, H5P_DEFAULT) >= 0;
}
