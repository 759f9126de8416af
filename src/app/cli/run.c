/* etawake run */
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "deck/load.h"
#include "run/allocation.h"
#include "run/run_deck.h"

static const char ABOUT[] =
    "Computes the potential that DECK describes, and writes it to an HDF5 file.\n"
    "SIGTERM, SIGINT and SIGUSR1 make it save and exit with status 75.";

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
        {"output", 'o', "FILE", "write here, whatever the deck says",
         .text = &asked.options.output},
        {"force", 0, NULL, "replace an existing result, once the new one is complete",
         .flag = &asked.options.force},
        {"set", 0, "GROUP.KEY=VALUE", "override a key of the deck; may be repeated",
         .list = &overrides},
        {"threads", 0, "N", "default: OMP_NUM_THREADS, else the CPUs that the job was given",
         .integer = &asked.threads, .min = 1, .max = MAX_THREADS},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.options.quiet},
        {"shard", 0, "I/N", "compute share I of N, from 0, for 'etawake merge' to join",
         .text = &share},
        {"whole", 0, NULL, "compute the whole grid, even as one of several srun or mpirun ranks",
         .flag = &asked.whole},
        {"resume", 0, NULL, "finish a run that was stopped or killed, if there is one",
         .flag = &asked.options.resume},
        {"walltime", 0, "SECONDS", "save and exit with status 75 after this long; 0 means never",
         .number = &asked.walltime, .min = 0, .max = LONGEST_WALLTIME},
        {"need-progress", 0, NULL,
         "exit with status 1, and not 75, if time runs out before any new work is saved",
         .flag = &asked.needs_progress},
        {0},
    };
    const command_syntax syntax = {"DECK", ABOUT, options, .least = 1, .most = 1};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    if (share && asked.whole) {
        return report_usage("run", "--shard and --whole exclude each other");
    }
    if (share && !read_shard(share, &asked.options.shard)) {
        return report_usage("run",
                            "--shard needs I/N, with I from 0 to N - 1 and N up to %d, "
                            "such as 0/4; not '%s'",
                            MAX_SHARDS, share);
    }
    return run_deck(&(problem_source){line->operands.words[0], .overrides = overrides}, asked);
}
