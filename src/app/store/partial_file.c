#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for fallocate */
#include "store/partial_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "util/format.h"
#include "util/disk.h"
#include "store/reader.h"
#include "util/log.h"

enum {
    PAGE_BYTES = 4096,            /* large datasets start on a page, so that rows tend to as well */
    LARGE_DATASET_BYTES = 1 << 20 /* for smaller ones the padding would show */
};

bool draft_open(draft *out, const char *output, const layout *cut)
{
    hdf_start();
    *out = (draft){.layout = *cut, .descriptor = -1};
    if (!claim_take(&out->claim, output)) {
        return false;
    }
    out->path = text_format("%s/data", out->claim.folder);
    out->checkpoint_path = text_format("%s/checkpoint", out->claim.folder);
    out->next_checkpoint_path = text_format("%s/checkpoint.new", out->claim.folder);
    return draft_is_ours(out);
}

bool draft_is_ours(const draft *out)
{
    return out->path && out->checkpoint_path && out->next_checkpoint_path &&
           disk_has(out->claim.owner_file);
}

/* Having lost the claim is the better explanation of any failure. */
static bool cannot_write(const draft *out)
{
    int cause = errno;
    return claim_check(&out->claim) && disk_cannot_write(out->claim.output, cause);
}

bool draft_has_checkpoint(const draft *out)
{
    return disk_has(out->checkpoint_path) && disk_has(out->path);
}

/* The checkpoint goes first, lest it come to stand for another file. */
bool draft_discard(draft *out)
{
    free(out->frame.head);
    out->frame = (draft_frame){0};
    return (disk_remove(out->checkpoint_path) && disk_remove(out->next_checkpoint_path) &&
            disk_remove(out->path)) ||
           cannot_write(out);
}

bool draft_fits(const draft *out)
{
    struct statvfs disk;
    if (statvfs(out->claim.folder, &disk) != 0 || disk.f_blocks == 0) {
        return true;
    }
    double needed = (double)layout_bytes(&out->layout);
    double room = (double)disk.f_bavail * (double)disk.f_frsize;
    return needed <= room ||
           REPORT(false,
                  "%s needs %s, but the free space on its disk is %s; make room, write elsewhere "
                  "with -o, or use a smaller grid",
                  out->claim.output, amount_of_bytes(needed).text, amount_of_bytes(room).text);
}

hid_t draft_element_type(int dataset)
{
    return dataset == QUANTITY_STATUS ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE;
}

/* Returns the rank of dataset `index`, or 0 if the file has no such dataset. */
static int dataset_shape(const layout *cut, int index, hsize_t shape[2])
{
    if (index >= QUANTITY_COUNT) {
        shape[0] = layout_axis_count(cut, index - QUANTITY_COUNT);
        return layout_has_axes(cut);
    }
    if (!layout_has(cut, index)) {
        return 0;
    }
    bool packed = cut->shard.count > 0;
    bool list = cut->kind == ETAWAKE_POINTS && !packed;
    shape[0] = packed ? layout_slots(cut) : list ? cut->columns : cut->rows;
    shape[1] = packed ? layout_tile_points(cut) : cut->columns;
    return list ? 1 : 2;
}

