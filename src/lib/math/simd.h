/* Vectors of doubles, as wide as the instruction set that the file is compiled for, and their
 * elementary functions. Only kernels include this. Errors are within about two units of
 * rounding. */
#ifndef ETAWAKE_SIMD_H
#define ETAWAKE_SIMD_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define NATIVE_LANES 8
#define NATIVE(operation) _mm512_##operation##_pd
#elif defined(__AVX2__)
#include <immintrin.h>
#define NATIVE_LANES 4
#define NATIVE(operation) _mm256_##operation##_pd
#elif defined(__SSE2__)
#include <emmintrin.h>
#define NATIVE_LANES 2
#define NATIVE(operation) _mm_##operation##_pd
#else
#define NATIVE_LANES 2
#endif

/* A test may force the width, to run the AVX-512 layout on a CPU without AVX-512. */
#ifdef FORCED_LANES
#define LANES FORCED_LANES
#undef NATIVE
#else
#define LANES NATIVE_LANES
#endif

typedef double vreal __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t vbits __attribute__((vector_size(LANES * sizeof(double))));

#define VECTOR_INLINE static inline __attribute__((always_inline))

/* Adding this rounds to a whole number and leaves that number in the low bits. */
#define ROUNDING_SHIFT 0x1.8p52
#define SIGN_BIT ((uint64_t)1 << 63)
#define MANTISSA_BITS 52

/* ln 2 in two parts; the first is short, so that its products with exponents are exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

VECTOR_INLINE vreal vsplat(double value)
{
    return value - (vreal){0};
}

VECTOR_INLINE vreal vload(const double *from)
{
    vreal value;
    memcpy(&value, from, sizeof value);
    return value;
}

VECTOR_INLINE void vstore(double *to, vreal value)
{
    memcpy(to, &value, sizeof value);
}

VECTOR_INLINE vbits vless(vreal a, vreal b)
{
    return (vbits)(a < b);
}

VECTOR_INLINE vreal vselect(vbits mask, vreal where_set, vreal elsewhere)
{
#if defined(NATIVE) && LANES == 4
    return NATIVE(blendv)(elsewhere, where_set, (vreal)mask);
#else
    return (vreal)((mask & (vbits)where_set) | (~mask & (vbits)elsewhere));
#endif
}

/* a in the lanes of the mask, and zero in the others. */
VECTOR_INLINE vreal vkeep(vbits mask, vreal a)
{
    return (vreal)(mask & (vbits)a);
}

/* Bit n is set if lane n of the mask is. */
VECTOR_INLINE unsigned vmask_bits(vbits mask)
{
#if defined(NATIVE) && LANES == 8
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask);
#elif defined(NATIVE)
    return (unsigned)NATIVE(movemask)((vreal)mask);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++) {
        bits |= (unsigned)(mask[lane] != 0) << lane;
    }
    return bits;
#endif
}

VECTOR_INLINE bool vany(vbits mask)
{
    return vmask_bits(mask) != 0;
}

/* The floor of a, for |a| < 2^51. */
VECTOR_INLINE vreal vwhole_below(vreal a)
{
    vreal nearest = a + ROUNDING_SHIFT - ROUNDING_SHIFT;
    return nearest - vkeep(vless(a, nearest), vsplat(1.0));
}

VECTOR_INLINE vreal vabs(vreal a)
{
    return (vreal)((vbits)a & ~SIGN_BIT);
}

/* a, negated in the lanes where the sign bit of `sign` is set. */
VECTOR_INLINE vreal vflip(vreal a, vreal sign)
{
    return (vreal)((vbits)a ^ ((vbits)sign & SIGN_BIT));
}

/* Both give b where either argument is NaN. */
VECTOR_INLINE vreal vmin(vreal a, vreal b)
{
#ifdef NATIVE
    return NATIVE(min)(a, b);
#else
    return vselect(vless(a, b), a, b);
#endif
}

