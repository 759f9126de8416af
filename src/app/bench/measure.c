/* Times one map or arc through the same tiles and threads as a run, and finds its true error. */
#include <math.h>
#include <stdlib.h>

#include "bench/bench.h"
#include "deck/load.h"
#include "util/log.h"
#include "util/timer_thread.h"

/* A larger map is checked on every few of its rows and columns. A cold point takes romberg
 * far longer, so fewer of those are checked. */
enum { MAX_CHECKED_SIDE = 100, MAX_COLD_CHECKED_SIDE = 34 };

static problem *load(const bench_row *row)
{
    const bench_case *wake = row->wake;
    path_text deck =
        row->job == BENCH_DRAG || row->job == BENCH_FIRST_PEAK
            ? path_format("%s", wake->plasma)
            : path_format("%s\n%s\n&solver method = '%s', tolerance = %.17g /\n", wake->plasma,
                          bench_grid(row).text, etawake_method_name(row->method), row->tolerance);
    problem *map = NULL;
    problem_load(&(problem_source){.path = wake->name, .text = deck.text, .silent = true}, &map);
    return map;
}

static void skip_line(void *context, const char *label, const char *text)
{
    (void)context;
    (void)label;
    (void)text;
}

static etawake_code do_job(const bench_row *row, etawake_problem *physics, etawake_results *results,
                           etawake_error *error)
{
    const etawake_options options = {sizeof options, .threads = row->threads,
                                     .fields =
                                         row->job == BENCH_MAP_WITH_FIELD ? ETAWAKE_ELECTRIC : 0,
                                     .instruction_set = row->instruction_set};
    double value = 0.0;
    if (row->job == BENCH_DRAG) {
        return etawake_problem_get(physics, "drag_force", &value, error);
    }
    if (row->job == BENCH_FIRST_PEAK) {
        return etawake_problem_describe(physics, ETAWAKE_TOPIC_VALIDITY, skip_line, NULL, error);
    }
    if (row->job == BENCH_FIT) {
        return etawake_problem_check(physics, error);
    }
    if (row->job != BENCH_PLAN) {
        return etawake_problem_evaluate(physics, &options, results, error);
    }
    etawake_plan *plan = NULL;
    etawake_code code = etawake_problem_plan(physics, &options, true, &plan, error);
    etawake_plan_free(plan);
    return code;
}

/* A map's time leaves out the fit and the check of stability, as it leaves out reading a deck.
 * Setting a key makes the problem forget its plans, but neither of those. */
static bool take_table(const bench_row *row, etawake_problem *physics, etawake_error *error)
{
    if (row->job == BENCH_FIT) {
        return bench_set_table(physics, row->wake->distribution, error);
    }
    return row->wake->distribution == NULL ||
           (etawake_problem_set(physics, "solver.tolerance", row->tolerance, error) == ETAWAKE_OK &&
            etawake_problem_resolve(physics, error) == ETAWAKE_OK);
}

/* Among the tables a plan has a row of its own. One point makes it, and the problem keeps it. */
static bool make_plan_first(const bench_row *row, etawake_problem *physics, etawake_error *error)
{
    const double origin = 0.0;
    const etawake_grid point = {sizeof point, ETAWAKE_POINTS,   .columns = 1,
                                .rows = 1,    .first = &origin, .second = &origin};
    const etawake_options options = {sizeof options, .threads = 1, .grid = &point};
    etawake_results results = {.size = sizeof results};
    return row->topic != BENCH_TABULATED || row->job != BENCH_MAP ||
           etawake_problem_evaluate(physics, &options, &results, error) == ETAWAKE_OK;
}

/* Returns phi/phi_0 if `keep`, for the caller to free. A table's rows all have one grid, and begin
 * with its fit. */
static bool solve(bench *run, bench_row *row, double **keep)
{
    problem *map =
        row->wake->distribution != NULL && row->job != BENCH_FIT ? run->fitted : load(row);
    if (map == NULL) {
        return REPORT(false, "%s: cannot set up the case", row->wake->name);
    }
    size_t points = map->grid.columns * map->grid.rows;
    etawake_results results = {.size = sizeof results};
    etawake_error error = {"no memory for the map"};
    if (keep != NULL) {
        results.phi_ratio = *keep = malloc(points * sizeof(double));
    }
    bool ready = (keep == NULL || *keep != NULL) && take_table(row, map->physics, &error) &&
                 make_plan_first(row, map->physics, &error);
    double start = seconds_now();
    bool solved = ready && do_job(row, map->physics, &results, &error) == ETAWAKE_OK;
    row->seconds = fmin(row->seconds, seconds_now() - start);
    if (solved && row->instruction_set == NULL) {
        etawake_plan *plan = NULL;
        solved = etawake_problem_plan(map->physics, NULL, false, &plan, &error) == ETAWAKE_OK;
        row->instruction_set = etawake_plan_instruction_set(plan);
        etawake_plan_free(plan);
    }
    if (row->job == BENCH_FIT) {
        problem_free(run->fitted);
        run->fitted = map;
    } else if (map != run->fitted) {
        problem_free(map);
    }
    if (!solved) {
        return REPORT(false, "%s: %s", row->wake->name, error.message);
    }
    row->eta_values = (double)results.eta_evaluations / (double)points;
    row->missed = (int64_t)results.missed_points;
    return true;
}

