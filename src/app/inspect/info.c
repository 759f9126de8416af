#include "inspect/info.h"

#include <math.h>
#include <stdlib.h>

#include "deck/load.h"
#include "inspect/file_summary.h"
#include "inspect/stored_deck.h"
#include "store/old_drag.h"
#include "util/log.h"

static bool measure_axis(file_summary *summary, int axis)
{
    const reader line = chunk_axis(&summary->in, axis);
    coordinate_range range = {INFINITY, -INFINITY};
    double *values = chunk_arrays(1);
    bool read = values;
    for (tile part = {0}; read && chunk_next(&line, &part);) {
        read = chunk_read(&line, &part, grid_axis_name(line.kind, axis), values);
        for (size_t i = 0; i < part.columns; i++) {
            range = (coordinate_range){fmin(range.min, values[i]), fmax(range.max, values[i])};
        }
    }
    free(values);
    summary->grid[axis] = range;
    return read;
}

static bool read_stats(file_summary *summary)
{
    return run_stats_get(summary->in.file, &summary->done) ||
           REPORT(false, "%s is damaged: its record of accuracy and timing is incomplete",
                  summary->in.path);
}

static bool read_table(file_summary *summary)
{
    const reader *in = &summary->in;
    summary->table = calloc(in->columns, MOST_DATASETS * sizeof *summary->table);
    if (!summary->table) {
        return REPORT(false, "out of memory");
    }
    bool read = true;
    for (size_t i = 0; read && i < summary->dataset_count; i++) {
        read = reader_read(in, summary->datasets[i], 0, 1, 0, in->columns,
                           summary->table + i * in->columns);
    }
    return read;
}

static problem *load_stored_deck(const reader *in)
{
    char *deck = hdf_get_text(in->file, "/", "resolved_deck");
    const problem_source source = {
        .path = in->path, .text = deck, .skip_points = true, .silent = true};
    problem *task = NULL;
    if (deck) {
        problem_load(&source, &task);
    }
    free(deck);
    return task;
}

/* Release 1.0.0 found another speed from the mach of some decks. The file's is the one that its
 * results belong to. */
static bool restore_speed(const reader *in, const problem *task)
{
    double now = problem_number(task, "speed");
    double speed = hdf_number_or(in->file, "/", "speed", now);
    if (!problem_flag(task, "mach_was_corrected") || !(fabs(speed - now) > 1e-12 * speed)) {
        return true;
    }
    report("warning: %s was computed at %.6g m/s, with negative ions counted as electrons; its "
           "mach now gives %.6g m/s, so compute it again with%s",
           in->path, speed, now, reader_rerun_advice(in, " --force").text);
    etawake_problem_unset(task->physics, "particle.mach", NULL);
    etawake_problem_set(task->physics, "particle.speed", speed, NULL);
    return etawake_problem_resolve(task->physics, NULL) == ETAWAKE_OK;
}

static bool search_axis(file_summary *summary)
{
    etawake_error error = {"its stored deck cannot be read"};
    double peak = 0;
    summary->searched =
        summary->task && etawake_problem_get(summary->task->physics, "exact_first_peak", &peak,
                                             &error) == ETAWAKE_OK;
    if (!summary->searched) {
        return REPORT(false, "cannot find the extrema of %s: %s", summary->in.path, error.message);
    }
    /* Where the flow switches, the ions feel the peak of one wake, and not that of the mean. */
    if (problem_flag(summary->task, "has_extrema") &&
        !problem_flag(summary->task, "polarity_switching")) {
        etawake_problem_recall(summary->task->physics, "first_peak", peak, NULL);
    }
    return true;
}

static bool gather(file_summary *summary, const info_request *request)
{
    reader *in = &summary->in;
    if (reader_holds(in, "shard")) {
        summary->content = CONTENT_SHARD;
        reader_find_kind(in);
        return (!request->dusty || dusty_units_use(in)) && read_stats(summary);
    }
    summary->content = reader_holds(in, "sweep") ? CONTENT_SWEEP : CONTENT_RESULT;
    if (!reader_check_content(in) || (request->dusty && !dusty_units_use(in))) {
        return false;
    }
    summary->dataset_count = list_datasets(in, request->json, summary->datasets);
    return summary->content == CONTENT_SWEEP
               ? read_table(summary)
               : read_stats(summary) && measure_axis(summary, 0) && measure_axis(summary, 1) &&
                     (in->axes == 2 || measure_axis(summary, 2));
}

static exit_status describe(file_summary *summary, const info_request *request)
{
    if (!gather(summary, request)) {
        return EXIT_BAD_INPUT;
    }
    summary->task = summary->content == CONTENT_SWEEP ? NULL : load_stored_deck(&summary->in);
    if (summary->task && !restore_speed(&summary->in, summary->task)) {
        problem_free(summary->task);
        summary->task = NULL;
    }
    if (summary->task) {
        findings_recall(summary->in.file, summary->task);
    }
    bool complete =
        summary->content != CONTENT_RESULT || request->no_extrema || search_axis(summary);
    (request->json ? info_print_json : info_print_text)(summary);
    fflush(stdout);
    old_drag_warn(&summary->in);
    info_each_warning(summary, warnings_report, NULL);
    return complete ? EXIT_DONE : EXIT_FAILED;
}

static void print_verdict(const char *path, verdict found)
{
    if (found == VERDICT_INTACT) {
        printf("%s is intact: its values match their checksums\n", path);
    } else {
        printf("%s cannot be verified: it has no checksums, like any file of release 1.1.0 or "
               "before. Its datasets do have the right size for its grid\n",
               path);
    }
}

exit_status info_print(const char *path, const info_request *request)
{
    file_summary summary = {.verified = request->verify ? verify_file(path) : VERDICT_UNCHECKED};
    if (!hdf_reads_were_sound()) {
        return EXIT_FAILED;
    }
    if (summary.verified == VERDICT_DAMAGED) {
        return EXIT_BAD_INPUT;
    }
    if (request->verify && !request->json && !request->deck) {
        print_verdict(path, summary.verified);
        return EXIT_DONE;
    }
    if (!reader_open(&summary.in, path)) {
        return EXIT_BAD_INPUT;
    }
    exit_status status =
        request->deck ? stored_deck_print(&summary.in) : describe(&summary, request);
    free(summary.table);
    problem_free(summary.task);
    reader_close(&summary.in);
    return status;
}