VECTOR_INLINE vreal vmax(vreal a, vreal b)
{
#ifdef NATIVE
    return NATIVE(max)(a, b);
#else
    return vselect(vless(b, a), a, b);
#endif
}

VECTOR_INLINE vreal vsqrt(vreal a)
{
#ifdef NATIVE
    return NATIVE(sqrt)(a);
#else
    for (int lane = 0; lane < LANES; lane++) {
        a[lane] = sqrt(a[lane]);
    }
    return a;
#endif
}

/* For a that is finite, and 0 or above 1e-290. The root of AVX-512 is so slow that it is faster to
 * refine its estimate, which has 14 bits. */
VECTOR_INLINE vreal vquick_root(vreal a)
{
#if defined(NATIVE) && LANES == 8
    vreal inverse = _mm512_rsqrt14_pd(vmax(vsplat(1e-300), a));
    vreal root = a * inverse;
    vreal half = 0.5 * inverse;
    vreal miss = 0.5 - root * half;
    root += root * miss;
    half += half * miss;
    return root + (a - root * root) * half;
#else
    return vsqrt(a);
#endif
}

VECTOR_INLINE double vsum(vreal a)
{
    double sum = a[0];
    for (int lane = 1; lane < LANES; lane++) {
        sum += a[lane];
    }
    return sum;
}

VECTOR_INLINE double vlargest(vreal a)
{
    double largest = a[0];
    for (int lane = 1; lane < LANES; lane++) {
        largest = a[lane] > largest ? a[lane] : largest;
    }
    return largest;
}

/* The polynomial with `count` >= 2 coefficients, lowest first. Even and odd terms form two chains,
 * which halves the latency. With a constant count the loop unrolls. */
VECTOR_INLINE vreal vpolynomial(vreal x, const double *coefficients, int count)
{
    vreal square = x * x;
    vreal chain[2];
    chain[(count - 1) % 2] = vsplat(coefficients[count - 1]);
    chain[count % 2] = vsplat(coefficients[count - 2]);
#pragma GCC unroll 16
    for (int n = count - 3; n >= 0; n--) {
        chain[n % 2] = chain[n % 2] * square + coefficients[n];
    }
    return chain[0] + x * chain[1];
}

#include "math/elementary_table.h"

/* exp x for x < 709. Anything below exp(-708) comes out as that. If `rough`, this function and the
 * three after it save time and are good to ROUGH_ERROR only. */
VECTOR_INLINE vreal vexp_at(vreal x, bool rough)
{
    x = vmax(vsplat(-708.0), x);
    vreal shifted = x * M_LOG2E + ROUNDING_SHIFT;
    vreal whole = shifted - ROUNDING_SHIFT;
    vreal rest = rough ? x - whole * M_LN2 : x - whole * LN2_HIGH - whole * LN2_LOW;
    vreal value = rough ? vpolynomial(rest, exp_rough, EXP_ROUGH_TERMS)
                        : vpolynomial(rest, exp_fine, EXP_FINE_TERMS);
    return (vreal)((vbits)value + ((vbits)shifted << MANTISSA_BITS));
}

/* ln x for positive, normal x. */
VECTOR_INLINE vreal vlog_at(vreal x, bool rough)
{
    const uint64_t bias = 1023;
    const vbits one_over_root_half = (vbits)vsplat(1.0) - (vbits)vsplat(M_SQRT1_2);
    vbits biased = ((vbits)x + one_over_root_half) >> MANTISSA_BITS;
    vreal mantissa = (vreal)((vbits)x - ((biased - bias) << MANTISSA_BITS));
    vreal exponent = (vreal)(biased | (vbits)vsplat(0x1p52)) - (0x1p52 + (double)bias);
    vreal s = (mantissa - 1.0) / (mantissa + 1.0);
    vreal series = rough ? vpolynomial(s * s, log_rough, LOG_ROUGH_TERMS)
                         : vpolynomial(s * s, log_fine, LOG_FINE_TERMS);
    return exponent * M_LN2 + s * series;
}

