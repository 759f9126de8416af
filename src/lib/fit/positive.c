/* Lawson and Hanson's method, on the overlaps of pairs of shapes. There are too many pairs for a
 * matrix, but the overlap of two is the product of one on each axis. */
#include "fit/positive.h"

#include <string.h>

#include "fit/shapes.h"
#include "math/cholesky.h"

/* A pair must gain this many times what noise would give it. The best of 30,000 gets 17. */
#define PRICE 20.0

/* If the residual exceeds the noise that was measured, that is taken to be more, by up to this. */
#define MOST_HIDDEN_NOISE 10.0

/* With less of its square left than this, a pair is a sum of the chosen ones. */
#define INDEPENDENT 1e-9

/* The fit that is returned then is still a true one, and its residual is reported. */
enum { MOST_CHOSEN = 100, MOST_STEPS = 250 };

typedef struct positive_work {
    shape_set sets[2];
    const double *table; /* each pair's overlap with it */
    const double *noise; /* the gain that noise would give each pair */
    double *residual;    /* overlaps with that */
    cholesky factor;     /* of the chosen pairs */
    size_t chosen[MOST_CHOSEN];
    double amounts[MOST_CHOSEN];
    double squares;
} positive_work;

static const double *overlaps_of(const shape_set *set, size_t shape)
{
    return set->overlaps + shape * set->count;
}

/* As cholesky_try. */
static double try_pair(const positive_work *work, size_t pair)
{
    size_t across = work->sets[1].count;
    double *row = cholesky_next(&work->factor);
    for (size_t n = 0; n < work->factor.count; n++) {
        row[n] = overlaps_of(&work->sets[0], pair / across)[work->chosen[n] / across] *
                 overlaps_of(&work->sets[1], pair % across)[work->chosen[n] % across];
    }
    return cholesky_try(&work->factor);
}

/* Makes it the next, if it earns its place and gains more than `most`. */
static void offer_pair(positive_work *work, size_t pair, double price, double *most)
{
    double overlap = work->residual[pair];
    double left = overlap > 0.0 ? try_pair(work, pair) : 0.0;
    if (left > INDEPENDENT && overlap * overlap > left * fmax(*most, price * work->noise[pair])) {
        *most = overlap * overlap / left;
        work->chosen[work->factor.count] = pair;
    }
}

/* Each shape along x offers the pair that overlaps the residual most. A pair next to a chosen one
 * overlaps it little and may still gain much, so those are offered too. False if none will do. */
static bool choose_pair(positive_work *work, double price)
{
    size_t across = work->sets[1].count;
    size_t count = work->sets[0].count * across;
    double most = 0.0;
    for (size_t start = 0; start < count; start += across) {
        size_t pair = start;
        for (size_t other = start; other < start + across; other++) {
            pair = work->residual[other] > work->residual[pair] ? other : pair;
        }
        offer_pair(work, pair, price, &most);
    }
    for (size_t n = 0; n < work->factor.count; n++) {
        for (size_t step = 0; step < 9; step++) {
            size_t pair = work->chosen[n] + step / 3 * across + step % 3 - (across + 1);
            if (pair < count) {
                offer_pair(work, pair, price, &most);
            }
        }
    }
    return most > 0.0;
}

/* Moves towards the unbounded solution for the first `count` pairs, and drops one that stops it.
 * Returns how many are left. */
static size_t advance(positive_work *work, size_t count)
{
    for (; work->factor.count < count; work->factor.count++) {
        try_pair(work, work->chosen[work->factor.count]);
    }
    double next[MOST_CHOSEN];
    for (size_t n = 0; n < count; n++) {
        next[n] = work->table[work->chosen[n]];
    }
    cholesky_forward(&work->factor, next);
    work->squares = work->sets[0].axis->squares - sum_of_products(count, next, next);
    cholesky_back(&work->factor, next);
    double part = 1.0;
    size_t stopper = count;
    for (size_t n = 0; n < count; n++) {
        if (next[n] < 0.0 && work->amounts[n] <= part * (work->amounts[n] - next[n])) {
            part = work->amounts[n] / (work->amounts[n] - next[n]);
            stopper = n;
        }
    }
    size_t kept = 0;
    for (size_t n = 0; n < count; n++) {
        work->chosen[kept] = work->chosen[n];
        work->amounts[kept] = fmax(work->amounts[n] + part * (next[n] - work->amounts[n]), 0.0);
        kept += n != stopper;
    }
    work->factor.count = stopper;
    return kept;
}

static void find_residual(positive_work *work)
{
    size_t across = work->sets[1].count;
    memcpy(work->residual, work->table, work->sets[0].count * across * sizeof *work->residual);
    for (size_t n = 0; n < work->factor.count; n++) {
        const double *along = overlaps_of(&work->sets[0], work->chosen[n] / across);
        for (size_t a = 0; a < work->sets[0].count; a++) {
            add_multiple(along[a] > 1e-16 ? across : 0, work->residual + a * across,
                         -work->amounts[n] * along[a],
                         overlaps_of(&work->sets[1], work->chosen[n] % across));
        }
    }
}

static void search(positive_work *work, double caution)
{
    for (int step = 0; step < MOST_STEPS && work->factor.count < MOST_CHOSEN; step++) {
        double hidden =
            fmax(1.0, fmin(work->squares / work->sets[0].axis->noise, MOST_HIDDEN_NOISE));
        find_residual(work);
        if (!choose_pair(work, step > 0 ? caution * PRICE * hidden : 0.0)) {
            return;
        }
        size_t count = work->factor.count + 1;
        work->amounts[count - 1] = 0.0;
        for (size_t before = 0; before != count;) {
            before = count;
            count = advance(work, count);
        }
    }
}

bool positive_fit(const sample_grid *grid, const weighted_axis axes[static 2], double caution,
                  mixture *sum, double *squares)
{
    scratch pool = {0};
    positive_work work = {
        .factor = {0, MOST_CHOSEN, scratch_numbers(&pool, (size_t)MOST_CHOSEN * MOST_CHOSEN)},
        .squares = axes[0].squares};
    if (shapes_offer_all(&axes[0], &pool, &work.sets[0]) &&
        shapes_offer_all(&axes[1], &pool, &work.sets[1])) {
        work.table = shapes_sum_cells(work.sets, grid, false, &pool);
        work.noise = shapes_sum_cells(work.sets, grid, true, &pool);
        work.residual = scratch_numbers(&pool, work.sets[0].count * work.sets[1].count);
    }
    if (work.residual != NULL && !pool.failed && work.sets[1].count > 0) {
        search(&work, caution);
    }
    sum->count = (int)work.factor.count;
    for (int n = 0; n < sum->count; n++) {
        sum->terms[n] = shapes_term(work.sets, work.chosen[n], work.amounts[n]);
    }
    *squares = work.squares;
    return scratch_free(&pool);
}
