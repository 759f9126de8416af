#include "math/kaiser.h"

#include <float.h>
#include <math.h>

/* The bump's integral from 0 to `to`, term by term. */
static double bump_integral(double sharpness, double to)
{
    double factor = 1.0;
    double power = to;
    double moment = to;
    double sum = to;
    for (int n = 1; n < sharpness / 2 || factor * fabs(moment) > DBL_EPSILON * fabs(sum); n++) {
        factor *= sharpness * sharpness / (4 * n * n);
        power *= (1 - to) * (1 + to);
        moment = (power + 2 * n * moment) / (2 * n + 1);
        sum += factor * moment;
    }
    return sum;
}

kaiser_step kaiser_make(double sharpness)
{
    return (kaiser_step){sharpness, bump_integral(sharpness, 1.0)};
}

double kaiser_value(const kaiser_step *step, double flat, double end, double k)
{
    double place = (2 * k - flat - end) / (end - flat);
    if (fabs(place) >= 1.0) {
        return place < 0.0 ? 1.0 : 0.0;
    }
    return 0.5 - 0.5 * bump_integral(step->sharpness, place) / step->half_area;
}
