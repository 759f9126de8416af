/* Fills a sweep's table from the results of its cases. */
#include <math.h>
#include <stdlib.h>

#include "run/sweep.h"
#include "store/reader.h"
#include "util/log.h"
#include "util/stop.h"

enum { MOST_NAMED = 10 }; /* missing cases; the status column has the rest */

/* A case that was computed apart from its sweep, perhaps in shards, comes without them. */
static bool get_extrema(const sweep *cases, size_t index, hid_t file,
                        double values[static SWEEP_EXTREMA])
{
    problem *solved = NULL;
    bool read =
        sweep_get_extrema(file, values) || (sweep_load_case(cases, index, &solved) == EXIT_DONE &&
                                            run_find_extrema(&solved->physics, values));
    problem_free(solved);
    return read;
}

/* Returns NULL, or a few words on what is wrong with the file. */
static const char *read_row(const sweep *cases, size_t index, const reader *in, sweep_table *table)
{
    double *row = table->rows[index];
    run_stats done;
    if (!reader_holds(in, "result") ||
        !hdf_text_is(in->file, "/", "fingerprint", cases->prints[index].text)) {
        return "was made from another deck or point file, or by a release that misread them";
    }
    if (!run_stats_get(in->file, &done) ||
        !get_extrema(cases, index, in->file, row + SWEEP_MINIMUM_X)) {
        return "cannot be used";
    }
    hdf_get_number(in->file, "/", "drag_force", &row[SWEEP_DRAG_FORCE]);
    row[SWEEP_COMPUTE_SECONDS] = done.compute_seconds;
    row[SWEEP_WALL_SECONDS] = done.wall_seconds;
    row[SWEEP_MAX_ERROR] = done.errors.largest_error;
    row[SWEEP_MISSED_POINTS] = (double)done.errors.missed;
    row[SWEEP_STATUS] = done.errors.missed > 0 ? EXIT_MISSED : EXIT_DONE;
    table->missed += done.errors.missed > 0;
    run_stats_add(&table->total, &done);
    return NULL;
}

static void gather_case(const sweep *cases, size_t index, const char *path, sweep_table *table)
{
    double *row = table->rows[index];
    for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
        row[column] = NAN;
    }
    row[SWEEP_VALUE] = cases->whole->sweep.values[index];
    row[SWEEP_STATUS] = EXIT_FAILED;
    const char *fault = "is missing";
    if (path_exists(path)) {
        reader in;
        fault = reader_open(&in, path) ? read_row(cases, index, &in, table) : "cannot be read";
        reader_close(&in);
    }
    if (fault && !stop_is_due(NULL) && ++table->missing <= MOST_NAMED) {
        report("no result for %s = %g: %s %s", cases->whole->sweep.key, row[SWEEP_VALUE], path,
               fault);
    }
}

static exit_status gather(const sweep *cases, sweep_table *table)
{
    for (size_t index = 0; index < cases->whole->sweep.count; index++) {
        gather_case(cases, index, sweep_case_path(cases->output, index).text, table);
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
    if (!path_exists(cases->output)) {
        return EARLIER_DISPENSABLE;
    }
    reader in;
    int64_t missing = 0;
    double seconds = NAN;
    bool same_deck = reader_open(&in, cases->output) &&
                     hdf_get_integer(in.file, "/", "missing_cases", &missing) &&
                     hdf_get_number(in.file, "timing", "wall_seconds", &seconds) &&
                     hdf_text_is(in.file, "/", "fingerprint", cases->whole->fingerprint.text);
    reader_close(&in);
    if (same_deck && seconds == table->total.wall_seconds &&
        path_exists(sweep_csv_path(cases->output).text)) {
        return EARLIER_CURRENT;
    }
    return missing > 0 ? EARLIER_DISPENSABLE : EARLIER_COMPLETE;
}

static bool publish(const sweep *cases, const sweep_table *table, const output_lock *held,
                    const run_options *options)
{
    size_t count = table->count;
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
    if (!current && !(sweep_may_write_table(cases, options) &&
                      sweep_table_write(cases->whole, table, cases->output, held))) {
        return false;
    }
    run_stats_warn_of_mix(&table->total, cases->output);
    if (!options->quiet) {
        report("%s and %s %s the table of %zu case%s", cases->output,
               sweep_csv_path(cases->output).text, current ? "already hold" : "now hold", count,
               plural(count));
    }
    return true;
}

static exit_status summarize(const sweep_table *table)
{
    if (table->missed > 0) {
        report("in %zu of %zu cases some points missed the tolerance; the table counts them",
               table->missed, table->count);
    }
    if (table->missing > 0) {
        return REPORT(EXIT_FAILED,
                      "%zu of %zu cases have no result, and their rows hold NaN; --resume "
                      "computes only those",
                      table->missing, table->count);
    }
    return table->missed > 0 ? EXIT_MISSED : EXIT_DONE;
}

exit_status sweep_tabulate(const sweep *cases, const output_lock *held, const run_options *options)
{
    sweep_table table = {.rows = calloc(cases->whole->sweep.count, sizeof *table.rows),
                         .count = cases->whole->sweep.count};
    if (!table.rows) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    exit_status status = gather(cases, &table);
    if (status == EXIT_DONE) {
        status = publish(cases, &table, held, options) ? summarize(&table) : EXIT_FAILED;
    }
    free(table.rows);
    return status;
}
