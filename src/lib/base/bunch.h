/* The size of the source. */
#ifndef ETAWAKE_BUNCH_H
#define ETAWAKE_BUNCH_H

#include <math.h>
#include <stdbool.h>

#include "base/failure.h"

/* Between these, the powers of a size that the solvers form are within the range of a double. */
#define SMALLEST_BUNCH 1e-30
#define LARGEST_BUNCH 1e30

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

/* Passes a point too. */
static inline etawake_code bunch_check(bunch_size size, etawake_error *error)
{
    bool in_range = size.along >= SMALLEST_BUNCH && size.along <= LARGEST_BUNCH &&
                    size.across >= SMALLEST_BUNCH && size.across <= LARGEST_BUNCH;
    return in_range || (size.along == 0.0 && size.across == 0.0)
               ? ETAWAKE_OK
               : FAIL(error, ETAWAKE_BAD_ARGUMENT,
                      "sigma_x is %g and sigma_perp is %g; a bunch needs both, each from %g to %g",
                      size.along, size.across, SMALLEST_BUNCH, LARGEST_BUNCH);
}

/* In a rotated plasma, the cost of a bunch grows with the ratio of its sizes. */
#define MOST_TILTED_ASPECT 100.0

static inline etawake_code bunch_check_tilted(bunch_size size, double flattest,
                                              etawake_error *error)
{
    return size.along <= MOST_TILTED_ASPECT * size.across && size.across <= flattest * size.along
               ? ETAWAKE_OK
               : FAIL(error, ETAWAKE_UNSUPPORTED,
                      "sigma_x is %g times sigma_perp, but in a plasma whose axis of symmetry is "
                      "not x, that ratio must be from %g to %g; make the bunch rounder, or point "
                      "the plasma's flows and field along x",
                      size.along / size.across, 1 / flattest, MOST_TILTED_ASPECT);
}

/* S, the factor by which a bunch weakens a wave. */
static inline double bunch_form_factor(bunch_size size, double k_x, double k_perp)
{
    double along = k_x * size.along;
    double across = k_perp * size.across;
    return bunch_is_point(size) ? 1.0 : exp(-(along * along + across * across) / 2);
}

static inline bunch_size bunch_scaled(bunch_size size, double factor)
{
    return (bunch_size){size.along * factor, size.across * factor};
}

/* An error in the potential counts times this distance, and one in the field times its square. */
static inline double bunch_weighing_distance(bunch_size size, double r)
{
    return fmax(r, fmin(size.along, size.across));
}

#endif
