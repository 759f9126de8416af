#include "run/rehearse.h"

#include <math.h>

#include "run/sweep.h"
#include "store/overwrite.h"
#include "util/log.h"
#include "util/phase.h"

static exit_status rehearse_case(const problem *task, bool elsewhere)
{
    etawake_error error;
    double drag = 0;
    phase_begin("finding the drag force");
    etawake_code code = problem_flag(task, "has_drag")
                            ? etawake_problem_get(task->physics, "drag_force", &drag, &error)
                            : ETAWAKE_OK;
    if (code != ETAWAKE_OK) {
        return REPORT(status_of_code(code), "cannot find the drag force: %s", error.message);
    }
    const etawake_options options = {sizeof options, .instruction_set = elsewhere ? "" : NULL};
    etawake_plan *plan = NULL;
    phase_begin("trying the solver");
    code = problem_flag(task, "has_wake")
               ? etawake_problem_plan(task->physics, &options, false, &plan, &error)
               : ETAWAKE_OK;
    etawake_plan_free(plan);
    if (code == ETAWAKE_NO_MEMORY && elsewhere) {
        report("warning: the solver cannot be tried on this host: %s", error.message);
    } else if (code != ETAWAKE_OK) {
        return REPORT(status_of_code(code), "this deck cannot be run: %s", error.message);
    }
    phase_begin("finding the wake's first peak");
    etawake_problem_assess(task->physics, NULL);
    phase_begin(NULL);
    return EXIT_DONE;
}

static void note_case(const sweep *cases, const problem *task, size_t index, double *most,
                      rehearsal *tried)
{
    for (int n = 0; cases->doubts && n < DOUBTS; n++) {
        sweep_note_doubt(cases, index, n, problem_number(task, doubt_names[n]));
    }
    layout arrays = problem_layout(task, (shard){0});
    double points = (double)layout_points(&arrays);
    tried->stable++;
    tried->points += points;
    tried->bytes += (double)layout_bytes(&arrays);
    tried->largest = points > *most ? index : tried->largest;
    *most = fmax(*most, points);
}

/* Unless it may be unstable, the whole deck serves as its first case, and so keeps what was found
 * of that. */
static exit_status rehearse_cases(const sweep *cases, bool elsewhere, rehearsal *tried)
{
    const problem_sweep *list = &cases->whole->sweep;
    double start = seconds_now();
    double most_points = 0;
    for (size_t index = 0; index < list->count; index++) {
        problem *copy = NULL;
        exit_status status = index > 0 || list->skips_unstable
                                 ? problem_copy_case(cases->whole, index, true, &copy)
                                 : EXIT_DONE;
        const problem *task = copy ? copy : cases->whole;
        if (status == EXIT_DONE && !task->is_unstable) {
            status = rehearse_case(task, elsewhere);
        }
        if (status == EXIT_DONE && !task->is_unstable) {
            note_case(cases, task, index, &most_points, tried);
        }
        if (copy) {
            problem_warn(copy, "peak_not_found");
        }
        if (!tried->first && tried->stable == 1 && list->skips_unstable) {
            tried->first = copy;
        } else {
            problem_free(copy);
        }
        if (status != EXIT_DONE) {
            return REPORT(status, "that error is in case %zu of the sweep, with %s", index,
                          format_case(list, index).text);
        }
    }
    tried->seconds = seconds_now() - start;
    tried->lacks_grid = cases->lacks_grid;
    sweep_warn_of_doubts(cases);
    return EXIT_DONE;
}

exit_status rehearse_deck(const problem *whole, const problem_source *source, const char *output,
                          bool elsewhere, rehearsal *tried)
{
    *tried = (rehearsal){0};
    if (whole->sweep.count == 0) {
        exit_status status = overwrite_spares_problem(output, whole)
                                 ? rehearse_case(whole, elsewhere)
                                 : EXIT_BAD_INPUT;
        if (status == EXIT_DONE) {
            problem_warn(whole, NULL);
        }
        return status;
    }
    sweep cases;
    exit_status status = sweep_open(&cases, whole, source, output, (shard){0});
    status = status == EXIT_DONE ? rehearse_cases(&cases, elsewhere, tried) : status;
    sweep_close(&cases);
    return status;
}
