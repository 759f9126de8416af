#include "dynamics/pair_solver.h"

#include <stdlib.h>

/* Pairs in a batch, at 57 bytes each. A method that shares work repeats it for each batch, so its
 * batches take about as long to evaluate as to prepare. */
enum { SHARED_BATCH = 1 << 20, INDEPENDENT_BATCH = 1 << 16 };

static bool allocate(pair_solver *batch)
{
    size_t limit = plan_shares_work(batch->plan) ? SHARED_BATCH : INDEPENDENT_BATCH;
    size_t capacity = batch->capacity = batch->most < limit ? (size_t)batch->most + 1 : limit;
    double *numbers = malloc(capacity * (6 * sizeof *numbers + sizeof *batch->pairs + 1));
    if (numbers != NULL) {
        batch->pairs = (void *)(numbers + 6 * capacity);
        batch->points = (field_points){0,
                                       numbers,
                                       numbers + capacity,
                                       numbers + 2 * capacity,
                                       numbers + 3 * capacity,
                                       (uint8_t *)(batch->pairs + capacity),
                                       numbers + 4 * capacity,
                                       numbers + 5 * capacity};
    }
    return numbers != NULL;
}

static etawake_code solve_batch(pair_solver *batch, etawake_error *error)
{
    field_points *points = &batch->points;
    etawake_code code = field_points_share(batch->plan, points, &batch->team, error);
    for (size_t n = 0; n < points->count && code == ETAWAKE_OK; n++) {
        batch->take(batch->context, batch->pairs[n],
                    (vector3){points->e_x[n], points->e_y[n], points->e_z[n]}, points->cause[n]);
    }
    points->count = 0;
    return code;
}

etawake_code pair_solver_add(pair_solver *batch, size_t first, size_t second, vector3 apart,
                             etawake_error *error)
{
    const uint32_t pair[2] = {(uint32_t)first, (uint32_t)second};
    if (batch->plan == NULL) {
        batch->take(batch->context, pair, (vector3){NAN, NAN, NAN}, ETAWAKE_CAUSE_NO_PLAN);
        return ETAWAKE_OK;
    }
    field_points *points = &batch->points;
    if (points->x == NULL && !allocate(batch)) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a batch of %zu pairs",
                    batch->capacity);
    }
    size_t n = points->count++;
    batch->pairs[n][0] = pair[0];
    batch->pairs[n][1] = pair[1];
    points->x[n] = apart.x;
    points->y[n] = apart.y;
    points->z[n] = apart.z;
    return points->count == batch->capacity ? solve_batch(batch, error) : ETAWAKE_OK;
}

etawake_code pair_solver_end(pair_solver *batch, etawake_code code, etawake_error *error)
{
    code = code == ETAWAKE_OK && batch->points.count > 0 ? solve_batch(batch, error) : code;
    free(batch->points.x);
    return code;
}