static hid_t create_dataset(hid_t file, const layout *cut, int index, hid_t space)
{
    const char *name = index < QUANTITY_COUNT ? quantities[index].name
                                              : format_axis_name(cut->kind, index - QUANTITY_COUNT);
    hid_t type = draft_element_type(index);
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(properties, false);
    hid_t dataset = H5Dcreate2(file, name, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    hdf_close(properties);
    return dataset;
}

/* HDF5 gives a dataset its place in the file when the first element is written. */
static bool place_dataset(hid_t dataset, hid_t type, uint64_t *offset)
{
    static const hsize_t corner[2] = {0, 0};
    static const double zero = 0; /* in either type */
    hid_t space = H5Dget_space(dataset);
    hid_t scalar = H5Screate(H5S_SCALAR);
    bool placed = H5Sget_simple_extent_npoints(space) == 0;
    if (!placed && H5Sselect_elements(space, H5S_SELECT_SET, 1, corner) >= 0 &&
        H5Dwrite(dataset, type, scalar, space, H5P_DEFAULT, &zero) >= 0) {
        *offset = H5Dget_offset(dataset);
        placed = *offset != HADDR_UNDEF;
    }
    hdf_close(scalar);
    hdf_close(space);
    return placed;
}

/* All datasets are made before any is placed, which keeps HDF5's records at the head. */
static bool lay_out(hid_t file, draft *out)
{
    hid_t datasets[DRAFT_DATASETS];
    bool sound = true;
    for (int index = 0; index < DRAFT_DATASETS; index++) {
        hsize_t shape[2];
        int rank = dataset_shape(&out->layout, index, shape);
        hid_t space = rank > 0 ? H5Screate_simple(rank, shape, NULL) : -1;
        datasets[index] = rank > 0 ? create_dataset(file, &out->layout, index, space) : -1;
        sound = sound && (rank == 0 || datasets[index] >= 0);
        hdf_close(space);
    }
    for (int index = 0; index < DRAFT_DATASETS; index++) {
        if (datasets[index] >= 0) {
            sound = sound && place_dataset(datasets[index], draft_element_type(index),
                                           &out->frame.offsets[index]);
            sound = hdf_close(datasets[index]) && sound;
        }
    }
    return sound;
}

static bool write_skeleton(draft *out)
{
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_alignment(access, LARGE_DATASET_BYTES, PAGE_BYTES);
    H5Pset_small_data_block_size(access, 0);
    H5Pset_sieve_buf_size(access, 0);
    errno = 0;
    hid_t file = H5Fcreate(out->path, H5F_ACC_EXCL, H5P_DEFAULT, access);
    bool laid = file >= 0 && lay_out(file, out);
    hdf_close(access);
    return hdf_close(file) && laid;
}

static bool read_head(draft *out)
{
    draft_frame *frame = &out->frame;
    struct stat status;
    if (fstat(out->descriptor, &status) != 0) {
        return false;
    }
    frame->bytes = frame->head_bytes = (uint64_t)status.st_size;
    for (int index = 0; index < DRAFT_DATASETS; index++) {
        if (frame->offsets[index] > 0 && frame->offsets[index] < frame->head_bytes) {
            frame->head_bytes = frame->offsets[index];
        }
    }
    frame->head = malloc(frame->head_bytes);
    return frame->head &&
           pread(out->descriptor, frame->head, frame->head_bytes, 0) == (ssize_t)frame->head_bytes;
}

/* Takes the space now where the file system can, so that a disk cannot fill up hours later.
 * posix_fallocate would write to every block where it cannot. */
static bool reserve(const draft *out)
{
#ifdef __linux__
    return fallocate(out->descriptor, 0, 0, (off_t)out->frame.bytes) == 0 ||
           (errno != ENOSPC && errno != EDQUOT);
#else
    return out != NULL;
#endif
}

/* The claim is checked after opening, so that the descriptor cannot be a successor's file. */
static bool open_data(draft *out)
{
    out->descriptor = open(out->path, O_RDWR);
    return out->descriptor >= 0 ? claim_check(&out->claim) : cannot_write(out);
}

bool draft_create(draft *out)
{
    if (!write_skeleton(out)) {
        return cannot_write(out);
    }
    return open_data(out) && ((read_head(out) && reserve(out)) || cannot_write(out));
}

static int write_at(const draft *out, uint64_t offset, const void *bytes, uint64_t count)
{
    for (const uint8_t *next = bytes; count > 0;) {
        ssize_t written = pwrite(out->descriptor, next, count, (off_t)offset);
        if (written <= 0) {
            return written < 0 ? errno : EIO;
        }
        next += written;
        offset += (uint64_t)written;
        count -= (uint64_t)written;
    }
    return 0;
}

/* Putting back the head and the length undoes whatever an unfinished draft_publish did. */
bool draft_reopen(draft *out)
{
    struct stat status;
    if (!open_data(out)) {
        return false;
    }
    if (fstat(out->descriptor, &status) != 0) {
        return cannot_write(out);
    }
    if ((uint64_t)status.st_size < out->frame.bytes) {
        return REPORT(false, "%s is truncated; remove %s to start afresh", out->path,
                      out->claim.folder);
    }
    errno = write_at(out, 0, out->frame.head, out->frame.head_bytes);
    return (errno == 0 && ftruncate(out->descriptor, (off_t)out->frame.bytes) == 0) ||
           cannot_write(out);
}

bool draft_put_axis(const draft *out, int axis, uint64_t start, const double *values,
                    uint64_t count)
{
    uint64_t offset = out->frame.offsets[QUANTITY_COUNT + axis] + start * sizeof *values;
    errno = write_at(out, offset, values, count * sizeof *values);
    return errno == 0 || cannot_write(out);
}

int draft_put_tile(const draft *out, uint64_t slot, tile part, quantity which, const void *values)
{
    const layout *cut = &out->layout;
    uint64_t first = cut->shard.count > 0 ? slot * layout_tile_points(cut)
                                          : part.row * cut->columns + part.column;
    uint64_t bytes = quantities[which].bytes;
    return write_at(out, out->frame.offsets[which] + first * bytes, values,
                    part.rows * part.columns * bytes);
}

/* Whether the draft's name still leads to the file that the tiles went into. */
static bool is_in_place(const draft *out)
{
    struct stat named;
    struct stat opened;
    return claim_check(&out->claim) &&
           ((stat(out->path, &named) == 0 && fstat(out->descriptor, &opened) == 0 &&
             named.st_ino == opened.st_ino) ||
            REPORT(false, "%s was removed or replaced during the run", out->path));
}

bool draft_sync(const draft *out)
{
    return (disk_sync(out->descriptor) || cannot_write(out)) && is_in_place(out);
}

bool draft_publish(draft *out, bool replace, bool (*describe)(hid_t file, void *context),
                   void *context)
{
    const char *output = out->claim.output;
    if (!is_in_place(out)) {
        return false;
    }
    errno = 0;
    hid_t file = H5Fopen(out->path, H5F_ACC_RDWR, H5P_DEFAULT);
    bool described = file >= 0 && describe(file, context);
    if (!hdf_close(file) || !described) {
        return cannot_write(out);
    }
    if (!draft_sync(out)) {
        return false;
    }
    if (!replace && disk_has(output)) {
        return REPORT(false, "%s appeared during the run; add --force to replace it", output);
    }
    if (rename(out->path, output) != 0) {
        return cannot_write(out);
    }
    disk_sync_folder_of(output);
    return true;
}

void draft_close(draft *out)
{
    if (out->descriptor >= 0) {
        close(out->descriptor);
    }
    if (draft_is_ours(out) && !draft_has_checkpoint(out)) {
        draft_discard(out);
    }
    claim_release(&out->claim);
    free(out->path);
    free(out->checkpoint_path);
    free(out->next_checkpoint_path);
    free(out->frame.head);
    *out = (draft){.descriptor = -1};
}
