#include "fit/line.h"

#include <string.h>

#include "fit/combs.h"
#include "fit/nonnegative.h"
#include "math/sums.h"

/* A residual of this part of the largest value changes a wake by less than 1e-7. */
#define PRECISE 1e-9

/* No sample counts as quieter than this part of the noisiest, or of the lowest peak's height. A
 * tail is allowed to, since it holds more particles for its height. */
#define QUIETEST 0.1
#define BELOW_PEAK 0.01

/* Samples within this part of the teeth's width are fitted as one. Beyond the finest teeth, so are
 * those within the second part of their distance from them. */
#define BLOCK_WIDTH 0.3
#define FAR_BLOCK_WIDTH 0.02

/* Each try has teeth narrower by this factor. The search ends after so many that were no better. */
#define FINER M_SQRT1_2
enum { MOST_TRIES = 32, FRUITLESS_TRIES = 2 };

typedef struct line_work {
    const sample_grid *grid;
    const peak_list *peaks;
    double *weight; /* of each sample's square */
    double enough;  /* as in nonnegative_task */
    double low;     /* the range in which the samples are not negligible */
    double high;

    comb_set *set;
    int blocks;
    int *block;      /* of each sample */
    double *share;   /* its factor in that block's row */
    double *amounts; /* of the teeth */
} line_work;

static double tail_factor(const line_work *work, double speed)
{
    double distance = INFINITY;
    for (int n = 0; n < work->peaks->count; n++) {
        distance = fmin(distance, fabs(speed - work->peaks->at[n]));
    }
    double factor = 1 / hypot(1.0, distance / (3 * work->peaks->narrowest));
    return work->grid->layout == LAYOUT_ISOTROPIC ? factor * factor : factor;
}

static void weigh(line_work *work)
{
    const sample_grid *grid = work->grid;
    const double *at = grid->first.at;
    double noisiest = 0.0;
    for (int n = 0; n < grid->first.count; n++) {
        noisiest = fmax(noisiest, sqrt(grid->variance[n]));
    }
    double precise = fmin(PRECISE, BELOW_PEAK * work->peaks->lowest);
    double least = fmax(fmin(QUIETEST * noisiest, BELOW_PEAK * work->peaks->lowest), precise);
    work->enough = pow(precise / fmax(least, QUIETEST * noisiest), 2);
    work->low = work->peaks->at[0];
    work->high = work->peaks->at[work->peaks->count - 1];
    for (int n = 0; n < grid->first.count; n++) {
        double tail = tail_factor(work, at[n]);
        work->weight[n] = 1 / (grid->variance[n] + pow(least * tail, 2));
        if (grid->values[n] > BELOW_PEAK * precise * tail) {
            work->low = fmin(work->low, at[n]);
            work->high = fmax(work->high, at[n]);
        }
    }
}

/* A block's row is the weighted mean of its samples' rows, times the root of their weight. */
static void make_blocks(line_work *work, double width)
{
    const sample_axis *axis = &work->grid->first;
    work->blocks = 0;
    for (int start = 0, end = 0; start < axis->count; start = end, work->blocks++) {
        double away = fmax(work->set->low - axis->at[start], axis->at[start] - work->set->high);
        double length = fmax(BLOCK_WIDTH * width, FAR_BLOCK_WIDTH * away);
        double total = 0.0;
        for (; end < axis->count && axis->at[end] - axis->at[start] < length; end++) {
            total += work->weight[end];
        }
        for (int n = start; n < end; n++) {
            work->block[n] = work->blocks;
            work->share[n] = work->weight[n] / sqrt(total);
        }
    }
}

typedef struct index_range {
    int low;
    int high; /* past the last */
} index_range;

static index_range samples_near(const sample_axis *axis, comb_tooth tooth)
{
    double reach = GAUSSIAN_REACH * tooth.width;
    return (index_range){axis_count_below(axis, tooth.centre - reach),
                         axis_count_below(axis, tooth.centre + reach)};
}

static double tooth_value(const sample_grid *grid, comb_tooth tooth, int n)
{
    return term_along(grid->layout, grid->first.at[n] - tooth.centre, tooth.width);
}

static void fill_matrix(const line_work *work, double *teeth, index_range *bands, double *matrix)
{
    const comb_set *set = work->set;
    size_t rows = (size_t)work->blocks;
    for (int t = 0; t < set->tooth_count; t++) {
        index_range near = samples_near(&work->grid->first, set->teeth[t]);
        for (int n = near.low; n < near.high; n++) {
            teeth[(size_t)t * rows + (size_t)work->block[n]] +=
                work->share[n] * tooth_value(work->grid, set->teeth[t], n);
        }
        if (near.high > near.low) {
            bands[t] = (index_range){work->block[near.low], work->block[near.high - 1] + 1};
        }
    }
    for (int c = 0; c < set->count; c++, matrix += rows) {
        memset(work->amounts, 0, (size_t)set->tooth_count * sizeof *work->amounts);
        comb_add(&set->combs[c], 1.0, work->amounts);
        for (int t = 0; t < set->tooth_count; t++) {
            size_t length = work->amounts[t] > 0.0 ? (size_t)(bands[t].high - bands[t].low) : 0;
            add_multiple(length, matrix + bands[t].low, work->amounts[t],
                         teeth + (size_t)t * rows + bands[t].low);
        }
    }
    for (int n = 0; n < work->grid->first.count; n++) {
        matrix[work->block[n]] += work->share[n] * work->grid->values[n];
    }
}

