#include "solver/bunch_source.h"

#include "base/constants.h"

/* In ln t. The integrand is bounded within pi/2 of the real axis, so the rule errs by about
 * exp(-pi^2/step). */
#define STEP 0.25

/* The steps begin to lengthen this far, in ln t, from the last place where anything happens. They
 * go on for the other two, until t has fallen by exp(-38), or 1/sqrt t has. */
#define QUIET_MARGIN 2.0
#define LOW_TAIL 3.5
#define HIGH_TAIL 4.25

/* A Gaussian is nothing below the exponential of minus this, even where a thin bunch's field is
 * 1e24 times the usual. Screening ends the sum at the second. */
#define FAINTEST_GAUSSIAN 100.0
#define FAINTEST_SCREENED 42.0

static double square(double value)
{
    return value * value;
}

gaussian_sum gaussian_sum_for(bunch_size size, gaussian_range range)
{
    double screened = range.k_screening > 0.0 ? 1 / square(range.k_screening) : INFINITY;
    double last_screened = 2 * FAINTEST_SCREENED * screened;
    double first = fmax(square(range.least_x) / (2 * FAINTEST_GAUSSIAN) - square(size.along),
                        square(range.least_rho) / (2 * FAINTEST_GAUSSIAN) - square(size.across));
    double narrowest = fmin(square(fmin(size.along, size.across)), screened);
    double widest = square(fmax(fmax(size.along, size.across), range.farthest));
    gaussian_sum sum = {size, .low = log(fmax(first, narrowest)) - QUIET_MARGIN};
    double last = 0.0;
    if (range.bare || isinf(screened)) {
        sum.high = log(isinf(screened) ? widest : fmax(widest, last_screened)) + QUIET_MARGIN;
        last = sum.high + HIGH_TAIL;
    } else {
        /* Beyond this, the bare sum has too little left for screening to matter. */
        last = fmin(log(last_screened), log(widest) + 2 * FAINTEST_SCREENED);
        sum.high = INFINITY;
    }
    sum.count = (int)fmax(ceil((last - sum.low + LOW_TAIL) / STEP) + 1, 0.0);
    return sum;
}

gaussian_term gaussian_sum_term(const gaussian_sum *sum, int index)
{
    double from_low = index * STEP - LOW_TAIL;
    double below = exp(-from_low);
    double above = exp(sum->low + from_low - sum->high);
    double t = exp(sum->low) * exp(from_low - below + above);
    double a = square(sum->size.along) + t;
    double b = square(sum->size.across) + t;
    return (gaussian_term){t, a, b, STEP * (1 + below + above) * (t / b) / sqrt(2 * PI * a)};
}

/* Lengths are in a unit that keeps their powers in range. */
source_values source_of_bunch(bunch_size size, double k_screening, vector3 at)
{
    double r = vector_length(at);
    double unit = ldexp(1.0, -ilogb(fmax(r, fmax(size.along, size.across))));
    vector3 place = vector_scale(at, unit);
    double rho = hypot(place.y, place.z);
    double k = k_screening / unit;
    const gaussian_sum sum = gaussian_sum_for(
        bunch_scaled(size, unit), (gaussian_range){fabs(place.x), rho, r * unit, .k_screening = k});
    double potential = 0.0;
    double along = 0.0;
    double across = 0.0;
    for (int n = 0; n < sum.count; n++) {
        gaussian_term term = gaussian_sum_term(&sum, n);
        double value = term.weight *
                       exp(-(k * k * term.t + square(place.x) / term.a + square(rho) / term.b) / 2);
        potential += value;
        along += value / term.a;
        across += value / term.b;
    }
    vector3 field = {along * place.x, across * place.y, across * place.z};
    return (source_values){potential * unit, vector_scale(field, unit * unit)};
}
