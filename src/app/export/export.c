/* etawake export: picks the format and the datasets, and makes the files. */
#include "export/export.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/commands.h"
#include "util/path.h"
#include "cli/options.h"
#include "util/text.h"
#include "util/disk.h"
#include "util/log.h"

static const char ABOUT[] =
    "Writes a result or a sweep's table for other tools. The formats are\n"
    "  csv      .csv         a header and a line for each point, for spreadsheets\n"
    "  gnuplot  .dat, .txt   blank-separated columns, with a blank line after each row\n"
    "  xdmf     .xmf, .xdmf  a small file through which ParaView reads the result\n"
    "Without -o, text goes to standard output and XDMF goes beside the result.";

typedef enum export_format { FORMAT_CSV, FORMAT_GNUPLOT, FORMAT_XDMF, FORMAT_COUNT } export_format;

static const struct {
    const char *name;
    const char *extensions[2];
    export_writer *write;
} formats[FORMAT_COUNT] = {
    [FORMAT_CSV] = {"csv", {".csv", ".csv"}, export_csv},
    [FORMAT_GNUPLOT] = {"gnuplot", {".dat", ".txt"}, export_gnuplot},
    [FORMAT_XDMF] = {"xdmf", {".xmf", ".xdmf"}, export_xdmf},
};

typedef struct export_request {
    const char *output; /* NULL for the default */
    const char *format;
    word_list fields;
    bool force;
} export_request;

static export_format choose_format(const export_request *request)
{
    if (!request->format && !request->output) {
        return FORMAT_CSV;
    }
    const char *extension = request->output ? name_extension(request->output) : "";
    for (export_format which = 0; which < FORMAT_COUNT; which++) {
        const char *const *known = formats[which].extensions;
        if (request->format
                ? strcmp(request->format, formats[which].name) == 0
                : strcasecmp(extension, known[0]) == 0 || strcasecmp(extension, known[1]) == 0) {
            return which;
        }
    }
    options_refuse("export", "%s '%s'; --format takes csv, gnuplot or xdmf",
                   request->format ? "there is no format" : "cannot tell the format from the name",
                   request->format ? request->format : request->output);
    return FORMAT_COUNT;
}

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool choose_datasets(export_source *source, word_list fields)
{
    const char *present[MOST_DATASETS];
    size_t count = list_datasets(&source->in, present);
    if (source->sweep) {
        source->datasets[source->count++] = "value";
    }
    for (size_t i = 0; i < (fields.count ? fields.count : count); i++) {
        const char *name = fields.count ? fields.words[i] : present[i];
        if (!is_among(name, present, count)) {
            return REPORT(false, "%s has no field '%s'; 'etawake info' lists those that it has",
                          source->in.path, name);
        }
        if (!is_among(name, source->datasets, source->count)) {
            source->datasets[source->count++] = name;
        }
    }
    return true;
}

static bool may_write(const export_source *source, const char *path, bool force)
{
    return disk_same_file(path, source->in.path) ? REPORT(false, "%s is the result itself", path)
                                                 : disk_may_write(path, force);
}

/* The file takes its name only once it is whole. */
static bool write_file(const export_source *source, export_writer *write, const char *path,
                       bool force)
{
    char *draft = text_format("%s.partial-%ld", path, (long)getpid());
    FILE *stream = draft ? fopen(draft, "wx") : NULL;
    if (!stream) {
        disk_cannot_write(path, errno);
        free(draft);
        return false;
    }
    bool whole = write(source, stream) &&
                 ((fflush(stream) == 0 && !ferror(stream) && disk_sync(fileno(stream))) ||
                  disk_cannot_write(path, errno));
    fclose(stream);
    whole = whole && may_write(source, path, force) &&
            (rename(draft, path) == 0 || disk_cannot_write(path, errno));
    if (!whole) {
        disk_remove(draft);
    }
    free(draft);
    return whole;
}

/* XDMF ends a file's name at a colon, trims blanks from it, and is UTF-8. */
static bool fits_xdmf(const char *link)
{
    return (text_is_plain(link) && !strchr(link, ':') && *link != ' ') ||
           REPORT(false,
                  "XDMF cannot refer to '%s', for a colon, leading blank or stray byte in the "
                  "name; rename it",
                  link);
}

static int write_xdmf(export_source *source, const char *output, bool force)
{
    char *result = name_relative_to(source->in.path, output);
    char *mesh = result ? text_format("%s.mesh", output) : NULL;
    int status = EXIT_FAILED;
    if (mesh) {
        bool meshed = source->in.kind != ETAWAKE_CARTESIAN;
        source->result_link = result;
        source->mesh_link = name_without_folder(mesh);
        if (!fits_xdmf(result) || !may_write(source, output, force) ||
            (meshed && !(fits_xdmf(source->mesh_link) && may_write(source, mesh, force)))) {
            status = EXIT_BAD_INPUT;
        } else if ((!meshed || write_file(source, export_mesh, mesh, force)) &&
                   write_file(source, export_xdmf, output, force)) {
            status = EXIT_DONE;
        }
    }
    free(mesh);
    free(result);
    return status;
}

static int export_open(export_source *source, export_format format, const export_request *request)
{
    const char *output = request->output;
    if (!choose_datasets(source, request->fields)) {
        return EXIT_BAD_INPUT;
    }
    if (format == FORMAT_XDMF && source->sweep) {
        return REPORT(EXIT_BAD_INPUT, "%s is a sweep's table and has no grid; export it as csv",
                      source->in.path);
    }
    if (format == FORMAT_XDMF) {
        char *beside = name_with_extension(source->in.path, ".xmf");
        int status =
            beside ? write_xdmf(source, output ? output : beside, request->force) : EXIT_FAILED;
        free(beside);
        return status;
    }
    if (!output) {
        return formats[format].write(source, stdout) ? EXIT_DONE : EXIT_FAILED;
    }
    if (!may_write(source, output, request->force)) {
        return EXIT_BAD_INPUT;
    }
    return write_file(source, formats[format].write, output, request->force) ? EXIT_DONE
                                                                             : EXIT_FAILED;
}

static int export(const char *path, export_request *request)
{
    if (request->output && strcmp(request->output, "-") == 0) {
        request->output = NULL;
    }
    export_format format = choose_format(request);
    export_source source = {0};
    if (format == FORMAT_COUNT || !open_result_or_sweep(&source.in, path)) {
        return EXIT_BAD_INPUT;
    }
    source.sweep = reader_holds(&source.in, "sweep");
    int status = export_open(&source, format, request);
    int64_t missed = 0;
    if (status == EXIT_DONE &&
        hdf_get_integer(source.in.file, "/accuracy", "missed_points", &missed) && missed > 0) {
        report("warning: %s missed the tolerance wherever its status is not 0", path);
    }
    reader_close(&source.in);
    return status;
}

int command_export(int argc, char **argv)
{
    export_request request = {0};
    const option options[] = {
        {"output", 'o', "FILE", "where to write; its ending picks the format",
         .text = &request.output},
        {"format", 0, "NAME", "csv (default), gnuplot or xdmf", .text = &request.format},
        {"field", 0, "NAME", "only this dataset, such as phi_ratio; may be repeated",
         .list = &request.fields},
        {"force", 0, NULL, "replace an existing file", .flag = &request.force},
        {0},
    };
    command_line line = {"export", "FILE.h5", ABOUT, options, .least = 1, .most = 1};
    int status =
        options_parse(&line, argc, argv) ? export(line.operands.words[0], &request) : line.status;
    options_free(&line);
    return status;
}
