#include "math/adaptive.h"

#include <float.h>
#include <math.h>

/* At zero, the rounding of the places would never end the halving. */
enum { MAX_DEPTH = 64 };

/* Of one function on a panel. */
typedef struct panel_sums {
    double value;
    double size;
    double last[2]; /* terms of its series */
} panel_sums;

static void add_sample(const chebyshev_basis *points, int n, double sample, panel_sums *sums)
{
    sums->value += points->weight[n] * sample;
    sums->size += points->weight[n] * fabs(sample);
    sums->last[0] += points->transform[n][CHEBYSHEV_POINTS - 1] * sample;
    sums->last[1] += points->transform[n][CHEBYSHEV_POINTS - 2] * sample;
}

static double tail_of(const panel_sums *sums)
{
    return fabs(sums->last[0]) + fabs(sums->last[1]);
}

/* Returns whether the panel has settled. */
static bool integrate_panel(const adaptive_rule *rule, double low, double high, bool logarithmic,
                            adaptive_sum *found)
{
    double half = (logarithmic ? log(high / low) : high - low) / 2;
    double places[CHEBYSHEV_POINTS];
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double offset = half * (1 + rule->points->place[n]);
        places[n] = logarithmic ? fmin(low * exp(offset), high) : low + offset;
    }
    adaptive_values samples[CHEBYSHEV_POINTS];
    rule->integrand(rule->context, places, samples);

    panel_sums witness = {0};
    panel_sums parts[ADAPTIVE_PARTS] = {0};
    double noise = 0.0;
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double slope = logarithmic ? half * places[n] : half;
        add_sample(rule->points, n, slope * samples[n].witness, &witness);
        for (int part = 0; part < rule->parts; part++) {
            add_sample(rule->points, n, slope * samples[n].part[part], &parts[part]);
        }
        noise += rule->points->weight[n] * slope * samples[n].noise;
    }
    *found = (adaptive_sum){{witness.value, .noise = noise}, .size = witness.size};
    bool unsettled = false;
    double allowed = rule->witness_tolerance * witness.size;
    for (int part = 0; part < rule->parts; part++) {
        double own = rule->tolerance * parts[part].size + rule->slack[part];
        unsettled |= tail_of(&parts[part]) > own + noise;
        allowed += own;
        found->value.part[part] = parts[part].value;
        found->size += parts[part].size;
        found->error += tail_of(&parts[part]);
    }
    found->error += tail_of(&witness) <= allowed ? 0.0 : tail_of(&witness);
    return !(unsettled || tail_of(&witness) > allowed + noise);
}

static void add_panel(const adaptive_rule *rule, double low, double high, int depth,
                      adaptive_sum *sum)
{
    bool logarithmic = low > 0.0 && high > 2 * low;
    adaptive_sum found;
    if (!integrate_panel(rule, low, high, logarithmic, &found) && depth < MAX_DEPTH &&
        high - low > 32 * DBL_EPSILON * high && work_remains(rule->work)) {
        double middle = logarithmic ? low * sqrt(high / low) : low + (high - low) / 2;
        add_panel(rule, middle, high, depth + 1, sum);
        add_panel(rule, low, middle, depth + 1, sum);
        return;
    }
    sum->value.witness += found.value.witness;
    sum->value.noise += found.value.noise;
    for (int part = 0; part < rule->parts; part++) {
        sum->value.part[part] += found.value.part[part];
    }
    sum->size += found.size;
    sum->error += found.error;
}

void adaptive_add(const adaptive_rule *rule, double low, double high, adaptive_sum *sum)
{
    if (!rule->work->cancelled) {
        add_panel(rule, low, high, 0, sum);
    }
}
