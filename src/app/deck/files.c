/* The files that a deck names: its result, its points, and where its tables are. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "deck/reader.h"
#include "text/tables/points.h"
#include "util/checksum.h"
#include "util/path.h"
#include "util/text.h"

/* No shell reads a deck, so a leading ~/ in one of its paths is expanded here. `as_typed` is the
 * setting's text, with any folder that it starts from. */
static const char *expand_home(deck_reader *deck, const etawake_setting *setting,
                               const char *as_typed)
{
    const char *text = setting->text;
    const char *slash = strchr(text, '/');
    if (*text != '~' || !slash) {
        return as_typed;
    }
    const char *name = deck_keys[setting->key].name;
    const char *home = getenv("HOME");
    text_place place = setting->place;
    path_text folder = path_format("%.*s", (int)(strlen(as_typed) - strlen(slash)), as_typed);
    if (path_exists(folder.text)) {
        if (slash == text + 1) {
            diagnose_warning(deck->log, place,
                             "%s = '%s' refers to an existing folder that is literally named ~; if "
                             "you meant your home folder, write its full path",
                             name, excerpt(text).text);
        }
    } else if (slash == text + 1 && home && *home == '/') {
        return arena_print(deck->arena, "%s%s", home, slash);
    } else {
        diagnose_warning(deck->log, place,
                         "%s = '%s' is used without expanding the ~, since %s; write the full path",
                         name, excerpt(text).text,
                         slash == text + 1 ? "HOME is not set to a folder" : "only ~/ is expanded");
    }
    return as_typed;
}

void deck_find_output(deck_reader *deck, problem *built)
{
    etawake_setting output = deck_setting_named(deck->physics, "run", "output");
    const char *name = path_leaf(deck->name);
    const char *dot = path_extension(name);
    /* In mach_0.5 the dot starts no extension. */
    bool has_extension = *dot && dot > name && text_is_letter(dot[1]) && strcmp(dot, ".h5") != 0;
    int length = (int)(has_extension ? (size_t)(dot - name) : strlen(name));
    built->output = output.text ? expand_home(deck, &output, output.text)
                                : arena_print(deck->arena, "%.*s.h5", length, name);
}

/* A path from the command line, or in a deck that came through a pipe, starts from the working
 * directory. */
const char *deck_input_path(deck_reader *deck, const etawake_setting *file)
{
    struct stat status;
    bool piped = strcmp(deck->name, "/dev/stdin") == 0 ||
                 (stat(deck->name, &status) == 0 && !S_ISREG(status.st_mode));
    return expand_home(
        deck, file,
        *file->text == '/' || piped || file->place.line == 0
            ? file->text
            : arena_print(deck->arena, "%s", path_beside(deck->name, file->text).text));
}

const char *deck_full_path(deck_reader *deck, const char *path)
{
    path_text full;
    return realpath(path, full.text) ? arena_print(deck->arena, "%s", full.text) : NULL;
}

FILE *deck_open_file(const char *path, const char *sort, text_place place, diagnostics *log)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        bool by_set = strncmp(place.source, "--set", strlen("--set")) == 0;
        diagnose_error(log, place, "cannot open the %s file '%s': %s%s", sort, path,
                       strerror(errno),
                       place.line > 0 ? "; a path in a deck starts from the deck's folder"
                       : by_set       ? "; a path in --set starts from the working directory"
                                      : "");
    }
    return file;
}

static void read_point_file(deck_reader *deck, problem *built, text_place place)
{
    FILE *file = deck_open_file(built->point_file, "point", place, deck->log);
    if (!file) {
        return;
    }
    deck->log->kind = "point_file";
    deck->log->key = "grid.file";
    point_lengths lengths = deck_plasma_lengths(deck) ? POINTS_IN_PLASMA_LENGTHS
                            : deck_is_si(deck)        ? POINTS_IN_METRES
                                                      : POINTS_NORMALIZED;
    point_list points = points_read(file, built->point_file, lengths, deck->arena, deck->log);
    deck->log->kind = NULL;
    fclose(file);
    built->points =
        (etawake_grid){sizeof built->points, ETAWAKE_POINTS, points.count, 1, points.x, points.y,
                       .third = points.z};
    if (deck->log->errors == 0) {
        deck_relay(deck, etawake_problem_set_points(deck->physics, &built->points, NULL));
    }
}

/* "" without a file whose points have been read. */
static short_text pin_of(const problem *built)
{
    const char *path = built->full_point_file;
    return path && built->points.first
               ? format_short(POINTS_MARK "%016" PRIx64 " %016" PRIx64 "\n",
                              checksum_bytes(CHECKSUM_START, path, strlen(path)),
                              fingerprint_points(CHECKSUM_START, &built->points))
               : (short_text){""};
}

const char *deck_pin_points(const problem *built, const char *resolved, memory_arena *arena)
{
    short_text pin = pin_of(built);
    return *pin.text ? arena_print(arena, "%s%s", pin.text, resolved) : resolved;
}

/* A deck that has been given another file is meant to have other points. */
static void check_pin(deck_reader *deck, const problem *built, text_place place)
{
    enum { FIGURES = 16 };
    const size_t path_end = strlen(POINTS_MARK) + FIGURES;
    short_text pin = strncmp(built->deck, POINTS_MARK, strlen(POINTS_MARK)) == 0 ? pin_of(built)
                                                                                 : (short_text){""};
    if (*pin.text && strncmp(built->deck, pin.text, path_end) == 0 &&
        strncmp(built->deck, pin.text, path_end + 1 + FIGURES) != 0) {
        diagnose_error(deck->log, place,
                       "the points in '%s' have changed since this deck was stored. To use the "
                       "earlier points, write them to a file with 'etawake export --field status' "
                       "on the result or on one case of the sweep, and name that file with --set "
                       "grid.file%s. To use the new points, remove the deck's first line",
                       built->point_file,
                       deck_plasma_lengths(deck) ? ", with --set grid.lengths=deck" : "");
    }
}

void deck_take_listed_points(problem *built)
{
    etawake_setting lists[GRID_AXES];
    for (int axis = 0; axis < GRID_AXES; axis++) {
        lists[axis] =
            deck_setting_named(built->physics, "grid", grid_axis_name(ETAWAKE_POINTS, axis));
    }
    if (!built->point_file && strcmp(problem_text(built, "grid_kind"), "points") == 0) {
        built->points =
            (etawake_grid){sizeof built->points, ETAWAKE_POINTS,   lists[0].count,           1,
                           lists[0].numbers,     lists[1].numbers, .third = lists[2].numbers};
    }
}

void deck_find_points(deck_reader *deck, problem *built, bool skip_points)
{
    etawake_setting file = deck_setting_named(deck->physics, "grid", "file");
    etawake_setting kind = deck_setting_named(deck->physics, "grid", "kind");
    if (!file.text || file.flags & ETAWAKE_SETTING_BROKEN || kind.count == 0 ||
        *kind.numbers != ETAWAKE_POINTS) {
        return;
    }
    built->point_file = deck_input_path(deck, &file);
    if (!skip_points) {
        read_point_file(deck, built, file.place);
    }
    built->full_point_file = deck_full_path(deck, built->point_file);
    if (deck->log->errors == 0) {
        check_pin(deck, built, file.place);
    }
}
