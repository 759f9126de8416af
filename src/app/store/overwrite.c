#include "store/overwrite.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>

#include "store/checkpoint.h"
#include "store/describe.h"
#include "store/old_drag.h"
#include "store/reader.h"
#include "store/verify.h"
#include "util/log.h"
#include "util/temporary.h"

/* A dangling link is fine if its file can be made. */
static bool can_follow(const char *link)
{
    if (!path_exists(link) && errno != ENOENT) {
        return REPORT(false, "the output %s is a link that cannot be followed: %s", link,
                      strerror(errno));
    }
    path_text target = path_target(link);
    return path_exists(path_beside(target.text, ".").text) ||
           REPORT(false, "the output %s is a link to %s, whose folder does not exist", link,
                  target.text);
}

bool overwrite_allows(const char *path, bool replace)
{
    if (path_is_link(path) && !can_follow(path)) {
        return false;
    }
    struct stat status;
    path_presence there = path_look(path, &status);
    if (there == PATH_UNKNOWN && errno != EACCES) { /* which the first write reports */
        return REPORT(false, "cannot tell whether %s exists: %s", path, strerror(errno));
    }
    if (there == PATH_PRESENT && !S_ISREG(status.st_mode)) {
        return REPORT(false, "the output %s is %s; name a file", path,
                      S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    }
    return replace || there != PATH_PRESENT ||
           REPORT(false, "%s exists; add --force to replace it, or choose another name with -o",
                  path);
}

static const char *find_input(const char *path, word_list inputs)
{
    for (size_t i = 0; i < inputs.count; i++) {
        if (path_same_file(path, inputs.words[i])) {
            return inputs.words[i];
        }
    }
    return NULL;
}

/* The files of partial_file.c, sweep_table.c and lock.c. */
static bool is_working_file(const char *name)
{
    static const char *const patterns[] = {"data",  "checkpoint", "checkpoint.new",
                                           "table", "table.csv",  "owner.*"};
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        if (fnmatch(patterns[i], name, 0) == 0) {
            return true;
        }
    }
    return false;
}

static bool work_spares(const char *output, word_list inputs)
{
    DIR *folder = opendir(lock_folder(output).text);
    if (!folder) {
        return true;
    }
    bool spared = true;
    for (const struct dirent *entry; spared && (entry = readdir(folder));) {
        path_text path = lock_file(output, entry->d_name);
        const char *input = is_working_file(entry->d_name) ? find_input(path.text, inputs) : NULL;
        spared = !input || REPORT(false,
                                  "the input %s would be overwritten, since the run uses %s as a "
                                  "working file; move it, or choose another output",
                                  input, path.text);
    }
    closedir(folder);
    return spared;
}

bool overwrite_spares(const char *output, word_list inputs, const char *role)
{
    const char *input = find_input(output, inputs);
    if (input) {
        bool renamed = strcmp(input, output) != 0;
        return REPORT(false, "the output %s is %s%s%s; choose another name", output, role,
                      renamed ? ", as it is the same file as " : "", renamed ? input : "");
    }
    for (size_t i = 0; i < inputs.count; i++) {
        if (temporary_belongs_to(inputs.words[i], output)) {
            return REPORT(false,
                          "the input %s would be deleted, since its name is that of a temporary "
                          "file of %s; rename it, or choose another output",
                          inputs.words[i], output);
        }
    }
    return work_spares(output, inputs) &&
           (!path_is_link(output) || work_spares(path_target(output).text, inputs));
}

bool overwrite_spares_problem(const char *output, const problem *source)
{
    const char *deck = source->deck_file;
    const char *points = source->point_file;
    bool spared =
        overwrite_spares(output, (word_list){&deck, 1}, "the deck itself") &&
        (!points || overwrite_spares(output, (word_list){&points, 1}, "the point file itself"));
    for (size_t i = 0; spared && i < source->table_count; i++) {
        const char *table = problem_table_file(source, i);
        spared =
            !table || overwrite_spares(output, (word_list){&table, 1}, "the table file itself");
    }
    return spared;
}

typedef enum file_owner { FILE_FOREIGN, FILE_DAMAGED, FILE_OTHER_SHARE, FILE_OWN } file_owner;

static file_owner find_owner(const char *path, const char *content, fingerprint print, shard share)
{
    reader in;
    layout stored = {0};
    if (!path_may_exist(path)) {
        return FILE_FOREIGN;
    }
    if (!reader_open(&in, path)) {
        return in.is_damaged ? FILE_DAMAGED : FILE_FOREIGN;
    }
    bool same_deck = hdf_text_is(in.file, "/", "fingerprint", print.text);
    bool same_share = share.count == 0
                          ? reader_holds(&in, content)
                          : reader_holds(&in, "shard") && describe_get_layout(in.file, &stored) &&
                                stored.shard.index == share.index &&
                                stored.shard.count == share.count;
    reader_close(&in);
    return !same_deck ? FILE_FOREIGN : same_share ? FILE_OWN : FILE_OTHER_SHARE;
}

bool output_is_of(const char *path, const char *content, fingerprint print)
{
    return find_owner(path, content, print, (shard){0}) == FILE_OWN;
}

static void mention_tables(const output_request *request)
{
    if (request->has_tables) {
        report(TABLES_COUNT_NOTE);
    }
}

/* Without --resume or --force, for a run or a sweep's case. Only what can be resumed is offered for
 * that. */
