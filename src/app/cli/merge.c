/* etawake merge */
#include "cli/commands.h"
#include "run/run_problem.h"

static const char ABOUT[] =
    "Joins the shards of one run into one result file. A shard is the part of the\n"
    "grid that 'etawake run --shard' computed. Give all of them, in any order; they\n"
    "are not changed or removed.";

exit_status command_merge(command_line *line)
{
    run_options asked = {0};
    const option options[] = {
        {"output", 'o', "FILE", "the result file to write (required)", .text = &asked.output},
        {"force", 0, NULL, "replace an existing result, once the new one is complete",
         .flag = &asked.force},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.quiet},
        {0},
    };
    const command_syntax syntax = {"-o FILE SHARD...", ABOUT, options, .least = 1,
                                   .most = SIZE_MAX};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    return asked.output ? run_merge(line->operands, &asked)
                        : report_usage("merge", "name the result with -o FILE");
}
