#include "analysis/forces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/abi_struct.h"

/* Pairs in a batch, at 42 bytes each, or 58 without symmetry about x. A method that shares work
 * repeats it for each batch, so its batches take about as long to evaluate as to prepare. */
enum { SHARED_BATCH = 1 << 20, INDEPENDENT_BATCH = 1 << 16 };

/* Runs of charges between calls of the cancel function, while pairs are gathered. */
enum { CANCEL_INTERVAL = 1 << 12 };

/* So that a pair's indices fit 32 bits, and the number of pairs 64. */
#define MAX_CHARGES ((size_t)INT32_MAX)

static etawake_code check_charges(const etawake_charges *given, const double *forces,
                                  etawake_error *error)
{
    if (given->count > MAX_CHARGES) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there are %zu charges; the most is %zu",
                    given->count, MAX_CHARGES);
    }
    if (given->count > 0 &&
        (given->positions == NULL || given->charges == NULL || forces == NULL)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the array of %s is NULL",
                    given->positions == NULL ? "positions"
                    : given->charges == NULL ? "charges"
                                             : "forces");
    }
    for (size_t i = 0; i < given->count; i++) {
        const double *at = given->positions + 3 * i;
        if (!isfinite(at[0]) || !isfinite(at[1]) || !isfinite(at[2])) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the position of charge %zu is (%g, %g, %g), which is not finite", i, at[0],
                        at[1], at[2]);
        }
        if (!isfinite(given->charges[i])) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT, "charge %zu is %g, which is not finite", i,
                        given->charges[i]);
        }
    }
    return ETAWAKE_OK;
}

static etawake_code copy_charges(const etawake_charges *given, force_sum *sum, etawake_error *error)
{
    size_t padded = given->count + FORCE_RUN;
    sum->charge = calloc(padded, 4 * sizeof(double));
    sum->cause = calloc(padded, 1);
    if (sum->charge == NULL || sum->cause == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for %zu charges", given->count);
    }
    sum->count = given->count;
    for (size_t axis = 0; axis < 3; axis++) {
        sum->position[axis] = sum->charge + (axis + 1) * padded;
        for (size_t i = 0; i < given->count; i++) {
            sum->position[axis][i] = given->positions[3 * i + axis];
        }
    }
    for (size_t i = 0; i < given->count; i++) {
        sum->charge[i] = given->charges[i];
    }
    return ETAWAKE_OK;
}

static etawake_code hand_over(const force_sum *sum, etawake_forces *forces, etawake_error *error)
{
    for (size_t n = 0; n < 3 * sum->count; n++) {
        if (!isfinite(sum->forces[n]) && sum->cause[n / 3] == ETAWAKE_CAUSE_NONE) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the force on charge %zu overflows: the charges are too large, or another "
                        "is too close to it",
                        n / 3);
        }
    }
    forces->missed_pairs = sum->missed_pairs;
    forces->solved_pairs = sum->solved_pairs;
    if (forces->cause != NULL) {
        memcpy(forces->cause, sum->cause, sum->count);
    }
    return ETAWAKE_OK;
}

etawake_code force_sum_run(const etawake_charges *charges, etawake_forces *forces, force_adder *add,
                           const void *context, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    force_sum sum = {0};
    etawake_charges given;
    etawake_forces arrays;
    etawake_code code =
        abi_struct_read(&given, sizeof given, SIZE_THROUGH(etawake_charges, threads), charges,
                        "etawake_charges", error);
    if (code == ETAWAKE_OK) {
        code = abi_struct_read(&arrays, sizeof arrays, SIZE_THROUGH(etawake_forces, solved_pairs),
                               forces, "etawake_forces", error);
    }
    code = code == ETAWAKE_OK
               ? team_from_option(given.threads, &callers_float_state, &sum.team, error)
               : code;
    code = code == ETAWAKE_OK ? check_charges(&given, arrays.forces, error) : code;
    code = code == ETAWAKE_OK ? copy_charges(&given, &sum, error) : code;
    if (code == ETAWAKE_OK && sum.count > 0) {
        sum.forces = memset(arrays.forces, 0, 3 * sum.count * sizeof(double));
        code = sum.count > 1 ? add(context, &sum, error) : code;
    }
    code = code == ETAWAKE_OK ? hand_over(&sum, forces, error) : code;
    free(sum.charge);
    free(sum.cause);
    return code;
}

typedef struct pair_batch {
    const etawake_plan *plan;
    size_t capacity;
    uint32_t (*pairs)[2];
    field_points points;
} pair_batch;

static vector3 separation(const force_sum *sum, size_t i, size_t j)
{
    double *const *axes = sum->position;
    return (vector3){axes[0][i] - axes[0][j], axes[1][i] - axes[1][j], axes[2][i] - axes[2][j]};
}

