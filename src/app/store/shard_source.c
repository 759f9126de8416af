#include "store/shard_source.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "store/dusty_units.h"
#include "store/partial_file.h"
#include "util/checksum.h"
#include "util/disk.h"
#include "util/log.h"

static bool report_damage(const shard_source *source)
{
    return REPORT(
        false, "%s is damaged: its values do not match their checksum; to compute it again, run%s",
        source->in.path,
        shard_renewal(source->in.path, source->in.path, source->layout.shard).text);
}

advice shard_renewal(const char *path, const char *sound_one, shard share)
{
    short_text flags =
        format_short(" --force --shard %" PRIu64 "/%" PRIu64, share.index, share.count);
    return advice_for_deck_in("run", sound_one, path, flags.text);
}

bool shard_source_open(shard_source *source, const char *path, const layout *cut)
{
    *source = (shard_source){.layout = *cut, .slots = layout_slots(cut), .descriptor = -1};
    return reader_open(&source->in, path) &&
           (hdf_get_integer(source->in.file, "shard", "checksum", (int64_t *)&source->expected) ||
            report_damage(source));
}

void shard_source_close(shard_source *source)
{
    reader_close(&source->in);
    if (source->descriptor >= 0) {
        close(source->descriptor);
    }
}

bool shard_source_read_axis(shard_source *source, int axis, uint64_t start, uint64_t count,
                            double *values)
{
    const char *name = grid_axis_name(source->layout.kind, axis);
    if (!reader_read(&source->in, name, 0, 1, start, count, values)) {
        return false;
    }
    source->checksum += checksum_axis(axis, start, values, count);
    return true;
}

/* Where the dataset begins, if it is one stretch of native numbers with a row for each slot. */
static haddr_t plain_offset(const shard_source *source, dataset_id which)
{
    hid_t data = H5Dopen2(source->in.file, datasets[which].name, H5P_DEFAULT);
    hid_t type = H5Dget_type(data);
    hid_t space = H5Dget_space(data);
    hsize_t shape[2];
    bool plain = H5Tequal(type, skeleton_element_type(which)) > 0 &&
                 H5Sget_simple_extent_ndims(space) == 2 &&
                 H5Sget_simple_extent_dims(space, shape, NULL) == 2 && shape[0] == source->slots &&
                 shape[1] == layout_tile_points(&source->layout);
    haddr_t offset = plain ? H5Dget_offset(data) : HADDR_UNDEF;
    hdf_close(space);
    hdf_close(type);
    hdf_close(data);
    return offset;
}

bool shard_source_leave_hdf(shard_source *source)
{
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        if (layout_has(&source->layout, which)) {
            source->offsets[which] = plain_offset(source, which);
            if (source->offsets[which] == HADDR_UNDEF) {
                return false;
            }
        }
    }
    source->descriptor = open(source->in.path, O_RDONLY);
    if (source->descriptor < 0) {
        return false;
    }
    reader_close(&source->in);
    return true;
}

static bool read_at(const shard_source *source, uint64_t offset, uint8_t *bytes, uint64_t count)
{
    int cause = disk_read_at(source->descriptor, offset, bytes, count);
    return cause == 0 || disk_cannot_read(source->in.path, cause);
}

bool shard_source_read_tiles(shard_source *source, dataset_id which, uint64_t first, uint64_t count,
                             uint8_t *values)
{
    if (first >= source->slots) {
        return true;
    }
    count = least_of(count, source->slots - first);
    uint64_t points = layout_tile_points(&source->layout);
    uint64_t tile_bytes = points * datasets[which].bytes;
    bool read = source->descriptor >= 0
                    ? read_at(source, source->offsets[which] + first * tile_bytes, values,
                              count * tile_bytes)
                    : reader_read_as(&source->in, datasets[which].name,
                                     skeleton_element_type(which), first, count, 0, points, values);
    for (uint64_t i = 0; read && i < count; i++) {
        tile part = layout_tile(&source->layout, first + i);
        source->checksum += checksum_tile(first + i, which, values + i * tile_bytes,
                                          part.columns * part.rows * datasets[which].bytes);
    }
    return read;
}

bool shard_source_verify(const shard_source *source)
{
    return source->checksum == source->expected || report_damage(source);
}
