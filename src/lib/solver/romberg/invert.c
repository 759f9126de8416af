/* One inversion: its pieces, and how they and the rings share the tolerance. */
#include <math.h>
#include <stdlib.h>

#include "plasma/scales.h"
#include "solver/romberg/outer_integral.h"
#include "solver/romberg/romberg.h"

/* Parts of the tolerance. What they leave is for rounding within the integral. */
#define TRUNCATION_SHARE 0.4
#define SMOOTH_SHARE 0.4 /* for rings that are done by quadrature, as few are */
#define RING_SHARE 0.15
#define LAST_ROUNDING_SHARE 0.02 /* in forming phi/phi_0 from the integral */

/* Rounding that would stay within this part even if every ring had the largest beta is small. */
#define SMALL_ROUNDING_SHARE 0.03

/* The series and the expansion may err by this many times a ring's tolerance, as only the rings
 * near where they meet do. At the finest level there is no second try, so it is the second number.
 */
#define MEETING_ALLOWANCE 16.0
#define LAST_MEETING_ALLOWANCE 2.0

/* The rings' error scale, integrated over u, is seldom above this. See scripts/tables/tune.py. */
#define USUAL_ERROR_SCALE 4.0

/* Where it is, or rounding takes much of the tolerance, the point is done again with an aim that is
 * tighter by this factor: about one ring level. */
#define SECOND_AIM (1.0 / 16)

/* Nearer to the charge than this many Debye lengths, phi - phi_0 is that of the origin to all
 * digits. Nearer to an axis than this part of the thinnest layer, a point is on it. */
#define NEGLIGIBLE 1e-30

/* A piece's first nodes lie at 2e-7, 3e-5, 4e-4, 2e-3, 0.008, 0.02 and 0.04 of its length from
 * either end. Structure on a scale of 1/PIECE_RATIO of the length thus has a node in each octave,
 * which the error estimate needs: what lies between two nodes changes no level. */
#define PIECE_RATIO 32.0

/* Past this many nodes in u, a few tenths of a second's worth, nothing is refined. */
#define WORK_LIMIT ((uint64_t)1 << 21)

/* The furthest that a piece from `low` may reach. Phi has structure on the scale of its layers,
 * and the integrand, wherever |beta t| passes 1, on the scale of the distance from them. */
static direction longest_piece(direction low, plasma_layers layers)
{
    double length = PIECE_RATIO * fmax(low.u, layers.u);
    double rest = PIECE_RATIO * layers.rest < low.rest ? low.rest / PIECE_RATIO : 0.0;
    return length < low.rest - rest ? direction_of(low.u + length) : (direction){1 - rest, rest};
}

/* Whether the first level's nodes on a piece lie further apart at a dip than the dip is wide. A
 * barely damped wave comes from within that width, and no level's change would show it. */
static bool steps_over(const piece_nodes *nodes, direction low, direction high, response_dip dip)
{
    double length = direction_distance(low, high);
    double nearer = fmin(direction_distance(low, dip.at), direction_distance(dip.at, high));
    int n = 2;
    while (n < FIRST_INTERVALS / 2 && nodes->from_low[n] * length < nearer) {
        n++;
    }
    return (nodes->from_low[n] - nodes->from_low[n - 1]) * length > dip.width;
}

/* Stores the ends, if `ends` is not NULL, and counts them. */
static int find_ends(const romberg_plan *plan, plasma_layers layers, direction *ends)
{
    const response_dip *dip = plan->table.dips;
    const response_dip *last = dip + plan->table.dip_count;
    int count = 0;
    for (direction end = direction_of(0.0); end.rest > 0.0; count++) {
        direction low = end;
        end = longest_piece(low, layers);
        for (; dip < last && direction_distance(dip->at, end) >= 0.0; dip++) {
            if (steps_over(&plan->rules.piece, low, end, *dip)) {
                end = dip++->at;
                break;
            }
        }
        if (ends != NULL) {
            ends[count] = end;
        }
    }
    return count;
}

bool romberg_lay_pieces(romberg_plan *plan)
{
    plasma_layers layers = plasma_layers_of(&plan->points.task->plasma, plan->points.task->speed);
    plan->axis_angle = NEGLIGIBLE * fmin(layers.u, sqrt(layers.rest));
    plan->ends = calloc((size_t)find_ends(plan, layers, NULL) + 1, sizeof *plan->ends);
    plan->end_count = plan->ends != NULL ? find_ends(plan, layers, plan->ends) : 0;
    return plan->ends != NULL;
}

static int first_level(double tolerance, double field_gain)
{
    double allowed = tolerance * (SMOOTH_SHARE / USUAL_ERROR_SCALE);
    int level = 0;
    while (level < RING_LEVELS - 1 && (ring_levels[level].error[POTENTIAL] > allowed * 1.001 ||
                                       ring_levels[level].error[FIELD] * field_gain > allowed)) {
        level++;
    }
    return level;
}

