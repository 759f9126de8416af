/* etawake plot: checks the command line and the file, then becomes the Python that draws. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "store/chunks.h"
#include "cli/commands.h"
#include "util/json.h"
#include "util/path.h"
#include "cli/options.h"
#include "plot_paths.h"
#include "util/disk.h"
#include "util/log.h"

static const char ABOUT[] =
    "Draws a result. A grid becomes a map, mirrored about the axis; a grid of a few\n"
    "lines becomes transects or arcs; a sweep's table becomes its extrema and drag.\n"
    "An earlier figure of the same name is replaced.\n"
    "It needs Python with matplotlib and h5py; ETAWAKE_PYTHON names another Python.";

/* A member that is NULL, NaN or 0 leaves the choice to the script. */
typedef struct plot_request {
    const char *output;
    const char *field;
    const char *lengths;
    const char *title;
    word_list cuts;
    double x_min;
    double x_max;
    double y_max;
    double limit;
    long dpi;
    bool linear;
} plot_request;

/* The members of the script's View, as JSON that the caller frees. */
static char *describe_view(const plot_request *request)
{
    char *text = NULL;
    size_t length = 0;
    json out = {.stream = open_memstream(&text, &length)};
    if (!out.stream) {
        return REPORT(NULL, "out of memory");
    }
    json_begin_object(&out, NULL);
    json_text(&out, "field", request->field);
    json_text(&out, "lengths", request->lengths);
    json_text(&out, "title", request->title);
    json_number(&out, "x_min", request->x_min);
    json_number(&out, "x_max", request->x_max);
    json_number(&out, "y_max", request->y_max);
    json_number(&out, "limit", request->limit);
    json_boolean(&out, "linear", request->linear);
    if (request->dpi) {
        json_integer(&out, "dpi", request->dpi);
    }
    json_begin_array(&out, "cuts");
    for (size_t i = 0; i < request->cuts.count; i++) {
        json_text(&out, NULL, request->cuts.words[i]);
    }
    json_end_array(&out);
    json_end_object(&out);
    fclose(out.stream);
    return text;
}

/* An installed program never looks in the source tree, which may since have changed or gone. */
static const char *script_path(void)
{
    static const char *const uninstalled[] = {
        BUILD_FOLDER "/etawake", BUILD_FOLDER "/.libs/etawake", BUILD_FOLDER "/.libs/lt-etawake"};
    for (size_t i = 0; i < sizeof uninstalled / sizeof *uninstalled; i++) {
        if (disk_same_file("/proc/self/exe", uninstalled[i])) {
            return SOURCE_SCRIPTS "/plot.py";
        }
    }
    return INSTALLED_SCRIPTS "/plot.py";
}

/* Returns only on failure. */
static int run_script(const char *path, const char *output, const plot_request *request)
{
    const char *python = getenv("ETAWAKE_PYTHON");
    python = python && *python ? python : CONFIGURED_PYTHON;
    if (strcmp(python, "no") == 0) {
        return REPORT(EXIT_FAILED,
                      "plotting needs Python 3 with matplotlib and h5py, and configure found none; "
                      "install them (python3-matplotlib and python3-h5py on Debian) and set "
                      "ETAWAKE_PYTHON to that Python, or use 'etawake export'");
    }
    const char *script = script_path();
    if (access(script, R_OK) != 0) {
        return REPORT(EXIT_FAILED, "cannot read %s: %s; run 'make install' again", script,
                      strerror(errno));
    }
    char *view = describe_view(request);
    if (view) {
        const char *words[] = {python, "-B", script, path, output, view, NULL};
        execvp(python, (char *const *)words);
        report("cannot start %s: %s; set ETAWAKE_PYTHON to a Python with matplotlib and h5py",
               python, strerror(errno));
    }
    free(view);
    return EXIT_FAILED;
}

static int check_request(const char *path, const char *output, const plot_request *request)
{
    const char *format = name_extension(output);
    if (strcasecmp(format, ".png") != 0 && strcasecmp(format, ".pdf") != 0 &&
        strcasecmp(format, ".svg") != 0) {
        return options_refuse("plot", "the figure's name must end in .png, .pdf or .svg, not '%s'",
                              output);
    }
    if (disk_same_file(path, output)) {
        return options_refuse("plot", "%s is the result itself", output);
    }
    if (request->x_min >= request->x_max) {
        return options_refuse("plot", "--x-min must be less than --x-max");
    }
    if (request->y_max <= 0 || request->limit <= 0) {
        return options_refuse("plot", "--%s must be positive",
                              request->y_max <= 0 ? "y-max" : "limit");
    }
    if (!disk_may_write(output, true)) {
        return EXIT_BAD_INPUT;
    }
    reader in;
    bool drawable = open_result_or_sweep(&in, path);
    reader_close(&in);
    return drawable ? EXIT_DONE : EXIT_BAD_INPUT;
}

static int plot(const char *path, const plot_request *request)
{
    char *output =
        request->output ? text_format("%s", request->output) : name_with_extension(path, ".png");
    int status = output ? check_request(path, output, request) : EXIT_FAILED;
    if (status == EXIT_DONE) {
        status = run_script(path, output, request);
    }
    free(output);
    return status;
}

int command_plot(int argc, char **argv)
{
    plot_request request = {.x_min = NAN, .x_max = NAN, .y_max = NAN, .limit = NAN};
    const option options[] = {
        {"output", 'o', "FILE", "a .png, .pdf or .svg (default: the result's name with .png)",
         .text = &request.output},
        {"field", 0, "NAME",
         "phi_ratio (default), phi, error, or one that the deck asked for: phi_induced, e_x, e_y, "
         "charge_density",
         .text = &request.field},
        {"lengths", 0, "UNIT",
         "for the axes and the options below: deck (default), wake (v0/omega_p), debye, or for an "
         "SI result mm or um",
         .text = &request.lengths},
        {"cut", 0, "AXIS=VALUE",
         "draw the nearest line of the grid, such as y=0 or r=48, as a curve; may be repeated",
         .list = &request.cuts},
        {"x-min", 0, "X", "the left edge", .number = &request.x_min},
        {"x-max", 0, "X", "the right edge", .number = &request.x_max},
        {"y-max", 0, "Y", "how far from the axis a map reaches", .number = &request.y_max},
        {"limit", 0, "VALUE", "show values from -VALUE to VALUE", .number = &request.limit},
        {"linear", 0, NULL, "a linear colour scale, in place of one that brings out weak features",
         .flag = &request.linear},
        {"title", 0, "TEXT", "in place of the deck's; ' ' for none", .text = &request.title},
        {"dpi", 0, "N", "dots per inch (default 200)", .integer = &request.dpi, .min = 30,
         .max = 1200},
        {0},
    };
    command_line line = {"plot", "FILE.h5", ABOUT, options, .least = 1, .most = 1};
    int status =
        options_parse(&line, argc, argv) ? plot(line.operands.words[0], &request) : line.status;
    options_free(&line);
    return status;
}
