/* etawake table */
#include "cli/commands.h"
#include "deck/load.h"
#include "run/run_deck.h"

static const char ABOUT[] =
    "Makes the table of DECK's &sweep from the result files of its cases, as HDF5 and\n"
    "CSV. The table has a row for each case, with its extrema, drag and timings. You\n"
    "need this command only after running a sweep in shards; otherwise 'etawake run'\n"
    "makes the table itself.";

exit_status command_table(command_line *line)
{
    run_options asked = {0};
    word_list overrides = {0};
    const option options[] = {
        {"output", 'o', "FILE",
         "the table's file; give the same -o, if any, as you gave to 'etawake run'",
         .text = &asked.output},
        {"set", 0, "GROUP.KEY=VALUE",
         "override a key of the deck; give the same --set options as you gave to 'etawake run'",
         .list = &overrides},
        {"force", 0, NULL, "replace an existing table, even if it was made from another deck",
         .flag = &asked.force},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.quiet},
        {0},
    };
    const command_syntax syntax = {"DECK", ABOUT, options, .least = 1, .most = 1};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    return tabulate_deck(&(problem_source){line->operands.words[0], .overrides = overrides}, asked);
}
