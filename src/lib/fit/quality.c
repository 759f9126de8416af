#include "fit/quality.h"

/* Parts of the particles. Either changes phi/phi_0 by about as much. The first is the smaller,
 * since the particles that are missing are those that damp the wake. */
#define WORST_MISSING 1e-3
#define WORST_DOUBT 1e-2

/* The second fit leaves out the samples up to this many times the value at an end, but no more than
 * that part of the way to the largest. */
#define TRIMMED_HEIGHT 8.0
#define TRIMMED_LENGTH 0.2

/* If so many samples are all met this well, their steps are fine enough, and the second fit has
 * them all. Half of them would only show how bad a coarser table is. */
#define EXACT 1e-6
enum { FEWEST_TO_PROVE = 24 };

/* The bulk of a table is where its values exceed this part of the largest. With fewer rows in it
 * than the second number, noise cannot be told from detail. */
#define BULK 0.1
enum { FEWEST_BULK_ROWS = 10 };

/* Roughness is noise if this part of the bulk has it, and otherwise comes from a sharp feature. */
#define WIDESPREAD 0.5

/* A smooth distribution takes about this many numbers an axis to describe. */
#define FREEDOMS 5.0

/* f is compared at these parts of the way to its peak, and its power there is met within this. */
#define NEAR_PART 0.15
#define FAR_PART 0.45
#define POWER_MARGIN 0.45

/* The particles per unit of speed along one axis. */
typedef struct marginal {
    const sample_axis *axis;
    double *values;
    int peak;
    double total;
} marginal;

static marginal marginal_of(const sample_grid *grid, const double *cells, column_place place,
                            scratch *pool)
{
    marginal own = {.axis = place == COLUMN_FIRST ? &grid->first : &grid->second};
    own.values = scratch_numbers(pool, (size_t)own.axis->count);
    for (int j = 0; j < grid->second.count && own.values != NULL; j++) {
        for (int i = 0; i < grid->first.count; i++) {
            int n = place == COLUMN_FIRST ? i : j;
            double particles = *cells++ * samples_volume(grid, i, j);
            own.values[n] += particles / axis_cell(own.axis, n);
            own.total += particles;
        }
    }
    for (int n = 0; n < own.axis->count && own.values != NULL; n++) {
        own.peak = own.values[n] > own.values[own.peak] ? n : own.peak;
    }
    return own;
}

static column_place last_axis(const sample_grid *grid)
{
    return grid->layout == LAYOUT_TWO_AXES ? COLUMN_SECOND : COLUMN_FIRST;
}

/* The tail is taken to go on as it ends. A table that does not fall there may lack any amount. */
static double missing_beyond(const marginal *own, int end)
{
    const double *at = own->axis->at;
    double last = own->values[end];
    int inward = end > 0 ? -1 : 1;
    for (int n = end; last > 0.0 && n >= 0 && n < own->axis->count; n += inward) {
        if (own->values[n] > M_E * last) {
            return last * fabs(at[n] - at[end]) / log(own->values[n] / last) / own->total;
        }
    }
    return fmax(last, 0.0) * (at[own->axis->count - 1] - at[0]) / own->total;
}

/* Between a speed of 0 and one step below the first sample. The step is one of energy, since a
 * Boltzmann solver's first cell reaches 0 in that. */
static double missing_within(const sample_grid *grid, const marginal *own)
{
    const double *at = own->axis->at;
    double gap = grid->from_zero ? 0.0 : sqrt(fmax(2 * at[0] * at[0] - at[1] * at[1], 0.0));
    return gap * own->values[0] / 2 / own->total;
}

static int trimmed_end(const marginal *own, int end)
{
    const double *at = own->axis->at;
    int inward = end > 0 ? -1 : 1;
    int n = end;
    while (n != own->peak && own->values[n] < TRIMMED_HEIGHT * own->values[end] &&
           fabs(at[n + inward] - at[end]) < TRIMMED_LENGTH * fabs(at[own->peak] - at[end])) {
        n += inward;
    }
    return n;
}

bool quality_judge_ends(const sample_grid *grid, const double *fitted, fit_quality *quality,
                        sample_choice choices[static 2])
{
    scratch pool = {0};
    double misfit = 0.0;
    for (size_t cell = 0; cell < samples_count(grid); cell++) {
        misfit = fmax(misfit, fabs(grid->values[cell] - fitted[cell]));
    }
    double most = 0.0;
    choices[1] = (sample_choice){.step = 1};
    for (column_place place = COLUMN_FIRST; place <= last_axis(grid); place++) {
        marginal own = marginal_of(grid, fitted, place, &pool);
        if (pool.failed) {
            break;
        }
        bool from_zero = place == COLUMN_SECOND || grid->layout == LAYOUT_ISOTROPIC;
        int last = own.axis->count - 1;
        for (int end = 0; end <= last; end += last) {
            double missing =
                from_zero && end == 0 ? missing_within(grid, &own) : missing_beyond(&own, end);
            quality->missing += missing;
            if (missing > most) {
                most = missing;
                quality->cut_column = place;
                quality->cut_speed = own.axis->at[end] * grid->unit;
            }
        }
        sample_choice kept = {from_zero ? 0 : trimmed_end(&own, 0), trimmed_end(&own, last),
                              misfit < EXACT && last >= FEWEST_TO_PROVE ? 1 : 2};
        bool enough = kept.high - kept.low + 1 >= 2 * FEWEST_ON_AXIS;
        choices[place] = enough ? kept : (sample_choice){0, last, last >= FEWEST_ON_AXIS ? 2 : 1};
    }
    quality->is_cut = quality->missing > WORST_MISSING;
    return scratch_free(&pool);
}

