#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for fallocate */
#include "store/partial_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "store/manifest.h"
#include "store/seal.h"
#include "util/checksum.h"
#include "util/disk.h"
#include "util/log.h"

enum {
    PAGE_BYTES = 4096,            /* large datasets start on a page, so that rows tend to as well */
    LARGE_DATASET_BYTES = 1 << 20 /* for smaller ones the padding would show */
};

static path_text checkpoint_path(const char *name)
{
    return lock_file(name, "checkpoint");
}

static path_text data_path(const char *name)
{
    return lock_file(name, "data");
}

/* A folder that may not be searched cannot be written either, which is the better message. */
static bool is_saved_beside(const char *name)
{
    return (path_exists(lock_folder(name).text) || errno != EACCES) &&
           path_may_exist(checkpoint_path(name).text) && path_may_exist(data_path(name).text);
}

/* The name beside which the work on `output` lies. */
static path_text work_name(const char *output)
{
    return is_saved_beside(output) ? path_format("%s", output) : path_target(output);
}

bool partial_file_is_saved(const char *output)
{
    return is_saved_beside(work_name(output).text);
}

path_text partial_file_folder(const char *output)
{
    return lock_folder(work_name(output).text);
}

path_text partial_file_checkpoint(const char *output)
{
    return checkpoint_path(work_name(output).text);
}

static void work_beside(partial_file *out, const char *name)
{
    out->path = data_path(name);
    out->checkpoint = checkpoint_path(name);
    out->next_checkpoint = lock_file(name, "checkpoint.new");
}

exit_status partial_file_open(partial_file *out, const char *output, const layout *cut)
{
    hdf_start();
    *out = (partial_file){.target = path_target(output), .layout = *cut, .descriptor = -1};
    exit_status status = lock_take(&out->lock, out->target.text);
    path_text beside_link = lock_folder(output);
    if (status == EXIT_DONE && path_may_exist(beside_link.text) &&
        !path_same_file(beside_link.text, out->lock.folder.text)) {
        status = lock_take(&out->link_lock, output);
    }
    out->locked = status == EXIT_DONE;
    work_beside(out, is_saved_beside(output) ? output : out->target.text);
    return status;
}

bool partial_file_is_ours(const partial_file *out)
{
    return out->locked && path_exists(out->lock.owner_file.text);
}

/* Having lost the lock is the better explanation of any failure. */
static bool cannot_write(const partial_file *out)
{
    int cause = errno;
    return lock_check(&out->lock) && disk_cannot_write(out->lock.output, cause);
}

/* The checkpoint goes first, lest it come to stand for another file. */
static bool discard(partial_file *out)
{
    free(out->offsets.head);
    out->offsets = (file_offsets){0};
    return (disk_remove(out->checkpoint.text) && disk_remove(out->next_checkpoint.text) &&
            disk_remove(out->path.text)) ||
           cannot_write(out);
}

static bool discard_beside(partial_file *out, const char *name)
{
    work_beside(out, name);
    return discard(out);
}

static bool fits(const partial_file *out)
{
    struct statvfs disk;
    if (statvfs(out->lock.folder.text, &disk) != 0 || disk.f_blocks == 0) {
        return true;
    }
    double needed = (double)layout_bytes(&out->layout);
    double room = (double)disk.f_bavail * (double)disk.f_frsize;
    return needed <= room ||
           REPORT(false,
                  "%s needs %s, but the free space on its disk is %s; make room, write elsewhere "
                  "with -o, or use a smaller grid",
                  out->lock.output, format_bytes(needed).text, format_bytes(room).text);
}

static bool write_skeleton(partial_file *out)
{
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_alignment(access, LARGE_DATASET_BYTES, PAGE_BYTES);
    H5Pset_small_data_block_size(access, 0);
    H5Pset_sieve_buf_size(access, 0);
    errno = 0;
    hid_t file = H5Fcreate(out->path.text, H5F_ACC_EXCL, H5P_DEFAULT, access);
    bool laid = file >= 0 && skeleton_lay_out(file, &out->layout, out->offsets.of);
    hdf_close(access);
    return hdf_close(file) && laid;
}