/* The same window, solved far more tightly on a grid whose points are all among the row's. */
static bench_row reference_for(const bench_row *row, int *stride)
{
    bool arc = row->distance > 0.0;
    bool cold = row->topic == BENCH_COLD_MAPS;
    int most = cold ? MAX_COLD_CHECKED_SIDE : MAX_CHECKED_SIDE;
    *stride = 1;
    while (!arc && ((row->side - 1) % *stride != 0 || (row->side - 1) / *stride >= most)) {
        ++*stride;
    }
    bench_row reference = *row;
    reference.side = (row->side - 1) / *stride + 1;
    reference.instruction_set = NULL;
    reference.method = row->wake->only_spectral ? ETAWAKE_SPECTRAL : ETAWAKE_ROMBERG;
    reference.tolerance =
        row->wake->only_spectral ? row->tolerance / 100
        : arc || cold || row->topic == BENCH_OBLIQUE || row->topic == BENCH_TABULATED
            ? BENCH_FAR_REFERENCE_TOLERANCE
            : BENCH_REFERENCE_TOLERANCE;
    return reference;
}

static bool solve_reference(bench *run, const bench_row *wanted)
{
    bench_reference *last = &run->reference;
    const bench_row *known = &last->row;
    if (known->wake == wanted->wake && known->distance == wanted->distance &&
        known->side == wanted->side && known->inset == wanted->inset &&
        known->method == wanted->method && known->tolerance == wanted->tolerance) {
        return true;
    }
    free(last->values);
    *last = (bench_reference){.row = *wanted};
    if (!solve(run, &last->row, &last->values)) {
        last->row.wake = NULL;
        return false;
    }
    return true;
}

static bool find_error(bench *run, bench_row *row, const double *values)
{
    int stride = 1;
    bench_row reference = reference_for(row, &stride);
    bool solved = solve_reference(run, &reference);
    row->worst_error = 0.0;
    for (size_t n = 0; solved && n < (size_t)bench_points(&reference); n++) {
        size_t index = stride * (n / reference.side * row->side + n % reference.side);
        double error = fabs(values[index] - run->reference.values[n]);
        row->worst_error = fmax(row->worst_error, isnan(error) ? INFINITY : error);
    }
    return solved;
}

static bool measure(bench *run, bench_row *row)
{
    bool checked = row->topic != BENCH_THREADS && row->topic != BENCH_INSTRUCTION_SETS &&
                   row->topic != BENCH_JOBS && row->job != BENCH_FIT && row->job != BENCH_PLAN;
    double *values = NULL;
    row->threads = row->threads > 0 ? row->threads : 1;
    row->seconds = INFINITY;
    row->worst_error = NAN;
    bool solved =
        solve(run, row, checked ? &values : NULL) && (!checked || find_error(run, row, values));
    free(values);
    for (int repeat = 1; solved && repeat < row->repeats; repeat++) {
        solved = solve(run, row, NULL);
    }
    return solved;
}

const bench_row *bench_keep(bench *run, bench_row row)
{
    if (run->table.count == BENCH_MAX_ROWS) {
        return NULL;
    }
    run->table.rows[run->table.count] = row;
    return &run->table.rows[run->table.count++];
}

const bench_row *bench_add(bench *run, bench_row row)
{
    if (run->failed) {
        return NULL;
    }
    row.method = row.method != ETAWAKE_AUTOMATIC ? row.method : ETAWAKE_ROMBERG;
    row.tolerance = row.tolerance > 0.0 ? row.tolerance : BENCH_TOLERANCE;
    row.side = row.side > 0 ? row.side : run->sizes->map;
    row.repeats = row.repeats > 0 ? row.repeats : run->sizes->repeats;
    run->failed = !measure(run, &row);
    return bench_keep(run, row);
}

double bench_seconds_per_point(const bench_row *row)
{
    return row->seconds * row->threads / bench_points(row);
}

const bench_row *bench_find(const bench_table *table, bench_topic topic, const bench_case *wake,
                            etawake_method method)
{
    for (const bench_row *row = table->rows; row < table->rows + table->count; row++) {
        if (row->topic == topic && row->wake == wake && row->method == method) {
            return row;
        }
    }
    return NULL;
}
