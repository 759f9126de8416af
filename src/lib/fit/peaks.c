#include "fit/peaks.h"

/* A dip is real if error bars of this many deviations part it from a peak on each side. That is
 * many, because the deviations are estimates, and a table offers thousands of pairs. */
#define CLEAR 5.0

/* A peak is placed where the lower end of this shorter error bar is highest. */
#define LIKELY 2.0

/* No bar is shorter than this part of the largest value. */
#define LEAST_BAR 1e-12

/* More peaks than MOST_PEAKS are taken for noise that has been smoothed. The bars are lengthened
 * until few enough are left, and then by the second factor, which removes the rest of that noise.
 */
#define LENGTHENING 1.5
#define PAST_THE_NOISE 4.0
enum { FEWEST_BLOCKS = 6, MOST_LENGTHENINGS = 80 };

typedef struct error_bar {
    double value;
    double deviation;
} error_bar;

static error_bar block_mean(const sample_grid *grid, int start, int size)
{
    error_bar sum = {0};
    for (int n = start; n < start + size; n++) {
        sum.value += grid->values[n];
        sum.deviation += grid->variance[n];
    }
    return (error_bar){sum.value / size, sqrt(sum.deviation) / size};
}

/* The samples at which the basins of the peaks begin. The count may exceed the room. */
typedef struct basins {
    int count;
    int starts[MOST_PEAKS + 1];
} basins;

/* Blocks overlap by half, so that one of them fits a peak. */
static basins find_basins(const sample_grid *grid, int size, double least_bar)
{
    basins found = {.count = 1};
    bool rising = true;
    double top = -INFINITY;
    double bottom = INFINITY;
    int dip = 0;
    for (int start = 0; start + size <= grid->first.count; start += (size + 1) / 2) {
        error_bar mean = block_mean(grid, start, size);
        double bar = fmax(CLEAR * mean.deviation, least_bar);
        if (rising ? mean.value + bar < top : mean.value + bar < bottom) {
            rising = false;
            bottom = mean.value + bar;
            dip = start + size / 2;
        } else if (rising) {
            top = fmax(top, mean.value - bar);
        } else if (mean.value - bar > bottom) {
            rising = true;
            top = mean.value - bar;
            found.starts[found.count < MOST_PEAKS ? found.count : MOST_PEAKS] = dip;
            found.count++;
        }
    }
    return found;
}

/* With the size of block that shows the most. */
static basins most_basins(const sample_grid *grid, double least_bar)
{
    basins most = find_basins(grid, 1, least_bar);
    for (int size = 2; size * FEWEST_BLOCKS <= grid->first.count; size *= 2) {
        basins found = find_basins(grid, size, least_bar);
        most = found.count > most.count ? found : most;
    }
    return most;
}

static void add_peak(const sample_grid *grid, int low, int high, peak_list *peaks)
{
    const double *at = grid->first.at;
    double best = -INFINITY;
    double height = 0.0;
    for (int size = 1; size <= high - low; size *= 2) {
        for (int start = low; start + size <= high; start += (size + 3) / 4) {
            error_bar mean = block_mean(grid, start, size);
            if (mean.value - LIKELY * mean.deviation > best && mean.value > 0.0) {
                best = mean.value - LIKELY * mean.deviation;
                height = mean.value;
                peaks->at[peaks->count] = (at[start] + at[start + size - 1]) / 2;
            }
        }
    }
    double area = 0.0;
    for (int n = low; n < high; n++) {
        area += fmax(grid->values[n], 0.0) * axis_cell(&grid->first, n);
    }
    if (height > 0.0) {
        peaks->count++;
        peaks->narrowest = fmin(peaks->narrowest, area / (2 * SQRT_HALF_PI * height));
        peaks->lowest = fmin(peaks->lowest, height);
    }
}

/* The projection's height is 2 pi times the integral of v f. */
static peak_list central_peak(const sample_grid *grid)
{
    double area = 0.0;
    double height = 0.0;
    for (int n = 0; n < grid->first.count; n++) {
        area += fmax(grid->values[n], 0.0) * samples_volume(grid, n, 0);
        height += fmax(grid->values[n], 0.0) * 2 * PI * axis_cell(&grid->first, n);
    }
    return (peak_list){1, .narrowest = area / (2 * SQRT_HALF_PI * height), .lowest = 1.0};
}

peak_list peaks_find(const sample_grid *grid)
{
    if (grid->layout == LAYOUT_ISOTROPIC) {
        return central_peak(grid);
    }
    double least_bar = LEAST_BAR;
    basins found = most_basins(grid, least_bar);
    if (found.count > MOST_PEAKS) {
        for (int n = 0; n < MOST_LENGTHENINGS && found.count > MOST_PEAKS; n++) {
            found = most_basins(grid, least_bar *= LENGTHENING);
        }
        found = most_basins(grid, PAST_THE_NOISE * least_bar);
    }
    peak_list peaks = {.narrowest = INFINITY, .lowest = 1.0};
    for (int n = 0; n < found.count && n < MOST_PEAKS; n++) {
        add_peak(grid, found.starts[n],
                 n + 1 < found.count ? found.starts[n + 1] : grid->first.count, &peaks);
    }
    return peaks;
}
