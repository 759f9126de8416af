/* `etawake table`: gathers the cases of a sweep that ran in shards. */
#include "cli/commands.h"
#include "cli/options.h"
#include "run/messages.h"
#include "store/sweep_table.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

static int claim_and_tabulate(const sweep *cases, const run_options *options)
{
    claim held;
    int status = EXIT_BAD_INPUT;
    if (!claim_take(&held, cases->output)) {
        status = held.interrupted ? EXIT_RESUMABLE : EXIT_FAILED;
    } else if (sweep_may_write_table(cases, options)) {
        status = sweep_tabulate(cases, &held, options);
    }
    claim_release(&held);
    return status;
}

static int tabulate(const problem *whole, const problem_source *source, const run_options *options)
{
    const char *output = options->output ? options->output : whole->output;
    if (!whole->sweep_key) {
        return REPORT(EXIT_BAD_INPUT,
                      "%s has no &sweep; 'etawake merge' joins the shards of a grid", source->path);
    }
    if (disk_same_file(output, source->path)) {
        return REPORT(EXIT_BAD_INPUT, "the output %s is the deck itself; choose another name",
                      output);
    }
    sweep cases;
    int status =
        sweep_open(&cases, whole, source, output) ? sweep_survey(&cases, (shard){0}) : EXIT_FAILED;
    if (status == EXIT_DONE) {
        status = claim_and_tabulate(&cases, options);
    }
    sweep_close(&cases);
    return status;
}

static int tabulate_deck(const char *path, word_list overrides, const run_options *options)
{
    problem_source source = {.path = path,
                             .overrides = overrides.words,
                             .override_count = overrides.count,
                             .messages = stderr,
                             .cancel = stop_is_due};
    stop_listen(0);
    problem *whole = problem_load(&source);
    int status = whole ? tabulate(whole, &source, options) : status_of_unread_deck();
    problem_free(whole);
    return status;
}

int command_table(int argc, char **argv)
{
    run_options asked = {.resume = true}; /* a sweep's own table may always be brought up to date */
    word_list overrides = {0};
    const option options[] = {
        {"output", 'o', "FILE", "as given to 'etawake run'", .text = &asked.output},
        {"set", 0, "GROUP.KEY=VALUE", "as given to 'etawake run'; may be repeated",
         .list = &overrides},
        {"force", 0, NULL, "replace the table of another deck", .flag = &asked.force},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.quiet},
        {0},
    };
    command_line line = {"table",
                         "DECK",
                         "Gathers the finished cases of DECK's &sweep into its table of extrema, "
                         "drag and\ntimings, as HDF5 and CSV. 'etawake run' does so itself, unless "
                         "it ran in shards.",
                         options,
                         .least = 1,
                         .most = 1};
    int status = options_parse(&line, argc, argv)
                     ? tabulate_deck(line.operands.words[0], overrides, &asked)
                     : line.status;
    options_free(&line);
    return status;
}
