#include "fit/noise.h"

#include <stdlib.h>

#include "math/sums.h"

/* A difference of this order leaves 1e-8 of a Gaussian with ten samples to its width. */
enum { ORDER = 8 };

/* A variance is averaged over the first number of samples each way. Near a tall peak that would
 * hide a faint one, so shorter windows limit it, each with a margin for its own scatter. */
enum { WIDE_WINDOW = 24, MIDDLE_WINDOW = 8, NARROW_WINDOW = 4 };
#define MIDDLE_MARGIN 3.0
#define NARROW_MARGIN 900.0

/* If neighbours share their noise, as after a filter, the means of blocks have more than their due.
 * That excess levels off as the blocks double, to a growth below the first number. What a smooth
 * function leaves in the differences goes on growing. */
#define LEVELLED_OFF 3.0
#define MOST_SHARED 3000.0
enum { FEWEST_BLOCKS = 16, MOST_DOUBLINGS = 4 };

/* The least share of a particle that a cell gets is at least one over this. */
#define MOST_SHARES 16.0

/* A value may lie this many deviations below 0, and always this part of the largest, which allows
 * for a solver's ringing. */
#define NEGATIVE_DEVIATIONS 8.0
#define HARMLESS_NEGATIVE 1e-4

/* Of the size of a normal deviate. */
#define MEDIAN_DEVIATION 0.6745

static int clamp(int value, int least, int most)
{
    return value > most ? (most < least ? least : most) : value < least ? least : value;
}

static int order_on(const sample_axis *axis)
{
    return clamp(ORDER, 0, axis->count - 1);
}

/* The first of the samples whose difference stands for sample n. */
static int stencil_start(const sample_axis *axis, int n)
{
    return clamp(n - order_on(axis) / 2, 0, axis->count - 1 - order_on(axis));
}

/* Divided differences, scaled so that they keep the size of independent noise. There are `lines` of
 * values, `apart` from each other, with `stride` between the samples of each. */
static void differences(const sample_axis *axis, const double *values, size_t stride, size_t lines,
                        size_t apart, double *rough)
{
    int order = order_on(axis);
    for (int n = 0; n < axis->count; n++) {
        size_t start = (size_t)stencil_start(axis, n);
        const double *at = axis->at + start;
        double factors[ORDER + 1];
        for (int i = 0; i <= order; i++) {
            factors[i] = 1.0;
            for (int j = 0; j <= order; j++) {
                factors[i] *= j != i ? (at[order] - at[0]) / (at[i] - at[j]) : 1.0;
            }
        }
        double norm = sqrt(sum_of_products((size_t)order + 1, factors, factors));
        for (size_t line = 0; line < lines; line++) {
            double sum = 0.0;
            for (int i = 0; i <= order; i++) {
                sum += factors[i] * values[line * apart + (start + (size_t)i) * stride];
            }
            rough[line * apart + (size_t)n * stride] = sum / norm;
        }
    }
}

static void along_first(const sample_grid *grid, double *rough)
{
    differences(&grid->first, grid->values, 1, (size_t)grid->second.count,
                (size_t)grid->first.count, rough);
}

/* Whether most of the differences near sample n are at least that large. Unlike their mean, this
 * is not moved by the sample itself. */
static bool is_rough_as(const sample_axis *axis, const double *rough, int n, double size)
{
    int low = clamp(n - WIDE_WINDOW, 0, axis->count - 1 - 2 * WIDE_WINDOW);
    int high = clamp(low + 2 * WIDE_WINDOW, 0, axis->count - 1);
    int larger = 0;
    for (int i = low; i <= high; i++) {
        larger += fabs(rough[i]) >= size;
    }
    return 3 * larger > high - low;
}

size_t noise_find_negative(const sample_grid *grid, scratch *pool)
{
    size_t across = (size_t)grid->first.count;
    double *rough = scratch_numbers(pool, samples_count(grid));
    if (rough == NULL) {
        return NO_ROW;
    }
    along_first(grid, rough);
    for (size_t cell = 0; cell < samples_count(grid); cell++) {
        double depth = -grid->values[cell];
        if (depth > HARMLESS_NEGATIVE &&
            ((depth >= 1.0 && grid->first.count < 2 * ORDER) ||
             !is_rough_as(&grid->first, rough + (cell - cell % across), (int)(cell % across),
                          MEDIAN_DEVIATION * depth / NEGATIVE_DEVIATIONS))) {
            return cell;
        }
    }
    return NO_ROW;
}

static double mean_square(const double *rough, int count, int n, int window)
{
    int low = clamp(n - window, 0, count - 1 - 2 * window);
    size_t length = (size_t)clamp(2 * window + 1, 1, count);
    return sum_of_products(length, rough + low, rough + low) / (double)length;
}

static double median(int count, double *values)
{
    qsort(values, (size_t)count, sizeof *values, compare_numbers);
    return count > 0 ? values[count / 2] : 1.0;
}

static void pair_samples(sample_grid *line)
{
    line->first.count /= 2;
    for (size_t n = 0; n < (size_t)line->first.count; n++) {
        line->first.at[n] = (line->first.at[2 * n] + line->first.at[2 * n + 1]) / 2;
        line->values[n] = (line->values[2 * n] + line->values[2 * n + 1]) / 2;
    }
}

/* How many times larger the variance of a long mean is than `rough` suggests. A median over places
 * keeps a sharp feature from counting. It spoils `line`. */
