#include "store/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

static bool open_file(reader *in)
{
    struct stat status;
    if (stat(in->path, &status) != 0 || access(in->path, R_OK) != 0) {
        return REPORT(false, "cannot read %s: %s", in->path, strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        return REPORT(false, "%s is not a regular file", in->path);
    }
    if (status.st_size == 0) {
        return REPORT(false, "%s is empty; it may have been truncated", in->path);
    }
    in->file = H5Fopen(in->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (in->file < 0) {
        return REPORT(false, "%s is %s", in->path,
                      hdf_has_signature(in->path) ? "truncated or damaged" : "not an HDF5 file");
    }
    return true;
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

static bool read_shape(reader *in)
{
    bool known = reader_find_kind(in);
    int rank = grid_kinds[in->kind].listed ? 1 : in->axes;
    hsize_t shape[GRID_AXES] = {1, 1, 1};
    hid_t dataset = H5Dopen2(in->file, "phi_ratio", H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    bool sound = known && H5Sget_simple_extent_ndims(space) == rank &&
                 H5Sget_simple_extent_dims(space, shape + GRID_AXES - rank, NULL) == rank;
    hdf_close(space);
    hdf_close(dataset);
    in->rows = shape[0] * shape[1];
    in->layer_rows = shape[1];
    in->columns = shape[2];
    return sound && in->rows > 0 && in->columns > 0;
}

/* What stands in the way of reading the file's points or cases, or NULL. */
static const char *find_fault(reader *in)
{
    if (reader_holds(in, "sweep")) {
        hssize_t cases = hdf_length(in->file, "value");
        in->kind = ETAWAKE_POINTS;
        in->rows = in->layer_rows = 1;
        in->columns = (uint64_t)cases;
        return cases > 0 ? NULL : "is damaged: /value is missing or empty";
    }
    if (reader_holds(in, "shard")) {
        return "is one shard of a result; join the shards with 'etawake merge'";
    }
    if (!reader_holds(in, "result")) {
        return "is not the result of a single run";
    }
    return read_shape(in) ? NULL : "is damaged: /phi_ratio is missing or does not fit the grid";
}

bool open_result_or_sweep(reader *in, const char *path)
{
    if (!reader_open(in, path)) {
        return false;
    }
    const char *fault = find_fault(in);
    if (fault) {
        reader_close(in);
    }
    return !fault || REPORT(false, "%s %s", path, fault);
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
