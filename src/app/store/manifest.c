#include "store/manifest.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "store/chunks.h"
#include "store/draft.h"
#include "util/checksum.h"
#include "util/log.h"

/* Each line has the sum in these many figures, a blank, and "/dataset" or "/object@attribute". */
enum { SUM_FIGURES = 16, MOST_NAMED = 10 };

/* The history of a file is not among its values. */
static bool is_history(const char *object)
{
    return text_is_among(object, strcspn(object, "/"), "timing provenance shards cases");
}

static bool sum_attribute(hid_t file, const char *object, const char *name, uint64_t *sum)
{
    double number = 0;
    int64_t integer = 0;
    if (hdf_get_number(file, object, name, &number)) {
        /* A double cannot hold all of a checksum. */
        bool is_long = fabs(number) >= 0x1p53 && hdf_is_integer(file, object, name) &&
                       hdf_get_integer(file, object, name, &integer);
        *sum = checksum_array(0, is_long ? (void *)&integer : &number, 1, sizeof number);
        return true;
    }
    char *text = hdf_get_text(file, object, name);
    *sum = text ? checksum_array(0, text, strlen(text), 1) : 0;
    free(text);
    return text != NULL;
}

static bool sum_dataset(const reader *in, const char *name, uint64_t *sum)
{
    hdf_shape shape = hdf_shape_of(in->file, name);
    reader array = *in;
    array.rows = shape.sides[0] * shape.sides[1];
    array.layer_rows = shape.sides[1];
    array.columns = shape.sides[2];
    uint64_t bytes = shape.element_bytes == 1 ? 1 : sizeof(double);
    void *values = shape.rank > 0 && array.rows * array.columns > 0 ? chunk_arrays(1) : NULL;
    bool read = values != NULL;
    *sum = 0;
    for (tile part = {0}; read && chunk_next(&array, &part);) {
        read = reader_read_as(&array, name, bytes == 1 ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE,
                              part.row, part.rows, part.column, part.columns, values);
        *sum += checksum_array(part.row * array.columns + part.column, values, chunk_points(&part),
                               bytes);
    }
    free(values);
    return read;
}

/* ---- Writing ---- */

typedef struct listing {
    reader in;
    const layout *cut;
    const uint64_t *sums;
    FILE *lines;
    const char *object;
} listing;

/* The attributes in capitals are HDF5's own, and tie datasets to their scales. */
static herr_t list_attribute(hid_t owner, const char *name, const H5A_info_t *about, void *context)
{
    (void)about;
    const listing *list = context;
    uint64_t sum = 0;
    if (isupper((unsigned char)*name)) {
        return 0;
    }
    bool read = sum_attribute(owner, ".", name, &sum);
    fprintf(list->lines, "%0*" PRIx64 " %s@%s\n", SUM_FIGURES, sum, list->object, name);
    return read ? 0 : -1;
}

static bool list_attributes(listing list, const char *object)
{
    list.object = object;
    return H5Aiterate_by_name(list.in.file, object, H5_INDEX_NAME, H5_ITER_INC, NULL,
                              list_attribute, &list, H5P_DEFAULT) >= 0;
}

static bool list_dataset(const listing *list, const char *path)
{
    dataset_id which = 0;
    while (which < DATASET_COUNT && strcmp(path + 1, datasets[which].name) != 0) {
        which++;
    }
    bool is_summed = list->cut && which < DATASET_COUNT;
    uint64_t sum = is_summed ? list->sums[which] : 0;
    if (!list->cut || list->cut->shard.count == 0) {
        if (!is_summed && !sum_dataset(&list->in, path, &sum)) {
            return false;
        }
        fprintf(list->lines, "%0*" PRIx64 " %s\n", SUM_FIGURES, sum, path);
    }
    /* A merge takes the labels from the first shard alone. */
    return (list->cut && list->cut->shard.index > 0) || list_attributes(*list, path);
}

