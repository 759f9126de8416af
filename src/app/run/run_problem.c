/* Decides whether to start, resume or refuse, and sees the result to its file. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "run/messages.h"
#include "run/attempt.h"
#include "store/sweep_table.h"
#include "run/compute.h"
#include "store/describe.h"
#include "util/disk.h"
#include "store/reader.h"
#include "util/log.h"
#include "util/stop.h"

enum {
    GO_ON = -1,       /* in place of an exit status */
    AXIS_BLOCK = 4096 /* values written at a time */
};

typedef struct run {
    const problem *problem;
    const run_options *options;
    layout layout;
    double start;
    double drag_force;
    double extrema[SWEEP_EXTREMA];
    draft out;
    checkpoint state;
} run;

static bool holds_this_share(const reader *in, shard share)
{
    layout stored;
    if (share.count == 0) {
        return reader_holds(in, "result");
    }
    return reader_holds(in, "shard") && describe_get_layout(in->file, &stored) &&
           stored.shard.index == share.index && stored.shard.count == share.count;
}

/* Answers --resume for an output that is already there. */
static int accept_finished(const run *job)
{
    const char *output = job->options->output;
    reader in;
    record done;
    bool opened = reader_open(&in, output);
    bool same_deck =
        opened && hdf_text_is(in.file, "/", "fingerprint", job->state.fingerprint.text);
    bool same = same_deck && holds_this_share(&in, job->layout.shard) && record_get(in.file, &done);
    reader_close(&in);
    if (!same && job->options->force) {
        return GO_ON;
    }
    if (!same) {
        return REPORT(EXIT_BAD_INPUT, "cannot resume: %s %s; add --force to replace it", output,
                      same_deck ? "holds another share of the grid"
                                : "was not made from this deck and point file as they now stand");
    }
    if (!job->options->quiet) {
        report("%s is already complete", output);
    }
    return summary_of_misses(&done.tally, job->layout.kind, job->problem->tolerance);
}

static int stopped_while(const run *job, const char *phase)
{
    return REPORT(EXIT_RESUMABLE, "stopped by %s while %s; add --resume to finish %s",
                  stop_reason(), phase, job->options->output);
}

static int write_axes(run *job)
{
    const problem_axis *axes[2] = {&job->problem->first, &job->problem->second};
    double values[AXIS_BLOCK];
    for (int axis = 0; axis < 2 && layout_has_axes(&job->layout); axis++) {
        for (uint64_t start = 0, count = 0; start < axes[axis]->count; start += count) {
            for (count = 0; count < AXIS_BLOCK && start + count < axes[axis]->count; count++) {
                values[count] = problem_axis_value(axes[axis], start + count);
            }
            job->state.checksum += checksum_axis(axis, start, values, count);
            if (!draft_put_axis(&job->out, axis, start, values, count)) {
                return EXIT_FAILED;
            }
            if (stop_is_due(NULL)) {
                return stopped_while(job, "writing the axes");
            }
        }
    }
    return GO_ON;
}

static int start_afresh(run *job)
{
    const run_options *options = job->options;
    if (options->resume && disk_has(options->output)) {
        int status = accept_finished(job);
        if (status != GO_ON) {
            return status;
        }
    }
    if (!disk_may_write(options->output, options->force)) {
        return EXIT_BAD_INPUT;
    }
    if (!draft_discard(&job->out)) {
        return EXIT_FAILED;
    }
    if (!draft_fits(&job->out)) {
        return EXIT_BAD_INPUT;
    }
    memset(job->state.done, 0, layout_slots(&job->layout));
    job->state = (checkpoint){job->state.fingerprint, options->force, .done = job->state.done};
    return draft_create(&job->out) ? write_axes(job) : EXIT_FAILED;
}

