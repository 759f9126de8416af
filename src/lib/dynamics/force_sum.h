/* The charges of one sum of forces, and what has been added up so far. */
#ifndef ETAWAKE_FORCE_SUM_H
#define ETAWAKE_FORCE_SUM_H

#include "base/team.h"
#include "base/vector3.h"
#include "base/work.h"

/* Pairs that are looked at together. The arrays of a sum can be used this far past their end. */
enum { FORCE_RUN = 64 };

typedef struct force_sum {
    size_t count;
    double *position[3]; /* one axis after another, and within the box */
    double *charge;
    double *force[3];
    uint8_t *cause;
    uint32_t *origin;  /* each charge's index among the caller's */
    double box[3];     /* 0 along an axis that does not repeat */
    double per_box[3]; /* 1 over that, or 0 */
    double cutoff;     /* infinite if there is none */
    uint64_t pairs;    /* (i, j) and (j, i) are two, in these three */
    uint64_t missed_pairs;
    uint64_t solved_pairs;
    thread_team team;
    cancel_hook cancel; /* the plan's, or else the caller's */
} force_sum;

/* Checks the caller's charges and copies them. Call force_sum_end, even after a failure. */
etawake_code force_sum_begin(force_sum *sum, const etawake_charges *given,
                             const float_state *callers, etawake_error *error);
void force_sum_end(force_sum *sum);

/* The one that is given, or else half of the shortest period. Infinite if there is neither. */
double force_sum_cutoff(const etawake_charges *given);

/* Moves each charge i to the index places[i], before any force is added. False if memory runs out.
 */
bool force_sum_reorder(force_sum *sum, const uint32_t *places);

/* Fills in the caller's arrays, in its own order. */
etawake_code force_sum_hand_over(const force_sum *sum, const etawake_forces *arrays,
                                 etawake_error *error);

/* Counts pairs, and asks the cancel function after every so many. */
static inline work_budget force_sum_work(const force_sum *sum)
{
    return (work_budget){sum->cancel, UINT64_MAX, .interval = 1 << 16};
}

static inline bool force_sum_repeats(const force_sum *sum)
{
    return sum->box[0] + sum->box[1] + sum->box[2] > 0.0;
}

static inline vector3 force_sum_position(const force_sum *sum, size_t i)
{
    return (vector3){sum->position[0][i], sum->position[1][i], sum->position[2][i]};
}

static inline etawake_code force_sum_lacks_memory(const force_sum *sum, etawake_error *error)
{
    return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for %zu charges", sum->count);
}

#endif
