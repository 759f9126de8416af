/* etawake submit */
#include "slurm/submit.h"
#include "cli/commands.h"
#include "run/allocation.h"

/* A task that cannot finish its set-up within the time limit would requeue for ever. */
enum { DEFAULT_REQUEUES = 20, MAX_REQUEUES = 100000 };

static const char ABOUT[] =
    "Submits DECK to Slurm as two jobs. The first is an array of tasks, each of which\n"
    "computes one part (shard) of the run. The second merges the shards, or makes the\n"
    "table of a &sweep. A task that nears its time limit saves its work and requeues\n"
    "itself. The scripts, the logs and a copy of the deck are kept in a folder next\n"
    "to the result. Both job ids are printed on standard output.\n\n"
    "Options after '--' go to sbatch for both jobs. Write each in its long form and\n"
    "as one word, such as: -- --qos=long --mem=4G";

exit_status command_submit(command_line *line)
{
    submit_request asked = {.requeues = DEFAULT_REQUEUES};
    const option options[] = {
        {"shards", 0, "N",
         "the number of tasks in the array (default: 1). A sweep is timed first, and by default "
         "gets one task for each five minutes of work, or for each quarter of --time if that is "
         "less, up to 1000. Slurm usually allows at most 1001",
         .integer = &asked.shards, .min = 1, .max = MAX_SHARDS},
        {"time", 0, "TIME",
         "the time limit of each task and of the second job: MINUTES, H:MM:SS or DAYS-H:MM:SS "
         "(default: the cluster's)",
         .text = &asked.time},
        {"cpus", 0, "N",
         "the number of CPUs and threads for each task (default: the cluster's); OMP_NUM_THREADS "
         "is ignored",
         .integer = &asked.cpus, .min = 1, .max = MAX_THREADS},
        {"partition", 0, "NAME", "the Slurm partition for both jobs (default: the cluster's)",
         .text = &asked.partition},
        {"account", 0, "NAME",
         "the Slurm account to charge for both jobs (default: your usual one)",
         .text = &asked.account},
        {"max-running", 0, "N", "run no more than N tasks at once (default: no limit)",
         .integer = &asked.max_running, .min = 1, .max = MAX_SHARDS},
        {"requeues", 0, "N", "how many times a task may requeue itself (default: 20)",
         .integer = &asked.requeues, .min = 0, .max = MAX_REQUEUES},
        {"output", 'o', "FILE",
         "the result file (default: the deck's output key, or else the deck's name with .h5)",
         .text = &asked.output},
        {"set", 0, "GROUP.KEY=VALUE",
         "override a key of the deck, as for 'etawake run'; may be repeated",
         .list = &asked.overrides},
        {"force", 0, NULL,
         "start afresh, and replace any existing result once the new one is complete",
         .flag = &asked.force},
        {"resume", 0, NULL,
         "finish a job that failed or was cancelled, keeping its finished shards and saved "
         "progress",
         .flag = &asked.resume},
        {"dry-run", 0, NULL, "print the job scripts, and write and submit nothing",
         .flag = &asked.dry_run},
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
