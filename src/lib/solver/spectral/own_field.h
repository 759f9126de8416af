/* A bunch's own part of each output, at the Chebyshev points of a block's patches.
 *
 * A point charge's is a closed form, which is added at each point. A bunch's is a sum of Gaussians,
 * each a function of x times one of y. So it is one small matrix product, and joins the series. */
#ifndef ETAWAKE_SPECTRAL_OWN_FIELD_H
#define ETAWAKE_SPECTRAL_OWN_FIELD_H

#include "solver/spectral/transform.h"

/* Fills `wholes`, which has a matrix for each wanted output, with the remainders plus all that was
 * taken out of them. False if memory runs out. */
bool own_field_add(const spectral_problem *problem, const block_layout *layout,
                   const block_values *remainders, block_values *wholes);

#endif
