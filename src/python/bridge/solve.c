/* Fills NumPy's arrays on OpenMP threads. */
#include <stdlib.h>

#include "base/failure.h"
#include "bridge.h"
#include "grid/radial_order.h"
#include "run/allocation.h"

/* Values of eta between looks at the flag: about a millisecond. */
enum { MAP_CHUNK = 4096 };

void bridge_set_flag(atomic_int *flag, int value)
{
    atomic_store(flag, value);
}

int bridge_flag_is_set(void *flag)
{
    return atomic_load((atomic_int *)flag);
}

int bridge_threads(int asked)
{
    return allocation_threads(asked);
}

const char *bridge_array_name(int which)
{
    return which < DATASET_COUNT ? datasets[which].name : NULL;
}

typedef struct collector {
    const bridge_job *job;
    const layout *layout;
    const atomic_int *stop;
} collector;

static bool collect_tile(void *context, const solved_tile *solved)
{
    const collector *sink = context;
    for (dataset_id which = 0; which < DATASET_COUNT; which++) {
        solved_tile_copy(sink->layout, solved, which, sink->job->arrays[which]);
    }
    for (int cause = 0; cause < CAUSE_COUNT && solved->errors.missed > 0; cause++) {
#pragma omp atomic
        sink->job->causes[cause] += solved->errors.causes[cause];
    }
    return atomic_load(sink->stop) == 0;
}

etawake_code bridge_solve(const bridge_job *job, const atomic_int *stop, etawake_error *error)
{
    const etawake_grid *points = job->grid;
    bool listed = grid_kinds[points->kind].listed;
    grid_geometry grid = {points->kind,
                          .axes = {{.count = points->columns, .values = (double *)points->first},
                                   {.count = listed ? points->columns : points->rows,
                                    .values = (double *)points->second},
                                   {.count = !points->third ? 0
                                             : listed       ? points->columns
                                                            : points->layers,
                                    .values = (double *)points->third}}};
    uint64_t rows = radial_order_rows(&grid);
    uint32_t *order = rows > 0 ? malloc(rows * sizeof *order) : NULL;
    if (rows > 0 && !(order && radial_order_fill(&grid, order))) {
        free(order);
        return FAIL(error, ETAWAKE_NO_MEMORY, "out of memory");
    }
    grid.radial_order = order;
    const problem_units units = {.potential_factor = job->potential_factor,
                                 .density_factor = job->density_factor};
    const layout cut = layout_of(&grid, job->options, job->symmetry, (shard){0});
    collector sink = {job, &cut, stop};
    const compute_job tiles = {.grid = &grid,
                               .units = &units,
                               .layout = &cut,
                               .plan = job->plan,
                               .threads = job->options->threads,
                               .take = collect_tile,
                               .context = &sink,
                               .evaluate = job->evaluate};
    etawake_code code = compute_tiles(&tiles, error);
    free(order);
    return atomic_load(stop) != 0 ? ETAWAKE_CANCELLED : code;
}

etawake_code bridge_map(double _Complex (*function)(double _Complex), double _Complex *values,
                        size_t count, int threads, const atomic_int *stop)
{
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t start = 0; start < count; start += MAP_CHUNK) {
        size_t end = atomic_load(stop) != 0 ? start : start + MAP_CHUNK;
        for (size_t i = start; i < end && i < count; i++) {
            values[i] = function(values[i]);
        }
    }
    return atomic_load(stop) != 0 ? ETAWAKE_CANCELLED : ETAWAKE_OK;
}
