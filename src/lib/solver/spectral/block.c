#include "solver/spectral/block.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/spectral/own_field.h"

/* A series is long enough when its last terms are this fraction of the tolerance. */
#define TAIL_SHARE 0.05

/* If each pair of terms is rho of the one before, interpolation errs by 2 rho/(1 - rho) times the
 * last pair. This covers rho up to 0.6. */
#define TAIL_SAFETY 3.0

/* Two solutions may agree by chance, so no error is put below what the finer one aims at: at 1e-6,
 * (0.1 * 1e-6)^1.2 is 0.004 of it. */
#define CHANCE_SHARE 0.005

/* Where solutions settle slowly, this times their difference covers an error that falls as the
 * inverse square of a setting. */
#define SLOW_SAFETY 2.5

/* Last terms that add up to this part of the tolerance are dropped, which makes points cheaper. */
#define DROPPED_SHARE 0.002

/* Across half a patch, a series follows any wave through this phase to full precision:
 * 2 J_22(4) = 6e-15. */
#define SAFE_PHASE 4.0

enum { TAIL_TERMS = 2 };

void block_free(patch_block *block)
{
    block_values_free(&block->samples);
    block_values_free(&block->terms);
    free(block->errors);
    block->errors = NULL;
}

static matrix patch_of(matrix whole, const block_layout *layout, int patch)
{
    double *corner = matrix_row(whole, patch / layout->columns * PATCH_ORDER) +
                     (ptrdiff_t)(patch % layout->columns) * PATCH_ORDER;
    return (matrix){corner, PATCH_ORDER, PATCH_ORDER, whole.stride};
}

/* The error that the tolerance allows at a patch's furthest corner. */
static double allowed_error(const spectral_problem *problem, const block_layout *layout, int patch,
                            output_id which)
{
    int row = patch / layout->columns;
    double width = layout->width / layout->columns;
    double x = fabs(layout->x + width * (patch % layout->columns + 0.5)) + width / 2;
    double y = layout->y + layout->height / layout->rows * (row + 1);
    return problem->tolerance / error_weight(problem, which, hypot(x, y));
}

/* NaN counts as infinite. */
static double larger(double largest, double value)
{
    return value <= largest ? largest : value > largest ? value : INFINITY;
}

/* The two may be the same. */
static void expand(const spectral_problem *problem, matrix samples, matrix terms)
{
    _Alignas(64) double copy[PATCH_ORDER][CHEBYSHEV_POINTS];
    _Alignas(64) double store[PATCH_ORDER][PATCH_ORDER];
    memcpy(copy, problem->patch.transform, sizeof copy);
    matrix transform = {copy[0], PATCH_ORDER, PATCH_ORDER, CHEBYSHEV_POINTS};
    matrix half = {store[0], PATCH_ORDER, PATCH_ORDER, PATCH_ORDER};
    blas_multiply(&problem->blas, samples, transform, NEITHER_TRANSPOSED, half);
    blas_multiply(&problem->blas, transform, half, FIRST_TRANSPOSED, terms);
}

typedef struct series_tails {
    double along;  /* the sum of the last terms in x */
    double across; /* and in y */
    double size;   /* the root of the sum of the squares of all terms */
} series_tails;

static series_tails tails_of(matrix terms)
{
    series_tails tails = {0.0, 0.0, 0.0};
    for (int row = 0; row < PATCH_ORDER; row++) {
        for (int column = 0; column < PATCH_ORDER; column++) {
            double term = fabs(matrix_row(terms, row)[column]);
            tails.along += column >= PATCH_ORDER - TAIL_TERMS ? term : 0.0;
            tails.across += row >= PATCH_ORDER - TAIL_TERMS ? term : 0.0;
            tails.size += term * term;
        }
    }
    tails.size = sqrt(tails.size);
    return tails;
}

/* Returns the sum of what it drops. */
static double drop_last_rows(matrix terms, double most, uint8_t rows[static COLUMN_GROUPS])
{
    double dropped = 0.0;
    for (int group = COLUMN_GROUPS - 1; group >= 0; group--) {
        for (rows[group] = PATCH_ORDER; rows[group] > 0; rows[group]--) {
            double *last = matrix_row(terms, rows[group] - 1) + (ptrdiff_t)group * GROUP_COLUMNS;
            double sum = dropped;
            for (int n = 0; n < GROUP_COLUMNS; n++) {
                sum += fabs(last[n]);
            }
            if (!(sum <= most * (COLUMN_GROUPS - group) / COLUMN_GROUPS)) {
                break;
            }
            dropped = sum;
            memset(last, 0, GROUP_COLUMNS * sizeof *last);
        }
    }
    return dropped;
}

/* Fills in the terms and errors, and gives the worst tails over what they may be. Rounding P by one
 * unit shifts a wave by that fraction of its phase, in any spectrum alike. */
