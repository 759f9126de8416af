#include "run/sweep.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "store/old_drag.h"
#include "store/overwrite.h"
#include "util/log.h"
#include "util/stop.h"

static bool has_files(const sweep *cases, size_t index)
{
    const case_part *parts = cases->files.places[index].parts;
    return parts[CASE_RESULT].exists || parts[CASE_PROGRESS].exists;
}

static bool may_pass_for_case(const char *path)
{
    return path && strstr(path_leaf(path_target(path).text), ".case-");
}

/* No file of the sweep may be one of its inputs, and neither form of the table may be the
 * other, or one of the cases from which it is made. */
static bool spares_inputs(const sweep *cases)
{
    path_text csv = sweep_csv_path(cases->output);
    word_list tables = {(const char *[]){cases->output, csv.text}, 2};
    bool spared =
        overwrite_spares_problem(cases->output, cases->whole) &&
        overwrite_spares_problem(csv.text, cases->whole) &&
        overwrite_spares(csv.text, (word_list){tables.words, 1}, "also the sweep's table");
    bool by_name = may_pass_for_case(cases->output) || may_pass_for_case(csv.text) ||
                   may_pass_for_case(cases->whole->deck_file) ||
                   may_pass_for_case(cases->whole->point_file);
    for (size_t i = 0; i < cases->whole->table_count; i++) {
        by_name |= may_pass_for_case(problem_table_file(cases->whole, i));
    }
    for (size_t index = cases->share.index; spared && index < cases->whole->sweep.count;
         index += sweep_stride(cases)) {
        if (by_name || has_files(cases, index)) {
            path_text path = sweep_case_path(cases->output, index);
            spared = overwrite_spares_problem(path.text, cases->whole) &&
                     overwrite_spares(path.text, tables, "also the sweep's table");
        }
    }
    return spared;
}

/* Of the cases from `first` on, that far apart. */
static exit_status take_prints(sweep *cases, size_t first, size_t stride)
{
    const problem_sweep *list = &cases->whole->sweep;
    for (size_t index = first; index < list->count; index += stride) {
        problem *loaded = NULL;
        exit_status status =
            stop_reason() ? EXIT_RESUMABLE : problem_copy_case(cases->whole, index, false, &loaded);
        if (status == EXIT_RESUMABLE) {
            return REPORT(status, "stopped by %s while checking the sweep's cases", stop_reason());
        }
        if (status != EXIT_DONE) {
            return REPORT(status, "case %zu of the sweep, with %s, cannot be run", index,
                          format_case(list, index).text);
        }
        cases->prints[index] = loaded->fingerprint;
        cases->lacks_grid &= problem_lacks_grid(loaded);
        problem_free(loaded);
    }
    return EXIT_DONE;
}

exit_status sweep_open(sweep *cases, const problem *whole, const problem_source *source,
                       const char *output, shard share)
{
    size_t count = whole->sweep.count;
    bool has_doubts = problem_in_si(whole) || problem_flag(whole, "has_drag");
    *cases = (sweep){whole,
                     source,
                     output,
                     share,
                     calloc(count, sizeof *cases->prints),
                     has_doubts ? malloc(count * DOUBTS * sizeof *cases->doubts) : NULL,
                     .lacks_grid = true};
    if (!cases->prints || (has_doubts && !cases->doubts)) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    for (size_t n = 0; has_doubts && n < count * DOUBTS; n++) {
        cases->doubts[n] = NAN;
    }
    cases->files = (case_files){output, cases->prints, .count = count};
    return !case_files_list(&cases->files) ? EXIT_FAILED
           : !spares_inputs(cases)         ? EXIT_BAD_INPUT
                                           : take_prints(cases, share.index, sweep_stride(cases));
}

void sweep_close(sweep *cases)
{
    case_files_free(&cases->files);
    free(cases->doubts);
    free(cases->prints);
}

void sweep_note_doubt(const sweep *cases, size_t index, int doubt, double size)
{
    if (cases->doubts) {
        cases->doubts[(size_t)doubt * cases->whole->sweep.count + index] = size;
    }
}

void sweep_warn_of_doubts(const sweep *cases)
{
    for (size_t n = 0; cases->doubts && n < DOUBTS; n++) {
        etawake_problem_judge_cases(cases->whole->physics, doubt_names[n],
                                    cases->doubts + n * cases->whole->sweep.count, NULL);
    }
    problem_warn(cases->whole, NULL);
}

