#include "store/run_stats.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>

#include "build_info.h"
#include "etawake.h"
#include "store/reader.h"
#include "store/warnings.h"
#include "util/host.h"
#include "util/log.h"
#include "util/text.h"

typedef struct member {
    const char *group;
    const char *name;
    size_t offset;
    enum { NUMBER, INTEGER, NUMBER_IF_MISSED, NUMBER_IF_Z, INTEGER_IF_ANY } kind;
} member;

#define CAUSE_OFFSET(name) offsetof(run_stats, errors.causes[ETAWAKE_CAUSE_##name])

/* `missed_points` comes before the rows that depend on it. */
static const member members[] = {
    {"timing", "wall_seconds", offsetof(run_stats, wall_seconds), NUMBER},
    {"timing", "compute_seconds", offsetof(run_stats, compute_seconds), NUMBER},
    {"timing", "thread_seconds", offsetof(run_stats, thread_seconds), NUMBER},
    {"timing", "threads", offsetof(run_stats, threads), INTEGER},
    {"timing", "restarts", offsetof(run_stats, restarts), INTEGER},
    {"timing", "eta_evaluations", offsetof(run_stats, errors.eta_evaluations), INTEGER},
    {"accuracy", "points", offsetof(run_stats, errors.points), INTEGER},
    {"accuracy", "largest_error", offsetof(run_stats, errors.largest_error), NUMBER},
    {"accuracy", "missed_points", offsetof(run_stats, errors.missed), INTEGER},
    {"accuracy", "missed_first_min", offsetof(run_stats, errors.low[0]), NUMBER_IF_MISSED},
    {"accuracy", "missed_first_max", offsetof(run_stats, errors.high[0]), NUMBER_IF_MISSED},
    {"accuracy", "missed_second_min", offsetof(run_stats, errors.low[1]), NUMBER_IF_MISSED},
    {"accuracy", "missed_second_max", offsetof(run_stats, errors.high[1]), NUMBER_IF_MISSED},
    {"accuracy", "worst_first", offsetof(run_stats, errors.worst[0]), NUMBER_IF_MISSED},
    {"accuracy", "worst_second", offsetof(run_stats, errors.worst[1]), NUMBER_IF_MISSED},
    {"accuracy", "missed_third_min", offsetof(run_stats, errors.low[2]), NUMBER_IF_Z},
    {"accuracy", "missed_third_max", offsetof(run_stats, errors.high[2]), NUMBER_IF_Z},
    {"accuracy", "worst_third", offsetof(run_stats, errors.worst[2]), NUMBER_IF_Z},
    {"accuracy", "worst_error", offsetof(run_stats, errors.worst_error), NUMBER_IF_MISSED},
    {"accuracy", "missed_for_waves", CAUSE_OFFSET(WAVES), INTEGER_IF_ANY},
    {"accuracy", "missed_for_rounding", CAUSE_OFFSET(ROUNDING), INTEGER_IF_ANY},
    {"accuracy", "missed_for_refinement", CAUSE_OFFSET(UNSETTLED), INTEGER_IF_ANY},
    {"accuracy", "missed_for_range", CAUSE_OFFSET(RANGE), INTEGER_IF_ANY},
    {"accuracy", "missed_for_stopping_rule", CAUSE_OFFSET(STOPPING_RULE), INTEGER_IF_ANY},
    {"accuracy", "missed_for_singularity", CAUSE_OFFSET(SINGULAR), INTEGER_IF_ANY},
    {"accuracy", "missed_for_returns", CAUSE_OFFSET(RETURNS), INTEGER_IF_ANY},
    {"accuracy", "points_without_value", offsetof(run_stats, errors.without_value), INTEGER_IF_ANY},
    {NULL, NULL, 0, NUMBER},
};

#define NUMERICS_FORMAT "%s (numerics %d)"

short_text run_stats_numerics(void)
{
    return format_short(NUMERICS_FORMAT, etawake_version(), etawake_numerics_revision());
}

static short_text join_numerics(short_text one, short_text other)
{
    return strstr(one.text, other.text)   ? one
           : strstr(other.text, one.text) ? other
                                          : format_short("%s and %s", one.text, other.text);
}

/* Releases with one revision of the numerics give the same points. */
static bool mixes_revisions(const char *computed_by)
{
    const char *first = strchr(computed_by, '(');
    const char *later = first;
    while (later && strncmp(later, first, strcspn(first, ")") + 1) == 0) {
        later = strchr(later + 1, '(');
    }
    return later != NULL;
}

/* One of a first shard is among the warnings already. */
static void find_mix(void *found, const char *kind, const char *key, const char *text)
{
    (void)key, (void)text;
    *(bool *)found |= strcmp(kind, RUN_STATS_MIX) == 0;
}

bool run_stats_put_mix(hid_t file, const run_stats *done)
{
    bool found = false;
    warnings_each(file, find_mix, &found);
    return found || !mixes_revisions(done->computed_by.text) ||
           ((warnings_are_in(file) || warnings_put(file, NULL)) &&
            warnings_add(
                file, RUN_STATS_MIX, "",
                "the points were computed by several revisions of etawake, which /provenance "
                "names; each point is as accurate as the revision that computed it"));
}

