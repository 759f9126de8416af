#include "solver/spectral/transform.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* P is analytic within 45 degrees of real k_perp. Over this range its Chebyshev terms thus fall by
 * 5 each, and reach rounding at the 22nd. A series that does not is not used. See
 * scripts/tables/tune.py. */
#define PANEL_RATIO 1.7

/* A bunch's line of charge is as thick as the bunch. This many of its sizes away, it has fallen by
 * exp(-112). */
#define LINE_SIZES 15.0

/* Threads share a table of F in parts of about this many values. */
enum { VALUES_PER_TASK = 1 << 14 };

/* Tables of waves and Bessel functions are made and used this many rows at a time. */
enum { STRIP_ROWS = 8 * PATCH_ORDER };

/* On the meter: a term of a matrix product, and a value of F, of a wave or of a Bessel function. */
#define WORK_OF_TERM 0.06
#define WORK_OF_VALUE 4.0

void spectral_multiply(const spectral_problem *problem, matrix a, matrix b, transposition which,
                       matrix product)
{
    meter_add(problem->medium.plasma.cancel,
              (double)a.rows * a.columns * (WORK_OF_VALUE + WORK_OF_TERM * product.columns));
    blas_multiply(&problem->blas, a, b, which, product);
}

/* Panels of whole vectors, from the top down, for as long as they save work. */
static void lay_panels(const spectral_problem *problem, const quadrature *across,
                       response_panels *panels)
{
    const double *k = across->k_re;
    panels->edge[0] = across->count;
    for (panels->count = 0; panels->count < MAX_RESPONSE_PANELS; panels->count++) {
        int top = panels->edge[panels->count];
        int low = top;
        while (low > 0 && k[low - WIDEST_VECTOR] * PANEL_RATIO >= k[top - 1]) {
            low -= WIDEST_VECTOR;
        }
        if (top - low <= PATCH_ORDER) {
            return;
        }
        panels->edge[panels->count + 1] = low;
        for (int n = 0; n < PATCH_ORDER; n++) {
            panels->k_perp[panels->count * PATCH_ORDER + n] =
                k[low] + (k[top - 1] - k[low]) * (1 + problem->patch.place[n]) / 2;
        }
    }
}

bool spectrum_make(const spectral_problem *problem, const rule_shape *along,
                   const rule_shape *across, spectrum_table *spectrum)
{
    *spectrum = (struct spectrum_table){0};
    if (!rule_make(along, &spectrum->along) || !rule_make(across, &spectrum->across)) {
        return false;
    }
    int count = spectrum->along.count;
    spectrum->table = matrix_new(2 * count, spectrum->across.count);
    if (spectrum->table.at == NULL) {
        return false;
    }
    response_panels panels;
    lay_panels(problem, &spectrum->across, &panels);
    atomic_bool cancelled = false;
#pragma omp taskloop shared(panels, cancelled)                                                     \
    grainsize(VALUES_PER_TASK / spectrum->across.count + 1)
    for (unsigned row = 0; row < (unsigned)count; row++) { /* clang warns of a signed one */
        int n = (int)row;
        if (cancelled || (n % WIDEST_VECTOR == 0 && spectral_is_cancelled(problem))) {
            cancelled = true;
            continue;
        }
        problem->kernels->spectrum_row(
            problem, CMPLX(spectrum->along.k_re[n], spectrum->along.k_im[n]), &spectrum->across,
            &panels, matrix_row(spectrum->table, n), matrix_row(spectrum->table, count + n));
        meter_add(problem->medium.plasma.cancel, WORK_OF_VALUE * spectrum->across.count);
        if (problem->nodes_done != NULL) {
            atomic_fetch_add(problem->nodes_done, (uint64_t)spectrum->across.count);
        }
    }
    return !cancelled;
}

/* The root of the sum of the squares of the terms, where J^2 is about 1/(1 + pi k_perp y). */
double spectrum_rounding(const spectrum_table *spectrum, const block_layout *layout,
                         output_id which)
{
    const quadrature *along = &spectrum->along;
    const quadrature *across = &spectrum->across;
    double sum = 0.0;
    for (int row = 0; row < along->count; row++) {
        const double *re = matrix_row(spectrum->table, row);
        const double *im = matrix_row(spectrum->table, along->count + row);
        double row_sum = 0.0;
#pragma omp simd reduction(+ : row_sum)
        for (int n = 0; n < across->count; n++) {
            double k = across->k_re[n];
            double weight = across->weight_re[n] * (which == DENSITY ? k * k : k);
            double term_re = weight * re[n];
            double term_im = weight * im[n];
            row_sum += (term_re * term_re + term_im * term_im) / (1 + PI * k * layout->y);
        }
        sum += row_sum * complex_norm(CMPLX(along->weight_re[row], along->weight_im[row])) *
               exp(-2 * along->k_im[row] * layout->x);
    }
    return DBL_EPSILON * sqrt(sum);
}

