#include "slurm/submit.h"

#include <inttypes.h>
#include <math.h>

#include "deck/load.h"
#include "run/sweep.h"
#include "run/sweep_price.h"
#include "slurm/folder.h"
#include "slurm/sbatch.h"
#include "slurm/script.h"
#include "store/old_drag.h"
#include "store/overwrite.h"
#include "util/log.h"

enum { USUAL_ARRAY_LIMIT = 1001 }; /* Slurm's default MaxArraySize */

/* A sweep's task gets about this much work, which is worth its wait in a queue. */
static const double TASK_SECONDS = 300;

/* Of a task's time limit. The rest allows for a slower node, and for a low estimate. */
static const double SHARE_OF_LIMIT = 0.25;

/* That a login node may spend on a sample of the cases. */
static const double PRICING_SECONDS = 10;

/* Unless it is a `trial`, this moves the earlier work of a sweep to its places. */
static output_action check_outputs(const submission *job, const problem_source *source, bool trial)
{
    const submit_request *asked = &job->asked;
    if (!job->problem->sweep.count) {
        return overwrite_decide(&(output_request){BY_SUBMIT, asked->output,
                                                  job->problem->fingerprint, NULL, asked->force,
                                                  asked->resume, job->problem->table_count > 0});
    }
    const run_options options = {.force = asked->force, .resume = asked->resume};
    sweep cases;
    bool allowed =
        sweep_open(&cases, job->problem, source, asked->output, (shard){0}) == EXIT_DONE &&
        sweep_may_write_table(&cases, &options) &&
        sweep_make_room(&cases, &options, trial) == EXIT_DONE;
    if (allowed && trial && asked->resume && !asked->force) {
        sweep_warn_of_old_drags(&cases);
    }
    sweep_close(&cases);
    return allowed ? OUTPUT_START : OUTPUT_REFUSED;
}

/* A resumed job keeps its number of shards, which decides the tiles in each. */
static bool follow_earlier_job(submission *job)
{
    submit_request *asked = &job->asked;
    long array_id = 0;
    long shards = 0;
    if (!folder_was_submitted(job, &array_id, &shards)) {
        return true;
    }
    if (!asked->resume) {
        return asked->force ||
               REPORT(false,
                      "this deck was submitted before, as job %ld; once that has left the queue, "
                      "add --resume to finish its work, or --force to start afresh",
                      array_id);
    }
    asked->shards = asked->shards > 0 ? asked->shards : shards;
    return asked->shards == shards || asked->force || job->problem->sweep.count ||
           REPORT(false,
                  "cannot resume: job %ld had %ld shards; leave out --shards, or add --force to "
                  "start afresh",
                  array_id, shards);
}

/* Returns the seconds that one task would take for all of it, or infinity. */
static double price_sweep(const submission *job, const rehearsal *tried)
{
    int cpus = job->asked.cpus > 0 ? (int)job->asked.cpus : 1;
    sweep_price price;
    etawake_error error;
    if (sweep_price_find(job->problem, tried, cpus, PRICING_SECONDS, &price, &error) !=
        ETAWAKE_OK) {
        report("the sweep's cases are too large to be timed here; for an estimate, run 'etawake "
               "check' on a compute node");
        return INFINITY;
    }
    report("the %zu case%s take%s about %s in all on %d CPU%s like this host's, and %s on disk%s",
           job->problem->sweep.count, plural(job->problem->sweep.count),
           job->problem->sweep.count == 1 ? "s" : "", format_time(price.seconds).text, cpus,
           plural(cpus), format_bytes(price.disk_bytes).text,
           price.memory_bytes > 0 ? format_short("; a task needs about %s of memory",
                                                 format_bytes(price.memory_bytes).text)
                                        .text
                                  : "");
    return price.seconds;
}