/* Sets the amounts of the teeth, and returns the number of combs in them; -1 without memory. */
static int solve(line_work *work)
{
    const comb_set *set = work->set;
    scratch pool = {0};
    size_t rows = (size_t)work->blocks;
    double *teeth = scratch_numbers(&pool, (size_t)set->tooth_count * rows);
    index_range *bands = scratch_take(&pool, (size_t)set->tooth_count, sizeof *bands);
    double *solution = scratch_numbers(&pool, (size_t)set->count);
    const nonnegative_task task = {work->blocks, set->count,
                                   scratch_numbers(&pool, ((size_t)set->count + 1) * rows),
                                   work->enough};
    int used = 0;
    if (!pool.failed) {
        fill_matrix(work, teeth, bands, task.matrix);
        pool.failed = !nonnegative_solve(&task, solution);
        memset(work->amounts, 0, (size_t)set->tooth_count * sizeof *work->amounts);
        for (int c = 0; c < set->count; c++) {
            if (solution[c] > 0.0) {
                comb_add(&set->combs[c], solution[c], work->amounts);
                used++;
            }
        }
    }
    return scratch_free(&pool) ? used : -1;
}

/* Of the weighted residuals of all the samples. It leaves the residuals in place of the shares. */
static double sum_of_squares(line_work *work)
{
    const sample_grid *grid = work->grid;
    double *residual =
        memcpy(work->share, grid->values, (size_t)grid->first.count * sizeof(double));
    for (int t = 0; t < work->set->tooth_count; t++) {
        index_range near = samples_near(&grid->first, work->set->teeth[t]);
        for (int n = near.low; n < near.high && work->amounts[t] > 0.0; n++) {
            residual[n] -= work->amounts[t] * tooth_value(grid, work->set->teeth[t], n);
        }
    }
    double squares = 0.0;
    for (int n = 0; n < grid->first.count; n++) {
        squares += work->weight[n] * residual[n] * residual[n];
    }
    return squares;
}

/* Free teeth can follow noise into a dip. This reads the residuals that sum_of_squares left. */
static bool has_more_peaks(const line_work *work)
{
    int peaks = 1;
    bool rising = true;
    double turn = 0.0; /* the last extreme */
    for (int n = 0; n < work->grid->first.count && work->grid->layout == LAYOUT_ALONG; n++) {
        double change = work->grid->values[n] - work->share[n] - turn;
        if (rising ? change < -PRECISE : change > PRECISE) {
            rising = !rising;
            peaks += rising;
        }
        turn += (change > 0.0) == rising ? change : 0.0;
    }
    return peaks > work->peaks->count;
}

static void take_terms(const line_work *work, mixture *sum)
{
    sum->count = 0;
    for (int t = 0; t < work->set->tooth_count; t++) {
        if (work->amounts[t] > 0.0) {
            comb_tooth tooth = work->set->teeth[t];
            sum->terms[sum->count++] =
                (mixture_term){work->amounts[t], tooth.centre, .along = tooth.width};
        }
    }
}

static bool search(line_work *work, double width, mixture *sum)
{
    int count = work->grid->first.count;
    double best = INFINITY;
    for (int n = 0, fruitless = 0; n < MOST_TRIES && fruitless < FRUITLESS_TRIES; n++) {
        combs_make(work->grid, work->peaks, width, work->low, work->high, work->set);
        int used = 0;
        double squares = 0.0;
        for (int tied = 0; tied == 0 || (tied == 1 && has_more_peaks(work)); tied++) {
            if (tied) {
                combs_tie(work->set);
            }
            make_blocks(work, width);
            used = solve(work);
            if (used < 0) {
                return false;
            }
            squares = sum_of_squares(work);
        }
        double score = nonnegative_score(squares, count, used, work->enough);
        fruitless = used > 0 && score >= best ? fruitless + 1 : 0;
        if (used > 0 && score < best) {
            best = score;
            take_terms(work, sum);
        }
        if (squares <= work->enough * count) {
            break;
        }
        width *= FINER;
    }
    return true;
}

bool line_fit(const sample_grid *grid, const peak_list *peaks, double width, mixture *sum)
{
    scratch pool = {0};
    size_t count = (size_t)grid->first.count;
    line_work work = {grid,
                      peaks,
                      scratch_numbers(&pool, count),
                      .set = scratch_take(&pool, 1, sizeof(comb_set)),
                      .block = scratch_take(&pool, count, sizeof(int)),
                      .share = scratch_numbers(&pool, count),
                      .amounts = scratch_numbers(&pool, MOST_TERMS)};
    if (!pool.failed) {
        weigh(&work);
        pool.failed = !search(&work, width, sum);
    }
    return scratch_free(&pool);
}
