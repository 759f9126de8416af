/* A bunch that is not round, in a rotated plasma. The two then share no axis of symmetry.
 *
 * But the bunch is a round one of its smaller size sigma, spread by a Gaussian of the remaining
 * width s: along x if it is long, and across x if it is flat. So its wake is that Gaussian's mean
 * of the round one's, which the spectral method gives. The round one's has no wavenumbers but those
 * of exp(-k^2 sigma^2/2). So the trapezoid rule with the step h errs by exp(-2 pi^2 w^2/h^2), where
 * 1/w^2 = 1/sigma^2 + 1/s^2. */
#include <float.h>
#include <stdlib.h>

#include "solver/solver.h"

/* The rule's error and the Gaussian's last weight are the exponential of minus this: rounding. */
#define DEPTH 36.0

/* A flat bunch takes 400 places times the square of the ratio of its sizes. */
#define FLATTEST 10.0

/* On the meter. */
#define WORK_OF_PLACE 60.0

enum { CANCEL_INTERVAL = 1 << 15 };

/* Of a round bunch, from the centre and in the axes of the plasma. */
typedef struct bunch_place {
    vector3 offset;
    double weight;
} bunch_place;

typedef struct tilted_plan {
    const solver_task *task;
    solver_task round;
    void *wake;     /* the spectral method's state for that task */
    bool is_shared; /* whether that already holds the shared work, or keeps it */
    axes3 axes;
    double reach; /* of the places */
    size_t count;
    bunch_place places[];
} tilted_plan;

static etawake_code no_memory(etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a bunch in a rotated plasma");
}

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    etawake_code code = solver_spectral.accepts(task, error);
    return code == ETAWAKE_OK ? bunch_check_tilted(task->bunch, FLATTEST, error) : code;
}

/* A round bunch that lies nearer the point than the centre does may err by more than the whole may.
 * This is a bound on that gain, which store_errors checks. */
static double error_gain(const solver_task *task)
{
    double ratio = task->bunch.along / task->bunch.across;
    return 3 + fabs(log(ratio)) + (task->fields & ETAWAKE_ELECTRIC ? 1.5 * ratio : 0.0);
}

/* NULL if memory runs out. */
static tilted_plan *lay_places(const solver_task *task)
{
    bunch_size size = task->bunch;
    bool is_long = size.along > size.across;
    double sigma = fmin(size.along, size.across);
    double spread = sqrt(fabs(size.along - size.across) * (size.along + size.across));
    double step = PI * sqrt(2 / DEPTH) * sigma / hypot(sigma, spread); /* over the spread */
    int last = (int)(sqrt(2 * DEPTH) / step);
    size_t side = 2 * (size_t)last + 1;
    tilted_plan *plan = malloc(sizeof *plan + side * (is_long ? 1 : side) * sizeof(bunch_place));
    if (plan == NULL) {
        return NULL;
    }
    *plan = (tilted_plan){task, *task, .axes = axes_about(task->frame.axis),
                          .reach = sqrt(2 * DEPTH) * spread};
    plan->round.bunch = (bunch_size){sigma, sigma};
    plan->round.frame = (plasma_frame){0};
    plan->round.angles_are_rounded = true;
    plan->round.tolerance /= error_gain(task);
    double share = step / sqrt(2 * PI);
    for (int n = -last; n <= last; n++) {
        for (int m = is_long ? 0 : -last; m <= (is_long ? 0 : last); m++) {
            vector3 at =
                is_long ? (vector3){n * step, 0.0, 0.0} : (vector3){0.0, n * step, m * step};
            double exponent = vector_dot(at, at) / 2;
            if (exponent <= DEPTH) {
                plan->places[plan->count++] =
                    (bunch_place){axes_resolve(&plan->axes, vector_scale(at, spread)),
                                  exp(-exponent) * (is_long ? share : share * share)};
            }
        }
    }
    return plan;
}

/* An axis from `low` to `high` that has a point in each octave between, down to `least` in size. It
 * has room for all that a double holds. */
enum { MOST_OCTAVES = 2 * (DBL_MAX_EXP - DBL_MIN_EXP + 2) };

static size_t lay_octaves(double low, double high, double least, double axis[static MOST_OCTAVES])
{
    size_t count = 0;
    axis[count++] = low;
    axis[count++] = high;
    for (int octave = ilogb(least); octave <= ilogb(fmax(fmax(-low, high), least)); octave++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            double place = ldexp(sign, octave);
            axis[count] = place;
            count += place > low && place < high;
        }
    }
    return count;
}

