/* Computes the cases of a sweep one after another. One that fails does not hold up the rest. */
#include <inttypes.h>

#include "run/sweep.h"
#include "store/old_drag.h"
#include "store/overwrite.h"
#include "util/log.h"
#include "util/stop.h"

static exit_status run_case(const sweep *cases, size_t index, run_options options)
{
    const problem *whole = cases->whole;
    path_text path = sweep_case_path(cases->output, index);
    problem *task = NULL;
    exit_status status = problem_copy_case(whole, index, true, &task);
    if (status == EXIT_DONE) {
        options.quiet |= options.resume &&
                         output_is_of(path.text, "result", cases->prints[index]) &&
                         !(options.force && old_drag_is_at(path.text));
        if (!options.quiet) {
            report("case %zu (%zu in all): %s", index, whole->sweep.count,
                   format_case(&whole->sweep, index).text);
        }
        options.output = path.text;
        options.shard = (shard){0};
        options.extrema = true;
        status = run_problem(task, &options);
    }
    if (status == EXIT_FAILED || status == EXIT_BAD_INPUT) {
        status = REPORT(EXIT_FAILED, "case %zu, with %s, failed", index,
                        format_case(&whole->sweep, index).text);
    }
    problem_free(task);
    return status;
}

static exit_status worse_of(exit_status one, exit_status other)
{
    if (one == EXIT_DONE || one == EXIT_MISSED) {
        return other == EXIT_DONE ? one : other;
    }
    return other == EXIT_RESUMABLE ? other : one;
}

static exit_status run_cases(const sweep *cases, const run_options *options)
{
    exit_status status = EXIT_DONE;
    for (size_t index = options->shard.index;
         status != EXIT_RESUMABLE && index < cases->whole->sweep.count;
         index += sweep_stride(cases)) {
        if (stop_reason()) {
            return REPORT(EXIT_RESUMABLE, "stopped by %s before case %zu; %s to finish the sweep",
                          stop_reason(), index, run_resume_advice(options));
        }
        status = worse_of(status, run_case(cases, index, *options));
    }
    return status;
}

static exit_status run_share(const sweep *cases, const run_options *options)
{
    if (!sweep_may_write_cases(cases, options)) {
        return EXIT_BAD_INPUT;
    }
    exit_status status = run_cases(cases, options);
    if (status != EXIT_RESUMABLE && (cases->share.count > 1 || !options->quiet)) {
        report("this was shard %" PRIu64 "/%" PRIu64 " of the sweep; when every shard has ended, "
               "gather the cases with%s",
               cases->share.index, cases->share.count,
               sweep_advice(cases, "table", options->force ? " --force" : "").text);
    }
    if (status != EXIT_RESUMABLE && options->resume) {
        sweep_warn_of_old_drags(cases);
    }
    return status;
}

/* The lock on the table keeps a second run away from all of the cases. */
static exit_status run_all(const sweep *cases, const run_options *options, bool table_only)
{
    output_lock held;
    path_text target = path_target(cases->output);
    exit_status status = lock_take(&held, target.text);
    if (status == EXIT_DONE && !(sweep_may_write_table(cases, options) &&
                                 (table_only || sweep_may_write_cases(cases, options)))) {
        status = EXIT_BAD_INPUT;
    } else if (status == EXIT_DONE) {
        status = table_only ? EXIT_DONE : run_cases(cases, options);
        if (status != EXIT_RESUMABLE) {
            status = worse_of(status, sweep_tabulate(cases, &held, options));
        }
    }
    lock_release(&held);
    return status;
}

exit_status sweep_run(const problem *whole, const problem_source *source,
                      const run_options *options, bool table_only)
{
    sweep cases;
    exit_status status = sweep_open(&cases, whole, source, options->output, options->shard);
    if (status == EXIT_DONE) {
        status = options->shard.count > 0 ? run_share(&cases, options)
                                          : run_all(&cases, options, table_only);
    }
    sweep_close(&cases);
    return status;
}
