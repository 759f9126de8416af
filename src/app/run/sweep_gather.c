/* Fills a sweep's table from the results of its cases. */
#include <math.h>
#include <stdlib.h>

#include "run/sweep.h"
#include "store/dusty_units.h"
#include "store/findings.h"
#include "store/manifest.h"
#include "store/old_drag.h"
#include "util/log.h"
#include "util/phase.h"
#include "util/stop.h"

enum { MOST_NAMED = 10 }; /* missing cases; the status column has the rest */

/* A case that was computed apart from its sweep, perhaps in shards, comes without them. */
static bool get_extrema(const sweep *cases, size_t index, hid_t file,
                        double values[static SWEEP_EXTREMA])
{
    problem *solved = NULL;
    bool read = sweep_get_extrema(file, values) ||
                (problem_copy_case(cases->whole, index, true, &solved) == EXIT_DONE &&
                 run_find_extrema(solved, values));
    problem_free(solved);
    return read;
}

/* The result of a particle at rest has only the force. */
static double read_stopping_power(const sweep *cases, hid_t file, const char *group)
{
    double force = hdf_number_or(file, group, "drag_force", NAN);
    return hdf_number_or(file, group, "stopping_power",
                         force * problem_number(cases->whole, "stopping_factor") + 0);
}

/* The scales have the names of a result's attributes. */
static void read_attributes(const sweep *cases, hid_t file, size_t index, double *row)
{
    for (int n = 0; n < DOUBTS; n++) {
        hdf_get_number(file, "/", doubt_names[n], &sweep_doubts(cases, n)[index]);
    }
    if (hdf_get_number(file, "/", "drag_force", &row[SWEEP_DRAG_FORCE])) {
        row[SWEEP_DRAG_FORCE_Y] = hdf_number_or(file, "/", "drag_force_y", 0);
        row[SWEEP_DRAG_FORCE_Z] = hdf_number_or(file, "/", "drag_force_z", 0);
        row[SWEEP_STOPPING_POWER] = read_stopping_power(cases, file, "/");
    }
    for (size_t i = 0; hdf_exists(file, "drag") && i < problem_species(cases->whole); i++) {
        if (hdf_exists(file, findings_share_group(i).text)) {
            row[SWEEP_SHARES + i] = read_stopping_power(cases, file, findings_share_group(i).text);
        }
    }
    hdf_get_number(file, "/", sweep_column_name(SWEEP_ENERGY), &row[SWEEP_ENERGY]);
    for (sweep_column column = SWEEP_SCALES; column < SWEEP_WARNING_COUNT; column++) {
        hdf_get_number(file, "/", path_leaf(sweep_column_name(column)), &row[column]);
    }
    row[SWEEP_ELECTRON_DEBYE_LENGTH] = stored_electron_debye_length(file);
}

/* Returns NULL, or a few words on what is wrong with the file. */
static const char *read_row(const sweep *cases, size_t index, reader *in, sweep_table *table)
{
    double *row = table->rows[index];
    run_stats done;
    if (!reader_holds(in, "result") ||
        !hdf_text_is(in->file, "/", "fingerprint", cases->prints[index].text)) {
        return "was made from another deck or point file, or by a release that misread them";
    }
    if (!reader_check_content(in) || !run_stats_get(in->file, &done) ||
        !get_extrema(cases, index, in->file, row + SWEEP_MINIMUM_X)) {
        return "cannot be used";
    }
    read_attributes(cases, in->file, index, row);
    sweep_table_take_warnings(table, index, in->file);
    row[SWEEP_COMPUTE_SECONDS] = done.compute_seconds;
    row[SWEEP_WALL_SECONDS] = done.wall_seconds;
    row[SWEEP_MAX_ERROR] = done.errors.largest_error;
    row[SWEEP_MISSED_POINTS] = (double)done.errors.missed;
    row[SWEEP_STATUS] = done.errors.missed > 0 ? EXIT_MISSED : EXIT_DONE;
    table->missed += done.errors.missed > 0;
    table->old_drags += old_drag_is_in(in->file);
    run_stats_add(&table->total, &done);
    return NULL;
}

