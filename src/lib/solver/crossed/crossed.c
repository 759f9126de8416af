/* The solver for a crossed plasma: it solves the cells that points ask for, round after round. */
#include <float.h>
#include <string.h>

#include "solver/bunch_source.h"
#include "solver/crossed/collisions.h"
#include "solver/crossed/descent.h"
#include "solver/crossed/drag.h"
#include "solver/crossed/spectrum.h"
#include "solver/crossed/zone.h"

enum { CANCEL_INTERVAL = 1 << 10 }; /* points */

/* A forecast looks at this many points, and at this many of the zones that they take. */
enum { FORESEEN_POINTS = 512, FORESEEN_ZONES = 256 };

/* On the meter: a point's way through the bands, and their series. */
#define WORK_OF_POINT 3000.0

typedef struct crossed_plan {
    crossed_problem problem;
    cell_store cells;
    cell_store *kept; /* takes the cells of later calls; NULL if each call has its own */
} crossed_plan;

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    if (task->fields & ETAWAKE_DENSITY) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the charge density needs a plasma with an axis of symmetry, and this one's "
                    "magnetic field crosses the flow; leave out the density");
    }
    return crossed_check_collisions(task, error);
}

static void destroy(void *state)
{
    crossed_plan *plan = state;
    cells_free(&plan->cells);
    free(plan);
}

static etawake_code failure_of(const crossed_problem *problem, etawake_error *error)
{
    return cancel_is_asked(crossed_cancel(problem))
               ? cancel_failure(error)
               : FAIL(error, ETAWAKE_NO_MEMORY,
                      "no memory for the spectral method's tables; try a looser tolerance");
}

static vector3 point_in_medium(const crossed_problem *problem, const etawake_grid *grid,
                               size_t index)
{
    const space_medium *medium = &problem->medium;
    return axes_resolve(&medium->axes,
                        vector_scale(solver_grid_position(grid, index), medium->still.k_unit));
}

/* Counts the values of F that have been found, and those that are still to come. */
typedef struct modes_tally {
    double done;
    double waiting;
} modes_tally;

static size_t count_in_zone(band_cell *const *cells, size_t count)
{
    size_t same = 1;
    while (same < count &&
           memcmp(&cells[same]->key.zone, &cells[0]->key.zone, sizeof(zone_key)) == 0) {
        same++;
    }
    return same;
}

/* What is kept for each point: that it has all its cells, or else a mark of the turn that it
 * awaits. */
enum { UNSEEN, SETTLED, FIRST_MARK };

static uint8_t mark_of(const zone_key *zone)
{
    const unsigned tries = 8; /* or fewer, in a level; marks that coincide cost only time */
    return (uint8_t)(FIRST_MARK +
                     ((unsigned)zone->level[ACROSS] * tries + (unsigned)zone->retry) % 128);
}

/* Only the zones whose turn is first, since more points may yet come to the others. Stores its
 * mark, or SETTLED if there is none. */
static bool solve_untried(const crossed_problem *problem, cell_store *store,
                          const thread_team *team, modes_tally *tally, uint8_t *mark)
{
    size_t count = 0;
    band_cell **cells = cells_list_untried(store, &count);
    bool done = cells != NULL;
    *mark = done && count > 0 ? mark_of(&cells[0]->key.zone) : SETTLED;
    tally->waiting = 0.0;
    for (size_t first = 0, same = 0; cells != NULL && first < count; first += same) {
        const zone_key *zone = &cells[first]->key.zone;
        bool is_due = zone_compare_turns(zone, &cells[0]->key.zone) == 0;
        same = count_in_zone(cells + first, count - first);
        done = done && (!is_due || zone_solve_cells(problem, cells + first, same, team));
        *(done && is_due ? &tally->done : &tally->waiting) += zone_modes(problem, zone);
    }
    free(cells);
    return done;
}

