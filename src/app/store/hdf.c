#include "store/hdf.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/disk.h"

enum { KEPT_BYTES = 4 << 20 }; /* of freed memory, on each of HDF5's lists */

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
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* The signature is at the start, or after a user block of 512 bytes times a power of two. */
bool hdf_has_signature(const char *path)
{
    static const char signature[8] = {'\211', 'H', 'D', 'F', '\r', '\n', '\032', '\n'};
    const off_t least_user_block = 512;
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) {
        return false;
    }
    char bytes[sizeof signature];
    bool found = false;
    for (off_t at = 0; !found && pread(descriptor, bytes, sizeof bytes, at) == sizeof bytes;
         at = at > 0 ? 2 * at : least_user_block) {
        found = memcmp(bytes, signature, sizeof bytes) == 0;
    }
    close(descriptor);
    return found;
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
    bool done = hdf_close(file) && written && disk_sync_file(path);
    int cause = errno;
    H5Eclear2(H5E_DEFAULT); /* which a thread that ends would leak */
    errno = cause;
    return done;
}

hssize_t hdf_length(hid_t location, const char *dataset)
{
    hid_t data = H5Dopen2(location, dataset, H5P_DEFAULT);
    hid_t space = H5Dget_space(data);
    hssize_t length = H5Sget_simple_extent_npoints(space);
    hdf_close(space);
    hdf_close(data);
    return length;
}

bool hdf_exists(hid_t location, const char *object)
{
    return H5Lexists(location, object, H5P_DEFAULT) > 0;
}

bool hdf_add_group(hid_t location, const char *name)
{
    hid_t group = H5Gcreate2(location, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    return group >= 0 && hdf_close(group);
}

bool hdf_attach_scale(hid_t file, const char *dataset, const char *scale, unsigned dimension)
{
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
    hid_t type = text_type();
    bool written = put(location, object, name, type, &text);
    hdf_close(type);
    return written;
}

bool hdf_put_number(hid_t location, const char *object, const char *name, double number)
{
    return put(location, object, name, H5T_NATIVE_DOUBLE, &number);
}

bool hdf_put_integer(hid_t location, const char *object, const char *name, int64_t integer)
{
    return put(location, object, name, H5T_NATIVE_INT64, &integer);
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
    hid_t type = text_type();
    char *stored = NULL;
    char *text = get(location, object, name, type, &stored) ? strdup(stored ? stored : "") : NULL;
    H5free_memory(stored);
    hdf_close(type);
    return text;
}

bool hdf_get_number(hid_t location, const char *object, const char *name, double *number)
{
    return get(location, object, name, H5T_NATIVE_DOUBLE, number);
}

bool hdf_get_integer(hid_t location, const char *object, const char *name, int64_t *integer)
{
    return get(location, object, name, H5T_NATIVE_INT64, integer);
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
    hid_t attribute = H5Aopen(owner, name, H5P_DEFAULT);
    hid_t type = H5Aget_type(attribute);
    H5T_class_t class = H5Tget_class(type);
    hdf_close(type);
    hdf_close(attribute);
    bool copied = false;
    if (class == H5T_STRING) {
        char *text = hdf_get_text(owner, ".", name);
        copied = text && hdf_put_text(target, ".", name, text);
        free(text);
    } else {
        hid_t native = class == H5T_INTEGER ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
        uint64_t bits = 0; /* of either */
        copied = get(owner, ".", name, native, &bits) && put(target, ".", name, native, &bits);
    }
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
