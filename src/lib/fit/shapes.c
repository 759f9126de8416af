/* Several families of shapes are tried. A precise table is best served by a row of one width, and a
 * noisy or uneven one by a few shapes of many widths. From each family, shapes are taken one at a
 * time, always the one that gains most. */
#include "fit/shapes.h"

#include <string.h>

#include "fit/combs.h"
#include "math/sums.h"

/* Widths come in the first ratio, from the second part of the axis's length down. The family of
 * many widths has every fourth one along x, and every eighth across it. Rows have every second. */
#define NARROWER 0.9170040432046712
#define WIDEST 0.2
enum { WIDTHS = 192, MOST_OFFERED = 400, MOST_KEPT_ALONG = 160, MOST_KEPT_ACROSS = 32 };

/* A ring's cost rises with its radius, and this is the largest, in steps between rings. */
enum { LAST_RING = 36 };

/* A shape is at least this many of the table's steps wide. */
#define FEWEST_STEPS 0.9

/* With less of its square left than these, a shape would only cancel the others. */
#define INDEPENDENT_ALONG 1e-5
#define INDEPENDENT_ACROSS 1e-7

/* A shape must gain this many times what noise would give it. Each node counts as the second part
 * of the residual, plus the third number times the one that is sought, so rings must earn their
 * cost.
 */
#define PRICE 2.0
#define NODE_PRICE 1e-3
#define RING_PRICE 30.0

/* The search for a row ends after so many widths that were no better than the last. */
enum { FRUITLESS_WIDTHS = 4 };

static double width_at(const weighted_axis *axis, int size)
{
    const sample_axis *own = axis->own;
    double length = own->at[own->count - 1] - (axis->across ? 0.0 : own->at[0]);
    return (axis->across ? 2 : 1) * WIDEST * length * pow(NARROWER, size);
}

static void offer(shape_set *set, double centre, double width)
{
    const mixture_term term = {1.0, .radius = set->axis->across ? centre : 0.0, .across = width};
    if (set->count < MOST_OFFERED) {
        set->shapes[set->count++] = (axis_shape){centre, width, .nodes = term_nodes(&term)};
    }
}

/* Wherever the table's steps allow such a width. */
static void offer_row(shape_set *set, double width)
{
    const sample_axis *own = set->axis->own;
    bool rings = set->axis->across;
    double spacing = TOOTH_SPACING * width;
    for (int n = 0; n + 1 < own->count; n++) {
        if (width < FEWEST_STEPS * (own->at[n + 1] - own->at[n])) {
            continue;
        }
        double low = n > 0 ? own->at[n] : own->at[0] - width;
        double high = own->at[n + 1] + (n + 2 == own->count ? width : 0.0);
        double first = ceil((low - set->axis->centre) / spacing);
        double end = ceil((high - set->axis->centre) / spacing);
        for (int step = 0; step < end - first; step++) {
            if (!rings || (first + step >= 1 && first + step <= LAST_RING)) {
                offer(set, set->axis->centre + (first + step) * spacing, width);
            }
        }
    }
}

/* Down to that size. The widest is always offered. */
static void offer_centred(shape_set *set, int last)
{
    const weighted_axis *axis = set->axis;
    for (int size = 0; size <= last; size++) {
        double width = width_at(axis, size);
        double step =
            fmax(axis_gap(axis->own, axis->centre + width), axis->across ? axis->own->at[0] : 0.0);
        if (size == 0 || width >= FEWEST_STEPS * step) {
            offer(set, axis->centre, width);
        }
    }
}

static void offer_many(shape_set *set)
{
    offer_centred(set, WIDTHS / 2);
    for (int size = 0; size < WIDTHS; size += set->axis->across ? 8 : 4) {
        offer_row(set, width_at(set->axis, size));
    }
}

static void evaluate(shape_set *set, double *weighted)
{
    const double unseen = 1e-60; /* over the height; its square is still a normal number */
    const weighted_axis *axis = set->axis;
    for (size_t a = 0; a < set->count; a++) {
        axis_shape *shape = &set->shapes[a];
        double *values = set->values + a * axis->count;
        for (size_t n = 0; n < axis->count; n++) {
            values[n] = axis->across ? term_across(axis->at[n], shape->centre, shape->width)
                                     : gaussian(axis->at[n] - shape->centre, shape->width);
            values[n] = values[n] * shape->width > unseen ? values[n] : 0.0;
            shape->norm += axis->weight[n] * values[n] * values[n];
        }
        shape->norm = sqrt(shape->norm);
        for (size_t n = 0; n < axis->count; n++) {
            values[n] /= shape->norm;
            weighted[n] = axis->weight[n] * values[n];
        }
        for (size_t b = 0; b <= a; b++) {
            set->overlaps[a * set->count + b] = set->overlaps[b * set->count + a] =
                sum_of_products(axis->count, weighted, set->values + b * axis->count);
        }
    }
}

