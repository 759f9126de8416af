#ifndef ETAWAKE_MATH_EXPONENTIAL_INTEGRAL_H
#define ETAWAKE_MATH_EXPONENTIAL_INTEGRAL_H

#include <complex.h>

/* z exp(z) E_1(z), which is 0 at z = 0 and tends to 1, to about 1e-14. On the negative axis, the
 * sign of Im z picks the side. Beside the real axis, its small imaginary part keeps its digits. */
double complex exponential_integral_scaled(double complex z);

#endif
