/* A problem's plans, and the points that they are for. */
#include <stdlib.h>

#include "base/abi_struct.h"
#include "problem/steps.h"
#include "solver/solver.h"

enum { MOST_LISTED = 1 << 24 }; /* values on the axes */

key_address plan_find_starved(const etawake_problem *problem, const etawake_options *options)
{
    const problem_physics *physics = &problem->physics;
    bool may_solve =
        (options->method == ETAWAKE_AUTOMATIC || options->method == ETAWAKE_SPECTRAL) &&
        !(options->fields & ETAWAKE_DENSITY);
    int place = may_solve ? crossed_starved_species(physics->plasma, options) : -1;
    for (size_t i = 0; i < physics->species_count && place >= 0; i++) {
        if (!physics->species[i].turned_off && place-- == 0) {
            return address_of(species_of(problem, i), KEY_COLLISION_RATE);
        }
    }
    return WHOLE_PROBLEM;
}

/* Makes the options' method the one that serves them. */
static bool choose(etawake_problem *problem, etawake_options *options)
{
    etawake_method method = ETAWAKE_AUTOMATIC;
    etawake_error error;
    etawake_code code = etawake_method_choose(problem->physics.plasma, options, &method, &error);
    key_address starved =
        code == ETAWAKE_UNSUPPORTED ? plan_find_starved(problem, options) : WHOLE_PROBLEM;
    key_address other = problem->physics.lacks_wake ? bunch_address(problem) : WHOLE_PROBLEM;
    options->method = (int)method;
    return record_outcome(problem,
                          starved.section               ? "few_collisions"
                          : code == ETAWAKE_UNSUPPORTED ? "no_method"
                                                        : "bad_call",
                          starved.section ? starved : other, code, &error);
}

bool plan_asks_for_no_wake(const etawake_problem *problem)
{
    const grid_geometry *grid = &problem->grid;
    return grid->kind == ETAWAKE_CARTESIAN && grid->axes[0].count == 1 &&
           grid->axes[1].count == 1 && grid->axes[2].count == 0 &&
           grid_axis_value(&grid->axes[0], 0) == 0 && grid_axis_value(&grid->axes[1], 0) == 0 &&
           problem->physics.options.fields == 0 && !problem->chooses_window;
}

/* Without a grid among the keys, the refusal waits until points are given. */
void plan_check_wake(etawake_problem *problem)
{
    bool has_points = problem->grid.axes[0].count > 0 || problem->grid.kind == ETAWAKE_POINTS;
    etawake_options options = problem->physics.options;
    if (problem->physics.lacks_wake && has_points && !plan_asks_for_no_wake(problem)) {
        choose(problem, &options);
    } else if (plan_asks_for_no_wake(problem) && !problem->physics.has_drag &&
               !findings_have_extrema(&problem->physics)) {
        record_warning(
            problem, "nothing_sought", field_address(problem),
            "there is nothing to compute: extrema are not searched for when the flow crosses the "
            "magnetic field, and no grid or drag is asked for; add a grid, or give %s a k_max",
            say_particle(problem));
    }
}

bool plan_options(etawake_problem *problem, const etawake_options *changes, int fields,
                  etawake_options *options)
{
    *options = (etawake_options){.size = sizeof *options};
    if (!require_resolved(problem) ||
        (changes && !require_struct(problem, options, sizeof *options,
                                    offsetof(etawake_options, grid) + sizeof(void *), changes,
                                    "etawake_options"))) {
        return false;
    }
    if (options->sigma_x != 0 || options->sigma_perp != 0) {
        return record_error(problem, "bad_call", WHOLE_PROBLEM,
                            "a problem's options cannot give a bunch's sizes; set particle.sigma_x "
                            "and particle.sigma_perp instead");
    }
    if (options->polarity_switching != 0) {
        return record_error(problem, "bad_call", WHOLE_PROBLEM,
                            "a problem's options take no polarity_switching; set "
                            "background.polarity_switching instead");
    }
    if (options->speed != 0 || options->tolerance != 0) {
        return record_error(problem, "bad_call", WHOLE_PROBLEM,
                            "a problem's options take no speed or tolerance; set particle.speed or "
                            "solver.tolerance instead");
    }
    const etawake_options *own = &problem->physics.options;
    int asked = options->method != ETAWAKE_AUTOMATIC
                    ? options->method
                    : section_keyword(group_of(problem, GROUP_SOLVER), KEY_METHOD);
    *options = (etawake_options){sizeof *options,
                                 own->speed,
                                 own->tolerance,
                                 asked,
                                 options->fields | own->fields | fields,
                                 options->threads,
                                 options->instruction_set,
                                 options->grid,
                                 options->part_done,
                                 own->sigma_x,
                                 own->sigma_perp,
                                 own->polarity_switching};
    if (problem->physics.lacks_wake && !options->grid && !options->fields &&
        plan_asks_for_no_wake(problem)) {
        options->method = own->method;
        return true;
    }
    return choose(problem, options);
}

