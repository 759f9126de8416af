#include "store/checkpoint.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/describe.h"
#include "util/disk.h"
#include "util/log.h"

/* HDF5 can tell that a file is cut short only from a whole superblock, which takes up to this. */
enum { SUPERBLOCK_BYTES = 96 };

static bool put_array(hid_t file, const char *name, hid_t type, hsize_t count, const void *values)
{
    return H5LTmake_dataset(file, name, 1, &count, type, values) >= 0;
}

static bool put_state(hid_t file, const partial_file *out, const checkpoint *state)
{
    const file_offsets *offsets = &out->offsets;
    return hdf_put_text(file, "/", "fingerprint", state->fingerprint.text) &&
           hdf_put_integer(file, "/", "replace", state->replace) &&
           hdf_put_integer(file, "/", "checksum", (int64_t)state->checksum) &&
           hdf_put_integer(file, "/", "bytes", (int64_t)offsets->bytes) &&
           put_array(file, "done", H5T_NATIVE_UINT8, layout_slots(&out->layout), state->done) &&
           put_array(file, "offsets", H5T_NATIVE_UINT64, FILE_DATASETS, offsets->of) &&
           put_array(file, "head", H5T_NATIVE_UINT8, offsets->head_bytes, offsets->head) &&
           describe_put_layout(file, &out->layout) && run_stats_put(file, &state->stats);
}

bool checkpoint_save(const partial_file *out, const checkpoint *state)
{
    const char *path = out->next_checkpoint.text;
    if (!partial_file_sync(out)) {
        return false;
    }
    hid_t file = hdf_create(path);
    bool written = file >= 0 && put_state(file, out, state);
    return (hdf_finish(file, path, written) || disk_cannot_write(path, errno)) &&
           lock_check(&out->lock) && disk_rename(path, out->checkpoint.text, true);
}

static bool get_array(hid_t file, const char *name, hid_t type, uint64_t count, void *values)
{
    return hdf_length(file, name) == (hssize_t)count &&
           H5LTread_dataset(file, name, type, values) >= 0;
}

/* Release 1.0.0 had no e_z before the axes, and no z after them. */
static bool get_offsets(hid_t file, uint64_t offsets[static FILE_DATASETS])
{
    if (!get_array(file, "offsets", H5T_NATIVE_UINT64, DATASET_E_Z + 2, offsets)) {
        return get_array(file, "offsets", H5T_NATIVE_UINT64, FILE_DATASETS, offsets);
    }
    memmove(offsets + DATASET_COUNT, offsets + DATASET_E_Z, 2 * sizeof *offsets);
    offsets[DATASET_E_Z] = offsets[DATASET_COUNT + 2] = 0;
    return true;
}

static bool get_state(hid_t file, const layout *cut, file_offsets *offsets, checkpoint *state)
{
    hssize_t head_bytes = hdf_length(file, "head");
    offsets->head_bytes = (uint64_t)head_bytes;
    offsets->head = head_bytes > 0 ? malloc(offsets->head_bytes) : NULL;
    int64_t replace = 0;
    bool read = offsets->head && hdf_get_integer(file, "/", "replace", &replace) &&
                hdf_get_integer(file, "/", "checksum", (int64_t *)&state->checksum) &&
                hdf_get_integer(file, "/", "bytes", (int64_t *)&offsets->bytes) &&
                get_array(file, "done", H5T_NATIVE_UINT8, layout_slots(cut), state->done) &&
                get_offsets(file, offsets->of) &&
                get_array(file, "head", H5T_NATIVE_UINT8, offsets->head_bytes, offsets->head) &&
                run_stats_get(file, &state->stats);
    state->replace = replace != 0;
    return read;
}

static herr_t note_truncation(unsigned depth, const H5E_error2_t *error, void *truncated)
{
    (void)depth;
    *(bool *)truncated |= error->min_num == H5E_TRUNCATED;
    return 0;
}

/* Call this straight after H5Fopen has failed, since it reads HDF5's reasons. */
static const char *why_not_opened(const char *path)
{
    bool truncated = false;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_truncation, &truncated);
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        return errno == EACCES ? "has a checkpoint that you have no permission to read"
                               : "has a checkpoint that cannot be read";
    }
    return truncated || status.st_size < SUPERBLOCK_BYTES ? "has a truncated checkpoint"
                                                          : "is damaged";
}

static const char *find_objection(hid_t file, fingerprint print, const layout *cut, bool *replace)
{
    layout saved;
    if (!describe_get_layout(file, &saved)) {
        return "is damaged";
    }
    if (!hdf_text_is(file, "/", "fingerprint", print.text)) {
        return "is of a different deck or point file, or of a release that misread them";
    }
    shard share = cut ? cut->shard : (shard){0};
    if (saved.shard.index != share.index || saved.shard.count != share.count) {
        return "is of a different shard";
    }
    if (cut && !layout_same_tiles(&saved, cut)) {
        return "was made by another build of etawake";
    }
    file_offsets offsets = {0};
    checkpoint state = {.done = malloc(layout_slots(&saved) + 1)};
    /* Without the memory to look, checkpoint_load is left to fail: that loses nothing. */
    bool damaged = state.done && !get_state(file, &saved, &offsets, &state);
    *replace = state.replace;
    free(offsets.head);
    free(state.done);
    return damaged ? "is damaged" : NULL;
}

const char *checkpoint_objection(const char *output, fingerprint print, const layout *cut,
                                 bool *replace)
{
    hdf_start();
    path_text path = partial_file_checkpoint(output);
    hid_t file = H5Fopen(path.text, H5F_ACC_RDONLY, H5P_DEFAULT);
    const char *objection =
        file < 0 ? why_not_opened(path.text) : find_objection(file, print, cut, replace);
    hdf_close(file);
    return objection;
}

bool checkpoint_load(partial_file *out, checkpoint *state)
{
    hid_t file = H5Fopen(out->checkpoint.text, H5F_ACC_RDONLY, H5P_DEFAULT);
    bool loaded = get_state(file, &out->layout, &out->offsets, state);
    hdf_close(file);
    return loaded || REPORT(false, "cannot read %s", out->checkpoint.text);
}
