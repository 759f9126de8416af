/* The direction of a wave vector, as u = k_x/k from 0 to 1. */
#ifndef ETAWAKE_DIRECTION_H
#define ETAWAKE_DIRECTION_H

/* 1 - u is kept apart from u's rounding, since a response may change within 1e-16 of the x axis. */
typedef struct direction {
    double u;
    double rest;
} direction;

static inline direction direction_of(double u)
{
    return (direction){u, 1 - u};
}

/* high.u - low.u, to full precision. */
static inline double direction_distance(direction low, direction high)
{
    return low.u > 0.5 && high.u > 0.5 ? low.rest - high.rest : high.u - low.u;
}

static inline direction direction_between(direction low, direction high, double fraction)
{
    double length = direction_distance(low, high);
    return (direction){low.u + fraction * length, high.rest + (1 - fraction) * length};
}

/* (k_perp/k)^2 */
static inline double direction_sine_squared(direction at)
{
    return at.rest * (1 + at.u);
}

#endif
