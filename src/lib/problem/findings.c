/* What is found of a problem as a whole: the drag, the range, the extrema, and how well linear
 * response holds. */
#include <stdlib.h>

#include "analysis/drag_doubts.h"
#include "analysis/fit_effect.h"
#include "analysis/range.h"
#include "problem/steps.h"
#include "solver/solver.h"

/* In phi/phi_0: a shallower turn of the potential does not count as a peak. */
static const double PEAK_TOLERANCE = 1e-3;

/* Across a magnetic field a point costs far more, and two digits serve to judge the peak. */
static const double CROSSED_PEAK_TOLERANCE = 3e-2;

/* In a cold plasma the range goes as v^4, so the path below this part of the speed does not count.
 */
static const double COLD_STOP = 0.01;

/* A quantum gas slows a particle in proportion to its speed, and so over a longer path. */
static const double DEGENERATE_STOP = 1e-6;

/* Relative. A drag is good to this unless it says otherwise. */
static const double USUAL_DRAG_ERROR = 1e-6;

/* A grain's drag is a model, which is good to some tens of percent. */
enum { GRAIN_DIGITS = 3 };

/* On the meter: about 0.1 s. A search that nobody asked for may always take this. */
static const double FREE_WORK = 1e8;

/* The density near a charge can take hours, so even one who asks for its extent waits only this. */
#define MOST_CLOUD_WORK 5e9

problem_findings findings_none(void)
{
    const extremum missing = {NAN, NAN, NAN, NAN};
    const vector3 unknown = {NAN, NAN, NAN};
    problem_findings none = {.drag = unknown,
                             .half_period_drag = NAN,
                             .drag_error = NAN,
                             .density_change = NAN,
                             .first_peak = NAN,
                             .cloud = {NAN, NAN, NAN},
                             .extrema = {missing, missing, NAN, NAN, unknown, NAN},
                             .range = NAN,
                             .fit_effect = NAN};
    for (int i = 0; i < ETAWAKE_MAX_SPECIES; i++) {
        none.shares[i] = unknown;
        none.k_max[i] = NAN;
    }
    for (doubt_kind kind = 0; kind < DOUBT_KINDS; kind++) {
        none.doubts[kind] = NAN;
    }
    return none;
}

/* Close collisions need a distribution, which a custom species does not give. */
static etawake_code find_forces(const stopping_task *task, stopping_result *result,
                                etawake_error *error)
{
    if (!task->plasma->opaque || !task->wants_shares || !bunch_is_point(task->bunch)) {
        return stopping_find(task, result, error);
    }
    double k_max[ETAWAKE_MAX_SPECIES];
    double shares[ETAWAKE_MAX_SPECIES][3] = {{0}};
    for (int n = 0; n < task->plasma->count; n++) {
        k_max[n] =
            traits_feel_motion(&task->plasma->species[n].traits) ? task->species[n].k_max : 0;
    }
    etawake_code code = etawake_plasma_drag_share_vectors(task->plasma, task->speed, k_max,
                                                          (double *)shares, error);
    *result = (stopping_result){0};
    for (int n = 0; n < task->plasma->count; n++) {
        result->shares[n] = (collision_share){vector_load(shares[n]), .k_max = k_max[n]};
        result->force = vector_add(result->force, 1.0, result->shares[n].force);
    }
    return code;
}

/* From that on a unit charge in one polarity. If the flow switches, the mean is 0. */
static vector3 mean_force(const problem_physics *physics, vector3 force)
{
    return physics->options.polarity_switching ? (vector3){0}
                                               : vector_scale(force, physics->units.force_factor);
}

static void take_shares(etawake_problem *problem, const collision_share *share)
{
    const problem_physics *physics = &problem->physics;
    for (size_t i = 0; i < physics->species_count; i++) {
        collision_share own = physics->species[i].turned_off ? (collision_share){0} : *share++;
        problem->found.shares[i] = mean_force(physics, own.force);
        problem->found.k_max[i] = own.k_max;
    }
    problem->found.done[STAGE_SHARES] = true;
}