/* Solves the pairs, adds their forces in order, and empties the batch. */
static etawake_code add_batch(force_sum *sum, pair_batch *batch, etawake_error *error)
{
    field_points *points = &batch->points;
    etawake_code code = field_points_share(batch->plan, points, &sum->team, error);
    for (size_t n = 0; n < points->count && code == ETAWAKE_OK; n++) {
        size_t i = batch->pairs[n][0];
        size_t j = batch->pairs[n][1];
        double product = sum->charge[i] * sum->charge[j];
        vector3 field = points->z != NULL
                            ? (vector3){points->e_x[n], points->e_y[n], points->e_z[n]}
                            : frame_vector(&(plasma_frame){0}, separation(sum, i, j),
                                           points->e_x[n], points->e_y[n]);
        vector_store(sum->forces + 3 * i,
                     vector_add(vector_load(sum->forces + 3 * i), product, field));
        sum->missed_pairs += points->cause[n] != ETAWAKE_CAUSE_NONE;
        sum->cause[i] = sum->cause[i] != ETAWAKE_CAUSE_NONE ? sum->cause[i] : points->cause[n];
    }
    sum->solved_pairs += points->count;
    points->count = 0;
    return code;
}

static etawake_code take_pair(force_sum *sum, pair_batch *batch, size_t i, size_t j,
                              etawake_error *error)
{
    vector3 apart = separation(sum, i, j);
    double x = apart.x;
    double y = hypot(apart.y, apart.z);
    if (x == 0.0 && y == 0.0) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "charges %zu and %zu are both at (%g, %g, %g), where their force is infinite",
                    i, j, sum->position[0][i], sum->position[1][i], sum->position[2][i]);
    }
    if (!isfinite(x) || !isfinite(y)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the distance between charges %zu and %zu is not finite", i, j);
    }
    size_t n = batch->points.count++;
    batch->pairs[n][0] = (uint32_t)i;
    batch->pairs[n][1] = (uint32_t)j;
    batch->points.x[n] = x;
    batch->points.y[n] = batch->points.z != NULL ? apart.y : y;
    solver_put(batch->points.z, n, apart.z);
    return batch->points.count == batch->capacity ? add_batch(sum, batch, error) : ETAWAKE_OK;
}

static etawake_code take_pairs(force_sum *sum, pair_batch *batch, pair_choice *choose,
                               const void *context, etawake_error *error)
{
    work_budget work = plasma_work(plan_plasma(batch->plan), UINT64_MAX, CANCEL_INTERVAL);
    etawake_code code = ETAWAKE_OK;
    for (size_t i = 0; i < sum->count && code == ETAWAKE_OK; i++) {
        for (size_t first = 0; first < sum->count && code == ETAWAKE_OK; first += FORCE_RUN) {
            uint64_t chosen = choose != NULL ? choose(context, i, first) : UINT64_MAX;
            code = work_spend(&work, 1) ? code : cancel_failure(error);
            for (size_t j = first; chosen != 0 && code == ETAWAKE_OK; j++, chosen >>= 1) {
                if ((chosen & 1) && j != i && j < sum->count) {
                    code = take_pair(sum, batch, i, j, error);
                }
            }
        }
    }
    return code == ETAWAKE_OK && batch->points.count > 0 ? add_batch(sum, batch, error) : code;
}

etawake_code force_sum_solve(force_sum *sum, const etawake_plan *plan, pair_choice *choose,
                             const void *context, uint64_t most, etawake_error *error)
{
    if (most == 0) {
        return ETAWAKE_OK;
    }
    size_t limit = plan_shares_work(plan) ? SHARED_BATCH : INDEPENDENT_BATCH;
    size_t capacity = most < limit ? (size_t)most : limit;
    bool flat = plan_task(plan)->frame.symmetry == ETAWAKE_ABOUT_X;
    double *numbers = malloc((flat ? 4 : 6) * capacity * sizeof *numbers);
    uint8_t *cause = malloc(capacity);
    pair_batch batch = {
        .plan = plan, .capacity = capacity, .pairs = malloc(capacity * sizeof *batch.pairs)};
    etawake_code code = ETAWAKE_OK;
    if (numbers == NULL || cause == NULL || batch.pairs == NULL) {
        code = FAIL(error, ETAWAKE_NO_MEMORY, "no memory for a batch of %zu pairs", capacity);
    } else {
        batch.points = (field_points){0,
                                      numbers,
                                      numbers + capacity,
                                      numbers + 2 * capacity,
                                      numbers + 3 * capacity,
                                      cause,
                                      flat ? NULL : numbers + 4 * capacity,
                                      flat ? NULL : numbers + 5 * capacity};
        code = take_pairs(sum, &batch, choose, context, error);
    }
    free(numbers);
    free(cause);
    free(batch.pairs);
    return code;
}

static etawake_code add_every_pair(const void *plan, force_sum *sum, etawake_error *error)
{
    uint64_t count = sum->count;
    return force_sum_solve(sum, plan, NULL, NULL, count * count - count, error);
}

etawake_code etawake_plan_forces(const etawake_plan *plan, const etawake_charges *charges,
                                 etawake_forces *forces, etawake_error *error)
{
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plan is NULL");
    }
    if (!bunch_is_point(plan_task(plan)->bunch)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "forces are between point charges, and this is a bunch; leave out sigma_x and "
                    "sigma_perp, or evaluate the field of a bunch with sqrt(2) times each size, "
                    "which is the force between two");
    }
    if (!(plan_task(plan)->fields & ETAWAKE_ELECTRIC)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "forces need a plan with ETAWAKE_ELECTRIC in its options.fields");
    }
    return force_sum_run(charges, forces, add_every_pair, plan, error);
}
