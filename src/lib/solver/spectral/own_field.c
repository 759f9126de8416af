#include "solver/spectral/own_field.h"

#include <math.h>

#include "solver/bunch_source.h"

/* Screening is taken to end here. A smaller factor would leave denormal products, which are slow.
 */
#define LAST_DECAY 200.0

/* The rows of a table with a column for each Gaussian. Each output's weights follow. */
enum { RATE_ALONG, RATE_ACROSS, FIRST_WEIGHTS, TABLE_ROWS = FIRST_WEIGHTS + OUTPUT_COUNT };

static gaussian_sum sum_for(const spectral_problem *problem, const block_layout *layout)
{
    double least_x = fmin(fabs(layout->x), fabs(layout->x + layout->width));
    double farthest = hypot(least_x + layout->width, layout->y + layout->height);
    return gaussian_sum_for(problem->bunch, (gaussian_range){least_x, layout->y, farthest, 1.0,
                                                             problem->wanted[BUNCH_INDUCED]});
}

/* Screening once has the factor exp(-t/2), and twice t/2 times that. The fields lack their x and y.
 * Columns beyond the last Gaussian have no weight. */
static void fill_table(const spectral_problem *problem, const gaussian_sum *sum, matrix table)
{
    for (int n = 0; n < table.columns; n++) {
        gaussian_term term =
            n < sum->count ? gaussian_sum_term(sum, n) : (gaussian_term){.a = 1.0, .b = 1.0};
        double once = term.t < LAST_DECAY ? term.weight * exp(-term.t / 2) : 0.0;
        double twice = problem->medium.fades ? once * term.t / 2 : 0.0;
        const double column[TABLE_ROWS] = {
            [RATE_ALONG] = -0.5 / term.a,
            [RATE_ACROSS] = -0.5 / term.b,
            [FIRST_WEIGHTS + POTENTIAL] = once + twice,
            [FIRST_WEIGHTS + FIELD_X] = (once + twice) / term.a,
            [FIRST_WEIGHTS + FIELD_Y] = (once + twice) / term.b,
            [FIRST_WEIGHTS + DENSITY] = problem->medium.fades ? -twice : -once,
            [FIRST_WEIGHTS + BUNCH_INDUCED] =
                (term.t < 1.0 ? term.weight * expm1(-term.t / 2) : once - term.weight) + twice,
        };
        for (int row = 0; row < TABLE_ROWS; row++) {
            matrix_row(table, row)[n] = column[row];
        }
    }
}

/* A row for each x or y of the block, and a column for each Gaussian. */
typedef struct gaussian_factors {
    matrix along;
    matrix across;
    matrix weighted; /* `along`, for one output */
} gaussian_factors;

static void add_output(const spectral_problem *problem, const block_layout *layout,
                       const gaussian_factors *factors, const double *weights, output_id which,
                       matrix remainder, matrix whole)
{
    for (int row = 0; row < factors->along.rows; row++) {
        double lever = which == FIELD_X ? layout_x(problem, layout, row) : 1.0;
        const double *from = matrix_row(factors->along, row);
        double *to = matrix_row(factors->weighted, row);
#pragma omp simd
        for (int n = 0; n < factors->along.columns; n++) {
            to[n] = lever * weights[n] * from[n];
        }
    }
    spectral_multiply(problem, factors->across, factors->weighted, SECOND_TRANSPOSED, whole);
    for (int row = 0; row < whole.rows; row++) {
        double lever = which == FIELD_Y ? layout_y(problem, layout, row) : 1.0;
        const double *from = matrix_row(remainder, row);
        double *to = matrix_row(whole, row);
#pragma omp simd
        for (int n = 0; n < whole.columns; n++) {
            to[n] = lever * to[n] + from[n];
        }
    }
}

bool own_field_add(const spectral_problem *problem, const block_layout *layout,
                   const block_values *remainders, block_values *wholes)
{
    const gaussian_sum sum = sum_for(problem, layout);
    int count = (sum.count / WIDEST_VECTOR + 1) * WIDEST_VECTOR;
    matrix table = matrix_new(TABLE_ROWS, count);
    const gaussian_factors factors = {matrix_new(layout->columns * PATCH_ORDER, count),
                                      matrix_new(layout->rows * PATCH_ORDER, count),
                                      matrix_new(layout->columns * PATCH_ORDER, count)};
    bool done = table.at != NULL && factors.along.at != NULL && factors.across.at != NULL &&
                factors.weighted.at != NULL;
    if (done) {
        fill_table(problem, &sum, table);
        for (int row = 0; row < factors.along.rows; row++) {
            problem->kernels->gaussian_row(matrix_row(table, RATE_ALONG), count,
                                           layout_x(problem, layout, row),
                                           matrix_row(factors.along, row));
        }
        for (int row = 0; row < factors.across.rows; row++) {
            problem->kernels->gaussian_row(matrix_row(table, RATE_ACROSS), count,
                                           layout_y(problem, layout, row),
                                           matrix_row(factors.across, row));
        }
    }
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT && done; which++) {
        if (problem->wanted[which]) {
            add_output(problem, layout, &factors, matrix_row(table, FIRST_WEIGHTS + (int)which),
                       which, remainders->of[remainder_of(which)], wholes->of[which]);
        }
    }
    free(table.at);
    free(factors.along.at);
    free(factors.across.at);
    free(factors.weighted.at);
    return done;
}