/* Each round ends one turn, and a point has a limited number of those. */
static bool settle(const crossed_problem *problem, cell_store *store, const etawake_grid *grid,
                   const thread_team *team, modes_tally *tally)
{
    size_t count = solver_grid_count(grid);
    uint8_t *marks = calloc(count + 1, 1);
    work_budget work = plasma_work(&problem->medium.still.plasma, UINT64_MAX, CANCEL_INTERVAL);
    bool done = marks != NULL;
    for (uint8_t due = UNSEEN; due != SETTLED && done;) {
        for (size_t index = 0; index < count && done; index++) {
            if (marks[index] != due) {
                continue;
            }
            point_descent descent;
            cell_key missing;
            bool found = descent_find(problem, store, point_in_medium(problem, grid, index),
                                      &descent, &missing);
            marks[index] = found ? SETTLED : mark_of(&missing.zone);
            done = (found || cells_request(store, &missing)) && work_spend(&work, 1);
        }
        done = done && solve_untried(problem, store, team, tally, &due);
    }
    free(marks);
    return done;
}

static double foresee_modes(const crossed_problem *problem, const etawake_grid *grid)
{
    zone_key seen[FORESEEN_ZONES];
    int seen_count = 0;
    double modes = 0.0;
    size_t count = solver_grid_count(grid);
    for (size_t index = 0; index < count; index += count / FORESEEN_POINTS | 1) {
        zone_key zones[MAX_BANDS];
        int bands = descent_foresee(problem, point_in_medium(problem, grid, index), zones);
        for (int band = 0; band < bands && seen_count < FORESEEN_ZONES; band++) {
            int at = 0;
            while (at < seen_count && memcmp(&seen[at], &zones[band], sizeof *seen) != 0) {
                at++;
            }
            if (at == seen_count) {
                seen[seen_count++] = zones[band];
                modes += zone_modes(problem, &zones[band]);
            }
        }
    }
    return modes;
}

static double foresee(const void *state, const etawake_grid *grid)
{
    const crossed_problem *problem = &((const crossed_plan *)state)->problem;
    return foresee_modes(problem, grid) * spectrum_work(problem) +
           (double)solver_grid_count(grid) * WORK_OF_POINT;
}

static etawake_code create(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error)
{
    crossed_plan *plan = calloc(1, sizeof *plan);
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    }
    crossed_problem *problem = &plan->problem;
    crossed_problem_make(task, problem);
    etawake_code code = blas_load(&problem->blas, task->team.size, task->instruction_set, error);
    modes_tally tally = {0};
    if (code == ETAWAKE_OK && grid != NULL &&
        !settle(problem, &plan->cells, grid, &task->team, &tally)) {
        code = failure_of(problem, error);
    }
    if (code == ETAWAKE_CANCELLED && task->part_done != NULL && tally.done > 0.0) {
        *task->part_done =
            tally.done / fmax(tally.done + tally.waiting, foresee_modes(problem, grid));
    }
    if (code != ETAWAKE_OK) {
        destroy(plan);
        return code;
    }
    *state = plan;
    return ETAWAKE_OK;
}

static void keep_work(void *state)
{
    crossed_plan *plan = state;
    plan->kept = &plan->cells;
}

/* In the medium's unit, and on the caller's axes. */
typedef struct point_values {
    double r;
    double potential; /* infinite at a point charge */
    double ratio;
    double induced;
    vector3 field;
} point_values;

/* Adds the screened source to the remainder and to its field. */
static point_values with_source(const crossed_problem *problem, vector3 at, double remainder,
                                vector3 field)
{
    double r = vector_length(at);
    double k = problem->screening;
    if (bunch_is_point(problem->bunch)) {
        double decay = exp(-k * r);
        return (point_values){
            r, decay / r + remainder, decay + r * remainder,
            remainder + (r > 0.0 ? expm1(-k * r) / r : -k),
            vector_add(field, (1 + k * r) * decay / r / r, vector_scale(at, 1 / r))};
    }
    source_values screened = source_of_bunch(problem->bunch, k, at);
    double potential = screened.potential + remainder;
    double bare = problem->induced ? source_of_bunch(problem->bunch, 0.0, at).potential : 0.0;
    return (point_values){r, potential, r * potential, potential - bare,
                          vector_add(field, 1.0, screened.field)};
}