bool plan_points(etawake_problem *problem, const etawake_options *options, grid_geometry *grid)
{
    *grid = problem->grid;
    if (!options->grid) {
        return grid->axes[0].count > 0 ||
               record_error(problem, "missing", address_of(group_of(problem, GROUP_GRID), KEY_NONE),
                            "there are no points%s; give them in options.grid",
                            grid->kind == ETAWAKE_POINTS ? ", since the library reads no file"
                                                         : " among the keys");
    }
    etawake_grid own;
    etawake_error error;
    etawake_code code = plan_read_grid(options->grid, &own, &error);
    *grid = geometry_of(&own);
    if (own.kind == ETAWAKE_CARTESIAN && own.third && own.layers == 0) {
        grid->axes[1].count = 0; /* an empty volume, and no plane */
    }
    return record_outcome(problem, "bad_call", WHOLE_PROBLEM, code, &error);
}

/* Only the spectral method shares work between points, and an axis can be too long to list. */
bool plan_make(etawake_problem *problem, etawake_options options, const grid_geometry *grid,
               etawake_plan **plan)
{
    *plan = NULL;
    bool shared = grid && options.method == ETAWAKE_SPECTRAL;
    size_t count = shared ? grid->axes[0].count + grid->axes[1].count + grid->axes[2].count : 0;
    double *storage = calloc(count + 1, sizeof *storage);
    if (!require_memory(problem, storage) || !physics_certify(problem) ||
        (problem->physics.lacks_wake && !choose(problem, &options))) {
        free(storage);
        return false;
    }
    const etawake_grid all = shared ? geometry_all(grid, storage) : (etawake_grid){0};
    options.grid = shared ? &all : NULL;
    etawake_error error;
    etawake_code code =
        plan_new_after(problem->spent_plan, problem->physics.plasma, &options, plan, &error);
    free(storage);
    return record_outcome(problem, "not_solved", WHOLE_PROBLEM, code, &error);
}

double plan_grid_work(const etawake_problem *problem)
{
    const grid_geometry *grid = &problem->grid;
    size_t count = grid->axes[0].count + grid->axes[1].count + grid->axes[2].count;
    if (count > MOST_LISTED) { /* no search takes as long as such a grid */
        return INFINITY;
    }
    double *storage = grid->axes[0].count > 0 ? calloc(count, sizeof *storage) : NULL;
    etawake_options options = problem->physics.options;
    etawake_plan *plan = NULL;
    double work = 0.0;
    if (storage && etawake_plan_new(problem->physics.plasma, &options, &plan, NULL) == ETAWAKE_OK) {
        const etawake_grid all = geometry_all(grid, storage);
        work = plan_foresee(plan, &all);
    }
    etawake_plan_free(plan);
    free(storage);
    return work;
}

const etawake_plan *plan_kept(etawake_problem *problem, etawake_options options)
{
    etawake_plan **kept = &problem->plans[options.fields];
    if (*kept && (int)etawake_plan_method(*kept) == options.method) {
        return *kept;
    }
    etawake_plan_free(*kept);
    /* A response that has asked to stop may have spoilt the plan. */
    if (plan_make(problem, options, NULL, kept) && cancel_is_asked(problem->cancel)) {
        etawake_error error;
        etawake_plan_free(*kept);
        *kept = NULL;
        record_outcome(problem, "", WHOLE_PROBLEM, cancel_failure(&error), &error);
    }
    return *kept;
}

const etawake_plan *plan_for_field(etawake_problem *problem, int threads)
{
    const etawake_options asked = {sizeof asked, .threads = threads};
    etawake_options options;
    return plan_options(problem, &asked, ETAWAKE_ELECTRIC, &options) ? plan_kept(problem, options)
                                                                     : NULL;
}

etawake_code etawake_problem_plan(etawake_problem *problem, const etawake_options *options,
                                  int for_points, etawake_plan **plan, etawake_error *error)
{
    if (plan) {
        *plan = NULL;
    }
    BEGIN_CALL(problem, error);
    etawake_options own;
    grid_geometry grid;
    if (require_argument(problem, plan, "pointer for the plan") && plan &&
        plan_options(problem, options, 0, &own) &&
        (!for_points || plan_points(problem, &own, &grid))) {
        plan_make(problem, own, for_points ? &grid : NULL, plan);
    }
    return call_outcome(problem, error);
}

static bool lay_out(etawake_problem *problem)
{
    etawake_layout *layout = &problem->layout;
    etawake_error error;
    free((void *)layout->row_order);
    etawake_code code = tiles_cut(&problem->grid, problem->physics.options.method,
                                  problem->physics.symmetry, layout, &error);
    for (int n = 0; n < AXES; n++) {
        grid_axis_ends(&problem->grid.axes[n], &layout->least[n], &layout->most[n]);
    }
    layout->size = code == ETAWAKE_OK ? sizeof *layout : 0;
    return record_outcome(problem, "", WHOLE_PROBLEM, code, &error);
}

etawake_code etawake_problem_layout(etawake_problem *problem, etawake_layout *layout,
                                    etawake_error *error)
{
    BEGIN_CALL(problem, error);
    etawake_layout own;
    if (require_struct(problem, &own, sizeof own,
                       offsetof(etawake_layout, row_order) + sizeof(void *), layout,
                       "etawake_layout") &&
        require_resolved(problem) && (problem->layout.size > 0 || lay_out(problem))) {
        own = problem->layout;
        own.size = layout->size;
        abi_struct_write(layout, &own, sizeof own);
    }
    return call_outcome(problem, error);
}
