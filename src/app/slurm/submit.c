/* `etawake submit`: checks now whatever would fail hours later, and then queues the jobs. */
#include "slurm/submit.h"

#include <inttypes.h>

#include "cli/commands.h"
#include "store/overwrite.h"
#include "run/rehearse.h"
#include "run/sweep.h"
#include "run/allocation.h"
#include "util/disk.h"
#include "util/log.h"

enum {
    GO_ON = -1,               /* in place of an exit status */
    USUAL_ARRAY_LIMIT = 1001, /* Slurm's default MaxArraySize */
    /* A task that cannot finish its set-up within the time limit would requeue for ever. */
    DEFAULT_REQUEUES = 20,
    MAX_REQUEUES = 100000
};

static const char ABOUT[] =
    "Submits DECK to Slurm, as an array of tasks and a last job that merges their\n"
    "shards, or makes the table of a &sweep. A task near its time limit saves and\n"
    "requeues itself. The scripts, the logs and a copy of the deck are kept in a\n"
    "folder beside the output. Both job ids are printed on standard output.\n\n"
    "Options after '--' go to sbatch for both jobs, such as: -- --qos=long --mem=4G";

static int check_sweep(const submission *job, const problem_source *source, const char *output)
{
    const run_options options = {.force = job->asked.force, .resume = job->asked.resume};
    sweep cases;
    int status = sweep_open(&cases, job->problem, source, output) ? sweep_survey(&cases, (shard){0})
                                                                  : EXIT_FAILED;
    if (status == EXIT_DONE) {
        status = sweep_may_write_table(&cases, &options) && sweep_may_write_cases(&cases, &options)
                     ? GO_ON
                     : EXIT_BAD_INPUT;
    }
    sweep_close(&cases);
    return status;
}

static int check_result(const submission *job, const char *output)
{
    fingerprint print = fingerprint_of(job->problem);
    if (job->asked.resume && output_is_of(output, "result", print)) {
        return REPORT(EXIT_DONE, "%s is already complete, so nothing is submitted", output);
    }
    if (output_progress(output, print) != PROGRESS_NONE && !job->asked.force) {
        return REPORT(EXIT_BAD_INPUT,
                      "%s.partial holds the saved progress of a run; finish it with 'etawake run "
                      "--resume', or add --force to start afresh",
                      output);
    }
    return disk_may_write(output, job->asked.force) ? GO_ON : EXIT_BAD_INPUT;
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
    return asked->shards == shards || asked->force || job->problem->sweep_key ||
           REPORT(false,
                  "cannot resume: job %ld had %ld shards; leave out --shards, or add --force to "
                  "start afresh",
                  array_id, shards);
}

static void choose_shards(submission *job)
{
    const problem *task = job->problem;
    layout whole = layout_of(task, (shard){0});
    uint64_t pieces = task->sweep_key ? task->sweep_count : layout_slots(&whole);
    if (job->asked.shards == 0) {
        uint64_t one_a_case = pieces < USUAL_ARRAY_LIMIT ? pieces : USUAL_ARRAY_LIMIT - 1;
        job->asked.shards = task->sweep_key ? (long)one_a_case : 1;
    }
    if ((uint64_t)job->asked.shards > pieces) {
        report("warning: there %s only %" PRIu64 " %s%s for %ld shards, so some tasks will be idle",
               pieces == 1 ? "is" : "are", pieces, task->sweep_key ? "case" : "tile",
               pieces == 1 ? "" : "s", job->asked.shards);
    }
}

static int print_scripts(const submission *job)
{
    const stage parts[] = {STAGE_TASKS, stage_last(job)};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        report("would submit %s/%s.sh%s:", job->folder, stage_name(parts[i]),
               i > 0 ? " with --dependency=afterany on the tasks" : "");
        if (!script_print(stdout, job, parts[i])) {
            return EXIT_FAILED;
        }
        fflush(stdout);
    }
    return EXIT_DONE;
}

