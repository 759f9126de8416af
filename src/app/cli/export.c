/* etawake export */
#include "export/export.h"
#include "cli/commands.h"

static const char ABOUT[] =
    "Writes a result or a sweep's table for other tools. The formats are\n"
    "  csv      .csv         a header and a line for each point, for spreadsheets\n"
    "  gnuplot  .dat, .txt   blank-separated columns, with a blank line after each row\n"
    "  xdmf     .xmf, .xdmf  a small file through which ParaView reads the result\n"
    "Without -o, text goes to standard output and XDMF goes beside the result.";

exit_status command_export(command_line *line)
{
    export_request request = {0};
    const option options[] = {
        {"output", 'o', "FILE", "where to write; its ending picks the format",
         .text = &request.output},
        {"format", 0, "NAME", "csv (default), gnuplot or xdmf", .text = &request.format},
        {"field", 0, "NAME", "only this dataset, such as phi_ratio; may be repeated",
         .list = &request.fields},
        {"force", 0, NULL, "replace an existing file", .flag = &request.force},
        {"units", 0, "NAME", "deck (default), or dusty: lambda_De and |Q|/(4 pi eps0 lambda_De)",
         .text = &request.units},
        {0},
    };
    const command_syntax syntax = {"FILE.h5", ABOUT, options, .least = 1, .most = 1};
    return options_parse(line, &syntax) ? export_file(line->operands.words[0], request)
                                        : line->status;
}
