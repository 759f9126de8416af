/* Decides whether to start, resume or refuse, and sees the result to its file. */
#include "run/run_problem.h"

#include <inttypes.h>
#include <stdlib.h>

#include "run/attempt.h"
#include "run/headway.h"
#include "run/messages.h"
#include "store/describe.h"
#include "store/old_drag.h"
#include "store/overwrite.h"
#include "store/reader.h"
#include "store/saved_tiles.h"
#include "store/sweep_table.h"
#include "util/checksum.h"
#include "util/log.h"
#include "util/stop.h"

enum { AXIS_CHUNK = 4096 }; /* values written at a time */

typedef struct run {
    const problem *problem;
    const run_options *options;
    layout layout;
    double start;
    double extrema[SWEEP_EXTREMA];
    int64_t resumed_points;
    partial_file out;
    checkpoint state;
} run;

/* Answers --resume for an output that is already there. */
static exit_status accept_finished(const run *job)
{
    const char *output = job->options->output;
    reader in;
    run_stats done;
    bool read = reader_open(&in, output) && run_stats_get(in.file, &done);
    reader_close(&in);
    if (!read) {
        return REPORT(EXIT_FAILED, "cannot read %s", output);
    }
    if (!job->options->quiet) {
        report("%s is already complete", output);
    }
    if (!job->options->extrema) { /* a sweep warns once, of all its cases */
        old_drag_warn_at(output);
    }
    return report_misses(&done.errors, job->layout.kind, problem_number(job->problem, "tolerance"));
}

static exit_status stopped_while(const run *job, const char *phase)
{
    const run_options *options = job->options;
    /* With nothing saved, --resume would take the result that was to be replaced for finished. */
    bool repeat = options->force && !options->extrema && !partial_file_is_saved(options->output);
    return REPORT(EXIT_RESUMABLE, "stopped by %s while %s; %s to finish %s", stop_reason(), phase,
                  repeat ? "repeat the command" : run_resume_advice(options), options->output);
}

static exit_status write_axes(run *job)
{
    const etawake_layout *grid = &job->problem->grid;
    double values[AXIS_CHUNK];
    job->state.axes_sum = 0;
    for (int axis = 0; axis < layout_axes(&job->layout) && layout_has_axes(&job->layout); axis++) {
        for (uint64_t start = 0; start < grid->counts[axis]; start += AXIS_CHUNK) {
            uint64_t count = least_of(AXIS_CHUNK, grid->counts[axis] - start);
            etawake_problem_get_list(job->problem->physics, grid_axis_name(grid->kind, axis), start,
                                     count, values, NULL);
            job->state.axes_sum += checksum_axis(axis, start, values, count);
            if (!partial_file_put_axis(&job->out, axis, start, values, count)) {
                return EXIT_FAILED;
            }
            if (stop_is_due(NULL)) {
                return stopped_while(job, "writing the axes");
            }
        }
    }
    return EXIT_DONE;
}

static exit_status start_afresh(run *job)
{
    job->state.replace = job->options->force;
    job->state.section_count = MOST_SECTIONS;
    exit_status status = partial_file_create(&job->out);
    return status == EXIT_DONE ? write_axes(job) : status;
}

/* Damaged axes are written again. The tiles of release 1.0.0 may lie at other places than those, in
 * the last bit, which no tolerance can tell. */
static exit_status check_axes(run *job)
{
    checkpoint *state = &job->state;
    uint64_t found = 0;
    if (!saved_axes_sum(&job->out, &found)) {
        return EXIT_FAILED;
    }
    if (state->lacks_sums) { /* a shard's are checked with its tiles */
        state->axes_sum = job->layout.shard.count > 0 ? found : state->old_checksum;
    }
    if (found == state->axes_sum) {
        return EXIT_DONE;
    }
    report("warning: the axes in %s are damaged, so they are written again", job->out.path.text);
    return write_axes(job);
}