/* sin x for |x| <= pi/2. */
VECTOR_INLINE vreal vsin_near_zero(vreal x, bool rough)
{
    return x * (rough ? vpolynomial(x * x, sin_rough, SIN_ROUGH_TERMS)
                      : vpolynomial(x * x, sin_fine, SIN_FINE_TERMS));
}

/* sin(pi x) for |x| < 2^51. */
VECTOR_INLINE vreal vsin_pi(vreal x, bool rough)
{
    vreal shifted = x + ROUNDING_SHIFT;
    vreal rest = x - (shifted - ROUNDING_SHIFT);
    vreal value = rest * (rough ? vpolynomial(rest * rest, sin_pi_rough, SIN_PI_ROUGH_TERMS)
                                : vpolynomial(rest * rest, sin_pi_fine, SIN_PI_FINE_TERMS));
    return (vreal)((vbits)value ^ ((vbits)shifted << 63));
}

/* A double's bits, read as a number, are nearly its logarithm. These two are too great by up to
 * 0.06, and by up to 6%, for positive, normal numbers. */
VECTOR_INLINE vreal vlog_bound(vreal x)
{
    vreal bits = (vreal)(((vbits)x >> 12) | (vbits)vsplat(0x1p12));
    return (bits - (0x1p12 + 1023 - 0.0861)) * M_LN2;
}

/* With a parabola for what that misses, it is too great by up to 0.011. */
VECTOR_INLINE vreal vlog_close_bound(vreal x)
{
    vreal mantissa =
        (vreal)(((vbits)x & (((uint64_t)1 << MANTISSA_BITS) - 1)) | (vbits)vsplat(1.0));
    return vlog_bound(x) + (0.24 * (mantissa - 1.0) * (2.0 - mantissa) - 0.0543);
}

VECTOR_INLINE vreal vexp_bound(vreal x)
{
    return (vreal)((vbits)(x * M_LOG2E + (0x1p12 + 1023)) << 12);
}

/* Likewise 1/x and 1/sqrt x, too great by up to 13% and 9%. */
VECTOR_INLINE vreal vreciprocal_bound(vreal x)
{
    return (vreal)(((uint64_t)2046 << MANTISSA_BITS) - (vbits)x);
}

VECTOR_INLINE vreal vreciprocal_root_bound(vreal x)
{
    return (vreal)(((uint64_t)3069 << (MANTISSA_BITS - 1)) - ((vbits)x >> 1));
}

VECTOR_INLINE vreal vexp(vreal x)
{
    return vexp_at(x, false);
}

VECTOR_INLINE vreal vlog(vreal x)
{
    return vlog_at(x, false);
}

/* Absolute errors are about 2e-16 (1 + |x|), as if x were off by one unit of rounding. */
VECTOR_INLINE void vsincos(vreal x, vreal *sine, vreal *cosine)
{
    vreal half_turns = x * M_1_PI;
    *sine = vsin_pi(half_turns, false);
    *cosine = vsin_pi(half_turns + 0.5, false);
}

/* The angle of (x, y) in [0, pi], for y >= 0 and x^2 + y^2 = radius^2. */
VECTOR_INLINE vreal vangle_on(vreal x, vreal y, vreal radius)
{
    /* Two halvings bring the acute angle below pi/8, where the arctangent's series is short. */
    vbits obtuse = vless(x, vsplat(0.0));
    vreal adjacent = radius + vabs(x);
    vreal tangent = y / (adjacent + vquick_root(2.0 * radius * adjacent));
    vreal acute = 4.0 * tangent * vpolynomial(tangent * tangent, atan_fine, ATAN_FINE_TERMS);
    return vselect(obtuse, M_PI - acute, acute);
}

VECTOR_INLINE vreal vangle(vreal x, vreal y)
{
    return vangle_on(x, y, vsplat(1.0));
}

#endif