/* A flat grid that touches every shell which the round bunches need. `axes` has room for two. */
static etawake_grid cover(const tilted_plan *plan, const etawake_grid *grid, double *axes)
{
    axial_point low = {DBL_MAX, DBL_MAX};
    axial_point high = {-DBL_MAX, 0.0};
    for (size_t index = 0; index < solver_grid_count(grid); index++) {
        axial_point at = frame_point(&plan->task->frame, solver_grid_position(grid, index));
        low = (axial_point){fmin(low.x, at.x - plan->reach), fmin(low.y, at.y - plan->reach)};
        high = (axial_point){fmax(high.x, at.x + plan->reach), fmax(high.y, at.y + plan->reach)};
    }
    double sigma = plan->round.bunch.along;
    double *second = axes + MOST_OCTAVES;
    return (etawake_grid){sizeof(etawake_grid),
                          ETAWAKE_CARTESIAN,
                          lay_octaves(low.x, high.x, sigma, axes),
                          lay_octaves(fmax(low.y, 0.0), high.y, sigma, second),
                          axes,
                          .second = second};
}

static etawake_code create(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error)
{
    tilted_plan *plan = lay_places(task);
    double *axes = malloc((size_t)2 * MOST_OCTAVES * sizeof *axes);
    etawake_code code = plan != NULL && axes != NULL ? ETAWAKE_OK : no_memory(error);
    if (plan != NULL && axes != NULL) {
        plan->is_shared = grid != NULL && solver_grid_count(grid) > 0;
        const etawake_grid flat = plan->is_shared ? cover(plan, grid, axes) : (etawake_grid){0};
        code = solver_spectral.create(&plan->round, plan->is_shared ? &flat : NULL, &plan->wake,
                                      error);
    }
    free(axes);
    if (code != ETAWAKE_OK) {
        free(plan);
        return code;
    }
    *state = plan;
    return ETAWAKE_OK;
}

static void destroy(void *state)
{
    tilted_plan *plan = state;
    solver_spectral.destroy(plan->wake);
    free(plan);
}

static void keep_work(void *state)
{
    tilted_plan *plan = state;
    solver_spectral.keep_work(plan->wake);
    plan->is_shared = true;
}

static double foresee(const void *state, const etawake_grid *grid)
{
    const tilted_plan *plan = state;
    return WORK_OF_PLACE * (double)plan->count * (double)solver_grid_count(grid);
}

/* One point as each of the round bunches sees it. */
typedef struct round_views {
    double *along;
    double *distance;
    etawake_results found;
} round_views;

enum { VIEW_ARRAYS = 8 };

/* With the arrays that `wanted` needs. False if memory runs out; otherwise free `along`. */
static bool views_make(size_t count, const etawake_results *wanted, round_views *views)
{
    double *room = malloc(count * (VIEW_ARRAYS * sizeof *room + 2));
    if (room == NULL) {
        return false;
    }
    int fields = plan_fields_of(wanted);
    uint8_t *bytes = (uint8_t *)(room + VIEW_ARRAYS * count);
    *views =
        (round_views){room,
                      room + count,
                      {sizeof(etawake_results), .phi = room + 2 * count, .error = room + 3 * count,
                       .phi_induced = fields & ETAWAKE_INDUCED ? room + 4 * count : NULL,
                       .e_x = fields & ETAWAKE_ELECTRIC ? room + 5 * count : NULL,
                       .e_y = fields & ETAWAKE_ELECTRIC ? room + 6 * count : NULL,
                       .charge_density = fields & ETAWAKE_DENSITY ? room + 7 * count : NULL,
                       .status = bytes, .cause = bytes + count}};
    return true;
}

static double mean_of(const tilted_plan *plan, const double *values)
{
    double sum = 0.0;
    for (size_t n = 0; n < plan->count && values != NULL; n++) {
        sum += plan->places[n].weight * values[n];
    }
    return sum;
}

static vector3 mean_field(const tilted_plan *plan, vector3 at, const round_views *views)
{
    vector3 sum = {mean_of(plan, views->found.e_x), 0.0, 0.0};
    for (size_t n = 0; n < plan->count && views->found.e_y != NULL; n++) {
        const bunch_place *place = &plan->places[n];
        double outward = views->distance[n] > 0.0
                             ? place->weight * views->found.e_y[n] / views->distance[n]
                             : 0.0;
        sum.y += outward * (at.y - place->offset.y);
        sum.z += outward * (at.z - place->offset.z);
    }
    return axes_compose(&plan->axes, sum);
}

