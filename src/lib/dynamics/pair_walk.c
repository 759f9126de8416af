/* A team adds the pairs that the table holds. It works in rounds, in which no two tasks add to the
 * same force, so the order of a sum does not depend on the number of threads. One thread then goes
 * through the charges that have other pairs, and hands those to the solver.
 *
 * Without a cut-off, the charges are cut into blocks, and a task is the pairs between two blocks.
 * Round k takes the tasks (a, b) with a + b = k modulo the number of blocks. With a cut-off, a task
 * is a column of cells, and a round is the columns of one colour. */
#include "dynamics/pair_walk.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "dynamics/neighbours.h"
#include "dynamics/pair_solver.h"

/* Threads wait for each other after each round, so blocks grow once there are this many. */
enum { MAX_BLOCKS = 128 };

typedef struct pair_walk {
    force_sum *sum;
    pair_source source;
    const pair_kernels *kernels;
    cell_lists lists;  /* its starts are NULL without a cut-off */
    size_t block_size; /* a multiple of FORCE_RUN */
    size_t blocks;
    bool *has_gap;          /* whether a charge is the first of a pair that no cell holds */
    _Atomic uint64_t pairs; /* with a cut-off. In these two, (i, j) and (j, i) are one */
    _Atomic uint64_t gaps;
    atomic_bool cancelled;
} pair_walk;

/* One thread's pass through the pairs. It either adds those of the table, or has a solver for the
 * rest. */
typedef struct walker {
    pair_walk *walk;
    pair_solver *batch;
    etawake_code code;
    etawake_error *error;
    work_budget work;
    uint64_t pairs;
    uint64_t gaps;
    pair_run run;
} walker;

static bool goes_on(const walker *own)
{
    return own->code == ETAWAKE_OK && !own->work.cancelled;
}

/* ---- A run of pairs ---- */

static void take_solved(void *context, const uint32_t pair[static 2], vector3 field,
                        etawake_cause cause)
{
    force_sum *sum = context;
    size_t i = pair[0];
    double product = sum->charge[i] * sum->charge[pair[1]];
    sum->force[0][i] += product * field.x;
    sum->force[1][i] += product * field.y;
    sum->force[2][i] += product * field.z;
    sum->solved_pairs += cause != ETAWAKE_CAUSE_NO_PLAN;
    sum->missed_pairs += cause != ETAWAKE_CAUSE_NONE;
    sum->cause[i] = sum->cause[i] != ETAWAKE_CAUSE_NONE ? sum->cause[i] : cause;
}

static etawake_code solve_pair(const walker *own, size_t i, size_t j, vector3 apart)
{
    const force_sum *sum = own->walk->sum;
    vector3 at = force_sum_position(sum, i);
    if (apart.x == 0.0 && apart.y == 0.0 && apart.z == 0.0) {
        return FAIL(own->error, ETAWAKE_BAD_ARGUMENT,
                    "charges %u and %u are both at (%g, %g, %g)%s, where their force is infinite",
                    sum->origin[i], sum->origin[j], at.x, at.y, at.z,
                    force_sum_repeats(sum) ? " in the box" : "");
    }
    if (!isfinite(vector_length(apart))) {
        return FAIL(own->error, ETAWAKE_BAD_ARGUMENT,
                    "the distance between charges %u and %u is not finite", sum->origin[i],
                    sum->origin[j]);
    }
    etawake_code code = pair_solver_add(own->batch, i, j, apart, own->error);
    return code == ETAWAKE_OK
               ? pair_solver_add(own->batch, j, i, vector_scale(apart, -1.0), own->error)
               : code;
}

static void add_run(const force_sum *sum, const pair_run *run)
{
    for (int n = 0; n < run->count; n++) {
        size_t i = run->first[n];
        size_t j = run->second[n];
        double product = sum->charge[i] * sum->charge[j];
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            sum->force[axis][i] += product * run->on_first[axis][n];
            sum->force[axis][j] += product * run->on_second[axis][n];
        }
    }
}

static void empty_run(walker *own)
{
    pair_walk *walk = own->walk;
    pair_run *run = &own->run;
    for (uint64_t gaps = source_look_up(walk->source, run); gaps != 0 && goes_on(own);
         gaps &= gaps - 1) {
        int n = __builtin_ctzll(gaps);
        own->gaps++;
        if (own->batch != NULL) {
            own->code = solve_pair(own, run->first[n], run->second[n], run_vector(run->apart, n));
        } else {
            walk->has_gap[run->first[n]] = true;
        }
    }
    if (own->batch == NULL) {
        add_run(walk->sum, run);
    }
    own->pairs += (uint64_t)run->count;
    run->count = 0;
}

/* ---- With a cut-off ---- */

static void walk_range(walker *own, size_t i, charge_range range)
{
    while (range.first < range.end && goes_on(own)) {
        size_t next =
            own->walk->kernels->gather(own->walk->sum, i, range.first, range.end, &own->run);
        (void)work_spend(&own->work, next - range.first);
        range.first = next;
        if (own->run.count == FORCE_RUN) {
            empty_run(own);
        }
    }
}

static void walk_column(walker *own, size_t column)
{
    const pair_walk *walk = own->walk;
    const uint32_t *starts = walk->lists.starts;
    size_t side = walk->lists.sides[INNER];
    for (size_t cell = column * side; cell < (column + 1) * side; cell++) {
        charge_range ranges[MOST_RANGES];
        int count = starts[cell] < starts[cell + 1] ? neighbours_of(&walk->lists, cell, ranges) : 0;
        for (size_t i = starts[cell]; i < starts[cell + 1]; i++) {
            ranges[0].first = i + 1;
            for (int n = 0; n < count && (own->batch == NULL || walk->has_gap[i]); n++) {
                walk_range(own, i, ranges[n]);
            }
        }
    }
    empty_run(own);
}

