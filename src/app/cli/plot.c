/* etawake plot */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "inspect/plot.h"

static const char ABOUT[] =
    "Draws a result. A grid, or a plane of a volume, becomes a map, which is mirrored\n"
    "if the plasma is symmetric about x. A grid of a few lines becomes transects or\n"
    "arcs. A sweep's table becomes its extrema and drag, a stopping curve, or a\n"
    "contour map over two keys. Several results become their cuts on one pair of axes,\n"
    "or panels, or a film. An earlier figure of the same name is replaced.\n"
    "It needs Python with matplotlib and h5py; ETAWAKE_PYTHON names another Python.";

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