typedef struct family_search {
    shape_set offered;
    double enough;
    double *spare; /* one number for each sample */

    /* The offered shapes' overlaps with the lines, and their squares. Both lose their parts along
     * the shapes that have been kept. */
    double *overlaps;
    double left[MOST_OFFERED];
    double noise[MOST_OFFERED]; /* the gain that noise would give each */
    double *factor;             /* the rows of Cholesky's */
    size_t kept_count;
    size_t kept[MOST_KEPT_ALONG];
    double squares; /* of what those leave of the table */

    double best_score;
    shape_set *best;
} family_search;

static void overlap_lines(family_search *search)
{
    const weighted_axis *axis = search->offered.axis;
    size_t length = (size_t)axis->own->count;
    for (size_t a = 0; a < search->offered.count; a++) {
        const double *values = search->offered.values + a * axis->count;
        for (size_t line = 0; line < axis->line_count; line++) {
            search->overlaps[a * axis->line_count + line] =
                sum_of_products(length, values, axis->lines + line * length);
        }
        search->left[a] = 1.0;
        search->noise[a] = 0.0;
        for (size_t n = 0; n < length; n++) {
            search->noise[a] += values[n] * values[n] * axis->variance[n];
        }
    }
}

static double gain_of(const family_search *search, size_t a)
{
    size_t lines = search->offered.axis->line_count;
    const double *own = search->overlaps + a * lines;
    return search->left[a] > (search->offered.axis->across ? INDEPENDENT_ACROSS : INDEPENDENT_ALONG)
               ? sum_of_products(lines, own, own) / search->left[a]
               : 0.0;
}

static void keep(family_search *search, size_t chosen)
{
    size_t count = search->offered.count;
    size_t lines = search->offered.axis->line_count;
    search->squares -= gain_of(search, chosen);
    double *row = memcpy(search->factor + search->kept_count * count,
                         search->offered.overlaps + chosen * count, count * sizeof *row);
    search->kept[search->kept_count++] = chosen;
    for (const double *earlier = search->factor; earlier < row; earlier += count) {
        add_multiple(count, row, -earlier[chosen], earlier);
    }
    double length = sqrt(search->left[chosen]);
    for (size_t a = 0; a < count; a++) {
        row[a] /= length;
        search->left[a] = a != chosen ? search->left[a] - row[a] * row[a] : 0.0;
        add_multiple(a != chosen ? lines : 0, search->overlaps + a * lines, -row[a] / length,
                     search->overlaps + chosen * lines);
    }
}

/* False if no shape earns its place. The first always does. */
static bool keep_next(family_search *search)
{
    size_t chosen = 0;
    double most = 0.0;
    for (size_t a = 0; a < search->offered.count; a++) {
        double gain = gain_of(search, a);
        if (gain > most && (search->kept_count == 0 || gain > PRICE * search->noise[a])) {
            most = gain;
            chosen = a;
        }
    }
    if (most > 0.0) {
        keep(search, chosen);
    }
    return most > 0.0;
}

/* Of the shapes that have been offered, and which it then forgets. Returns their score. */
static double try_family(family_search *search)
{
    shape_set *offered = &search->offered;
    size_t most = offered->axis->across ? MOST_KEPT_ACROSS : MOST_KEPT_ALONG;
    evaluate(offered, search->spare);
    overlap_lines(search);
    search->squares = offered->axis->squares;
    search->kept_count = 0;
    while (search->kept_count < most && search->squares > search->enough && keep_next(search)) {
    }
    double score = fmax(search->squares, search->enough);
    double node_price = NODE_PRICE * score + RING_PRICE * search->enough;
    for (size_t n = 0; n < search->kept_count; n++) {
        size_t a = search->kept[n];
        score += PRICE * search->noise[a] + node_price * offered->shapes[a].nodes;
    }
    if (score < search->best_score) {
        search->best_score = score;
        search->best->count = 0;
        for (size_t n = 0; n < search->kept_count; n++) {
            axis_shape shape = offered->shapes[search->kept[n]];
            offer(search->best, shape.centre, shape.width);
        }
    }
    offered->count = 0;
    return score;
}

