/* The solution on one shell d <= max(|x|, y) < 2d, verified against a second, coarser one. */
#ifndef ETAWAKE_SPECTRAL_SHELL_H
#define ETAWAKE_SPECTRAL_SHELL_H

#include "solver/spectral/block.h"

enum { SHELL_BLOCKS = 6 };

typedef struct shell_solution {
    bool solved; /* false if it holds too many wavelengths to try */
    patch_block blocks[SHELL_BLOCKS];
} shell_solution;

/* NULL if memory runs out. It makes OpenMP tasks, and the result does not depend on who runs
 * them. */
shell_solution *shell_new(const spectral_problem *problem, double d);
void shell_free(shell_solution *shell);

/* The block that holds a point of the shell. */
const patch_block *shell_block(const shell_solution *shell, double x, double y);

#endif
