/* Off the coordinate axes, a direction is known only to rounding. That matters in the core of a
 * cold wake, whose angular width is w = v_th/V. At a small angle a from it, and with K = omega_p/V,
 *
 *     phi/phi_0 ~ h ln(a^2 + w^2)/2,     h = 2 K r min(1, K r).
 *
 * The field and the density follow from that, by one and by two derivatives in a. A bunch's core is
 * no thinner than the bunch. */
#include <float.h>

#include "plasma/scales.h"
#include "solver/solver.h"

/* In radians: that of turning a point, and of taking nearly parallel flows for parallel. */
#define ANGLE_ROUNDING (16 * DBL_EPSILON)

/* The solvers' own errors stay below the rest of the tolerance. */
#define ROUNDING_SHARE 0.25

/* In phi/phi_0, r^2 E and 4 pi r^3 rho. */
typedef struct angle_errors {
    double potential;
    double field;
    double density;
} angle_errors;

static void add_core(angle_errors *sum, double reach, double angle, double width)
{
    double height = 2 * reach * fmin(1.0, reach) * ANGLE_ROUNDING;
    double spread = hypot(fmax(angle - ANGLE_ROUNDING, 0.0), width);
    sum->potential += height * (angle + ANGLE_ROUNDING) / spread / spread;
    sum->field += height / spread / spread;
    sum->density += height * (angle + ANGLE_ROUNDING) / pow(spread, 4);
}

/* With an angle of NaN, this adds a bound for all angles. */
static void add_any_core(angle_errors *sum, double reach, double angle, double width)
{
    if (isnan(angle)) {
        add_core(sum, 2 * reach, 0.0, width);
        add_core(sum, 2 * reach, width, width);
    } else {
        add_core(sum, reach, angle, width);
    }
}

/* A core trails along each fast flow, and runs both ways along an axis that is much the hotter. */
static angle_errors errors_at(const solver_task *task, double r, vector3 unit)
{
    angle_errors sum = {0};
    r = bunch_weighing_distance(task->bunch, r);
    double least =
        bunch_is_point(task->bunch) ? 0.0 : fmin(task->bunch.along, task->bunch.across) / r;
    for (int n = 0; n < task->plasma.count; n++) {
        const species_traits *own = &task->plasma.species[n].traits;
        vector3 flow = traits_flow(own, task->speed);
        double speed = vector_length(flow);
        double width = fmin(own->along, own->across);
        if (own->kinetic && speed > width) {
            add_any_core(&sum, own->omega_p / speed * r,
                         vector_length(vector_add(unit, 1.0, vector_unit(flow))),
                         fmax(width / speed, least));
        }
        if (own->kinetic && own->along > fmax(own->across, speed)) {
            add_any_core(&sum, own->omega_p / own->along * r,
                         vector_length(vector_cross(unit, own->axis)),
                         fmax(own->across / own->along, least));
        }
    }
    return sum;
}

static int misses(const solver_task *task, double screened_r, angle_errors errors)
{
    double allowed = ROUNDING_SHARE * task->tolerance;
    double nearness = task->fields & ETAWAKE_INDUCED ? fmin(1.0, screened_r) : 1.0;
    bool field = (task->fields & ETAWAKE_ELECTRIC) && errors.field > allowed;
    bool density =
        (task->fields & ETAWAKE_DENSITY) && errors.density > allowed * screened_r * screened_r;
    return (errors.potential > allowed * nearness ? ETAWAKE_MISSED_POTENTIAL : 0) |
           (field ? ETAWAKE_MISSED_FIELD : 0) | (density ? ETAWAKE_MISSED_DENSITY : 0);
}

/* Of a list of points. The density's test is hardest near the charge, and the others far from it.
 */
static bool all_are_safe(const solver_task *task, const etawake_grid *grid, double screening)
{
    double farthest = 0.0;
    for (size_t n = 0; n < grid->columns; n++) {
        double r = fabs(grid->first[n]) + fabs(grid->second[n]);
        farthest = r > farthest ? r : farthest;
    }
    const vector3 any = {NAN, NAN, NAN};
    double nearest = DBL_EPSILON / screening;
    return misses(task, screening * bunch_weighing_distance(task->bunch, farthest),
                  errors_at(task, farthest, any)) == 0 &&
           misses(task, fmax(DBL_EPSILON, screening * bunch_weighing_distance(task->bunch, 0.0)),
                  errors_at(task, nearest, any)) == 0;
}

void solver_flag_direction_rounding(const solver_task *task, const etawake_grid *grid,
                                    const etawake_results *results)
{
    if (!task->angles_are_rounded) {
        return;
    }
    double screening = plasma_screening_wavenumber(&task->plasma, task->speed);
    if (grid->kind == ETAWAKE_POINTS && grid->third == NULL &&
        all_are_safe(task, grid, screening)) {
        return;
    }
    for (size_t index = 0; index < solver_grid_count(grid); index++) {
        vector3 at = solver_grid_position(grid, index);
        angle_errors errors = errors_at(task, vector_length(at), vector_unit(at));
        int missed = misses(
            task, screening * bunch_weighing_distance(task->bunch, vector_length(at)), errors);
        if (results->error != NULL && (missed & ETAWAKE_MISSED_POTENTIAL)) {
            results->error[index] += errors.potential;
        }
        if (results->status != NULL) {
            results->status[index] |= (uint8_t)missed;
        }
        if (results->cause != NULL && missed != 0 && results->cause[index] == ETAWAKE_CAUSE_NONE) {
            results->cause[index] = ETAWAKE_CAUSE_ROUNDING;
        }
    }
}
