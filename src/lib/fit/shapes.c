#include "fit/shapes.h"

#include "fit/combs.h"
#include "fit/sums.h"

/* Widths come in these ratios, from the second part of the axis' length down. */
#define ALONG_RATIO M_SQRT2
#define CENTRED_RATIO 1.189207115002721
#define RING_RATIO 2.0
#define WIDEST 0.35
enum { MOST_WIDTHS = 64, MOST_ALONG = 360, MOST_ACROSS = 80 };

/* In their widths. A ring's cost rises with its radius, and a small one is much like a Gaussian. */
enum { FIRST_RING = 2, LAST_RING = 36 };

/* A shape is at least this many of the table's steps wide. That rises by the second factor until
 * there are few enough. */
#define FEWEST_STEPS 0.9
#define FEWER 1.15
enum { MOST_THINNINGS = 64 };

/* Beyond the table f counts as 0, with this weight. That keeps shapes from cancelling inside it and
 * growing outside, and yet lets a table end before f does. */
#define OUTSIDE_WEIGHT 1e-3
#define OUTSIDE_GROWTH 1.4
enum { OUTSIDE_SAMPLES = 24 };

static void offer(shape_set *set, int most, double centre, double width)
{
    if (set->count < most) {
        set->shapes[set->count] = (axis_shape){centre, .width = width};
    }
    set->count++;
}

/* Those along x, or rings. Their centres lie where the table's steps allow such a width. */
static void offer_rows(const sample_axis *axis, bool rings, double steps, shape_set *set)
{
    int most = rings ? MOST_ACROSS : MOST_ALONG;
    double start = rings ? 0.0 : axis->at[0];
    double length = axis->at[axis->count - 1] - start;
    double width = WIDEST * length;
    for (int size = 0; size < MOST_WIDTHS; size++, width /= rings ? RING_RATIO : ALONG_RATIO) {
        double spacing = TOOTH_SPACING * width;
        for (int n = 0; n + 1 < axis->count; n++) {
            if (size > 0 && width < steps * (axis->at[n + 1] - axis->at[n])) {
                continue;
            }
            int first = (int)ceil(fmin((axis->at[n] - start) / spacing, INT32_MAX - 1.0));
            int end = (int)ceil(fmin((axis->at[n + 1] - start) / spacing, INT32_MAX - 1.0));
            for (int place = first; place < end + (n + 2 == axis->count); place++) {
                if (!rings || (place >= FIRST_RING && place <= LAST_RING)) {
                    offer(set, most, start + place * spacing, width);
                }
            }
        }
    }
}

static void offer_centred(const sample_axis *axis, shape_set *set)
{
    double width = 2 * WIDEST * axis->at[axis->count - 1];
    do {
        offer(set, MOST_ACROSS, 0.0, width);
        width /= CENTRED_RATIO;
    } while (set->count < MOST_WIDTHS &&
             width >= FEWEST_STEPS * fmax(axis_gap(axis, width), axis->at[0]));
}

static void choose(const sample_axis *axis, bool across, shape_set *set)
{
    int most = across ? MOST_ACROSS : MOST_ALONG;
    double steps = FEWEST_STEPS;
    for (int n = 0; n == 0 || (n < MOST_THINNINGS && set->count > most); n++, steps *= FEWER) {
        set->count = 0;
        if (across) {
            offer_centred(axis, set);
        }
        offer_rows(axis, across, steps, set);
    }
    set->count = set->count < most ? set->count : most;
}

/* The table's own samples, and then those outside it. */
static void lay_samples(const sample_grid *grid, bool across, double *at, double *weight)
{
    const sample_axis *axis = across ? &grid->second : &grid->first;
    int count = axis->count;
    for (int n = 0; n < count; n++) {
        at[n] = axis->at[n];
        weight[n] = across ? samples_volume(grid, 0, n) : axis_cell(axis, n);
    }
    for (int side = 0; side < 2; side++) {
        int end = side > 0 ? axis->count - 1 : 0;
        double step = 2 * axis_cell(axis, end);
        double distance = step;
        for (int n = 0; n < OUTSIDE_SAMPLES; n++, count++) {
            at[count] = fmax(at[end] + (side > 0 ? distance : -distance), across ? 0.0 : -INFINITY);
            weight[count] = across && side == 0
                                ? 0.0
                                : OUTSIDE_WEIGHT * weight[end] * step / axis_cell(axis, end);
            distance += step *= OUTSIDE_GROWTH;
        }
    }
}

bool shapes_make(const sample_grid *grid, bool across, scratch *pool, shape_set *set)
{
    const sample_axis *axis = across ? &grid->second : &grid->first;
    size_t most = across ? MOST_ACROSS : MOST_ALONG;
    size_t all = (size_t)axis->count + 2 * (size_t)OUTSIDE_SAMPLES;
    double *at = scratch_numbers(pool, all);
    double *weighted = scratch_numbers(pool, all);
    *set = (shape_set){0,
                       (int)all,
                       scratch_take(pool, most, sizeof *set->shapes),
                       scratch_numbers(pool, all),
                       scratch_numbers(pool, most * all),
                       scratch_numbers(pool, most * most)};
    if (pool->failed) {
        return false;
    }
    choose(axis, across, set);
    lay_samples(grid, across, at, set->weight);
    size_t count = (size_t)set->count;
    for (size_t a = 0; a < count; a++) {
        axis_shape *shape = &set->shapes[a];
        double *values = set->values + a * all;
        for (size_t n = 0; n < all; n++) {
            values[n] = across ? term_across(at[n], shape->centre, shape->width)
                               : gaussian(at[n] - shape->centre, shape->width);
            values[n] =
                values[n] * shape->width > 1e-60 ? values[n] : 0.0; /* no subnormal squares */
            shape->norm += set->weight[n] * values[n] * values[n];
        }
        shape->norm = sqrt(shape->norm);
        for (size_t n = 0; n < all; n++) {
            values[n] /= shape->norm;
            weighted[n] = set->weight[n] * values[n];
        }
        for (size_t b = 0; b <= a; b++) {
            set->overlaps[a * count + b] = set->overlaps[b * count + a] =
                sum_of_products(all, weighted, set->values + b * all);
        }
    }
    return true;
}
