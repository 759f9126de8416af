/* W(z) of dispersion.h, on vectors. Only kernels include this. */
#ifndef ETAWAKE_DISPERSION_VECTOR_H
#define ETAWAKE_DISPERSION_VECTOR_H

#include "base/constants.h"
#include "math/dispersion.h"
#include "math/dispersion_table.h"
#include "math/simd_complex.h"

/* From this |z|^2 on, the terms of `w_asymptotic` reach full precision. */
#define ASYMPTOTIC_NORM 200.0

/* (2n + 1)!! */
static const double w_asymptotic[] = {1.0,
                                      3.0,
                                      15.0,
                                      105.0,
                                      945.0,
                                      10395.0,
                                      135135.0,
                                      2027025.0,
                                      34459425.0,
                                      654729075.0,
                                      13749310575.0,
                                      316234143225.0,
                                      7905853580625.0,
                                      213458046676875.0};

/* W(z) for Im z >= 0: a polynomial in (L + iz)/(L - iz) over (L - iz)^2, which keeps the relative
 * accuracy of W ~ -1/z^2. */
VECTOR_INLINE vcomplex upper_w(vcomplex z)
{
    if (vlargest(-vc_norm(z)) < -ASYMPTOTIC_NORM) {
        vcomplex inverse = vc_reciprocal(z);
        vcomplex square = vc_multiply(inverse, inverse);
        int terms = sizeof w_asymptotic / sizeof w_asymptotic[0];
        return vc_multiply(vc_scale(square, -1.0), vc_polynomial(square, w_asymptotic, terms));
    }
    vcomplex inverse = vc_reciprocal((vcomplex){W_POLE + z.im, -z.re});
    vcomplex mapped = {2 * W_POLE * inverse.re - 1.0, 2 * W_POLE * inverse.im};
    return vc_multiply(vc_multiply(inverse, inverse), vc_polynomial(mapped, w_powers, W_TERMS));
}

/* Below the real axis, W(z) = W(-z) + i sqrt(2 pi) z exp(-z^2/2). */
VECTOR_INLINE vcomplex dispersion_w_vector(vcomplex z)
{
    vcomplex value = upper_w((vcomplex){vflip(z.re, z.im), vabs(z.im)});
    vbits below = (vbits){0} - ((vbits)z.im >> 63);
    if (vlargest(vselect(below, vsplat(1.0), vsplat(0.0))) > 0.0) {
        vcomplex exponent = vc_scale(vc_multiply(z, z), -0.5);
        exponent.re = vmin(exponent.re, vsplat(100.0)); /* beyond any contour that is used */
        vcomplex residue = vc_multiply(vc_times_i(vc_scale(z, 2 * SQRT_HALF_PI)), vc_exp(exponent));
        below &= vless(vsplat(-700.0), exponent.re);
        value.re += vselect(below, residue.re, vsplat(0.0));
        value.im += vselect(below, residue.im, vsplat(0.0));
    }
    return value;
}

/* For real z, at a third of the cost. From this z^2 on, Re W is -1/z^2 to rounding. */
#define LARGEST_REAL_SQUARE 1e16

VECTOR_INLINE vcomplex dispersion_w_real(vreal z)
{
    const double least_exponent = -500.0; /* far below rounding, and above subnormal numbers */
    vreal square = z * z;
    vreal held = vmin(square, vsplat(LARGEST_REAL_SQUARE));
    vreal ratio = vpolynomial(held, real_w_above, REAL_W_TERMS - 1) /
                  vpolynomial(held, real_w_below, REAL_W_TERMS);
    if (vany(vless(held, square))) {
        ratio = vselect(vless(held, square), -1.0 / square, ratio);
    }
    return (vcomplex){ratio, SQRT_HALF_PI * z * vexp(vmax(-0.5 * square, vsplat(least_exponent)))};
}

/* Below this |z|^2, W - 1 cancels, and these terms (-1)^k/(2k + 1)!! reach rounding. */
#define QUOTIENT_NORM 0.25
static const double dawson_series[] = {1.0,
                                       -1.0 / 3,
                                       1.0 / 15,
                                       -1.0 / 105,
                                       1.0 / 945,
                                       -1.0 / 10395,
                                       1.0 / 135135,
                                       -1.0 / 2027025,
                                       1.0 / 34459425,
                                       -1.0 / 654729075,
                                       1.0 / 13749310575,
                                       -1.0 / 316234143225};

/* (W - 1)/z, given W. */
VECTOR_INLINE vcomplex dispersion_quotient(vcomplex z, vcomplex w)
{
    vcomplex quotient = vc_multiply((vcomplex){w.re - 1.0, w.im}, vc_reciprocal(z));
    vbits near = vless(vc_norm(z), vsplat(QUOTIENT_NORM));
    if (!vany(near)) {
        return quotient;
    }
    z = vc_keep(near, z);
    vcomplex square = vc_multiply(z, z);
    vcomplex odd = vc_polynomial(square, dawson_series, sizeof dawson_series / sizeof(double));
    vcomplex even = vc_scale(vc_times_i(vc_exp(vc_scale(square, -0.5))), SQRT_HALF_PI);
    return vc_select(near, vc_subtract(even, vc_multiply(z, odd)), quotient);
}

/* The scalar function, which keeps the last digit and an exponentially small imaginary part. */
VECTOR_INLINE vcomplex dispersion_w_by_lane(vcomplex z)
{
    double parts[2][LANES];
    double complex value = 0.0;
    for (int lane = 0; lane < LANES; lane++) {
        if (lane == 0 || z.re[lane] != z.re[lane - 1] || z.im[lane] != z.im[lane - 1]) {
            value = dispersion_w(CMPLX(z.re[lane], z.im[lane]));
        }
        parts[0][lane] = creal(value);
        parts[1][lane] = cimag(value);
    }
    return (vcomplex){vload(parts[0]), vload(parts[1])};
}

#endif
