/* The inner loops of the forces among charges, each for a run of pairs. */
#ifndef ETAWAKE_PAIR_KERNEL_H
#define ETAWAKE_PAIR_KERNEL_H

#include "dynamics/force_sum.h"
#include "dynamics/table.h"

/* Its arrays are used up to the next whole vector past `count`, where `apart` must be set. */
typedef struct pair_run {
    int count;
    uint32_t first[FORCE_RUN]; /* i and j, of the pairs that `gather` lists */
    uint32_t second[FORCE_RUN];
    double apart[3][FORCE_RUN];     /* r_i - r_j */
    double on_first[3][FORCE_RUN];  /* E there, and at r_j - r_i, for a unit charge */
    double on_second[3][FORCE_RUN]; /* both are 0 for a pair that no cell holds */
} pair_run;

static inline vector3 run_vector(double (*arrays)[FORCE_RUN], int n)
{
    return (vector3){arrays[0][n], arrays[1][n], arrays[2][n]};
}

/* Gives a run that many separations, whose x, y and z lie side by side. */
static inline void run_hold(pair_run *run, const double *separations, int count)
{
    const int widest_vector = 8;
    run->count = count;
    for (int n = 0; n < count || n % widest_vector != 0; n++) {
        for (int axis = 0; axis < 3; axis++) {
            run->apart[axis][n] = n < count ? separations[3 * n + axis] : 0.0;
        }
    }
}

typedef struct pair_kernels {
    /* Fills in the fields. Returns the pairs that no cell holds, as bits. */
    uint64_t (*look_up)(const etawake_table *table, pair_run *run);

    /* Adds both forces between charge i and each charge from `first` up to `end`, which lie after
     * it. It may add 0 to others, but not beyond the multiples of FORCE_RUN on either side. Returns
     * how many of those pairs no cell holds. */
    uint64_t (*add_row)(const etawake_table *table, const force_sum *sum, size_t i, size_t first,
                        size_t end);

    /* Appends the pairs of i with those of them whose nearest image is within the cut-off, until
     * the run is full. Returns the charge at which to go on. */
    size_t (*gather)(const force_sum *sum, size_t i, size_t first, size_t end, pair_run *run);
} pair_kernels;

KERNEL_DECLARE(const pair_kernels, pair_kernels);

#endif
