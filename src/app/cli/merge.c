/* etawake merge */
#include "cli/commands.h"
#include "cli/options.h"
#include "run/run_problem.h"

static exit_status merge(word_list shards, const run_options *asked)
{
    return asked->output ? run_merge(shards, asked)
                         : report_usage("merge", "name the result with -o FILE");
}

exit_status command_merge(int argc, char **argv)
{
    run_options asked = {0};
    const option options[] = {
        {"output", 'o', "FILE", "the result to write", .text = &asked.output},
        {"force", 0, NULL, "replace an existing result, once the new one is complete",
         .flag = &asked.force},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.quiet},
        {0},
    };
    command_line line = {"merge",
                         "-o FILE SHARD...",
                         "Joins the shards of one run, given in any order, into its result.\nThe "
                         "shards are left as they are.",
                         options,
                         .least = 1,
                         .most = SIZE_MAX};
    bool wanted = options_parse(&line, argc, argv);
    return options_end(&line, wanted ? merge(line.operands, &asked) : line.status);
}
