#include "store/saved_tiles.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "util/checksum.h"
#include "util/log.h"
#include "util/phase.h"

enum { AXIS_CHUNK = 4096 }; /* values read at a time */

bool saved_axes_sum(const partial_file *out, uint64_t *sum)
{
    const layout *cut = &out->layout;
    double values[AXIS_CHUNK];
    *sum = 0;
    for (int axis = 0; axis < layout_axes(cut) && layout_has_axes(cut); axis++) {
        for (uint64_t start = 0; start < layout_axis_count(cut, axis); start += AXIS_CHUNK) {
            uint64_t count = least_of(AXIS_CHUNK, layout_axis_count(cut, axis) - start);
            if (!partial_file_get_axis(out, axis, start, values, count)) {
                return false;
            }
            *sum += checksum_axis(axis, start, values, count);
        }
    }
    return true;
}

static bool add_tile(const partial_file *out, uint64_t slot, void *values, section *found)
{
    tile part = layout_tile(&out->layout, slot);
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        if (layout_has(&out->layout, which)) {
            if (!partial_file_get_tile(out, slot, part, which, values)) {
                return false;
            }
            found->sums[which] += partial_file_tile_sum(&out->layout, slot, part, which, values);
        }
    }
    return true;
}

static exit_status sum_sections(const partial_file *out, checkpoint *found)
{
    void *values = malloc(layout_tile_points(&out->layout) * sizeof(double));
    exit_status status = values ? EXIT_DONE : REPORT(EXIT_FAILED, "out of memory");
    uint64_t slots = layout_slots(&out->layout);
    memset(found->sections, 0, sizeof found->sections);
    for (uint64_t slot = 0; status == EXIT_DONE && slot < slots; slot++) {
        if (found->done[slot]) {
            status = phase_poll(NULL) ? EXIT_RESUMABLE
                     : add_tile(out, slot, values, checkpoint_section(found, slot, slots))
                         ? EXIT_DONE
                         : EXIT_FAILED;
        }
    }
    free(values);
    return status;
}

static void forget_changed(const partial_file *out, checkpoint *state, const bool *changed)
{
    int64_t before = state->stats.errors.points;
    uint64_t slots = layout_slots(&out->layout);
    for (uint64_t slot = 0; slot < slots; slot++) {
        state->done[slot] &= !changed[checkpoint_section(state, slot, slots) - state->sections];
    }
    state->stats.errors = (error_stats){0};
    for (uint64_t n = 0; n < state->section_count; n++) {
        state->sections[n] = changed[n] ? (section){0} : state->sections[n];
        error_stats_add(&state->stats.errors, &state->sections[n].errors);
    }
    report("warning: %s is damaged, so %" PRId64 " of the %" PRId64 " saved points are computed "
           "again",
           out->path.text, before - state->stats.errors.points, before);
}

exit_status saved_tiles_check(const partial_file *out, checkpoint *state)
{
    checkpoint found = *state;
    exit_status status = sum_sections(out, &found);
    if (status != EXIT_DONE) {
        return status;
    }
    /* Release 1.1.0 kept one checksum, which covers a shard's tiles but not a whole grid's. */
    bool is_lost = state->lacks_sums && out->layout.shard.count > 0 &&
                   checkpoint_checksum(&found, &out->layout) != state->old_checksum;
    if (state->lacks_sums) {
        memcpy(state->sections->sums, found.sections->sums, sizeof found.sections->sums);
        state->lacks_sums = false;
    }
    bool changed[MOST_SECTIONS] = {false};
    bool any = false;
    for (uint64_t n = 0; n < state->section_count; n++) {
        any |= changed[n] = is_lost || memcmp(found.sections[n].sums, state->sections[n].sums,
                                              sizeof found.sections->sums) != 0;
    }
    if (any) {
        forget_changed(out, state, changed);
    }
    return EXIT_DONE;
}
