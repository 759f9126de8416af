/* The gradient of the field, in a problem's units. */
#include "base/abi_struct.h"
#include "problem/steps.h"
#include "solver/solver.h"

etawake_code etawake_problem_field_gradient(etawake_problem *problem, const etawake_grid *grid,
                                            etawake_gradients *gradients, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_gradients own;
    if (!require_struct(problem, &own, sizeof own, SIZE_THROUGH(etawake_gradients, missed_points),
                        gradients, "etawake_gradients")) {
        return call_outcome(problem, error);
    }
    etawake_grid points;
    etawake_error failure;
    const etawake_plan *plan = record_outcome(problem, "bad_call", WHOLE_PROBLEM,
                                              plan_read_grid(grid, &points, &failure), &failure)
                                   ? plan_for_field(problem, own.threads)
                                   : NULL;
    if (plan &&
        record_outcome(problem, "not_solved", WHOLE_PROBLEM,
                       etawake_plan_field_gradient(plan, grid, gradients, &failure), &failure)) {
        for (size_t n = 0; n < 9 * solver_grid_count(&points); n++) {
            own.gradient[n] *= problem->physics.units.potential_factor;
        }
        if (gradients->missed_points > 0) {
            record_warning(problem, "missed_gradients", WHOLE_PROBLEM,
                           "the field's gradient missed the tolerance at some points; the cause "
                           "array says which points, and why");
        }
    }
    return call_outcome(problem, error);
}
