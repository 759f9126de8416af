#include "dynamics/force_sum.h"

#include <stdlib.h>

/* So that a pair's indices fit 32 bits, and the number of pairs 64. */
#define MAX_CHARGES ((size_t)INT32_MAX)

/* Within these, the square of a cut-off is a double with all its digits. */
#define SHORTEST_LENGTH 1e-100
#define LONGEST_LENGTH 1e100

/* The charge, the position and the force. */
enum { REAL_ARRAYS = 7 };

static etawake_code check_charges(const etawake_charges *given, etawake_error *error)
{
    if (given->count > MAX_CHARGES) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "there are %zu charges; the most is %zu",
                    given->count, MAX_CHARGES);
    }
    if (given->count > 0 && (given->positions == NULL || given->charges == NULL)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the array of %s is NULL",
                    given->positions == NULL ? "positions" : "charges");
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

static bool is_length_or_zero(double length)
{
    return length == 0.0 || (length >= SHORTEST_LENGTH && length <= LONGEST_LENGTH);
}

double force_sum_cutoff(const etawake_charges *given)
{
    double cutoff = given->cutoff > 0 ? given->cutoff : INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        cutoff = given->box[axis] > 0 ? fmin(cutoff, given->box[axis] / 2) : cutoff;
    }
    return cutoff;
}

static etawake_code read_box(const etawake_charges *given, force_sum *sum, etawake_error *error)
{
    if (!is_length_or_zero(given->cutoff)) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the cutoff is %g; it must be from %g to %g",
                    given->cutoff, SHORTEST_LENGTH, LONGEST_LENGTH);
    }
    sum->cutoff = force_sum_cutoff(given);
    for (int axis = 0; axis < 3; axis++) {
        double side = sum->box[axis] = given->box[axis];
        if (!is_length_or_zero(side)) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the box is %g along %c; it must be from %g to %g, or 0 along an axis that "
                        "does not repeat",
                        side, 'x' + axis, SHORTEST_LENGTH, LONGEST_LENGTH);
        }
        if (side > 0.0 && side < 2 * given->cutoff) {
            return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                        "the box is %g along %c, which is less than twice the cutoff of %g, so a "
                        "charge would meet two images of another; give a smaller cutoff, or a "
                        "larger box. Along an axis that does not repeat, give the box as 0",
                        side, 'x' + axis, given->cutoff);
        }
        sum->per_box[axis] = side > 0.0 ? 1 / side : 0.0;
    }
    return ETAWAKE_OK;
}

static bool allocate(force_sum *sum)
{
    size_t padded = sum->count + FORCE_RUN;
    sum->charge = calloc(padded, REAL_ARRAYS * sizeof(double));
    sum->cause = calloc(padded, sizeof *sum->cause);
    sum->origin = calloc(padded, sizeof *sum->origin);
    for (size_t axis = 0; axis < 3 && sum->charge != NULL; axis++) {
        sum->position[axis] = sum->charge + (axis + 1) * padded;
        sum->force[axis] = sum->charge + (axis + 4) * padded;
    }
    return sum->charge != NULL && sum->cause != NULL && sum->origin != NULL;
}

static double into_box(double place, double side)
{
    double rest = side == 0.0 || (place >= 0.0 && place < side) ? place : fmod(place, side);
    return rest < 0.0 ? rest + side : rest;
}

etawake_code force_sum_begin(force_sum *sum, const etawake_charges *given,
                             const float_state *callers, etawake_error *error)
{
    *sum = (force_sum){given->count, .cancel = {given->cancel, given->cancel_context, NULL}};
    etawake_code code = team_from_option(given->threads, callers, &sum->team, error);
    code = code == ETAWAKE_OK ? check_charges(given, error) : code;
    code = code == ETAWAKE_OK ? read_box(given, sum, error) : code;
    if (code != ETAWAKE_OK || !allocate(sum)) {
        return code != ETAWAKE_OK ? code : force_sum_lacks_memory(sum, error);
    }
    for (size_t i = 0; i < sum->count; i++) {
        for (size_t axis = 0; axis < 3; axis++) {
            sum->position[axis][i] = into_box(given->positions[3 * i + axis], sum->box[axis]);
        }
        sum->charge[i] = given->charges[i];
        sum->origin[i] = (uint32_t)i;
    }
    return ETAWAKE_OK;
}

void force_sum_end(force_sum *sum)
{
    free(sum->charge);
    free(sum->cause);
    free(sum->origin);
}

bool force_sum_reorder(force_sum *sum, const uint32_t *places)
{
    force_sum before = *sum;
    bool moved = allocate(sum);
    for (size_t i = 0; moved && i < sum->count; i++) {
        for (size_t axis = 0; axis < 3; axis++) {
            sum->position[axis][places[i]] = before.position[axis][i];
        }
        sum->charge[places[i]] = before.charge[i];
        sum->origin[places[i]] = before.origin[i];
    }
    force_sum_end(&before);
    return moved;
}

etawake_code force_sum_hand_over(const force_sum *sum, const etawake_forces *arrays,
                                 etawake_error *error)
{
    for (size_t i = 0; i < sum->count; i++) {
        size_t own = sum->origin[i];
        for (size_t axis = 0; axis < 3; axis++) {
            if (!isfinite(sum->force[axis][i]) && sum->cause[i] == ETAWAKE_CAUSE_NONE) {
                return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                            "the force on charge %zu overflows: the charges are too large, or "
                            "another is too close to it",
                            own);
            }
            arrays->forces[3 * own + axis] = sum->force[axis][i];
        }
        if (arrays->cause != NULL) {
            arrays->cause[own] = sum->cause[i];
        }
    }
    return ETAWAKE_OK;
}
