/* How much of the force a cut-off leaves out. */
#ifndef ETAWAKE_CUTOFF_LOSS_H
#define ETAWAKE_CUTOFF_LOSS_H

#include "dynamics/pair_walk.h"

/* For a typical charge: the sums of the sizes of its pairs' forces, within the cut-off and beyond.
 */
typedef struct cutoff_loss {
    double kept;
    double
        left_out; /* infinite if the sum over images does not converge; NaN if a pair is missed */
} cutoff_loss;

/* The sum has a cut-off, and a charge at least. */
etawake_code cutoff_loss_find(const force_sum *sum, pair_source source, cutoff_loss *loss,
                              etawake_error *error);

/* Leaves the warning as it is, if the loss is small. */
void cutoff_loss_describe(cutoff_loss loss, etawake_error *warning);

#endif
