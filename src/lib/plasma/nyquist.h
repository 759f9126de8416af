/* The argument principle: the winding of k^2 + P along a path counts the zeros beside it. */
#ifndef ETAWAKE_NYQUIST_H
#define ETAWAKE_NYQUIST_H

#include "plasma/dielectric.h"

/* The ray k_x = t heading, at one k_perp, with omega = 0 in the charge's frame. From t = `bend` it
 * runs level for the length `level`, and then goes on as before, or straight down. */
typedef struct nyquist_path {
    double complex heading;
    double k_perp;
    double bend;
    double level;
    bool descends;
    double side; /* the sign of Im P at the start, if rounding should hide it */
} nyquist_path;

/* The continuous phase of k^2 + P at the end of the path, from the principal one at its start. It
 * follows the ascending `nodes` of t, which must resolve P, and adds steps wherever k^2 + P passes
 * near zero. NaN if the phase cannot be followed. */
double nyquist_phase(const dielectric *medium, const nyquist_path *path, const double *nodes,
                     int count);

#endif
