/* The romberg method for a plasma with no axis of symmetry, where beta changes with both angles. */
#include <stdlib.h>

#include "plasma/scales.h"
#include "solver/oblique/sphere.h"
#include "solver/pointwise.h"

/* Parts of the tolerance: for the series that stands for eta, and for waves that are not
 * followed. */
#define SERIES_SHARE 0.25
#define NEGLIGIBLE_WAVE_SHARE 0.05

/* h changes within |beta t| of about this. */
#define DECAY_REACH 4.0

/* Of |beta|. Below the first, phi - phi_0 is that of the origin to all digits. Above the second, no
 * angle is fine enough. */
#define NEGLIGIBLE 1e-30
#define FARTHEST 1e13

/* The waves are set against those of a meridian this far aside, once their phase is the second
 * number. The marks keep it from changing by over half of itself from one meridian to the next. */
#define LONGITUDE_STEP 1e-7
#define LEAST_PHASE 6.0

/* In nodes: some five seconds a point, and two milliseconds between calls of the cancel function.
 */
enum { WORK_LIMIT = 1 << 27, CANCEL_INTERVAL = 1 << 16 };

typedef struct oblique_plan {
    pointwise_plan points;
    sphere_plan sphere;
    eta_powers powers;
    response_table tables[ETAWAKE_MAX_SPECIES];
    double largest_root; /* of |Phi| */
} oblique_plan;

static void wake_integrand(sphere_integral *integral, const arc_pass *pass,
                           const meridian_nodes *nodes, arc_sums *sums)
{
    const meridian_kernels *kernels = integral->plan->kernels;
    wake_point point = *(const wake_point *)integral->context;
    point.unit = axes_resolve(&integral->line.axes, integral->singular.unit);
    meridian_waves waves;
    kernels->sum_wake(&point, pass, nodes, sums, &waves);
    if (!pass->first || waves.largest_phase < LEAST_PHASE) {
        return;
    }
    meridian aside;
    meridian_nodes beside;
    meridian_on(integral->plan, axes_turned(&integral->line.axes, LONGITUDE_STEP), &aside);
    kernels->respond(&aside, pass->angle, pass->count, &beside);
    wake_point moved = point;
    moved.unit = axes_resolve(&aside.axes, integral->singular.unit);
    integral->wave_rate =
        fmax(integral->wave_rate,
             kernels->phase_change(&point, &moved, nodes, &beside, &waves) / LONGITUDE_STEP);
    for (int kind = 0; kind < ERROR_KINDS; kind++) {
        integral->wave_height[kind] += waves.height[kind] * pass->step;
    }
}

/* The series errs by its level's error times RAY_SCALE/(RAY_SCALE + |beta t|). */
static const ring_level *level_for(double beta, const double tolerance[static ERROR_KINDS])
{
    double error_scale = 2 * RAY_SCALE / PI * log1p(beta / RAY_SCALE) / SERIES_SHARE;
    const ring_level *level = ring_levels;
    while (level < ring_levels + RING_LEVELS - 1 &&
           (level->series_error[POTENTIAL] * error_scale > tolerance[POTENTIAL] ||
            level->series_error[FIELD] * error_scale * beta > tolerance[FIELD])) {
        level++;
    }
    return level;
}

