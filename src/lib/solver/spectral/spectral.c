/* The spectral method's plan: it solves the shells that the grid touches. */
#include <math.h>
#include <stdlib.h>

#include "plasma/scales.h"
#include "solver/solver.h"
#include "solver/spectral/bandwidth.h"
#include "solver/spectral/shell_set.h"

/* Within the innermost shell, the remainders change by this fraction of the tolerance. */
#define CORE_SHARE 0.002

int shell_set_index(const shell_set *set, double extent)
{
    double ratio = extent / set->innermost;
    int index = ratio < 1.0 ? 0 : ilogb(ratio);
    return index < MAX_SHELLS ? index : MAX_SHELLS;
}

typedef struct shell_order {
    const shell_set *set;
    const bool *needed;
    shell_solution **shells;
} shell_order;

/* Outer shells cost most, so they go first. Threads that run out of shells take the tasks of those
 * that have not. */
static void solve_share(void *context)
{
    const shell_order *order = context;
    const spectral_problem *problem = &order->set->problem;
    blas_hold hold = blas_threads_hold(&problem->blas.controls);
#pragma omp for schedule(dynamic)
    for (int n = MAX_SHELLS - 1; n >= 0; n--) {
        if (order->needed[n]) {
            order->shells[n] = shell_new(problem, ldexp(order->set->innermost, n));
        }
    }
    blas_threads_release(&problem->blas.controls, &hold);
}

bool shell_set_solve(const shell_set *set, const bool needed[MAX_SHELLS], const thread_team *team,
                     shell_solution *shells[MAX_SHELLS])
{
    team_run(team, solve_share, &(shell_order){set, needed, shells});
    for (int n = 0; n < MAX_SHELLS; n++) {
        if (needed[n] && shells[n] == NULL) {
            return false;
        }
    }
    return true;
}

/* At the origin, only the induced potential needs a shell. */
static void mark(const shell_set *set, double x, double y, bool needed[MAX_SHELLS + 1])
{
    double extent = fmax(fabs(x), fabs(y)) * set->problem.medium.k_unit;
    if (extent > 0.0 || set->problem.induced) {
        needed[shell_set_index(set, extent)] = true;
    }
}

static void mark_grid(const shell_set *set, const etawake_grid *grid, bool needed[MAX_SHELLS + 1])
{
    if (grid->kind == ETAWAKE_POINTS) {
        for (size_t n = 0; n < grid->columns; n++) {
            mark(set, grid->first[n], grid->second[n], needed);
        }
        return;
    }
    /* max(|x|, |y|) is least and greatest on two rows of a polar grid, and they span two shells at
     * most. On a Cartesian grid, it takes every value on the innermost row or column. */
    size_t rows[2] = {0, 0};
    size_t column = 0;
    double ends[2] = {INFINITY, -INFINITY};
    for (size_t n = 0; n < grid->rows; n++) {
        double off_axis =
            fabs(grid->kind == ETAWAKE_POLAR ? remainder(grid->second[n], 90.0) : grid->second[n]);
        rows[0] = off_axis < ends[0] ? n : rows[0];
        rows[1] = off_axis > ends[1] ? n : rows[1];
        ends[0] = fmin(ends[0], off_axis);
        ends[1] = fmax(ends[1], off_axis);
    }
    for (size_t n = 0; n < grid->columns; n++) {
        column = fabs(grid->first[n]) < fabs(grid->first[column]) ? n : column;
        for (int end = 0; end < 2; end++) {
            double x = 0.0;
            double y = 0.0;
            solver_grid_point(grid, rows[end] * grid->columns + n, &x, &y);
            mark(set, x, y, needed);
        }
    }
    for (size_t n = 0; n < grid->rows && grid->kind == ETAWAKE_CARTESIAN; n++) {
        mark(set, grid->first[column], grid->second[n], needed);
    }
}

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    if (task->plasma.domain == DOMAIN_REAL_AXIS) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the spectral method needs the response at complex wavenumbers, which a custom "
                    "species does not give; use 'romberg', without collisions or the density");
    }
    if (task->plasma.domain != DOMAIN_SECTOR || task->plasma.dependence == DEPENDS_ON_AZIMUTH) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "the spectral method needs a response that is symmetric about x, and analytic in "
            "a sector beside the real k_x axis");
    }
    return ETAWAKE_OK;
}

