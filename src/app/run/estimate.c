#include "run/estimate.h"

#include <math.h>
#include <omp.h>

#include "util/arena.h"
#include "run/allocation.h"
#include "run/compute.h"

enum {
    MAX_BLOCKS = 256,    /* the mean cost is then known to about a tenth */
    SPECTRAL_SIDE = 128, /* that solver shares its work, so it is timed on blocks of points */
};
static const double SAMPLING_SECONDS = 0.3;

/* Multiples of the plastic number's inverse powers cover the unit square evenly, however few. */
static const double SPREAD[2] = {0.7548776662466927, 0.5698402909980532};

static uint64_t least_of(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static etawake_results results_new(memory_arena *arena, int fields, size_t count)
{
    size_t bytes = count * sizeof(double);
    return (etawake_results){
        .size = sizeof(etawake_results),
        .phi_ratio = arena_new(arena, bytes),
        .error = arena_new(arena, bytes),
        .cause = arena_new(arena, count),
        .phi_induced = fields & ETAWAKE_INDUCED ? arena_new(arena, bytes) : NULL,
        .e_x = fields & ETAWAKE_ELECTRIC ? arena_new(arena, bytes) : NULL,
        .e_y = fields & ETAWAKE_ELECTRIC ? arena_new(arena, bytes) : NULL,
        .charge_density = fields & ETAWAKE_DENSITY ? arena_new(arena, bytes) : NULL};
}

/* `count` neighbouring values, from `fraction` of the way along the axis. */
static void take_values(const problem_axis *axis, double fraction, size_t count, double *values)
{
    uint64_t start = (uint64_t)(fraction * (double)(axis->count - count + 1));
    for (size_t i = 0; i < count; i++) {
        values[i] = problem_axis_value(axis, start + i);
    }
}

/* Sets the estimate for one thread, without the plan. */
static etawake_code solve_sample(const problem *run, const etawake_plan *plan, memory_arena *arena,
                                 time_estimate *estimate, etawake_error *error)
{
    size_t side = run->method == ETAWAKE_SPECTRAL ? SPECTRAL_SIDE : 1;
    bool listed = run->grid_kind == ETAWAKE_POINTS;
    double first[SPECTRAL_SIDE];
    double second[SPECTRAL_SIDE];
    etawake_grid block = {sizeof block,
                          run->grid_kind,
                          least_of(side, run->first.count),
                          least_of(side, run->second.count),
                          first,
                          second};
    size_t count = block.columns * (listed ? 1 : block.rows);
    etawake_results results = results_new(arena, run->fields, count);
    uint64_t points = problem_point_count(run);
    double start = omp_get_wtime();
    double seconds = 0;
    for (int n = 0; n < MAX_BLOCKS && estimate->sampled < points && seconds < SAMPLING_SECONDS;
         n++) {
        take_values(&run->first, fmod(0.5 + n * SPREAD[0], 1), block.columns, first);
        take_values(&run->second, fmod(0.5 + n * SPREAD[!listed], 1), block.rows, second);
        etawake_code code = etawake_plan_evaluate(plan, &block, &results, error);
        if (code != ETAWAKE_OK) {
            return code;
        }
        for (size_t i = 0; i < count; i++) {
            if (results.cause[i] != ETAWAKE_CAUSE_NONE) {
                tally_add_miss(&estimate->misses, 0, 0, results.phi_ratio[i], results.error[i],
                               results.cause[i]);
            }
        }
        estimate->sampled += count;
        seconds = omp_get_wtime() - start;
    }
    estimate->seconds = seconds * (double)points / (double)estimate->sampled;
    return ETAWAKE_OK;
}

etawake_code estimate_time(const problem *run, int threads, time_estimate *estimate,
                           etawake_error *error)
{
    *estimate = (time_estimate){0};
    etawake_plan *plan = NULL;
    double start = omp_get_wtime();
    etawake_code code =
        compute_plan(run, (int)least_of(threads, allocation_cpus()), NULL, &plan, error);
    double planning_seconds = omp_get_wtime() - start;
    if (code != ETAWAKE_OK) {
        return code;
    }
    memory_arena arena = {0};
    code = solve_sample(run, plan, &arena, estimate, error);
    layout tiles = layout_of(run, (shard){0});
    double busy_threads = (double)least_of(threads, layout_slots(&tiles));
    estimate->seconds = planning_seconds + estimate->seconds / busy_threads;
    arena_free(&arena);
    etawake_plan_free(plan);
    return code;
}