/* With one k_max for all, the drag is one integral, and its shares are further work. */
static void take_any_shares(etawake_problem *problem, const stopping_task *task,
                            stopping_result *result)
{
    bool apart = task->wants_shares || task->species[0].k_max == 0;
    int sharers = 0;
    for (int n = 0; n < task->plasma->count && !apart; n++) {
        if (traits_feel_motion(&task->plasma->species[n].traits)) {
            result->shares[n] = (collision_share){result->force, .k_max = task->species[n].k_max};
            sharers++;
        }
    }
    if (sharers <= 1) {
        take_shares(problem, result->shares);
    }
}

/* Each stage works on `plasma`, which is a copy of the problem's that has a meter. */
typedef etawake_code stage_work(etawake_problem *problem, const etawake_plasma *plasma,
                                etawake_error *error);

/* Every stage begins with the check of stability. */
static etawake_code find_nothing(etawake_problem *problem, const etawake_plasma *plasma,
                                 etawake_error *error)
{
    (void)problem;
    (void)plasma;
    (void)error;
    return ETAWAKE_OK;
}

static etawake_code find_drag(etawake_problem *problem, const etawake_plasma *plasma,
                              etawake_error *error)
{
    stopping_task task = cutoffs_task(&problem->physics, problem->physics.options.speed);
    task.plasma = plasma;
    problem_findings *found = &problem->found;
    stopping_result result;
    drag_doubts doubts = {NAN, NAN, NAN, NAN, NAN, NAN};
    etawake_code code = find_forces(&task, &result, error);
    if (code == ETAWAKE_OK && !task.plasma->opaque) {
        code = drag_doubts_find(&task, &result, &doubts, error);
    }
    if (code == ETAWAKE_OK) {
        found->drag = mean_force(&problem->physics, result.force);
        found->half_period_drag = problem->physics.options.polarity_switching
                                      ? result.force.x * problem->physics.units.force_factor
                                      : NAN;
        found->drag_error = result.error > USUAL_DRAG_ERROR ? result.error : 0;
        take_any_shares(problem, &task, &result);
        found->doubts[DOUBT_SCREENING] = doubts.screening;
        found->doubts[DOUBT_ORBITS] = doubts.orbits;
        found->doubts[DOUBT_CUTOFF] = doubts.cutoff;
        found->doubts[DOUBT_STATIC_ELECTRONS] = doubts.static_electrons;
        found->doubts[DOUBT_WAVES] = doubts.waves;
        found->doubts[DOUBT_RECOIL] = doubts.recoil;
    }
    return code;
}

int findings_drag_digits(const problem_physics *physics, const problem_findings *found)
{
    int digits = found->drag_error > 0 ? (int)fmax(2, floor(-log10(found->drag_error))) : 0;
    return physics_is_grain(physics) && (digits == 0 || digits > GRAIN_DIGITS) ? GRAIN_DIGITS
                                                                               : digits;
}

/* These shares are of a drag that is known. What their sum misses of it, which is within their
 * error, goes to the largest. */
static void balance_shares(problem_findings *found, size_t count)
{
    vector3 *largest = found->shares;
    vector3 sum = {0};
    for (vector3 *share = found->shares; share < found->shares + count; share++) {
        largest = vector_length(*share) > vector_length(*largest) ? share : largest;
        sum = vector_add(sum, 1.0, *share);
    }
    *largest = vector_add(*largest, 1.0, vector_add(found->drag, -1.0, sum));
}

static etawake_code find_shares(etawake_problem *problem, const etawake_plasma *plasma,
                                etawake_error *error)
{
    stopping_task task = cutoffs_task(&problem->physics, problem->physics.options.speed);
    stopping_result result;
    task.plasma = plasma;
    task.wants_shares = true;
    etawake_code code = find_forces(&task, &result, error);
    if (code == ETAWAKE_OK) {
        take_shares(problem, result.shares);
        balance_shares(&problem->found, problem->species_count);
    }
    return code;
}

double findings_peak_among(const problem_physics *physics, const wake_extrema *extrema)
{
    return physics->units.potential_factor < 0 ? extrema->maximum.phi : extrema->minimum.phi;
}

/* It is no doubt where the ions' flow energy is less than their thermal one, nor for a bunch, whose
 * delta n/n is known. */
