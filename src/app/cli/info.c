/* etawake info */
#include "inspect/info.h"
#include "cli/commands.h"
#include "store/dusty_units.h"

static const char ABOUT[] =
    "Says what was run, how accurately and how fast, and gives the drag force and the\n"
    "first minimum and maximum of the potential on the trailing axis. These extrema\n"
    "are solved for from the stored deck, so they do not depend on the grid.\n"
    "FILE.h5 may also be a shard or a sweep's table.";

exit_status command_info(command_line *line)
{
    info_request request = {0};
    const char *units = NULL;
    const option options[] = {
        {"json", 0, NULL, "print JSON, for scripts", .flag = &request.json},
        {"deck", 0, NULL, "print only the resolved deck, which repeats the run",
         .flag = &request.deck},
        {"verify", 0, NULL,
         "read all of the file, and say only whether it still holds what was written",
         .flag = &request.verify},
        {"no-extrema", 0, NULL, "leave out the extrema, and so solve nothing",
         .flag = &request.no_extrema},
        {"units", 0, "NAME", "deck (default), or dusty: lambda_De and |Q|/(4 pi eps0 lambda_De)",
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
