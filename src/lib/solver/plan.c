/* The public face of the solvers: checks a request, picks a method and hands the work to it. */
#include <math.h>
#include <stdlib.h>

#include "base/abi_struct.h"
#include "base/failure.h"
#include "base/float_state.h"
#include "plasma/accepted_growth.h"
#include "plasma/cold.h"
#include "solver/switching.h"

#define ALL_FIELDS (ETAWAKE_INDUCED | ETAWAKE_ELECTRIC | ETAWAKE_DENSITY)

struct etawake_plan {
    etawake_plasma given; /* the task's has a stand-in for each cold species */
    solver_task task;
    const solver *solver;
    void *state;
    etawake_plan *opposite; /* if it switches and has a grid: the plan for that grid's reflection */
};

const char *etawake_version(void)
{
    return PACKAGE_VERSION;
}

int etawake_numerics_revision(void)
{
    return NUMERICS_REVISION;
}

const char *etawake_method_name(int method)
{
    static const char *const names[] = {[ETAWAKE_AUTOMATIC] = "automatic",
                                        [ETAWAKE_ROMBERG] = "romberg",
                                        [ETAWAKE_CLASSIC] = "classic",
                                        [ETAWAKE_SPECTRAL] = "spectral"};
    return method >= 0 && method < (int)(sizeof names / sizeof names[0]) ? names[method] : NULL;
}

const char *etawake_cause_text(int cause)
{
    static const char *const texts[] = {
        [ETAWAKE_CAUSE_WAVES] =
            "too many undamped waves reach the point, because a species is very cold for the "
            "charge's speed or the point is very far away; try a warmer species, nearer points or "
            "a looser tolerance. Where 'romberg' applies, it reaches further than 'spectral'",
        [ETAWAKE_CAUSE_ROUNDING] = "rounding errors exceed the tolerance, because the terms being "
                                   "summed are far larger than the unscreened potential or field; "
                                   "try a looser tolerance, or ask for fewer fields",
        [ETAWAKE_CAUSE_UNSETTLED] =
            "the integral did not converge at the finest resolution allowed; try a looser "
            "tolerance, points nearer the charge, or the other method ('romberg' or 'spectral')",
        [ETAWAKE_CAUSE_RANGE] = "the point is too many Debye lengths away for double precision, so "
                                "it has no value; check the units of the grid",
        [ETAWAKE_CAUSE_STOPPING_RULE] =
            "the classic method stopped refining its integral too soon; use method = 'romberg'",
        [ETAWAKE_CAUSE_SINGULAR] =
            "a species with zero temperature has an infinite wake on the axis behind the charge; "
            "leave out y = 0 there, or give the species its real temperature",
        [ETAWAKE_CAUSE_RETURNS] =
            "the point is too near a line where gyrating particles return after each turn, and the "
            "wake is not smooth there; try a looser tolerance, the potential without the electric "
            "field, or a bunch of finite size",
        [ETAWAKE_CAUSE_NO_PLAN] = "the pair lies outside the table of forces, which was loaded "
                                  "without a wake that could compute it; load the table with its "
                                  "wake or plan, or give a cutoff that the table covers",
    };
    return cause >= 0 && cause < (int)(sizeof texts / sizeof texts[0]) ? texts[cause] : NULL;
}

static etawake_code read_options(const etawake_options *given, etawake_options *options,
                                 etawake_error *error)
{
    etawake_code code =
        abi_struct_read(options, sizeof *options, offsetof(etawake_options, grid) + sizeof(void *),
                        given, "etawake_options", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (options->tolerance == 0.0) {
        options->tolerance = ETAWAKE_DEFAULT_TOLERANCE;
    }
    if (!(options->tolerance >= ETAWAKE_MIN_TOLERANCE &&
          options->tolerance <= ETAWAKE_MAX_TOLERANCE)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the tolerance is %g; it must be from %g to %g",
                    options->tolerance, ETAWAKE_MIN_TOLERANCE, ETAWAKE_MAX_TOLERANCE);
    }
    if (etawake_method_name(options->method) == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there is no method %d", options->method);
    }
    if ((options->fields & ~ALL_FIELDS) != 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "fields is %d, which has unknown bits set",
                    options->fields);
    }
    return bunch_check((bunch_size){options->sigma_x, options->sigma_perp}, error);
}

/* False if the plasma is symmetric about x, y or z, so that turning a point is exact. */
static bool rounds_angles(const plasma_frame *frame)
{
    vector3 axis = frame->axis;
    return frame->symmetry == ETAWAKE_OBLIQUE ||
           (frame->symmetry == ETAWAKE_ROTATED && (axis.x != 0.0 || axis.y * axis.z != 0.0));
}

