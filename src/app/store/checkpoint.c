#include "store/checkpoint.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>

#include "store/describe.h"
#include "util/disk.h"
#include "util/log.h"

static bool put_array(hid_t file, const char *name, hid_t type, hsize_t count, const void *values)
{
    return H5LTmake_dataset(file, name, 1, &count, type, values) >= 0;
}

static bool put_state(hid_t file, const draft *out, const checkpoint *state)
{
    const draft_frame *frame = &out->frame;
    return hdf_put_text(file, "/", "fingerprint", state->fingerprint.text) &&
           hdf_put_integer(file, "/", "replace", state->replace) &&
           hdf_put_integer(file, "/", "checksum", (int64_t)state->checksum) &&
           hdf_put_integer(file, "/", "bytes", (int64_t)frame->bytes) &&
           put_array(file, "done", H5T_NATIVE_UINT8, layout_slots(&out->layout), state->done) &&
           put_array(file, "offsets", H5T_NATIVE_UINT64, DRAFT_DATASETS, frame->offsets) &&
           put_array(file, "head", H5T_NATIVE_UINT8, frame->head_bytes, frame->head) &&
           describe_put_layout(file, &out->layout) && record_put(file, &state->record);
}

static bool write_file(const char *path, const draft *out, const checkpoint *state)
{
    errno = 0;
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    bool written = file >= 0 && put_state(file, out, state);
    return (hdf_close(file) && written && disk_sync_file(path)) || disk_cannot_write(path, errno);
}

bool checkpoint_save(const draft *out, const checkpoint *state)
{
    const char *path = out->next_checkpoint_path;
    return draft_sync(out) && write_file(path, out, state) && claim_check(&out->claim) &&
           (rename(path, out->checkpoint_path) == 0 || disk_cannot_write(path, errno));
}

/* The number of elements in a dataset; negative if it is missing. */
static hssize_t array_length(hid_t file, const char *name)
{
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    hssize_t length = H5Sget_simple_extent_npoints(space);
    hdf_close(space);
    hdf_close(dataset);
    return length;
}

static bool get_array(hid_t file, const char *name, hid_t type, uint64_t count, void *values)
{
    return array_length(file, name) == (hssize_t)count &&
           H5LTread_dataset(file, name, type, values) >= 0;
}

static bool get_state(hid_t file, draft *out, checkpoint *state)
{
    draft_frame *frame = &out->frame;
    hssize_t head_bytes = array_length(file, "head");
    frame->head_bytes = (uint64_t)head_bytes;
    frame->head = head_bytes > 0 ? malloc(frame->head_bytes) : NULL;
    int64_t replace = 0;
    bool read =
        frame->head && hdf_get_integer(file, "/", "replace", &replace) &&
        hdf_get_integer(file, "/", "checksum", (int64_t *)&state->checksum) &&
        hdf_get_integer(file, "/", "bytes", (int64_t *)&frame->bytes) &&
        get_array(file, "done", H5T_NATIVE_UINT8, layout_slots(&out->layout), state->done) &&
        get_array(file, "offsets", H5T_NATIVE_UINT64, DRAFT_DATASETS, frame->offsets) &&
        get_array(file, "head", H5T_NATIVE_UINT8, frame->head_bytes, frame->head) &&
        record_get(file, &state->record);
    state->replace = replace != 0;
    return read;
}

static const char *load(hid_t file, draft *out, checkpoint *state)
{
    const layout *cut = &out->layout;
    layout saved;
    if (file < 0 || !describe_get_layout(file, &saved)) {
        return "is damaged";
    }
    if (!hdf_text_is(file, "provenance", "version", etawake_version())) {
        return "was made by another release of etawake";
    }
    if (!hdf_text_is(file, "/", "fingerprint", state->fingerprint.text)) {
        return "is of a different deck or point file";
    }
    if (saved.shard.index != cut->shard.index || saved.shard.count != cut->shard.count) {
        return "is of a different shard";
    }
    if (!layout_same_tiles(&saved, cut)) {
        return "was made by another build of etawake";
    }
    return get_state(file, out, state) ? NULL : "is damaged";
}

const char *checkpoint_load(draft *out, checkpoint *state)
{
    hid_t file = H5Fopen(out->checkpoint_path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const char *objection = load(file, out, state);
    hdf_close(file);
    return objection;
}
