/* Romberg integration over one piece of the range of u. */
#include <math.h>

#include "solver/romberg/outer_integral.h"
#include "solver/romberg/tableau.h"

/* More nodes cannot mend an error that is within this part of the rings' own bound. See
 * scripts/tables/tune.py. */
#define RING_NOISE 0.125

/* In units of the tolerance: the random rounding that a piece aims for, and gives up at. */
#define ROUNDING_SHARE 0.1
#define ROUNDING_REACH 10.0

enum { MAX_HALVINGS = 24 };

/* The trapezoid rule at one level. Sums are means over the nodes, not yet times the length. */
typedef struct level {
    int intervals;
    ray_sums mean;
    double intervals_for_phase;
} level;

/* Makes the first level, if `rule` is empty, or else doubles it. */
static void refine(outer_integral *integral, direction low, direction high, level *rule)
{
    bool first = rule->intervals == 0;
    int stride = first ? 1 : 2;
    ray_pass pass = {low, high, rule->intervals, first ? FIRST_INTERVALS : rule->intervals,
                     stride * RESOLVED_PHASE_STEP};
    ray_sums sums;
    integral->kernel(&integral->job, &pass, &sums);
    integral->eta_evaluations += sums.eta_evaluations;
    work_spend(integral->work, (uint64_t)pass.count);
    rule->intervals += pass.count;
    rule->intervals_for_phase = pass.count * sums.largest_phase_step / RESOLVED_PHASE_STEP;

    double step = 1.0 / rule->intervals;
    for (int part = 0; part <= ray_job_last_integrand(&integral->job); part++) {
        tableau_add(rule->mean.classes[part], sums.classes[part], step, first);
    }
    for (int kind = 0; kind <= (int)integral->job.field; kind++) {
        rule->mean.ring_error[kind] =
            rule->mean.ring_error[kind] / 2 + sums.ring_error[kind] * step;
        rule->mean.rounding_squared[kind] =
            rule->mean.rounding_squared[kind] / 4 + sums.rounding_squared[kind] * step * step;
        rule->mean.common_rounding[kind] =
            rule->mean.common_rounding[kind] / 2 + sums.common_rounding[kind] * step;
        rule->mean.unresolved[kind] = sums.unresolved[kind] / pass.count;
    }
}

typedef struct estimate {
    double value[INTEGRANDS];
    double error[ERROR_KINDS];
    double need; /* the part of the tolerance taken by errors that more nodes would mend */
} estimate;

static estimate assess(const outer_integral *integral, const level *rule, double length)
{
    estimate found = {{0}, {0}, 0.0};
    for (int part = POTENTIAL; part <= ray_job_last_integrand(&integral->job); part++) {
        double error = 0.0;
        found.value[part] = length * tableau_extrapolate(rule->mean.classes[part], &error);
        int kind = error_kind_of(part);
        error = length * (error + rule->mean.unresolved[kind]);
        found.error[kind] = isnan(error)                ? INFINITY
                            : error > found.error[kind] ? error
                                                        : found.error[kind];
        double noise =
            sqrt(rule->mean.rounding_squared[kind]) + RING_NOISE * rule->mean.ring_error[kind];
        noise = length * noise + END_ERROR * fabs(found.value[part]);
        double need = error / integral->tolerance[kind];
        if (error > noise && need > found.need) {
            found.need = need;
        }
        /* Random rounding averages out over more nodes, which are worth it while it is in reach. */
        double random =
            length * sqrt(rule->mean.rounding_squared[kind]) / integral->tolerance[kind];
        if (rule->intervals < MAX_INTERVALS && random > ROUNDING_SHARE && random < ROUNDING_REACH) {
            found.need = INFINITY;
        }
    }
    return found;
}

static void accept(outer_integral *integral, const level *rule, const estimate *found,
                   double length)
{
    for (int part = 0; part < INTEGRANDS; part++) {
        integral->value[part] += found->value[part];
    }
    for (int kind = 0; kind < ERROR_KINDS; kind++) {
        integral->truncation[kind] += found->error[kind];
        integral->ring_error[kind] += length * rule->mean.ring_error[kind];
        integral->rounding_squared[kind] += length * length * rule->mean.rounding_squared[kind];
        integral->common_rounding[kind] +=
            length * sqrt(complex_norm(rule->mean.common_rounding[kind]));
    }
}

/* Taken apart, fast waves also shed most of their rounding. So that is done even for an error which
 * is within the rounding, and which more nodes would not mend. */
static bool is_better_apart(const outer_integral *integral, const level *rule,
                            const estimate *found, double share)
{
    bool done = found->need <= share;
    bool within = found->error[POTENTIAL] <= share * integral->tolerance[POTENTIAL] &&
                  found->error[FIELD] <= share * integral->tolerance[FIELD];
    bool stuck = !done && rule->intervals == MAX_INTERVALS;
    double wanted = stuck ? 2 * MAX_INTERVALS : rule->intervals_for_phase;
    return !(done && within) && wanted > integral->apart_intervals;
}

static double take_apart(outer_integral *integral, direction low, direction high, double share);

/* With `may_separate`, the waves may be taken apart. A piece that the finest rule cannot do even
 * then is halved. */
static double integrate(outer_integral *integral, direction low, direction high, double share,
                        int halvings, bool may_separate)
{
    double length = direction_distance(low, high);
    level rule = {0};
    while (rule.intervals < MAX_INTERVALS) {
        refine(integral, low, high, &rule);
        estimate found = assess(integral, &rule, length);
        bool may_go_on = work_remains(integral->work);
        if (may_separate && may_go_on && is_better_apart(integral, &rule, &found, share)) {
            return take_apart(integral, low, high, share);
        }
        bool done = found.need <= share;
        if (done || !may_go_on || (rule.intervals == MAX_INTERVALS && halvings == MAX_HALVINGS)) {
            accept(integral, &rule, &found, length);
            if (!done && integral->limit_reached == ETAWAKE_CAUSE_NONE) {
                integral->limit_reached = ETAWAKE_CAUSE_UNSETTLED;
            }
            return done ? share - found.need : 0.0;
        }
    }
    direction middle = direction_between(low, high, 0.5);
    double left = integrate(integral, low, middle, share / 2, halvings + 1, may_separate);
    return integrate(integral, middle, high, share / 2 + left, halvings + 1, may_separate);
}

/* Where Re Phi > 0 a wave is damped faster than it turns, so only the rest needs this. */
static double take_apart(outer_integral *integral, direction low, direction high, double share)
{
    const response_table *table = integral->job.table;
    direction end = response_table_next_zero(table, low, high);
    double later = direction_distance(end, high) > 0.0 ? share / 2 : 0.0;
    share -= later;
    direction middle = direction_between(low, end, 0.5);
    const response_panel *panel = response_table_find(table, table->panels, middle);
    if (creal(response_panel_polynomial(panel, middle)) < 0.0) {
        double left = waves_integrate(integral, low, end, share / 2);
        integral->job.waves_apart = true;
        share = integrate(integral, low, end, share / 2 + left, 0, false);
        integral->job.waves_apart = false;
    } else {
        share = integrate(integral, low, end, share, 0, false);
    }
    return later > 0.0 ? take_apart(integral, end, high, share + later) : share;
}

double piece_integrate(outer_integral *integral, direction low, direction high, double share)
{
    return integrate(integral, low, high, share, 0, true);
}
