/* The spectral method's plan: it solves the shells that the grid touches. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "plasma/scales.h"
#include "solver/solver.h"
#include "solver/spectral/bandwidth.h"
#include "solver/spectral/shell_set.h"
#include "solver/spectral/strip.h"

/* Within the innermost shell, the remainders change by this fraction of the tolerance. */
#define CORE_SHARE 0.002

/* On the meter: the sums that a value of F enters, in six blocks of two columns of patches. */
#define WORK_OF_SUMS 40.0

/* At the edge of its box, a bunch has fallen to this part of the tolerance, or of the second
 * number. Its weighted field is about the third there, if it is round and does not fall. */
#define TAIL_SHARE 1e-3
#define LOOSEST_TAIL 1e-4
#define EDGE_FIELD 100.0

/* In screening lengths. Between these, a bunch's wavenumbers and its shells are within range. */
#define LEAST_SIZE 1e-20
#define GREATEST_SIZE 1e12

static etawake_code accept_bunch(const solver_task *task, etawake_error *error)
{
    if (task->plasma.domain == DOMAIN_REAL_AXIS) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "a bunch needs the spectral method, which needs the response at complex "
                    "wavenumbers, and a custom species does not give that; give its distribution "
                    "as a table, or leave out sigma_x and sigma_perp for a point charge");
    }
    double screening = plasma_screening_wavenumber(&task->plasma, task->speed);
    double along = task->bunch.along * screening;
    double across = task->bunch.across * screening;
    if (fmin(along, across) < LEAST_SIZE || fmax(along, across) > GREATEST_SIZE) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "sigma_x is %.3g screening lengths and sigma_perp is %.3g, but the spectral "
                    "method needs both to be from %g to %g screening lengths; check their units",
                    along, across, LEAST_SIZE, GREATEST_SIZE);
    }
    return ETAWAKE_OK;
}

static etawake_code accepts(const solver_task *task, etawake_error *error)
{
    if (!bunch_is_point(task->bunch)) {
        return accept_bunch(task, error);
    }
    if (task->plasma.domain == DOMAIN_REAL_AXIS) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the spectral method needs the response at complex wavenumbers, which a custom "
                    "species does not give; use 'romberg', without collisions or the density");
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

/* Far inside the shortest screening length, free path and orbit, the plasma's answer is first
 * order. In a cold plasma those lengths vanish, but they shape only the wake's core, whose own
 * length is V/omega_p or V/nu. Far enough inside those, the second order is below rounding. */
static double innermost_shell(const spectral_problem *problem)
{
    const dielectric *medium = &problem->medium;
    double debye_length = 2 / medium->k_top;
    double shortest = debye_length;
    double core_length = 1.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *species = &medium->plasma.species[n].traits;
        double passing = species->along + fabs(medium->speed - species->drift);
        if (traits_are_magnetised(species)) {
            shortest = fmin(shortest, fmin(species->along, species->across) / species->omega_c);
            core_length = fmin(core_length, passing / species->omega_c);
        }
        if (species->collision_rate > 0.0) {
            double flight = species->along * fmin(species->along, species->across) /
                            (species->along + fabs(species->drift));
            shortest = fmin(shortest, flight / species->collision_rate);
            core_length = fmin(core_length, passing / species->collision_rate);
        }
    }
    double ratio = problem->screening_length / debye_length;
    double size = problem->wanted[DENSITY] ? ratio * ratio : problem->induced ? ratio : 1.0;
    double first_order = CORE_SHARE * problem->tolerance * shortest / size;
    return ldexp(1.0, ilogb(fmax(first_order, CORE_SHARE * DBL_EPSILON * core_length)));
}

/* Each derivative across a thin bunch gains the ratio of its sizes. Returns the d of shell 0. */
static double place_bunch(spectral_problem *problem, bunch_size given)
{
    bunch_size size = bunch_scaled(given, problem->medium.k_unit);
    double aspect = fmax(size.along / size.across, size.across / size.along);
    double gain = problem->wanted[DENSITY]   ? EDGE_FIELD * aspect * aspect
                  : problem->wanted[FIELD_X] ? EDGE_FIELD * aspect
                                             : 1.0;
    problem->bunch = size;
    problem->tail = sqrt(2 * log(gain / (TAIL_SHARE * fmin(problem->tolerance, LOOSEST_TAIL))));
    problem->box = (bunch_size){ldexp(2.0, ilogb(problem->tail * size.along)),
                                ldexp(2.0, ilogb(problem->tail * size.across))};
    return fmin(problem->box.along, problem->box.across) / 2;
}

/* It is chosen for the gas that the innermost zones see; strip.h adapts it to each zone. False if
 * memory runs out. */
static bool choose_contour(spectral_problem *problem, bool *found)
{
    dielectric own = problem->medium;
    bool blurred = dielectric_blur(&problem->medium, 0.0, 1.0);
    *found = blurred && contour_choose(problem);
    plasma_release(&problem->medium.plasma);
    problem->medium = own;
    if (problem->mirrored) {
        dielectric_mirror(&problem->medium);
    }
    if (*found && own.strip_end > 0.0) {
        strip_choose(problem);
    }
    return blurred;
}

