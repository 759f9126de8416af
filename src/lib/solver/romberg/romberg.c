/* The romberg method as a solver: its plan, and the results at a grid's points. */
#include "solver/romberg/romberg.h"

#include <math.h>
#include <stdlib.h>

#include "plasma/scales.h"

/* Waves that would take more intervals than this are cheaper taken apart. See
 * scripts/tables/tune.py. */
#define APART_INTERVALS 200.0

/* Nodes between calls of the cancel function. */
enum { CANCEL_INTERVAL = 1 << 15 };

etawake_code romberg_accepts(const solver_task *task, const char *name, etawake_error *error)
{
    if (task->plasma.dependence != DEPENDS_ON_DIRECTION) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the %s method cannot treat %s, because the response then depends on |k|, and "
                    "not only on the direction of k; use method = 'spectral'",
                    name, plasma_dependence_cause(&task->plasma));
    }
    if (!bunch_is_point(task->bunch)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the %s method is for a point charge; use method = 'spectral' for a bunch",
                    name);
    }
    if (task->fields & ETAWAKE_DENSITY) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the %s method gives no charge density; use method = 'spectral'", name);
    }
    return ETAWAKE_OK;
}

etawake_code romberg_create(const solver_task *task, const etawake_grid *grid, void **state,
                            etawake_error *error)
{
    (void)grid;
    romberg_plan *plan = calloc(1, sizeof *plan);
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    }
    plan->points = (pointwise_plan){task, romberg_invert, .cancel_interval = CANCEL_INTERVAL};
    plan->empty.kernel = KERNEL_CHOOSE(rays_sum, task->instruction_set);
    plan->empty.wave_kernel = KERNEL_CHOOSE(wave_panel_integrate, task->instruction_set);
    plan->empty.apart_intervals = APART_INTERVALS;
    const romberg_plan *earlier = task->earlier;
    etawake_code code = ETAWAKE_OK;
    if (earlier != NULL) {
        plan->rules = earlier->rules;
        code = response_table_copy(&earlier->table, &plan->table, error);
    } else {
        romberg_rules_fill(&plan->rules);
        code = response_table_make(&task->plasma, task->speed, &plan->table, error);
    }
    plan->points.screening =
        fmin(plasma_screening_wavenumber(&task->plasma, task->speed), plan->table.largest_root);
    if (code == ETAWAKE_OK && !romberg_lay_pieces(plan)) {
        code = FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    }
    if (code != ETAWAKE_OK) {
        romberg_destroy(plan);
        return code;
    }
    *state = plan;
    return ETAWAKE_OK;
}

void romberg_destroy(void *state)
{
    romberg_plan *plan = state;
    response_table_free(&plan->table);
    free(plan->ends);
    free(plan);
}

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    return romberg_accepts(task, "romberg", error);
}

const solver solver_romberg = {ETAWAKE_ROMBERG,
                               .accepts = accepts,
                               .create = romberg_create,
                               .evaluate = pointwise_evaluate,
                               .foresee = pointwise_foresee,
                               .destroy = romberg_destroy};
