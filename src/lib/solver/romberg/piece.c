#include "solver/romberg/piece.h"

#include <math.h>

/* The trapezoid rule is exact for a wave that steps by less than 2 pi between nodes. The rest
 * of that is room for a wave whose frequency changes along the piece. */
#define RESOLVED_PHASE_STEP 4.0

/* The difference of two levels is the samples' Fourier coefficient at half the sampling rate. That
 * is real, so it can vanish by chance. The one at 7/16 is complex and does not. With coefficients
 * that fall as n^-8 the first should be (7/8)^8 = 0.34 of the second, and it counts as at least
 * this. */
#define GUARD_FRACTION 0.125

/* The map's slope starts as (8s)^7/0.545, so by Euler and Maclaurin the last two levels differ by
 * 2 (8^7/0.545) 256^-8 / 240 = 1.7e-15 of the piece, however short it is. This is twice that. */
#define END_ERROR 4e-15

/* More nodes cannot mend an error that is within this part of the rings' own bound. See
 * scripts/tables/tune.py. */
#define RING_NOISE 0.125

/* In units of the tolerance: the random rounding that a piece aims for, and gives up at. */
#define ROUNDING_SHARE 0.1
#define ROUNDING_REACH 10.0

/* Waves take at least this many times the nodes of one to a wavelength in u and two around a ring:
 * 1.6 for the resolved phase step, 1.5 each for doubling and for the map, 2 for the levels that are
 * lost in halving, and 1.6 for Gauss's rule. */
#define WAVE_WORK_FACTOR 11.0

/* Once a point is sure to miss, this many more values of eta go into its best value. */
#define LOST_POINT_WORK ((uint64_t)1 << 22)

/* Placing a ray costs about as much as this many values of eta on it. */
enum { RAY_WORK = 8 };

enum { MAX_HALVINGS = 24, TABLEAU_ROWS = 4 };

/* The trapezoid rule at one level. Sums are means over the nodes, not yet times the length. */
typedef struct level {
    int intervals;
    double classes[INTEGRANDS][NODE_CLASSES];
    double ring_error[QUANTITIES];
    double rounding_squared[QUANTITIES];
    double complex common_rounding[QUANTITIES];
    double unresolved[QUANTITIES];
    double intervals_for_phase;
    double least_work;
    bool skipped_waves;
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
    work_spend(integral->work, sums.eta_evaluations + (uint64_t)pass.count * RAY_WORK);
    rule->least_work = sums.least_work;
    rule->skipped_waves |= sums.skipped_waves;
    rule->intervals += pass.count;
    rule->intervals_for_phase = pass.count * sums.largest_phase_step / RESOLVED_PHASE_STEP;

    double step = 1.0 / rule->intervals;
    for (int part = 0; part < INTEGRANDS; part++) {
        double *classes = rule->classes[part];
        const double *added = sums.classes[part];
        double merged[NODE_CLASSES];
        for (size_t n = 0; n < NODE_CLASSES / 2; n++) {
            merged[2 * n] = (classes[n] + classes[n + NODE_CLASSES / 2]) / 2;
            merged[2 * n + 1] = (added[n] + added[n + NODE_CLASSES / 2]) * step;
        }
        for (int n = 0; n < NODE_CLASSES; n++) {
            classes[n] = first ? added[n] * step : merged[n];
        }
    }
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        rule->ring_error[quantity] =
            rule->ring_error[quantity] / 2 + sums.ring_error[quantity] * step;
        rule->rounding_squared[quantity] =
            rule->rounding_squared[quantity] / 4 + sums.rounding_squared[quantity] * step * step;
        rule->common_rounding[quantity] =
            rule->common_rounding[quantity] / 2 + sums.common_rounding[quantity] * step;
        rule->unresolved[quantity] = sums.unresolved[quantity] / pass.count;
    }
}

static double guard_coefficient(const double classes[static NODE_CLASSES])
{
    /* cos(n pi/8); the sine is four places behind. */
    static const double wheel[NODE_CLASSES] = {
        1,  0.92387953251128674,  M_SQRT1_2,  0.38268343236508977,
        0,  -0.38268343236508977, -M_SQRT1_2, -0.92387953251128674,
        -1, -0.92387953251128674, -M_SQRT1_2, -0.38268343236508977,
        0,  0.38268343236508977,  M_SQRT1_2,  0.92387953251128674};
    double real = 0.0;
    double imaginary = 0.0;
    for (int n = 0; n < NODE_CLASSES; n++) {
        real += classes[n] * wheel[7 * n % NODE_CLASSES];
        imaginary += classes[n] * wheel[(7 * n + 12) % NODE_CLASSES];
    }
    return 2 * sqrt(real * real + imaginary * imaginary);
}

/* The last rows of Romberg's tableau, with the error exponents MAP_POWER + 1, + 3, ... that the map
 * leaves. Returns the entry of the column that has settled best, and stores its error. */