static etawake_code prepare(const solver_task *task, shell_set *set, etawake_error *error)
{
    spectral_problem *problem = &set->problem;
    dielectric_make(&task->plasma, task->speed, task->instruction_set, &problem->medium);
    double screening = plasma_screening_wavenumber(&task->plasma, task->speed);
    dielectric_rescale(&problem->medium, ilogb(fmax(problem->medium.k_unit / screening, 1.0)));
    problem->screening_length = problem->medium.k_unit / screening;
    problem->tolerance = task->tolerance;
    problem->wanted[POTENTIAL] = true;
    problem->wanted[FIELD_X] = problem->wanted[FIELD_Y] = (task->fields & ETAWAKE_ELECTRIC) != 0;
    problem->wanted[DENSITY] = (task->fields & ETAWAKE_DENSITY) != 0;
    problem->kernels = KERNEL_CHOOSE(spectral_kernels, task->instruction_set);
    chebyshev_make(&problem->patch, PATCH_ORDER, false);
    problem->spread = bandwidth_spread(&problem->medium);
    bool is_point = bunch_is_point(task->bunch);
    problem->induced = is_point && (task->fields & ETAWAKE_INDUCED) != 0;
    problem->wanted[BUNCH_INDUCED] = !is_point && (task->fields & ETAWAKE_INDUCED) != 0;
    set->innermost = is_point ? innermost_shell(problem) : place_bunch(problem, task->bunch);
    set->frame = task->frame;
    bool has_contour = false;
    if (!choose_contour(problem, &has_contour)) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    }
    if (spectral_is_cancelled(problem)) {
        return cancel_failure(error);
    }
    if (!has_contour) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the spectral method finds no integration contour between this plasma's "
                    "resonances: the plasma is close to instability, or nearly undamped waves run "
                    "both ahead of the charge and behind it. %s",
                    !is_point ? "Try smaller drifts or warmer species"
                    : task->plasma.dependence == DEPENDS_ON_DIRECTION
                        ? "Use method = 'romberg', which can solve it"
                        : "Try smaller drifts or warmer species; without collisions, a magnetic "
                          "field and degeneracy, 'romberg' can solve it");
    }
    problem->precision = problem->medium.precision;
    standing_wave_find(problem);
    return blas_load(&problem->blas, task->team.size, task->instruction_set, error);
}

/* The set may be NULL. */
static etawake_code failure_of(const shell_set *set, etawake_error *error)
{
    return set != NULL && spectral_is_cancelled(&set->problem)
               ? cancel_failure(error)
               : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the spectral method's tables");
}

/* A set that keeps its work counts only what it lacks. */
static double count_nodes(const shell_set *set, const spectral_problem *problem,
                          const shell_demand *demands)
{
    double nodes = 0.0;
    for (int n = 0; n < MAX_SHELLS; n++) {
        shell_solution *own = NULL;
        shell_solution **shell = set->kept != NULL ? set->kept + n : &own;
        if (demands[n].any && *shell == NULL) {
            *shell = shell_new(problem, ldexp(set->innermost, n));
        }
        nodes += demands[n].any && *shell != NULL ? shell_nodes(problem, &demands[n], *shell) : 0.0;
        shell_free(own);
    }
    return nodes;
}

/* Refinement may have taken more values than were foreseen. */
static double part_done(const shell_set *set, const shell_demand *demands, double nodes_done)
{
    spectral_problem problem = set->problem;
    problem.medium.plasma.cancel = (cancel_hook){0};
    return nodes_done > 0.0 ? fmin(nodes_done / count_nodes(set, &problem, demands), 1.0) : 0.0;
}

static double foresee(const void *state, const etawake_grid *grid)
{
    const shell_set *set = state;
    shell_demand *demands = calloc(MAX_SHELLS, sizeof *demands);
    double nodes = 0.0;
    if (demands != NULL) {
        demand_of_grid(set, grid, demands);
        nodes = count_nodes(set, &set->problem, demands);
    }
    free(demands);
    return nodes * (dielectric_work(&set->problem.medium) + WORK_OF_SUMS);
}

static void keep_work(void *state)
{
    shell_set *set = state;
    set->kept = set->shells;
}

static bool solve_grid(shell_set *set, const solver_task *task, const etawake_grid *grid)
{
    shell_demand *demands = calloc(MAX_SHELLS, sizeof *demands);
    if (demands == NULL) {
        return false;
    }
    demand_of_grid(set, grid, demands);
    atomic_uint_least64_t nodes_done = 0;
    set->problem.nodes_done = task->part_done != NULL ? &nodes_done : NULL;
    bool done = shell_set_solve(set, 0, MAX_SHELLS, demands, &task->team, set->shells);
    set->problem.nodes_done = NULL;
    if (task->part_done != NULL && spectral_is_cancelled(&set->problem)) {
        *task->part_done = part_done(set, demands, (double)nodes_done);
    }
    free(demands);
    return done;
}

static etawake_code create(const solver_task *task, const etawake_grid *grid, void **state,
                           etawake_error *error)
{
    shell_set *set = calloc(1, sizeof *set);
    if (set == NULL) {
        return failure_of(NULL, error);
    }
    etawake_code code = prepare(task, set, error);
    if (code == ETAWAKE_OK && grid != NULL && solver_grid_count(grid) > 0) {
        code = solve_grid(set, task, grid) ? code : failure_of(set, error);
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

const solver solver_spectral = {ETAWAKE_SPECTRAL,   .shares_work = true,   .accepts = accepts,
                                .create = create,   .evaluate = evaluate,  .destroy = destroy,
                                .foresee = foresee, .keep_work = keep_work};
