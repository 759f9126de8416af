#include "store/case_files.h"

#include <dirent.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "store/checkpoint.h"
#include "store/describe.h"
#include "store/old_drag.h"
#include "store/reader.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/phase.h"
#include "util/stop.h"

enum {
    PLACES = 10000, /* as sweep_case_path has four digits */
    PLACE_DIGITS = 4,
    LOCK_RETRY_MILLISECONDS = 200
};

/* For another shard to finish arranging the files. */
static const double PATIENCE_SECONDS = 600;

static path_text part_path(path_text result, int part)
{
    return part == CASE_RESULT ? result : lock_folder(result.text);
}

static path_text aside_path(const case_files *files, const char *print)
{
    return path_with_extension(files->output, format_short(".unused-%s.h5", print).text);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* `rest` follows the output's stem in the name of a file. */
static void note_name(case_files *files, const char *rest)
{
    static const char *const endings[CASE_PARTS] = {".h5", ".h5.partial"};
    static const char mark[] = ".case-";
    files->any_aside |= starts_with(rest, ".unused-");
    if (starts_with(rest, mark) && strspn(rest + strlen(mark), "0123456789") == PLACE_DIGITS) {
        char *ending = NULL;
        case_place *place = &files->places[strtoul(rest + strlen(mark), &ending, 10)];
        for (int part = 0; part < CASE_PARTS; part++) {
            place->parts[part].exists |= strcmp(ending, endings[part]) == 0;
        }
    }
}

bool case_files_list(case_files *files)
{
    case_files_free(files);
    files->places = calloc(PLACES, sizeof *files->places);
    files->any_aside = files->any_moves = false;
    if (!files->places) {
        return REPORT(false, "out of memory");
    }
    path_text stem = path_with_extension(path_leaf(files->output), "");
    DIR *folder = opendir(path_beside(files->output, ".").text);
    for (const struct dirent *entry; folder && (errno = 0, entry = readdir(folder));) {
        if (starts_with(entry->d_name, stem.text)) {
            note_name(files, entry->d_name + strlen(stem.text));
        }
    }
    /* A folder may allow its files to be used, though not to be listed. */
    for (size_t index = errno != 0 ? 0 : files->count; index < files->count; index++) {
        for (int part = 0; part < CASE_PARTS; part++) {
            files->places[index].parts[part].exists =
                path_may_exist(part_path(sweep_case_path(files->output, index), part).text);
        }
    }
    if (folder) {
        closedir(folder);
    }
    return true;
}

void case_files_free(case_files *files)
{
    free(files->places);
    files->places = NULL;
}

/* Whoever needs a file that cannot be read says why. */
static void look_at_result(const char *path, case_part *found)
{
    reader in;
    log_mute(true);
    if (reader_open(&in, path) && reader_holds(&in, "result")) {
        found->print = describe_get_fingerprint(in.file);
        found->old_drag = old_drag_is_in(in.file);
    }
    reader_close(&in);
    found->print = hdf_reads_were_sound() ? found->print : (fingerprint){""};
    log_mute(false);
}

const case_part *case_files_look(case_files *files, size_t index, int part)
{
    case_part *own = &files->places[index].parts[part];
    if (own->exists && !own->looked_at) {
        path_text path = sweep_case_path(files->output, index);
        if (part == CASE_RESULT) {
            look_at_result(path.text, own);
        } else if (!path_is_link(path.text)) { /* whose progress lies beside its target */
            own->print = checkpoint_fingerprint(path.text);
        }
        own->looked_at = true;
    }
    return own;
}

static bool is_wanted_here(const case_files *files, size_t index, const case_part *own)
{
    return index < files->count && strcmp(own->print.text, files->wanted[index].text) == 0;
}

bool case_files_hold(case_files *files, size_t index)
{
    return is_wanted_here(files, index, case_files_look(files, index, CASE_RESULT));
}

static bool is_misplaced(case_files *files, size_t index, int part)
{
    const case_part *own = case_files_look(files, index, part);
    return *own->print.text && !is_wanted_here(files, index, own);
}

static bool lies_aside(const case_files *files, size_t index, int part)
{
    return files->any_aside &&
           path_exists(part_path(aside_path(files, files->wanted[index].text), part).text);
}

static bool may_fetch(const case_files *files, size_t index, int part)
{
    const case_part *parts = files->places[index].parts;
    return !parts[part].exists && !parts[CASE_PROGRESS].exists && lies_aside(files, index, part);
}

bool case_files_misplace(case_files *files, size_t index)
{
    bool found = false;
    for (int part = 0; part < CASE_PARTS; part++) {
        found |= is_misplaced(files, index, part) || may_fetch(files, index, part);
    }
    return found;
}

/* ---- Planning ---- */

typedef struct print_set {
    fingerprint *prints;
    size_t count;
} print_set;

static int compare_prints(const void *one, const void *other)
{
    return strcmp(((const fingerprint *)one)->text, ((const fingerprint *)other)->text);
}

static bool set_has(const print_set *sorted, const fingerprint *print)
{
    return bsearch(print, sorted->prints, sorted->count, sizeof *print, compare_prints);
}

static void mark_leavers(case_files *files, bool reuse, print_set *wanted, print_set *misplaced)
{
    for (size_t index = reuse ? 0 : files->count; index < PLACES && !phase_poll(NULL); index++) {
        for (int part = 0; part < CASE_PARTS; part++) {
            case_part *own = &files->places[index].parts[part];
            own->leaves = is_misplaced(files, index, part);
            misplaced->prints[misplaced->count] = own->print;
            misplaced->count += own->leaves;
        }
    }
    qsort(wanted->prints, wanted->count, sizeof *wanted->prints, compare_prints);
    qsort(misplaced->prints, misplaced->count, sizeof *misplaced->prints, compare_prints);
    for (size_t index = 0; index < PLACES; index++) {
        for (int part = 0; part < CASE_PARTS; part++) {
            case_part *own = &files->places[index].parts[part];
            own->leaves = own->leaves && (index >= files->count || set_has(wanted, &own->print) ||
                                          set_has(misplaced, &files->wanted[index]) ||
                                          lies_aside(files, index, CASE_RESULT) ||
                                          lies_aside(files, index, CASE_PROGRESS));
            files->any_moves |=
                own->leaves || (reuse && index < files->count && may_fetch(files, index, part));
        }
    }
}

bool case_files_plan(case_files *files, bool reuse)
{
    print_set wanted = {calloc(files->count + (size_t)PLACES * CASE_PARTS, sizeof(fingerprint)),
                        files->count};
    if (!wanted.prints) {
        return REPORT(false, "out of memory");
    }
    memcpy(wanted.prints, files->wanted, files->count * sizeof *wanted.prints);
    phase_begin("looking at the cases of earlier runs");
    mark_leavers(files, reuse, &wanted, &(print_set){wanted.prints + wanted.count, 0});
    phase_begin(NULL);
    free(wanted.prints);
    return true;
}

/* ---- Moving ---- */

static bool move(const char *from, const char *to)
{
    return disk_move(from, to) ||
           REPORT(false, "cannot rename %s to %s: %s", from, to, strerror(errno));
}

/* Taking the lock on saved progress shows that no run is adding to it. If progress of the same
 * problem lies aside already, this stays, since a folder cannot replace another. */
static exit_status set_aside(case_files *files, size_t index, int part)
{
    case_part *own = &files->places[index].parts[part];
    path_text result = sweep_case_path(files->output, index);
    path_text aside = part_path(aside_path(files, own->print.text), part);
    if (part == CASE_PROGRESS) {
        output_lock held;
        exit_status status = lock_take(&held, result.text);
        lock_release(&held);
        if (status != EXIT_DONE || path_may_exist(aside.text)) {
            own->leaves = false;
            return status;
        }
    }
    if (!move(part_path(result, part).text, aside.text)) {
        return EXIT_FAILED;
    }
    own->exists = false;
    files->any_aside = true;
    return EXIT_DONE;
}

static exit_status fetch(case_files *files, size_t index, int part)
{
    return move(part_path(aside_path(files, files->wanted[index].text), part).text,
                part_path(sweep_case_path(files->output, index), part).text)
               ? EXIT_DONE
               : EXIT_FAILED;
}

/* Of the parts that have left their places. */
static void report_unused(const case_files *files, size_t first, size_t end)
{
    size_t count = 0;
    size_t named = 0;
    for (size_t index = first; index < end; index++) {
        bool unused = false;
        for (int part = 0; part < CASE_PARTS; part++) {
            const case_part *own = &files->places[index].parts[part];
            unused |= own->leaves &&
                      path_exists(part_path(aside_path(files, own->print.text), part).text);
        }
        named = unused && count == 0 ? index : named;
        count += unused;
    }
    if (count > 0) {
        report("%s%s %s not part of this sweep, and %s been set aside as %s. You may remove such "
               "files. If you keep them, --resume --force reuses them when a deck asks for those "
               "cases again",
               sweep_case_path(files->output, named).text,
               count > 1 ? format_short(" and %zu more case%s", count - 1, plural(count - 1)).text
                         : "",
               count > 1 ? "were" : "was", count > 1 ? "have" : "has", aside_path(files, "*").text);
    }
}

static exit_status make_moves(case_files *files, bool reuse)
{
    exit_status status = EXIT_DONE;
    for (size_t n = 0; status == EXIT_DONE && n < (size_t)PLACES * CASE_PARTS; n++) {
        int part = (int)(n % CASE_PARTS);
        status = files->places[n / CASE_PARTS].parts[part].leaves
                     ? set_aside(files, n / CASE_PARTS, part)
                     : status;
    }
    for (size_t n = 0; status == EXIT_DONE && reuse && n < files->count * CASE_PARTS; n++) {
        int part = (int)(n % CASE_PARTS);
        status =
            may_fetch(files, n / CASE_PARTS, part) ? fetch(files, n / CASE_PARTS, part) : status;
    }
    disk_sync_file(path_beside(files->output, ".").text);
    report_unused(files, 0, PLACES);
    return status;
}

/* Shards that start together take their turns. Only the last try says why it failed. */
static exit_status wait_for_lock(output_lock *held, const char *name)
{
    double deadline = seconds_now() + PATIENCE_SECONDS;
    for (;;) {
        bool last = seconds_now() > deadline || stop_reason();
        log_mute(!last);
        exit_status status = lock_take(held, name);
        log_mute(false);
        if (status == EXIT_DONE || last) {
            return status;
        }
        deadline = path_exists(held->owner_file.text) ? deadline : 0; /* it cannot even be made */
        lock_release(held);
        poll(NULL, 0, LOCK_RETRY_MILLISECONDS);
    }
}

exit_status case_files_arrange(case_files *files, bool reuse)
{
    if (!files->any_moves) {
        return EXIT_DONE;
    }
    output_lock held;
    path_text name = path_with_extension(files->output, ".cases");
    exit_status status = wait_for_lock(&held, name.text);
    if (status == EXIT_DONE) {
        status = case_files_list(files) && case_files_plan(files, reuse) ? make_moves(files, reuse)
                                                                         : EXIT_FAILED;
    }
    lock_release(&held);
    return status != EXIT_DONE || case_files_list(files) ? status : EXIT_FAILED;
}

exit_status case_files_vacate(case_files *files, size_t index)
{
    exit_status status = EXIT_DONE;
    for (int part = 0; status == EXIT_DONE && part < CASE_PARTS; part++) {
        bool leaves = files->places[index].parts[part].leaves = is_misplaced(files, index, part);
        status = leaves ? set_aside(files, index, part) : status;
    }
    report_unused(files, index, index + 1);
    return status;
}

void case_files_warn_of_extras(case_files *files)
{
    size_t count = 0;
    size_t first = 0;
    for (size_t index = files->count; index < PLACES; index++) {
        first = count == 0 ? index : first;
        count += files->places[index].parts[CASE_RESULT].exists;
    }
    if (count > 0) {
        report("warning: %s%s past the last case of this sweep, and %s not in its table",
               sweep_case_path(files->output, first).text,
               count > 1 ? format_short(" and %zu more lie", count - 1).text : " lies",
               count > 1 ? "are" : "is");
    }
}