static size_t count_columns(const pair_walk *walk)
{
    return walk->lists.sides[OUTER] * walk->lists.sides[MIDDLE];
}

static void add_columns(walker *own)
{
    const pair_walk *walk = own->walk;
    size_t columns = count_columns(walk);
    for (int colour = 0; colour < COLUMN_COLOURS; colour++) {
#pragma omp for schedule(dynamic, columns / 1024 + 1)
        for (size_t column = 0; column < columns; column++) {
            if (neighbours_colour(&walk->lists, column) == colour) {
                walk_column(own, column);
            }
        }
    }
}

/* ---- Without one ---- */

static size_t block_end(const pair_walk *walk, size_t block)
{
    return block + 1 < walk->blocks ? (block + 1) * walk->block_size : walk->sum->count;
}

static void add_tile(walker *own, size_t a, size_t b)
{
    const pair_walk *walk = own->walk;
    size_t end = block_end(walk, b);
    for (size_t i = a * walk->block_size; i < block_end(walk, a) && goes_on(own); i++) {
        size_t first = a == b ? i + 1 : b * walk->block_size;
        uint64_t gaps =
            first < end ? walk->kernels->add_row(walk->source.table, walk->sum, i, first, end) : 0;
        walk->has_gap[i] |= gaps > 0;
        own->gaps += gaps;
        (void)work_spend(&own->work, end - first);
    }
}

static void add_blocks(walker *own)
{
    size_t blocks = own->walk->blocks;
    for (size_t k = 0; k < blocks; k++) {
#pragma omp for schedule(dynamic)
        for (size_t a = 0; a < blocks; a++) {
            size_t b = (k + blocks - a) % blocks;
            if (a <= b) {
                add_tile(own, a, b);
            }
        }
    }
}

static void walk_row(walker *own, size_t i)
{
    const force_sum *sum = own->walk->sum;
    pair_run *run = &own->run;
    for (size_t j = i + 1; j < sum->count && goes_on(own); j++) {
        run->first[run->count] = (uint32_t)i;
        run->second[run->count] = (uint32_t)j;
        for (int axis = 0; axis < 3; axis++) {
            run->apart[axis][run->count] = sum->position[axis][i] - sum->position[axis][j];
        }
        if (++run->count == FORCE_RUN || j + 1 == sum->count) {
            (void)work_spend(&own->work, (uint64_t)run->count);
            empty_run(own);
        }
    }
}

/* ---- The two passes ---- */

static void add_tabled(void *context)
{
    pair_walk *walk = context;
    walker own = {walk, .work = force_sum_work(walk->sum)};
    (walk->lists.starts != NULL ? add_columns : add_blocks)(&own);
    walk->pairs += own.pairs;
    walk->gaps += own.gaps;
    if (own.work.cancelled) {
        walk->cancelled = true;
    }
}

static etawake_code add_solved(pair_walk *walk, etawake_error *error)
{
    force_sum *sum = walk->sum;
    bool has_table = walk->source.table != NULL;
    pair_solver batch = {walk->source.plan, sum->team, take_solved, sum,
                         .most = has_table ? 2 * walk->gaps : (uint64_t)sum->count * sum->count};
    walker own = {walk, &batch, .error = error, .work = force_sum_work(walk->sum)};
    for (size_t column = 0; walk->lists.starts != NULL && column < count_columns(walk); column++) {
        walk_column(&own, column);
    }
    for (size_t i = 0; walk->lists.starts == NULL && i < sum->count; i++) {
        if (walk->has_gap[i]) {
            walk_row(&own, i);
        }
    }
    walk->pairs += has_table ? 0 : own.pairs;
    return pair_solver_end(&batch, own.work.cancelled ? cancel_failure(error) : own.code, error);
}

static etawake_code add_all(pair_walk *walk, etawake_error *error)
{
    const force_sum *sum = walk->sum;
    if (walk->source.table == NULL) {
        for (size_t i = 0; i < sum->count; i++) {
            walk->has_gap[i] = true;
        }
        return add_solved(walk, error);
    }
    size_t tasks = ((walk->lists.starts != NULL ? count_columns(walk) : walk->blocks) + 1) / 2;
    thread_team team = sum->team;
    team.size = (size_t)team.size < tasks ? team.size : (int)tasks;
    team_run(&team, add_tabled, walk);
    return walk->cancelled  ? cancel_failure(error)
           : walk->gaps > 0 ? add_solved(walk, error)
                            : ETAWAKE_OK;
}

etawake_code pair_walk_add(force_sum *sum, pair_source source, etawake_error *error)
{
    size_t runs = (sum->count + FORCE_RUN - 1) / FORCE_RUN;
    pair_walk walk = {sum, source, source_kernels(source),
                      .block_size = (runs + MAX_BLOCKS - 1) / MAX_BLOCKS * FORCE_RUN,
                      .has_gap = calloc(sum->count, sizeof(bool))};
    walk.blocks = (sum->count + walk.block_size - 1) / walk.block_size;
    bool has_cutoff = isfinite(sum->cutoff);
    etawake_code code = walk.has_gap != NULL && (!has_cutoff || neighbours_sort(sum, &walk.lists))
                            ? add_all(&walk, error)
                            : force_sum_lacks_memory(sum, error);
    sum->pairs = has_cutoff ? 2 * walk.pairs : (uint64_t)sum->count * (sum->count - 1);
    free(walk.lists.starts);
    free(walk.has_gap);
    return code;
}
