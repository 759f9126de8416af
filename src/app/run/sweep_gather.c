/* Fills a sweep's table from the results of its cases. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "run/sweep.h"
#include "store/dusty_units.h"
#include "store/findings.h"
#include "store/manifest.h"
#include "store/old_drag.h"
#include "util/log.h"
#include "util/phase.h"
#include "util/stop.h"

enum { MOST_NAMED = 10 }; /* missing cases; the status column has the rest */

/* What the file lacks is found now. */
static bool get_extrema(const sweep *cases, size_t index, hid_t file,
                        double values[static SWEEP_EXTREMA])
{
    int stored = sweep_get_extrema(file, values);
    if (stored == SWEEP_EXTREMA) {
        return true;
    }
    problem *solved = NULL;
    double found[SWEEP_EXTREMA];
    bool searched = problem_copy_case(cases->whole, index, true, &solved) == EXIT_DONE &&
                    run_find_extrema(solved, found);
    for (int n = stored; searched && n < SWEEP_EXTREMA; n++) {
        values[n] = found[n];
    }
    problem_free(solved);
    return searched;
}

/* The result of a particle at rest has only the force. */
static double read_stopping_power(const sweep *cases, hid_t file, const char *group)
{
    double force = hdf_number_or(file, group, "drag_force", NAN);
    return hdf_number_or(file, group, "stopping_power",
                         force * problem_number(cases->whole, "stopping_factor") + 0);
}

static void take_drag(const sweep *cases, sweep_table *table, size_t index, hid_t file)
{
    sweep_table_set(table, index, SWEEP_DRAG_FORCE, hdf_number_or(file, "/", "drag_force", NAN));
    sweep_table_set(table, index, SWEEP_DRAG_FORCE_Y, hdf_number_or(file, "/", "drag_force_y", 0));
    sweep_table_set(table, index, SWEEP_DRAG_FORCE_Z, hdf_number_or(file, "/", "drag_force_z", 0));
    sweep_table_set(table, index, SWEEP_DRAG_ERROR, hdf_number_or(file, "/", "drag_error", 0));
    sweep_table_set(table, index, SWEEP_STOPPING_POWER, read_stopping_power(cases, file, "/"));
    for (size_t i = 0; i < ETAWAKE_MAX_SPECIES; i++) {
        if (table->columns[SWEEP_SHARES + i] && hdf_exists(file, "drag") &&
            hdf_exists(file, findings_share_group(i).text)) {
            sweep_table_set(table, index, SWEEP_SHARES + i,
                            read_stopping_power(cases, file, findings_share_group(i).text));
        }
    }
}

/* These columns have the names of a result's attributes. */
static void take_attribute(sweep_table *table, size_t index, hid_t file, sweep_column column)
{
    if (table->columns[column]) {
        hdf_get_number(file, "/", path_leaf(sweep_column_name(column)),
                       &table->columns[column][index]);
    }
}

