#include "run/rehearse.h"

#include "cli/commands.h"
#include "run/messages.h"
#include "run/sweep.h"
#include "run/compute.h"
#include "util/disk.h"
#include "util/log.h"

static int rehearse_case(const problem *task, bool elsewhere)
{
    double force = 0;
    etawake_error error;
    etawake_code code = compute_drag(task, &force, &error);
    if (code != ETAWAKE_OK) {
        return REPORT(status_of_failure(code), "cannot find the drag force: %s", error.message);
    }
    etawake_options options = problem_options(task);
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
               : REPORT(status_of_failure(code), "this deck cannot be run: %s", error.message);
}

static int rehearse_sweep(sweep *cases, bool elsewhere)
{
    const problem *whole = cases->whole;
    int status = sweep_survey(cases, (shard){0});
    for (size_t index = 0; index < whole->sweep_count && status == EXIT_DONE; index++) {
        problem *task = sweep_load_case(cases, index);
        status = task ? rehearse_case(task, elsewhere) : EXIT_BAD_INPUT;
        problem_free(task);
        if (status != EXIT_DONE) {
            report("that is in case %zu, with %s = %g", index, whole->sweep_key,
                   whole->sweep_values[index]);
        }
    }
    return status;
}

int rehearse_deck(const problem *whole, const problem_source *source, const char *output,
                  bool elsewhere)
{
    if (disk_same_file(output, source->path)) {
        return REPORT(EXIT_BAD_INPUT, "the output %s is the deck itself; choose another name",
                      output);
    }
    if (!whole->sweep_key) {
        return rehearse_case(whole, elsewhere);
    }
    sweep cases;
    int status =
        sweep_open(&cases, whole, source, output) ? rehearse_sweep(&cases, elsewhere) : EXIT_FAILED;
    sweep_close(&cases);
    return status;
}
