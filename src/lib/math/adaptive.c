#include "math/adaptive.h"

#include <float.h>
#include <math.h>

/* At zero, the rounding of the places would never end the halving. */
enum { MAX_DEPTH = 60 };

static void add_panel(const adaptive_rule *rule, double low, double high, int depth,
                      adaptive_sum *sum)
{
    double half = (high - low) / 2;
    double places[CHEBYSHEV_POINTS];
    adaptive_sample samples[CHEBYSHEV_POINTS];
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        places[n] = low + half * (1 + rule->points->place[n]);
    }
    rule->integrand(rule->context, places, samples);

    double complex values[CHEBYSHEV_POINTS];
    double complex total = 0.0;
    double sizes[2] = {0.0, 0.0};
    double noise = 0.0;
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double weight = rule->points->weight[n];
        values[n] = samples[n].value;
        total += weight * values[n];
        sizes[0] += weight * fabs(creal(values[n]));
        sizes[1] += weight * fabs(cimag(values[n]));
        noise += weight * samples[n].noise;
    }
    double complex tail = chebyshev_tail(rule->points, values);
    double size = sizes[0] + sizes[1];
    bool real_resolved = creal(tail) <= rule->tolerance * size;
    bool unsettled = creal(tail) > rule->tolerance * size + noise ||
                     cimag(tail) > rule->tolerance * sizes[1] + noise;
    if (unsettled && depth < MAX_DEPTH && half > 16 * DBL_EPSILON * high &&
        work_remains(rule->work)) {
        add_panel(rule, low + half, high, depth + 1, sum);
        add_panel(rule, low, low + half, depth + 1, sum);
        return;
    }
    sum->value += half * total;
    sum->size += half * size;
    sum->error += half * (cimag(tail) + (real_resolved ? 0.0 : creal(tail)));
    sum->noise += half * noise;
}

void adaptive_add(const adaptive_rule *rule, double low, double high, adaptive_sum *sum)
{
    if (!rule->work->cancelled) {
        add_panel(rule, low, high, 0, sum);
    }
}
