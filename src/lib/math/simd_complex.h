/* Vectors of complex numbers, as a vector of real parts and one of imaginary parts. */
#ifndef ETAWAKE_SIMD_COMPLEX_H
#define ETAWAKE_SIMD_COMPLEX_H

#include <complex.h>

#include "math/simd.h"

typedef struct vcomplex {
    vreal re;
    vreal im;
} vcomplex;

VECTOR_INLINE vcomplex vc_splat(double complex value)
{
    return (vcomplex){vsplat(creal(value)), vsplat(cimag(value))};
}

VECTOR_INLINE vcomplex vc_load(const double *re, const double *im)
{
    return (vcomplex){vload(re), vload(im)};
}

VECTOR_INLINE void vc_store(double *re, double *im, vcomplex a)
{
    vstore(re, a.re);
    vstore(im, a.im);
}

VECTOR_INLINE vcomplex vc_add(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re + b.re, a.im + b.im};
}

VECTOR_INLINE vcomplex vc_scale(vcomplex a, double factor)
{
    return (vcomplex){a.re * factor, a.im * factor};
}

VECTOR_INLINE vcomplex vc_subtract(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re - b.re, a.im - b.im};
}

VECTOR_INLINE vcomplex vc_times(vcomplex a, vreal factor)
{
    return (vcomplex){a.re * factor, a.im * factor};
}

VECTOR_INLINE vcomplex vc_conjugate(vcomplex a)
{
    return (vcomplex){a.re, -a.im};
}

VECTOR_INLINE vcomplex vc_select(vbits mask, vcomplex where_set, vcomplex elsewhere)
{
    return (vcomplex){vselect(mask, where_set.re, elsewhere.re),
                      vselect(mask, where_set.im, elsewhere.im)};
}

VECTOR_INLINE vcomplex vc_keep(vbits mask, vcomplex a)
{
    return (vcomplex){vkeep(mask, a.re), vkeep(mask, a.im)};
}

VECTOR_INLINE vcomplex vc_times_i(vcomplex a)
{
    return (vcomplex){-a.im, a.re};
}

VECTOR_INLINE vcomplex vc_multiply(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

VECTOR_INLINE vreal vc_norm(vcomplex a)
{
    return a.re * a.re + a.im * a.im;
}

VECTOR_INLINE vcomplex vc_reciprocal(vcomplex a)
{
    vreal factor = 1.0 / vc_norm(a);
    return (vcomplex){a.re * factor, -a.im * factor};
}

/* 1 / sqrt a, on the principal branch. */
VECTOR_INLINE vcomplex vc_reciprocal_root(vcomplex a)
{
    vreal modulus = vsqrt(vc_norm(a));
    vreal sum = modulus + vabs(a.re);
    vreal factor = 1.0 / (modulus * vsqrt(2.0 * sum));
    vreal larger = sum * factor;
    vreal smaller = vabs(a.im) * factor;
    vbits left = vless(a.re, vsplat(0.0));
    return (vcomplex){vselect(left, smaller, larger), vflip(vselect(left, larger, smaller), -a.im)};
}

VECTOR_INLINE vcomplex vc_exp(vcomplex a)
{
    vcomplex turn;
    vsincos(a.im, &turn.im, &turn.re);
    vreal modulus = vexp(a.re);
    return (vcomplex){modulus * turn.re, modulus * turn.im};
}

/* The polynomial with an even number of real coefficients, lowest first, in two chains. */
VECTOR_INLINE vcomplex vc_polynomial(vcomplex a, const double *coefficients, int count)
{
    vcomplex square = vc_multiply(a, a);
    vcomplex chain[2] = {{vsplat(coefficients[count - 2]), vsplat(0.0)},
                         {vsplat(coefficients[count - 1]), vsplat(0.0)}};
#pragma GCC unroll 64
    for (int n = count - 3; n >= 0; n--) {
        vcomplex old = chain[n % 2];
        chain[n % 2].re = old.re * square.re + (coefficients[n] - old.im * square.im);
        chain[n % 2].im = old.re * square.im + old.im * square.re;
    }
    return vc_add(chain[0], vc_multiply(a, chain[1]));
}

/* The same as vc_polynomial at two points, which it replaces, for half the work: each is
 * a root of a real quadratic, and only the remainder of the division by that is complex. */
VECTOR_INLINE void vc_polynomial_twice(const double *powers, int count, vcomplex points[static 2])
{
    vreal twice[2];
    vreal norm[2];
    vreal last[2];
    vreal before[2];
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        twice[n] = points[n].re + points[n].re;
        norm[n] = vc_norm(points[n]);
        before[n] = vsplat(powers[count - 1]);
        last[n] = twice[n] * before[n] + powers[count - 2];
    }
    for (int k = count - 4; k >= 0; k -= 2) {
#pragma GCC unroll 2
        for (int n = 0; n < 2; n++) {
            before[n] = twice[n] * last[n] + (powers[k + 1] - norm[n] * before[n]);
            last[n] = twice[n] * before[n] + (powers[k] - norm[n] * last[n]);
        }
    }
#pragma GCC unroll 2
    for (int n = 0; n < 2; n++) {
        points[n] = (vcomplex){last[n] - points[n].re * before[n], points[n].im * before[n]};
    }
}

#endif