static outer_integral begin(const romberg_plan *plan, double x, double y, double tolerance,
                            work_budget *work)
{
    double unit = plan->table.largest_root;
    double r = hypot(x, y);
    outer_integral integral = plan->empty;
    integral.work = work;
    ray_job *job = &integral.job;
    *job = (ray_job){.table = &plan->table, .rules = &plan->rules, .r = NEGLIGIBLE / unit, .x = 1};
    if (r > job->r) {
        job->r = r;
        job->x = fabs(x) > plan->axis_angle * r ? x / r : 0.0;
        job->y = y > plan->axis_angle * r ? y / r : 0.0;
    }
    job->crossing = (direction){job->y, job->x * job->x / (1 + job->y)};
    job->field = (plan->points.task->fields & ETAWAKE_ELECTRIC) != 0;

    /* Within the screening length the tolerance shrinks with r, to keep phi - phi_0 accurate. */
    bool induced = (plan->points.task->fields & ETAWAKE_INDUCED) != 0;
    integral.tolerance[POTENTIAL] =
        tolerance * (induced ? fmin(1.0, job->r * plan->points.screening) : 1);
    integral.tolerance[FIELD] = tolerance;
    double size = job->r * unit;
    job->level = first_level(tolerance, job->field ? size : 0.0);
    job->meeting_allowance =
        job->level < RING_LEVELS - 1 ? MEETING_ALLOWANCE : LAST_MEETING_ALLOWANCE;
    job->rounding_is_small =
        ray_job_common_rounding(job) * size * size * (job->field ? size : 1.0) <
        SMALL_ROUNDING_SHARE * integral.tolerance[POTENTIAL];
    return integral;
}

/* Half of the rings' share is spread evenly over u, and half over the pieces. So the short pieces
 * of a thin layer, where beta is large, are not asked for all its digits. */
static double integrate_piece(const romberg_plan *plan, outer_integral *integral, direction low,
                              direction high, double share)
{
    double density = 0.5 + 0.5 / ((plan->end_count + 1) * direction_distance(low, high));
    for (int kind = 0; kind < ERROR_KINDS; kind++) {
        integral->job.ring_tolerance[kind] = RING_SHARE * density * integral->tolerance[kind];
    }
    return piece_integrate(integral, low, high, share);
}

/* Each point has one more end, where the ring first touches t = 0 and the integrand is singular. */
static void integrate_pieces(const romberg_plan *plan, outer_integral *integral)
{
    direction crossing = integral->job.crossing;
    direction low = direction_of(0.0);
    double share = TRUNCATION_SHARE / (plan->end_count + 1);
    double spare = 0.0;
    integral->work->limit = integral->work->spent + WORK_LIMIT;
    for (int n = 0; n < plan->end_count && !integral->work->cancelled; n++) {
        direction high = plan->ends[n];
        if (direction_distance(low, crossing) > 0.0 && direction_distance(crossing, high) > 0.0) {
            spare = integrate_piece(plan, integral, low, crossing, share + spare);
            low = crossing;
        }
        if (direction_distance(low, high) > 0.0) {
            spare = integrate_piece(plan, integral, low, high, share + spare);
            low = high;
        }
    }
    waves_finish(integral);
}

static double total_error(const outer_integral *integral, int kind)
{
    return integral->truncation[kind] + integral->ring_error[kind] +
           sqrt(integral->rounding_squared[kind]) + integral->common_rounding[kind];
}

/* Whether phi or E missed the tolerance through errors that a tighter aim would shrink. */
static bool worth_another_try(const outer_integral *integral)
{
    if (integral->limit_reached != ETAWAKE_CAUSE_NONE || !work_remains(integral->work)) {
        return false;
    }
    for (int kind = 0; kind <= (int)integral->job.field; kind++) {
        double tolerance = integral->tolerance[kind] * (1 - LAST_ROUNDING_SHARE);
        double fixed = integral->common_rounding[kind];
        if (integral->job.level == RING_LEVELS - 1) {
            fixed += integral->ring_error[kind];
        }
        double error = total_error(integral, kind);
        if (error > tolerance && fixed + SECOND_AIM * (error - fixed) < tolerance) {
            return true;
        }
    }
    return false;
}

point_result romberg_invert(const void *state, vector3 at, work_budget *work)
{
    const romberg_plan *plan = state;
    outer_integral integral = begin(plan, at.x, fabs(at.y), plan->points.task->tolerance, work);
    integrate_pieces(plan, &integral);
    if (worth_another_try(&integral)) {
        uint64_t spent = integral.eta_evaluations;
        integral = begin(plan, at.x, fabs(at.y), SECOND_AIM * plan->points.task->tolerance, work);
        integrate_pieces(plan, &integral);
        integral.eta_evaluations += spent;
    }
    double error = total_error(&integral, POTENTIAL);
    double outward = integral.value[FIELD_Y];
    return (point_result){
        .induced = integral.value[POTENTIAL] / integral.job.r,
        .error = error,
        .induced_error = error / integral.job.r,
        .field = {integral.value[FIELD_X],
                  at.y < 0.0   ? -outward
                  : at.y > 0.0 ? outward
                               : 0.0,
                  0.0},
        .field_error = integral.job.field ? total_error(&integral, FIELD) : 0.0,
        .cause = integral.limit_reached ? integral.limit_reached : ETAWAKE_CAUSE_ROUNDING,
        .eta_evaluations = integral.eta_evaluations,
    };
}