static void try_families(family_search *search)
{
    shape_set *offered = &search->offered;
    const weighted_axis *axis = offered->axis;
    offer_centred(offered, WIDTHS / 2);
    try_family(search);
    offer_many(offered);
    try_family(search);
    double least = INFINITY;
    for (int size = 0, fruitless = 0; size < WIDTHS && fruitless < FRUITLESS_WIDTHS; size += 2) {
        offer_centred(offered, size);
        offer_row(offered, width_at(axis, size));
        double score = try_family(search);
        fruitless = score < least ? 0 : fruitless + 1;
        least = fmin(least, score);
        if (search->squares <= search->enough) {
            return;
        }
    }
}

static shape_set new_set(const weighted_axis *axis, size_t most, scratch *pool)
{
    return (shape_set){axis, 0, scratch_take(pool, most, sizeof(axis_shape)),
                       scratch_numbers(pool, most * axis->count),
                       .overlaps = scratch_numbers(pool, most * most)};
}

bool shapes_find(const weighted_axis *axis, double enough, scratch *pool, shape_set *set)
{
    scratch own = {0};
    *set = new_set(axis, MOST_KEPT_ALONG, pool);
    family_search search = {new_set(axis, MOST_OFFERED, &own),
                            enough,
                            scratch_numbers(&own, axis->count),
                            scratch_numbers(&own, MOST_OFFERED * axis->line_count),
                            .factor = scratch_numbers(&own, (size_t)MOST_OFFERED * MOST_KEPT_ALONG),
                            .best_score = INFINITY,
                            .best = set};
    if (!own.failed && !pool->failed) {
        try_families(&search);
        evaluate(set, search.spare);
    }
    pool->failed |= !scratch_free(&own);
    return !pool->failed;
}

bool shapes_offer_all(const weighted_axis *axis, scratch *pool, shape_set *set)
{
    *set = new_set(axis, MOST_OFFERED, pool);
    double *spare = scratch_numbers(pool, axis->count);
    if (!pool->failed) {
        offer_many(set);
        evaluate(set, spare);
    }
    return !pool->failed;
}

/* A shape's values at the table's own samples, times their weights. */
static void weigh_shape(const shape_set *set, size_t shape, bool squared, double *weighted)
{
    for (int n = 0; n < set->axis->own->count; n++) {
        weighted[n] = set->axis->weight[n] * set->values[shape * set->axis->count + (size_t)n];
        weighted[n] *= squared ? weighted[n] : 1.0;
    }
}

double *shapes_sum_cells(const shape_set sets[static 2], const sample_grid *grid, bool of_variances,
                         scratch *pool)
{
    size_t columns = (size_t)grid->first.count;
    size_t lines = (size_t)grid->second.count;
    const double *cells = of_variances ? grid->variance : grid->values;
    double *sums = scratch_numbers(pool, sets[0].count * sets[1].count);
    double *along = scratch_numbers(pool, columns);
    double *across = scratch_numbers(pool, sets[1].count * lines);
    double *by_line = scratch_numbers(pool, lines);
    if (pool->failed) {
        return NULL;
    }
    for (size_t b = 0; b < sets[1].count; b++) {
        weigh_shape(&sets[1], b, of_variances, across + b * lines);
    }
    for (size_t a = 0; a < sets[0].count; a++) {
        weigh_shape(&sets[0], a, of_variances, along);
        for (size_t j = 0; j < lines; j++) {
            by_line[j] = sum_of_products(columns, along, cells + j * columns);
        }
        for (size_t b = 0; b < sets[1].count; b++) {
            sums[a * sets[1].count + b] = sum_of_products(lines, by_line, across + b * lines);
        }
    }
    return sums;
}

mixture_term shapes_term(const shape_set sets[static 2], size_t pair, double amount)
{
    const axis_shape *along = &sets[0].shapes[pair / sets[1].count];
    const axis_shape *across = &sets[1].shapes[pair % sets[1].count];
    return (mixture_term){amount / (along->norm * across->norm), along->centre, along->width,
                          across->centre, across->width};
}