static void choose_shards(submission *job, const rehearsal *tried)
{
    const problem *task = job->problem;
    layout whole = problem_layout(task, (shard){0});
    uint64_t pieces = task->sweep.count ? task->sweep.count : layout_slots(&whole);
    double seconds = task->sweep.count ? price_sweep(job, tried) : 0;
    if (job->asked.shards == 0) {
        double each = fmin(TASK_SECONDS, SHARE_OF_LIMIT * slurm_time_limit(&job->asked));
        double most = fmin((double)pieces, USUAL_ARRAY_LIMIT - 1);
        job->asked.shards = (long)fmax(fmin(ceil(seconds / each), most), 1);
    }
    if ((uint64_t)job->asked.shards > pieces) {
        report("warning: there %s only %" PRIu64 " %s%s for %ld shards, so some tasks will be idle",
               pieces == 1 ? "is" : "are", pieces, task->sweep.count ? "case" : "tile",
               plural(pieces), job->asked.shards);
    }
}

static exit_status print_scripts(const submission *job)
{
    const stage parts[] = {STAGE_TASKS, stage_last(job)};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        report("would submit %s%s:", folder_script(job, parts[i]).text,
               i > 0 ? " with --dependency=afterany on the tasks" : "");
        script_print(stdout, job, parts[i]);
        fflush(stdout);
    }
    return EXIT_DONE;
}

static exit_status queue_jobs(const submission *job)
{
    long shards = job->asked.shards;
    const char *last = stage_name(stage_last(job));
    long array_id = slurm_submit(job, STAGE_TASKS, 0);
    if (array_id == 0) {
        if (shards > USUAL_ARRAY_LIMIT) {
            report("a Slurm array can usually have at most %d tasks; 'scontrol show config' gives "
                   "this cluster's MaxArraySize",
                   USUAL_ARRAY_LIMIT);
        }
        return REPORT(EXIT_FAILED, "the scripts are in %s", job->folder.text);
    }
    printf("%ld\n", array_id);
    folder_note_submitted(job, array_id); /* the tasks need their last job even if this fails */
    long last_id = slurm_submit(job, stage_last(job), array_id);
    if (last_id == 0) {
        advice command = advice_start("bash");
        advice_add_path(&command, folder_script(job, stage_last(job)).text);
        return REPORT(EXIT_FAILED,
                      "the tasks are queued as job %ld, but the %s is not; when they have ended, "
                      "run%s",
                      array_id, last, command.text);
    }
    printf("%ld\n", last_id);
    report("submitted %ld task%s as job %ld, and the %s as job %ld, which writes %s", shards,
           plural(shards), array_id, last, last_id, job->asked.output);
    report("the scripts and logs are in %s", job->folder.text);
    return EXIT_DONE;
}

static exit_status submit_problem(submission *job, const problem_source *source)
{
    const char *output = job->asked.output;
    rehearsal tried;
    exit_status status = rehearse_deck(job->problem, source, output, true, &tried);
    problem_free(tried.first);
    if (status != EXIT_DONE) {
        return status;
    }
    output_action action = check_outputs(job, source, true);
    if (action == OUTPUT_COMPLETE) {
        report("%s is already complete, so nothing is submitted", output);
        old_drag_warn_at(output);
        return EXIT_DONE;
    }
    if (action == OUTPUT_REFUSED) {
        return EXIT_BAD_INPUT;
    }
    if (!folder_choose(job, output)) {
        return EXIT_FAILED;
    }
    if (!follow_earlier_job(job)) {
        return EXIT_BAD_INPUT;
    }
    choose_shards(job, &tried);
    if (!folder_spares_inputs(job)) {
        return EXIT_BAD_INPUT;
    }
    if (!slurm_choose_options(job)) {
        return EXIT_FAILED;
    }
    if (job->asked.dry_run) {
        return print_scripts(job);
    }
    bool has_room = !job->problem->sweep.count || check_outputs(job, source, false) == OUTPUT_START;
    return has_room && folder_write(job) ? queue_jobs(job) : EXIT_FAILED;
}

exit_status submit_deck(const char *path, submit_request asked)
{
    if (slurm_check_request(&asked) != EXIT_DONE) {
        return EXIT_BAD_INPUT;
    }
    problem_source source = {path, .overrides = asked.overrides};
    problem *task = NULL;
    exit_status status = problem_load_to_run(&source, &asked.output, &task);
    submission job = {.problem = task, .asked = asked};
    status = status == EXIT_DONE ? submit_problem(&job, &source) : status;
    arena_free(&job.arena);
    problem_free(task);
    return status;
}
