/* Copying shards into a result.
 *
 * Tiles are dealt in rounds, so in each slot consecutive shards hold neighbouring tiles. A tile can
 * be as small as 256 bytes, and a write for each would cost several times what the bytes do. So a
 * group of shards is read side by side, and their tiles are joined into long writes. */
#include "store/merge.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "store/describe.h"
#include "store/dusty_units.h"
#include "store/shard_source.h"
#include "util/checksum.h"
#include "util/log.h"
#include "util/stop.h"

enum {
    BATCH_POINTS = 1 << 17, /* read at a time from a whole group, unless one tile is larger */
    JOINED_BYTES = 1 << 18, /* the most that is joined; with a batch, it fits in a cache */
    GROUP_SHARDS = 32       /* more would shorten the reads by more than the writes gain */
};

typedef struct transfer {
    shard_list *set;
    const partial_file *out;
    layout layout;   /* the set's, with */
    uint32_t *order; /* this, if it is radial */
    shard_source group[GROUP_SHARDS];
    uint64_t members;
    uint64_t capacity; /* of the batch, in points */
    dataset_id which;  /* is being copied */
    stretch waiting;   /* to be written from `joined` */
    uint8_t joined[JOINED_BYTES];
    double batch[]; /* an equal share for each member */
} transfer;

static exit_status copy_axis(transfer *copy, shard_source *source, int axis)
{
    uint64_t length = layout_axis_count(&source->layout, axis);
    for (uint64_t start = 0; start < length; start += copy->capacity) {
        uint64_t count = least_of(length - start, copy->capacity);
        if (!shard_source_read_axis(source, axis, start, count, copy->batch)) {
            return EXIT_BAD_INPUT;
        }
        if (!partial_file_put_axis(copy->out, axis, start, copy->batch, count)) {
            return EXIT_FAILED;
        }
    }
    return EXIT_DONE;
}

static exit_status find_order(transfer *copy, const reader *first_shard)
{
    const layout *cut = &copy->layout;
    uint64_t rows = layout_axis_count(cut, 1);
    double *y = malloc((rows + cut->layers) * sizeof *y);
    copy->layout.order = copy->order = malloc(cut->rows * sizeof *copy->order);
    exit_status status = y && copy->order ? EXIT_DONE : REPORT(EXIT_FAILED, "out of memory");
    if (status == EXIT_DONE && !(reader_read(first_shard, "y", 0, 1, 0, rows, y) &&
                                 reader_read(first_shard, "z", 0, 1, 0, cut->layers, y + rows))) {
        status = EXIT_BAD_INPUT;
    }
    if (status == EXIT_DONE &&
        etawake_order_rows(rows, y, cut->layers, y + rows, copy->order, NULL) != ETAWAKE_OK) {
        status = REPORT(EXIT_FAILED, "out of memory");
    }
    free(y);
    return status;
}

/* Opens shards from `first` on, and copies any axes. A shard that has to stay open in HDF5 is the
 * group's last, which bounds the memory. */
static exit_status open_group(transfer *copy, uint64_t first)
{
    layout cut = copy->set->layout;
    uint64_t room = copy->capacity / layout_tile_points(&cut);
    exit_status status = EXIT_DONE;
    shard_source *source = NULL;
    copy->members = 0;
    do {
        cut.shard = (shard){first + copy->members, copy->set->count};
        source = &copy->group[copy->members++];
        if (!shard_source_open(source, copy->set->paths[cut.shard.index], &cut)) {
            return EXIT_BAD_INPUT;
        }
        for (int axis = 0; axis < layout_axes(&cut) && layout_has_axes(&cut) && status == EXIT_DONE;
             axis++) {
            status = copy_axis(copy, source, axis);
        }
        if (status == EXIT_DONE && cut.radial && layout_has_axes(&cut)) {
            status = find_order(copy, &source->in);
        }
    } while (status == EXIT_DONE && shard_source_leave_hdf(source) && copy->members < room &&
             copy->members < GROUP_SHARDS && first + copy->members < copy->set->count);
    return status;
}

static bool write_waiting(transfer *copy)
{
    stretch points = copy->waiting;
    copy->waiting.count = 0;
    return partial_file_put_points(copy->out, copy->which, points.first, copy->joined,
                                   points.count);
}

static bool put_stretch(transfer *copy, stretch points, const uint8_t *values)
{
    uint64_t bytes = datasets[copy->which].bytes;
    stretch *waiting = &copy->waiting;
    copy->set->sums[copy->which] += checksum_array(points.first, values, points.count, bytes);
    if (points.count * bytes > JOINED_BYTES / 2) {
        return partial_file_put_points(copy->out, copy->which, points.first, values, points.count);
    }
    if (points.first != waiting->first + waiting->count ||
        (waiting->count + points.count) * bytes > JOINED_BYTES) {
        if (!write_waiting(copy)) {
            return false;
        }
        waiting->first = points.first;
    }
    memcpy(copy->joined + waiting->count * bytes, values, points.count * bytes);
    waiting->count += points.count;
    return true;
}