bool sweep_take_result(const sweep *cases, sweep_table *table, size_t index, hid_t file)
{
    run_stats done;
    double extrema[SWEEP_EXTREMA];
    if (!run_stats_get(file, &done) || !get_extrema(cases, index, file, extrema)) {
        return false;
    }
    for (int n = 0; n < SWEEP_EXTREMA; n++) {
        sweep_table_set(table, index, sweep_extremum_column(n), extrema[n]);
    }
    for (int n = 0; cases->doubts && n < DOUBTS; n++) {
        sweep_note_doubt(cases, index, n, hdf_number_or(file, "/", doubt_names[n], NAN));
    }
    if (hdf_get_number(file, "/", "drag_force", &(double){0})) {
        take_drag(cases, table, index, file);
    }
    take_attribute(table, index, file, SWEEP_ENERGY);
    take_attribute(table, index, file, SWEEP_FIT_EFFECT);
    for (sweep_column column = SWEEP_DENSITY_CHANGE; column < SWEEP_WARNING_COUNT; column++) {
        take_attribute(table, index, file, column);
    }
    sweep_table_set(table, index, SWEEP_ELECTRON_DEBYE_LENGTH, stored_electron_debye_length(file));
    sweep_table_set(table, index, SWEEP_HAS_EXTREMA, hdf_number_or(file, "/", "has_extrema", 1));
    sweep_table_take_warnings(table, index, file);
    sweep_table_set(table, index, SWEEP_COMPUTE_SECONDS, done.compute_seconds);
    sweep_table_set(table, index, SWEEP_WALL_SECONDS, done.wall_seconds);
    sweep_table_set(table, index, SWEEP_MAX_ERROR, done.errors.largest_error);
    sweep_table_set(table, index, SWEEP_MISSED_POINTS, (double)done.errors.missed);
    sweep_table_set(table, index, SWEEP_STATUS, done.errors.missed > 0 ? EXIT_MISSED : EXIT_DONE);
    table->prints[index] = cases->prints[index];
    table->old_drags += old_drag_is_in(file);
    run_stats_add(&table->total, &done);
    return true;
}

void sweep_take_unstable(sweep_table *table, size_t index)
{
    sweep_table_set(table, index, SWEEP_STATUS, CASE_UNSTABLE);
    sweep_table_warn(table, index, "unstable_case", "sweep.unstable",
                     "the plasma is unstable, so it has no steady wake; such a case has status 2, "
                     "and NaN for its values");
}

/* Returns NULL, or a few words on what is wrong with the file. */
static const char *read_row(const sweep *cases, sweep_table *table, size_t index, const char *path)
{
    reader in;
    const char *fault = NULL;
    if (!reader_open(&in, path)) {
        fault = "cannot be read";
    } else if (!reader_holds(&in, "result") ||
               !hdf_text_is(in.file, "/", "fingerprint", cases->prints[index].text)) {
        fault = "was made from another deck or point file, or by an older release that read them "
                "wrongly";
    } else if (!reader_check_content(&in) || !sweep_take_result(cases, table, index, in.file)) {
        fault = "cannot be used";
    }
    reader_close(&in);
    return fault;
}

static bool is_skipped(const sweep *cases, size_t index)
{
    problem *task = NULL;
    bool unstable = cases->whole->sweep.skips_unstable &&
                    problem_copy_case(cases->whole, index, true, &task) == EXIT_DONE &&
                    task->is_unstable;
    problem_free(task);
    return unstable;
}

