/* F = -(1/2 pi^2) int d(Omega) n Im G over half the sphere, with the G of plasma/drag.h. */
#include "solver/oblique/sphere.h"

/* Of the integral of the integrand's size: the first aim, and what rounding leaves where opposed
 * streams cancel. */
#define FIRST_AIM 1e-8
#define LAST_AIM 1e-12

/* In nodes: some ten seconds for each part. */
enum { WORK_LIMIT = 1 << 25, CANCEL_INTERVAL = 1 << 13 };

/* The scalar is the size. Im G needs an Im Phi that keeps its digits, so Phi is found again. */
static void integrand(sphere_integral *integral, const arc_pass *pass, const meridian_nodes *nodes,
                      arc_sums *sums)
{
    const meridian *line = &integral->line;
    for (int n = 0; n < pass->count; n++) {
        etawake_plasma seen;
        vector3 unit = meridian_direction(line, nodes, n);
        plasma_project(line->plasma, line->speed, unit, &seen);
        drag_part part = *(const drag_part *)integral->context;
        if (!bunch_is_point(part.bunch)) { /* these waves see a round one */
            part.bunch.along = part.bunch.across =
                hypot(unit.x * part.bunch.along, hypot(unit.y, unit.z) * part.bunch.across);
        }
        drag_sample sample = drag_integrand(&seen, 0.0, direction_of(1.0), part);
        double weight = pass->weight[n] * nodes->cosine[n] / (2 * PI * PI);
        double pull = -weight * cimag(sample.value);
        sums->classes[0][n % NODE_CLASSES] += fabs(pull);
        sums->classes[1][n % NODE_CLASSES] += pull * nodes->sine[n];
        sums->classes[2][n % NODE_CLASSES] += pull * nodes->cosine[n];
        sums->error[FIELD] += fmin(weight * sample.noise, LAST_AIM * fabs(pull));
    }
}

static arc_integral integrate(const sphere_plan *plan, const drag_part *part, double tolerance,
                              work_budget *work)
{
    sphere_integral integral = {
        plan,        integrand, part, .has_vector = true, .tolerance = {INFINITY, tolerance},
        .work = work};
    work->limit = work->spent + WORK_LIMIT;
    return sphere_integrate(&integral);
}

/* A component that a plane of symmetry cancels comes out as a few units of rounding. */
static vector3 without_rounding(vector3 force)
{
    double least = 16 * DBL_EPSILON * vector_length(force);
    return (vector3){fabs(force.x) < least ? 0.0 : force.x, fabs(force.y) < least ? 0.0 : force.y,
                     fabs(force.z) < least ? 0.0 : force.z};
}

/* A rough pass finds the size. If the parts then cancel, they are found again. */
etawake_code oblique_drag(const solver_task *task, const drag_part *parts, int count,
                          vector3 *forces, double *roughness, etawake_error *error)
{
    *roughness = 0.0;
    sphere_plan plan;
    sphere_plan_fill(&task->plasma, task->speed, task->instruction_set, &plan);
    work_budget work = {.cancel = task->plasma.cancel, .interval = CANCEL_INTERVAL};
    double size = 0.0;
    for (int n = 0; n < count; n++) {
        size += integrate(&plan, &parts[n], INFINITY, &work).value[0];
    }
    double aim = FIRST_AIM * size + DBL_MIN;
    for (int round = 0; round < 2 && !work.cancelled; round++) {
        double allowed = 8 * LAST_AIM * size;
        double largest_error = 0.0;
        bool settled = true;
        for (int n = 0; n < count; n++) {
            arc_integral found = integrate(&plan, &parts[n], aim, &work);
            vector3 force = vector_load(found.value + 1);
            forces[n] = without_rounding(force);
            allowed += DRAG_PROMISED_ERROR * vector_length(force);
            largest_error =
                fmax(largest_error, isnan(found.error[FIELD]) ? INFINITY : found.error[FIELD]);
            settled &= found.limit_reached == ETAWAKE_CAUSE_NONE;
        }
        if (largest_error <= allowed && !work.cancelled) {
            return ETAWAKE_OK;
        }
        if (!settled) {
            break;
        }
        aim = allowed / 2;
    }
    return work.cancelled ? cancel_failure(error)
                          : FAIL(error, ETAWAKE_UNSUPPORTED,
                                 "the drag cannot be found to a relative error of %g, because its "
                                 "integral did not converge within the work limit; %s",
                                 DRAG_PROMISED_ERROR,
                                 bunch_is_point(parts->bunch)
                                     ? "k_max should lie well above the inverse Debye length"
                                     : "try a rounder or smaller bunch");
}