static void destroy(void *state)
{
    shell_set *set = state;
    for (int n = 0; n < MAX_SHELLS; n++) {
        shell_free(set->shells[n]);
    }
    free(set);
}

/* Far inside the shortest screening length and free path, the plasma's answer is first order. */
static double innermost_shell(const spectral_problem *problem)
{
    const dielectric *medium = &problem->medium;
    double shortest = 4 / (medium->k_top * medium->k_top);
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *species = &medium->plasma.species[n].traits;
        if (species->collision_rate > 0.0) {
            double flight =
                species->along * species->along / (species->along + fabs(species->drift));
            shortest = fmin(shortest, flight / species->collision_rate);
        }
    }
    double weight = fmax(quantity_weight(problem, POTENTIAL, 1.0),
                         problem->wanted[DENSITY] ? quantity_weight(problem, DENSITY, 1.0) : 1.0);
    return ldexp(1.0, ilogb(CORE_SHARE * problem->tolerance * shortest / weight));
}

static etawake_code prepare(const solver_task *task, shell_set *set, etawake_error *error)
{
    spectral_problem *problem = &set->problem;
    dielectric_make(&task->plasma, task->speed, task->instruction_set, &problem->medium);
    problem->tolerance = task->tolerance;
    problem->screening_length =
        problem->medium.k_unit / plasma_screening_wavenumber(&task->plasma, task->speed);
    problem->wanted[POTENTIAL] = true;
    problem->wanted[FIELD_X] = problem->wanted[FIELD_Y] = (task->fields & ETAWAKE_ELECTRIC) != 0;
    problem->wanted[DENSITY] = (task->fields & ETAWAKE_DENSITY) != 0;
    problem->kernels = KERNEL_CHOOSE(spectral_kernels, task->instruction_set);
    chebyshev_make(&problem->patch, PATCH_ORDER, false);
    problem->spread = bandwidth_spread(&problem->medium);
    problem->induced = (task->fields & ETAWAKE_INDUCED) != 0;
    set->innermost = innermost_shell(problem);
    bool has_contour = contour_choose(problem);
    if (spectral_is_cancelled(problem)) {
        return cancel_failure(error);
    }
    if (!has_contour) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the spectral method has no path between this plasma's resonances: it is close "
                    "to instability, nearly undamped waves run both ahead of the charge and behind "
                    "it, or a species is over 1e14 times slower than the charge. Without "
                    "collisions, 'romberg' can solve it");
    }
    return blas_load(&problem->blas, task->team.size, task->instruction_set, error);
}

static etawake_code no_memory(etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the spectral method's tables");
}

static etawake_code failure_of(const shell_set *set, etawake_error *error)
{
    return spectral_is_cancelled(&set->problem) ? cancel_failure(error) : no_memory(error);
}

static etawake_code create(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error)
{
    shell_set *set = calloc(1, sizeof *set);
    if (set == NULL) {
        return no_memory(error);
    }
    etawake_code code = prepare(task, set, error);
    if (code == ETAWAKE_OK && grid != NULL && solver_grid_count(grid) > 0) {
        bool needed[MAX_SHELLS + 1] = {false};
        mark_grid(set, grid, needed);
        code =
            shell_set_solve(set, needed, &task->team, set->shells) ? code : failure_of(set, error);
    }
    if (code != ETAWAKE_OK) {
        destroy(set);
        return code;
    }
    *state = set;
    return ETAWAKE_OK;
}

static etawake_code evaluate(const void *state, const etawake_grid *grid, etawake_results *results,
                             etawake_error *error)
{
    return shell_set_evaluate(state, grid, results) ? ETAWAKE_OK : failure_of(state, error);
}

const solver solver_spectral = {"spectral", accepts, create, evaluate, destroy};
