/* One inversion: its pieces, and how they and the rings share the tolerance. */
#include <math.h>

#include "solver/romberg/piece.h"
#include "solver/romberg/romberg.h"

/* Parts of the tolerance. What they leave is for rounding within the integral. */
#define TRUNCATION_SHARE 0.4
#define SMOOTH_SHARE 0.4
#define WAVE_SHARE 0.03
#define LAST_ROUNDING_SHARE 0.02 /* in forming phi/phi_0 from the integral */

/* The rings' exposure, integrated over u, is seldom above this. */
#define USUAL_EXPOSURE 4.0

/* Where it is, or rounding takes much of the tolerance, the point is done again with an aim that is
 * tighter by this factor. */
#define SECOND_AIM (1.0 / 16)

/* Nearer to the charge than this many Debye lengths, phi - phi_0 is that of the origin to all
 * digits. Nearer to the axis than this many radians, a point is on it. */
#define NEGLIGIBLE 1e-30

static int first_level(double tolerance, double field_gain)
{
    double allowed = tolerance * (SMOOTH_SHARE / USUAL_EXPOSURE);
    int level = 0;
    while (level < RING_LEVELS - 1 && (ring_levels[level].error[POTENTIAL] > allowed * 1.001 ||
                                       ring_levels[level].error[FIELD] * field_gain > allowed)) {
        level++;
    }
    return level;
}

static outer_integral begin(const romberg_plan *plan, double x, double y, double tolerance)
{
    double unit = plan->table.largest_root;
    double r = hypot(x, y);
    outer_integral integral = {.kernel = plan->kernel};
    ray_job *job = &integral.job;
    *job = (ray_job){.table = &plan->table, .rules = &plan->rules, .r = NEGLIGIBLE / unit, .x = 1};
    if (r > job->r) {
        job->r = r;
        job->x = fabs(x) > NEGLIGIBLE * r ? x / r : 0.0;
        job->y = y > NEGLIGIBLE * r ? y / r : 0.0;
    }
    job->crossing = (direction){job->y, job->x * job->x / (1 + job->y)};
    job->field = (plan->task->fields & ETAWAKE_ELECTRIC) != 0;

    /* Within a Debye length the tolerance shrinks with r, which keeps phi - phi_0 accurate. */
    integral.tolerance[POTENTIAL] = tolerance * fmin(1.0, job->r * unit);
    integral.tolerance[FIELD] = tolerance;
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        job->wave_tolerance[quantity] = WAVE_SHARE * integral.tolerance[quantity];
    }
    job->level = first_level(tolerance, job->field ? job->r * unit : 0.0);
    return integral;
}

/* The integrand is singular where the ring first touches t = 0, and nearly so at sonic points. */
static void integrate_pieces(outer_integral *integral)
{
    const response_table *table = integral->job.table;
    direction crossing = integral->job.crossing;
    direction low = {0.0, 1.0};
    double share = TRUNCATION_SHARE / (table->sonic_count + 2);
    double spare = 0.0;
    for (int n = 0; n <= table->sonic_count; n++) {
        double end = n < table->sonic_count ? table->sonic[n] : 1.0;
        direction high = {end, 1 - end};
        if (direction_distance(low, crossing) > 0.0 && direction_distance(crossing, high) > 0.0) {
            spare = piece_integrate(integral, low, crossing, share + spare);
            low = crossing;
        }
        if (direction_distance(low, high) > 0.0) {
            spare = piece_integrate(integral, low, high, share + spare);
            low = high;
        }
    }
}

static double total_error(const outer_integral *integral, int quantity)
{
    return integral->truncation[quantity] + integral->ring_error[quantity] +
           sqrt(integral->rounding_squared[quantity]) + integral->common_rounding[quantity];
}

/* Whether a quantity missed the tolerance through errors that a tighter aim would shrink. */
static bool worth_another_try(const outer_integral *integral)
{
    for (int quantity = 0; quantity <= (int)integral->job.field; quantity++) {
        double tolerance = integral->tolerance[quantity] * (1 - LAST_ROUNDING_SHARE);
        double fixed = integral->common_rounding[quantity];
        if (integral->job.level == RING_LEVELS - 1) {
            fixed += integral->ring_error[quantity];
        }
        double error = total_error(integral, quantity);
        if (error > tolerance && fixed + SECOND_AIM * (error - fixed) < tolerance) {
            return true;
        }
    }
    return false;
}

void romberg_invert(const romberg_plan *plan, double x, double y, point_result *result)
{
    outer_integral integral = begin(plan, x, y, plan->task->tolerance);
    integrate_pieces(&integral);
    if (worth_another_try(&integral)) {
        uint64_t spent = integral.eta_evaluations;
        integral = begin(plan, x, y, SECOND_AIM * plan->task->tolerance);
        integrate_pieces(&integral);
        integral.eta_evaluations += spent;
    }
    *result = (point_result){
        .induced = integral.value[POTENTIAL] / integral.job.r,
        .error = total_error(&integral, POTENTIAL),
        .field = {integral.value[FIELD_X], integral.value[FIELD_Y]},
        .field_error = integral.job.field ? total_error(&integral, FIELD) : 0.0,
        .eta_evaluations = integral.eta_evaluations,
    };
}
