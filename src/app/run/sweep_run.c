/* Computes the cases of a sweep one after another. One that fails does not hold up the rest. */
#include <stdlib.h>

#include "cli/commands.h"
#include "store/overwrite.h"
#include "run/messages.h"
#include "store/sweep_table.h"
#include "util/log.h"
#include "util/stop.h"

static int run_case(const sweep *cases, size_t index, run_options options)
{
    const problem *whole = cases->whole;
    char *path = sweep_case_path(cases, index);
    problem *task = sweep_load_case(cases, index);
    int status = !task && stop_is_due(NULL) ? status_of_unread_deck() : EXIT_FAILED;
    if (path && task) {
        options.quiet |= options.resume && output_is_of(path, "result", cases->prints[index]);
        if (!options.quiet) {
            report("case %zu (%zu in all): %s = %g", index, whole->sweep_count, whole->sweep_key,
                   whole->sweep_values[index]);
        }
        options.output = path;
        options.shard = (shard){0};
        options.extrema = true;
        status = run_problem(task, &options);
    }
    if (status == EXIT_FAILED || status == EXIT_BAD_INPUT) {
        status = REPORT(EXIT_FAILED, "case %zu, with %s = %g, failed", index, whole->sweep_key,
                        whole->sweep_values[index]);
    }
    problem_free(task);
    free(path);
    return status;
}

static int worse_of(int one, int other)
{
    if (one == EXIT_DONE || one == EXIT_MISSED) {
        return other == EXIT_DONE ? one : other;
    }
    return other == EXIT_RESUMABLE ? other : one;
}

static int run_cases(const sweep *cases, const run_options *options)
{
    int status = EXIT_DONE;
    for (size_t index = options->shard.index;
         status != EXIT_RESUMABLE && index < cases->whole->sweep_count;
         index += sweep_stride(options->shard)) {
        if (stop_reason()) {
            return REPORT(EXIT_RESUMABLE,
                          "stopped by %s before case %zu; add --resume to finish the sweep",
                          stop_reason(), index);
        }
        status = worse_of(status, run_case(cases, index, *options));
    }
    return status;
}

static int run_share(const sweep *cases, const run_options *options)
{
    if (!sweep_may_write_cases(cases, options)) {
        return EXIT_BAD_INPUT;
    }
    int status = run_cases(cases, options);
    if (status != EXIT_RESUMABLE && !options->quiet) {
        report("when every shard has ended, 'etawake table' gathers the cases into %s",
               cases->output);
    }
    return status;
}

/* The claim on the table keeps a second run away from all of the cases. */
static int run_all(const sweep *cases, const run_options *options)
{
    claim held;
    int status = EXIT_BAD_INPUT;
    if (!claim_take(&held, cases->output)) {
        status = held.interrupted ? EXIT_RESUMABLE : EXIT_FAILED;
    } else if (sweep_may_write_table(cases, options) && sweep_may_write_cases(cases, options)) {
        status = run_cases(cases, options);
        if (status != EXIT_RESUMABLE) {
            status = worse_of(status, sweep_tabulate(cases, &held, options));
        }
    }
    claim_release(&held);
    return status;
}

int sweep_run(const problem *whole, const problem_source *source, const char *output,
              run_options options)
{
    sweep cases;
    int status = sweep_open(&cases, whole, source, output) ? sweep_survey(&cases, options.shard)
                                                           : EXIT_FAILED;
    if (status == EXIT_DONE) {
        status = options.shard.count > 0 ? run_share(&cases, &options) : run_all(&cases, &options);
    }
    sweep_close(&cases);
    return status;
}