static bool put_tile(transfer *copy, tile part, const uint8_t *values)
{
    bool put = true;
    stretch points;
    for (uint64_t n = 0; put && (points = layout_stretch(&copy->layout, part, n)).count > 0; n++) {
        put = put_stretch(copy, points, values + n * points.count * datasets[copy->which].bytes);
    }
    return put;
}

/* Puts the group's tiles of one slot, which lie `spacing` bytes apart in `values`. A round starts
 * at any shard, and the last one may leave some out. */
static bool put_round(transfer *copy, uint64_t slot, const uint8_t *values, uint64_t spacing)
{
    tile tiles[GROUP_SHARDS];
    uint64_t lowest = 0;
    uint64_t lowest_start = UINT64_MAX;
    for (uint64_t member = 0; member < copy->members; member++) {
        const shard_source *source = &copy->group[member];
        tiles[member] = slot < source->slots ? layout_tile(&source->layout, slot) : (tile){0};
        uint64_t start = tiles[member].row * source->layout.columns + tiles[member].column;
        if (tiles[member].rows > 0 && start < lowest_start) {
            lowest = member;
            lowest_start = start;
        }
    }
    for (uint64_t i = 0; i < copy->members; i++) {
        uint64_t member = (lowest + i) % copy->members;
        if (!put_tile(copy, tiles[member], values + member * spacing)) {
            return false;
        }
    }
    return true;
}

static exit_status copy_batch(transfer *copy, uint64_t first, uint64_t slots)
{
    uint64_t tile_bytes = layout_tile_points(&copy->set->layout) * datasets[copy->which].bytes;
    uint64_t share = slots * tile_bytes;
    uint8_t *batch = (uint8_t *)copy->batch;
    for (uint64_t member = 0; member < copy->members; member++) {
        if (!shard_source_read_tiles(&copy->group[member], copy->which, first, slots,
                                     batch + member * share)) {
            return EXIT_BAD_INPUT;
        }
    }
    for (uint64_t i = 0; i < slots; i++) {
        if (!put_round(copy, first + i, batch + i * tile_bytes, share)) {
            return EXIT_FAILED;
        }
    }
    return write_waiting(copy) ? EXIT_DONE : EXIT_FAILED;
}

static exit_status copy_dataset(transfer *copy, dataset_id which)
{
    uint64_t end = copy->group[0].slots;
    for (uint64_t member = 1; member < copy->members; member++) {
        end = copy->group[member].slots > end ? copy->group[member].slots : end;
    }
    uint64_t slots = copy->capacity / layout_tile_points(&copy->set->layout) / copy->members;
    exit_status status = EXIT_DONE;
    copy->which = which;
    for (uint64_t first = 0; first < end && status == EXIT_DONE; first += slots) {
        if (stop_reason()) {
            return REPORT(EXIT_RESUMABLE,
                          "stopped by %s; the shards are untouched, so merge them again",
                          stop_reason());
        }
        status = copy_batch(copy, first, least_of(end - first, slots));
    }
    return status;
}

static exit_status copy_group(transfer *copy, uint64_t first)
{
    exit_status status = open_group(copy, first);
    for (dataset_id which = 0; which < DATASET_COUNT && status == EXIT_DONE; which++) {
        status = layout_has(&copy->set->layout, which) ? copy_dataset(copy, which) : EXIT_DONE;
    }
    for (uint64_t member = 0; member < copy->members; member++) {
        if (status == EXIT_DONE && !shard_source_verify(&copy->group[member])) {
            status = EXIT_BAD_INPUT;
        }
        shard_source_close(&copy->group[member]);
    }
    return status;
}

exit_status merge_copy(shard_list *set, const partial_file *out)
{
    uint64_t points = layout_tile_points(&set->layout);
    uint64_t capacity = points > BATCH_POINTS ? points : BATCH_POINTS;
    transfer *copy = calloc(1, sizeof *copy + capacity * sizeof *copy->batch);
    if (!copy) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    copy->set = set;
    copy->out = out;
    copy->layout = set->layout;
    copy->capacity = capacity;
    exit_status status = EXIT_DONE;
    for (uint64_t first = 0; first < set->count && status == EXIT_DONE; first += copy->members) {
        status = copy_group(copy, first);
    }
    free(copy->order);
    free(copy);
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
    return hdf_close(shards) && written && run_stats_put_mix(file, &set->stats);
}
