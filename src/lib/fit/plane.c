/* The terms are all the products of a few shapes along x and a few across it, so that least squares
 * is one small problem on each axis. If that fit rings or leaves much, one with positive terms is
 * tried too. */
#include "fit/plane.h"

#include <string.h>

#include "fit/halo.h"
#include "fit/positive.h"
#include "fit/shapes.h"
#include "math/jacobi.h"
#include "math/sums.h"

/* The residual that the shapes of one axis may leave, over the table's own size. It is more by the
 * second factor times the size of the table's edge, since they cannot follow a step. */
#define PRECISE 2.5e-7
#define EDGE_SHARE 0.005

/* The square of a coefficient counts as this much residual, so that terms do not grow and cancel.
 */
#define RIDGE 1e-14

/* Terms are dropped that together come to less than this part of that residual. */
#define NEGLIGIBLE 0.3

/* A halo of this weight, or a residual of this size, changes a wake by less than 1e-4. */
#define HARMLESS 1e-4

/* Noise can pass for a faint term, which then needs a large halo. So while a positive fit has more
 * than the first, it is tried again with the second factor more caution. */
#define LARGE_HALO 2e-3
#define MORE_CAUTION 4.0
enum { POSITIVE_TRIES = 4 };

typedef struct plane_try {
    mixture *sum;
    double squares; /* of the weighted residual */
    double halo;    /* infinite if the terms make no distribution */
} plane_try;

/* Takes a value for each pair of shapes to one for each pair of eigenvectors, or back. */
static void turn(const shape_set sets[static 2], double *const vectors[static 2], bool back,
                 double *pairs, double *spare)
{
    size_t along = sets[0].count;
    size_t across = sets[1].count;
    memset(spare, 0, along * across * sizeof *spare);
    for (size_t a = 0; a < along; a++) {
        for (size_t n = 0; n < along; n++) {
            add_multiple(across, spare + a * across,
                         vectors[0][back ? n * along + a : a * along + n], pairs + n * across);
        }
    }
    memset(pairs, 0, along * across * sizeof *pairs);
    for (size_t pair = 0; pair < along * across; pair++) {
        size_t b = pair % across;
        for (size_t n = 0; n < across; n++) {
            pairs[pair] += vectors[1][back ? n * across + b : b * across + n] * spare[pair - b + n];
        }
    }
}

/* Replaces the overlaps with the table by the amounts, and returns the squares that they account
 * for. It spoils the sets' own overlaps. */
static double solve(const shape_set sets[static 2], double *pairs, scratch *pool)
{
    size_t along = sets[0].count;
    size_t across = sets[1].count;
    double *const vectors[] = {scratch_numbers(pool, along * along),
                               scratch_numbers(pool, across * across)};
    double *spare = scratch_numbers(pool, along * across);
    if (pool->failed || !jacobi_solve(along, sets[0].overlaps, vectors[0]) ||
        !jacobi_solve(across, sets[1].overlaps, vectors[1])) {
        return NAN;
    }
    turn(sets, vectors, false, pairs, spare);
    double squares = 0.0;
    for (size_t pair = 0; pair < along * across; pair++) {
        double overlap = pairs[pair];
        pairs[pair] /= RIDGE + fabs(sets[0].overlaps[pair / across * (along + 1)] *
                                    sets[1].overlaps[pair % across * (across + 1)]);
        squares += overlap * pairs[pair];
    }
    turn(sets, vectors, true, pairs, spare);
    return squares;
}

static bool fit_products(const sample_grid *grid, const weighted_axis axes[static 2], scratch *pool,
                         plane_try *made)
{
    double enough = PRECISE * PRECISE * axes[0].squares +
                    EDGE_SHARE * EDGE_SHARE * (axes[0].ends + axes[1].ends);
    shape_set sets[2];
    if (!shapes_find(&axes[0], enough, pool, &sets[0]) ||
        !shapes_find(&axes[1], enough, pool, &sets[1])) {
        return false;
    }
    size_t count = sets[0].count * sets[1].count;
    double *amounts = shapes_sum_cells(sets, grid, false, pool);
    made->squares = axes[0].squares - solve(sets, amounts, pool);
    mixture *sum = made->sum;
    for (size_t pair = 0; pair < count && !isnan(made->squares); pair++) {
        if (fabs(amounts[pair]) > NEGLIGIBLE * sqrt(enough / (double)count)) {
            if (sum->count == MOST_TERMS - MOST_HALOS) {
                sum->count = 0;
                break;
            }
            sum->terms[sum->count++] = shapes_term(sets, pair, amounts[pair]);
        }
    }
    return !pool->failed;
}

static bool add_halo(const sample_grid *grid, plane_try *made)
{
    made->halo = INFINITY;
    double halo = 0.0;
    if (!mixture_settle(made->sum)) {
        return true;
    }
    bool done = halo_add(grid, made->sum, &halo);
    made->halo = mixture_settle(made->sum) ? halo : INFINITY;
    return done;
}

/* The part of the particles that a try gets wrong, as far as it is worse than the other. */
static double fault_of(const plane_try *own, const plane_try *other, double squares)
{
    return own->halo + sqrt(fmax(own->squares - other->squares, 0.0) / squares);
}

/* Replaces `best`, which has the products' fit, by any that is better. */
static bool try_positive(const sample_grid *grid, const weighted_axis axes[static 2],
                         mixture *spare, plane_try *best)
{
    plane_try tried = {spare, .halo = INFINITY};
    double caution = 1.0;
    for (int n = 0; n < POSITIVE_TRIES && tried.halo > LARGE_HALO; n++, caution *= MORE_CAUTION) {
        mixture_start(spare, grid->layout, grid->unit);
        if (!positive_fit(grid, axes, caution, spare, &tried.squares) || !add_halo(grid, &tried)) {
            return false;
        }
        if (fault_of(&tried, best, axes[0].squares) < fault_of(best, &tried, axes[0].squares)) {
            *best->sum = *spare;
            best->squares = tried.squares;
            best->halo = tried.halo;
        }
    }
    return true;
}

bool plane_fit(const sample_grid *grid, mixture *sum, double *halo)
{
    scratch pool = {0};
    weighted_axis axes[2];
    plane_try best = {.sum = sum};
    mixture *spare = scratch_take(&pool, 1, sizeof *spare);
    pool.failed = spare == NULL || !weights_make(grid, &pool, axes) ||
                  !fit_products(grid, axes, &pool, &best) || !add_halo(grid, &best);
    if (!pool.failed &&
        (best.halo > HARMLESS || best.squares > HARMLESS * HARMLESS * axes[0].squares)) {
        pool.failed = !try_positive(grid, axes, spare, &best);
    }
    *halo = best.halo;
    sum->count = isfinite(*halo) ? sum->count : 0;
    return scratch_free(&pool);
}
