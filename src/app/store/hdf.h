/* Small helpers over HDF5. Only one of them prints. `object` is a path from `location`, such as "/"
 * or "/timing". HDF5 need not be thread-safe, so only one thread at a time may use it. */
#ifndef ETAWAKE_HDF_H
#define ETAWAKE_HDF_H

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/format.h"

/* Each thread calls this before it uses HDF5, as hdf_create and reader_open do. It turns off HDF5's
 * file locks and its printing of errors. */
void hdf_start(void);

/* A read that the disk fails looks like an attribute that is absent. So nothing counts as done
 * until this has said that there was no such failure since it was last called. It reports one. */
bool hdf_reads_were_sound(void);

/* Releases an identifier of any kind; a negative one is ignored. False if closing failed. */
bool hdf_close(hid_t id);

/* A new file, and its end: closed, sealed and synced if it was `written`. A failure leaves errno
 * set, or 0 if HDF5 gave no cause. */
hid_t hdf_create(const char *path);
bool hdf_finish(hid_t file, const char *path, bool written);

enum { HDF_MOST_RANK = 3 };

typedef struct hdf_shape {
    int rank;                     /* 0 if the dataset is missing, or is no array of numbers */
    hsize_t sides[HDF_MOST_RANK]; /* the last is the fastest, and those that it lacks are 1 */
    size_t element_bytes;
} hdf_shape;

hdf_shape hdf_shape_of(hid_t location, const char *dataset);

/* Of a dataset with one dimension; negative for any other. */
hssize_t hdf_length(hid_t location, const char *dataset);

bool hdf_exists(hid_t location, const char *object);
bool hdf_add_group(hid_t location, const char *name);

/* Makes the dataset `scale` the coordinate along one dimension of another. */
bool hdf_attach_scale(hid_t file, const char *dataset, const char *scale, unsigned dimension);

/* Add a scalar attribute. Text is variable-length UTF-8. */
bool hdf_put_text(hid_t location, const char *object, const char *name, const char *text);
bool hdf_put_number(hid_t location, const char *object, const char *name, double number);
bool hdf_put_integer(hid_t location, const char *object, const char *name, int64_t integer);

/* The two attributes that every dataset has. */
bool hdf_label(hid_t file, const char *dataset, const char *long_name, const char *units);

/* Read a scalar attribute: NULL or false if it is absent or of another kind. Free the text. */
char *hdf_get_text(hid_t location, const char *object, const char *name);
bool hdf_get_number(hid_t location, const char *object, const char *name, double *number);
bool hdf_get_integer(hid_t location, const char *object, const char *name, int64_t *integer);
bool hdf_is_integer(hid_t location, const char *object, const char *name);

/* The same for an attribute that may be absent. Text is then "", and long text is cut short. */
double hdf_number_or(hid_t location, const char *object, const char *name, double absent);
short_text hdf_short_text(hid_t location, const char *object, const char *name);

bool hdf_text_is(hid_t location, const char *object, const char *name, const char *expected);

/* Copies the attributes of `object`, all scalars, to the object of that name in another file. */
bool hdf_copy_attributes(hid_t from, hid_t to, const char *object);

/* Copies a group with all that it holds, if `from` has it. */
bool hdf_copy_group(hid_t from, hid_t to, const char *group);

#endif