/* Fills in the task, all but its instruction set, and the solver. */
static etawake_code choose(const etawake_plasma *plasma, const etawake_options *given,
                           const float_state *callers, etawake_options *options, etawake_plan *plan,
                           etawake_error *error)
{
    etawake_code code = read_options(given, options, error);
    thread_team team;
    oriented_plasma oriented;
    code = code == ETAWAKE_OK ? team_from_option(options->threads, callers, &team, error) : code;
    code = code == ETAWAKE_OK ? plasma_check(plasma, options->speed, error) : code;
    code = code == ETAWAKE_OK ? plasma_orient(plasma, options->speed, &oriented, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    plan->task = (solver_task){
        .speed = oriented.speed,
        .frame = oriented.frame,
        .angles_are_rounded = rounds_angles(&oriented.frame),
        .bunch = {options->sigma_x, options->sigma_perp},
        .switches = options->polarity_switching != 0,
        .tolerance = options->tolerance,
        .fields = options->fields,
        .part_done = options->part_done,
        .team = team,
    };
    plan->given = oriented.plasma;
    code = cold_stand_in(&plan->given, oriented.speed, &plan->task.plasma, error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    plan->solver = solver_find(&plan->task, options->method);
    if (plan->solver == NULL) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    plasma_has_field(plasma)
                        ? "the %s method cannot treat a magnetic field; use method = 'spectral'"
                        : "the %s method needs a plasma with an axis of symmetry, and this one has "
                          "none; use method = 'romberg'",
                    etawake_method_name(options->method));
    }
    if (plan->solver == &solver_spectral && oriented.frame.symmetry == ETAWAKE_ROTATED &&
        !bunch_is_round(plan->task.bunch)) {
        plan->solver = &solver_tilted;
        plan->task.angles_are_rounded = false; /* it judges that itself, in the plasma's frame */
    }
    return plan->solver->accepts(&plan->task, error);
}

etawake_code etawake_method_choose(const etawake_plasma *plasma, const etawake_options *options,
                                   etawake_method *method, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (method == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the pointer for the method is NULL");
    }
    etawake_options own;
    etawake_plan trial;
    etawake_code code = choose(plasma, options, &callers_float_state, &own, &trial, error);
    if (code == ETAWAKE_OK) {
        *method = trial.solver->method;
    }
    return code;
}

static etawake_code check_axis(const double *values, size_t count, const char *name,
                               etawake_error *error)
{
    if (values == NULL && count > 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the grid's %s axis is NULL", name);
    }
    for (size_t n = 0; n < count; n++) {
        if (!isfinite(values[n])) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the grid's %s[%zu] is not finite", name, n);
        }
    }
    return ETAWAKE_OK;
}

etawake_code plan_read_grid(const etawake_grid *given, etawake_grid *grid, etawake_error *error)
{
    etawake_code code = abi_struct_read(grid, sizeof *grid, SIZE_THROUGH(etawake_grid, second),
                                        given, "etawake_grid", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (grid->kind < ETAWAKE_CARTESIAN || grid->kind > ETAWAKE_LINES) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there is no grid kind %d", grid->kind);
    }
    if (grid->third != NULL ? grid->kind == ETAWAKE_POLAR : grid->layers > 1) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    grid->third != NULL ? "a polar grid has no third axis"
                                        : "the grid's third axis is NULL");
    }
    if (grid->third == NULL && grid->kind == ETAWAKE_LINES) {
        grid->kind = ETAWAKE_CARTESIAN;
    }
    size_t counts[3];
    solver_grid_axis_counts(grid, counts);
    code = check_axis(grid->first, counts[0], "first", error);
    code = code == ETAWAKE_OK ? check_axis(grid->second, counts[1], "second", error) : code;
    return code == ETAWAKE_OK ? check_axis(grid->third, counts[2], "third", error) : code;
}

/* Copies a draft that lacks only the solver's state, and makes that. */
static etawake_code make_state(const etawake_plan *draft, const etawake_plan *earlier,
                               const etawake_grid *grid, etawake_plan **plan, etawake_error *error)
{
    etawake_plan *made = malloc(sizeof *made);
    if (made == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    }
    *made = *draft;
    made->opposite = NULL;
    made->task.has_grid = grid != NULL;
    made->task.earlier = earlier != NULL && earlier->solver == made->solver ? earlier->state : NULL;
    etawake_code code = made->solver->create(&made->task, grid, &made->state, error);
    if (code != ETAWAKE_OK) {
        free(made);
        return code;
    }
    plasma_hold(&made->given);
    *plan = made;
    return ETAWAKE_OK;
}