void spectrum_free(spectrum_table *spectrum)
{
    rule_free(&spectrum->along);
    rule_free(&spectrum->across);
    free(spectrum->table.at);
}

bool block_values_make(const spectral_problem *problem, const block_layout *layout, output_id end,
                       block_values *values)
{
    *values = (block_values){0};
    bool done = true;
    for (output_id which = POTENTIAL; which < end && done; which++) {
        if (problem->wanted[which]) {
            values->of[which] =
                matrix_new(layout->rows * PATCH_ORDER, layout->columns * PATCH_ORDER);
            done = values->of[which].at != NULL;
        }
    }
    return done;
}

void block_values_free(block_values *values)
{
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
        free(values->of[which].at);
        values->of[which].at = NULL;
    }
}

/* The distance of a block's point from its edge, where `patches` span its side. */
static double offset_of(const spectral_problem *problem, double side, int patches, int point)
{
    int patch = point / PATCH_ORDER;
    return side / patches * (patch + (1 + problem->patch.place[point % PATCH_ORDER]) / 2);
}

double layout_x(const spectral_problem *problem, const block_layout *layout, int point)
{
    return layout->x + offset_of(problem, layout->width, layout->columns, point);
}

double layout_y(const spectral_problem *problem, const block_layout *layout, int point)
{
    return layout->y + offset_of(problem, layout->height, layout->rows, point);
}

/* The rows of `whole` from `first` on, but at most STRIP_ROWS. */
static matrix strip_of(matrix whole, int first)
{
    int rows = whole.rows - first < STRIP_ROWS ? whole.rows - first : STRIP_ROWS;
    return (matrix){matrix_row(whole, first), rows, whole.columns, whole.stride};
}

/* The rows of waves from `first` on. */
static void fill_waves(const spectral_problem *problem, const spectrum_table *spectrum,
                       const block_layout *layout, int order, int first, matrix waves)
{
    for (int n = 0; n < waves.rows; n++) {
        double x = layout_x(problem, layout, first + n);
        double *row = matrix_row(waves, n);
        problem->kernels->fourier_row(&spectrum->along, x, order, row, row + spectrum->along.count);
    }
}

static void fill_bessels(const spectral_problem *problem, const spectrum_table *spectrum,
                         const block_layout *layout, int order, int first, matrix bessels)
{
    for (int n = 0; n < bessels.rows; n++) {
        double y = layout_y(problem, layout, first + n);
        problem->kernels->bessel_row(&spectrum->across, y, order, matrix_row(bessels, n));
    }
}

/* The integral over k_x of (-d/dx)^order: a row for each x and a column for each k_perp. */
static matrix integrate_along(const spectral_problem *problem, const spectrum_table *spectrum,
                              const block_layout *layout, int order)
{
    matrix partial = matrix_new(layout->columns * PATCH_ORDER, spectrum->across.count);
    matrix waves =
        matrix_new(partial.rows < STRIP_ROWS ? partial.rows : STRIP_ROWS, spectrum->table.rows);
    for (int first = 0; first < partial.rows && partial.at != NULL; first += STRIP_ROWS) {
        if (waves.at == NULL || spectral_is_cancelled(problem)) {
            free(partial.at);
            partial.at = NULL;
            break;
        }
        matrix strip = strip_of(partial, first);
        waves.rows = strip.rows;
        fill_waves(problem, spectrum, layout, order, first, waves);
        spectral_multiply(problem, waves, spectrum->table, NEITHER_TRANSPOSED, strip);
    }
    free(waves.at);
    return partial;
}

/* Turns the second derivative along x into minus the Laplacian. */
static void complete_laplacian(const quadrature *across, matrix plain, matrix second)
{
    for (int row = 0; row < plain.rows; row++) {
        const double *from = matrix_row(plain, row);
        double *to = matrix_row(second, row);
        for (int n = 0; n < across->count; n++) {
            to[n] = across->k_re[n] * across->k_re[n] * from[n] - to[n];
        }
    }
}

/* A cold wake's charge lies on the axis, so its transform tends to a constant in k_perp. That adds
 * nothing to a band but rounding, and is taken out. */
static void remove_line_charge(matrix density)
{
    for (int row = 0; row < density.rows; row++) {
        double *values = matrix_row(density, row);
        double limit = values[density.columns - 1];
        for (int n = 0; n < density.columns; n++) {
            values[n] -= limit;
        }
    }
}

