/* Computes the cases of a sweep. One that fails does not hold up the rest. */
#include <inttypes.h>
#include <stdlib.h>

#include "run/messages.h"
#include "run/sweep.h"
#include "util/log.h"
#include "util/stop.h"

static const double REDRAW_SECONDS = 0.25;

static exit_status skip_case(sweep_work *work, size_t index, bool quiet)
{
    if (!quiet) {
        report("this case's plasma is unstable, so the case is skipped");
    }
    if (work->table) {
        sweep_take_unstable(work->table, index);
    }
    work->unstable_count++;
    return case_files_vacate(&work->cases->files, index);
}

static exit_status run_case(sweep_work *work, size_t index, bool quiet)
{
    const problem *whole = work->cases->whole;
    path_text path = sweep_case_path(work->cases->output, index);
    run_options options = *work->options;
    options.output = path.text;
    options.shard = (shard){0};
    options.extrema = true;
    options.quiet |= quiet || sweep_keeps_case(work->cases, index, &options);
    problem *task = NULL;
    exit_status status = problem_copy_case(whole, index, true, &task);
    if (status == EXIT_DONE && !options.quiet) {
        report("case %zu (%zu in all): %s", index, whole->sweep.count,
               format_case(&whole->sweep, index).text);
    }
    if (status == EXIT_DONE) {
        status =
            task->is_unstable ? skip_case(work, index, options.quiet) : run_problem(task, &options);
    }
    if (status == EXIT_FAILED || status == EXIT_BAD_INPUT) {
        status = REPORT(EXIT_FAILED, "case %zu of the sweep, with %s, failed", index,
                        format_case(&whole->sweep, index).text);
    }
    problem_free(task);
    return status;
}

/* Only the first few cases that have something to report do so, and any that is stopped. */
static exit_status run_one_of_many(sweep_work *work, size_t index, size_t *reporters)
{
    char *said = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&said, &length);
    log_divert(stream);
    exit_status status = run_case(work, index, true);
    log_divert(NULL);
    if (stream && fclose(stream) == 0 && length > 0 &&
        (status == EXIT_RESUMABLE || ++*reporters <= MOST_SHOWN_CASES)) {
        report("in case %zu, with %s:", index, format_case(&work->cases->whole->sweep, index).text);
        fputs(said, stderr);
    }
    free(said);
    return status;
}

static exit_status worse_of(exit_status one, exit_status other)
{
    if (one == EXIT_DONE || one == EXIT_MISSED) {
        return other == EXIT_DONE ? one : other;
    }
    return other == EXIT_RESUMABLE ? other : one;
}

static exit_status run_in_turn(sweep_work *work, bool is_long)
{
    const sweep *cases = work->cases;
    exit_status status = EXIT_DONE;
    size_t reporters = 0;
    for (size_t index = cases->share.index;
         status != EXIT_RESUMABLE && index < cases->whole->sweep.count;
         index += sweep_stride(cases)) {
        if (work->finished[index]) {
            continue;
        }
        if (stop_reason()) {
            return REPORT(EXIT_RESUMABLE, "stopped by %s before case %zu; %s to finish the sweep",
                          stop_reason(), index, run_resume_advice(work->options));
        }
        bool kept = sweep_keeps_case(work->cases, index, work->options);
        status = worse_of(status, is_long ? run_one_of_many(work, index, &reporters)
                                          : run_case(work, index, false));
        work->finished_count += !kept;
    }
    if (reporters > MOST_SHOWN_CASES) {
        report("%zu more case%s had messages, which are not shown; the table has every case's "
               "status and warnings",
               reporters - MOST_SHOWN_CASES, plural(reporters - MOST_SHOWN_CASES));
    }
    return status;
}

typedef struct sweep_display {
    const sweep_work *work;
    progress_display progress;
    double start;
} sweep_display;