static etawake_code add_opposite(const etawake_plan *draft, const etawake_grid *grid,
                                 etawake_plan *plan, etawake_error *error)
{
    etawake_grid reflected;
    double *axes = switching_reflect(grid, &reflected);
    etawake_code code = axes != NULL ? make_state(draft, plan, &reflected, &plan->opposite, error)
                                     : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a plan");
    free(axes);
    return code;
}

static etawake_code complete(const etawake_plan *draft, const etawake_plan *earlier,
                             const etawake_grid *grid, etawake_plan **plan, etawake_error *error)
{
    etawake_code code = make_state(draft, earlier, grid, plan, error);
    if (!draft->task.switches || grid == NULL || !draft->solver->shares_work) {
        return code;
    }
    bool is_half_done = code == ETAWAKE_OK;
    code = is_half_done ? add_opposite(draft, grid, *plan, error) : code;
    if (code == ETAWAKE_CANCELLED && draft->task.part_done != NULL) {
        *draft->task.part_done = (is_half_done + *draft->task.part_done) / 2;
    }
    if (code != ETAWAKE_OK) {
        etawake_plan_free(*plan);
        *plan = NULL;
    }
    return code;
}

etawake_code etawake_plan_new(const etawake_plasma *plasma, const etawake_options *options,
                              etawake_plan **plan, etawake_error *error)
{
    return plan_new_after(NULL, plasma, options, plan, error);
}

etawake_code plan_new_after(const etawake_plan *earlier, const etawake_plasma *plasma,
                            const etawake_options *options, etawake_plan **plan,
                            etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the pointer for the plan is NULL");
    }
    *plan = NULL;
    etawake_options own;
    etawake_plan draft;
    etawake_grid grid;
    etawake_code code = choose(plasma, options, &callers_float_state, &own, &draft, error);
    if (code == ETAWAKE_OK) {
        code = isa_choose(own.instruction_set, &draft.task.instruction_set, error);
    }
    if (code == ETAWAKE_OK && own.grid != NULL) {
        code = plan_read_grid(own.grid, &grid, error);
    }
    code = code == ETAWAKE_OK ? plasma_check_steady(plasma, own.speed, error) : code;
    return code == ETAWAKE_OK
               ? complete(&draft, earlier, own.grid != NULL ? &grid : NULL, plan, error)
               : code;
}

etawake_code plan_derive(const etawake_plan *plan, const plan_changes *changes,
                         etawake_plan **derived, etawake_error *error)
{
    *derived = NULL;
    if (changes->on_axis && !bunch_is_point(plan->task.bunch)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "a table of forces and the point-wake model are for point charges, and this is "
                    "a bunch; leave out sigma_x and sigma_perp");
    }
    if (changes->on_axis && plan->solver->oblique) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "a table of forces and the point-wake model need a plasma with an axis of symmetry, "
            "and this one has none; compute each pair's force directly, without a table");
    }
    etawake_plan draft = *plan;
    draft.task.tolerance = changes->tolerance;
    draft.task.fields = changes->fields;
    draft.task.team = changes->team;
    draft.task.frame = changes->on_axis ? (plasma_frame){0} : plan->task.frame;
    draft.task.angles_are_rounded &= !changes->on_axis || changes->for_turned_points;
    if (changes->meter != NULL) {
        draft.task.plasma.cancel.meter = changes->meter;
    }
    if (changes->method != ETAWAKE_AUTOMATIC) {
        draft.solver = solver_find(&draft.task, (int)changes->method);
    }
    etawake_code code = draft.solver->accepts(&draft.task, error);
    return code == ETAWAKE_OK ? complete(&draft, plan, changes->grid, derived, error) : code;
}

const solver_task *plan_task(const etawake_plan *plan)
{
    return &plan->task;
}

const etawake_plasma *plan_plasma(const etawake_plan *plan)
{
    return &plan->given;
}

bool plan_shares_work(const etawake_plan *plan)
{
    return plan->solver->shares_work;
}

double plan_foresee(const etawake_plan *plan, const etawake_grid *grid)
{
    double work = plan->solver->foresee != NULL ? plan->solver->foresee(plan->state, grid) : 0.0;
    return plan->task.switches ? 2 * work : work;
}

void plan_keep_work(etawake_plan *plan)
{
    if (plan->solver->keep_work != NULL) {
        plan->solver->keep_work(plan->state);
        if (plan->opposite != NULL) {
            plan->solver->keep_work(plan->opposite->state);
        }
    }
}

