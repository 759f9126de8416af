#include "run/sweep_price.h"

#include <math.h>

#include "run/sweep.h"
#include "util/host.h"
#include "util/phase.h"

enum { MOST_SAMPLES = 32 }; /* the mean cost is then known to about a quarter */
static const double SAMPLING_SECONDS = 2;

/* For a case's lock, file and syncs, on a local disk, and for a case that is stamped instead. */
static const double FILE_SECONDS = 0.01;
static const double STAMP_SECONDS = 2e-4;

/* Of a result's attributes, and of a case's row in both forms of the table and in memory. */
static const double RESULT_BYTES = 18e3;
static const double ROW_BYTES = 400;

sweep_price sweep_price_of_files(const problem *whole, const rehearsal *tried)
{
    return (sweep_price){.disk_bytes =
                             tried->bytes +
                             (RESULT_BYTES + problem_table_bytes(whole)) * (double)tried->stable +
                             ROW_BYTES * (double)whole->sweep.count};
}

static size_t common_divisor(size_t one, size_t other)
{
    while (other > 0) {
        size_t rest = one % other;
        one = other;
        other = rest;
    }
    return one;
}

/* Steps near the golden section spread over both keys, and reach every case in the end. */
static size_t sampling_step(size_t count)
{
    size_t step = (size_t)((double)count * (sqrt(5) - 1) / 2);
    while (common_divisor(count, step) != 1) {
        step++;
    }
    return step;
}

static int is_overdue(void *deadline)
{
    return phase_poll(NULL) || seconds_now() > *(const double *)deadline;
}

typedef struct sample_sums {
    double extrema_seconds;
    double grid_seconds;
    double grid_points;
} sample_sums;

static etawake_code time_case(const problem *task, int threads, sample_sums *sums,
                              sweep_price *price, etawake_error *error)
{
    double start = seconds_now();
    double searched = 0; /* A run goes on without the extrema if they cannot be found. */
    etawake_code code = etawake_problem_get(task->physics, "searched_to", &searched, error);
    if (code == ETAWAKE_CANCELLED) {
        return code;
    }
    sums->extrema_seconds += seconds_now() - start;
    time_estimate estimate;
    code = estimate_time(task, threads, &estimate, error);
    sums->grid_seconds += estimate.seconds;
    sums->grid_points += (double)task->grid.columns * (double)task->grid.rows;
    price->cases++;
    price->points += estimate.sampled;
    error_stats_add(&price->misses, &estimate.misses);
    return code;
}

/* The sample starts with the largest grid, which is likely to need the most memory. */
etawake_code sweep_price_find(const problem *whole, const rehearsal *tried, int threads,
                              double patience, sweep_price *price, etawake_error *error)
{
    size_t count = whole->sweep.count;
    size_t step = sampling_step(count);
    double start = seconds_now();
    double deadline = start + patience;
    sample_sums sums = {0};
    etawake_code code = ETAWAKE_OK;
    *price = sweep_price_of_files(whole, tried);
    for (size_t n = 0; code == ETAWAKE_OK && n < count && tried->stable > 0 &&
                       price->cases < MOST_SAMPLES && seconds_now() - start < SAMPLING_SECONDS;
         n++) {
        problem *task = NULL;
        if (problem_copy_case(whole, (tried->largest + n * step) % count, true, &task) !=
            EXIT_DONE) {
            *error = (etawake_error){"one of the sweep's cases cannot be read"};
            code = ETAWAKE_NO_MEMORY;
        } else if (!task->is_unstable) {
            etawake_problem_set_cancel(task->physics, is_overdue, &deadline);
            code = time_case(task, threads, &sums, price, error);
        }
        problem_free(task);
    }
    double stable = (double)tried->stable;
    bool side_by_side = sweep_is_stamped(whole, tried->lacks_grid) && count > MOST_SHOWN_CASES;
    price->grid_seconds = sums.grid_seconds * tried->points / fmax(sums.grid_points, 1);
    price->seconds = tried->seconds + price->grid_seconds +
                     stable * sums.extrema_seconds / fmax((double)price->cases, 1) +
                     stable * (side_by_side ? STAMP_SECONDS : FILE_SECONDS);
    price->seconds /= side_by_side ? fmin(threads, (double)count) : 1;
    double memory = process_peak_memory();
    price->memory_bytes = memory > 0 ? memory + ROW_BYTES * (double)count : 0;
    return code;
}
