/* Constants and a complex constructor that C11 or some C libraries leave out. */
#ifndef ETAWAKE_CONSTANTS_H
#define ETAWAKE_CONSTANTS_H

#include <complex.h>

#define PI 3.14159265358979323846
#define EULER_GAMMA 0.57721566490153286061
#define SQRT_HALF_PI 1.25331413731550025121

/* Unlike x + I * y, this keeps signed zeros and infinities. glibc hides it from clang. */
#ifndef CMPLX
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#endif

/* The product of finite numbers, without the library call that mends infinities. */
static inline double complex complex_product(double complex a, double complex b)
{
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double complex_norm(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

#endif
