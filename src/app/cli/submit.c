/* etawake submit */
#include "slurm/submit.h"
#include "cli/commands.h"
#include "run/allocation.h"

/* A task that cannot finish its set-up within the time limit would requeue for ever. */
enum { DEFAULT_REQUEUES = 20, MAX_REQUEUES = 100000 };

static const char ABOUT[] =
    "Submits DECK to Slurm, as an array of tasks and a last job that merges their\n"
    "shards, or makes the table of a &sweep. A task near its time limit saves and\n"
    "requeues itself. The scripts, the logs and a copy of the deck are kept in a\n"
    "folder beside the output. Both job ids are printed on standard output.\n\n"
    "Options after '--' go to sbatch for both jobs, such as: -- --qos=long --mem=4G";

exit_status command_submit(command_line *line)
{
    submit_request asked = {.requeues = DEFAULT_REQUEUES};
    const option options[] = {
        {"shards", 0, "N",
         "tasks in the array; default: 1, or as many as give each about five minutes of a sweep",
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
    const command_syntax syntax = {"DECK [-- SBATCH-OPTION...]", ABOUT, options, .least = 1,
                                   .most = SIZE_MAX};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    asked.passed = (word_list){line->operands.words + 1, line->operands.count - 1};
    return submit_deck(line->operands.words[0], asked);
}
