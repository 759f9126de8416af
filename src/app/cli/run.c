/* etawake run */
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "deck/load.h"
#include "run/allocation.h"
#include "run/run_deck.h"

static const char ABOUT[] =
    "Computes the potential that DECK describes, and writes it to an HDF5 file. If\n"
    "the deck has a &sweep, it computes a result for each value (a case), and a table\n"
    "that summarises them. Progress is saved as the run goes. On Ctrl-C (SIGINT),\n"
    "SIGTERM or SIGUSR1, it saves and exits with status 75; --resume then continues.";

static const double LONGEST_WALLTIME = 1e9; /* seconds; thirty years */

static bool read_shard(const char *text, shard *share)
{
    static const char digits[] = "0123456789";
    const char *slash = text + strspn(text, digits);
    if (slash == text || *slash != '/' || slash[1 + strspn(slash + 1, digits)] != '\0') {
        return false;
    }
    *share = (shard){strtoull(text, NULL, 10), strtoull(slash + 1, NULL, 10)};
    return share->index < share->count && share->count <= MAX_SHARDS;
}

exit_status command_run(command_line *line)
{
    run_request asked = {0};
    word_list overrides = {0};
    const char *share = NULL;
    const option options[] = {
        {"output", 'o', "FILE",
         "the result file (default: the deck's output key, or else the deck's name with .h5)",
         .text = &asked.options.output},
        {"force", 0, NULL,
         "start afresh, and replace any existing result once the new one is complete",
         .flag = &asked.options.force},
        {"set", 0, "GROUP.KEY=VALUE",
         "override a key of the deck, as in particle.mach=2; may be repeated. To pick one of "
         "several species, use its name or number: species.NAME.KEY or species.2.KEY. An empty "
         "VALUE removes the key",
         .list = &overrides},
        {"threads", 0, "N",
         "the number of threads (default: OMP_NUM_THREADS, or else the number of CPUs that this "
         "process or job may use)",
         .integer = &asked.threads, .min = 1, .max = MAX_THREADS},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.options.quiet},
        {"shard", 0, "I/N",
         "divide the grid, or the cases of a sweep, into N parts (shards), and compute only part "
         "I, from 0 to N-1. Afterwards, join a grid with 'etawake merge', or a sweep with 'etawake "
         "table'. Under srun or mpirun, each process (rank) takes one shard by default",
         .text = &share},
        {"whole", 0, NULL,
         "compute the whole grid, and not one shard, even when srun or mpirun starts several "
         "processes",
         .flag = &asked.whole},
        {"resume", 0, NULL,
         "continue a run that was stopped or killed, or start one if nothing is saved. With "
         "--force too, whatever cannot be continued is computed afresh, and so is a result whose "
         "drag is out of date",
         .flag = &asked.options.resume},
        {"walltime", 0, "SECONDS",
         "save and exit with status 75 after this many seconds (default: 0, for no limit)",
         .number = &asked.walltime, .min = 0, .max = LONGEST_WALLTIME},
        {"need-progress", 0, NULL,
         "exit with status 1, and not 75, if time runs out before any new work is saved, so that a "
         "job script does not requeue for ever",
         .flag = &asked.needs_progress},
        {0},
    };
    const command_syntax syntax = {"DECK", ABOUT, options, .least = 1, .most = 1};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    if (share && asked.whole) {
        return report_usage("run", "give either --shard or --whole, but not both");
    }
    if (share && !read_shard(share, &asked.options.shard)) {
        return report_usage("run",
                            "--shard needs I/N, with I from 0 to N - 1 and N up to %d, "
                            "such as 0/4; not '%s'",
                            MAX_SHARDS, share);
    }
    return run_deck(&(problem_source){line->operands.words[0], .overrides = overrides}, asked);
}