static series_tails expand_block(const spectral_problem *problem, double phase, patch_block *block)
{
    const block_layout *layout = &block->layout;
    const block_values *values = spectral_has_bunch(problem) ? &block->terms : &block->samples;
    series_tails worst = {0.0, 0.0, 0.0};
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
        for (int patch = 0; problem->wanted[which] && patch < layout->rows * layout->columns;
             patch++) {
            matrix terms = patch_of(block->terms.of[which], layout, patch);
            expand(problem, patch_of(values->of[which], layout, patch), terms);
            series_tails tails = tails_of(terms);
            double rounding = problem->precision * phase * tails.size;
            double whole = allowed_error(problem, layout, patch, which);
            double neglected = (layout->y < layout->width ? NEGLECTED_SHARE : CHANCE_SHARE) * whole;
            neglected +=
                drop_last_rows(terms, DROPPED_SHARE * whole, block->errors[patch].rows[which]);
            block->errors[patch].of[which] =
                larger(0.0, TAIL_SAFETY * (tails.along + tails.across) + rounding + neglected);
            double allowed = TAIL_SHARE * whole + rounding + block->noise[which];
            worst.along = larger(worst.along, tails.along / allowed);
            worst.across = larger(worst.across, tails.across / allowed);
        }
    }
    return worst;
}

/* A bunch's whole values are left in the place of their terms. */
static bool sample_block(const spectral_problem *problem, const spectrum_table *spectrum,
                         patch_block *block)
{
    block_free(block);
    const block_layout *layout = &block->layout;
    block->errors = calloc((size_t)layout->rows * (size_t)layout->columns, sizeof(patch_error));
    return block->errors != NULL && spectrum_sample(problem, spectrum, layout, &block->samples) &&
           block_values_make(problem, layout, OUTPUT_COUNT, &block->terms) &&
           (!spectral_has_bunch(problem) ||
            own_field_add(problem, layout, &block->samples, &block->terms));
}

/* A wave of phase p leaves the tail J_22(p), which goes as p^sqrt(22^2 - p^2). That power is over
 * 12 for p up to 18, which is near convergence. A little is added, lest one more turn be needed.
 * But a faint wave that is far too fine leaves a tail that does not fall, so patches double until
 * they could follow those that go sideways. */
static int more_patches(int patches, double excess, double side, double sideways,
                        const quadrature *rule)
{
    double enough = ceil(rule->k_re[rule->count - 1] * side / (2 * SAFE_PHASE));
    if (excess <= 1.0 || patches >= enough) {
        return patches;
    }
    double more = ceil(patches * fmin(1.15 * pow(excess, 1.0 / 12), 4.0));
    double for_sideways = ceil(sideways * side / (2 * PATCH_PHASE));
    return (int)fmin(fmax(more, fmin(2 * patches, for_sideways)), enough);
}

static bool may_hide_waves(int patches, double excess, double side, double sideways)
{
    return excess > 1.0 && sideways * side > 2 * PATCH_PHASE * patches;
}

bool block_fit(const spectral_problem *problem, const spectrum_table *spectrum, double phase,
               bandwidth reach, patch_block *block)
{
    double sideways = reach.sideways;
    double forwards = fmin(2 * sideways, reach.along); /* the k_x of those waves */
    block_layout *layout = &block->layout;
    double before = INFINITY;
    while (sample_block(problem, spectrum, block)) { /* each turn adds patches, up to the limit */
        series_tails excess = expand_block(problem, phase, block);
        int columns =
            more_patches(layout->columns, excess.along, layout->width, forwards, &spectrum->along);
        int rows =
            more_patches(layout->rows, excess.across, layout->height, sideways, &spectrum->across);
        /* Small tails that more patches did not shrink are noise. */
        const double noise_at_most = 100.0;
        double worst = fmax(excess.along, excess.across);
        bool stalled = worst < noise_at_most && worst > before / 2;
        block->too_many_patches = !stalled && (double)columns * rows > MAX_PATCHES;
        if ((columns == layout->columns && rows == layout->rows) || stalled ||
            block->too_many_patches) {
            return true;
        }
        bool hidden = may_hide_waves(layout->columns, excess.along, layout->width, forwards) ||
                      may_hide_waves(layout->rows, excess.across, layout->height, sideways);
        before = hidden ? INFINITY : worst;
        layout->columns = columns;
        layout->rows = rows;
    }
    return false;
}

static double largest_difference(matrix a, matrix b)
{
    double largest = 0.0;
    for (int row = 0; row < a.rows; row++) {
        for (int column = 0; column < a.columns; column++) {
            largest =
                larger(largest, fabs(matrix_row(a, row)[column] - matrix_row(b, row)[column]));
        }
    }
    return largest;
}

double block_compare(const spectral_problem *problem, const spectrum_table *other,
                     patch_block *block, bool record)
{
    const block_layout *layout = &block->layout;
    block_values samples;
    double worst = spectrum_sample(problem, other, layout, &samples) ? 0.0 : -1.0;
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT && worst >= 0.0; which++) {
        for (int patch = 0; problem->wanted[which] && patch < layout->rows * layout->columns;
             patch++) {
            double difference =
                largest_difference(patch_of(block->samples.of[remainder_of(which)], layout, patch),
                                   patch_of(samples.of[remainder_of(which)], layout, patch));
            difference *= problem->blurs && problem->settles_slowly ? SLOW_SAFETY : 1.0;
            block->errors[patch].of[which] += record ? difference : 0.0;
            double allowed = allowed_error(problem, layout, patch, which);
            worst = larger(worst, difference / fmax(allowed, block->noise[which]));
        }
    }
    block_values_free(&samples);
    return worst;
}
