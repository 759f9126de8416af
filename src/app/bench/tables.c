/* Tabulated distributions, made from formulas: what a fit costs, and then a point. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/bench.h"

/* Speeds are in thermal speeds. */
#define TAIL_MEAN 3.0
#define HEATING 0.25 /* what the temperature across gains for each thermal speed down the tail */

typedef struct table_axis {
    double first;
    double step;
    size_t count;
} table_axis;

struct bench_distribution {
    double (*formula)(double v_x, double v_perp);
    table_axis along;
    table_axis across; /* with no values, the table has one axis */
};

static double maxwellian(double v_x, double v_perp)
{
    return exp(-(v_x * v_x + v_perp * v_perp) / 2);
}

/* An exponential tail towards -x, convolved with that Maxwellian. */
static double tailed(double v_x, double v_perp)
{
    return exp(v_x / TAIL_MEAN) * erfc((v_x + 1 / TAIL_MEAN) / M_SQRT2) * maxwellian(0, v_perp);
}

/* The tail is hotter across the flow, so this is no product of functions of v_x and of v_perp. */
static double hot_tailed(double v_x, double v_perp)
{
    double temperature = 1 + HEATING * log1p(exp(-v_x));
    return tailed(v_x, v_perp / sqrt(temperature)) / temperature;
}

static const bench_distribution plain = {maxwellian, .along = {-60, 0.1, 671}};
static const bench_distribution with_tail = {tailed, .along = {-60, 0.1, 671}};
static const bench_distribution heated = {hot_tailed, {-43, 0.25, 200}, {0, 0.2, 100}};
static const bench_distribution coarsely_heated = {hot_tailed, {-43, 0.5, 100}, {0, 0.4, 50}};

size_t bench_table_rows(const bench_distribution *table)
{
    return table->along.count * (table->across.count > 0 ? table->across.count : 1);
}

bool bench_set_table(etawake_problem *physics, const bench_distribution *table,
                     etawake_error *error)
{
    size_t rows = bench_table_rows(table);
    double *v_x = malloc(3 * rows * sizeof(double));
    if (v_x == NULL) {
        snprintf(error->message, sizeof error->message, "no memory for the table");
        return false;
    }
    double *v_perp = v_x + rows;
    double *f = v_perp + rows;
    for (size_t row = 0; row < rows; row++) {
        size_t line = row / table->along.count;
        v_x[row] = table->along.first + table->along.step * (double)(row % table->along.count);
        v_perp[row] = table->across.first + table->across.step * (double)line;
        f[row] = table->formula(v_x[row], v_perp[row]);
    }
    bool done =
        etawake_problem_set_text(physics, "species.1.model", "table", error) == ETAWAKE_OK &&
        etawake_problem_unset(physics, "species.1.v_th", error) == ETAWAKE_OK &&
        etawake_problem_set_list(physics, "species.1.v_x", rows, v_x, error) == ETAWAKE_OK &&
        etawake_problem_set_list(physics, "species.1.f", rows, f, error) == ETAWAKE_OK &&
        (table->across.count > 0
             ? etawake_problem_set_list(physics, "species.1.v_perp", rows, v_perp, error)
             : etawake_problem_set(physics, "species.1.v_th_perp", 1, error)) == ETAWAKE_OK;
    free(v_x);
    return done;
}

static const bench_row *add_row(bench *run, const bench_case *wake, bench_job job,
                                const bench_row *against)
{
    return bench_add(run, (bench_row){.topic = BENCH_TABULATED,
                                      .wake = wake,
                                      .job = job,
                                      .side = run->sizes->model,
                                      .against = against});
}

void bench_measure_tables(bench *run, const bench_case *subsonic)
{
    const bench_case kinds[BENCH_TABLE_CASES] = {
        {"maxwellian table", .distribution = &plain},
        {"tail", .distribution = &with_tail},
        {"tail, two axes", .distribution = run->sizes->coarse_table ? &coarsely_heated : &heated}};
    const bench_row *built_in = add_row(run, subsonic, BENCH_MAP, NULL);
    for (int n = 0; n < BENCH_TABLE_CASES; n++) {
        bench_case *wake = &run->table_cases[n];
        *wake = *subsonic;
        wake->name = kinds[n].name;
        wake->distribution = kinds[n].distribution;
        add_row(run, wake, BENCH_FIT, NULL);
        add_row(run, wake, BENCH_PLAN, NULL);
        add_row(run, wake, BENCH_MAP, built_in);
    }
}
