/* etawake plot */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "inspect/plot.h"

static const char ABOUT[] =
    "Draws a result. What is drawn depends on the file:\n"
    "  a grid or a volume     a colour map of one plane, mirrored about the x axis\n"
    "                         if the plasma is symmetric about it\n"
    "  a grid of a few lines  a curve along each line or arc\n"
    "  a list of points       coloured dots, or a curve if they lie on one line\n"
    "  a sweep's table        the extrema and drag against the swept key, a stopping\n"
    "                         curve, or a contour map over two keys\n"
    "  several results        their cuts on one pair of axes, or panels, or a film\n"
    "An earlier figure of the same name is replaced.\n"
    "Plotting needs Python 3.8 or later, with matplotlib and h5py. To choose the\n"
    "Python, set the environment variable ETAWAKE_PYTHON.";

static const char *text_of(const option *row, const char *name)
{
    while (strcmp(row->name, name) != 0) {
        row++;
    }
    return *row->text;
}

exit_status command_plot(command_line *line)
{
    /* The rows are made from src/python/etawake/plot/options.txt. The script judges the values. */
    const option options[] = {
#include "plot_options.h"
        {0},
    };
    const command_syntax syntax = {"FILE.h5...", ABOUT, options, .least = 1, .most = SIZE_MAX};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    char *view = options_as_json(options);
    exit_status status = view ? plot_results(line->operands, text_of(options, "minus"),
                                             text_of(options, "output"), view)
                              : EXIT_FAILED;
    free(view);
    return status;
}
