#include "fit/fit.h"

#include "common/words.h"
#include "fit/combs.h"
#include "fit/line.h"
#include "fit/noise.h"
#include "fit/plane.h"

/* The second fit tries other widths than the first, so that they do not share their misfit. */
#define OTHER_WIDTH 1.19

/* v f over v is taken no nearer to 0 than this part of the finest width. */
#define NEAREST_TO_ZERO 1e-5

typedef struct fit_work {
    scratch pool;
    sample_grid grid;
    peak_list peaks;
    table_fault *fault;
} fit_work;

static etawake_code refuse_negative(const table_columns *columns, fit_work *work)
{
    size_t cell = noise_find_negative(&work->grid, &work->pool);
    if (cell == NO_ROW) {
        return work->pool.failed ? ETAWAKE_NO_MEMORY : ETAWAKE_OK;
    }
    work->fault->row = work->grid.rows[cell];
    work->fault->column = COLUMN_VALUES;
    return FAIL(&work->fault->error, ETAWAKE_BAD_ARGUMENT,
                "%s = %s is negative, by more than the noise around it; give the distribution "
                "itself, and not its logarithm or a difference of two distributions",
                column_name(columns, COLUMN_VALUES),
                format_number(columns->values[work->fault->row]).text);
}

/* As plane_fit. */
static bool fit_line(const sample_grid *grid, const peak_list *peaks, double width, mixture *sum)
{
    if (!line_fit(grid, peaks, width, sum)) {
        return false;
    }
    sum->count = mixture_settle(sum) ? sum->count : 0;
    double finest = INFINITY;
    for (int n = 0; n < sum->count; n++) {
        finest = fmin(finest, sum->terms[n].along);
    }
    if (sum->count > 0 && grid->layout == LAYOUT_ALONG) {
        sum->peaks.along = fmax(sum->mean - peaks->at[0], peaks->at[peaks->count - 1] - sum->mean) +
                           FREE_TEETH * TOOTH_SPACING * finest;
    }
    return true;
}

/* Likewise, and also stores its value in each cell of the whole table. */
static bool fit_samples(const fit_work *work, const sample_grid *grid, double stretch, mixture *sum,
                        double *fitted, double *halo)
{
    mixture_start(sum, grid->layout, grid->unit);
    if (!(grid->layout == LAYOUT_TWO_AXES
              ? plane_fit(grid, sum, halo)
              : fit_line(grid, &work->peaks, stretch * work->peaks.narrowest, sum))) {
        return false;
    }
    if (sum->count > 0) {
        mixture_measure(sum);
    }
    return samples_evaluate(&work->grid, sum, fitted);
}

static etawake_code fit_twice(const table_columns *columns, fit_work *work, table_fit *fit)
{
    sample_grid *grid = &work->grid;
    if (grid->layout != LAYOUT_TWO_AXES) {
        samples_thin(grid);
    }
    double *fitted = scratch_numbers(&work->pool, samples_count(grid));
    double *again = scratch_numbers(&work->pool, samples_count(grid));
    if (work->pool.failed || !noise_measure(grid)) {
        return ETAWAKE_NO_MEMORY;
    }
    if (grid->layout != LAYOUT_TWO_AXES) {
        work->peaks = peaks_find(grid);
    }
    if (!fit_samples(work, grid, 1.0, &fit->best, fitted, &fit->quality.doubt)) {
        return ETAWAKE_NO_MEMORY;
    }
    if (fit->best.count == 0) {
        return FAIL(&work->fault->error, ETAWAKE_BAD_ARGUMENT,
                    "no distribution can be fitted to this table, since its values are mostly "
                    "noise, or its steps are too wide for its peak");
    }
    sample_choice choices[2];
    sample_grid half;
    double halo = 0.0;
    return quality_judge_ends(grid, fitted, &fit->quality, choices) &&
                   samples_choose(grid, choices, &work->pool, &half) &&
                   fit_samples(work, &half, OTHER_WIDTH, &fit->second, again, &halo) &&
                   quality_judge(columns, grid, fitted, again, &fit->quality)
               ? ETAWAKE_OK
               : ETAWAKE_NO_MEMORY;
}

etawake_code fit_make(const table_columns *columns, table_fit *fit, table_fault *fault)
{
    *fault = (table_fault){.row = NO_ROW, .column = COLUMN_VALUES};
    fit_work work = {.fault = fault};
    etawake_code code = samples_make(columns, &work.pool, &work.grid, fault);
    code = code == ETAWAKE_OK ? refuse_negative(columns, &work) : code;
    code = code == ETAWAKE_OK ? fit_twice(columns, &work, fit) : code;
    fit->scale = work.grid.scale;
    scratch_free(&work.pool);
    return code == ETAWAKE_NO_MEMORY ? FAIL(&fault->error, code, "no memory to fit a table") : code;
}

/* An isotropic sample is already v f in the table's speeds. */
double fit_density(const table_fit *fit)
{
    const mixture *sum = &fit->best;
    int powers = sum->layout == LAYOUT_ALONG ? 1 : sum->layout == LAYOUT_ISOTROPIC ? 2 : 3;
    return fit->scale * sum->density * pow(sum->unit, powers);
}

double fit_at_row(const table_fit *fit, const table_columns *columns, size_t row)
{
    const mixture *sum = &fit->best;
    double first = column_speed(columns, row);
    double second = columns->second != NULL ? columns->second[row] : 0.0;
    if (sum->layout == LAYOUT_ISOTROPIC && !columns->counted) {
        first = fmax(first, NEAREST_TO_ZERO * sum->detail.along * sum->unit);
    }
    return fit->scale * column_factor(columns, first, second) *
           mixture_value(sum, first / sum->unit, second / sum->unit);
}
