#include "fit/weights.h"

#include <string.h>

/* Beyond the table f counts as 0, which keeps shapes from cancelling inside it and growing outside.
 * That has less weight if the table ends above the first part of its peak, down to the second. */
#define CLEAN_END 1e-7
#define LEAST_OUTSIDE_WEIGHT 1e-3
#define OUTSIDE_GROWTH 1.15
enum { OUTSIDE_SAMPLES = 48 };

/* A ripple does more harm the further out it is. So a sample's weight rises as this power of its
 * distance, in the table's spread. It stops where the noise within a few lines would count for more
 * than the table's loudest does, or than the second part of the peak if that is more. */
#define TAIL_POWER 4.0
#define LOUDEST_NOISE 1e-5
enum { NOISE_WINDOW = 3 };

static size_t cell_of(const sample_grid *grid, bool across, int n, int other)
{
    return (size_t)(across ? n : other) * (size_t)grid->first.count + (size_t)(across ? other : n);
}

/* The table as it looks along one axis. */
typedef struct outline {
    double centre;
    double spread;
    double ends[2]; /* the largest value at each */
    double noise;   /* the largest deviation of a line across it, as a root mean square */
} outline;

/* Noise in the empty cells rarely exceeds this, and would otherwise move the centre. */
static double noise_level(const sample_grid *grid)
{
    const double deviations = 4.0;
    double variance = 0.0;
    for (size_t cell = 0; cell < samples_count(grid); cell++) {
        variance += grid->variance[cell];
    }
    return fmin(deviations * sqrt(variance / (double)samples_count(grid)), 0.5);
}

/* Stores the mean variance of each line across it. */
static outline outline_of(const sample_grid *grid, bool across, double *variances)
{
    const sample_axis *axis = across ? &grid->second : &grid->first;
    int length = across ? grid->first.count : grid->second.count;
    outline own = {0};
    double sums[3] = {0};
    double hidden = noise_level(grid);
    for (int n = 0; n < axis->count; n++) {
        double variance = 0.0;
        for (int other = 0; other < length; other++) {
            size_t cell = cell_of(grid, across, n, other);
            double particles = fmax(grid->values[cell] - hidden, 0.0) *
                               samples_volume(grid, across ? other : n, across ? n : other);
            double speed = axis->at[n] - (across ? 0.0 : axis->at[0]);
            sums[0] += particles;
            sums[1] += across ? 0.0 : particles * speed;
            sums[2] += particles * speed * speed;
            variance += grid->variance[cell] / length;
            if (n == 0 || n + 1 == axis->count) {
                own.ends[n > 0] = fmax(own.ends[n > 0], grid->values[cell]);
            }
        }
        own.noise = fmax(own.noise, sqrt(variances[n] = variance));
    }
    double mean = sums[1] / sums[0];
    own.centre = across ? 0.0 : axis->at[0] + mean;
    own.spread = sqrt(fmax(sums[2] / sums[0] - mean * mean, 0.0)) + axis_gap(axis, own.centre);
    return own;
}

static void lay_samples(const sample_grid *grid, weighted_axis *axis)
{
    const sample_axis *own = axis->own;
    const outline seen = outline_of(grid, axis->across, axis->variance);
    double *at = axis->at;
    int count = own->count;
    for (int n = 0; n < count; n++) {
        at[n] = own->at[n];
        axis->weight[n] = axis_cell(own, n);
    }
    for (int side = axis->across; side < 2; side++) {
        int end = side > 0 ? own->count - 1 : 0;
        double step = 2 * axis_cell(own, end);
        double trust = fmin(fmax(pow(CLEAN_END / seen.ends[side], 2), LEAST_OUTSIDE_WEIGHT), 1.0);
        for (int n = 0; n < OUTSIDE_SAMPLES; n++, count++, step *= OUTSIDE_GROWTH) {
            at[count] = at[n > 0 ? count - 1 : end] + (side > 0 ? step : -step);
            axis->weight[count] = trust * step;
        }
    }
    double allowed = pow(fmax(LOUDEST_NOISE, seen.noise), 2);
    for (int n = 0; n < count; n++) {
        int nearest = axis_count_below(own, at[n]);
        double variance = 0.0;
        for (int other = nearest - NOISE_WINDOW; other < nearest + NOISE_WINDOW; other++) {
            variance =
                other >= 0 && other < own->count ? fmax(variance, axis->variance[other]) : variance;
        }
        double most = allowed / variance;
        double tail = pow(hypot(1.0, (at[n] - seen.centre) / seen.spread), TAIL_POWER);
        axis->weight[n] *=
            fmin(tail, most) * (axis->across ? fmax(at[n], axis_cell(own, 0) / 3) : 1.0);
    }
    memset(axis->variance, 0, (size_t)own->count * sizeof *axis->variance);
    axis->centre = seen.centre;
    axis->count = (size_t)count;
}

static void take_lines(const sample_grid *grid, weighted_axis *axis, const weighted_axis *other)
{
    const double unseen = 1e-100; /* whose square is still a normal number */
    double *weighted = axis->lines;
    for (int line = 0; line < other->own->count; line++) {
        for (int n = 0; n < axis->own->count; n++) {
            size_t cell = cell_of(grid, axis->across, n, line);
            double value = fabs(grid->values[cell]) > unseen ? grid->values[cell] : 0.0;
            double weight = axis->weight[n] * other->weight[line];
            *weighted++ = value * axis->weight[n] * sqrt(other->weight[line]);
            axis->variance[n] += grid->variance[cell] * axis->weight[n] * weight;
            axis->squares += weight * value * value;
            axis->noise += weight * grid->variance[cell];
            axis->ends += n + 1 == axis->own->count || (n == 0 && !axis->across)
                              ? weight * value * value
                              : 0.0;
        }
    }
    axis->line_count = (size_t)other->own->count;
}

bool weights_make(const sample_grid *grid, scratch *pool, weighted_axis axes[static 2])
{
    for (int n = 0; n < 2; n++) {
        const sample_axis *own = n > 0 ? &grid->second : &grid->first;
        size_t count = (size_t)own->count + 2 * (size_t)OUTSIDE_SAMPLES;
        axes[n] = (weighted_axis){own,
                                  n > 0,
                                  .at = scratch_numbers(pool, count),
                                  .weight = scratch_numbers(pool, count),
                                  .lines = scratch_numbers(pool, samples_count(grid)),
                                  .variance = scratch_numbers(pool, count)};
        if (pool->failed) {
            return false;
        }
        lay_samples(grid, &axes[n]);
    }
    take_lines(grid, &axes[0], &axes[1]);
    take_lines(grid, &axes[1], &axes[0]);
    return true;
}
