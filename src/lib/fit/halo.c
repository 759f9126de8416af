#include "fit/halo.h"

#include <string.h>

/* Directions from along x to across it. A scan steps by this part of the local scale, out to where
 * the widest halo outweighs every other term. */
enum { DIRECTIONS = 33, MOST_STEPS = 8192 };
#define STEP 0.4
#define SCAN_REACH 12.0

/* The widest halo is always there. It has this part of the terms' reach as its width, and at least
 * that weight. The others are narrower in steps of the third factor. */
#define WIDEST 0.33
#define FAINTEST 1e-12
#define NARROWER M_SQRT1_2

/* A halo undoes this many times the worst slope that was seen, which allows for those between. */
#define MARGIN 2.0

/* A bump is real if it stands this many deviations of the noise above its dip, plus the second
 * number times the misfit, and if the table itself has that part of its height. */
#define CLEAR 6.0
#define MISFITS 3.0
#define SUPPORTED 0.5

/* Nearer to the mean than this part of the spread, no halo can help, and a dip does no harm. */
#define CORE 0.5

enum { BINS = 1024, TURNS = 16 };

/* The particles that have a range of speeds along a direction. */
typedef struct table_bin {
    double table;
    double misfit;
    double variance;
} table_bin;

typedef struct halo_work {
    const sample_grid *grid;
    const double *fitted;
    mixture *sum;
    double widest;
    double weights[MOST_HALOS];

    speed_pair direction;
    bool binned; /* for that direction */
    double bin_width;
    table_bin *bins;
    double *speeds; /* of the scan in hand, from the mean outwards */
    projection *seen;
} halo_work;

static int bin_of(const halo_work *work, double speed)
{
    return (int)fmax(0.0, fmin(speed / work->bin_width + BINS / 2.0, BINS - 1.0));
}

/* Each cell is a ring, and goes to the bins in equal arcs. */
static void fill_bins(halo_work *work)
{
    const sample_grid *grid = work->grid;
    speed_pair direction = work->direction;
    double length = grid->first.at[grid->first.count - 1] - grid->first.at[0];
    double radius = grid->second.at[grid->second.count - 1];
    work->bin_width = 2 * (direction.along * length + direction.across * radius) / (BINS - 2);
    memset(work->bins, 0, BINS * sizeof *work->bins);
    for (int turn = 0; turn < TURNS; turn++) {
        double lean = direction.across * cos(PI * (turn + 0.5) / TURNS);
        size_t cell = 0;
        for (int j = 0; j < grid->second.count; j++) {
            for (int i = 0; i < grid->first.count; i++, cell++) {
                double share = samples_volume(grid, i, j) / work->sum->density;
                table_bin *bin = &work->bins[bin_of(
                    work, direction.along * (grid->first.at[i] - work->sum->mean) +
                              lean * grid->second.at[j])];
                bin->table += share * grid->values[cell] / TURNS;
                bin->misfit += share * (grid->values[cell] - work->fitted[cell]) / TURNS;
                bin->variance += share * share * grid->variance[cell] / TURNS;
            }
        }
    }
    work->binned = true;
}

/* Per unit of speed. */
static table_bin mean_near(const halo_work *work, double speed, double half_width)
{
    int low = bin_of(work, speed - half_width);
    int high = bin_of(work, speed + half_width);
    double length = (high - low + 1) * work->bin_width;
    table_bin mean = {0};
    for (const table_bin *bin = work->bins + low; bin <= work->bins + high; bin++) {
        mean.table += bin->table / length;
        mean.misfit += bin->misfit / length;
        mean.variance += bin->variance / (length * length);
    }
    return mean;
}

