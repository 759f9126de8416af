/* Copying shards into a result. */
#include "store/merge.h"

#include <inttypes.h>
#include <stdlib.h>

#include "store/describe.h"
#include "store/reader.h"
#include "util/checksum.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

enum { BATCH_POINTS = 1 << 18 }; /* read at a time, unless one tile is larger */

typedef struct transfer {
    reader in;
    layout layout; /* of the shard */
    const partial_file *out;
    void *buffer;
    uint64_t capacity; /* points */
    uint64_t checksum;
} transfer;

static exit_status copy_axis(transfer *copy, int axis)
{
    const char *name = grid_axis_name(copy->layout.kind, axis);
    uint64_t length = layout_axis_count(&copy->layout, axis);
    for (uint64_t start = 0; start < length; start += copy->capacity) {
        uint64_t count = length - start < copy->capacity ? length - start : copy->capacity;
        if (!reader_read(&copy->in, name, 0, 1, start, count, copy->buffer)) {
            return EXIT_BAD_INPUT;
        }
        copy->checksum += checksum_axis(axis, start, copy->buffer, count);
        if (!partial_file_put_axis(copy->out, axis, start, copy->buffer, count)) {
            return EXIT_FAILED;
        }
    }
    return EXIT_DONE;
}

static exit_status copy_batch(transfer *copy, dataset_id which, uint64_t first, uint64_t slots)
{
    uint64_t points = layout_tile_points(&copy->layout);
    if (!reader_read_as(&copy->in, datasets[which].name, partial_file_element_type(which), first,
                        slots, 0, points, copy->buffer)) {
        return EXIT_BAD_INPUT;
    }
    for (uint64_t i = 0; i < slots; i++) {
        tile part = layout_tile(&copy->layout, first + i);
        const void *values = (const uint8_t *)copy->buffer + i * points * datasets[which].bytes;
        copy->checksum += checksum_tile(first + i, which, values,
                                        part.columns * part.rows * datasets[which].bytes);
        int cause = partial_file_put_tile(copy->out, 0, part, which, values);
        if (cause != 0) {
            disk_cannot_write(copy->out->lock.output, cause);
            return EXIT_FAILED;
        }
    }
    return EXIT_DONE;
}

static exit_status copy_arrays(transfer *copy)
{
    exit_status status = EXIT_DONE;
    for (int axis = 0; axis < 2 && layout_has_axes(&copy->layout) && status == EXIT_DONE; axis++) {
        status = copy_axis(copy, axis);
    }
    uint64_t slots = layout_slots(&copy->layout);
    uint64_t batch = copy->capacity / layout_tile_points(&copy->layout);
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        uint64_t end = layout_has(&copy->layout, which) ? slots : 0;
        for (uint64_t first = 0; first < end && status == EXIT_DONE; first += batch) {
            if (stop_reason()) {
                return REPORT(EXIT_RESUMABLE,
                              "stopped by %s; the shards are untouched, so merge them again",
                              stop_reason());
            }
            status = copy_batch(copy, which, first, end - first < batch ? end - first : batch);
        }
    }
    int64_t expected = 0;
    if (status == EXIT_DONE && (!hdf_get_integer(copy->in.file, "shard", "checksum", &expected) ||
                                (uint64_t)expected != copy->checksum)) {
        return REPORT(EXIT_BAD_INPUT,
                      "%s is damaged: its values do not match their checksum; compute it again",
                      copy->in.path);
    }
    return status;
}

exit_status merge_copy(const shard_list *set, uint64_t index, const partial_file *out)
{
    uint64_t points = layout_tile_points(&set->layout);
    transfer copy = {.layout = set->layout,
                     .out = out,
                     .capacity = points > BATCH_POINTS ? points : BATCH_POINTS};
    copy.layout.shard = (shard){index, set->count};
    copy.buffer = malloc(copy.capacity * sizeof(double));
    if (!copy.buffer) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    exit_status status =
        reader_open(&copy.in, set->paths[index]) ? copy_arrays(&copy) : EXIT_BAD_INPUT;
    reader_close(&copy.in);
    free(copy.buffer);
    return status;
}

static bool keep_history(hid_t shards, uint64_t index, hid_t source)
{
    hid_t group = H5Gcreate2(shards, format_short("%" PRIu64, index).text, H5P_DEFAULT, H5P_DEFAULT,
                             H5P_DEFAULT);
    bool kept = run_stats_copy(source, group);
    return hdf_close(group) && kept;
}

bool merge_describe(hid_t file, void *context)
{
    const shard_list *set = context;
    hid_t shards = H5Gcreate2(file, "shards", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool written = shards >= 0 && run_stats_put(file, &set->stats);
    for (uint64_t index = 0; written && index < set->count; index++) {
        reader in;
        written = reader_open(&in, set->paths[index]) && keep_history(shards, index, in.file) &&
                  (index > 0 || describe_like(file, &set->layout, in.file));
        reader_close(&in);
    }
    return hdf_close(shards) && written;
}
