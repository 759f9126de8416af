/* Joins shards into a result. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/format.h"
#include "run/messages.h"
#include "run/run_problem.h"
#include "store/merge.h"
#include "store/old_drag.h"
#include "store/overwrite.h"
#include "store/warnings.h"
#include "util/log.h"
#include "util/stop.h"

static exit_status fill(partial_file *out, shard_list *set, const char *output, bool force)
{
    output_request request = {BY_MERGE, output, .force = force};
    exit_status status =
        overwrite_decide(&request) == OUTPUT_START ? partial_file_create(out) : EXIT_BAD_INPUT;
    status = status == EXIT_DONE ? merge_copy(set, out) : status;
    return status != EXIT_DONE || partial_file_publish(out, force, set->sums, merge_describe, set)
               ? status
               : EXIT_FAILED;
}

static exit_status join(shard_list *set, const run_options *asked)
{
    double start = seconds_now();
    partial_file out;
    exit_status status = partial_file_open(&out, asked->output, &set->layout);
    status = status == EXIT_DONE ? fill(&out, set, asked->output, asked->force) : status;
    partial_file_close(&out);
    if (status != EXIT_DONE) {
        return status;
    }
    reader in;
    if (reader_open(&in, asked->output)) {
        warnings_each(in.file, warnings_report, RUN_STATS_MIX);
        old_drag_warn(&in);
    }
    reader_close(&in);
    run_stats_warn_of_mix(&set->stats, asked->output);
    if (strcmp(set->stats.instruction_set, RUN_STATS_MIXED) == 0) {
        report("warning: the shards were computed with different instruction sets; the tolerance "
               "is still met, but the last digits may differ from a single run");
    }
    if (!asked->quiet) {
        report("wrote %s: %" PRId64 " points from %" PRIu64 " shard%s, %s in %s", asked->output,
               set->stats.errors.points, set->count, plural(set->count),
               format_bytes((double)layout_bytes(&set->layout)).text,
               format_time(seconds_now() - start).text);
    }
    return report_misses(&set->stats.errors, set->layout.kind, set->tolerance);
}

exit_status run_merge(word_list shards, const run_options *asked)
{
    if (!overwrite_spares(asked->output, shards, "among the shards") ||
        !overwrite_allows(asked->output, asked->force)) {
        return EXIT_BAD_INPUT;
    }
    stop_listen(0);
    shard_list set;
    exit_status status =
        shard_list_check(&set, shards.words, shards.count) ? join(&set, asked) : EXIT_BAD_INPUT;
    free(set.paths);
    return status;
}