static point_result invert(const void *state, vector3 at, work_budget *work)
{
    const oblique_plan *plan = state;
    const solver_task *task = plan->points.task;
    double r = fmax(vector_length(at), NEGLIGIBLE / plan->largest_root);
    double beta = r * plan->largest_root;
    wake_point point = {.r = r, .field = (task->fields & ETAWAKE_ELECTRIC) != 0};
    if (!(beta < FARTHEST)) {
        double field = point.field ? NAN : 0.0;
        return (point_result){NAN,
                              INFINITY,
                              INFINITY,
                              {field, field, field},
                              point.field ? INFINITY : 0.0,
                              .cause = ETAWAKE_CAUSE_RANGE};
    }
    bool induced = (task->fields & ETAWAKE_INDUCED) != 0;
    sphere_integral integral = {
        &plan->sphere,
        wake_integrand,
        &point,
        {vector_length(at) > 0.0 ? vector_unit(at) : UNIT_X, DECAY_REACH / beta, false},
        point.field,
        {task->tolerance * (induced ? fmin(1.0, r * plan->points.screening) : 1.0),
         point.field ? task->tolerance : INFINITY},
        .work = work};
    point.level = level_for(beta, integral.tolerance);
    point.powers = &plan->powers;
    for (int kind = 0; kind < ERROR_KINDS; kind++) {
        point.negligible_wave[kind] = NEGLIGIBLE_WAVE_SHARE / (PI * PI) * integral.tolerance[kind];
    }
    uint64_t start = work->spent;
    work->limit = start + WORK_LIMIT;
    arc_integral found = sphere_integrate(&integral);
    return (point_result){
        .induced = found.value[0] / r,
        .error = found.error[POTENTIAL],
        .induced_error = found.error[POTENTIAL] / r,
        .field = vector_load(found.value + 1),
        .field_error = found.error[FIELD],
        .cause = found.limit_reached ? found.limit_reached : ETAWAKE_CAUSE_ROUNDING,
        .eta_evaluations = work->spent - start,
    };
}

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    if (!bunch_is_point(task->bunch)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "a bunch's wake needs the spectral method, which needs a plasma with an axis "
                    "of symmetry or a magnetic field; this one has neither. Leave out sigma_x and "
                    "sigma_perp for a point charge, or ask for the bunch's drag alone");
    }
    if (task->fields & ETAWAKE_DENSITY) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the charge density needs the spectral method, which needs a plasma with an "
                    "axis of symmetry; this one has none");
    }
    return ETAWAKE_OK;
}

static void destroy(void *state)
{
    oblique_plan *plan = state;
    for (int n = 0; n < ETAWAKE_MAX_SPECIES; n++) {
        response_table_free(&plan->tables[n]);
    }
    free(plan);
}

/* For an isotropic species whose response costs more than a polynomial. */
static etawake_code tabulate(const solver_task *task, int index, response_table *table,
                             etawake_error *error)
{
    const species_traits *own = &task->plasma.species[index].traits;
    double flow = traits_flow_speed(own, task->speed);
    if (own->cost == 1 || own->humps != 1 || vector_length(own->axis) > 0.0 || flow == 0.0) {
        return ETAWAKE_OK;
    }
    etawake_plasma alone;
    plasma_project(&task->plasma, task->speed, vector_unit(traits_flow(own, task->speed)), &alone);
    alone.species[0] = alone.species[index];
    alone.count = 1;
    return response_table_make(&alone, 0.0, table, error);
}

static etawake_code create(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error)
{
    (void)grid;
    oblique_plan *plan = calloc(1, sizeof *plan);
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    }
    plan->points = (pointwise_plan){task, invert, CANCEL_INTERVAL,
                                    plasma_screening_wavenumber(&task->plasma, task->speed)};
    sphere_plan_fill(&task->plasma, task->speed, task->instruction_set, &plan->sphere);
    eta_powers_fill(&plan->powers);
    plan->largest_root = plasma_largest_debye_wavenumber(&task->plasma);
    plan->sphere.tables = plan->tables;
    etawake_code code = ETAWAKE_OK;
    for (int n = 0; n < task->plasma.count && code == ETAWAKE_OK; n++) {
        code = tabulate(task, n, &plan->tables[n], error);
    }
    if (code != ETAWAKE_OK) {
        destroy(plan);
        return code;
    }
    *state = plan;
    return ETAWAKE_OK;
}

const solver solver_oblique = {ETAWAKE_ROMBERG,
                               .oblique = true,
                               .accepts = accepts,
                               .create = create,
                               .evaluate = pointwise_evaluate,
                               .destroy = destroy,
                               .foresee = pointwise_foresee,
                               .drag = oblique_drag};