static void gather_case(const sweep *cases, size_t index, const char *path, sweep_table *table)
{
    double *row = table->rows[index];
    for (sweep_column column = 0; column < SWEEP_COLUMNS; column++) {
        row[column] = NAN;
    }
    for (int n = 0; n < DOUBTS; n++) {
        sweep_doubts(cases, n)[index] = NAN;
    }
    const problem_sweep *list = &cases->whole->sweep;
    for (int axis = 0; axis < list->keys; axis++) {
        row[SWEEP_VALUE + axis] = sweep_value(list, axis, index);
    }
    row[SWEEP_STATUS] = EXIT_FAILED;
    const char *fault = "is missing";
    if (path_may_exist(path)) {
        reader in;
        fault = reader_open(&in, path) ? read_row(cases, index, &in, table) : "cannot be read";
        reader_close(&in);
        table->foreign += fault != NULL;
    }
    if (fault && !stop_is_due(NULL) && ++table->missing <= MOST_NAMED) {
        report("no result for %s: %s %s", format_case(list, index).text, path, fault);
    }
}

/* Fills in the ranges of `count` cases that differ only in speed, `stride` apart from `first`. */
static exit_status add_ranges(const sweep *cases, size_t first, size_t stride, size_t count,
                              sweep_table *table)
{
    problem *task = NULL;
    double *energies = calloc(2 * count, sizeof *energies);
    exit_status status = energies ? problem_copy_case(cases->whole, first, true, &task)
                                  : REPORT(EXIT_FAILED, "out of memory");
    if (status == EXIT_DONE) {
        double *ranges = energies + count;
        for (size_t n = 0; n < count; n++) {
            energies[n] = table->rows[first + n * stride][SWEEP_ENERGY];
            ranges[n] = NAN;
        }
        etawake_error error;
        phase_begin("finding the ranges");
        etawake_code code = etawake_problem_ranges(task->physics, count, energies, ranges, &error);
        phase_begin(NULL);
        if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
            report("warning: no range for the curve through %s: %s",
                   format_case(&cases->whole->sweep, first).text, error.message);
        }
        for (size_t n = 0; n < count; n++) {
            table->rows[first + n * stride][SWEEP_RANGE] = ranges[n];
        }
    }
    problem_free(task);
    free(energies);
    return status;
}

static exit_status gather(const sweep *cases, sweep_table *table, bool force)
{
    const problem_sweep *list = &cases->whole->sweep;
    phase_begin("gathering the cases");
    for (size_t index = 0; index < list->count && !phase_poll(NULL); index++) {
        gather_case(cases, index, sweep_case_path(cases->output, index).text, table);
    }
    int axis = sweep_speed_axis(cases->whole);
    size_t curves = axis < 0 ? 0 : list->count / list->axes[axis].count;
    size_t fast = list->axes[0].count;
    exit_status status = EXIT_DONE;
    for (size_t n = 0; n < curves && status == EXIT_DONE && !stop_is_due(NULL); n++) {
        status = add_ranges(cases, axis == 0 ? n * fast : n, axis == 0 ? 1 : fast,
                            list->axes[axis].count, table);
    }
    return stop_is_due(NULL)
               ? REPORT(EXIT_RESUMABLE,
                        "stopped by %s while gathering the cases; to finish that, run%s",
                        stop_reason(), sweep_advice(cases, "table", force ? " --force" : "").text)
               : status;
}

typedef enum earlier_table {
    EARLIER_DISPENSABLE, /* absent, or with cases missing */
    EARLIER_COMPLETE,    /* or a file that is no table at all */
    EARLIER_CURRENT      /* made from these very results, as their total time shows */
} earlier_table;

