/* etawake export */
#include "export/export.h"
#include "cli/commands.h"

static const char ABOUT[] =
    "Converts a result, or the table of a parameter sweep, for other programs.\n"
    "The formats are:\n"
    "  csv      .csv         a header and a line for each point, for spreadsheets\n"
    "  gnuplot  .dat, .txt   blank-separated columns, with a blank line after each row\n"
    "  xdmf     .xmf, .xdmf  a small file through which ParaView reads the result\n"
    "An XDMF file refers to the result by a relative path, so move the two together.";

exit_status command_export(command_line *line)
{
    export_request request = {0};
    const option options[] = {
        {"output", 'o', "FILE",
         "the file to write; its extension picks the format. By default, text goes to standard "
         "output, and XDMF into the result's folder",
         .text = &request.output},
        {"format", 0, "NAME",
         "csv, gnuplot or xdmf (default: from the extension of -o, or else csv). A sweep's table "
         "cannot be written as xdmf",
         .text = &request.format},
        {"field", 0, "NAME",
         "write only this dataset, such as phi_ratio; may be repeated (default: all). 'etawake "
         "info' lists the datasets",
         .list = &request.fields},
        {"force", 0, NULL, "replace an existing file", .flag = &request.force},
        {"units", 0, "NAME",
         "deck (default) for the deck's own units, or dusty: lengths in electron Debye lengths "
         "lambda_De, and potentials in |Q|/(4 pi eps0 lambda_De). XDMF cannot use dusty",
         .text = &request.units},
        {0},
    };
    const command_syntax syntax = {"FILE.h5", ABOUT, options, .least = 1, .most = 1};
    return options_parse(line, &syntax) ? export_file(line->operands.words[0], request)
                                        : line->status;
}
