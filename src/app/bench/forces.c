/* The forces among grains, from a table and from the solver, beside a plain Yukawa loop. */
#include <math.h>
#include <stdlib.h>

#include "bench/bench.h"
#include "deck/load.h"
#include "util/log.h"
#include "util/timer_thread.h"

/* Lengths are in the electrons' Debye length. */
#define ARGON                                                                                      \
    "&particle speed = 1.2 / &species omega_p = 1, v_th = 0.0928 /"                                \
    "&species model = 'static', k_debye = 1 /"
#define CLOUD_SIDE 5.0
#define LAYER_SPACING 1.2
#define LAYER_THICKNESS 0.2
#define BOX_SPACING 1.0
#define CUTOFF 3.0
#define LOOSE_TOLERANCE 1e-3

enum { SOLVED_GRAINS = 16, CHECKED_PAIRS = 200, REPEATS = 3 };

static const bench_case cloud = {"cloud", .plasma = ARGON};
static const bench_case layer = {"layer", .plasma = ARGON};
static const bench_case periodic = {"periodic box", .plasma = ARGON};

typedef struct force_bench {
    bench *run;
    etawake_problem *physics;
    etawake_plan *plan;
    etawake_table *table;
    double tolerance;
    double *positions;
    double *charges;
    double *forces;
    etawake_error error;
} force_bench;

/* Knuth's generator, so that every machine has the same grains. */
static void scatter(double *positions, size_t count, const double sides[static 3])
{
    uint64_t random = 1;
    for (size_t n = 0; n < 3 * count; n++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        positions[n] = sides[n % 3] * (double)random * 0x1p-64;
    }
}

/* What a dynamics code does without a wake, with the screening length 1. */
static void add_yukawa_forces(const etawake_charges *grains, double *forces)
{
    const double *at = grains->positions;
    for (size_t n = 0; n < 3 * grains->count; n++) {
        forces[n] = 0.0;
    }
    for (size_t i = 0; i < grains->count; i++) {
        double own[3] = {0.0, 0.0, 0.0};
        for (size_t j = i + 1; j < grains->count; j++) {
            double x = at[3 * i] - at[3 * j];
            double y = at[3 * i + 1] - at[3 * j + 1];
            double z = at[3 * i + 2] - at[3 * j + 2];
            double r = sqrt(x * x + y * y + z * z);
            double size = grains->charges[i] * grains->charges[j] * exp(-r) * (1 + r) / (r * r * r);
            own[0] += size * x;
            own[1] += size * y;
            own[2] += size * z;
            forces[3 * j] -= size * x;
            forces[3 * j + 1] -= size * y;
            forces[3 * j + 2] -= size * z;
        }
        for (int axis = 0; axis < 3; axis++) {
            forces[3 * i + axis] += own[axis];
        }
    }
}

static bool has_failed(force_bench *work, etawake_code code)
{
    if (code != ETAWAKE_OK && !work->run->failed) {
        work->run->failed = REPORT(true, "forces: %s", work->error.message);
    }
    return work->run->failed;
}

static bench_row new_row(const force_bench *work, const bench_case *wake, bench_job job)
{
    return (bench_row){.topic = BENCH_FORCES,
                       .wake = wake,
                       .job = job,
                       .tolerance = job == BENCH_YUKAWA_LOOP ? NAN : work->tolerance,
                       .threads = 1,
                       .instruction_set = etawake_plan_instruction_set(work->plan),
                       .seconds = INFINITY,
                       .worst_error = NAN};
}

static bench_row time_sum(force_bench *work, const bench_case *wake, bench_job job,
                          const etawake_charges *grains, const bench_row *against)
{
    bench_row row = new_row(work, wake, job);
    etawake_forces sum = {sizeof sum, work->forces, .pairs = grains->count * (grains->count - 1)};
    for (int repeat = 0; repeat < REPEATS * work->run->sizes->repeats; repeat++) {
        double start = seconds_now();
        if (job == BENCH_YUKAWA_LOOP) {
            add_yukawa_forces(grains, work->forces);
        } else {
            has_failed(work, job == BENCH_TABLE_FORCES
                                 ? etawake_table_forces(work->table, grains, &sum, &work->error)
                                 : etawake_plan_forces(work->plan, grains, &sum, &work->error));
        }
        row.seconds = fmin(row.seconds, seconds_now() - start);
    }
    row.grains = grains->count;
    row.pairs = (double)sum.pairs / 2;
    row.against = against;
    return row;
}

static etawake_plan *new_plan(force_bench *work, double tolerance)
{
    const etawake_options options = {sizeof options, .threads = 1, .fields = ETAWAKE_ELECTRIC};
    etawake_plan *plan = NULL;
    etawake_error *error = &work->error;
    if (!has_failed(work,
                    etawake_problem_set(work->physics, "solver.tolerance", tolerance, error)) &&
        !has_failed(work, etawake_problem_resolve(work->physics, error))) {
        has_failed(work, etawake_problem_plan(work->physics, &options, false, &plan, error));
    }
    return plan;
}