static bool read_head(partial_file *out)
{
    file_offsets *offsets = &out->offsets;
    struct stat status;
    if (fstat(out->descriptor, &status) != 0) {
        return false;
    }
    offsets->bytes = offsets->head_bytes = (uint64_t)status.st_size;
    for (int index = 0; index < FILE_DATASETS; index++) {
        if (offsets->of[index] > 0 && offsets->of[index] < offsets->head_bytes) {
            offsets->head_bytes = offsets->of[index];
        }
    }
    offsets->head = malloc(offsets->head_bytes);
    return offsets->head && pread(out->descriptor, offsets->head, offsets->head_bytes, 0) ==
                                (ssize_t)offsets->head_bytes;
}

/* Takes the space now where the file system can, so that a disk cannot fill up hours later.
 * posix_fallocate would write to every block where it cannot. */
static bool reserve(const partial_file *out)
{
#ifdef __linux__
    return fallocate(out->descriptor, 0, 0, (off_t)out->offsets.bytes) == 0 ||
           (errno != ENOSPC && errno != EDQUOT);
#else
    return out != NULL;
#endif
}

/* The lock is checked after opening, so that the descriptor cannot be a successor's file. */
static bool open_data(partial_file *out)
{
    out->descriptor = open(out->path.text, O_RDWR);
    return out->descriptor >= 0 ? lock_check(&out->lock) : cannot_write(out);
}

exit_status partial_file_create(partial_file *out)
{
    if ((out->link_lock.output && !discard_beside(out, out->link_lock.output)) ||
        !discard_beside(out, out->target.text)) {
        return EXIT_FAILED;
    }
    if (!fits(out)) {
        return EXIT_BAD_INPUT;
    }
    bool made = (write_skeleton(out) || cannot_write(out)) && open_data(out) &&
                ((read_head(out) && reserve(out)) || cannot_write(out));
    return made ? EXIT_DONE : EXIT_FAILED;
}

/* Putting back the head and the length undoes whatever an unfinished partial_file_publish did. */
bool partial_file_reopen(partial_file *out)
{
    if (!open_data(out)) {
        return false;
    }
    errno = disk_write_at(out->descriptor, 0, out->offsets.head, out->offsets.head_bytes);
    return (errno == 0 && ftruncate(out->descriptor, (off_t)out->offsets.bytes) == 0) ||
           cannot_write(out);
}

bool partial_file_put_axis(const partial_file *out, int axis, uint64_t start, const double *values,
                           uint64_t count)
{
    uint64_t offset = out->offsets.of[DATASET_COUNT + axis] + start * sizeof *values;
    errno = disk_write_at(out->descriptor, offset, values, count * sizeof *values);
    return errno == 0 || cannot_write(out);
}

bool partial_file_put_points(const partial_file *out, dataset_id which, uint64_t first,
                             const void *values, uint64_t count)
{
    uint64_t bytes = datasets[which].bytes;
    errno = disk_write_at(out->descriptor, out->offsets.of[which] + first * bytes, values,
                          count * bytes);
    return errno == 0 || cannot_write(out);
}

bool partial_file_get_axis(const partial_file *out, int axis, uint64_t start, double *values,
                           uint64_t count)
{
    uint64_t offset = out->offsets.of[DATASET_COUNT + axis] + start * sizeof *values;
    int cause = disk_read_at(out->descriptor, offset, values, count * sizeof *values);
    return cause == 0 || disk_cannot_read(out->path.text, cause);
}

