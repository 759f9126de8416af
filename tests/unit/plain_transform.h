/* The Fourier-Hankel transform done the slow and plain way, for one point. It shares the response
 * with the spectral solver, but no contour, and no node on either axis. */
#ifndef ETAWAKE_PLAIN_TRANSFORM_H
#define ETAWAKE_PLAIN_TRANSFORM_H

#include "bunch_cases.h"

typedef struct plain_errors {
    double ratio;
    double field;   /* in r^2 E */
    double density; /* in 4 pi r^3 times it */
} plain_errors;

/* At a point with y >= 0 and r > 0. The errors are the changes when all settings are made finer,
 * and infinite if the work ran out. */
solution plain_transform(const wake_case *wake, double x, double y, double accuracy,
                         plain_errors *errors);

/* The same with every node on the real axis, for a plasma whose waves are all well damped there. */
solution plain_transform_on_axis(const wake_case *wake, double x, double y, double accuracy,
                                 plain_errors *errors);

/* The same for a bunch, at any point with y >= 0. Nothing is taken out in closed form. `coarse`
 * gets the values at the coarser settings, which are NaN if the work ran out. */
bunch_values plain_bunch_transform(const wake_case *wake, bunch_size size, double x, double y,
                                   double accuracy, bunch_values *coarse);

#endif
