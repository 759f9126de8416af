/* Fills a sweep's table from the results of its cases. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "analysis/extrema.h"
#include "store/sweep_table.h"
#include "util/disk.h"
#include "store/reader.h"
#include "util/log.h"
#include "util/stop.h"

enum { MOST_NAMED = 10 }; /* missing cases; the status column has the rest */

bool sweep_find_extrema(const problem *solved, double values[static SWEEP_EXTREMA])
{
    wake_extrema found;
    etawake_error error;
    etawake_code code = extrema_find(solved, &found, &error);
    if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
        report("warning: cannot find the extrema: %s", error.message);
    }
    const double in_order[SWEEP_EXTREMA] = {found.minimum.x, found.minimum.phi, found.maximum.x,
                                            found.maximum.phi, found.searched_to};
    memcpy(values, in_order, sizeof in_order);
    return code != ETAWAKE_CANCELLED;
}

bool sweep_put_extrema(hid_t file, const double values[static SWEEP_EXTREMA])
{
    bool written = hdf_add_group(file, "extrema");
    for (int i = 0; written && i < SWEEP_EXTREMA; i++) {
        written =
            hdf_put_number(file, "extrema", sweep_column_name(SWEEP_MINIMUM_X + i), values[i]);
    }
    return written;
}

/* A case that was computed apart from its sweep, perhaps in shards, comes without them. */
static bool get_extrema(const sweep *cases, size_t index, hid_t file,
                        double values[static SWEEP_EXTREMA])
{
    bool read = true;
    for (int i = 0; read && i < SWEEP_EXTREMA; i++) {
        read = hdf_get_number(file, "extrema", sweep_column_name(SWEEP_MINIMUM_X + i), &values[i]);
    }
    problem *solved = read ? NULL : sweep_load_case(cases, index);
    read = read || (solved && sweep_find_extrema(solved, values));
    problem_free(solved);
    return read;
}

/* Returns NULL, or a few words on what is wrong with the file. */
static const char *read_row(const sweep *cases, size_t index, const reader *in, sweep_table *table)
{
    double *row = table->rows[index];
    record done;
    if (!reader_holds(in, "result") ||
        !hdf_text_is(in->file, "/", "fingerprint", cases->prints[index].text)) {
        return "was made from another deck or point file";
    }
    if (!record_get(in->file, &done) ||
        !get_extrema(cases, index, in->file, row + SWEEP_MINIMUM_X)) {
        return "cannot be used";
    }
    hdf_get_number(in->file, "/", "drag_force", &row[SWEEP_DRAG_FORCE]);
    row[SWEEP_COMPUTE_SECONDS] = done.compute_seconds;
    row[SWEEP_WALL_SECONDS] = done.wall_seconds;
    row[SWEEP_MAX_ERROR] = done.tally.largest_error;
    row[SWEEP_MISSED_POINTS] = (double)done.tally.missed;
    row[SWEEP_STATUS] = done.tally.missed > 0 ? EXIT_MISSED : EXIT_DONE;
    table->missed += done.tally.missed > 0;
    record_add(&table->total, &done);
    return NULL;
}

static void gather_case(const sweep *cases, size_t index, const char *path, sweep_table *table)
{
    double *row = table->rows[index];
    for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
        row[column] = NAN;
    }
    row[SWEEP_VALUE] = cases->whole->sweep_values[index];
    row[SWEEP_STATUS] = EXIT_FAILED;
    const char *fault = "is missing";
    if (disk_has(path)) {
        reader in;
        fault = reader_open(&in, path) ? read_row(cases, index, &in, table) : "cannot be read";
        reader_close(&in);
    }
    if (fault && !stop_is_due(NULL) && ++table->missing <= MOST_NAMED) {
        report("no result for %s = %g: %s %s", cases->whole->sweep_key, row[SWEEP_VALUE], path,
               fault);
    }
}

static int gather(const sweep *cases, sweep_table *table)
{
    for (size_t index = 0; index < cases->whole->sweep_count; index++) {
        char *path = sweep_case_path(cases, index);
        if (!path) {
            return EXIT_FAILED;
        }
        gather_case(cases, index, path, table);
        free(path);
        if (stop_is_due(NULL)) {
            return REPORT(EXIT_RESUMABLE,
                          "stopped by %s while gathering the cases; 'etawake table' finishes that",
                          stop_reason());
        }
    }
    return EXIT_DONE;
}

typedef enum earlier_table {
    EARLIER_DISPENSABLE, /* absent, or with cases missing */
    EARLIER_COMPLETE,    /* or a file that is no table at all */
    EARLIER_CURRENT      /* made from these very results, as their total time shows */
} earlier_table;

static earlier_table judge_earlier(const sweep *cases, const sweep_table *table)
{
    if (!disk_has(cases->output)) {
        return EARLIER_DISPENSABLE;
    }
    reader in;
    int64_t missing = 0;
    double seconds = NAN;
    bool same_deck = reader_open(&in, cases->output) &&
                     hdf_get_integer(in.file, "/", "missing_cases", &missing) &&
                     hdf_get_number(in.file, "timing", "wall_seconds", &seconds) &&
                     hdf_text_is(in.file, "/", "fingerprint", fingerprint_of(cases->whole).text);
    reader_close(&in);
    if (same_deck && seconds == table->total.wall_seconds && disk_has(cases->csv)) {
        return EARLIER_CURRENT;
    }
    return missing > 0 ? EARLIER_DISPENSABLE : EARLIER_COMPLETE;
}

static bool publish(const sweep *cases, const sweep_table *table, const claim *held,
                    const run_options *options)
{
    size_t count = cases->whole->sweep_count;
    if (table->missing == count) {
        return REPORT(false, "no case has a result, so there is no table to write");
    }
    earlier_table earlier = judge_earlier(cases, table);
    if (earlier == EARLIER_COMPLETE && table->missing > 0) {
        return REPORT(false,
                      "%zu of %zu cases have no result, so the earlier %s is kept; move it and its "
                      "CSV away, and run 'etawake table' for a table of the others",
                      table->missing, count, cases->output);
    }
    bool current = earlier == EARLIER_CURRENT && !options->force;
    if (!current &&
        !(sweep_may_write_table(cases, options) && sweep_table_write(cases, table, held))) {
        return false;
    }
    if (!options->quiet) {
        report("%s and %s %s the table of %zu case%s", cases->output, cases->csv,
               current ? "already hold" : "now hold", count, count == 1 ? "" : "s");
    }
    return true;
}

static int summarize(const sweep_table *table, size_t count)
{
    if (table->missed > 0) {
        report("in %zu of %zu cases some points missed the tolerance; the table counts them",
               table->missed, count);
    }
    if (table->missing > 0) {
        return REPORT(EXIT_FAILED,
                      "%zu of %zu cases have no result, and their rows hold NaN; --resume "
                      "computes only those",
                      table->missing, count);
    }
    return table->missed > 0 ? EXIT_MISSED : EXIT_DONE;
}

int sweep_tabulate(const sweep *cases, const claim *held, const run_options *options)
{
    sweep_table table = {.rows = calloc(cases->whole->sweep_count, sizeof *table.rows)};
    if (!table.rows) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    int status = gather(cases, &table);
    if (status == EXIT_DONE) {
        status = publish(cases, &table, held, options)
                     ? summarize(&table, cases->whole->sweep_count)
                     : EXIT_FAILED;
    }
    free(table.rows);
    return status;
}
