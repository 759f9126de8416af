#include "run/run_deck.h"

#include <inttypes.h>

#include "run/allocation.h"
#include "run/headway.h"
#include "run/other_ranks.h"
#include "run/sweep.h"
#include "util/advice.h"
#include "util/log.h"
#include "util/phase.h"
#include "util/stop.h"

static int choose_threads(long asked)
{
    int threads = allocation_threads(asked);
    int cpus = allocation_cpus();
    if (threads > cpus) {
        report("warning: %d threads exceed the %d CPU%s allowed, so the run is no faster and its "
               "reported time per point is too high",
               threads, cpus, plural(cpus));
    }
    return threads;
}

/* The deck or its point file may be a pipe that nobody writes to. */
static exit_status load(const problem_source *source, run_options *options, problem **loaded)
{
    phases_show(!options->quiet);
    exit_status status =
        stop_begin_waiting() ? problem_load_to_run(source, &options->output, loaded) : EXIT_FAILED;
    stop_end_waiting();
    return status;
}

/* For shards that bear the names which `run` gives. */
static advice merge_advice(const char *output, uint64_t count, bool force)
{
    advice command = advice_start(force ? "etawake merge --force -o" : "etawake merge -o");
    advice_add_path(&command, output);
    advice_add_path(&command, path_with_extension(output, ".shard-").text);
    advice_add(&command, format_short("*-of-%" PRIu64 ".h5", count).text);
    return command;
}

/* A part is never left to pass for the whole, even with --quiet. */
static exit_status run_grid(const problem *solved, run_options options, bool named, bool by_rank)
{
    shard share = options.shard;
    const char *whole = options.output;
    path_text name = shard_path(options.output, share);
    options.output = share.count > 0 && !named ? name.text : options.output;
    if (by_rank && share.count > 0 && !options.quiet) {
        report("rank %" PRIu64 " of %" PRIu64 " writes %s", share.index, share.count,
               options.output);
    }
    exit_status status = run_problem(solved, &options);
    if (share.count > 1 && (status == EXIT_DONE || status == EXIT_MISSED)) {
        report("%s contains only shard %" PRIu64 "/%" PRIu64
               " of the grid; when every shard has ended, join them with%s",
               options.output, share.index, share.count,
               named ? " 'etawake merge'" : merge_advice(whole, share.count, options.force).text);
    }
    return status;
}

/* A shard gets a name of its own, unless the user chose both the shard and the name. */
exit_status run_deck(const problem_source *source, run_request request)
{
    run_options options = request.options;
    launch started = launch_find();
    bool by_rank = options.shard.count == 0 && !request.whole;
    bool named = options.output && !by_rank;
    options.shard = by_rank ? started.rank : options.shard;
    headway_start(request.needs_progress);
    stop_listen(request.walltime);
    problem *solved = NULL;
    problem_source own = *source;
    own.share = options.shard;
    exit_status status = load(&own, &options, &solved);
    if (status == EXIT_DONE) {
        options.threads = choose_threads(request.threads);
        other_ranks others = {started, &options, by_rank, solved->sweep.count,
                              .skips_cases = solved->sweep.skips_unstable};
        other_ranks_join(&others);
        status = solved->sweep.count ? sweep_run(solved, source, &options, false)
                                     : run_grid(solved, options, named, by_rank);
        status = headway_judge(status);
        other_ranks_leave(&others, status);
    } else {
        status = headway_judge(status);
    }
    problem_free(solved);
    return status;
}

exit_status tabulate_deck(const problem_source *source, run_options options)
{
    options.resume = true; /* a sweep's own table may always be brought up to date */
    stop_listen(0);
    problem *whole = NULL;
    exit_status status = load(source, &options, &whole);
    if (status == EXIT_DONE) {
        status = whole->sweep.count
                     ? sweep_run(whole, source, &options, true)
                     : REPORT(EXIT_BAD_INPUT,
                              "%s has no &sweep; 'etawake merge' joins the shards of a grid",
                              source->path);
    }
    problem_free(whole);
    return status;
}