/* The integral over k_perp, for each output that has a matrix in `partials`. */
static bool integrate_across(const spectral_problem *problem, const spectrum_table *spectrum,
                             const block_layout *layout, int order, const block_values *partials,
                             block_values *values)
{
    int rows = layout->rows * PATCH_ORDER;
    matrix bessels = matrix_new(rows < STRIP_ROWS ? rows : STRIP_ROWS, spectrum->across.count);
    bool done = bessels.at != NULL;
    for (int first = 0; first < rows && done; first += STRIP_ROWS) {
        bessels.rows = strip_of(values->of[POTENTIAL], first).rows;
        fill_bessels(problem, spectrum, layout, order, first, bessels);
        for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
            if (partials->of[which].at != NULL) {
                spectral_multiply(problem, bessels, partials->of[which], SECOND_TRANSPOSED,
                                  strip_of(values->of[which], first));
            }
        }
        done = !spectral_is_cancelled(problem);
    }
    free(bessels.at);
    return done;
}

/* A block of many columns and few rows, as beside a sheet, is far cheaper with the sum over k_perp
 * first. The density keeps the other order, which remove_line_charge needs. */
static bool is_better_across_first(const spectral_problem *problem, const spectrum_table *spectrum,
                                   const block_layout *layout)
{
    const double least_gain = 4.0;
    double x = layout->columns * PATCH_ORDER;
    double y = layout->rows * PATCH_ORDER;
    matrix table = spectrum->table;
    return !problem->wanted[DENSITY] &&
           x * table.columns * (table.rows + y) > least_gain * y * table.rows * (table.columns + x);
}

static bool sample_across_first(const spectral_problem *problem, const spectrum_table *spectrum,
                                const block_layout *layout, output_id which, matrix values)
{
    matrix bessels = matrix_new(values.rows, spectrum->table.columns);
    matrix partial = matrix_new(values.rows, spectrum->table.rows);
    matrix waves = matrix_new(PATCH_ORDER, spectrum->table.rows);
    bool done = bessels.at != NULL && partial.at != NULL && waves.at != NULL;
    if (done) {
        fill_bessels(problem, spectrum, layout, which == FIELD_Y, 0, bessels);
        spectral_multiply(problem, bessels, spectrum->table, SECOND_TRANSPOSED, partial);
    }
    for (int first = 0; first < values.columns && done; first += PATCH_ORDER) {
        fill_waves(problem, spectrum, layout, which == FIELD_X, first, waves);
        spectral_multiply(problem, partial, waves, SECOND_TRANSPOSED,
                          (matrix){values.at + first, values.rows, PATCH_ORDER, values.stride});
        done = !spectral_is_cancelled(problem);
    }
    free(bessels.at);
    free(partial.at);
    free(waves.at);
    return done;
}

static bool sample_along_first(const spectral_problem *problem, const spectrum_table *spectrum,
                               const block_layout *layout, block_values *values)
{
    static const int order_along[OUTPUT_COUNT] = {[FIELD_X] = 1, [DENSITY] = 2};
    block_values partials = {0};
    bool done = true;
    for (output_id which = POTENTIAL; which < REMAINDER_COUNT && done; which++) {
        if (problem->wanted[which] && which != FIELD_Y) {
            partials.of[which] = integrate_along(problem, spectrum, layout, order_along[which]);
            done = partials.of[which].at != NULL;
        }
    }
    if (done && partials.of[DENSITY].at != NULL && partials.of[POTENTIAL].at != NULL) {
        complete_laplacian(&spectrum->across, partials.of[POTENTIAL], partials.of[DENSITY]);
        if (layout->y > LINE_SIZES * problem->bunch.across && layout->y < layout->width) {
            remove_line_charge(partials.of[DENSITY]);
        }
    }
    done = done && integrate_across(problem, spectrum, layout, 0, &partials, values);
    if (done && problem->wanted[FIELD_Y]) {
        block_values outward = {.of[FIELD_Y] = partials.of[POTENTIAL]};
        done = integrate_across(problem, spectrum, layout, 1, &outward, values);
    }
    block_values_free(&partials);
    return done;
}

bool spectrum_sample(const spectral_problem *problem, const spectrum_table *spectrum,
                     const block_layout *layout, block_values *values)
{
    bool done = block_values_make(problem, layout, REMAINDER_COUNT, values);
    if (!is_better_across_first(problem, spectrum, layout)) {
        return done && sample_along_first(problem, spectrum, layout, values);
    }
    for (output_id which = POTENTIAL; which < REMAINDER_COUNT && done; which++) {
        done = !problem->wanted[which] ||
               sample_across_first(problem, spectrum, layout, which, values->of[which]);
    }
    return done;
}
