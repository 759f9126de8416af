/* Each candidate is a shape along x times a shape across it. They are taken one at a time, always
 * the one that lowers the residual most, until what is left is noise. The overlap of two candidates
 * is a product of two overlaps, so after the first step the table itself is not needed. */
#include "fit/plane.h"

#include "fit/shapes.h"
#include "fit/sums.h"

/* The residual that need not be lowered, over the table's own size. It is more by the second factor
 * times the table's largest value at its edge, since the shapes cannot follow a step. */
#define PRECISE 2e-7
#define EDGE_SHARE 0.01

/* A candidate must gain this many times what noise would give it. The best of 30,000 gets 17. */
#define PRICE 22.0

/* If the residual exceeds the noise that was measured, that is taken to be more, by up to this. */
#define MOST_HIDDEN_NOISE 10.0

/* With less of its square left than the first, a candidate would only cancel the chosen ones. The
 * second keeps the factorisation away from rounding. */
#define INDEPENDENT 1e-9
#define RIDGE 1e-14

/* A candidate is left out if the table under it is below this part of the residual sought. */
#define EMPTY 0.03

/* The fit that has so many is still a true one, and its residual is reported. */
enum { MOST_CHOSEN = 200, MOST_PLANE_NODES = 3000 };

typedef struct candidate {
    int along;
    int across;
    double overlap; /* with the residual */
    double left;    /* of its square, once its part along the chosen ones is gone */
    double noise;   /* the gain that noise would give it */
    double thrift;  /* less than 1 for a ring, which costs more to solve with */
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

typedef enum cell_quantity { CELL_VALUE, CELL_SIZE, CELL_VARIANCE } cell_quantity;

/* The weighted sum over the cells, for each pair of shapes. A variance takes their squares. */
static double *sum_over_cells(const plane_work *work, cell_quantity quantity, scratch *pool)
{
    size_t columns = (size_t)work->grid->first.count;
    size_t lines = (size_t)work->grid->second.count;
    size_t pairs = (size_t)work->across.count;
    double *sums = scratch_numbers(pool, (size_t)work->along.count * pairs);
    double *weighted = scratch_numbers(pool, columns + lines);
    double *cells = scratch_numbers(pool, columns * lines);
    if (pool->failed) {
        return NULL;
    }
    bool squared = quantity == CELL_VARIANCE;
    for (size_t n = 0; n < columns * lines; n++) {
        double value = squared ? work->grid->variance[n] : work->grid->values[n];
        cells[n] = fabs(value) < 1e-100 ? 0.0 : quantity == CELL_SIZE ? fabs(value) : value;
    }
    double *by_line = weighted + columns;
    for (size_t a = 0; a < (size_t)work->along.count; a++) {
        for (size_t i = 0; i < columns; i++) {
            double value =
                work->along.weight[i] * work->along.values[a * (size_t)work->along.samples + i];
            weighted[i] = squared ? value * value : value;
        }
        for (size_t j = 0; j < lines; j++) {
            by_line[j] = sum_of_products(columns, weighted, cells + j * columns);
        }
        for (size_t b = 0; b < pairs; b++) {
            for (size_t j = 0; j < lines; j++) {
                double value = work->across.weight[j] *
                               work->across.values[b * (size_t)work->across.samples + j];
                sums[a * pairs + b] += by_line[j] * (squared ? value * value : value);
            }
        }
    }
    return sums;
}

static void measure_table(plane_work *work)
{
    const sample_grid *grid = work->grid;
    double edge = 0.0;
    size_t cell = 0;
    for (int j = 0; j < grid->second.count; j++) {
        for (int i = 0; i < grid->first.count; i++, cell++) {
            double weight = work->along.weight[i] * work->across.weight[j];
            work->squares += weight * grid->values[cell] * grid->values[cell];
            work->noise += weight * grid->variance[cell];
            if (i == 0 || i + 1 == grid->first.count || j + 1 == grid->second.count) {
                edge = fmax(edge, grid->values[cell]);
            }
        }
    }
    work->enough = work->squares * pow(PRECISE + EDGE_SHARE * edge, 2);
}

static mixture_term term_of(const plane_work *work, const candidate *own, double amount)
{
    const axis_shape *along = &work->along.shapes[own->along];
    const axis_shape *across = &work->across.shapes[own->across];
    return (mixture_term){amount / (along->norm * across->norm), along->centre, along->width,
                          across->centre, across->width};
}

static int nodes_of(const plane_work *work, const candidate *own)
{
    mixture_term term = term_of(work, own, 0.0);
    term.weight = 1.0;
    return term_nodes(&term);
}

static bool list_candidates(plane_work *work, scratch *pool)
{
    const double *overlaps = sum_over_cells(work, CELL_VALUE, pool);
    const double *sizes = sum_over_cells(work, CELL_SIZE, pool);
    const double *noises = sum_over_cells(work, CELL_VARIANCE, pool);
    size_t pairs = (size_t)work->across.count;
    work->candidates = scratch_take(pool, (size_t)work->along.count * pairs, sizeof(candidate));
    for (int b = 0; b < work->across.count && !pool->failed; b++) {
        double thrift = 1 / sqrt(nodes_of(work, &(candidate){.across = b}));
        for (int a = 0; a < work->along.count; a++) {
            size_t pair = (size_t)a * pairs + (size_t)b;
            if (sizes[pair] > EMPTY * sqrt(work->enough)) {
                work->candidates[work->count++] =
                    (candidate){a, b, overlaps[pair], 1 + RIDGE, noises[pair], thrift};
            }
        }
    }
    return !pool->failed;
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
        if (own->left > INDEPENDENT && square * own->thrift > most * own->left &&
            square > price * own->noise * own->left) {
            most = square * own->thrift / own->left;
            best = own;
        }
    }
    return best;
}

static void take_candidate(plane_work *work, candidate taken, size_t index, double *row)
{
    const double *along = work->along.overlaps + (size_t)taken.along * (size_t)work->along.count;
    const double *across =
        work->across.overlaps + (size_t)taken.across * (size_t)work->across.count;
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
        nodes += nodes_of(work, best);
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
    plane_work work = {.grid = grid};
    if (shapes_make(grid, false, &pool, &work.along) &&
        shapes_make(grid, true, &pool, &work.across)) {
        measure_table(&work);
        if (list_candidates(&work, &pool)) {
            choose_terms(&work, &pool);
            take_terms(&work, sum);
        }
    }
    return scratch_free(&pool);
}
