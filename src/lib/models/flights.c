#include "models/flights.h"

#include <math.h>

static const double complex laguerre_time[] = {0.2228466041792607, 1.188932101672623,
                                               2.992736326059314,  5.77514356910451,
                                               9.83746741838259,   15.982873980601703};
static const double complex laguerre_weight[] = {0.4589646739499636,     0.41700083077212097,
                                                 0.11337338207404497,    0.010399197453149074,
                                                 0.00026101720281493206, 8.985479064296212e-07};
const flight_rule flights_gentle = {6, laguerre_time, laguerre_weight};

static const double complex zero = 0.0;
static const double complex one = 1.0;
const flight_rule flights_none = {1, &zero, &one};

/* The trapezoid rule in ln t, which is squeezed double-exponentially from exp(-1.5)/steepness down.
 * A rule that outgrows the store ends with a NaN. */
flight_rule flights_along_ray(double steepness, double tilt, double step, flight_store *store)
{
    const double first_place = -3.5; /* where the squeezed t is exp(-36) */
    double complex first_t = cexp(CMPLX(-1.5, tilt)) / fmin(steepness, 1e50);
    flight_rule rule = {0, store->time, store->weight};
    for (; rule.count < MAX_FLIGHTS; rule.count++) {
        double place = first_place + rule.count * step;
        double squeeze = exp(-place);
        double complex t = first_t * exp(place - squeeze);
        if (-creal(t) < LOG_NEGLIGIBLE) {
            return rule;
        }
        store->time[rule.count] = t;
        store->weight[rule.count] = complex_product(t, cexp(-t)) * (step * (1 + squeeze));
    }
    store->weight[MAX_FLIGHTS - 1] = NAN;
    return rule;
}