void findings_set_peak(etawake_problem *problem, double first_peak)
{
    const problem_scales *scales = &problem->physics.scales;
    problem->found.first_peak = first_peak;
    problem->found.doubts[DOUBT_PEAK] =
        scales->thermal_mach >= 1 && scales->flow_volts > 0 && !physics_is_bunch(&problem->physics)
            ? fabs(first_peak) / scales->flow_volts
            : NAN;
}

static etawake_code find_peak(etawake_problem *problem, const etawake_plasma *plasma,
                              etawake_error *error)
{
    const problem_physics *physics = &problem->physics;
    const extrema_task task = {plasma,
                               physics->options.speed,
                               physics_is_crossed(physics) ? CROSSED_PEAK_TOLERANCE
                                                           : PEAK_TOLERANCE,
                               physics->units.potential_factor,
                               .rough = true,
                               .bunch = physics_bunch(physics)};
    if (physics->lacks_wake || (physics_is_bunch(physics) && physics_is_crossed(physics))) {
        return ETAWAKE_OK;
    }
    wake_extrema extrema;
    etawake_code code = extrema_find(&task, &extrema, error);
    findings_set_peak(problem, findings_peak_among(physics, &extrema));
    return code;
}

static etawake_code find_cloud(etawake_problem *problem, const etawake_plasma *plasma,
                               etawake_error *error)
{
    const problem_physics *physics = &problem->physics;
    const problem_scales *scales = &physics->scales;
    cloud_extent *cloud = &problem->found.cloud;
    double level = scales->charge_density / fabs(physics->charge);
    etawake_code code = physics_is_crossed(physics)
                            ? ETAWAKE_OK /* its density cannot be solved */
                            : dense_cloud_of_bunch(plasma, physics->options.speed,
                                                   physics_bunch(physics), level, cloud, error);
    if (physics_is_bunch(physics)) {
        problem->found.density_change = cloud->peak / level;
        problem->found.doubts[DOUBT_CLOUD] =
            isnan(cloud->peak) ? scales_guess_density_change(physics) : cloud->peak / level;
    } else if (cloud->across > 2 * scales->nonlinear_radius) { /* or else that radius judges it */
        problem->found.doubts[DOUBT_CLOUD] = cloud->across / scales->screening_length;
    }
    return code;
}

/* Across a field, the trailing axis runs through the lines where gyrating particles return. The
 * search would be slow there, and miss its tolerance. */
bool findings_have_extrema(const problem_physics *physics)
{
    return !physics->lacks_wake && !physics_is_crossed(physics);
}

static etawake_code find_extrema(etawake_problem *problem, const etawake_plasma *plasma,
                                 etawake_error *error)
{
    const problem_physics *physics = &problem->physics;
    const extrema_task task = {plasma,
                               physics->options.speed,
                               physics->options.tolerance,
                               .charge = physics->units.potential_factor,
                               .spent = &problem->spent_plan,
                               .bunch = physics_bunch(physics),
                               .switches = physics->options.polarity_switching};
    return !findings_have_extrema(physics) ? ETAWAKE_OK
                                           : extrema_find(&task, &problem->found.extrema, error);
}

bool findings_allow_range(const problem_physics *physics)
{
    return !physics_is_bunch(physics) && !physics->grain.floats &&
           !physics->options.polarity_switching;
}

/* The particle ends at 3T/2 of the warmest ions, or of the electrons where there are none. */
static double final_speed(const problem_physics *physics, size_t count, const double *speeds)
{
    double temperature = 0;
    for (size_t i = 0; i < physics->species_count; i++) {
        if (!physics->species[i].electron || physics->scales.omega_p == 0) {
            temperature = fmax(temperature, physics->species[i].temperature);
        }
    }
    if (temperature > 0) {
        return sqrt(3 * temperature / physics->mass);
    }
    double slowest = INFINITY;
    for (size_t n = 0; n < count; n++) {
        slowest = speeds[n] > 0 ? fmin(slowest, speeds[n]) : slowest;
    }
    return (physics->plasma->domain == DOMAIN_STRIP ? DEGENERATE_STOP : COLD_STOP) * slowest;
}

