/* etawake table */
#include "cli/commands.h"
#include "deck/load.h"
#include "run/run_deck.h"

static const char ABOUT[] =
    "Gathers the finished cases of DECK's &sweep into its table of extrema, drag and\n"
    "timings, as HDF5 and CSV. 'etawake run' does so itself, unless it ran in shards.";

exit_status command_table(command_line *line)
{
    run_options asked = {0};
    word_list overrides = {0};
    const option options[] = {
        {"output", 'o', "FILE", "as given to 'etawake run'", .text = &asked.output},
        {"set", 0, "GROUP.KEY=VALUE", "as given to 'etawake run'; may be repeated",
         .list = &overrides},
        {"force", 0, NULL, "replace the table of another deck", .flag = &asked.force},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.quiet},
        {0},
    };
    const command_syntax syntax = {"DECK", ABOUT, options, .least = 1, .most = 1};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    return tabulate_deck(&(problem_source){line->operands.words[0], .overrides = overrides}, asked);
}