/* As layout_stretch, but a shard keeps each tile in one piece. */
static stretch stored_stretch(const layout *cut, uint64_t slot, tile part, uint64_t index)
{
    return cut->shard.count == 0 ? layout_stretch(cut, part, index)
                                 : (stretch){slot * layout_tile_points(cut),
                                             index == 0 ? part.rows * part.columns : 0};
}

int partial_file_put_tile(const partial_file *out, uint64_t slot, tile part, dataset_id which,
                          const void *values)
{
    uint64_t bytes = datasets[which].bytes;
    int cause = 0;
    stretch points;
    for (uint64_t n = 0;
         cause == 0 && (points = stored_stretch(&out->layout, slot, part, n)).count > 0; n++) {
        cause =
            disk_write_at(out->descriptor, out->offsets.of[which] + points.first * bytes,
                          (const char *)values + n * points.count * bytes, points.count * bytes);
    }
    return cause;
}

bool partial_file_get_tile(const partial_file *out, uint64_t slot, tile part, dataset_id which,
                           void *values)
{
    uint64_t bytes = datasets[which].bytes;
    int cause = 0;
    stretch points;
    for (uint64_t n = 0;
         cause == 0 && (points = stored_stretch(&out->layout, slot, part, n)).count > 0; n++) {
        cause = disk_read_at(out->descriptor, out->offsets.of[which] + points.first * bytes,
                             (char *)values + n * points.count * bytes, points.count * bytes);
    }
    return cause == 0 || disk_cannot_read(out->path.text, cause);
}

uint64_t partial_file_tile_sum(const layout *cut, uint64_t slot, tile part, dataset_id which,
                               const void *values)
{
    uint64_t bytes = datasets[which].bytes;
    if (cut->shard.count > 0) {
        return checksum_tile(slot, which, values, part.rows * part.columns * bytes);
    }
    uint64_t sum = 0;
    stretch points;
    for (uint64_t n = 0; (points = layout_stretch(cut, part, n)).count > 0; n++) {
        sum += checksum_array(points.first, (const char *)values + n * points.count * bytes,
                              points.count, bytes);
    }
    return sum;
}

/* Whether the partial file's name still leads to the file that the tiles went into. */
static bool is_in_place(const partial_file *out)
{
    struct stat opened;
    return lock_check(&out->lock) && (fstat(out->descriptor, &opened) == 0 || cannot_write(out)) &&
           (path_has_inode(out->path.text, &opened) ||
            REPORT(false, "%s was removed or replaced during the run, or cannot be read",
                   out->path.text));
}

bool partial_file_sync(const partial_file *out)
{
    return (disk_sync(out->descriptor) || cannot_write(out)) && is_in_place(out);
}

bool partial_file_publish(partial_file *out, bool replace, const uint64_t sums[DATASET_COUNT],
                          bool (*describe)(hid_t file, void *context), void *context)
{
    if (!is_in_place(out)) {
        return false;
    }
    errno = 0;
    hid_t file = H5Fopen(out->path.text, H5F_ACC_RDWR, H5P_DEFAULT);
    bool described = file >= 0 && describe(file, context) && manifest_put(file, &out->layout, sums);
    described = hdf_close(file) && described;
    if (!hdf_reads_were_sound()) {
        return false;
    }
    if (!described || !seal_file(out->descriptor, out->offsets.head_bytes, out->offsets.bytes)) {
        return cannot_write(out);
    }
    return partial_file_sync(out) && disk_rename(out->path.text, out->lock.output, replace);
}

void partial_file_unlock(partial_file *out)
{
    if (out->link_lock.output) {
        lock_release(&out->link_lock);
    }
    lock_release(&out->lock);
}

void partial_file_close(partial_file *out)
{
    if (out->descriptor >= 0) {
        close(out->descriptor);
    }
    if (partial_file_is_ours(out) &&
        !(path_may_exist(out->checkpoint.text) && path_may_exist(out->path.text))) {
        discard(out);
    }
    partial_file_unlock(out);
    free(out->offsets.head);
}
