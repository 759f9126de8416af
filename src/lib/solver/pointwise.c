#include "solver/pointwise.h"

#include <float.h>

#include "solver/source.h"

/* On the meter: a ring or a direction of k, and the number of those that a point takes at least. */
#define WORK_OF_NODE 20.0
#define FEWEST_NODES 100.0
#define FEWEST_OBLIQUE_NODES 4000.0

static void store_point(const pointwise_plan *plan, vector3 at, const point_result *point,
                        etawake_results *results, size_t index)
{
    double tolerance = plan->task->tolerance;
    double r = vector_length(at);
    double ratio = source_ratio(r, point->induced);
    double error = r > 0.0 ? point->error + DBL_EPSILON * fmax(1.0, fabs(ratio)) : 0.0;
    bool finite = isfinite(ratio) && !isnan(error);
    solver_put(results->phi_ratio, index, ratio);
    solver_put(results->error, index, finite ? error : INFINITY);
    solver_put(results->phi_induced, index, point->induced);
    solver_put_field(results, index, source_field(at, r, point->field));

    bool induced_met = !(plan->task->fields & ETAWAKE_INDUCED) || r * plan->screening >= 1.0 ||
                       point->induced_error <= tolerance * plan->screening;
    bool field_met = r == 0.0 || (point->field_error <= tolerance &&
                                  isfinite(point->field.x + point->field.y + point->field.z));
    int status = (finite && error <= tolerance && induced_met ? 0 : ETAWAKE_MISSED_POTENTIAL) |
                 (field_met ? 0 : ETAWAKE_MISSED_FIELD);
    solver_put_status(results, index, status, finite ? point->cause : ETAWAKE_CAUSE_RANGE);
}

etawake_code pointwise_evaluate(const void *state, const etawake_grid *grid,
                                etawake_results *results, etawake_error *error)
{
    const pointwise_plan *plan = state;
    work_budget work = {.cancel = plan->task->plasma.cancel,
                        .interval = plan->cancel_interval,
                        .weight = WORK_OF_NODE};
    size_t count = solver_grid_count(grid);
    for (size_t index = 0; index < count && !work.cancelled; index++) {
        vector3 at = solver_grid_position(grid, index);
        point_result point = plan->invert(state, at, &work);
        store_point(plan, at, &point, results, index);
        results->eta_evaluations += point.eta_evaluations;
    }
    return work.cancelled ? cancel_failure(error) : ETAWAKE_OK;
}

double pointwise_foresee(const void *state, const etawake_grid *grid)
{
    const pointwise_plan *plan = state;
    bool oblique = plan->task->frame.symmetry == ETAWAKE_OBLIQUE;
    return (double)solver_grid_count(grid) * WORK_OF_NODE *
           (oblique ? FEWEST_OBLIQUE_NODES : FEWEST_NODES);
}