static bool refuses_as_foreign(const output_request *request, bool begun)
{
    const char *bar = NULL; /* why --resume would refuse the work that is there */
    if (begun && (request->writer == BY_RUN || request->writer == BY_SWEEP)) {
        bar = checkpoint_judge(request->path, request->fingerprint, request->layout).objection;
    } else if (request->writer == BY_SWEEP &&
               !output_is_of(request->path, "result", request->fingerprint)) {
        bar = "comes from a different deck or point file";
    }
    if (bar) {
        report("%s contains earlier work, which %s; add --force to start afresh",
               begun ? partial_file_folder(request->path).text : request->path, bar);
        mention_tables(request);
    }
    return bar;
}

/* Without --resume or --force, for an output that is `written`, or else begun. */
static output_action refuse_earlier_work(const output_request *request, bool written)
{
    const char *path = request->path;
    if (request->writer == BY_SWEEP) {
        report("an earlier run has %s %s; add --resume to finish the sweep, or --force to start "
               "afresh",
               written ? "written" : "begun", path);
    } else if (written) {
        overwrite_allows(path, false);
    } else if (request->writer == BY_RUN) {
        report("%s contains the saved progress of an earlier run; add --resume to finish it, or "
               "--force to start afresh",
               partial_file_folder(path).text);
    } else {
        report("%s contains the saved progress of a run; %s", partial_file_folder(path).text,
               request->writer == BY_MERGE
                   ? "add --force to discard it"
                   : "finish that run by adding --resume to the 'etawake run' command that began "
                     "it, or add --force here to start afresh");
    }
    return OUTPUT_REFUSED;
}

/* With --resume, for the saved progress if there is an `objection` to it, and else for the file. */
static output_action refuse_foreign_work(const output_request *request, const char *objection,
                                         file_owner owner)
{
    const char *path = request->path;
    const char *changed = "this deck and point file as they now stand";
    if (owner == FILE_DAMAGED && !objection) {
        report("cannot resume: %s is damaged; to compute it again, remove it or add --force", path);
    } else if (request->writer == BY_SWEEP && objection) {
        report("cannot resume: the progress saved in %s %s; add --force to compute such cases "
               "afresh",
               partial_file_folder(path).text, objection);
    } else if (request->writer == BY_SWEEP) {
        report("cannot resume: %s was not begun from %s; add --force to replace the cases that "
               "differ",
               path, changed);
    } else if (request->writer == BY_TABLE) {
        report("%s is not the table of %s; add --force to replace it", path, changed);
    } else if (request->writer == BY_SUBMIT) {
        refuse_earlier_work(request, !objection);
    } else if (objection) {
        report("cannot resume: the progress saved in %s %s; add --force to start afresh",
               partial_file_folder(path).text, objection);
    } else if (owner == FILE_OTHER_SHARE) {
        report("cannot resume: %s contains a different part of the grid; add --force to replace it",
               path);
    } else {
        report("cannot resume: %s was not made from %s; add --force to replace it", path, changed);
    }
    if (owner == FILE_FOREIGN && request->writer != BY_SUBMIT) {
        mention_tables(request);
    }
    return OUTPUT_REFUSED;
}

/* With --resume, where no progress can be taken up. The `objection` is to any that must be kept. A
 * sweep's case comes here again as a run, which alone reads all of the file. */
static output_action decide_by_file(const output_request *request, bool written,
                                    const char *objection)
{
    const char *path = request->path;
    file_owner owner =
        find_owner(path, request->writer == BY_TABLE ? "sweep" : "result", request->fingerprint,
                   request->layout ? request->layout->shard : (shard){0});
    if (owner == FILE_OWN && (request->writer == BY_RUN || request->writer == BY_SUBMIT) &&
        !verify_is_complete(path)) {
        owner = FILE_DAMAGED;
    }
    if (!hdf_reads_were_sound()) {
        return OUTPUT_REFUSED;
    }
    if (owner == FILE_OWN && request->force && request->writer != BY_TABLE &&
        old_drag_is_at(path)) {
        if (request->writer != BY_SWEEP) {
            report("%s is to be computed afresh, since an older revision of etawake chose its "
                   "drag's cut-off",
                   path);
        }
        return OUTPUT_START;
    }
    if (owner == FILE_OWN && (!objection || request->force || request->writer == BY_SUBMIT)) {
        return OUTPUT_COMPLETE;
    }
    return request->force || !(written || objection)
               ? OUTPUT_START
               : refuse_foreign_work(request, objection, owner);
}

output_action overwrite_decide(const output_request *request)
{
    if (!overwrite_allows(request->path, true)) {
        return OUTPUT_REFUSED;
    }
    bool written = path_may_exist(request->path);
    bool begun = request->writer != BY_TABLE && partial_file_is_saved(request->path);
    if (!request->resume) {
        /* A run that was replacing the file has more to lose than the file. */
        bool replacing = begun && request->writer == BY_RUN;
        return request->force || !(written || begun) ? OUTPUT_START
               : refuses_as_foreign(request, begun)
                   ? OUTPUT_REFUSED
                   : refuse_earlier_work(request, written && !replacing);
    }
    /* A queued job works in shards of its own, so it cannot take up a plain run's progress. */
    checkpoint_verdict saved =
        !begun ? (checkpoint_verdict){0}
        : request->writer == BY_SUBMIT
            ? (checkpoint_verdict){.objection = "comes from 'etawake run'"}
            : checkpoint_judge(request->path, request->fingerprint, request->layout);
    if (begun && !saved.objection) {
        return overwrite_allows(request->path, saved.replace || request->force) ? OUTPUT_RESUME
                                                                                : OUTPUT_REFUSED;
    }
    output_action action =
        decide_by_file(request, written, saved.is_damaged ? NULL : saved.objection);
    if (action == OUTPUT_START && saved.objection && request->writer == BY_RUN) {
        report("warning: starting afresh, since the progress saved in %s %s",
               partial_file_folder(request->path).text, saved.objection);
    }
    return action;
}
