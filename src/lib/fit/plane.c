/* Each candidate is a shape along x times a shape across it. They are taken one at a time, always
 * the one that lowers the residual most, until what is left is noise. The overlap of two candidates
 * is a product of two overlaps, so after the first step the table itself is not needed. */
#include "fit/plane.h"

#include "fit/shapes.h"
#include "math/sums.h"

/* The residual that need not be lowered, over the table's own size. It is more by the second factor
 * times the size of the table's edge, since the shapes cannot follow a step. */
#define PRECISE 5e-7
#define EDGE_SHARE 0.01

/* The part of that residual's square which the choice of shapes on one axis may leave. */
#define AXIS_SHARE 0.25

/* A candidate must gain this many times what noise would give it. The best of 30,000 gets 17. */
#define PRICE 22.0

/* If the residual exceeds the noise that was measured, that is taken to be more, by up to this. */
#define MOST_HIDDEN_NOISE 10.0

/* With less of its square left than the first, a candidate would only cancel the chosen ones. The
 * second keeps the factorisation away from rounding. */
#define INDEPENDENT 1e-9
#define RIDGE 1e-14

/* The fit that has so many is still a true one, and its residual is reported. */
enum { MOST_CHOSEN = 800, MOST_PLANE_NODES = 3900 };

typedef struct candidate {
    size_t along;
    size_t across;
    double overlap; /* with the residual */
    double left;    /* of its square, once its part along the chosen ones is gone */
    double noise;   /* the gain that noise would give it */
} candidate;

typedef struct plane_work {
    const sample_grid *grid;
    shape_set along;
    shape_set across;
    size_t count;
    candidate *candidates;

    double squares; /* of the residual */
    double enough;
    double noise; /* what noise adds to the squares */

    int chosen_count;
    size_t chosen[MOST_CHOSEN];
    double amount[MOST_CHOSEN];  /* of the table along each new direction */
    double *factor[MOST_CHOSEN]; /* and of each candidate: the rows of Cholesky's factor */
} plane_work;

/* The weighted sum over the cells, for each pair of shapes. That of variances takes their squares.
 */
static void sum_over_cells(const plane_work *work, bool of_variances, double *spare, double *sums)
{
    const weighted_axis *along = work->along.axis;
    const weighted_axis *across = work->across.axis;
    size_t columns = (size_t)work->grid->first.count;
    const double *cells = of_variances ? work->grid->variance : work->grid->values;
    double *by_line = spare + columns;
    for (size_t a = 0; a < work->along.count; a++) {
        for (size_t i = 0; i < columns; i++) {
            double value = along->weight[i] * work->along.values[a * along->count + i];
            spare[i] = of_variances ? value * value : value;
        }
        for (size_t j = 0; j < along->line_count; j++) {
            by_line[j] = sum_of_products(columns, spare, cells + j * columns);
        }
        for (size_t b = 0; b < work->across.count; b++, sums++) {
            for (size_t j = 0; j < along->line_count; j++) {
                double value = across->weight[j] * work->across.values[b * across->count + j];
                *sums += by_line[j] * (of_variances ? value * value : value);
            }
        }
    }
}

static mixture_term term_of(const plane_work *work, const candidate *own, double amount)
{
    const axis_shape *along = &work->along.shapes[own->along];
    const axis_shape *across = &work->across.shapes[own->across];
    return (mixture_term){amount / (along->norm * across->norm), along->centre, along->width,
                          across->centre, across->width};
}

static bool list_candidates(plane_work *work, scratch *pool)
{
    work->count = work->along.count * work->across.count;
    work->candidates = scratch_take(pool, work->count, sizeof(candidate));
    double *overlaps = scratch_numbers(pool, work->count);
    double *noises = scratch_numbers(pool, work->count);
    double *spare = scratch_numbers(pool, work->along.axis->count + work->across.axis->count);
    if (pool->failed) {
        return false;
    }
    sum_over_cells(work, false, spare, overlaps);
    sum_over_cells(work, true, spare, noises);
    for (size_t n = 0; n < work->count; n++) {
        work->candidates[n] = (candidate){n / work->across.count, n % work->across.count,
                                          overlaps[n], 1 + RIDGE, noises[n]};
    }
    return true;
}

