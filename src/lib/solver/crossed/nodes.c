/* k = h c asinh(e sinh(u/c)) at u = 1/2, 3/2 and so on, or at whole u. The spacing is h far out and
 * e h at 0, and c is the softness. */
#include "solver/crossed/nodes.h"

/* From here on, sinh is an exponential to rounding. */
#define EXPONENTIAL_FROM 20.0

/* In steps: where the node at 0 is put, since a species may have no response there. */
#define NEARLY_ZERO 1e-6

/* h c */
static double scale_of(const axis_shape *shape)
{
    return 2 * PI / shape->period * shape->softness;
}

static double crowding_of(const axis_shape *shape)
{
    return fmin(shape->period / shape->central_period, 1.0);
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

double nodes_count(const axis_shape *shape)
{
    double slope = 0.0;
    return ceil(shape->softness *
                stretch(1 / crowding_of(shape), shape->end / scale_of(shape), &slope));
}

bool nodes_make(const kaiser_step *step, const axis_shape *shape, axis_nodes *nodes)
{
    int count = (int)nodes_count(shape);
    *nodes = (axis_nodes){count, .k = calloc((size_t)count * (1 + WINDOWS), sizeof(double))};
    if (nodes->k == NULL) {
        return false;
    }
    for (int window = 0; window < WINDOWS; window++) {
        nodes->weight[window] = nodes->k + (ptrdiff_t)(1 + window) * count;
    }
    const double ends[WINDOWS] = {shape->end, NARROW_WINDOW * shape->end, shape->end_before};
    for (int n = 0; n < count; n++) {
        double slope = 0.0;
        double u = shape->has_zero ? fmax(n, NEARLY_ZERO) : n + 0.5;
        nodes->k[n] = scale_of(shape) * stretch(crowding_of(shape), u / shape->softness, &slope);
        for (int window = 0; window < WINDOWS && ends[window] > 0.0; window++) {
            nodes->weight[window][n] =
                (shape->has_zero && n == 0 ? PI : 2 * PI) / shape->period * slope *
                kaiser_value(step, WINDOW_FLAT * ends[window], ends[window], nodes->k[n]);
        }
    }
    return true;
}

void nodes_free(axis_nodes *nodes)
{
    free(nodes->k);
}