static int take_up_saved_work(run *job)
{
    const run_options *options = job->options;
    const char *folder = job->out.claim.folder;
    if (!options->resume) {
        return options->force ? start_afresh(job)
                              : REPORT(EXIT_BAD_INPUT,
                                       "%s holds the saved progress of an earlier run; add "
                                       "--resume to finish it, or --force to start afresh",
                                       folder);
    }
    const char *objection = checkpoint_load(&job->out, &job->state);
    if (objection) {
        return options->force ? start_afresh(job)
                              : REPORT(EXIT_BAD_INPUT,
                                       "cannot resume: the progress saved in %s %s; add --force to "
                                       "start afresh",
                                       folder, objection);
    }
    job->state.replace |= options->force;
    if (!disk_may_write(options->output, job->state.replace)) {
        return EXIT_BAD_INPUT;
    }
    job->state.record.restarts++;
    if (!options->quiet) {
        report("resuming %s with %" PRId64 " of %" PRIu64 " points done", options->output,
               job->state.record.tally.points, layout_points(&job->layout));
    }
    return draft_reopen(&job->out) ? GO_ON : EXIT_FAILED;
}

static int find_drag(run *job)
{
    etawake_error error;
    etawake_code code = compute_drag(job->problem, &job->drag_force, &error);
    if (code == ETAWAKE_CANCELLED) {
        return stopped_while(job, "finding the drag force");
    }
    return code == ETAWAKE_OK
               ? GO_ON
               : REPORT(status_of_failure(code), "cannot find the drag force: %s", error.message);
}

static bool describe(hid_t file, void *context)
{
    const run *job = context;
    return describe_problem(file, &job->layout, job->problem, job->drag_force) &&
           record_put(file, &job->state.record) &&
           (job->layout.shard.count == 0 ||
            hdf_put_integer(file, "shard", "checksum", (int64_t)job->state.checksum)) &&
           (!job->options->extrema || sweep_put_extrema(file, job->extrema));
}

static int publish(run *job)
{
    /* Beyond this, the last sync is long enough to count in the wall time and to be killed in. */
    static const uint64_t LARGE_BYTES = 16000000;
    if (job->options->extrema && !sweep_find_extrema(job->problem, job->extrema)) {
        return checkpoint_save(&job->out, &job->state) ? stopped_while(job, "finding the extrema")
                                                       : EXIT_FAILED;
    }
    double start = seconds_now();
    if (layout_bytes(&job->layout) > LARGE_BYTES && !checkpoint_save(&job->out, &job->state)) {
        return EXIT_FAILED;
    }
    job->state.record.wall_seconds += seconds_now() - start;
    if (!draft_publish(&job->out, job->state.replace, describe, job)) {
        return EXIT_FAILED;
    }
    if (!job->options->quiet) {
        summary_of_run(job->problem, job->options->output, &job->state.record, job->drag_force);
    }
    return summary_of_misses(&job->state.record.tally, job->layout.kind, job->problem->tolerance);
}

static int run_draft(run *job)
{
    if (!draft_open(&job->out, job->options->output, &job->layout)) {
        return job->out.claim.interrupted ? EXIT_RESUMABLE : EXIT_FAILED;
    }
    int status = draft_has_checkpoint(&job->out) ? take_up_saved_work(job) : start_afresh(job);
    status = status == GO_ON ? find_drag(job) : status;
    if (status != GO_ON) {
        return status;
    }
    status = sitting_run(job->problem, job->options, &job->out, &job->state, job->start);
    return status == EXIT_DONE ? publish(job) : status;
}

int run_problem(const problem *solved, const run_options *options)
{
    run job = {.problem = solved,
               .options = options,
               .layout = layout_of(solved, options->shard),
               .start = seconds_now(),
               .state = {.fingerprint = fingerprint_of(solved)}};
    if (!disk_may_write(options->output, options->force || options->resume)) {
        return EXIT_BAD_INPUT;
    }
    job.state.done = malloc(layout_slots(&job.layout) + 1);
    if (!job.state.done) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    int status = run_draft(&job);
    if (status == EXIT_FAILED && draft_is_ours(&job.out) && draft_has_checkpoint(&job.out)) {
        report("the progress saved in %s is kept for --resume", job.out.claim.folder);
    }
    draft_close(&job.out);
    free(job.state.done);
    return status;
}
