#include "store/checkpoint.h"

#include <errno.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>

#include "store/describe.h"
#include "store/seal.h"
#include "util/disk.h"
#include "util/log.h"

void checkpoint_sums(const checkpoint *state, uint64_t sums[static DATASET_COUNT])
{
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        sums[which] = 0;
        for (uint64_t n = 0; n < state->section_count; n++) {
            sums[which] += state->sections[n].sums[which];
        }
    }
}

uint64_t checkpoint_checksum(const checkpoint *state, const layout *cut)
{
    uint64_t sums[DATASET_COUNT];
    uint64_t sum = state->axes_sum;
    checkpoint_sums(state, sums);
    for (dataset_id which = 0; which < DATASET_COUNT && cut->shard.count > 0; which++) {
        sum += sums[which];
    }
    return sum;
}

static bool put_array(hid_t file, const char *name, hid_t type, hsize_t count, const void *values)
{
    return H5LTmake_dataset(file, name, 1, &count, type, values) >= 0;
}

/* The sections are stored as they lie in memory, so a release that changes them must give them
 * another name. Findings serve only the revision that found them. */
static short_text findings_name(void)
{
    return format_short("findings_%d", etawake_numerics_revision());
}

static bool put_state(hid_t file, const partial_file *out, const checkpoint *state)
{
    const file_offsets *offsets = &out->offsets;
    return hdf_put_text(file, "/", "fingerprint", state->fingerprint.text) &&
           hdf_put_integer(file, "/", "replace", state->replace) &&
           hdf_put_integer(file, "/", "checksum",
                           (int64_t)checkpoint_checksum(state, &out->layout)) &&
           hdf_put_integer(file, "/", "axes_sum", (int64_t)state->axes_sum) &&
           put_array(file, "sections", H5T_NATIVE_UINT8, state->section_count * sizeof(section),
                     state->sections) &&
           put_array(file, findings_name().text, H5T_NATIVE_DOUBLE, state->findings.count,
                     state->findings.values) &&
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

static bool get_sections(hid_t file, checkpoint *state)
{
    state->lacks_sums = !hdf_exists(file, "sections");
    if (state->lacks_sums) {
        state->section_count = 1;
        state->sections->errors = state->stats.errors;
        return hdf_get_integer(file, "/", "checksum", (int64_t *)&state->old_checksum);
    }
    state->section_count = (uint64_t)hdf_length(file, "sections") / sizeof(section);
    return state->section_count >= 1 && state->section_count <= MOST_SECTIONS &&
           get_array(file, "sections", H5T_NATIVE_UINT8, state->section_count * sizeof(section),
                     state->sections) &&
           hdf_get_integer(file, "/", "axes_sum", (int64_t *)&state->axes_sum);
}

static void get_findings(hid_t file, saved_findings *saved)
{
    uint64_t count = (uint64_t)hdf_length(file, findings_name().text);
    bool read = count <= MOST_FINDINGS &&
                get_array(file, findings_name().text, H5T_NATIVE_DOUBLE, count, saved->values);
    saved->count = read ? count : 0;
}

static bool get_state(hid_t file, const layout *cut, file_offsets *offsets, checkpoint *state)
{
    hssize_t head_bytes = hdf_length(file, "head");
    offsets->head_bytes = (uint64_t)head_bytes;
    offsets->head = head_bytes > 0 ? malloc(offsets->head_bytes) : NULL;
    int64_t replace = 0;
    bool read = offsets->head && hdf_get_integer(file, "/", "replace", &replace) &&
                hdf_get_integer(file, "/", "bytes", (int64_t *)&offsets->bytes) &&
                get_array(file, "done", H5T_NATIVE_UINT8, layout_slots(cut), state->done) &&
                get_offsets(file, offsets->of) &&
                get_array(file, "head", H5T_NATIVE_UINT8, offsets->head_bytes, offsets->head) &&
                run_stats_get(file, &state->stats) && get_sections(file, state);
    get_findings(file, &state->findings);
    state->replace = replace != 0;
    return read;
}

static const char DAMAGED[] = "is damaged";
static const char TRUNCATED[] = "has a truncated checkpoint";
static const char UNREADABLE[] = "has a checkpoint that cannot be read";

static const char *find_objection(hid_t file, fingerprint print, const layout *cut, bool *replace)
{
    layout saved;
    if (!describe_get_layout(file, &saved)) {
        return DAMAGED;
    }
    if (!hdf_text_is(file, "/", "fingerprint", print.text)) {
        return "comes from a different deck or point file, or from an older release that read them "
               "wrongly";
    }
    shard share = cut ? cut->shard : (shard){0};
    if (saved.shard.index != share.index || saved.shard.count != share.count) {
        return "comes from a different shard";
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
    return damaged ? DAMAGED : NULL;
}

fingerprint checkpoint_fingerprint(const char *output)
{
    hdf_start();
    path_text path = partial_file_checkpoint(output);
    seal_state seal = seal_check(path.text);
    hid_t file = seal == SEAL_INTACT || seal == SEAL_ABSENT
                     ? H5Fopen(path.text, H5F_ACC_RDONLY, H5P_DEFAULT)
                     : -1;
    fingerprint print = describe_get_fingerprint(file);
    hdf_close(file);
    return hdf_reads_were_sound() ? print : (fingerprint){""};
}

checkpoint_verdict checkpoint_judge(const char *output, fingerprint print, const layout *cut)
{
    hdf_start();
    path_text path = partial_file_checkpoint(output);
    checkpoint_verdict verdict = {DAMAGED, .is_damaged = true};
    seal_state seal = seal_check(path.text);
    if (seal == SEAL_UNREADABLE) {
        return (checkpoint_verdict){
            .objection = errno == EACCES ? "has a checkpoint that you have no permission to read"
                                         : UNREADABLE};
    }
    if (seal != SEAL_INTACT && seal != SEAL_ABSENT) {
        verdict.objection = seal == SEAL_CUT_OFF ? TRUNCATED : DAMAGED;
        return verdict;
    }
    hid_t file = H5Fopen(path.text, H5F_ACC_RDONLY, H5P_DEFAULT);
    verdict.objection = file < 0 ? DAMAGED : find_objection(file, print, cut, &verdict.replace);
    hdf_close(file);
    /* A file whose seal is intact can only have failed to be read. */
    if (!hdf_reads_were_sound() || (verdict.objection == DAMAGED && seal == SEAL_INTACT)) {
        verdict.objection = UNREADABLE;
    }
    verdict.is_damaged = verdict.objection == DAMAGED;
    return verdict;
}

bool checkpoint_load(partial_file *out, checkpoint *state)
{
    hid_t file = H5Fopen(out->checkpoint.text, H5F_ACC_RDONLY, H5P_DEFAULT);
    bool loaded = get_state(file, &out->layout, &out->offsets, state);
    hdf_close(file);
    return hdf_reads_were_sound() &&
           (loaded || REPORT(false, "cannot read %s", out->checkpoint.text));
}
