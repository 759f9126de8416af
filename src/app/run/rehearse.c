#include "run/rehearse.h"

#include "run/compute.h"
#include "run/sweep.h"
#include "store/overwrite.h"
#include "util/log.h"

static exit_status rehearse_case(const problem_physics *task, bool elsewhere)
{
    double force = 0;
    etawake_error error;
    etawake_code code = compute_drag(task, &force, &error);
    if (code != ETAWAKE_OK) {
        return REPORT(status_of_code(code), "cannot find the drag force: %s", error.message);
    }
    etawake_options options = task->options;
    options.instruction_set = elsewhere ? "" : NULL;
    etawake_plan *plan = NULL;
    code = etawake_plan_new(task->plasma, &options, &plan, &error);
    etawake_plan_free(plan);
    if (code == ETAWAKE_NO_MEMORY && elsewhere) {
        return REPORT(EXIT_DONE, "warning: the solver cannot be tried on this host: %s",
                      error.message);
    }
    return code == ETAWAKE_OK
               ? EXIT_DONE
               : REPORT(status_of_code(code), "this deck cannot be run: %s", error.message);
}

exit_status rehearse_deck(const problem *whole, const problem_source *source, const char *output,
                          bool elsewhere)
{
    const problem_sweep *list = &whole->sweep;
    if (!list->key) {
        return overwrite_spares_problem(output, whole) ? rehearse_case(&whole->physics, elsewhere)
                                                       : EXIT_BAD_INPUT;
    }
    sweep cases;
    exit_status status = sweep_open(&cases, whole, source, output, (shard){0});
    for (size_t index = 0; index < list->count && status == EXIT_DONE; index++) {
        problem *task = NULL;
        status = sweep_load_case(&cases, index, &task);
        status = status == EXIT_DONE ? rehearse_case(&task->physics, elsewhere) : status;
        problem_free(task);
        if (status != EXIT_DONE) {
            report("that is in case %zu, with %s = %g", index, list->key, list->values[index]);
        }
    }
    sweep_close(&cases);
    return status;
}