/* The point misses whatever one of the round bunches does. */
static void store_errors(const tilted_plan *plan, double r, const round_views *views,
                         const etawake_results *results, size_t index)
{
    double sigma = plan->round.bunch.along;
    double error = 0.0;
    double gain = 0.0;
    int status = 0;
    etawake_cause cause = ETAWAKE_CAUSE_NONE;
    for (size_t n = 0; n < plan->count; n++) {
        double square = views->along[n] * views->along[n] + views->distance[n] * views->distance[n];
        double nearness = isinf(square) ? 1.0 : fmax(r, sigma) / fmax(sqrt(square), sigma);
        double weight = plan->places[n].weight * nearness;
        error += weight * views->found.error[n];
        gain += plan->task->fields & ETAWAKE_ELECTRIC ? weight * fmax(nearness, 1.0) : weight;
        status |= views->found.status[n];
        cause = cause != ETAWAKE_CAUSE_NONE ? cause : views->found.cause[n];
    }
    if (status == 0 && !(gain <= error_gain(plan->task))) {
        int fields = plan->task->fields;
        status = ETAWAKE_MISSED_POTENTIAL | (fields & ETAWAKE_ELECTRIC ? ETAWAKE_MISSED_FIELD : 0) |
                 (fields & ETAWAKE_DENSITY ? ETAWAKE_MISSED_DENSITY : 0);
        cause = ETAWAKE_CAUSE_UNSETTLED;
    }
    solver_put(results->error, index, error);
    solver_put_status(results, index, status, cause);
}

static etawake_code evaluate_point(const tilted_plan *plan, const void *wake, vector3 given,
                                   round_views *views, const etawake_results *results, size_t index,
                                   etawake_error *error)
{
    vector3 at = axes_resolve(&plan->axes, given);
    for (size_t n = 0; n < plan->count; n++) {
        vector3 from = vector_add(at, -1.0, plan->places[n].offset);
        views->along[n] = from.x;
        views->distance[n] = sqrt(from.y * from.y + from.z * from.z);
    }
    const etawake_grid list = {sizeof list, ETAWAKE_POINTS, plan->count,
                               1,           views->along,   .second = views->distance};
    etawake_code code = solver_spectral.evaluate(wake, &list, &views->found, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    solver_flag_direction_rounding(&plan->round, &list, &views->found);
    double r = vector_length(given);
    double phi = mean_of(plan, views->found.phi);
    solver_put(results->phi, index, phi);
    solver_put(results->phi_ratio, index, r * phi + 0.0);
    solver_put(results->phi_induced, index, mean_of(plan, views->found.phi_induced));
    solver_put(results->charge_density, index, mean_of(plan, views->found.charge_density));
    solver_put_field(results, index, mean_field(plan, at, views));
    store_errors(plan, r, views, results, index);
    return ETAWAKE_OK;
}

static etawake_code evaluate_with(const tilted_plan *plan, const void *wake,
                                  const etawake_grid *grid, const etawake_results *results,
                                  etawake_error *error)
{
    round_views views;
    if (!views_make(plan->count, results, &views)) {
        return no_memory(error);
    }
    work_budget work = {plan->task->plasma.cancel, UINT64_MAX, CANCEL_INTERVAL,
                        .weight = WORK_OF_PLACE};
    etawake_code code = ETAWAKE_OK;
    for (size_t index = 0; index < solver_grid_count(grid) && code == ETAWAKE_OK; index++) {
        code = work_spend(&work, plan->count)
                   ? evaluate_point(plan, wake, solver_grid_position(grid, index), &views, results,
                                    index, error)
                   : cancel_failure(error);
    }
    free(views.along);
    return code;
}

/* A plan that holds no shared work takes a state for this call, in which its points share theirs.
 */
static etawake_code evaluate(const void *state, const etawake_grid *grid, etawake_results *results,
                             etawake_error *error)
{
    const tilted_plan *plan = state;
    if (plan->is_shared) {
        return evaluate_with(plan, plan->wake, grid, results, error);
    }
    void *wake = NULL;
    etawake_code code = solver_spectral.create(&plan->round, NULL, &wake, error);
    if (code == ETAWAKE_OK) {
        solver_spectral.keep_work(wake);
        code = evaluate_with(plan, wake, grid, results, error);
        solver_spectral.destroy(wake);
    }
    return code;
}

const solver solver_tilted = {ETAWAKE_SPECTRAL,   .oblique = true,    .shares_work = true,
                              .accepts = accepts, .create = create,   .evaluate = evaluate,
                              .destroy = destroy, .foresee = foresee, .keep_work = keep_work};
