/* Each stage goes through a whole run of pairs, so that the geometry is done on vectors and the
 * polynomials of successive pairs overlap. */
#include "dynamics/pair_kernel.h"

#include "math/simd.h"

/* Over the table's radius. Outside these a product of four lengths leaves the range of a double, so
 * such a pair is left to the solver. A shorter distance from the axis counts as none. */
#define SHORTEST 1e-50
#define LONGEST 1e50

/* Where the pairs lie in the table, and what it holds there. */
typedef struct pair_places {
    double x[FORCE_RUN];
    double across[2][FORCE_RUN]; /* the unit vector from the axis, or zero */
    double weight[FORCE_RUN];    /* 1/r^2 */
    double at[TABLE_AXES][FORCE_RUN];
    uint64_t slot[FORCE_RUN];
    double values[CELL_VALUES][FORCE_RUN];
} pair_places;

VECTOR_INLINE vreal component(vector3 unit, const vreal vector[static 3])
{
    return unit.x * vector[0] + unit.y * vector[1] + unit.z * vector[2];
}

/* A pair that is outside the table gets the first coordinate 0. One division serves three. */
static void measure(const etawake_table *table, const pair_run *run, pair_places *places)
{
    double per_radius = 1 / table->info.radius;
    double slots = table->slots_a_unit;
    for (int n = 0; n < run->count; n += LANES) {
        const vreal given[3] = {vload(run->apart[0] + n) * per_radius,
                                vload(run->apart[1] + n) * per_radius,
                                vload(run->apart[2] + n) * per_radius};
        vreal x = table->rotated ? component(table->axes.pole, given) : given[0];
        vreal y = table->rotated ? component(table->axes.first, given) : given[1];
        vreal z = table->rotated ? component(table->axes.second, given) : given[2];
        vreal across_squared = y * y + z * z;
        vreal r_squared = x * x + across_squared;
        vbits inside = vless(vsplat(SHORTEST * SHORTEST), r_squared) &
                       vless(r_squared, vsplat(LONGEST * LONGEST));
        vbits off_axis = inside & vless(vsplat(SHORTEST * SHORTEST), across_squared);
        vreal r = vquick_root(vselect(inside, r_squared, vsplat(1.0)));
        vreal across = vquick_root(vselect(off_axis, across_squared, vsplat(1.0)));
        vreal beside = r + vkeep(inside, vabs(x));
        vreal reciprocal = 1.0 / (r * across * beside);
        vreal per_r = reciprocal * across * beside;
        vreal per_across = vkeep(off_axis, reciprocal * r * beside);
        vreal radius = vselect(vless(r, vsplat(1.0)), r, TABLE_INFINITY - per_r);
        radius = vkeep(inside, vmin(radius, vsplat(TABLE_INFINITY - 0x1p-52)));
        vreal angle = vmin(vkeep(off_axis, reciprocal * r * across * across), vsplat(1 - 0x1p-53));
        vstore(places->x + n, x);
        vstore(places->across[0] + n, vkeep(off_axis, y) * per_across);
        vstore(places->across[1] + n, vkeep(off_axis, z) * per_across);
        vstore(places->weight + n, per_r * per_radius * (per_r * per_radius));
        vstore(places->at[TABLE_RADIUS] + n, radius);
        vstore(places->at[TABLE_ANGLE] + n, angle);
        vreal slot = vwhole_below(radius * slots) * slots + vwhole_below(angle * slots);
        vbits index = (vbits)(slot + ROUNDING_SHIFT) & UINT32_MAX;
        memcpy(places->slot + n, &index, sizeof index);
    }
}

VECTOR_INLINE uint64_t evaluate(const etawake_table *table, int degree, int count,
                                pair_places *places)
{
    uint64_t gaps = 0;
    for (int n = 0; n < count; n++) {
        double radius = places->at[TABLE_RADIUS][n];
        table_link link = table->slots[places->slot[n]];
        while (link <= FIRST_FORK) {
            const table_fork *fork = &table->forks[FIRST_FORK - link];
            link = fork->halves[places->at[fork->axis][n] >= fork->middle];
        }
        cell_values values = {0.0};
        if (link != SOLVER_CELL && radius > 0.0) {
            cell_evaluate(table->cells + (ptrdiff_t)link * cell_length(degree), degree, radius,
                          places->at[TABLE_ANGLE][n], &values);
        } else {
            gaps |= (uint64_t)1 << n;
        }
#pragma GCC unroll 4
        for (int value = 0; value < CELL_VALUES; value++) {
            places->values[value][n] = values[value];
        }
    }
    for (int n = count; n % LANES != 0; n++) {
        for (int value = 0; value < CELL_VALUES; value++) {
            places->values[value][n] = 0.0;
        }
    }
    return gaps;
}

