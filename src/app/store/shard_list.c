/* Whether some files are the shards of one run. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "store/describe.h"
#include "store/manifest.h"
#include "store/merge.h"
#include "store/shard_source.h"
#include "util/log.h"

enum { LISTED_MISSING = 20 }; /* more are only counted */

/* What a shard says of itself. */
typedef struct identity {
    const char *path;    /* NULL if the file was refused */
    const char *damaged; /* its path, if it was refused for that */
    short_text fingerprint;
    layout layout;
    double tolerance;
    bool has_tables;
    run_stats stats;
} identity;

static void read_identity(const char *path, identity *found)
{
    reader in;
    if (!reader_open(&in, path)) {
        found->damaged = in.is_damaged ? path : NULL;
        return;
    }
    found->fingerprint = hdf_short_text(in.file, "/", "fingerprint");
    char *deck = hdf_get_text(in.file, "/", "resolved_deck");
    found->has_tables = deck && strstr(deck, "\n  model = 'table'\n");
    free(deck);
    if (!in.is_sealed && !manifest_holds(&in, MANIFEST_ATTRIBUTES)) {
        found->damaged = path;
    } else if (!reader_holds(&in, "shard")) {
        report("%s is not a shard; shards are made by 'etawake run --shard'", path);
    } else if (*found->fingerprint.text &&
               hdf_get_number(in.file, "/", "tolerance", &found->tolerance) &&
               describe_get_layout(in.file, &found->layout) && found->layout.shard.count > 0 &&
               run_stats_get(in.file, &found->stats) &&
               found->stats.errors.points == (int64_t)layout_points(&found->layout)) {
        found->path = path;
    } else {
        report("%s is damaged: its attributes do not describe a shard", path);
        found->damaged = path;
    }
    reader_close(&in);
}

/* How `one` is foreign to the run that `other` belongs to, or NULL. */
static const char *difference(const identity *one, const identity *other)
{
    if (strcmp(one->fingerprint.text, other->fingerprint.text) != 0) {
        return "a different deck or point file, or an older release that read them wrongly";
    }
    if (one->layout.shard.count != other->layout.shard.count) {
        return "a split into a different number of shards";
    }
    return layout_same_tiles(&one->layout, &other->layout) ? NULL : "another build of etawake";
}

/* Boyer and Moore's vote, so that a stray file takes the blame even when it comes first. */
static const identity *find_majority(const identity *shards, size_t count)
{
    const identity *leader = NULL;
    size_t lead = 0;
    for (size_t i = 0; i < count; i++) {
        if (shards[i].path) {
            leader = lead == 0 ? &shards[i] : leader;
            lead = difference(&shards[i], leader) ? lead - 1 : lead + 1;
        }
    }
    return leader;
}

static bool enrol(shard_list *set, const identity *found, const identity *leader)
{
    const char *foreign = difference(found, leader);
    if (foreign) {
        report("%s does not belong with %s: it comes from %s", found->path, leader->path, foreign);
        if (found->has_tables && strcmp(found->fingerprint.text, leader->fingerprint.text) != 0) {
            report(TABLES_COUNT_NOTE);
        }
        return false;
    }
    uint64_t index = found->layout.shard.index;
    if (set->paths[index]) {
        return REPORT(false, "shard %" PRIu64 "/%" PRIu64 " is repeated: %s and %s", index,
                      set->count, set->paths[index], found->path);
    }
    set->paths[index] = found->path;
    run_stats_add(&set->stats, &found->stats);
    return true;
}

/* Names a missing shard after its siblings, if they bear the names that `run` gives. */
static void report_missing(uint64_t index, const identity *sibling)
{
    shard own = sibling->layout.shard;
    const char *ending = strstr(sibling->path, shard_path("", own).text);
    path_text name = {""};
    if (ending) {
        path_text output = path_format("%.*s.h5", (int)(ending - sibling->path), sibling->path);
        name = shard_path(output.text, (shard){index, own.count});
    }
    report("shard %" PRIu64 "/%" PRIu64 " is missing%s%s", index, own.count, ending ? ": " : "",
           name.text);
}

/* A damaged shard cannot say which it is. Its name may, and any that is missing would serve. */
static bool advise_renewal(shard_list *set, const char *path, const identity *leader, bool by_name)
{
    for (uint64_t index = 0; index < set->count; index++) {
        short_text ending = format_short("%" PRIu64 "-of-%" PRIu64 ".h5", index, set->count);
        const char *found = strstr(path_leaf(path), ending.text);
        bool named = found && (found == path_leaf(path) || !text_is_digit(found[-1]));
        if (!set->paths[index] && (named || !by_name)) {
            report("to compute %s again, run%s", path,
                   shard_renewal(path, leader->path, (shard){index, set->count}).text);
            set->paths[index] = path;
            return true;
        }
    }
    return false;
}

static bool is_complete(const shard_list *set, const identity *leader)
{
    uint64_t missing = 0;
    for (uint64_t index = 0; index < set->count; index++) {
        if (!set->paths[index] && missing++ < LISTED_MISSING) {
            report_missing(index, leader);
        }
    }
    if (missing > LISTED_MISSING) {
        report("%" PRIu64 " more shards are missing", missing - LISTED_MISSING);
    }
    return missing == 0;
}

static bool gather(shard_list *set, identity *shards, size_t count)
{
    const identity *leader = find_majority(shards, count);
    for (size_t i = 0; i < count && !leader; i++) {
        if (shards[i].damaged) {
            report("to compute %s again, repeat the 'etawake run' that made it, with --force",
                   shards[i].damaged);
        }
    }
    if (!leader) {
        return false;
    }
    set->count = leader->layout.shard.count;
    set->layout = leader->layout;
    set->layout.shard = (shard){0};
    set->tolerance = leader->tolerance;
    set->paths = calloc(set->count, sizeof *set->paths);
    if (!set->paths) {
        return REPORT(false, "out of memory");
    }
    bool sound = true;
    for (size_t i = 0; i < count; i++) {
        sound = shards[i].path && enrol(set, &shards[i], leader) && sound;
    }
    for (int by_name = true; by_name >= false; by_name--) {
        for (identity *own = shards; own < shards + count; own++) {
            bool advised = own->damaged && advise_renewal(set, own->damaged, leader, by_name);
            own->damaged = advised ? NULL : own->damaged;
        }
    }
    return is_complete(set, leader) && sound;
}

bool shard_list_check(shard_list *set, const char *const *paths, size_t count)
{
    *set = (shard_list){0};
    identity *shards = calloc(count, sizeof *shards);
    if (!shards) {
        return REPORT(false, "out of memory");
    }
    for (size_t i = 0; i < count; i++) {
        read_identity(paths[i], &shards[i]);
    }
    bool sound = gather(set, shards, count);
    free(shards);
    return sound;
}
