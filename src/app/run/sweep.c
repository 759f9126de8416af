#include "run/sweep.h"

#include <inttypes.h>
#include <stdlib.h>

#include "store/old_drag.h"
#include "store/overwrite.h"
#include "util/log.h"
#include "util/stop.h"

/* No file of the sweep may be its deck or point file, and neither form of the table may be the
 * other, or one of the cases from which it is made. */
static bool spares_inputs(const sweep *cases)
{
    path_text csv = sweep_csv_path(cases->output);
    word_list tables = {(const char *[]){cases->output, csv.text}, 2};
    bool spared = overwrite_spares_problem(cases->output, cases->whole) &&
                  overwrite_spares_problem(csv.text, cases->whole) &&
                  overwrite_spares(csv.text, (word_list){tables.words, 1}, "the table too");
    for (size_t index = cases->share.index; spared && index < cases->whole->sweep.count;
         index += sweep_stride(cases)) {
        path_text path = sweep_case_path(cases->output, index);
        spared = overwrite_spares_problem(path.text, cases->whole) &&
                 overwrite_spares(path.text, tables, "the table too");
    }
    return spared;
}

exit_status sweep_open(sweep *cases, const problem *whole, const problem_source *source,
                       const char *output, shard share)
{
    const problem_sweep *list = &whole->sweep;
    *cases = (sweep){whole,
                     source,
                     output,
                     share,
                     calloc(list->count, sizeof *cases->prints),
                     calloc(list->count, DOUBTS * sizeof *cases->doubts)};
    if (!cases->prints || !cases->doubts) {
        return REPORT(EXIT_FAILED, "out of memory");
    }
    if (!spares_inputs(cases)) {
        return EXIT_BAD_INPUT;
    }
    for (size_t index = share.index; index < list->count; index += sweep_stride(cases)) {
        problem *loaded = NULL;
        exit_status status =
            stop_reason() ? EXIT_RESUMABLE : problem_copy_case(whole, index, false, &loaded);
        if (status == EXIT_RESUMABLE) {
            return REPORT(status, "stopped by %s while checking the cases", stop_reason());
        }
        if (status != EXIT_DONE) {
            return REPORT(status, "case %zu, with %s, cannot be run", index,
                          format_case(list, index).text);
        }
        cases->prints[index] = loaded->fingerprint;
        problem_free(loaded);
    }
    return EXIT_DONE;
}

void sweep_close(sweep *cases)
{
    free(cases->doubts);
    free(cases->prints);
}

double *sweep_doubts(const sweep *cases, int doubt)
{
    return cases->doubts + (size_t)doubt * cases->whole->sweep.count;
}

void sweep_warn_of_doubts(const sweep *cases)
{
    for (int n = 0; n < DOUBTS; n++) {
        etawake_problem_judge_cases(cases->whole->physics, doubt_names[n], sweep_doubts(cases, n),
                                    NULL);
    }
    problem_warn(cases->whole, NULL);
}

bool sweep_may_write_cases(const sweep *cases, const run_options *options)
{
    bool allowed = true;
    for (size_t index = cases->share.index; allowed && index < cases->whole->sweep.count;
         index += sweep_stride(cases)) {
        path_text path = sweep_case_path(cases->output, index);
        allowed =
            overwrite_decide(&(output_request){BY_SWEEP, path.text, cases->prints[index], NULL,
                                               options->force, options->resume}) != OUTPUT_REFUSED;
    }
    return allowed;
}

advice sweep_advice(const sweep *cases, const char *verb, const char *flags)
{
    return advice_for_deck(verb, cases->source->path, cases->source->overrides, cases->output,
                           flags);
}

void sweep_warn_of_old_drags(const sweep *cases)
{
    const problem *whole = cases->whole;
    size_t old = 0;
    for (size_t index = cases->share.index;
         problem_flag(whole, "has_drag") && index < whole->sweep.count;
         index += sweep_stride(cases)) {
        path_text path = sweep_case_path(cases->output, index);
        old += output_is_of(path.text, "result", cases->prints[index]) && old_drag_is_at(path.text);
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
    output_action action = overwrite_decide(&(output_request){
        BY_TABLE, cases->output, cases->whole->fingerprint, NULL, options->force, options->resume});
    return action != OUTPUT_REFUSED &&
           overwrite_allows(sweep_csv_path(cases->output).text,
                            options->force || action == OUTPUT_COMPLETE);
}
