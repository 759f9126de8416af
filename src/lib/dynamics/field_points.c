#include "dynamics/field_points.h"

#include <stdlib.h>

/* Points that a thread takes at a time, if they share no work: about a millisecond's worth. */
enum { INDEPENDENT_POINTS = 32 };

etawake_grid field_points_grid(const field_points *points)
{
    return (etawake_grid){
        sizeof(etawake_grid), ETAWAKE_POINTS, points->count, 1, points->x, points->y,
        .third = points->z};
}

etawake_code field_points_solve(const etawake_plan *plan, const field_points *points,
                                etawake_error *error)
{
    if (cancel_is_asked(plan_plasma(plan)->cancel)) {
        return cancel_failure(error);
    }
    if (points->count == 0) {
        return ETAWAKE_OK;
    }
    uint8_t *status = malloc(points->count);
    if (status == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the field at %zu points",
                    points->count);
    }
    const etawake_grid grid = field_points_grid(points);
    etawake_results results = {.size = sizeof results,
                               .status = status,
                               .e_x = points->e_x,
                               .e_y = points->e_y,
                               .cause = points->cause,
                               .e_z = points->e_z};
    etawake_code code = etawake_plan_evaluate(plan, &grid, &results, error);
    for (size_t n = 0; n < points->count && code == ETAWAKE_OK; n++) {
        if (!(status[n] & ETAWAKE_MISSED_FIELD)) {
            points->cause[n] = ETAWAKE_CAUSE_NONE;
        }
    }
    free(status);
    return code;
}

typedef struct shared_points {
    const etawake_plan *plan;
    const field_points *points;
    size_t part; /* points in each call of the solver */
    team_failure failure;
} shared_points;

static void solve_parts(void *context)
{
    shared_points *shared = context;
    const field_points *all = shared->points;
#pragma omp for schedule(dynamic)
    for (size_t first = 0; first < all->count; first += shared->part) {
        size_t count = all->count - first < shared->part ? all->count - first : shared->part;
        const field_points part = {count,
                                   all->x + first,
                                   all->y + first,
                                   all->e_x + first,
                                   all->e_y + first,
                                   all->cause + first,
                                   all->z != NULL ? all->z + first : NULL,
                                   all->z != NULL ? all->e_z + first : NULL};
        etawake_error error;
        if (shared->failure.code == ETAWAKE_OK) {
            team_failure_note(&shared->failure, field_points_solve(shared->plan, &part, &error),
                              &error);
        }
    }
}

etawake_code field_points_share(const etawake_plan *plan, const field_points *points,
                                const thread_team *team, etawake_error *error)
{
    shared_points shared = {.plan = plan, .points = points, .part = INDEPENDENT_POINTS};
    etawake_plan *prepared = NULL;
    size_t even_share =
        points->count / (size_t)team->size + (points->count % (size_t)team->size > 0);
    if (plan_shares_work(plan) || even_share < shared.part) {
        shared.part = even_share > 0 ? even_share : 1;
    }
    /* Otherwise each thread would repeat the shared work. */
    if (plan_shares_work(plan) && team->size > 1 && !plan_task(plan)->has_grid) {
        const etawake_grid grid = field_points_grid(points);
        const plan_changes changes = {plan_task(plan)->tolerance, plan_task(plan)->fields, &grid,
                                      .team = *team};
        etawake_code code = plan_derive(plan, &changes, &prepared, error);
        if (code != ETAWAKE_OK) {
            return code;
        }
        shared.plan = prepared;
    }
    team_run(points->count > shared.part ? team : &(thread_team){.size = 1}, solve_parts, &shared);
    etawake_plan_free(prepared);
    return team_failure_report(&shared.failure, error);
}
