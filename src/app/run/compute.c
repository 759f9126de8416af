#include "run/compute.h"

#include <math.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/failure.h"

/* One thread's memory for a tile. */
typedef struct workspace {
    double *axes[GRID_AXES];
    uint8_t *cause;
    solved_tile solved;
} workspace;

typedef struct dealer {
    const compute_job *job;
    uint64_t slots;
    atomic_uint_least64_t next;
    atomic_bool stopped;
} dealer;

static etawake_code no_memory(etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "out of memory");
}

/* Only the spectral method shares work between points, and an axis can be too long to list. */
etawake_code compute_plan(const problem_physics *physics, const grid_geometry *grid, int threads,
                          const char *instruction_set, etawake_plan **plan, etawake_error *error)
{
    etawake_options options = physics->options;
    options.threads = threads;
    options.instruction_set = instruction_set;
    if (options.method != ETAWAKE_SPECTRAL) {
        return etawake_plan_new(physics->plasma, &options, plan, error);
    }
    *plan = NULL;
    double *storage =
        malloc((grid->axes[0].count + grid->axes[1].count + grid->axes[2].count) * sizeof *storage);
    if (!storage) {
        return no_memory(error);
    }
    etawake_grid whole = geometry_all(grid, storage);
    options.grid = &whole;
    etawake_code code = etawake_plan_new(physics->plasma, &options, plan, error);
    free(storage);
    return code;
}

etawake_code compute_extrema(const problem_physics *physics, wake_extrema *found,
                             etawake_error *error)
{
    const extrema_task task = {.plasma = physics->plasma,
                               .speed = physics->options.speed,
                               .tolerance = physics->options.tolerance,
                               .charge = physics->units.potential_factor};
    return extrema_find(&task, found, error);
}

static bool workspace_allocate(workspace *space, const layout *cut)
{
    space->axes[0] = malloc(cut->tile_columns * sizeof(double));
    space->axes[1] = malloc(cut->tile_rows * sizeof(double));
    space->axes[2] = malloc(cut->tile_rows * sizeof(double));
    space->cause = malloc(layout_tile_points(cut));
    bool allocated = space->axes[0] && space->axes[1] && space->axes[2] && space->cause;
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        if (layout_has(cut, which)) {
            space->solved.values[which] = malloc(layout_tile_points(cut) * datasets[which].bytes);
            allocated = allocated && space->solved.values[which];
        }
    }
    return allocated;
}

static void workspace_free(workspace *space)
{
    for (int axis = 0; axis < GRID_AXES; axis++) {
        free(space->axes[axis]);
    }
    free(space->cause);
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        free(space->solved.values[which]);
    }
}

/* Makes phi from phi/phi_0 along one row of a tile, and counts that row. */
static void complete_row(workspace *space, etawake_grid_kind kind, const etawake_grid *grid,
                         size_t row, double charge)
{
    solved_tile *solved = &space->solved;
    size_t start = row * grid->columns;
    double *phi = (double *)solved->values[DATASET_PHI] + start;
    const double *ratio = (double *)solved->values[DATASET_PHI_RATIO] + start;
    const double *error = (double *)solved->values[DATASET_ERROR] + start;
    uint8_t *status = (uint8_t *)solved->values[DATASET_STATUS] + start;
    const etawake_grid points = *grid;
    const bool listed = grid_kinds[kind].listed;
    const bool curved = grid_is_curved(kind);
    double largest = 0;
    for (size_t i = 0; i < points.columns; i++) {
        double first = points.first[i];
        double second = points.second[listed ? i : row];
        double third = points.third ? points.third[listed ? i : row] : 0;
        double across = third != 0 ? grid_distance(false, second, third) : second;
        phi[i] = charge * ratio[i] / grid_distance(curved, first, across);
        largest = error[i] > largest ? error[i] : largest;
        if (status[i] != 0 || !isfinite(ratio[i] + error[i])) {
            int cause = status[i] != 0 ? space->cause[start + i] : ETAWAKE_CAUSE_RANGE;
            status[i] |= isfinite(ratio[i] + error[i]) ? 0 : ETAWAKE_MISSED_POTENTIAL;
            error_stats_add_miss(&solved->errors, (double[]){first, second, third},
                                 points.third ? 3 : 2, ratio[i], error[i], cause);
        }
    }
    error_stats_add(&solved->errors,
                    &(error_stats){.points = (int64_t)points.columns, .largest_error = largest});
}

static void scale(double *values, size_t count, double factor)
{
    for (size_t i = 0; values && factor != 1 && i < count; i++) {
        values[i] *= factor;
    }
}

