#include "store/verify.h"

#include <stdlib.h>

#include "store/describe.h"
#include "store/manifest.h"
#include "store/run_stats.h"
#include "store/shard_source.h"
#include "util/log.h"

static bool read_shard(shard_source *source, double *values)
{
    const layout *cut = &source->layout;
    uint64_t room = layout_tile_points(cut);
    bool read = true;
    for (int axis = 0; axis < layout_axes(cut) && layout_has_axes(cut); axis++) {
        uint64_t length = layout_axis_count(cut, axis);
        for (uint64_t start = 0; read && start < length; start += room) {
            read =
                shard_source_read_axis(source, axis, start, least_of(room, length - start), values);
        }
    }
    shard_source_leave_hdf(source);
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        for (uint64_t slot = 0; read && layout_has(cut, which) && slot < source->slots; slot++) {
            read = shard_source_read_tiles(source, which, slot, 1, (uint8_t *)values);
        }
    }
    return read;
}

static bool shard_holds(const reader *in)
{
    layout cut;
    if (!describe_get_layout(in->file, &cut) || cut.shard.count == 0) {
        return REPORT(false, "%s is damaged: its attributes do not describe a shard", in->path);
    }
    double *values = malloc(layout_tile_points(&cut) * sizeof *values);
    if (!values) {
        return REPORT(false, "out of memory");
    }
    shard_source source;
    bool sound = shard_source_open(&source, in->path, &cut) && read_shard(&source, values) &&
                 shard_source_verify(&source);
    shard_source_close(&source);
    free(values);
    return sound;
}

static verdict verify(const char *path, int parts)
{
    reader in;
    if (!reader_open(&in, path)) {
        return VERDICT_DAMAGED;
    }
    bool is_shard = reader_holds(&in, "shard");
    run_stats done;
    bool sound =
        (is_shard || reader_check_content(&in)) && manifest_holds(&in, parts) &&
        (!is_shard || shard_holds(&in)) &&
        (reader_holds(&in, "sweep") || run_stats_get(in.file, &done) ||
         REPORT(false, "%s is damaged: its record of accuracy and timing is incomplete", path));
    bool has_sums = is_shard || manifest_is_in(&in);
    reader_close(&in);
    return !sound ? VERDICT_DAMAGED : has_sums ? VERDICT_INTACT : VERDICT_UNCHECKED;
}

verdict verify_file(const char *path)
{
    return verify(path, MANIFEST_DATASETS | MANIFEST_ATTRIBUTES);
}

bool verify_is_complete(const char *path)
{
    return verify(path, MANIFEST_DATASETS) != VERDICT_DAMAGED;
}