static herr_t list_object(hid_t file, const char *name, const H5L_info_t *about, void *context)
{
    (void)about;
    if (is_history(name)) {
        return 0;
    }
    short_text path = format_short("/%s", name);
    hid_t object = H5Oopen(file, name, H5P_DEFAULT);
    bool is_dataset = H5Iget_type(object) == H5I_DATASET;
    hdf_close(object);
    return (is_dataset ? list_dataset(context, path.text)
                       : list_attributes(*(listing *)context, path.text))
               ? 0
               : -1;
}

/* A draft is of one point at the origin. None of its integers is too long for a double. */
static bool list_draft(const listing *list)
{
    size_t count = 0;
    for (const draft_entry *entry = draft_entries(&count); count > 0; entry++, count--) {
        double number = entry->kind == DRAFT_INTEGER ? (double)entry->integer : entry->number;
        if (entry->kind >= DRAFT_TEXT && !is_history(entry->object)) {
            fprintf(list->lines, "%0*" PRIx64 " /%s@%s\n", SUM_FIGURES,
                    entry->kind == DRAFT_TEXT
                        ? checksum_array(0, entry->text, strlen(entry->text), 1)
                        : checksum_array(0, &number, 1, sizeof number),
                    entry->object, entry->name);
        }
    }
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        if (layout_has(list->cut, which)) {
            fprintf(list->lines, "%0*" PRIx64 " /%s\n", SUM_FIGURES, list->sums[which],
                    datasets[which].name);
        }
    }
    for (int axis = 0; axis < layout_axes(list->cut); axis++) {
        fprintf(list->lines, "%0*" PRIx64 " /%s\n", SUM_FIGURES,
                checksum_array(0, &(double){0}, 1, sizeof(double)),
                grid_axis_name(list->cut->kind, axis));
    }
    return true;
}

bool manifest_put(hid_t file, const layout *cut, const uint64_t *sums)
{
    char *text = NULL;
    size_t length = 0;
    listing list = {{"the new file", .file = file}, cut, sums, .lines = NULL};
    list.lines = open_memstream(&text, &length);
    if (!list.lines) {
        return false;
    }
    bool listed = file == DRAFT_FILE
                      ? list_draft(&list)
                      : list_attributes(list, "/") &&
                            H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_object, &list) >= 0;
    listed = listed && !ferror(list.lines);
    bool written = fclose(list.lines) == 0 && listed && hdf_add_group(file, "checksums") &&
                   hdf_put_text(file, "checksums", "list", text);
    free(text);
    return written;
}

/* ---- Checking ---- */

/* NULL if the line holds, and else the end of a sentence. */
static const char *find_change(const reader *in, uint64_t written, const char *object,
                               const char *attribute)
{
    uint64_t sum = 0;
    bool read = attribute ? sum_attribute(in->file, object, attribute, &sum)
                          : sum_dataset(in, object, &sum);
    return !read ? "is missing" : sum != written ? "is not what was written" : NULL;
}

bool manifest_holds(const reader *in, int parts)
{
    if (!manifest_is_in(in)) {
        return true;
    }
    char *text = hdf_get_text(in->file, "checksums", "list");
    size_t changes = !text || !*text;
    if (changes > 0) {
        report("%s is damaged: its list of checksums cannot be read", in->path);
    }
    char *rest = NULL;
    for (char *line = text ? strtok_r(text, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest)) {
        char *object = NULL;
        uint64_t written = strtoull(line, &object, 16);
        object += *object == ' ';
        char *attribute = strchr(object, '@');
        if (attribute) {
            *attribute++ = '\0';
        }
        int part = attribute                                                   ? MANIFEST_ATTRIBUTES
                   : text_is_among(object, strlen(object), "/x /y /z /r /psi") ? MANIFEST_AXES
                                                                               : MANIFEST_DATASETS;
        const char *change =
            (parts & part) == part ? find_change(in, written, object, attribute) : NULL;
        if (change && ++changes <= MOST_NAMED) {
            report("%s is damaged: %s%s %s", in->path,
                   attribute ? format_short("the attribute %s of ", excerpt(attribute).text).text
                             : "the dataset ",
                   excerpt(object).text, change);
        }
    }
    if (changes > MOST_NAMED) {
        report("%zu more of the file's datasets and attributes have changed", changes - MOST_NAMED);
    }
    free(text);
    return changes == 0;
}