static bool is_real(halo_work *work, int dip, int bump)
{
    speed_pair spread = work->sum->spread;
    if (fabs(work->speeds[dip]) <= CORE * hypot(work->direction.along * spread.along,
                                                work->direction.across * spread.across)) {
        return true;
    }
    if (!work->binned) {
        fill_bins(work);
    }
    double half_width = fabs(work->speeds[bump] - work->speeds[dip]) / 2;
    table_bin low = mean_near(work, work->speeds[dip], half_width);
    table_bin high = mean_near(work, work->speeds[bump], half_width);
    double height = work->seen[bump].value;
    return height > 0.0 && high.table > SUPPORTED * height &&
           height - fmax(work->seen[dip].value, 0.0) >
               CLEAR * sqrt(low.variance + high.variance) +
                   MISFITS * (fabs(low.misfit) + fabs(high.misfit));
}

/* For its weight, a Gaussian is steepest at a speed if that is the root of 3 times its width. */
static void fill_in(halo_work *work, double speed, double rise)
{
    double best = log(fabs(speed) / (sqrt(3.0) * work->widest)) / log(NARROWER);
    int halo = (int)fmax(0.0, fmin(round(best), MOST_HALOS - 1.0));
    double width = work->widest * pow(NARROWER, halo);
    double fall = gaussian(speed, width) * fabs(speed) / (width * width);
    work->weights[halo] = fmax(work->weights[halo], MARGIN * rise / fall);
}

/* Returns how far from the mean the last real peak on that side may be. */
static double scan_side(halo_work *work, double side)
{
    double reach = mixture_reach(work->sum, work->direction, SCAN_REACH);
    int count = 0;
    int dip = 0;
    int last_peak = 0;
    for (double speed = 0.0; count < MOST_STEPS && fabs(speed) < reach; count++) {
        projection *seen = &work->seen[count];
        *seen = mixture_project(work->sum, work->direction, work->speeds[count] = speed);
        speed += side * STEP * seen->scale;
        if (count > 0 && side * seen[-1].slope > 0.0 && side * seen->slope <= 0.0 &&
            is_real(work, dip, seen->value > seen[-1].value ? count : count - 1)) {
            last_peak = dip = count;
        }
        dip = seen->value < work->seen[dip].value ? count : dip;
    }
    for (int n = last_peak + 1; n < count; n++) {
        if (side * work->seen[n].slope > 0.0) {
            fill_in(work, work->speeds[n], side * work->seen[n].slope);
        }
    }
    return fabs(work->speeds[last_peak]);
}

static void scan_directions(halo_work *work)
{
    speed_pair *peaks = &work->sum->peaks;
    for (int n = 0; n < DIRECTIONS; n++) {
        double angle = PI / 2 * n / (DIRECTIONS - 1);
        work->direction = (speed_pair){cos(angle), sin(angle)};
        work->binned = false;
        double furthest = fmax(scan_side(work, -1.0), scan_side(work, 1.0));
        if (n == 0) {
            peaks->along = furthest;
        } else {
            peaks->across = fmax(peaks->across, (furthest - work->direction.along * peaks->along) /
                                                    work->direction.across);
        }
    }
}

bool halo_add(const sample_grid *grid, mixture *sum, double *added)
{
    scratch pool = {0};
    double *fitted = scratch_numbers(&pool, samples_count(grid));
    halo_work work = {grid,
                      fitted,
                      sum,
                      WIDEST * hypot(mixture_reach(sum, (speed_pair){1.0, 0.0}, GAUSSIAN_REACH),
                                     mixture_reach(sum, (speed_pair){0.0, 1.0}, GAUSSIAN_REACH)),
                      {FAINTEST},
                      .bins = scratch_take(&pool, BINS, sizeof(table_bin)),
                      .speeds = scratch_numbers(&pool, MOST_STEPS),
                      .seen = scratch_take(&pool, MOST_STEPS, sizeof(projection))};
    *added = 0.0;
    pool.failed = pool.failed || !samples_evaluate(grid, sum, fitted);
    if (!pool.failed) {
        scan_directions(&work);
    }
    for (int n = 0; n < MOST_HALOS; n++) {
        double width = work.widest * pow(NARROWER, n);
        if (work.weights[n] > 0.0) {
            sum->terms[sum->count++] = (mixture_term){work.weights[n], 0.0, width, .across = width};
            *added += work.weights[n];
        }
    }
    return scratch_free(&pool);
}
