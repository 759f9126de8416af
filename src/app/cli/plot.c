/* etawake plot */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "inspect/plot.h"

static const char ABOUT[] =
    "Draws a result. A grid, or a plane of a volume, becomes a map, which is mirrored\n"
    "if the plasma is symmetric about x. A grid of a few lines becomes transects or\n"
    "arcs, and a sweep's table its extrema and drag, or a stopping curve. Several\n"
    "results become their cuts, on one pair of axes.\n"
    "An earlier figure of the same name is replaced.\n"
    "It needs Python with matplotlib and h5py; ETAWAKE_PYTHON names another Python.";

exit_status command_plot(command_line *line)
{
    const char *output = NULL;
    double x_min = NAN;
    double x_max = NAN;
    double y_max = NAN;
    double limit = NAN;
    /* The script gets them all by name, so only those that are checked here have a variable. */
    const option options[] = {
        {"output", 'o', "FILE", "a .png, .pdf or .svg (default: the first result's name with .png)",
         .text = &output},
        {"field", 0, "NAME",
         "phi_ratio (default), phi (default with --units dusty), error, or one that the deck asked "
         "for: phi_induced, e_x, e_y, e_z, charge_density",
         .text = &(const char *){NULL}},
        {"units", 0, "NAME",
         "deck (default), or dusty: lengths in the electron Debye length, and potentials in "
         "|Q|/(4 pi eps0) over that length",
         .text = &(const char *){NULL}},
        {"lengths", 0, "UNIT",
         "for the axes and the options below: deck, wake (v0/omega_p), debye, debye_e (the "
         "electrons' alone), or for an SI result mm or um (default: as --units has it)",
         .text = &(const char *){NULL}},
        {"plane", 0, "AXIS=VALUE",
         "draw the nearest plane of a volume, such as y=0 or x=-10 (default: z=0)",
         .text = &(const char *){NULL}},
        {"cut", 0, "AXIS=VALUE",
         "draw the nearest line of the grid, such as y=0 or r=48, as a curve; may be repeated",
         .list = &(word_list){0}},
        {"x-min", 0, "X", "the left edge", .number = &x_min},
        {"x-max", 0, "X", "the right edge", .number = &x_max},
        {"y-max", 0, "Y", "how far from the axis a map reaches", .number = &y_max},
        {"limit", 0, "VALUE", "show values from -VALUE to VALUE", .number = &limit},
        {"linear", 0, NULL, "a linear colour scale, in place of one that brings out weak features",
         .flag = &(bool){false}},
        {"title", 0, "TEXT", "in place of the deck's; ' ' for none", .text = &(const char *){NULL}},
        {"dpi", 0, "N", "dots per inch (default 200)", .integer = &(long){0}, .min = 30,
         .max = 1200},
        {0},
    };
    const command_syntax syntax = {"FILE.h5...", ABOUT, options, .least = 1, .most = SIZE_MAX};
    if (!options_parse(line, &syntax)) {
        return line->status;
    }
    if (x_min >= x_max) {
        return report_usage("plot", "--x-min must be less than --x-max");
    }
    if (y_max <= 0 || limit <= 0) {
        return report_usage("plot", "--%s must be positive", y_max <= 0 ? "y-max" : "limit");
    }
    char *view = options_as_json(options);
    exit_status status = view ? plot_results(line->operands, output, view) : EXIT_FAILED;
    free(view);
    return status;
}