static double shared_noise(sample_grid *line, const double *rough, scratch *pool)
{
    int count = line->first.count;
    double *paired = scratch_numbers(pool, (size_t)count);
    double *ratios = scratch_numbers(pool, (size_t)count);
    double factor = 1.0;
    double last = 1.0;
    for (int size = 2;
         size <= 1 << MOST_DOUBLINGS && count / size >= FEWEST_BLOCKS && !pool->failed; size *= 2) {
        pair_samples(line);
        along_first(line, paired);
        int found = 0;
        for (int n = 0; n < line->first.count; n++) {
            double fine = mean_square(rough, count, n * size + size / 2, size * NARROW_WINDOW);
            if (fine > 0.0 && line->values[n] != 0.0) {
                ratios[found++] =
                    size * mean_square(paired, line->first.count, n, NARROW_WINDOW) / fine;
            }
        }
        double excess = median(found, ratios);
        if (excess > MOST_SHARED) {
            break;
        }
        factor = excess < LEVELLED_OFF * last ? fmax(factor, excess) : factor;
        last = excess;
    }
    return factor;
}

/* Among empty cells a few counts can look smooth. The least value nearby then stands for one count,
 * and gives Poisson's variance. */
static double counting_variance(const sample_grid *grid, int n)
{
    double least = INFINITY;
    bool has_empty = false;
    for (int i = clamp(n - WIDE_WINDOW, 0, n); i <= n + WIDE_WINDOW && i < grid->first.count; i++) {
        has_empty |= grid->values[i] == 0.0;
        least = grid->values[i] > 0.0 ? fmin(least, grid->values[i]) : least;
    }
    return has_empty && grid->values[n] > 0.0 ? least * grid->values[n] : 0.0;
}

/* What one particle adds to a histogram, or 0 if the table is too smooth to be one. That is the
 * least value, or the least run of values between zeros if particles are shared among cells. */
static double particle_weight(const sample_grid *grid)
{
    double least = INFINITY;
    double island = INFINITY;
    double run = 0.0;
    double total = 0.0;
    double variance = 0.0;
    for (int n = 0; n < grid->first.count; n++) {
        double value = fabs(grid->values[n]);
        least = value > 0.0 ? fmin(least, value) : least;
        island = value == 0.0 && run > 0.0 ? fmin(island, run) : island;
        run = value > 0.0 ? run + value : 0.0;
        total += value;
        variance += grid->variance[n];
    }
    double weight = island <= MOST_SHARES * least ? island : 2 * least;
    return isfinite(island) && MOST_SHARED * variance > weight * total ? weight : 0.0;
}

static void measure_line(sample_grid *grid, double *rough, scratch *pool)
{
    int count = grid->first.count;
    for (int n = 0; n < count; n++) {
        grid->variance[n] = fmin(fmin(mean_square(rough, count, n, WIDE_WINDOW),
                                      MIDDLE_MARGIN * mean_square(rough, count, n, MIDDLE_WINDOW)),
                                 NARROW_MARGIN * mean_square(rough, count, n, NARROW_WINDOW));
    }
    sample_grid copy;
    if (samples_choose(grid, (sample_choice[]){{0, count - 1, 1}, {0, 0, 1}}, pool, &copy)) {
        double factor = shared_noise(&copy, rough, pool);
        double weight = particle_weight(grid);
        for (int n = 0; n < count; n++) {
            double counting = fmax(weight * grid->values[n], counting_variance(grid, n));
            grid->variance[n] = fmax(factor * grid->variance[n], counting);
        }
    }
}

/* Means over the middle window, along lines that are laid out as for `differences`. */
static void smooth(int count, const double *values, size_t stride, size_t lines, size_t apart,
                   double *means)
{
    for (size_t line = 0; line < lines; line++) {
        for (int n = 0; n < count; n++) {
            int low = clamp(n - MIDDLE_WINDOW, 0, count - 1 - 2 * MIDDLE_WINDOW);
            int length = clamp(2 * MIDDLE_WINDOW + 1, 1, count);
            double sum = 0.0;
            for (int i = low; i < low + length; i++) {
                sum += values[line * apart + (size_t)i * stride];
            }
            means[line * apart + (size_t)n * stride] = sum / length;
        }
    }
}

/* One difference may be small by chance, so each variance is a mean over many cells. A histogram is
 * noisiest at the axis, where its cells are small, so the mean is of variance times size. */
static void measure_plane(sample_grid *grid, double *rough)
{
    size_t across = (size_t)grid->first.count;
    differences(&grid->second, rough, across, across, 1, grid->variance);
    for (size_t cell = 0; cell < samples_count(grid); cell++) {
        int centre =
            stencil_start(&grid->second, (int)(cell / across)) + order_on(&grid->second) / 2;
        grid->variance[cell] *= grid->variance[cell] * samples_volume(grid, 0, centre);
    }
    smooth(grid->first.count, grid->variance, 1, (size_t)grid->second.count, across, rough);
    smooth(grid->second.count, rough, across, across, 1, grid->variance);
    for (size_t cell = 0; cell < samples_count(grid); cell++) {
        grid->variance[cell] /= samples_volume(grid, 0, (int)(cell / across));
    }
}

bool noise_measure(sample_grid *grid)
{
    scratch pool = {0};
    double *rough = scratch_numbers(&pool, samples_count(grid));
    if (rough != NULL) {
        along_first(grid, rough);
        if (grid->layout == LAYOUT_TWO_AXES) {
            measure_plane(grid, rough);
        } else {
            measure_line(grid, rough, &pool);
        }
    }
    return scratch_free(&pool);
}
