/* `etawake run`: its command line. */
#include "run/run_problem.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "run/messages.h"
#include "run/sweep.h"
#include "run/allocation.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

static const double LONGEST_WALLTIME = 1e9; /* seconds; thirty years */

typedef struct request {
    run_options options; /* `output` is as given, or NULL */
    word_list overrides;
    const char *shard;
    long threads;
    double walltime;
    bool whole;
} request;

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

static int choose_threads(long asked)
{
    int threads = allocation_threads(asked);
    int cpus = allocation_cpus();
    if (threads > cpus) {
        report("warning: %d threads exceed the %d CPU%s allowed, so the run is no faster and its "
               "time per inversion is overstated",
               threads, cpus, cpus == 1 ? "" : "s");
    }
    return threads;
}

/* A shard gets a name of its own, unless the user chose both the shard and the name. */
static int run_to_output(const problem *solved, const request *asked)
{
    run_options options = asked->options;
    bool named = options.output && asked->shard;
    options.output = options.output ? options.output : solved->output;
    char *shard_name = NULL;
    if (options.shard.count > 0 && !named) {
        options.output = shard_name = disk_shard_name(options.output, options.shard);
    }
    if (!options.output) {
        return EXIT_FAILED;
    }
    if (options.shard.count > 0 && !asked->shard && !options.quiet) {
        report("rank %" PRIu64 " of %" PRIu64 " writes %s; join the shards with 'etawake merge'",
               options.shard.index, options.shard.count, options.output);
    }
    int status = run_problem(solved, &options);
    free(shard_name);
    return status;
}

static int run_deck(const char *path, request *asked)
{
    if (asked->shard && asked->whole) {
        return options_refuse("run", "--shard and --whole exclude each other");
    }
    if (asked->shard && !read_shard(asked->shard, &asked->options.shard)) {
        return options_refuse("run",
                              "--shard needs I/N, with I from 0 to N - 1 and N up to %d, "
                              "such as 0/4; not '%s'",
                              MAX_SHARDS, asked->shard);
    }
    if (!asked->shard && !asked->whole) {
        asked->options.shard = allocation_rank();
    }
    problem_source source = {.path = path,
                             .overrides = asked->overrides.words,
                             .override_count = asked->overrides.count,
                             .messages = stderr,
                             .cancel = stop_is_due};
    stop_listen(asked->walltime);
    problem *solved = problem_load(&source);
    if (!solved) {
        return status_of_unread_deck();
    }
    asked->options.threads = choose_threads(asked->threads);
    const char *output = asked->options.output ? asked->options.output : solved->output;
    int status = EXIT_BAD_INPUT;
    if (disk_same_file(output, path)) {
        report("the output %s is the deck itself; choose another name", output);
    } else if (solved->sweep_key) {
        status = sweep_run(solved, &source, output, asked->options);
    } else {
        status = run_to_output(solved, asked);
    }
    problem_free(solved);
    return status;
}

int command_run(int argc, char **argv)
{
    request asked = {0};
    const option options[] = {
        {"output", 'o', "FILE", "write here, whatever the deck says",
         .text = &asked.options.output},
        {"force", 0, NULL, "replace an existing result, once the new one is complete",
         .flag = &asked.options.force},
        {"set", 0, "GROUP.KEY=VALUE", "override a key of the deck; may be repeated",
         .list = &asked.overrides},
        {"threads", 0, "N", "default: OMP_NUM_THREADS, else the CPUs that the job was given",
         .integer = &asked.threads, .min = 1, .max = MAX_THREADS},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.options.quiet},
        {"shard", 0, "I/N", "compute share I of N, from 0, for 'etawake merge' to join",
         .text = &asked.shard},
        {"whole", 0, NULL, "compute the whole grid, even as one of several srun or mpirun ranks",
         .flag = &asked.whole},
        {"resume", 0, NULL, "finish a run that was stopped or killed, if there is one",
         .flag = &asked.options.resume},
        {"walltime", 0, "SECONDS", "save and exit with status 75 after this long; 0 means never",
         .number = &asked.walltime, .min = 0, .max = LONGEST_WALLTIME},
        {0},
    };
    command_line line = {"run",
                         "DECK",
                         "Computes the potential that DECK describes, and writes it to an HDF5 "
                         "file.\nSIGTERM, SIGINT and SIGUSR1 make it save and exit with status 75.",
                         options,
                         .least = 1,
                         .most = 1};
    int status =
        options_parse(&line, argc, argv) ? run_deck(line.operands.words[0], &asked) : line.status;
    options_free(&line);
    return status;
}