void etawake_plan_free(etawake_plan *plan)
{
    while (plan != NULL) {
        etawake_plan *opposite = plan->opposite;
        plan->solver->destroy(plan->state);
        plasma_release(&plan->given);
        free(plan);
        plan = opposite;
    }
}

etawake_method etawake_plan_method(const etawake_plan *plan)
{
    return plan != NULL ? plan->solver->method : ETAWAKE_AUTOMATIC;
}

const char *etawake_plan_instruction_set(const etawake_plan *plan)
{
    return plan != NULL ? isa_name(plan->task.instruction_set) : NULL;
}

int plan_fields_of(const etawake_results *results)
{
    bool field = results->e_x != NULL || results->e_y != NULL || results->e_z != NULL;
    return (results->phi_induced != NULL ? ETAWAKE_INDUCED : 0) | (field ? ETAWAKE_ELECTRIC : 0) |
           (results->charge_density != NULL ? ETAWAKE_DENSITY : 0);
}

static etawake_code read_results(const etawake_results *given, const solver_task *task,
                                 etawake_results *results, etawake_error *error)
{
    etawake_code code =
        abi_struct_read(results, sizeof *results, SIZE_THROUGH(etawake_results, eta_evaluations),
                        given, "etawake_results", error);
    results->eta_evaluations = 0;
    if (code == ETAWAKE_OK && results->phi != NULL && bunch_is_point(task->bunch)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "a plan does not know the particle's charge, so it cannot give phi; use "
                    "etawake_problem_evaluate");
    }
    if (code == ETAWAKE_OK && (plan_fields_of(results) & ~task->fields) != 0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the results ask for a field that is not in the plan's options.fields");
    }
    return code;
}

/* What the solver found there is the stand-in's value, which must not pass for the cold fluid's. */
static void flag_singular_points(const etawake_plan *plan, const etawake_grid *grid,
                                 etawake_results *results)
{
    int fields = plan->task.fields;
    int status = ETAWAKE_MISSED_POTENTIAL | (fields & ETAWAKE_ELECTRIC ? ETAWAKE_MISSED_FIELD : 0) |
                 (fields & ETAWAKE_DENSITY ? ETAWAKE_MISSED_DENSITY : 0);
    double *const values[] = {results->phi_ratio, results->phi_induced, results->e_x, results->e_y,
                              results->charge_density};
    for (size_t index = 0; index < solver_grid_count(grid); index++) {
        vector3 at = solver_grid_position(grid, index);
        if (!cold_is_singular(&plan->given, plan->task.speed, at.x, at.y)) {
            continue;
        }
        for (size_t n = 0; n < sizeof values / sizeof values[0]; n++) {
            solver_put(values[n], index, NAN);
        }
        solver_put(results->error, index, INFINITY);
        solver_put_status(results, index, status, ETAWAKE_CAUSE_SINGULAR);
    }
}

static etawake_code evaluate_as_given(const etawake_plan *plan, const etawake_grid *grid,
                                      etawake_results *results, etawake_error *error)
{
    etawake_code code = plan->solver->evaluate(plan->state, grid, results, error);
    if (code == ETAWAKE_OK) {
        solver_flag_direction_rounding(&plan->task, grid, results);
    }
    if (code == ETAWAKE_OK && cold_is_in(&plan->given) && bunch_is_point(plan->task.bunch)) {
        flag_singular_points(plan, grid, results);
    }
    return code;
}

static etawake_code evaluate_one_wake(const etawake_plan *plan, const etawake_grid *grid,
                                      etawake_results *results, etawake_error *error)
{
    bool as_given = plan->solver->oblique ||
                    (solver_grid_is_flat(&plan->task.frame, grid) && results->e_z == NULL);
    return as_given ? evaluate_as_given(plan, grid, results, error)
                    : solver_evaluate_in_space(plan, evaluate_as_given, grid, results, error);
}

etawake_code etawake_plan_evaluate(const etawake_plan *plan, const etawake_grid *grid,
                                   etawake_results *results, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plan is NULL");
    }
    etawake_grid points;
    etawake_results arrays;
    etawake_code code = plan_read_grid(grid, &points, error);
    if (code == ETAWAKE_OK) {
        code = read_results(results, &plan->task, &arrays, error);
    }
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (solver_grid_count(&points) > 0) {
        code = plan->task.switches
                   ? switching_evaluate(plan, plan->opposite != NULL ? plan->opposite : plan,
                                        evaluate_one_wake, &points, &arrays, error)
                   : evaluate_one_wake(plan, &points, &arrays, error);
    }
    results->eta_evaluations = arrays.eta_evaluations;
    return code;
}
