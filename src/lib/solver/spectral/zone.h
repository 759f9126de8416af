/* Blocks of a shell that share their nodes in k: their solution, verified against a coarser one. */
#ifndef ETAWAKE_SPECTRAL_ZONE_H
#define ETAWAKE_SPECTRAL_ZONE_H

#include "solver/spectral/bandwidth.h"
#include "solver/spectral/block.h"

enum { MAX_ZONE_BLOCKS = 6 };

typedef struct shell_zone {
    double d;        /* half the largest |x|, which is the shell's d unless the zone spans x */
    double height;   /* d, or that of the zone's blocks if they are not square */
    bandwidth reach; /* of the waves that arrive in the zone */
    int count;
    patch_block *blocks; /* laid out, with a first guess at their patches */
    /* Whether it lies within a bunch's box in x, or in y. No window can then serve in that k. */
    bool spans_x;
    bool spans_y;
} shell_zone;

/* False if memory runs out. Blocks that hold too many wavelengths to try are left without errors.
 * It makes OpenMP tasks, and the result does not depend on who runs them. */
bool zone_solve(const spectral_problem *problem, const shell_zone *zone);

/* The values of F that it takes, if it needs no refinement. */
double zone_nodes(const spectral_problem *problem, const shell_zone *zone);

#endif