static int queue_jobs(const submission *job, const char *output)
{
    long shards = job->asked.shards;
    const char *last = stage_name(stage_last(job));
    long array_id = slurm_submit(job, STAGE_TASKS, 0);
    if (array_id == 0) {
        if (shards > USUAL_ARRAY_LIMIT) {
            report("an array usually holds at most %d tasks; 'scontrol show config' gives this "
                   "cluster's MaxArraySize",
                   USUAL_ARRAY_LIMIT);
        }
        return REPORT(EXIT_FAILED, "the scripts are in %s", job->folder);
    }
    printf("%ld\n", array_id);
    folder_note_submitted(job, array_id); /* the tasks need their last job even if this fails */
    long last_id = slurm_submit(job, stage_last(job), array_id);
    if (last_id == 0) {
        return REPORT(EXIT_FAILED,
                      "the tasks are queued as job %ld, but the %s is not; when they have ended, "
                      "run 'bash %s.sh' in %s",
                      array_id, last, last, job->folder);
    }
    printf("%ld\n", last_id);
    report("submitted %ld task%s as job %ld, and the %s as job %ld, which writes %s", shards,
           shards == 1 ? "" : "s", array_id, last, last_id, output);
    report("the scripts and logs are in %s", job->folder);
    return EXIT_DONE;
}

static int submit_problem(submission *job, const problem_source *source)
{
    const char *output = job->asked.output ? job->asked.output : job->problem->output;
    int status = rehearse_deck(job->problem, source, output, true);
    if (status != EXIT_DONE) {
        return status;
    }
    status = job->problem->sweep_key ? check_sweep(job, source, output) : check_result(job, output);
    if (status != GO_ON) {
        return status;
    }
    if (!folder_choose(job, output)) {
        return EXIT_FAILED;
    }
    if (!follow_earlier_job(job)) {
        return EXIT_BAD_INPUT;
    }
    choose_shards(job);
    if (job->asked.dry_run) {
        return print_scripts(job);
    }
    return folder_write(job) ? queue_jobs(job, output) : EXIT_FAILED;
}

static int submit(word_list operands, submit_request asked)
{
    asked.passed = (word_list){operands.words + 1, operands.count - 1};
    if (!slurm_accepts(&asked)) {
        return EXIT_BAD_INPUT;
    }
    problem_source source = {.path = operands.words[0],
                             .overrides = asked.overrides.words,
                             .override_count = asked.overrides.count,
                             .messages = stderr};
    problem *task = problem_load(&source);
    submission job = {.problem = task, .asked = asked};
    int status = task ? submit_problem(&job, &source) : EXIT_BAD_INPUT;
    folder_forget(&job);
    problem_free(task);
    return status;
}

int command_submit(int argc, char **argv)
{
    submit_request asked = {.requeues = DEFAULT_REQUEUES};
    const option options[] = {
        {"shards", 0, "N", "tasks in the array; default: 1, or one a case of a sweep, up to 1000",
         .integer = &asked.shards, .min = 1, .max = MAX_SHARDS},
        {"time", 0, "TIME", "limit for each job: MINUTES, H:MM:SS or DAYS-H:MM:SS",
         .text = &asked.time},
        {"cpus", 0, "N", "CPUs, and so threads, for each task", .integer = &asked.cpus, .min = 1,
         .max = MAX_THREADS},
        {"partition", 0, "NAME", "the partition to run in", .text = &asked.partition},
        {"account", 0, "NAME", "the account to charge", .text = &asked.account},
        {"max-running", 0, "N", "run no more than N tasks at once", .integer = &asked.max_running,
         .min = 1, .max = MAX_SHARDS},
        {"requeues", 0, "N", "how often a task may requeue itself; default: 20",
         .integer = &asked.requeues, .min = 0, .max = MAX_REQUEUES},
        {"output", 'o', "FILE", "write here, whatever the deck says", .text = &asked.output},
        {"set", 0, "GROUP.KEY=VALUE", "override a key of the deck; may be repeated",
         .list = &asked.overrides},
        {"force", 0, NULL, "replace an existing result, once the new one is complete",
         .flag = &asked.force},
        {"resume", 0, NULL, "finish a job that failed or was cancelled, keeping its work",
         .flag = &asked.resume},
        {"dry-run", 0, NULL, "only print the scripts", .flag = &asked.dry_run},
        {0},
    };
    command_line line = {"submit",        "DECK [-- SBATCH-OPTION...]", ABOUT, options, .least = 1,
                         .most = SIZE_MAX};
    int status = options_parse(&line, argc, argv) ? submit(line.operands, asked) : line.status;
    options_free(&line);
    return status;
}