/* In micrometres. */
static etawake_code find_ranges(const problem_physics *physics, size_t count, const double *speeds,
                                double *ranges, etawake_error *error)
{
    const slowing_particle particle = {cutoffs_task(physics, 0), physics->units.force_factor,
                                       physics->mass, final_speed(physics, count, speeds)};
    etawake_code code = range_integrate(&particle, count, speeds, ranges, error);
    for (size_t n = 0; n < count; n++) {
        ranges[n] *= 1e6;
    }
    return code;
}

static etawake_code find_range(etawake_problem *problem, const etawake_plasma *plasma,
                               etawake_error *error)
{
    (void)plasma;
    return find_ranges(&problem->physics, 1, &problem->physics.options.speed, &problem->found.range,
                       error);
}

static etawake_code find_fit_effect(etawake_problem *problem, const etawake_plasma *plasma,
                                    etawake_error *error)
{
    problem->found.fit_effect = 0;
    return problem->physics.has_table ? fit_effect_find(plasma, problem->physics.options.speed,
                                                        &problem->found.fit_effect, error)
                                      : ETAWAKE_OK;
}

static bool can_find(etawake_problem *problem, work_stage stage)
{
    const problem_physics *physics = &problem->physics;
    const key_section *particle = group_of(problem, GROUP_PARTICLE);
    if (stage == STAGE_DRAG && !physics->has_drag) {
        return record_error(problem, "missing", address_of(particle, KEY_K_MAX),
                            "the drag needs a cut-off; give k_max%s",
                            physics->units.si ? ", or give the particle a mass_amu" : "");
    }
    if (stage == STAGE_RANGE && physics_is_bunch(physics)) {
        return record_error(problem, "conflict", bunch_address(problem),
                            "a bunch has no range, since it does not keep its shape as it slows; "
                            "remove sigma_x and sigma_perp for the range of one particle");
    }
    if (stage == STAGE_RANGE && !findings_allow_range(physics)) {
        return record_error(problem, "conflict", WHOLE_PROBLEM, "%s",
                            physics->grain.floats
                                ? "a floating charge changes as the grain slows, so the range "
                                  "cannot be computed; give a fixed charge"
                                : "there is no range with polarity_switching, since the mean drag "
                                  "is 0; remove that key");
    }
    if (stage == STAGE_RANGE && physics->mass == 0) {
        return record_error(problem, "missing", address_of(particle, KEY_PARTICLE_MASS),
                            "the range needs units = 'si' and the particle's mass_amu");
    }
    return physics_certify(problem);
}

static etawake_code run_metered(etawake_problem *problem, stage_work *find, work_meter *meter,
                                etawake_error *error)
{
    etawake_plasma plasma = *problem->physics.plasma;
    plasma.cancel.meter = meter;
    return find(problem, &plasma, error);
}

/* A search that nobody asked for takes FREE_WORK, or as much as was asked for, if that is more. */
static etawake_code run_unasked(etawake_problem *problem, stage_work *find, work_meter *meter,
                                etawake_error *error)
{
    meter->limit = fmax(FREE_WORK, problem->found.asked_work);
    etawake_code code = run_metered(problem, find, meter, error);
    double whole = meter_is_spent(meter) ? plan_grid_work(problem) : 0.0;
    if (whole > 2 * meter->limit) {
        meter->limit = whole;
        code = run_metered(problem, find, meter, error);
    }
    return code;
}

static const struct {
    stage_work *find;
    work_stage after;
    const char *sought; /* if it is a search by which linear response is judged */
    double most_work;   /* if it is asked for; 0 for no limit */
} stages[STAGE_COUNT] = {
    [STAGE_STABILITY] = {.find = find_nothing},
    [STAGE_DRAG] = {.find = find_drag},
    [STAGE_SHARES] = {find_shares, .after = STAGE_DRAG},
    [STAGE_PEAK] = {find_peak, .sought = "first peak"},
    [STAGE_CLOUD] = {find_cloud, STAGE_PEAK, "change of density", MOST_CLOUD_WORK},
    [STAGE_EXTREMA] = {.find = find_extrema},
    [STAGE_RANGE] = {.find = find_range},
    [STAGE_FIT] = {.find = find_fit_effect},
};