static earlier_table judge_earlier(const sweep *cases, const sweep_table *table)
{
    if (!path_may_exist(cases->output)) {
        return EARLIER_DISPENSABLE;
    }
    reader in;
    int64_t missing = 0;
    double seconds = NAN;
    bool same_deck = open_result_or_sweep(&in, cases->output) &&
                     hdf_get_integer(in.file, "/", "missing_cases", &missing) &&
                     hdf_get_number(in.file, "timing", "wall_seconds", &seconds) &&
                     hdf_text_is(in.file, "/", "fingerprint", cases->whole->fingerprint.text);
    /* An older release may have found the range from cases that are new. */
    bool same_age = same_deck && old_drag_is_in(in.file) == (table->old_drags > 0) &&
                    manifest_holds(&in, MANIFEST_DATASETS);
    reader_close(&in);
    if (same_age && seconds == table->total.wall_seconds &&
        path_exists(sweep_csv_path(cases->output).text)) {
        return EARLIER_CURRENT;
    }
    return missing > 0 ? EARLIER_DISPENSABLE : EARLIER_COMPLETE;
}

/* Says how far the fastest particle of a single curve goes. */
static void report_range(const sweep_table *table)
{
    const double *fastest = table->rows[0];
    for (size_t index = 1; index < table->whole->sweep.count; index++) {
        fastest =
            fastest[SWEEP_ENERGY] > table->rows[index][SWEEP_ENERGY] ? fastest : table->rows[index];
    }
    if (table->whole->sweep.keys == 1 && !isnan(fastest[SWEEP_RANGE])) {
        report("range: %s from %.6g eV", format_length(1e-6 * fastest[SWEEP_RANGE], 5).text,
               fastest[SWEEP_ENERGY]);
    }
}

static bool publish(const sweep *cases, const sweep_table *table, const output_lock *held,
                    const run_options *options)
{
    size_t count = cases->whole->sweep.count;
    if (table->missing == count) {
        return REPORT(false, "no case has a result, so there is no table to write");
    }
    earlier_table earlier = judge_earlier(cases, table);
    if (earlier == EARLIER_COMPLETE && table->missing > 0) {
        return REPORT(false,
                      "%zu of %zu cases have no result, so the earlier %s is kept; for a table of "
                      "the others, move it and its "
                      "CSV away, and run%s",
                      table->missing, count, cases->output, sweep_advice(cases, "table", "").text);
    }
    bool current = earlier == EARLIER_CURRENT && !options->force;
    if (!current &&
        !(sweep_may_write_table(cases, options) && sweep_table_write(table, cases->output, held))) {
        return false;
    }
    run_stats_warn_of_mix(&table->total, cases->output);
    if (!options->quiet) {
        report("%s and %s %s the table of %zu case%s", cases->output,
               sweep_csv_path(cases->output).text, current ? "already hold" : "now hold", count,
               plural(count));
        report_range(table);
    }
    return true;
}

static exit_status summarize(const sweep *cases, const sweep_table *table)
{
    size_t count = table->whole->sweep.count;
    sweep_warn_of_doubts(cases);
    if (table->missed > 0) {
        report("in %zu of %zu cases some points missed the tolerance; the table counts them",
               table->missed, count);
    }
    if (table->missing > 0) {
        return REPORT(
            EXIT_FAILED,
            "%zu of %zu cases have no result, and their rows hold NaN; to compute them, run%s",
            table->missing, count,
            sweep_advice(cases, "run", table->foreign > 0 ? " --resume --force" : " --resume")
                .text);
    }
    return table->missed > 0 ? EXIT_MISSED : EXIT_DONE;
}

exit_status sweep_tabulate(const sweep *cases, const output_lock *held, const run_options *options)
{
    sweep_table table = {cases->whole,
                         .rows = calloc(cases->whole->sweep.count, sizeof *table.rows),
                         .warnings = calloc(MOST_TABLE_WARNINGS, sizeof *table.warnings)};
    exit_status status = table.rows && table.warnings ? gather(cases, &table, options->force)
                                                      : REPORT(EXIT_FAILED, "out of memory");
    if (status == EXIT_DONE) {
        status = publish(cases, &table, held, options) ? summarize(cases, &table) : EXIT_FAILED;
        sweep_report_old_drags(cases, table.old_drags);
    }
    free(table.warnings);
    free(table.rows);
    return status;
}