/* Among the pairs of the first grain. */
static double worst_pair_error(force_bench *work, size_t count)
{
    etawake_plan *exact = new_plan(work, BENCH_FAR_REFERENCE_TOLERANCE);
    double worst = 0.0;
    for (size_t n = 1; n < count && n <= CHECKED_PAIRS && !work->run->failed; n++) {
        double pair[6] = {0.0};
        for (int axis = 0; axis < 3; axis++) {
            pair[axis] = work->positions[3 * n + axis] - work->positions[axis];
        }
        const etawake_charges two = {sizeof two, 2, pair, .charges = work->charges};
        double tabled[6] = {0.0};
        double solved[6] = {0.0};
        etawake_forces sum = {sizeof sum, .forces = solved};
        has_failed(work, etawake_plan_forces(exact, &two, &sum, &work->error));
        has_failed(work, etawake_table_pair(work->table, pair, tabled, tabled + 3, &work->error));
        double square = pair[0] * pair[0] + pair[1] * pair[1] + pair[2] * pair[2];
        for (int part = 0; part < 6; part++) {
            double error = square * fabs(tabled[part] - solved[part]);
            worst = fmax(worst, isnan(error) ? INFINITY : error);
        }
    }
    etawake_plan_free(exact);
    return worst;
}

static void measure_all_pairs(force_bench *work, const bench_case *wake,
                              const double sides[static 3])
{
    etawake_charges grains = {sizeof grains, work->run->sizes->grains, work->positions,
                              .charges = work->charges};
    scatter(work->positions, grains.count, sides);
    const bench_row *yukawa =
        bench_keep(work->run, time_sum(work, wake, BENCH_YUKAWA_LOOP, &grains, NULL));
    bench_row row = time_sum(work, wake, BENCH_TABLE_FORCES, &grains, yukawa);
    row.worst_error = worst_pair_error(work, grains.count);
    bench_keep(work->run, row);
    grains.count = SOLVED_GRAINS;
    bench_keep(work->run, time_sum(work, wake, BENCH_SOLVER_FORCES, &grains, yukawa));
}

/* Its time includes the search for neighbours, so it is not set against the Yukawa loop. */
static void measure_box(force_bench *work, size_t count)
{
    double side = fmax(BOX_SPACING * cbrt((double)count), 2 * CUTOFF);
    const etawake_charges grains = {
        sizeof grains,   count, work->positions, work->charges, .box = {side, side, side},
        .cutoff = CUTOFF};
    scatter(work->positions, count, grains.box);
    bench_keep(work->run, time_sum(work, &periodic, BENCH_TABLE_FORCES, &grains, NULL));
}

static void measure_at(force_bench *work, double tolerance, size_t most_grains)
{
    work->tolerance = tolerance;
    work->plan = new_plan(work, tolerance);
    work->table = NULL;
    const etawake_table_options defaults = {.size = sizeof defaults};
    double start = seconds_now();
    if (!has_failed(work, etawake_table_new(work->plan, &defaults, &work->table, &work->error))) {
        bench_row making = new_row(work, &cloud, BENCH_MAKE_TABLE);
        making.seconds = seconds_now() - start;
        bench_keep(work->run, making);
        double width = LAYER_SPACING * sqrt((double)work->run->sizes->grains);
        measure_all_pairs(work, &cloud, (const double[]){CLOUD_SIDE, CLOUD_SIDE, CLOUD_SIDE});
        measure_all_pairs(work, &layer, (const double[]){LAYER_THICKNESS, width, width});
        measure_box(work, most_grains / 10);
        measure_box(work, most_grains);
    }
    etawake_table_free(work->table);
    etawake_plan_free(work->plan);
}

void bench_measure_forces(bench *run)
{
    size_t most = 100 * run->sizes->grains;
    problem *argon = NULL;
    problem_load(&(problem_source){.path = "argon", .text = ARGON, .silent = true}, &argon);
    double *numbers = malloc(7 * most * sizeof *numbers);
    if (argon == NULL || numbers == NULL) {
        run->failed = REPORT(true, "forces: cannot set up the case");
    } else {
        force_bench work = {run, argon->physics, .positions = numbers, .forces = numbers + 3 * most,
                            .charges = numbers + 6 * most};
        for (size_t n = 0; n < most; n++) {
            work.charges[n] = 1.0;
        }
        measure_at(&work, LOOSE_TOLERANCE, most);
        measure_at(&work, run->sizes->force_tolerance, most);
    }
    free(numbers);
    problem_free(argon);
}
