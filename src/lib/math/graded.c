#include "math/graded.h"

#include <float.h>
#include <math.h>

/* Gauss and Legendre's rule on [-1, 1], which is even. */
static const double PLACES[GRADED_NODES / 2] = {0.18343464249564980, 0.52553240991632899,
                                                0.79666647741362674, 0.96028985649753623};
static const double WEIGHTS[GRADED_NODES / 2] = {0.36268378337836198, 0.31370664587788729,
                                                 0.22238103445337447, 0.10122853629037626};

/* Of a panel's place. Without this floor, a narrower feature would hold the panels still. */
#define SHORTEST_PANEL (64 * DBL_EPSILON)

bool graded_next(graded_rule *rule)
{
    if (!(rule->low < rule->high)) {
        return false;
    }
    double end = rule->high;
    for (const graded_feature *own = rule->features; own < rule->features + GRADED_FEATURES;
         own++) {
        double past = rule->low - own->centre;
        past = copysign(fmax(fabs(past) - rule->reach[own - rule->features], 0.0), past);
        double length = rule->growth * (past > 0.0 ? past : -past / (1 + rule->growth));
        if (own->width > 0.0) {
            length = fmax(fmax(length, own->width), SHORTEST_PANEL * fabs(rule->low));
            end = fmin(end, rule->low + length);
        }
    }
    double half = (end - rule->low) / 2;
    for (int n = 0; n < GRADED_NODES; n++) {
        rule->place[n] = rule->low + half * (n % 2 ? 1 + PLACES[n / 2] : 1 - PLACES[n / 2]);
        rule->weight[n] = half * WEIGHTS[n / 2];
    }
    rule->low = end;
    return true;
}
