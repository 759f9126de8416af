/* `etawake merge`: joins shards into a result. */
#include "store/merge.h"

#include <inttypes.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "run/messages.h"
#include "util/format.h"
#include "util/disk.h"
#include "util/log.h"
#include "util/stop.h"

typedef struct request {
    const char *output;
    bool force;
    bool quiet;
} request;

static int fill(draft *out, shard_set *set, const request *asked)
{
    if (draft_has_checkpoint(out) && !asked->force) {
        return REPORT(EXIT_BAD_INPUT,
                      "%s holds the saved progress of a run; add --force to discard it",
                      out->claim.folder);
    }
    if (!draft_discard(out)) {
        return EXIT_FAILED;
    }
    if (!draft_fits(out)) {
        return EXIT_BAD_INPUT;
    }
    if (!draft_create(out)) {
        return EXIT_FAILED;
    }
    for (uint64_t index = 0; index < set->count; index++) {
        merge_outcome outcome = merge_copy(set, index, out);
        if (outcome == MERGE_STOPPED) {
            return REPORT(EXIT_RESUMABLE,
                          "stopped by %s; the shards are untouched, so merge them again",
                          stop_reason());
        }
        if (outcome != MERGE_COPIED) {
            return outcome == MERGE_BAD_SHARD ? EXIT_BAD_INPUT : EXIT_FAILED;
        }
    }
    return draft_publish(out, asked->force, merge_describe, set) ? EXIT_DONE : EXIT_FAILED;
}

static int join(shard_set *set, const request *asked)
{
    double start = seconds_now();
    draft out;
    int status =
        draft_open(&out, asked->output, &set->layout) ? fill(&out, set, asked) : EXIT_FAILED;
    draft_close(&out);
    if (status != EXIT_DONE) {
        return status;
    }
    if (strcmp(set->record.instruction_set, RECORD_MIXED) == 0) {
        report("warning: the shards were computed with different instruction sets; the tolerance "
               "holds, but the last bits may differ from a single run");
    }
    if (!asked->quiet) {
        report("wrote %s: %" PRId64 " points from %" PRIu64 " shard%s, %s in %s", asked->output,
               set->record.tally.points, set->count, set->count == 1 ? "" : "s",
               amount_of_bytes((double)layout_bytes(&set->layout)).text,
               amount_of_time(seconds_now() - start).text);
    }
    return summary_of_misses(&set->record.tally, set->layout.kind, set->tolerance);
}

static int merge(const word_list *shards, const request *asked)
{
    if (!asked->output) {
        return options_refuse("merge", "name the result with -o FILE");
    }
    for (size_t i = 0; i < shards->count; i++) {
        if (disk_same_file(asked->output, shards->words[i])) {
            return REPORT(EXIT_BAD_INPUT, "the output %s is also among the shards", asked->output);
        }
    }
    if (!disk_may_write(asked->output, asked->force)) {
        return EXIT_BAD_INPUT;
    }
    stop_listen(0);
    shard_set set;
    int status =
        merge_survey(&set, shards->words, shards->count) ? join(&set, asked) : EXIT_BAD_INPUT;
    merge_free(&set);
    return status;
}

int command_merge(int argc, char **argv)
{
    request asked = {0};
    const option options[] = {
        {"output", 'o', "FILE", "the result to write", .text = &asked.output},
        {"force", 0, NULL, "replace an existing result, once the new one is complete",
         .flag = &asked.force},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &asked.quiet},
        {0},
    };
    command_line line = {"merge",
                         "-o FILE SHARD...",
                         "Joins the shards of one run, given in any order, into its result.\nThe "
                         "shards are left as they are.",
                         options,
                         .least = 1,
                         .most = SIZE_MAX};
    int status = options_parse(&line, argc, argv) ? merge(&line.operands, &asked) : line.status;
    options_free(&line);
    return status;
}
