/* The size of the source. */
#ifndef ETAWAKE_BUNCH_H
#define ETAWAKE_BUNCH_H

#include <math.h>
#include <stdbool.h>

/* A Gaussian's rms sizes, along x and along each axis across it. Both are positive, or else both
 * are 0, which is a point charge. */
typedef struct bunch_size {
    double along;
    double across;
} bunch_size;

static inline bool bunch_is_point(bunch_size size)
{
    return size.along == 0.0;
}

static inline bool bunch_is_round(bunch_size size)
{
    return size.along == size.across;
}

/* An error in the potential counts times this distance, and one in the field times its square. */
static inline double bunch_weighing_distance(bunch_size size, double r)
{
    return fmax(r, fmin(size.along, size.across));
}

#endif
