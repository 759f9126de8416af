#include "store/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "grid/datasets.h"
#include "store/seal.h"
#include "store/sweep_columns.h"
#include "util/disk.h"
#include "util/log.h"

static bool open_file(reader *in)
{
    struct stat status;
    if (path_look(in->path, &status) != PATH_PRESENT) {
        return disk_cannot_read(in->path, errno);
    }
    if (!S_ISREG(status.st_mode)) {
        return REPORT(false, "%s is not a regular file", in->path);
    }
    seal_state seal = seal_check(in->path);
    if (seal == SEAL_UNREADABLE) {
        return disk_cannot_read(in->path, errno);
    }
    in->is_sealed = seal == SEAL_INTACT;
    if (seal == SEAL_INTACT || seal == SEAL_ABSENT) {
        in->file = H5Fopen(in->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    }
    if (in->file < 0 && in->is_sealed) {
        return REPORT(false, "cannot read %s, though it is not damaged; try again", in->path);
    }
    in->is_damaged = in->file < 0;
    return in->file >= 0 ||
           REPORT(false, "%s is %s", in->path,
                  status.st_size == 0    ? "empty; it may have been truncated"
                  : seal == SEAL_FOREIGN ? "not an HDF5 file"
                  : seal == SEAL_BROKEN
                      ? "damaged: its attributes and other records do not match their checksum"
                      : "truncated or damaged");
}

static bool check_version(const reader *in)
{
    int64_t version = 0;
    if (hdf_get_integer(in->file, "/", "format_version", &version) && version > FORMAT_VERSION) {
        return REPORT(false,
                      "%s has format version %" PRId64 ", and this etawake reads up to version %d; "
                      "use a newer release",
                      in->path, version, FORMAT_VERSION);
    }
    if (version < 1 || H5Aexists(in->file, "content") <= 0) {
        return REPORT(false, "%s is an HDF5 file, but not one that etawake wrote", in->path);
    }
    return true;
}

bool reader_open(reader *in, const char *path)
{
    hdf_start();
    *in = (reader){.path = path, .file = -1, .axes = 2};
    if (open_file(in) && check_version(in)) {
        return true;
    }
    reader_close(in);
    return false;
}

bool reader_holds(const reader *in, const char *content)
{
    return hdf_text_is(in->file, "/", "content", content);
}

bool reader_find_kind(reader *in)
{
    for (etawake_grid_kind kind = 0; grid_kind_names[kind]; kind++) {
        if (hdf_text_is(in->file, "/", "grid_kind", grid_kind_names[kind])) {
            int64_t layers = hdf_exists(in->file, "z");
            (void)(reader_holds(in, "shard") &&
                   hdf_get_integer(in->file, "shard", "layers", &layers));
            in->kind = kind;
            in->axes = layers > 0 && !grid_is_curved(kind) ? 3 : 2;
            return true;
        }
    }
    return false;
}

static bool misfits(const reader *in, const char *dataset, bool exists)
{
    return REPORT(false, "%s is damaged: /%s %s", in->path, dataset,
                  exists ? "has the wrong size for the grid" : "is missing");
}

/* The grid is what its axes say, if that agrees with the count of the points that were solved. */
static bool read_axes(reader *in)
{
    hssize_t lengths[GRID_AXES] = {1, 1, 1};
    bool listed = grid_kinds[in->kind].listed;
    for (int axis = 0; axis < in->axes; axis++) {
        const char *name = grid_axis_name(in->kind, axis);
        lengths[axis] = hdf_length(in->file, name);
        if (lengths[axis] <= 0 || (listed && lengths[axis] != lengths[0])) {
            return misfits(in, name, hdf_exists(in->file, name));
        }
    }
    in->columns = (uint64_t)lengths[0];
    in->layer_rows = listed ? 1 : (uint64_t)lengths[1];
    in->rows = listed ? 1 : in->layer_rows * (uint64_t)lengths[2];
    double points = (double)in->columns * (double)in->rows;
    return hdf_number_or(in->file, "accuracy", "points", points) == points ||
           REPORT(false, "%s is damaged: its axes do not match the points that were solved",
                  in->path);
}

static bool check_dataset(const reader *in, const char *name, bool is_needed)
{
    hdf_shape shape = hdf_shape_of(in->file, name);
    bool exists = shape.rank > 0 || hdf_exists(in->file, name);
    bool fits = shape.rank == (grid_kinds[in->kind].listed ? 1 : in->axes) &&
                shape.sides[2] == in->columns && shape.sides[1] == in->layer_rows &&
                shape.sides[0] * shape.sides[1] == in->rows;
    return fits || !(exists || is_needed) || misfits(in, name, exists);
}

static bool check_grid(reader *in)
{
    bool sound =
        (reader_find_kind(in) ||
         REPORT(false, "%s is damaged: it does not say what kind of grid it has", in->path)) &&
        read_axes(in);
    for (dataset_id which = 0; sound && which < DATASET_COUNT; which++) {
        sound = check_dataset(in, datasets[which].name, datasets[which].field == 0);
    }
    return sound;
}

static bool check_table(reader *in)
{
    hssize_t cases = hdf_length(in->file, "value");
    in->kind = ETAWAKE_POINTS;
    in->rows = in->layer_rows = 1;
    in->columns = (uint64_t)cases;
    bool sound = cases > 0 || REPORT(false, "%s is damaged: /value is missing or empty", in->path);
    for (sweep_column column = 0; sound && column < SWEEP_COLUMNS; column++) {
        sound = check_dataset(in, sweep_column_name(column), false);
    }
    return sound;
}

bool reader_check_content(reader *in)
{
    if (reader_holds(in, "shard")) {
        return REPORT(false, "%s is one shard of a result; join the shards with 'etawake merge'",
                      in->path);
    }
    return reader_holds(in, "sweep") ? check_table(in)
           : reader_holds(in, "result")
               ? check_grid(in)
               : REPORT(false, "%s is not the result of a single run", in->path);
}

bool open_result_or_sweep(reader *in, const char *path)
{
    bool sound = reader_open(in, path) && reader_check_content(in);
    if (!sound) {
        reader_close(in);
    }
    return sound;
}

advice reader_rerun_advice(const reader *in, const char *flags)
{
    advice command = advice_for_stored_deck("run", in->path, flags);
    int64_t index = 0;
    int64_t count = 0;
    if (reader_holds(in, "shard") && hdf_get_integer(in->file, "shard", "index", &index) &&
        hdf_get_integer(in->file, "shard", "count", &count)) {
        advice_add(&command, format_short(" --shard %" PRId64 "/%" PRId64, index, count).text);
    }
    return command;
}

void reader_close(reader *in)
{
    hdf_close(in->file);
    in->file = -1;
}

bool reader_read_as(const reader *in, const char *dataset, hid_t type, uint64_t row, uint64_t rows,
                    uint64_t column, uint64_t columns, void *values)
{
    hid_t data = H5Dopen2(in->file, dataset, H5P_DEFAULT);
    hid_t space = H5Dget_space(data);
    int rank = H5Sget_simple_extent_ndims(space);
    bool volume = rank == GRID_AXES && in->layer_rows > 0;
    const hsize_t start[GRID_AXES] = {volume ? row / in->layer_rows : 0,
                                      volume ? row % in->layer_rows : row, column};
    const hsize_t count[GRID_AXES] = {1, rows, columns};
    bool fits = volume || rank == 2 || (rank == 1 && row == 0 && rows == 1);
    hid_t memory = fits ? H5Screate_simple(rank, count + GRID_AXES - rank, NULL) : -1;
    bool read = fits &&
                H5Sselect_hyperslab(space, H5S_SELECT_SET, start + GRID_AXES - rank, NULL,
                                    count + GRID_AXES - rank, NULL) >= 0 &&
                H5Dread(data, type, memory, space, H5P_DEFAULT, values) >= 0;
    hdf_close(memory);
    hdf_close(space);
    hdf_close(data);
    return read || REPORT(false, "cannot read the dataset %s of %s", dataset, in->path);
}