/* The wake can be solved without those searches, so their failure only warns. A bunch is then
 * judged by a guess. */
static etawake_code run_stage(etawake_problem *problem, work_stage stage, bool asked,
                              etawake_error *error)
{
    const char *sought = stages[stage].sought;
    work_meter meter = {.limit = stages[stage].most_work > 0 ? stages[stage].most_work : INFINITY};
    etawake_code code = sought && !asked ? run_unasked(problem, stages[stage].find, &meter, error)
                                         : run_metered(problem, stages[stage].find, &meter, error);
    problem->found.asked_work += sought || stage == STAGE_FIT ? 0.0 : (double)meter.spent;
    bool too_dear =
        code == ETAWAKE_CANCELLED && meter_is_spent(&meter) && !cancel_is_asked(problem->cancel);
    if (!sought || code == ETAWAKE_OK || (code == ETAWAKE_CANCELLED && !too_dear)) {
        return code;
    }
    problem->found.too_dear[stage] = too_dear;
    if ((!too_dear || stage == STAGE_PEAK) && !physics_is_bunch(&problem->physics)) {
        record_warning(
            problem, "peak_not_found", WHOLE_PROBLEM,
            "cannot find the wake's %s, which is needed to check that linear response is valid: %s",
            sought,
            too_dear ? "the search would take longer than the rest of the calculation"
                     : error->message);
    }
    return ETAWAKE_OK;
}

static bool run_stages(etawake_problem *problem, work_stage stage, bool asked)
{
    bool *done = problem->found.done;
    const work_stage in_turn[] = {done[stage] ? STAGE_NONE : stages[stage].after, stage};
    for (size_t n = 0; n < sizeof in_turn / sizeof *in_turn; n++) {
        work_stage own = in_turn[n];
        etawake_error error;
        if (own != STAGE_NONE && !done[own]) {
            done[own] = can_find(problem, own) &&
                        record_outcome(problem, "not_solved", WHOLE_PROBLEM,
                                       run_stage(problem, own, asked, &error), &error);
            if (!done[own]) {
                return false;
            }
        }
    }
    return true;
}

bool findings_need(etawake_problem *problem, work_stage stage)
{
    return run_stages(problem, stage, true);
}

bool findings_judge(etawake_problem *problem)
{
    return run_stages(problem, problem->physics.units.si ? STAGE_CLOUD : STAGE_NONE, false);
}

etawake_code etawake_problem_assess(etawake_problem *problem, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (require_resolved(problem) && physics_certify(problem) &&
        findings_need(problem, problem->physics.has_drag ? STAGE_DRAG : STAGE_NONE)) {
        findings_judge(problem);
    }
    return call_outcome(problem, error);
}

etawake_code etawake_problem_ranges(etawake_problem *problem, size_t count,
                                    const double *energies_ev, double *ranges, etawake_error *error)
{
    BEGIN_CALL(problem, error);
    if (!require_resolved(problem) ||
        !require_argument(problem, energies_ev, "array of energies") ||
        !require_argument(problem, ranges, "array of ranges") || !can_find(problem, STAGE_RANGE)) {
        return call_outcome(problem, error);
    }
    double *speeds = calloc(count + 1, sizeof *speeds);
    bool sound = require_memory(problem, speeds);
    for (size_t n = 0; speeds && sound && n < count; n++) {
        speeds[n] = particle_speed(problem->physics.mass, energies_ev[n]);
        sound = !(energies_ev[n] < 0 || energies_ev[n] > NUMBER_LARGEST) ||
                record_error(problem, "out_of_range", WHOLE_PROBLEM,
                             "energy %zu is %g eV; it must be from 0 to %g", n, energies_ev[n],
                             NUMBER_LARGEST);
    }
    if (speeds && sound) {
        etawake_error failure;
        record_outcome(problem, "not_solved", WHOLE_PROBLEM,
                       find_ranges(&problem->physics, count, speeds, ranges, &failure), &failure);
    }
    free(speeds);
    return call_outcome(problem, error);
}
