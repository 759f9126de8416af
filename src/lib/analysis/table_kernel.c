/* The table's inner loops. Each stage goes through a whole run of pairs, so that the square roots
 * are vectors and the polynomials of successive pairs overlap. */
#include "analysis/table.h"
#include "math/simd.h"

/* Over the table's radius. Below this a square loses digits: such a pair is left to the solver, and
 * such a distance from the axis counts as none. */
#define SHORTEST 1e-50

/* Each pair's separation r_i - r_j, and where that lies in the table. */
typedef struct pair_run {
    double x[FORCE_RUN];
    double across[2][FORCE_RUN]; /* the unit vector from the axis, or zero */
    double weight[FORCE_RUN];    /* q_i q_j / r^2 */
    double at[TABLE_AXES][FORCE_RUN];
    table_link link[FORCE_RUN];
} pair_run;

VECTOR_INLINE vreal component(vector3 unit, const vreal vector[static 3])
{
    return unit.x * vector[0] + unit.y * vector[1] + unit.z * vector[2];
}

static void measure(const etawake_table *table, const force_sum *sum, size_t i, size_t first,
                    int count, pair_run *run)
{
    double per_radius = 1 / table->info.radius;
    double charge = sum->charge[i] * per_radius;
    for (int n = 0; n < count; n += LANES) {
        size_t j = first + (size_t)n;
        vreal x = (sum->position[0][i] - vload(sum->position[0] + j)) * per_radius;
        vreal y = (sum->position[1][i] - vload(sum->position[1] + j)) * per_radius;
        vreal z = (sum->position[2][i] - vload(sum->position[2] + j)) * per_radius;
        if (table->rotated) { /* turning the positions themselves would round far more */
            const vreal given[3] = {x, y, z};
            x = component(table->axes.pole, given);
            y = component(table->axes.first, given);
            z = component(table->axes.second, given);
        }
        vreal across_squared = y * y + z * z;
        vreal r_squared = x * x + across_squared;
        vreal across = vsqrt(across_squared);
        vreal r = vsqrt(r_squared);
        vreal per_across = vkeep(vless(vsplat(SHORTEST), across), 1.0 / across);
        vbits inside = vless(vsplat(SHORTEST), r) & vless(r, vsplat(1.0));
        vstore(run->x + n, x);
        vstore(run->across[0] + n, y * per_across);
        vstore(run->across[1] + n, z * per_across);
        vstore(run->weight + n, charge * (vload(sum->charge + j) * per_radius) / r_squared);
        vstore(run->at[TABLE_RADIUS] + n, vkeep(inside, r));
        vstore(run->at[TABLE_ANGLE] + n,
               vmin(vkeep(inside, across / (r + vabs(x))), vsplat(1 - 0x1p-53)));
    }
}

/* One copy serves with and without `add`. Two might fuse their products differently, and then
 * disagree about a pair on an edge. */
static __attribute__((noinline)) uint64_t locate(const etawake_table *table, const force_sum *sum,
                                                 size_t i, size_t first, int count, pair_run *run)
{
    measure(table, sum, i, first, count, run);
    uint64_t gaps = 0;
    for (int n = 0; n < count; n++) {
        double radius = run->at[TABLE_RADIUS][n]; /* 0 if outside */
        double angle = run->at[TABLE_ANGLE][n];
        table_link link = table->slots[(int)(radius * TABLE_SLOTS)][(int)(angle * TABLE_SLOTS)];
        link = radius > 0.0 ? link : SOLVER_CELL;
        while (link <= FIRST_FORK) {
            const table_fork *fork = &table->forks[FIRST_FORK - link];
            link = fork->halves[run->at[fork->axis][n] >= fork->middle];
        }
        run->link[n] = link;
        gaps |= (uint64_t)(link == SOLVER_CELL) << n;
    }
    return gaps;
}

uint64_t KERNEL(table_take_run)(const etawake_table *table, const force_sum *sum, size_t i,
                                size_t first, int count, bool add)
{
    pair_run run;
    uint64_t gaps = locate(table, sum, i, first, count, &run);
    if (!add) {
        return gaps;
    }
    double fields[FORCE_RUN][CELL_VALUES];
    for (int n = 0; n < count; n++) {
        if (run.link[n] != SOLVER_CELL) {
            cell_values values;
            table_cell_evaluate(&table->cells[run.link[n]], run.at[TABLE_RADIUS][n],
                                run.at[TABLE_ANGLE][n], &values);
            values *= run.weight[n];
            memcpy(fields[n], &values, sizeof values);
        }
    }
    double total[3] = {0.0, 0.0, 0.0};
    for (int n = 0; n < count; n++) {
        if (run.link[n] != SOLVER_CELL) {
            int side = 2 * (run.x[n] < 0.0);
            const double *on_i = &fields[n][side];
            const double *on_j = &fields[n][2 - side];
            double *other = sum->forces + 3 * (first + (size_t)n);
            total[0] += on_i[0];
            total[1] += on_i[1] * run.across[0][n];
            total[2] += on_i[1] * run.across[1][n];
            other[0] += on_j[0];
            other[1] -= on_j[1] * run.across[0][n];
            other[2] -= on_j[1] * run.across[1][n];
        }
    }
    for (size_t axis = 0; axis < 3; axis++) {
        sum->forces[3 * i + axis] += total[axis];
    }
    return gaps;
}