static void gather_case(const sweep *cases, sweep_table *table, size_t index, size_t *missing)
{
    path_text path = sweep_case_path(cases->output, index);
    bool exists = path_may_exist(path.text);
    const char *fault = exists ? read_row(cases, table, index, path.text) : "is missing";
    if (fault && is_skipped(cases, index)) {
        sweep_take_unstable(table, index);
    } else if (fault) {
        sweep_table_set(table, index, SWEEP_STATUS, EXIT_FAILED);
        table->foreign += exists;
        if (!stop_is_due(NULL) && ++*missing <= MOST_NAMED) {
            report("no result for %s: %s %s", format_case(&cases->whole->sweep, index).text,
                   path.text, fault);
        }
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
    if (status == EXIT_DONE && !task->is_unstable) {
        double *ranges = energies + count;
        for (size_t n = 0; n < count; n++) {
            energies[n] = table->columns[SWEEP_ENERGY][first + n * stride];
            ranges[n] = NAN;
        }
        etawake_error error;
        phase_begin("finding the ranges");
        etawake_code code = etawake_problem_ranges(task->physics, count, energies, ranges, &error);
        phase_begin(NULL);
        if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
            report("warning: cannot find the particle's range for the stopping curve that includes "
                   "%s: %s",
                   format_case(&cases->whole->sweep, first).text, error.message);
        }
        for (size_t n = 0; n < count; n++) {
            table->columns[SWEEP_RANGE][first + n * stride] = ranges[n];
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
    for (size_t index = 0, missing = 0; index < list->count && !phase_poll(NULL); index++) {
        if (isnan(table->columns[SWEEP_STATUS][index])) {
            gather_case(cases, table, index, &missing);
        }
    }
    sweep_table_finish(table);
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
    /* An older release may have found the range from cases that are new, or lack a column. */
    bool same_age = same_deck && old_drag_is_in(in.file) == (table->old_drags > 0) &&
                    hdf_exists(in.file, sweep_column_name(SWEEP_WAVELENGTH)) &&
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
    const double *energies = table->columns[SWEEP_ENERGY];
    const double *ranges = table->columns[SWEEP_RANGE];
    if (!ranges || table->whole->sweep.keys > 1) {
        return;
    }
    size_t fastest = 0;
    for (size_t index = 1; index < table->whole->sweep.count; index++) {
        fastest = energies[fastest] > energies[index] ? fastest : index;
    }
    if (!isnan(ranges[fastest])) {
        report("range: %s from %.6g eV", format_length(1e-6 * ranges[fastest], 5).text,
               energies[fastest]);
    }
}

static bool publish(const sweep *cases, const sweep_table *table, const output_lock *held,
                    const run_options *options)
{
    size_t count = cases->whole->sweep.count;
    size_t missing = sweep_table_count(table, EXIT_FAILED);
    if (missing == count) {
        return REPORT(false, "no case of the sweep has a result, so there is no table to write");
    }
    earlier_table earlier = judge_earlier(cases, table);
    if (earlier == EARLIER_COMPLETE && missing > 0) {
        return REPORT(false,
                      "%zu of %zu cases have no result, so the earlier %s is kept; to make a table "
                      "of the finished cases, move that file and its CSV away, and run%s",
                      missing, count, cases->output, sweep_advice(cases, "table", "").text);
    }
    bool current = earlier == EARLIER_CURRENT && !options->force;
    if (!current &&
        !(sweep_may_write_table(cases, options) && sweep_table_write(table, cases->output, held))) {
        return false;
    }
    run_stats_warn_of_mix(&table->total, cases->output);
    if (!options->quiet) {
        report("%s and %s %s the table of %zu case%s", cases->output,
               sweep_csv_path(cases->output).text, current ? "already contain" : "now contain",
               count, plural(count));
        report_range(table);
    }
    return true;
}

static exit_status summarize(const sweep *cases, const sweep_table *table)
{
    size_t count = table->whole->sweep.count;
    size_t missing = sweep_table_count(table, EXIT_FAILED);
    size_t missed = sweep_table_count(table, EXIT_MISSED);
    sweep_warn_of_doubts(cases);
    for (const table_warning *own = table->warnings; own < table->warnings + table->warning_count;
         own++) {
        if (strcmp(own->kind.text, "unstable_case") == 0 ||
            (strcmp(own->kind.text, "peak_not_found") == 0 && count > MOST_SHOWN_CASES)) {
            report("warning: %s", sweep_table_say_warning(table, own).text);
        }
    }
    if (missed > 0) {
        report("in %zu of %zu cases some points missed the tolerance; the table counts them",
               missed, count);
    }
    if (missing > 0) {
        return REPORT(
            EXIT_FAILED,
            "%zu of %zu cases have no result, and their rows contain NaN; to compute them, run%s",
            missing, count,
            sweep_advice(cases, "run", table->foreign > 0 ? " --resume --force" : " --resume")
                .text);
    }
    return missed > 0 ? EXIT_MISSED : EXIT_DONE;
}

exit_status sweep_tabulate(const sweep *cases, sweep_table *table, const output_lock *held,
                           const run_options *options)
{
    exit_status status = gather(cases, table, options->force);
    if (status == EXIT_DONE) {
        status = publish(cases, table, held, options) ? summarize(cases, table) : EXIT_FAILED;
        sweep_report_old_drags(cases, table->old_drags);
    }
    return status;
}
