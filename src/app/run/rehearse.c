#include "run/rehearse.h"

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
    code = etawake_problem_plan(task->physics, &options, false, &plan, &error);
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

/* The whole deck serves as its first case, and so keeps what was found of that. */
static exit_status rehearse_cases(const sweep *cases, bool elsewhere)
{
    const problem_sweep *list = &cases->whole->sweep;
    for (size_t index = 0; index < list->count; index++) {
        problem *copy = NULL;
        exit_status status =
            index > 0 ? problem_copy_case(cases->whole, index, true, &copy) : EXIT_DONE;
        const problem *task = copy ? copy : cases->whole;
        status = status == EXIT_DONE ? rehearse_case(task, elsewhere) : status;
        for (int n = 0; status == EXIT_DONE && n < DOUBTS; n++) {
            sweep_doubts(cases, n)[index] = problem_number(task, doubt_names[n]);
        }
        if (copy) {
            problem_warn(copy, "peak_not_found");
        }
        problem_free(copy);
        if (status != EXIT_DONE) {
            return REPORT(status, "that is in case %zu, with %s", index,
                          format_case(list, index).text);
        }
    }
    sweep_warn_of_doubts(cases);
    return EXIT_DONE;
}

exit_status rehearse_deck(const problem *whole, const problem_source *source, const char *output,
                          bool elsewhere)
{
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
    status = status == EXIT_DONE ? rehearse_cases(&cases, elsewhere) : status;
    sweep_close(&cases);
    return status;
}
