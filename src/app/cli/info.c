/* etawake info */
#include "inspect/info.h"
#include "cli/commands.h"
#include "store/dusty_units.h"

static const char ABOUT[] =
    "Summarises a result: what was run, how accurate it is and how long it took. It\n"
    "gives the drag force, and the first minimum and maximum of the potential on the\n"
    "trailing axis, which is the line downstream of the charge. These extrema are\n"
    "computed from the deck stored in the file, so they do not depend on the grid.\n"
    "For an SI result it also says whether linear response is valid.\n"
    "FILE.h5 may also be a shard, or the table of a parameter sweep.\n\n"
    "In the line 'computed by', the number after 'numerics' goes up whenever a change\n"
    "to etawake alters results by more than rounding.";

exit_status command_info(command_line *line)
{
    info_request request = {0};
    const char *units = NULL;
    const option options[] = {
        {"json", 0, NULL, "print the summary and further details as JSON, for scripts",
         .flag = &request.json},
        {"deck", 0, NULL,
         "print only the stored deck, with its defaults filled in; running that deck repeats the "
         "run",
         .flag = &request.deck},
        {"verify", 0, NULL,
         "only check the whole file against its checksums; the exit status is 2 if it is damaged "
         "or was edited",
         .flag = &request.verify},
        {"no-extrema", 0, NULL,
         "skip the search for the extrema, so that nothing has to be computed",
         .flag = &request.no_extrema},
        {"units", 0, "NAME",
         "deck (default) for the deck's own units, or dusty: lengths in electron Debye lengths "
         "lambda_De, potentials in |Q|/(4 pi eps0 lambda_De), and forces in Q^2/(4 pi eps0 "
         "lambda_De^2)",
         .text = &units},
        {0},
    };
    const command_syntax syntax = {"FILE.h5", ABOUT, options, .least = 1, .most = 1};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    if (!dusty_units_asked("info", units, &request.dusty)) {
        return EXIT_BAD_INPUT;
    }
    if (request.json && request.deck) {
        return report_usage("info", "give either --json or --deck; the JSON includes the deck");
    }
    return info_print(line->operands.words[0], &request);
}
