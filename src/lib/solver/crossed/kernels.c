/* The vector loops of the solver for a crossed plasma. */
#include "math/simd.h"
#include "solver/crossed/problem.h"

typedef struct chebyshev_values {
    double value[CELL_ORDER];
    double slope[CELL_ORDER];
} chebyshev_values;

static void fill_values(double x, chebyshev_values *at)
{
    *at = (chebyshev_values){{1.0, x}, {0.0, 1.0}};
    for (int n = 2; n < CELL_ORDER; n++) {
        at->value[n] = 2 * x * at->value[n - 1] - at->value[n - 2];
        at->slope[n] = 2 * (at->value[n - 1] + x * at->slope[n - 1]) - at->slope[n - 2];
    }
}

/* The value takes the same steps with or without the gradient. */
VECTOR_INLINE double sum_series(const cell_series *series, const chebyshev_values *at, bool sloped,
                                double *slope)
{
    const int width = series->count[NORMAL];
    vreal totals[1 + SPACE_AXES] = {0};
    for (int column = 0; column < width; column += LANES) {
        vreal sums[SPACE_AXES] = {0}; /* the value, and its slopes along the first two axes */
        const double *term = series->terms + column;
        for (int a = 0; a < series->count[ALONG]; a++) {
            vreal plain = vsplat(0.0);
            vreal across = vsplat(0.0);
            for (int b = 0; b < series->count[ACROSS]; b++, term += width) {
                plain += at[ACROSS].value[b] * vload(term);
                if (sloped) {
                    across += at[ACROSS].slope[b] * vload(term);
                }
            }
            sums[0] += at[ALONG].value[a] * plain;
            sums[1] += at[ALONG].slope[a] * plain;
            sums[2] += at[ALONG].value[a] * across;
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
        fill_values(place[axis], &at[axis]);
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