static double extrapolate(const double classes[static NODE_CLASSES], double *error)
{
    double column[TABLEAU_ROWS] = {0}; /* the finest rule first */
    for (int row = 0; row < TABLEAU_ROWS; row++) {
        for (int n = 0; n < NODE_CLASSES; n += 1 << row) {
            column[row] += classes[n] * (1 << row);
        }
    }
    double best = column[0];
    double least_change = fabs(column[0] - column[1]);
    for (int order = 1; order < TABLEAU_ROWS - 1; order++) {
        double factor = 1.0 / ((1 << (MAP_POWER + 2 * order - 1)) - 1);
        for (int row = 0; row < TABLEAU_ROWS - order; row++) {
            column[row] += (column[row] - column[row + 1]) * factor;
        }
        if (fabs(column[0] - column[1]) < least_change) {
            least_change = fabs(column[0] - column[1]);
            best = column[0];
        }
    }
    double guard = GUARD_FRACTION * guard_coefficient(classes);
    *error = guard > least_change ? guard : least_change;
    return best;
}

typedef struct estimate {
    double value[INTEGRANDS];
    double error[QUANTITIES];
    double need; /* the part of the tolerance taken by errors that more nodes would mend */
} estimate;

static estimate assess(const outer_integral *integral, const level *rule, double length)
{
    estimate found = {{0}, {0}, 0.0};
    int last = !integral->job.field ? POTENTIAL : integral->job.y > 0.0 ? FIELD_Y : FIELD_X;
    for (int part = POTENTIAL; part <= last; part++) {
        double error = 0.0;
        found.value[part] = length * extrapolate(rule->classes[part], &error);
        int quantity = part == POTENTIAL ? POTENTIAL : FIELD;
        error = length * (error + rule->unresolved[quantity]);
        found.error[quantity] = fmax(found.error[quantity], isnan(error) ? INFINITY : error);
        double noise =
            sqrt(rule->rounding_squared[quantity]) + RING_NOISE * rule->ring_error[quantity];
        noise = length * noise + END_ERROR * fabs(found.value[part]);
        double need = error / integral->tolerance[quantity];
        if (error > noise && need > found.need) {
            found.need = need;
        }
        /* Random rounding averages out over more nodes, which are worth it while it is in reach. */
        double random =
            length * sqrt(rule->rounding_squared[quantity]) / integral->tolerance[quantity];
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
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        integral->truncation[quantity] += found->error[quantity];
        integral->ring_error[quantity] += length * rule->ring_error[quantity];
        integral->rounding_squared[quantity] += length * length * rule->rounding_squared[quantity];
        integral->common_rounding[quantity] +=
            length * sqrt(complex_norm(rule->common_rounding[quantity]));
    }
}

/* Why a piece that needs more nodes cannot have them, or ETAWAKE_CAUSE_NONE if it can. */
static etawake_cause limit_for(const work_budget *work, const level *rule, int halvings)
{
    if ((double)work->spent + WAVE_WORK_FACTOR * rule->least_work > (double)work->limit) {
        return rule->least_work > 0.0 ? ETAWAKE_CAUSE_WAVES : ETAWAKE_CAUSE_UNSETTLED;
    }
    bool finest = rule->intervals == MAX_INTERVALS && halvings == MAX_HALVINGS;
    return finest || work->cancelled ? ETAWAKE_CAUSE_UNSETTLED : ETAWAKE_CAUSE_NONE;
}

/* Waves are the first cause of any other limit, since they use up the work. */
static void give_up(outer_integral *integral, etawake_cause cause)
{
    work_budget *work = integral->work;
    if (integral->limit_reached != ETAWAKE_CAUSE_WAVES) {
        integral->limit_reached = cause;
    }
    bool lost = integral->truncation[POTENTIAL] + integral->ring_error[POTENTIAL] >
                integral->tolerance[POTENTIAL];
    if (lost && work->limit > work->spent + LOST_POINT_WORK) {
        work->limit = work->spent + LOST_POINT_WORK;
    }
}

/* A piece that the finest rule cannot do is halved, which also sets its quiet parts apart. */
static double integrate(outer_integral *integral, direction low, direction high, double share,
                        int halvings)
{
    double length = direction_distance(low, high);
    level rule = {0};
    for (bool halve = false; !halve;) {
        refine(integral, low, high, &rule);
        estimate found = assess(integral, &rule, length);
        bool done = found.need <= share;
        etawake_cause limit =
            done ? ETAWAKE_CAUSE_NONE : limit_for(integral->work, &rule, halvings);
        if (done || limit != ETAWAKE_CAUSE_NONE) {
            accept(integral, &rule, &found, length);
            if (!done || rule.skipped_waves) {
                give_up(integral, rule.skipped_waves ? ETAWAKE_CAUSE_WAVES : limit);
            }
            return found.need < share ? share - found.need : 0.0;
        }
        bool hopeless =
            rule.intervals > FIRST_INTERVALS && rule.intervals_for_phase >= MAX_INTERVALS;
        halve = halvings < MAX_HALVINGS && (rule.intervals == MAX_INTERVALS || hopeless);
    }
    direction middle = direction_between(low, high, 0.5);
    double left = integrate(integral, low, middle, share / 2, halvings + 1);
    return integrate(integral, middle, high, share / 2 + left, halvings + 1);
}

double piece_integrate(outer_integral *integral, direction low, direction high, double share)
{
    return integrate(integral, low, high, share, 0);
}