static etawake_code solve_tile(const compute_job *job, uint64_t slot, workspace *space,
                               etawake_error *error)
{
    solved_tile *solved = &space->solved;
    solved->slot = slot;
    solved->tile = layout_tile(job->layout, slot);
    etawake_grid grid = geometry_part(job->grid, solved->tile, job->layout->order, space->axes);
    etawake_results results = {.size = sizeof results,
                               .phi_ratio = solved->values[DATASET_PHI_RATIO],
                               .error = solved->values[DATASET_ERROR],
                               .status = solved->values[DATASET_STATUS],
                               .phi_induced = solved->values[DATASET_INDUCED],
                               .e_x = solved->values[DATASET_E_X],
                               .e_y = solved->values[DATASET_E_Y],
                               .charge_density = solved->values[DATASET_DENSITY],
                               .cause = space->cause,
                               .e_z = solved->values[DATASET_E_Z]};
    plan_evaluator *evaluate = job->evaluate ? job->evaluate : etawake_plan_evaluate;
    etawake_code code = evaluate(job->plan, &grid, &results, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    const problem_units *units = job->units;
    solved->errors = (error_stats){.eta_evaluations = (int64_t)results.eta_evaluations};
    for (size_t row = 0; row < grid.rows; row++) {
        complete_row(space, job->grid->kind, &grid, row, units->potential_factor);
    }
    size_t count = grid.columns * grid.rows;
    scale(results.phi_induced, count, units->potential_factor);
    scale(results.e_x, count, units->potential_factor);
    scale(results.e_y, count, units->potential_factor);
    scale(results.e_z, count, units->potential_factor);
    scale(results.charge_density, count, units->density_factor);
    return ETAWAKE_OK;
}

/* One thread's part of the job. A counter deals the tiles, since a thread cannot leave an `omp for`
 * early. */
static etawake_code solve_dealt_tiles(dealer *deal, etawake_error *error)
{
    const compute_job *job = deal->job;
    workspace space = {0};
    etawake_code code = workspace_allocate(&space, job->layout) ? ETAWAKE_OK : no_memory(error);
    while (code == ETAWAKE_OK && !atomic_load(&deal->stopped)) {
        uint64_t slot = atomic_fetch_add(&deal->next, 1);
        if (slot >= deal->slots) {
            break;
        }
        if (job->done && job->done[slot]) {
            continue;
        }
        code = solve_tile(job, slot, &space, error);
        if (code == ETAWAKE_OK && !job->take(job->context, &space.solved)) {
            atomic_store(&deal->stopped, true);
        }
    }
    workspace_free(&space);
    return code;
}

etawake_code compute_tiles(const compute_job *job, etawake_error *error)
{
    dealer deal = {.job = job, .slots = layout_slots(job->layout)};
    etawake_code outcome = ETAWAKE_OK;
#pragma omp parallel num_threads(job->threads) if (deal.slots > 1)
    {
        etawake_error own_error;
        etawake_code code = solve_dealt_tiles(&deal, &own_error);
        if (code != ETAWAKE_OK) {
            atomic_store(&deal.stopped, true);
#pragma omp critical(compute_failure)
            {
                outcome = code;
                *error = own_error;
            }
        }
    }
    return outcome;
}

void solved_tile_copy(const layout *cut, const solved_tile *solved, dataset_id which, void *whole)
{
    size_t bytes = datasets[which].bytes;
    stretch points;
    for (uint64_t n = 0; whole && (points = layout_stretch(cut, solved->tile, n)).count > 0; n++) {
        memcpy((char *)whole + points.first * bytes,
               (const char *)solved->values[which] + n * points.count * bytes,
               points.count * bytes);
    }
}

typedef struct keeper {
    computation *work;
    const layout *layout;
} keeper;

static bool keep_tile(void *context, const solved_tile *solved)
{
    const keeper *keep = context;
    solved_tile_copy(keep->layout, solved, DATASET_PHI_RATIO, keep->work->phi_ratio);
#pragma omp critical(compute_errors)
    error_stats_add(&keep->work->errors, &solved->errors);
    return true;
}

etawake_code compute_in_memory(const problem_physics *physics, const grid_geometry *grid,
                               computation *work, etawake_error *error)
{
    double start = omp_get_wtime();
    layout cut = problem_layout(physics, grid, (shard){0});
    etawake_plan *plan = NULL;
    work->errors = (error_stats){0};
    etawake_code code =
        compute_plan(physics, grid, work->threads, work->instruction_set, &plan, error);
    if (code == ETAWAKE_OK) {
        work->instruction_set = etawake_plan_instruction_set(plan);
        keeper keep = {work, &cut};
        compute_job job = {
            grid, &physics->units, &cut, plan, work->threads, .take = keep_tile, .context = &keep};
        code = compute_tiles(&job, error);
    }
    work->seconds = omp_get_wtime() - start;
    etawake_plan_free(plan);
    return code;
}
