/* The Maxwellian response function W(z) = 1 + zeta Z(zeta), with zeta = z / sqrt 2. */
#ifndef ETAWAKE_DISPERSION_H
#define ETAWAKE_DISPERSION_H

#include <complex.h>

/* Keeps its relative accuracy for large |z|. For real z, an imaginary part that underflows keeps
 * the sign of z. */
double complex dispersion_w(double complex z);

#endif
