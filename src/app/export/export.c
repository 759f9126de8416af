/* Picks the format and the datasets, and makes the files. */
#include "export/export.h"

#include <string.h>
#include <strings.h>

#include "export/formats.h"
#include "store/dusty_units.h"
#include "store/manifest.h"
#include "store/old_drag.h"
#include "store/overwrite.h"
#include "store/warnings.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/path.h"
#include "util/temporary.h"
#include "util/text.h"

typedef enum export_format { FORMAT_CSV, FORMAT_GNUPLOT, FORMAT_XDMF, FORMAT_COUNT } export_format;

static const struct {
    const char *name;
    const char *extensions[2];
    disk_printer *print;
} formats[FORMAT_COUNT] = {
    [FORMAT_CSV] = {"csv", {".csv", ".csv"}, export_csv},
    [FORMAT_GNUPLOT] = {"gnuplot", {".dat", ".txt"}, export_gnuplot},
    [FORMAT_XDMF] = {"xdmf", {".xmf", ".xdmf"}, export_xdmf},
};

static export_format choose_format(const export_request *request)
{
    if (!request->format && !request->output) {
        return FORMAT_CSV;
    }
    const char *extension = request->output ? path_extension(request->output) : "";
    for (export_format which = 0; which < FORMAT_COUNT; which++) {
        const char *const *known = formats[which].extensions;
        if (request->format
                ? strcmp(request->format, formats[which].name) == 0
                : strcasecmp(extension, known[0]) == 0 || strcasecmp(extension, known[1]) == 0) {
            return which;
        }
    }
    report_usage("export", "%s '%s'; --format takes csv, gnuplot or xdmf",
                 request->format ? "there is no format" : "cannot tell the format from the name",
                 request->format ? request->format : request->output);
    return FORMAT_COUNT;
}

/* A field is named without its group. NULL if it is none of these. */
static const char *find_dataset(const char *field, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(field, path_leaf(names[i])) == 0) {
            return names[i];
        }
    }
    return NULL;
}

static bool choose_datasets(export_source *source, word_list fields)
{
    const char *present[MOST_DATASETS];
    size_t count = list_datasets(&source->in, fields.count > 0, present);
    if (source->sweep) {
        source->datasets[source->count++] = "value";
    }
    if (source->sweep && hdf_exists(source->in.file, "value2")) {
        source->datasets[source->count++] = "value2";
    }
    for (size_t i = 0; i < (fields.count ? fields.count : count); i++) {
        const char *name =
            fields.count ? find_dataset(fields.words[i], present, count) : present[i];
        if (!name) {
            return REPORT(false, "%s has no field '%s'; 'etawake info' lists its datasets",
                          source->in.path, fields.words[i]);
        }
        if (!find_dataset(path_leaf(name), source->datasets, source->count)) {
            source->datasets[source->count++] = name;
        }
    }
    return true;
}

static bool may_write(const export_source *source, const char *path, bool force)
{
    const char *result = source->in.path;
    return overwrite_spares(path, (word_list){&result, 1}, "the result itself") &&
           overwrite_allows(path, force);
}

/* XDMF ends a file's name at a colon, trims blanks from it, and is UTF-8. */
static bool fits_xdmf(const char *link)
{
    return (text_is_plain(link) && !strchr(link, ':') && *link != ' ') ||
           REPORT(false,
                  "XDMF cannot refer to '%s', because the name has a colon, a leading blank or a "
                  "byte that is not text; rename the file",
                  link);
}

/* How the XDMF file `output` refers to `file`. Behind a link it can be opened from two folders, and
 * no relative name would serve both. */
static bool name_from(const char *output, const char *file, path_text *name)
{
    path_text target = path_target(output);
    return path_same_file(path_beside(output, ".").text, path_beside(target.text, ".").text)
               ? path_relative_to(file, output, name)
               : path_absolute(file, name);
}

static exit_status write_xdmf(export_source source, const char *output, bool force)
{
    path_text mesh = path_format("%s.mesh", output);
    path_text result;
    path_text mesh_link;
    if (!name_from(output, source.in.path, &result) || !name_from(output, mesh.text, &mesh_link)) {
        return EXIT_FAILED;
    }
    bool meshed = !grid_kinds[source.in.kind].rectilinear || source.sorted.needed;
    source.result_link = result.text;
    source.mesh_link = mesh_link.text;
    if (!fits_xdmf(result.text) || !may_write(&source, output, force) ||
        (meshed && !(fits_xdmf(source.mesh_link) && may_write(&source, mesh.text, force) &&
                     overwrite_spares(mesh.text, (word_list){&output, 1}, "also the XDMF file")))) {
        return EXIT_BAD_INPUT;
    }
    /* Neither file gets its name until both are whole. */
    path_text next = temporary_name(output);
    bool written = disk_print(next.text, output, export_xdmf, &source) &&
                   (!meshed || disk_write_whole(mesh.text, force, export_mesh, &source)) &&
                   disk_rename(next.text, output, force);
    temporary_discard(next.text);
    return written ? EXIT_DONE : EXIT_FAILED;
}

static exit_status export_open(export_source *source, export_format format,
                               const export_request *request)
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
        path_text beside = path_with_extension(source->in.path, ".xmf");
        exit_status status =
            sorted_grid_find(&source->in, &source->sorted)
                ? write_xdmf(*source, output ? output : beside.text, request->force)
                : EXIT_FAILED;
        sorted_grid_free(&source->sorted);
        return status;
    }
    if (!output) {
        return formats[format].print(stdout, source) ? EXIT_DONE : EXIT_FAILED;
    }
    if (!may_write(source, output, request->force)) {
        return EXIT_BAD_INPUT;
    }
    return disk_write_whole(output, request->force, formats[format].print, source) ? EXIT_DONE
                                                                                   : EXIT_FAILED;
}

exit_status export_file(const char *path, export_request request)
{
    if (request.output && strcmp(request.output, "-") == 0) {
        request.output = NULL;
    }
    export_format format = choose_format(&request);
    export_source source = {0};
    bool dusty = false;
    if (format == FORMAT_COUNT || !dusty_units_asked("export", request.units, &dusty)) {
        return EXIT_BAD_INPUT;
    }
    if (dusty && format == FORMAT_XDMF) {
        return report_usage("export", "XDMF points to the result's own numbers, so it cannot have "
                                      "--units dusty; export csv or gnuplot");
    }
    if (!open_result_or_sweep(&source.in, path)) {
        return EXIT_BAD_INPUT;
    }
    source.sweep = reader_holds(&source.in, "sweep");
    exit_status status = dusty && !dusty_units_use(&source.in)
                             ? EXIT_BAD_INPUT
                             : export_open(&source, format, &request);
    int64_t missed = 0;
    if (status == EXIT_DONE &&
        hdf_get_integer(source.in.file, "/accuracy", "missed_points", &missed) && missed > 0) {
        report("warning: some points of %s missed the tolerance; their status is not 0", path);
    }
    /* Text takes far longer to write than this takes to read. The user may have meant the change.
     */
    if (status == EXIT_DONE && format != FORMAT_XDMF &&
        !manifest_holds(&source.in, MANIFEST_DATASETS)) {
        report("warning: the export has the file's present values, which differ from those that "
               "were computed");
    }
    if (status == EXIT_DONE) {
        warnings_each(source.in.file, warnings_report, NULL);
    }
    if (status == EXIT_DONE && source.sweep) { /* no other export holds a drag */
        old_drag_warn(&source.in);
    }
    reader_close(&source.in);
    return status;
}