static exit_status take_up_saved_work(run *job)
{
    const run_options *options = job->options;
    checkpoint *state = &job->state;
    if (!checkpoint_load(&job->out, state) || !partial_file_reopen(&job->out)) {
        return EXIT_FAILED;
    }
    state->replace |= options->force;
    state->stats.restarts++;
    phase_begin("checking the saved progress");
    exit_status status = check_axes(job);
    if (status == EXIT_DONE && (status = saved_tiles_check(&job->out, state)) == EXIT_RESUMABLE) {
        return stopped_while(job, "checking the saved progress");
    }
    if (status == EXIT_DONE && state->stats.errors.points == 0) {
        status = write_axes(job); /* which an old shard's one checksum may have blamed */
    }
    if (status == EXIT_DONE && !options->quiet) {
        report("resuming %s with %" PRId64 " of %" PRIu64 " points done", options->output,
               state->stats.errors.points, layout_points(&job->layout));
    }
    findings_restore(job->problem, &state->findings);
    return status;
}

/* Saves what took long to find, since `start`. The warning of a search that failed would be lost.
 */
static bool keep_findings(run *job, bool with_validity, double start)
{
    static const double WORTH_SAVING_SECONDS = 0.25;
    if (with_validity && problem_has_warning(job->problem, "peak_not_found")) {
        return true;
    }
    findings_save(job->problem, with_validity, &job->state.findings);
    if (seconds_now() - start < WORTH_SAVING_SECONDS) {
        return true;
    }
    headway_note();
    return checkpoint_save(&job->out, &job->state);
}

/* A merged result takes these from its first shard. A sweep warns once, of all its cases. */
static exit_status assess(run *job)
{
    const problem *solved = job->problem;
    etawake_error error;
    double value = 0;
    double start = seconds_now();
    phase_begin("finding the drag force");
    etawake_code code = problem_flag(solved, "has_drag")
                            ? etawake_problem_get(solved->physics, "drag_force", &value, &error)
                            : ETAWAKE_OK;
    if (code == ETAWAKE_CANCELLED) {
        return stopped_while(job, "finding the drag force");
    }
    if (code != ETAWAKE_OK) {
        return REPORT(status_of_code(code), "cannot find the drag force: %s", error.message);
    }
    if (job->state.findings.count == 0 && !keep_findings(job, false, start)) {
        return EXIT_FAILED;
    }
    start = seconds_now();
    /* The first peak may take as much work as what was asked for before it. */
    if (job->options->extrema && problem_in_si(solved)) {
        phase_begin("finding the extrema");
        (void)etawake_problem_get(solved->physics, "searched_to", &value, NULL);
    }
    phase_begin("finding the wake's first peak");
    if (etawake_problem_assess(solved->physics, NULL) == ETAWAKE_CANCELLED) {
        return stopped_while(job, "finding the wake's first peak");
    }
    phase_begin("finding the effect of the fit");
    if (etawake_problem_get(solved->physics, "fit_effect", &value, NULL) == ETAWAKE_CANCELLED) {
        return stopped_while(job, "finding the effect of the fit");
    }
    problem_warn(solved, job->options->extrema ? "peak_not_found" : NULL);
    return keep_findings(job, true, start) ? EXIT_DONE : EXIT_FAILED;
}

bool run_find_extrema(const problem *solved, double values[static SWEEP_EXTREMA])
{
    etawake_error error;
    etawake_code code = ETAWAKE_OK;
    phase_begin("finding the extrema");
    for (int n = 0; n < SWEEP_EXTREMA; n++) {
        values[n] = NAN;
        if (code == ETAWAKE_OK) {
            code = etawake_problem_get(solved->physics, sweep_column_name(sweep_extremum_column(n)),
                                       &values[n], &error);
        }
    }
    phase_begin(NULL);
    if (code != ETAWAKE_OK && code != ETAWAKE_CANCELLED) {
        report("warning: cannot find the extrema: %s", error.message);
    }
    return code != ETAWAKE_CANCELLED;
}