void run_stats_warn_of_mix(const run_stats *done, const char *output)
{
    reader in;
    if (mixes_revisions(done->computed_by.text) && reader_open(&in, output)) {
        report("warning: %s mixes points computed by etawake %s. Each point is as accurate as the "
               "revision that computed it; to compute them all with this revision, run%s",
               output, done->computed_by.text, reader_rerun_advice(&in, " --force").text);
        reader_close(&in);
    }
}

/* A file without the attribute is of the first numerics. */
static short_text read_numerics(hid_t file)
{
    short_text text = hdf_short_text(file, "provenance", "computed_by");
    return *text.text ? text
                      : format_short(NUMERICS_FORMAT,
                                     hdf_short_text(file, "provenance", "version").text, 1);
}

void run_stats_add(run_stats *sum, const run_stats *part)
{
    error_stats_add(&sum->errors, &part->errors);
    sum->wall_seconds += part->wall_seconds;
    sum->compute_seconds += part->compute_seconds;
    sum->thread_seconds += part->thread_seconds;
    sum->threads = part->threads > sum->threads ? part->threads : sum->threads;
    sum->restarts += part->restarts;
    if (part->errors.points > 0) {
        sum->computed_by = join_numerics(sum->computed_by, part->computed_by);
    }
    if (*part->instruction_set && strcmp(sum->instruction_set, part->instruction_set) != 0) {
        snprintf(sum->instruction_set, sizeof sum->instruction_set, "%s",
                 *sum->instruction_set ? RUN_STATS_MIXED : part->instruction_set);
    }
}

static bool put_provenance(hid_t file, const run_stats *done)
{
    struct utsname system = {0};
    uname(&system);
    short_text cpu = host_cpu_name();
    char date[32] = "";
    struct tm parts;
    time_t now = time(NULL);
    if (gmtime_r(&now, &parts)) {
        strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    const char *const rows[][2] = {
        {"version", etawake_version()},
        {"commit", BUILD_COMMIT},
        {"compiler", BUILD_COMPILER},
        {"flags", BUILD_FLAGS},
        {"instruction_set", done->instruction_set},
        {"cpu", cpu.text},
        {"host", system.nodename},
        {"date", date},
        {"job_id", process_job_id()},
        {"computed_by", done->computed_by.text},
    };
    bool written = hdf_add_group(file, "provenance");
    for (size_t i = 0; written && i < sizeof rows / sizeof *rows; i++) {
        written = hdf_put_text(file, "provenance", rows[i][0],
                               text_is_plain(rows[i][1]) ? rows[i][1] : "(not UTF-8 text)");
    }
    return written;
}

bool run_stats_put(hid_t file, const run_stats *done)
{
    bool written = hdf_add_group(file, "timing") && hdf_add_group(file, "accuracy");
    for (const member *row = members; written && row->name; row++) {
        const void *value = (const char *)done + row->offset;
        if (row->kind == INTEGER || row->kind == INTEGER_IF_ANY) {
            int64_t count = *(const int64_t *)value;
            written = (row->kind == INTEGER_IF_ANY && count == 0) ||
                      hdf_put_integer(file, row->group, row->name, count);
        } else if (row->kind == NUMBER ||
                   (row->kind == NUMBER_IF_Z ? done->errors.has_z : done->errors.missed > 0)) {
            written = hdf_put_number(file, row->group, row->name, *(const double *)value);
        }
    }
    double each = done->errors.points > 0 ? done->thread_seconds / (double)done->errors.points : 0;
    return written && hdf_put_number(file, "timing", "seconds_per_inversion", each) &&
           put_provenance(file, done);
}

bool run_stats_get(hid_t file, run_stats *done)
{
    *done = (run_stats){0};
    char *set = hdf_get_text(file, "provenance", "instruction_set");
    bool read =
        set && snprintf(done->instruction_set, sizeof done->instruction_set, "%s", set) >= 0;
    free(set);
    for (const member *row = members; read && row->name; row++) {
        void *value = (char *)done + row->offset;
        if (row->kind == INTEGER_IF_ANY) {
            (void)(done->errors.missed > 0 && hdf_get_integer(file, row->group, row->name, value));
        } else if (row->kind == NUMBER_IF_Z) {
            done->errors.has_z =
                done->errors.missed > 0 && hdf_get_number(file, row->group, row->name, value);
        } else if (row->kind == INTEGER) {
            read = hdf_get_integer(file, row->group, row->name, value);
        } else if (row->kind == NUMBER || done->errors.missed > 0) {
            read = hdf_get_number(file, row->group, row->name, value);
        }
    }
    done->computed_by = done->errors.points > 0 ? read_numerics(file) : (short_text){""};
    return read;
}

bool run_stats_copy(hid_t from, hid_t to)
{
    return hdf_add_group(to, "timing") && hdf_copy_attributes(from, to, "timing") &&
           hdf_add_group(to, "provenance") && hdf_copy_attributes(from, to, "provenance");
}
