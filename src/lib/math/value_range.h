/* Closed intervals of real numbers. */
#ifndef ETAWAKE_VALUE_RANGE_H
#define ETAWAKE_VALUE_RANGE_H

#include <math.h>

typedef struct value_range {
    double low;
    double high;
} value_range;

static inline value_range range_of(const double *values, int count)
{
    value_range found = {INFINITY, -INFINITY};
    for (int n = 0; n < count; n++) {
        found = (value_range){fmin(found.low, values[n]), fmax(found.high, values[n])};
    }
    return found;
}

static inline double range_length(value_range values)
{
    return values.high - values.low;
}

/* That of the absolute values. */
static inline value_range range_sizes(value_range values)
{
    double reach = values.high > -values.low ? values.high : -values.low;
    return (value_range){values.low > 0.0    ? values.low
                         : values.high < 0.0 ? -values.high
                                             : 0.0,
                         reach};
}

/* That of a + factor b. */
static inline value_range range_add(value_range a, double factor, value_range b)
{
    return factor < 0.0 ? (value_range){a.low + factor * b.high, a.high + factor * b.low}
                        : (value_range){a.low + factor * b.low, a.high + factor * b.high};
}

static inline value_range range_scale(value_range values, double factor)
{
    return range_add((value_range){0.0, 0.0}, factor, values);
}

/* That of (a^2 + b^2)^(1/2), whose squares must not overflow. */
static inline value_range range_hypot(value_range a, value_range b)
{
    a = range_sizes(a);
    b = range_sizes(b);
    return (value_range){sqrt(a.low * a.low + b.low * b.low),
                         sqrt(a.high * a.high + b.high * b.high)};
}

#endif
