#include "store/run_stats.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>

#include "build_info.h"
#include "util/text.h"
#include "etawake.h"
#include "run/allocation.h"

typedef struct member {
    const char *group;
    const char *name;
    size_t offset;
    enum { NUMBER, INTEGER, NUMBER_IF_MISSED, INTEGER_IF_ANY } kind;
} member;

#define CAUSE_OFFSET(name) offsetof(record, tally.causes[ETAWAKE_CAUSE_##name])

/* `missed_points` comes before the rows that depend on it. */
static const member members[] = {
    {"timing", "wall_seconds", offsetof(record, wall_seconds), NUMBER},
    {"timing", "compute_seconds", offsetof(record, compute_seconds), NUMBER},
    {"timing", "thread_seconds", offsetof(record, thread_seconds), NUMBER},
    {"timing", "threads", offsetof(record, threads), INTEGER},
    {"timing", "restarts", offsetof(record, restarts), INTEGER},
    {"timing", "eta_evaluations", offsetof(record, tally.eta_evaluations), INTEGER},
    {"accuracy", "points", offsetof(record, tally.points), INTEGER},
    {"accuracy", "largest_error", offsetof(record, tally.largest_error), NUMBER},
    {"accuracy", "missed_points", offsetof(record, tally.missed), INTEGER},
    {"accuracy", "missed_first_min", offsetof(record, tally.low[0]), NUMBER_IF_MISSED},
    {"accuracy", "missed_first_max", offsetof(record, tally.high[0]), NUMBER_IF_MISSED},
    {"accuracy", "missed_second_min", offsetof(record, tally.low[1]), NUMBER_IF_MISSED},
    {"accuracy", "missed_second_max", offsetof(record, tally.high[1]), NUMBER_IF_MISSED},
    {"accuracy", "worst_first", offsetof(record, tally.worst[0]), NUMBER_IF_MISSED},
    {"accuracy", "worst_second", offsetof(record, tally.worst[1]), NUMBER_IF_MISSED},
    {"accuracy", "worst_error", offsetof(record, tally.worst_error), NUMBER_IF_MISSED},
    {"accuracy", "missed_for_waves", CAUSE_OFFSET(WAVES), INTEGER_IF_ANY},
    {"accuracy", "missed_for_rounding", CAUSE_OFFSET(ROUNDING), INTEGER_IF_ANY},
    {"accuracy", "missed_for_refinement", CAUSE_OFFSET(UNSETTLED), INTEGER_IF_ANY},
    {"accuracy", "missed_for_range", CAUSE_OFFSET(RANGE), INTEGER_IF_ANY},
    {"accuracy", "missed_for_stopping_rule", CAUSE_OFFSET(STOPPING_RULE), INTEGER_IF_ANY},
    {"accuracy", "points_without_value", offsetof(record, tally.without_value), INTEGER_IF_ANY},
    {NULL, NULL, 0, NUMBER},
};

void record_add(record *sum, const record *part)
{
    tally_add(&sum->tally, &part->tally);
    sum->wall_seconds += part->wall_seconds;
    sum->compute_seconds += part->compute_seconds;
    sum->thread_seconds += part->thread_seconds;
    sum->threads = part->threads > sum->threads ? part->threads : sum->threads;
    sum->restarts += part->restarts;
    if (*part->instruction_set && strcmp(sum->instruction_set, part->instruction_set) != 0) {
        snprintf(sum->instruction_set, sizeof sum->instruction_set, "%s",
                 *sum->instruction_set ? RECORD_MIXED : part->instruction_set);
    }
}

const char *record_cpu_name(char *line, int size)
{
    static const char key[] = "model name";
    const char *name = NULL;
    FILE *list = fopen("/proc/cpuinfo", "r");
    while (list && !name && fgets(line, size, list)) {
        line[strcspn(line, "\n")] = '\0';
        name = strncmp(line, key, sizeof key - 1) == 0 ? strstr(line, ": ") : NULL;
    }
    if (list) {
        fclose(list);
    }
    if (name) {
        return name + 2;
    }
    struct utsname system = {0};
    uname(&system);
    snprintf(line, (size_t)size, "%s", system.machine);
    return line;
}

static bool put_provenance(hid_t file, const record *done)
{
    struct utsname system = {0};
    uname(&system);
    char line[256];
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
        {"cpu", record_cpu_name(line, sizeof line)},
        {"host", system.nodename},
        {"date", date},
        {"job_id", allocation_job_id()},
    };
    bool written = hdf_add_group(file, "provenance");
    for (size_t i = 0; written && i < sizeof rows / sizeof *rows; i++) {
        written = hdf_put_text(file, "provenance", rows[i][0],
                               text_is_plain(rows[i][1]) ? rows[i][1] : "(not UTF-8 text)");
    }
    return written;
}

bool record_put(hid_t file, const record *done)
{
    bool written = hdf_add_group(file, "timing") && hdf_add_group(file, "accuracy");
    for (const member *row = members; written && row->name; row++) {
        const void *value = (const char *)done + row->offset;
        if (row->kind == INTEGER || row->kind == INTEGER_IF_ANY) {
            int64_t count = *(const int64_t *)value;
            written = (row->kind == INTEGER_IF_ANY && count == 0) ||
                      hdf_put_integer(file, row->group, row->name, count);
        } else if (row->kind == NUMBER || done->tally.missed > 0) {
            written = hdf_put_number(file, row->group, row->name, *(const double *)value);
        }
    }
    double each = done->tally.points > 0 ? done->thread_seconds / (double)done->tally.points : 0;
    return written && hdf_put_number(file, "timing", "seconds_per_inversion", each) &&
           put_provenance(file, done);
}

bool record_get(hid_t file, record *done)
{
    *done = (record){0};
    bool read = hdf_get_short_text(file, "provenance", "instruction_set", done->instruction_set,
                                   sizeof done->instruction_set);
    for (const member *row = members; read && row->name; row++) {
        void *value = (char *)done + row->offset;
        if (row->kind == INTEGER_IF_ANY) {
            (void)(done->tally.missed > 0 && hdf_get_integer(file, row->group, row->name, value));
        } else if (row->kind == INTEGER) {
            read = hdf_get_integer(file, row->group, row->name, value);
        } else if (row->kind == NUMBER || done->tally.missed > 0) {
            read = hdf_get_number(file, row->group, row->name, value);
        }
    }
    return read;
}

bool record_copy(hid_t from, hid_t to)
{
    return hdf_add_group(to, "timing") && hdf_copy_attributes(from, to, "timing") &&
           hdf_add_group(to, "provenance") && hdf_copy_attributes(from, to, "provenance");
}
