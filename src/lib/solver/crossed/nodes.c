/* k = h c asinh(e sinh(u/c)) at u = 1/2, 3/2 and so on, with the spacings h far out and e h at 0. */
#include "solver/crossed/nodes.h"

/* From here on, sinh is an exponential to rounding. */
#define EXPONENTIAL_FROM 20.0

typedef struct node_grading {
    double spacing;  /* h */
    double crowding; /* e */
    double softness; /* c, the steps in which the spacing grows by the factor exp(1) */
} node_grading;

/* A function that is analytic within 45 degrees of real k errs by exp(-pi^2 c/2). */
static node_grading grading_of(const crossed_problem *problem, const axis_shape *shape)
{
    return (node_grading){2 * PI / shape->period, fmin(shape->period / shape->central_period, 1.0),
                          problem->window.sharpness / 5};
}

/* asinh(factor sinh t), and its slope. */
static double stretch(double factor, double t, double *slope)
{
    double shifted = t + log(factor);
    if (t > EXPONENTIAL_FROM && shifted > EXPONENTIAL_FROM) {
        *slope = 1.0;
        return shifted;
    }
    double value = factor * sinh(t);
    *slope = factor * cosh(t) / hypot(1.0, value);
    return asinh(value);
}

double nodes_count(const crossed_problem *problem, const axis_shape *shape, double density)
{
    node_grading grading = grading_of(problem, shape);
    double slope = 0.0;
    return ceil(
        density * grading.softness *
        stretch(1 / grading.crowding, shape->end / (grading.spacing * grading.softness), &slope));
}

bool nodes_make(const crossed_problem *problem, const axis_shape *shape, double density,
                axis_nodes *nodes)
{
    int count = (int)nodes_count(problem, shape, density);
    *nodes = (axis_nodes){count, .k = calloc((size_t)count * (1 + WINDOWS), sizeof(double))};
    if (nodes->k == NULL) {
        return false;
    }
    for (int window = 0; window < WINDOWS; window++) {
        nodes->weight[window] = nodes->k + (ptrdiff_t)(1 + window) * count;
    }
    const double ends[WINDOWS] = {shape->end, NARROW_WINDOW * shape->end, shape->end_before};
    node_grading grading = grading_of(problem, shape);
    for (int n = 0; n < count; n++) {
        double slope = 0.0;
        nodes->k[n] = grading.spacing * grading.softness *
                      stretch(grading.crowding, (n + 0.5) / (density * grading.softness), &slope);
        for (int window = 0; window < WINDOWS && ends[window] > 0.0; window++) {
            nodes->weight[window][n] =
                grading.spacing * slope / density *
                kaiser_value(&problem->window, WINDOW_FLAT * ends[window], ends[window],
                             nodes->k[n]);
        }
    }
    return true;
}

void nodes_free(axis_nodes *nodes)
{
    free(nodes->k);
}
