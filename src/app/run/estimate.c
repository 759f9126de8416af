#include "run/estimate.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "run/allocation.h"
#include "util/stop.h"

enum {
    MAX_SAMPLES = 256,   /* the mean cost is then known to about a tenth */
    SPECTRAL_SIDE = 128, /* that solver shares its work, so it is timed on squares of points */
};
static const double SAMPLING_SECONDS = 0.3;

/* The longest that a trial of the other method may take. */
static const double TRIAL_SECONDS = 5;

/* Multiples of the plastic number's inverse powers cover the unit square evenly, however few.
 * The last is for z. */
static const double SPREAD[GRID_AXES] = {0.7548776662466927, 0.5698402909980532, M_SQRT2};

enum { SAMPLE_ARRAYS = 7 }; /* that results_in fills */

/* Lays the results out in `memory`, which has room for SAMPLE_ARRAYS arrays of `count` numbers. */
static etawake_results results_in(double *memory, int fields, size_t count)
{
    return (etawake_results){.size = sizeof(etawake_results),
                             .phi_ratio = memory,
                             .error = memory + count,
                             .cause = (uint8_t *)(memory + 2 * count),
                             .phi_induced = fields & ETAWAKE_INDUCED ? memory + 3 * count : NULL,
                             .e_x = fields & ETAWAKE_ELECTRIC ? memory + 4 * count : NULL,
                             .e_y = fields & ETAWAKE_ELECTRIC ? memory + 5 * count : NULL,
                             .charge_density =
                                 fields & ETAWAKE_DENSITY ? memory + 6 * count : NULL};
}

/* `count` neighbouring values, from `fraction` of the way along the axis. */
static void take_values(const problem *task, int axis, double fraction, size_t count,
                        double *values)
{
    uint64_t start = (uint64_t)(fraction * (double)(task->grid.counts[axis] - count + 1));
    etawake_problem_get_list(task->physics, grid_axis_name(task->grid.kind, axis), start, count,
                             values, NULL);
}

/* Sets the estimate for one thread, without the plan. */
static etawake_code solve_sample(const problem *task, const etawake_plan *plan, double *memory,
                                 time_estimate *estimate, etawake_error *error)
{
    const etawake_layout *grid = &task->grid;
    size_t side = etawake_plan_method(plan) == ETAWAKE_SPECTRAL ? SPECTRAL_SIDE : 1;
    bool listed = grid_kinds[grid->kind].listed;
    double first[SPECTRAL_SIDE];
    double second[SPECTRAL_SIDE];
    double third[SPECTRAL_SIDE];
    etawake_grid sample = {sizeof sample,
                           grid->kind,
                           least_of(side, grid->counts[0]),
                           least_of(side, grid->counts[1]),
                           first,
                           second,
                           1,
                           grid->counts[2] > 0 ? third : NULL};
    size_t count = sample.columns * (listed ? 1 : sample.rows);
    etawake_results results = results_in(memory, (int)problem_number(task, "fields"), count);
    uint64_t points = grid->columns * grid->rows;
    double seconds = 0;
    for (int n = 0; n < MAX_SAMPLES && estimate->sampled < points && seconds < SAMPLING_SECONDS;
         n++) {
        take_values(task, 0, fmod(0.5 + n * SPREAD[0], 1), sample.columns, first);
        take_values(task, 1, fmod(0.5 + n * SPREAD[!listed], 1), sample.rows, second);
        if (sample.third) {
            take_values(task, 2, fmod(0.5 + n * SPREAD[listed ? 0 : 2], 1), listed ? count : 1,
                        third);
        }
        double start = omp_get_wtime();
        etawake_code code = etawake_plan_evaluate(plan, &sample, &results, error);
        if (code != ETAWAKE_OK) {
            return code;
        }
        for (size_t i = 0; i < count; i++) {
            if (results.cause[i] != ETAWAKE_CAUSE_NONE) {
                error_stats_add_miss(&estimate->misses, NULL, 0, results.phi_ratio[i],
                                     results.error[i], results.cause[i]);
            }
        }
        estimate->sampled += count;
        seconds += omp_get_wtime() - start;
    }
    estimate->seconds = seconds * (double)points / (double)estimate->sampled;
    return ETAWAKE_OK;
}

etawake_code estimate_time(const problem *task, int threads, time_estimate *estimate,
                           etawake_error *error)
{
    *estimate = (time_estimate){0};
    if (!problem_flag(task, "has_wake")) {
        return ETAWAKE_OK;
    }
    const etawake_options options = {sizeof options,
                                     .threads = (int)least_of(threads, allocation_cpus())};
    etawake_plan *plan = NULL;
    double start = omp_get_wtime();
    etawake_code code = etawake_problem_plan(task->physics, &options, true, &plan, error);
    double planning_seconds = omp_get_wtime() - start;
    if (code != ETAWAKE_OK) {
        return code;
    }
    double *memory = calloc((size_t)SPECTRAL_SIDE * SPECTRAL_SIDE, SAMPLE_ARRAYS * sizeof *memory);
    *error = (etawake_error){"out of memory"};
    code = memory ? solve_sample(task, plan, memory, estimate, error) : ETAWAKE_NO_MEMORY;
    layout tiles = problem_layout(task, (shard){0});
    double busy_threads = (double)least_of(threads, layout_slots(&tiles));
    double solved_share = (double)task->grid.solved_rows / (double)task->grid.rows;
    estimate->seconds = planning_seconds + estimate->seconds * solved_share / busy_threads;
    free(memory);
    etawake_plan_free(plan);
    return code;
}

/* The same problem by the spectral method, if that applies. The caller frees its physics. */
static bool with_spectral(const problem *task, problem *other)
{
    *other = (problem){.grid.size = sizeof other->grid};
    return strcmp(problem_text(task, "method"), "romberg") == 0 &&
           etawake_problem_copy(task->physics, &other->physics, NULL) == ETAWAKE_OK &&
           etawake_problem_set_text(other->physics, "solver.method", "spectral", NULL) ==
               ETAWAKE_OK &&
           etawake_problem_check(other->physics, NULL) == ETAWAKE_OK;
}

bool estimate_spectral_applies(const problem *task)
{
    problem other;
    bool applies = with_spectral(task, &other);
    etawake_problem_free(other.physics);
    return applies;
}

static int trial_is_over(void *deadline)
{
    return stop_is_due(NULL) || omp_get_wtime() > *(const double *)deadline;
}

double estimate_spectral(const problem *task, int threads, double seconds)
{
    problem other;
    double deadline = omp_get_wtime() + fmin(seconds / 2, TRIAL_SECONDS);
    time_estimate estimate = {0};
    etawake_error error;
    bool solved = with_spectral(task, &other) &&
                  etawake_problem_layout(other.physics, &other.grid, NULL) == ETAWAKE_OK;
    etawake_problem_set_cancel(other.physics, trial_is_over, &deadline);
    solved = solved && estimate_time(&other, threads, &estimate, &error) == ETAWAKE_OK &&
             estimate.misses.missed == estimate.misses.causes[ETAWAKE_CAUSE_SINGULAR];
    etawake_problem_free(other.physics);
    return solved ? estimate.seconds : INFINITY;
}