bool sweep_keeps_case(sweep *cases, size_t index, const run_options *options)
{
    return options->resume && case_files_hold(&cases->files, index) &&
           !(options->force && cases->files.places[index].parts[CASE_RESULT].old_drag);
}

/* What is to be moved away is not lost, and so needs no leave. */
static bool may_write_case(sweep *cases, size_t index, const run_options *options)
{
    const case_part *parts = cases->files.places[index].parts;
    bool result_stays = parts[CASE_RESULT].exists && !parts[CASE_RESULT].leaves;
    bool progress_stays = parts[CASE_PROGRESS].exists && !parts[CASE_PROGRESS].leaves;
    if (!progress_stays && (!result_stays || sweep_keeps_case(cases, index, options))) {
        return true;
    }
    path_text path = sweep_case_path(cases->output, index);
    return overwrite_decide(&(output_request){BY_SWEEP, path.text, cases->prints[index], NULL,
                                              options->force, options->resume,
                                              cases->whole->table_count > 0}) != OUTPUT_REFUSED;
}

/* A shard looks at the other shards' files only if its own show that the values have changed. */
static exit_status plan_moves(sweep *cases, bool reuse)
{
    bool is_shard = sweep_stride(cases) > 1;
    bool changed = false;
    for (size_t index = cases->share.index;
         is_shard && reuse && !changed && index < cases->whole->sweep.count;
         index += sweep_stride(cases)) {
        changed = case_files_misplace(&cases->files, index);
    }
    exit_status status = changed ? take_prints(cases, 0, 1) : EXIT_DONE;
    if (status != EXIT_DONE || (is_shard && !changed)) {
        return status;
    }
    return !case_files_plan(&cases->files, reuse) ? EXIT_FAILED
           : stop_is_due(NULL)
               ? REPORT(EXIT_RESUMABLE, "stopped by %s while checking the sweep's cases",
                        stop_reason())
               : EXIT_DONE;
}

exit_status sweep_make_room(sweep *cases, const run_options *options, bool trial)
{
    exit_status status =
        case_files_list(&cases->files) ? plan_moves(cases, options->resume) : EXIT_FAILED;
    for (size_t index = cases->share.index;
         status == EXIT_DONE && index < cases->whole->sweep.count; index += sweep_stride(cases)) {
        status = may_write_case(cases, index, options) ? status : EXIT_BAD_INPUT;
    }
    return status == EXIT_DONE && !trial ? case_files_arrange(&cases->files, options->resume)
                                         : status;
}

advice sweep_advice(const sweep *cases, const char *verb, const char *flags)
{
    return advice_for_deck(verb, cases->source->path, cases->source->overrides, cases->output,
                           flags);
}

void sweep_warn_of_old_drags(sweep *cases)
{
    const problem *whole = cases->whole;
    size_t old = 0;
    for (size_t index = cases->share.index;
         problem_flag(whole, "has_drag") && index < whole->sweep.count;
         index += sweep_stride(cases)) {
        old += case_files_hold(&cases->files, index) &&
               cases->files.places[index].parts[CASE_RESULT].old_drag;
    }
    sweep_report_old_drags(cases, old);
}

void sweep_report_old_drags(const sweep *cases, size_t count)
{
    if (count == 0) {
        return;
    }
    advice command = sweep_advice(cases, "run", OLD_DRAG_FLAGS);
    if (cases->share.count > 0) {
        advice_add(&command, format_short(" --shard %" PRIu64 "/%" PRIu64, cases->share.index,
                                          cases->share.count)
                                 .text);
    }
    report("warning: %zu case%s of %s hold%s " OLD_DRAG_WORDS
           ". To compute such cases again, run%s",
           count, plural(count), cases->output, count == 1 ? "s" : "", command.text);
}

bool sweep_may_write_table(const sweep *cases, const run_options *options)
{
    output_action action = overwrite_decide(
        &(output_request){BY_TABLE, cases->output, cases->whole->fingerprint, NULL, options->force,
                          options->resume, cases->whole->table_count > 0});
    return action != OUTPUT_REFUSED &&
           overwrite_allows(sweep_csv_path(cases->output).text,
                            options->force || action == OUTPUT_COMPLETE);
}
