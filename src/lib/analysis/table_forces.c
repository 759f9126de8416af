/* Forces from a table, on a team of threads.
 *
 * The charges are cut into blocks, and a tile is the pairs between two blocks. Round k takes the
 * tiles (a, b) with a + b = k modulo the number of blocks. Each block is in one tile of a round, so
 * threads never add to the same force, and the order of a sum does not depend on their number. */
#include <stdatomic.h>
#include <stdlib.h>

#include "analysis/table.h"

/* Threads wait for each other after each round, so blocks grow once there are this many. */
enum { MAX_BLOCKS = 128 };

/* Pairs between calls of the cancel function. */
enum { CANCEL_INTERVAL = 1 << 16 };

typedef struct table_pass {
    const etawake_table *table;
    table_kernel *kernel;
    const force_sum *sum;
    size_t block_size; /* a multiple of FORCE_RUN */
    size_t blocks;
    bool *has_gap; /* for each charge and block: whether a pair of theirs is left to the solver */
    _Atomic uint64_t gaps; /* such pairs, with (i, j) and (j, i) as two */
    atomic_bool cancelled;
} table_pass;

static int run_length(size_t first, size_t end)
{
    return end - first < FORCE_RUN ? (int)(end - first) : FORCE_RUN;
}

static size_t block_end(const table_pass *pass, size_t block)
{
    return block + 1 < pass->blocks ? (block + 1) * pass->block_size : pass->sum->count;
}

static void add_tile(table_pass *pass, size_t a, size_t b, work_budget *work)
{
    uint64_t gap_count = 0;
    size_t end = block_end(pass, b);
    for (size_t i = a * pass->block_size; i < block_end(pass, a) && !work->cancelled; i++) {
        for (size_t first = a == b ? i + 1 : b * pass->block_size; first < end;
             first += FORCE_RUN) {
            int count = run_length(first, end);
            uint64_t gaps = pass->kernel(pass->table, pass->sum, i, first, count, true);
            for (size_t j = first; gaps != 0; j++, gaps >>= 1) {
                if (gaps & 1) {
                    pass->has_gap[i * pass->blocks + b] = true;
                    pass->has_gap[j * pass->blocks + a] = true;
                    gap_count += 2;
                }
            }
            (void)work_spend(work, (uint64_t)count);
        }
    }
    pass->gaps += gap_count;
    if (work->cancelled) {
        pass->cancelled = true;
    }
}

static void add_rounds(void *context)
{
    table_pass *pass = context;
    work_budget work = plasma_work(plan_plasma(pass->table->plan), UINT64_MAX, CANCEL_INTERVAL);
    for (size_t k = 0; k < pass->blocks; k++) {
#pragma omp for schedule(dynamic)
        for (size_t a = 0; a < pass->blocks; a++) {
            size_t b = (k + pass->blocks - a) % pass->blocks;
            if (a <= b && !pass->cancelled) {
                add_tile(pass, a, b, &work);
            }
        }
    }
}

static uint64_t pairs_in_gaps(const void *context, size_t i, size_t first)
{
    const table_pass *pass = context;
    if (!pass->has_gap[i * pass->blocks + first / pass->block_size]) {
        return 0;
    }
    return pass->kernel(pass->table, pass->sum, i, first, run_length(first, pass->sum->count),
                        false);
}

static etawake_code add_pairs(const void *context, force_sum *sum, etawake_error *error)
{
    const etawake_table *table = context;
    size_t runs = (sum->count + FORCE_RUN - 1) / FORCE_RUN;
    table_pass pass = {
        .table = table,
        .kernel = KERNEL_CHOOSE(table_take_run, plan_task(table->plan)->instruction_set),
        .sum = sum,
        .block_size = (runs + MAX_BLOCKS - 1) / MAX_BLOCKS * FORCE_RUN,
    };
    pass.blocks = (sum->count + pass.block_size - 1) / pass.block_size;
    pass.has_gap = calloc(sum->count, pass.blocks * sizeof(bool));
    if (pass.has_gap == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for %zu charges", sum->count);
    }
    thread_team team = sum->team;
    int tiles = (int)(pass.blocks + 1) / 2;
    team.size = team.size < tiles ? team.size : tiles;
    team_run(&team, add_rounds, &pass);
    for (size_t i = 0; i < sum->count && table->rotated; i++) {
        double *force = sum->forces + 3 * i;
        vector_store(force, axes_compose(&table->axes, vector_load(force)));
    }
    etawake_code code =
        pass.cancelled ? cancel_failure(error)
                       : force_sum_solve(sum, table->plan, pairs_in_gaps, &pass, pass.gaps, error);
    free(pass.has_gap);
    return code;
}

etawake_code etawake_table_forces(const etawake_table *table, const etawake_charges *charges,
                                  etawake_forces *forces, etawake_error *error)
{
    if (table == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the table is NULL");
    }
    return force_sum_run(charges, forces, add_pairs, table, error);
}
