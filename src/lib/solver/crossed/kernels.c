/* The vector loops of the solver for a crossed plasma. */
#include "math/simd.h"
#include "solver/crossed/problem.h"

typedef struct chebyshev_values {
    double value[CELL_ORDER];
    double slope[CELL_ORDER];
} chebyshev_values;

/* T_(m+n) = 2 T_m T_n - T_(m-n), with m and n nearly equal, keeps the chain of products short. */
VECTOR_INLINE void fill_values(double x, bool sloped, chebyshev_values *at)
{
    at->value[0] = at->slope[1] = 1.0;
    at->value[1] = x;
    at->slope[0] = 0.0;
#pragma GCC unroll 24
    for (int n = 2; n < CELL_ORDER; n++) {
        int low = n / 2;
        int high = n - low;
        at->value[n] = 2 * at->value[low] * at->value[high] - at->value[n % 2];
        at->slope[n] =
            sloped ? 2 * (at->slope[low] * at->value[high] + at->value[low] * at->slope[high]) -
                         at->slope[n % 2]
                   : 0.0;
    }
}

/* Adds some lanes of a stack to the value, and to its slopes along the first two axes. */
VECTOR_INLINE void add_stack(const double *terms, int height, int first, const chebyshev_values *at,
                             bool sloped, vreal sums[static SPACE_AXES])
{
    vreal plain[BUNDLE_ALONG] = {0};
    vreal across[BUNDLE_ALONG] = {0};
    for (int b = 0; b < height; b++) {
#pragma GCC unroll 4
        for (int a = 0; a < BUNDLE_ALONG; a++, terms += BUNDLE_NORMAL) {
            plain[a] += at[ACROSS].value[b] * vload(terms);
            if (sloped) {
                across[a] += at[ACROSS].slope[b] * vload(terms);
            }
        }
    }
#pragma GCC unroll 4
    for (int a = 0; a < BUNDLE_ALONG; a++) {
        sums[0] += at[ALONG].value[first + a] * plain[a];
        sums[1] += at[ALONG].slope[first + a] * plain[a];
        sums[2] += at[ALONG].value[first + a] * across[a];
    }
}

/* The value takes the same steps with or without the gradient. */
VECTOR_INLINE double sum_series(const cell_series *series, const chebyshev_values *at, bool sloped,
                                double *slope)
{
    vreal totals[1 + SPACE_AXES] = {0};
    const double *start = series->terms;
    const double *terms = start;
    for (int column = 0; column < CELL_ORDER; column += LANES) {
        vreal sums[SPACE_AXES] = {0};
        start = column % BUNDLE_NORMAL == 0 ? terms : start;
        terms = start;
        for (int first = 0; first < CELL_ORDER; first += BUNDLE_ALONG) {
            int height = series->height[column / BUNDLE_NORMAL][first / BUNDLE_ALONG];
            add_stack(terms + column % BUNDLE_NORMAL, height, first, at, sloped, sums);
            terms += (ptrdiff_t)height * BUNDLE_TERMS;
        }
        for (int n = 0; n < SPACE_AXES; n++) {
            totals[n] += sums[n] * vload(at[NORMAL].value + column);
        }
        totals[SPACE_AXES] += sums[0] * vload(at[NORMAL].slope + column);
    }
    for (int axis = 0; axis < SPACE_AXES && sloped; axis++) {
        slope[axis] = vsum(totals[1 + axis]);
    }
    return vsum(totals[0]);
}

static double series_value(const cell_series *series, const double place[static SPACE_AXES],
                           double *slope)
{
    chebyshev_values at[SPACE_AXES];
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        fill_values(place[axis], slope != NULL, &at[axis]);
    }
    return slope != NULL ? sum_series(series, at, true, slope)
                         : sum_series(series, at, false, NULL);
}

static void wave_row(double k, const double x[static CELL_ORDER], double *cosines, double *sines)
{
    for (int n = 0; n < CELL_ORDER; n += LANES) {
        vreal half_turns = vload(x + n) * (k * M_1_PI);
        vstore(cosines + n, vsin_pi(half_turns + 0.5, false));
        vstore(sines + n, vsin_pi(half_turns, false));
    }
}

const crossed_kernels KERNEL(crossed_kernels) = {series_value, wave_row};