static bool describe(hid_t file, void *context)
{
    const run *job = context;
    return describe_problem(file, &job->layout, job->problem) &&
           run_stats_put(file, &job->state.stats) && run_stats_put_mix(file, &job->state.stats) &&
           (job->layout.shard.count == 0 ||
            hdf_put_integer(file, "shard", "checksum",
                            (int64_t)checkpoint_checksum(&job->state, &job->layout))) &&
           (!job->options->extrema || sweep_put_extrema(file, job->extrema));
}

static exit_status publish(run *job)
{
    /* Beyond this, the last sync is long enough to count in the wall time and to be killed in. */
    static const uint64_t LARGE_BYTES = 16000000;
    if (job->options->extrema && !run_find_extrema(job->problem, job->extrema)) {
        if (job->state.stats.errors.points > job->resumed_points) {
            headway_note();
        }
        return checkpoint_save(&job->out, &job->state) ? stopped_while(job, "finding the extrema")
                                                       : EXIT_FAILED;
    }
    double start = seconds_now();
    if (layout_bytes(&job->layout) > LARGE_BYTES && !checkpoint_save(&job->out, &job->state)) {
        return EXIT_FAILED;
    }
    job->state.stats.wall_seconds += seconds_now() - start;
    uint64_t sums[DATASET_COUNT];
    checkpoint_sums(&job->state, sums);
    if (!partial_file_publish(&job->out, job->state.replace, sums, describe, job)) {
        return EXIT_FAILED;
    }
    headway_note();
    if (!job->options->quiet) {
        report_run(job->problem, job->options->output, &job->state.stats,
                   job->layout.shard.index == 0, !job->options->extrema);
    }
    run_stats_warn_of_mix(&job->state.stats, job->options->output);
    return report_misses(&job->state.stats.errors, job->layout.kind,
                         problem_number(job->problem, "tolerance"));
}

static exit_status run_locked(run *job)
{
    const run_options *options = job->options;
    const problem *solved = job->problem;
    output_action action = overwrite_decide(
        &(output_request){BY_RUN, options->output, solved->fingerprint, &job->layout,
                          options->force, options->resume, solved->table_count > 0});
    if (action == OUTPUT_REFUSED || action == OUTPUT_COMPLETE) {
        return action == OUTPUT_COMPLETE ? accept_finished(job) : EXIT_BAD_INPUT;
    }
    exit_status status = action == OUTPUT_RESUME ? take_up_saved_work(job) : start_afresh(job);
    status = status == EXIT_DONE && job->layout.shard.index == 0 ? assess(job) : status;
    if (status == EXIT_DONE) {
        job->resumed_points = job->state.stats.errors.points;
        status = attempt_run(solved, options, &job->out, &job->state, job->start);
    }
    return status == EXIT_DONE ? publish(job) : status;
}

exit_status run_problem(const problem *solved, const run_options *options)
{
    run job = {.problem = solved,
               .options = options,
               .layout = problem_layout(solved, options->shard),
               .start = seconds_now(),
               .state = {.fingerprint = solved->fingerprint}};
    if (!overwrite_spares_problem(options->output, solved) ||
        !overwrite_allows(options->output, options->force || options->resume ||
                                               partial_file_is_saved(options->output))) {
        return EXIT_BAD_INPUT;
    }
    job.state.done = calloc(layout_slots(&job.layout) + 1, 1);
    if (!job.state.done) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    exit_status status = partial_file_open(&job.out, options->output, &job.layout);
    status = status == EXIT_DONE ? run_locked(&job) : status;
    if (status == EXIT_FAILED && partial_file_is_ours(&job.out) &&
        partial_file_is_saved(options->output)) {
        report("the progress saved in %s is kept for --resume",
               partial_file_folder(options->output).text);
    }
    phase_begin(NULL);
    partial_file_close(&job.out);
    free(job.state.done);
    return status;
}