static void show_progress(void *context)
{
    sweep_display *shown = context;
    progress_show(&shown->progress, shown->progress.resumed + (int64_t)shown->work->finished_count,
                  seconds_now() - shown->start);
}

static exit_status run_long(sweep_work *work, size_t count, size_t kept)
{
    sweep_display shown = {work, progress_start("cases", (int64_t)count, (int64_t)kept),
                           seconds_now()};
    timer_thread clock = {.tick = show_progress, .context = &shown, .seconds = REDRAW_SECONDS};
    if (!work->options->quiet && !timer_thread_start(&clock)) {
        return EXIT_FAILED;
    }
    phases_show(false);
    if (sweep_is_stamped(work->cases->whole, work->cases->lacks_grid)) {
        sweep_run_gridless(work);
    }
    exit_status status = run_in_turn(work, true);
    timer_thread_stop(&clock);
    report_progress("");
    phases_show(!work->options->quiet);
    return status;
}

static exit_status run_cases(sweep *cases, const run_options *options, sweep_table *table)
{
    sweep_work work = {cases, options, table,
                       .finished = calloc(cases->whole->sweep.count, sizeof(bool))};
    if (!work.finished) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    size_t count = 0;
    size_t kept = 0;
    for (size_t index = cases->share.index; index < cases->whole->sweep.count;
         index += sweep_stride(cases), count++) {
        kept += sweep_keeps_case(cases, index, options);
    }
    double start = seconds_now();
    bool is_long = count > MOST_SHOWN_CASES;
    exit_status status = is_long ? run_long(&work, count, kept) : run_in_turn(&work, false);
    size_t computed = count - kept - work.unstable_count;
    if ((status == EXIT_DONE || status == EXIT_MISSED) && !options->quiet &&
        (is_long || kept > 0)) {
        report("computed %zu case%s in %s%s", computed, plural(computed),
               format_time(seconds_now() - start).text,
               kept > 0 ? format_short(", and kept %zu of an earlier run", kept).text : "");
    }
    free(work.finished);
    return status;
}

static exit_status run_share(sweep *cases, const run_options *options)
{
    exit_status status = sweep_make_room(cases, options, false);
    if (status != EXIT_DONE) {
        return status;
    }
    status = run_cases(cases, options, NULL);
    if (status != EXIT_RESUMABLE && (cases->share.count > 1 || !options->quiet)) {
        report("this was shard %" PRIu64 "/%" PRIu64 " of the sweep; when every shard has ended, "
               "gather the cases with%s",
               cases->share.index, cases->share.count,
               sweep_advice(cases, "table", options->force ? " --force" : "").text);
    }
    if (status != EXIT_RESUMABLE && options->resume && !options->force) {
        sweep_warn_of_old_drags(cases);
    }
    return status;
}

/* `table_only` moves no file, since shards may still be at work. */
static exit_status run_locked(sweep *cases, const output_lock *held, const run_options *options,
                              bool table_only)
{
    exit_status status = !sweep_may_write_table(cases, options) ? EXIT_BAD_INPUT
                         : table_only                           ? EXIT_DONE
                                      : sweep_make_room(cases, options, false);
    if (status != EXIT_DONE) {
        return status;
    }
    sweep_table table;
    if (sweep_table_new(&table, cases->whole)) {
        status = table_only ? EXIT_DONE : run_cases(cases, options, &table);
        if (status != EXIT_RESUMABLE) {
            status = worse_of(status, sweep_tabulate(cases, &table, held, options));
            case_files_warn_of_extras(&cases->files);
        }
    } else {
        status = EXIT_FAILED;
    }
    sweep_table_free(&table);
    return status;
}

/* The lock on the table keeps a second run away from all of the cases. */
static exit_status run_all(sweep *cases, const run_options *options, bool table_only)
{
    output_lock held;
    path_text target = path_target(cases->output);
    exit_status status = lock_take(&held, target.text);
    status = status == EXIT_DONE ? run_locked(cases, &held, options, table_only) : status;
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