static void store_point(const crossed_problem *problem, const point_descent *descent,
                        const point_values *values, const etawake_results *results, size_t index)
{
    const double rounding = 8 * DBL_EPSILON;
    double k_unit = problem->medium.still.k_unit;
    double r = values->r;
    double weight = bunch_weighing_distance(problem->bunch, r);
    solver_put(results->phi, index, k_unit * values->potential);
    solver_put(results->phi_ratio, index, values->ratio);
    solver_put(results->phi_induced, index, k_unit * values->induced);
    solver_put_field(results, index, vector_scale(values->field, k_unit * k_unit));
    solver_put(results->error, index,
               isinf(descent->error) ? INFINITY : weight * descent->error + rounding);
    double room = problem->tolerance - rounding;
    bool potential_met = potential_weight(problem, r) * descent->error <= room;
    bool field_met = !problem->field || field_weight(problem, r) * descent->field_error <= room;
    solver_put_status(results, index,
                      (potential_met ? 0 : ETAWAKE_MISSED_POTENTIAL) |
                          (field_met ? 0 : ETAWAKE_MISSED_FIELD),
                      descent->cause);
}

/* False if the store lacks a cell. */
static bool evaluate_point(const crossed_problem *problem, const cell_store *store,
                           const etawake_grid *grid, const etawake_results *results, size_t index)
{
    const space_medium *medium = &problem->medium;
    vector3 at = point_in_medium(problem, grid, index);
    point_descent descent;
    cell_key missing;
    if (!descent_find(problem, store, at, &descent, &missing)) {
        return false;
    }
    point_values values = {1.0, NAN, NAN, NAN, {NAN, NAN, NAN}};
    if (isfinite(descent.error)) {
        vector3 gradient = {0};
        bool sloped = (plan_fields_of(results) & ETAWAKE_ELECTRIC) != 0;
        double remainder = descent_sum(problem, &descent, at, sloped ? &gradient : NULL);
        values = with_source(problem,
                             vector_scale(solver_grid_position(grid, index), medium->still.k_unit),
                             remainder, axes_compose(&medium->axes, vector_scale(gradient, -1.0)));
    }
    store_point(problem, &descent, &values, results, index);
    return true;
}

static etawake_code evaluate(const void *state, const etawake_grid *grid, etawake_results *results,
                             etawake_error *error)
{
    const crossed_plan *plan = state;
    const crossed_problem *problem = &plan->problem;
    cell_store own = {.base = &plan->cells};
    cell_store *store = plan->kept != NULL ? plan->kept : &own;
    work_budget work = plasma_work(&problem->medium.still.plasma, UINT64_MAX, CANCEL_INTERVAL);
    work.weight = WORK_OF_POINT;
    bool done = true;
    for (size_t index = 0; index < solver_grid_count(grid) && done; index++) {
        done = evaluate_point(problem, store, grid, results, index) ||
               (settle(problem, store, grid, &(thread_team){.size = 1}, &(modes_tally){0}) &&
                evaluate_point(problem, store, grid, results, index));
        done = done && work_spend(&work, 1);
    }
    cells_free(&own);
    return done ? ETAWAKE_OK : failure_of(problem, error);
}

const solver solver_crossed = {ETAWAKE_SPECTRAL,       .oblique = true,     .crossed = true,
                               .shares_work = true,    .accepts = accepts,  .create = create,
                               .evaluate = evaluate,   .destroy = destroy,  .foresee = foresee,
                               .keep_work = keep_work, .drag = crossed_drag};