/* NULL if none earns its place. The first always does. */
static const candidate *best_candidate(const plane_work *work)
{
    double hidden = fmax(1.0, fmin(work->squares / work->noise, MOST_HIDDEN_NOISE));
    double price = work->chosen_count > 0 ? PRICE * hidden : 0.0;
    const candidate *best = NULL;
    double most = 0.0;
    for (const candidate *own = work->candidates; own < work->candidates + work->count; own++) {
        double square = own->overlap * own->overlap;
        if (own->left > INDEPENDENT && square > most * own->left &&
            square > price * own->noise * own->left) {
            most = square / own->left;
            best = own;
        }
    }
    return best;
}

static void take_candidate(plane_work *work, candidate taken, size_t index, double *row)
{
    const double *along = work->along.overlaps + taken.along * work->along.count;
    const double *across = work->across.overlaps + taken.across * work->across.count;
    for (size_t n = 0; n < work->count; n++) {
        row[n] = along[work->candidates[n].along] * across[work->candidates[n].across];
    }
    row[index] += RIDGE;
    for (int earlier = 0; earlier < work->chosen_count; earlier++) {
        add_multiple(work->count, row, -work->factor[earlier][index], work->factor[earlier]);
    }
    double inverse = 1 / sqrt(taken.left);
    double amount = taken.overlap * inverse;
    for (size_t n = 0; n < work->count; n++) {
        row[n] = fabs(row[n]) > 1e-100 ? row[n] * inverse : 0.0;
        work->candidates[n].overlap -= amount * row[n];
        work->candidates[n].left -= row[n] * row[n];
    }
    work->squares -= amount * amount;
    work->chosen[work->chosen_count] = index;
    work->amount[work->chosen_count] = amount;
    work->factor[work->chosen_count++] = row;
}

static void choose_terms(plane_work *work, scratch *pool)
{
    int nodes = 0;
    while (work->chosen_count < MOST_CHOSEN && nodes < MOST_PLANE_NODES &&
           work->squares > work->enough) {
        const candidate *best = best_candidate(work);
        double *row = best != NULL ? scratch_numbers(pool, work->count) : NULL;
        if (row == NULL) {
            return;
        }
        nodes += work->across.shapes[best->across].nodes;
        take_candidate(work, *best, (size_t)(best - work->candidates), row);
    }
}

static void take_terms(plane_work *work, mixture *sum)
{
    sum->count = work->chosen_count;
    for (int n = sum->count - 1; n >= 0; n--) {
        for (int later = n + 1; later < sum->count; later++) {
            work->amount[n] -= work->factor[n][work->chosen[later]] * work->amount[later];
        }
        work->amount[n] /= work->factor[n][work->chosen[n]];
        sum->terms[n] = term_of(work, &work->candidates[work->chosen[n]], work->amount[n]);
    }
}

bool plane_fit(const sample_grid *grid, mixture *sum)
{
    scratch pool = {0};
    weighted_axis axes[2];
    if (weights_make(grid, &pool, axes)) {
        plane_work work = {grid, .squares = axes[0].squares, .noise = axes[0].noise,
                           .enough = PRECISE * PRECISE * axes[0].squares +
                                     EDGE_SHARE * EDGE_SHARE * (axes[0].ends + axes[1].ends)};
        if (shapes_find(&axes[0], AXIS_SHARE * work.enough, &pool, &work.along) &&
            shapes_find(&axes[1], AXIS_SHARE * work.enough, &pool, &work.across) &&
            list_candidates(&work, &pool)) {
            double beyond_reach = work.along.squares + work.across.squares - 4 * work.noise;
            work.enough = fmax(work.enough, 1.5 * beyond_reach);
            choose_terms(&work, &pool);
            take_terms(&work, sum);
        }
    }
    return scratch_free(&pool);
}