/* In the terms of the table's own column. */
static void measure_residual(const table_columns *columns, const sample_grid *grid,
                             const double *fitted, fit_quality *quality)
{
    double largest = 0.0;
    double misfit = 0.0;
    double variance = 0.0;
    size_t cell = 0;
    for (int j = 0; j < grid->second.count; j++) {
        for (int i = 0; i < grid->first.count; i++, cell++) {
            double factor = column_factor(columns, grid->first.at[i], grid->second.at[j]);
            largest = fmax(largest, factor * grid->values[cell]);
            misfit += pow(factor * (grid->values[cell] - fitted[cell]), 2);
            variance += factor * factor * grid->variance[cell];
        }
    }
    quality->residual = sqrt(misfit / (double)cell) / largest;
    quality->noise = fmin(sqrt(variance / (double)cell) / largest, quality->residual);
}

/* The doubt is how far the two fits differ, or what the residual makes of a few free numbers.
 * Returns whether that residual is spread over the bulk. */
static bool measure_doubt(const sample_grid *grid, const double *fitted, const double *again,
                          fit_quality *quality)
{
    double total = 0.0;
    double apart = 0.0;
    double misfit = 0.0;
    double square = 0.0;
    double bulk_misfit = 0.0;
    double bulk_square = 0.0;
    double bulk = 0.0;
    size_t cell = 0;
    for (int j = 0; j < grid->second.count; j++) {
        for (int i = 0; i < grid->first.count; i++, cell++) {
            double volume = samples_volume(grid, i, j);
            double off = fabs(grid->values[cell] - fitted[cell]);
            total += volume * fitted[cell];
            apart += volume * fabs(fitted[cell] - again[cell]);
            misfit += volume * (grid->values[cell] - fitted[cell]);
            if (fabs(fitted[cell]) + fabs(grid->values[cell]) > 2 * BULK) {
                square += volume * off * volume * off;
                bulk_misfit += off;
                bulk_square += off * off;
                bulk++;
            }
        }
    }
    double freedoms = pow(FREEDOMS, 1.0 + last_axis(grid));
    double scatter = sqrt(freedoms * square);
    quality->doubt += fmax(fmax(apart, scatter), fabs(misfit)) / total;
    return bulk_misfit * bulk_misfit > WIDESPREAD * WIDESPREAD * bulk * bulk_square;
}

/* Of f at its largest over the other axis. */
static double size_at(const sample_grid *grid, const double *cells, int n)
{
    if (grid->layout == LAYOUT_ISOTROPIC) {
        return cells[n] / grid->first.at[n];
    }
    double sum = 0.0;
    for (int i = 0; i < grid->first.count; i++) {
        sum +=
            cells[(size_t)n * (size_t)grid->first.count + (size_t)i] * axis_cell(&grid->first, i);
    }
    return sum;
}

/* Whether f rises from a speed of 0 as the factor in dn does. */
static bool looks_weighted(const table_columns *columns, const sample_grid *grid,
                           const double *fitted)
{
    const sample_axis *axis = grid->layout == LAYOUT_TWO_AXES ? &grid->second : &grid->first;
    int peak = 0;
    for (int n = 0; n < axis->count; n++) {
        peak = size_at(grid, fitted, n) > size_at(grid, fitted, peak) ? n : peak;
    }
    int near = axis_count_below(axis, NEAR_PART * axis->at[peak]);
    int far = axis_count_below(axis, FAR_PART * axis->at[peak]);
    far = far > near ? far : near + 1;
    if (far > peak || size_at(grid, fitted, near) <= 0.0 || size_at(grid, fitted, far) <= 0.0) {
        return false;
    }
    double power = log(size_at(grid, fitted, far) / size_at(grid, fitted, near)) /
                   log(axis->at[far] / axis->at[near]);
    double expected = grid->layout == LAYOUT_ISOTROPIC && !columns->by_energy ? 2.0 : 1.0;
    return fabs(power - expected) < POWER_MARGIN;
}

bool quality_judge(const table_columns *columns, const sample_grid *grid, const double *fitted,
                   const double *again, fit_quality *quality)
{
    scratch pool = {0};
    quality->bulk_rows = MOST_LINE_ROWS;
    for (column_place place = COLUMN_FIRST; place <= last_axis(grid); place++) {
        marginal own = marginal_of(grid, grid->values, place, &pool);
        int rows = 0;
        for (int n = 0; n < own.axis->count && !pool.failed; n++) {
            rows += own.values[n] > BULK * own.values[own.peak];
        }
        quality->bulk_rows = rows < quality->bulk_rows ? rows : quality->bulk_rows;
    }
    measure_residual(columns, grid, fitted, quality);
    bool widespread = measure_doubt(grid, fitted, again, quality);
    if (quality->doubt > WORST_DOUBT + quality->missing) {
        quality->is_noisy = widespread && quality->bulk_rows >= FEWEST_BULK_ROWS;
        quality->is_coarse = !quality->is_noisy;
    }
    quality->looks_weighted =
        !columns->counted && grid->layout != LAYOUT_ALONG && looks_weighted(columns, grid, fitted);
    return scratch_free(&pool);
}