/* From the parts along the axis and away from it. */
VECTOR_INLINE void put_field(const etawake_table *table, const pair_places *places, int n,
                             vreal along, vreal outward, double (*field)[FORCE_RUN])
{
    const axes3 *axes = &table->axes;
    const vreal own[3] = {along, outward * vload(places->across[0] + n),
                          outward * vload(places->across[1] + n)};
    const vector3 rows[3] = {{axes->pole.x, axes->first.x, axes->second.x},
                             {axes->pole.y, axes->first.y, axes->second.y},
                             {axes->pole.z, axes->first.z, axes->second.z}};
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        vstore(field[axis] + n, table->rotated ? component(rows[axis], own) : own[axis]);
    }
}

/* It is never inlined. Two copies might fuse their products differently, and then disagree about
 * whether a cell holds a pair on its edge. */
static __attribute__((noinline)) uint64_t look_up(const etawake_table *table, pair_run *run)
{
    pair_places places;
    measure(table, run, &places);
    uint64_t gaps = table->degree == LOW_DEGREE ? evaluate(table, LOW_DEGREE, run->count, &places)
                    : table->degree == MIDDLE_DEGREE
                        ? evaluate(table, MIDDLE_DEGREE, run->count, &places)
                        : evaluate(table, HIGH_DEGREE, run->count, &places);
    for (int n = 0; n < run->count; n += LANES) {
        vbits behind = vless(vload(places.x + n), vsplat(0.0));
        vreal weight = vload(places.weight + n);
        vreal values[CELL_VALUES];
#pragma GCC unroll 4
        for (int value = 0; value < CELL_VALUES; value++) {
            values[value] = weight * vload(places.values[value] + n);
        }
        put_field(table, &places, n, vselect(behind, values[2], values[0]),
                  vselect(behind, values[3], values[1]), run->on_first);
        put_field(table, &places, n, vselect(behind, values[0], values[2]),
                  -vselect(behind, values[1], values[3]), run->on_second);
    }
    return gaps;
}

static uint64_t add_row(const etawake_table *table, const force_sum *sum, size_t i, size_t first,
                        size_t end)
{
    pair_run run;
    vreal total[3] = {vsplat(0.0), vsplat(0.0), vsplat(0.0)};
    uint64_t gaps = 0;
    for (size_t start = first - first % LANES; start < end; start += FORCE_RUN) {
        run.count = end - start < FORCE_RUN ? (int)(end - start) : FORCE_RUN;
        int skipped = start < first ? (int)(first - start) : 0;
        for (int n = 0; n < run.count; n += LANES) {
#pragma GCC unroll 3
            for (int axis = 0; axis < 3; axis++) {
                const double *position = sum->position[axis];
                vstore(run.apart[axis] + n, position[i] - vload(position + start + n));
            }
        }
        for (int n = 0; n < skipped; n++) {
            run.apart[0][n] = run.apart[1][n] = run.apart[2][n] = 0.0;
        }
        gaps += (uint64_t)(__builtin_popcountll(look_up(table, &run)) - skipped);
        for (int n = 0; n < run.count; n += LANES) {
            vreal other = vload(sum->charge + start + n);
#pragma GCC unroll 3
            for (int axis = 0; axis < 3; axis++) {
                double *force = sum->force[axis] + start + n;
                total[axis] += other * vload(run.on_first[axis] + n);
                vstore(force,
                       vload(force) + sum->charge[i] * (other * vload(run.on_second[axis] + n)));
            }
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        sum->force[axis][i] += sum->charge[i] * vsum(total[axis]);
    }
    return gaps;
}

static size_t gather(const force_sum *sum, size_t i, size_t first, size_t end, pair_run *run)
{
    int count = end - first < FORCE_RUN ? (int)(end - first) : FORCE_RUN;
    double apart[3][FORCE_RUN];
    uint64_t near = 0;
    for (int n = 0; n < count; n += LANES) {
        vreal square = vsplat(0.0);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            vreal gap = sum->position[axis][i] - vload(sum->position[axis] + first + n);
            gap -= sum->box[axis] * (gap * sum->per_box[axis] + ROUNDING_SHIFT - ROUNDING_SHIFT);
            vstore(apart[axis] + n, gap);
            square += gap * gap;
        }
        near |= (uint64_t)vmask_bits(vless(square, vsplat(sum->cutoff * sum->cutoff))) << n;
    }
    for (near &= count < FORCE_RUN ? ((uint64_t)1 << count) - 1 : UINT64_MAX; near != 0;
         near &= near - 1) {
        int n = __builtin_ctzll(near);
        if (run->count == FORCE_RUN) {
            return first + (size_t)n;
        }
        run->first[run->count] = (uint32_t)i;
        run->second[run->count] = (uint32_t)first + (uint32_t)n;
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            run->apart[axis][run->count] = apart[axis][n];
        }
        run->count++;
    }
    return first + (size_t)count;
}

const pair_kernels KERNEL(pair_kernels) = {look_up, add_row, gather};
