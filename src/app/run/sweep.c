#include "run/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "util/path.h"
#include "store/overwrite.h"
#include "util/number.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

static problem *load_silently(const sweep *cases, size_t index)
{
    problem_source silent = cases->source;
    silent.messages = NULL;
    return problem_load_case(&silent, index);
}

static problem *load_plain(const sweep *cases, size_t index)
{
    const problem *whole = cases->whole;
    char *assignment =
        text_format("%s=%s", whole->sweep_key, number_phrase(whole->sweep_values[index]).text);
    const char *const overrides[] = {assignment};
    problem_source source = {.path = cases->source.path,
                             .text = cases->plain_deck,
                             .overrides = overrides,
                             .override_count = 1,
                             .cancel = cases->source.cancel};
    problem *loaded = assignment ? problem_load(&source) : NULL;
    if (loaded) {
        loaded->deck = whole->deck;
    }
    free(assignment);
    return loaded;
}

/* To read the list of values anew for each case would take time quadratic in their number. The
 * resolved deck ends with that list, and the rest serves unless it cannot name its point file. */
static void find_plain_deck(sweep *cases)
{
    const char *resolved = cases->whole->resolved_deck;
    const char *list = strstr(resolved, "\n&sweep\n");
    cases->plain_deck = list ? text_format("%.*s\n", (int)(list - resolved), resolved) : NULL;
    problem *quick = cases->plain_deck ? load_plain(cases, 0) : NULL;
    problem *sure = load_silently(cases, 0);
    if (!quick || !sure || strcmp(fingerprint_of(quick).text, fingerprint_of(sure).text) != 0) {
        free(cases->plain_deck);
        cases->plain_deck = NULL;
    }
    problem_free(quick);
    problem_free(sure);
}

bool sweep_open(sweep *cases, const problem *whole, const problem_source *source,
                const char *output)
{
    /* A plain .csv would often be the name of the deck's point file. */
    *cases = (sweep){.whole = whole,
                     .source = *source,
                     .output = output,
                     .csv = name_with_extension(output, ".sweep.csv"),
                     .prints = calloc(whole->sweep_count, sizeof *cases->prints)};
    cases->source.text = whole->deck;
    find_plain_deck(cases);
    return cases->csv && (cases->prints || REPORT(false, "out of memory"));
}

void sweep_close(sweep *cases)
{
    free(cases->plain_deck);
    free(cases->csv);
    free(cases->prints);
    *cases = (sweep){0};
}

/* Four digits sort in order up to the limit on cases, and stay the same when a sweep grows. */
char *sweep_case_path(const sweep *cases, size_t index)
{
    phrase ending;
    snprintf(ending.text, sizeof ending.text, ".case-%04zu.h5", index);
    return name_with_extension(cases->output, ending.text);
}

/* The warnings were given when the whole deck was read, so only a failure is shown. */
static problem *load_without_warnings(const sweep *cases, size_t index)
{
    problem *loaded = cases->plain_deck ? load_plain(cases, index) : load_silently(cases, index);
    return loaded ? loaded : problem_load_case(&cases->source, index);
}

problem *sweep_load_case(const sweep *cases, size_t index)
{
    problem *loaded = load_without_warnings(cases, index);
    if (loaded && strcmp(fingerprint_of(loaded).text, cases->prints[index].text) != 0) {
        problem_free(loaded);
        return REPORT(NULL, "the point file has changed since the sweep began");
    }
    return loaded;
}

int sweep_survey(sweep *cases, shard share)
{
    const problem *whole = cases->whole;
    for (size_t index = share.index; index < whole->sweep_count; index += sweep_stride(share)) {
        problem *loaded = stop_reason() ? NULL : load_without_warnings(cases, index);
        if (!loaded && stop_reason()) {
            return REPORT(EXIT_RESUMABLE, "stopped by %s while checking the cases", stop_reason());
        }
        if (!loaded) {
            return REPORT(EXIT_BAD_INPUT, "case %zu, with %s = %g, cannot be run", index,
                          whole->sweep_key, whole->sweep_values[index]);
        }
        cases->prints[index] = fingerprint_of(loaded);
        problem_free(loaded);
    }
    return EXIT_DONE;
}

static bool may_write_case(const char *path, fingerprint print, const run_options *options)
{
    if (!disk_may_write(path, true)) {
        return false;
    }
    if (options->force) {
        return true;
    }
    saved_progress saved = output_progress(path, print);
    if (!options->resume) {
        return (!disk_has(path) && saved == PROGRESS_NONE) ||
               REPORT(false,
                      "an earlier run has %s %s; add --resume to finish the sweep, or --force to "
                      "start afresh",
                      disk_has(path) ? "written" : "begun", path);
    }
    return (saved != PROGRESS_FOREIGN &&
            (!disk_has(path) || output_is_of(path, "result", print))) ||
           REPORT(
               false,
               "cannot resume: %s was not begun from this deck and point file as they now stand; "
               "add --force to replace the cases that differ",
               path);
}

bool sweep_may_write_cases(const sweep *cases, const run_options *options)
{
    bool allowed = true;
    for (size_t index = options->shard.index; allowed && index < cases->whole->sweep_count;
         index += sweep_stride(options->shard)) {
        char *path = sweep_case_path(cases, index);
        allowed = path && may_write_case(path, cases->prints[index], options);
        free(path);
    }
    return allowed;
}

bool sweep_may_write_table(const sweep *cases, const run_options *options)
{
    bool replace = options->force;
    if (!replace && options->resume && disk_has(cases->output)) {
        replace = output_is_of(cases->output, "sweep", fingerprint_of(cases->whole));
        if (!replace) {
            return REPORT(false,
                          "%s is not the table of this deck and point file as they now stand; add "
                          "--force to replace it",
                          cases->output);
        }
    }
    return disk_may_write(cases->output, replace) && disk_may_write(cases->csv, replace);
}
