/* The shells of a plan, and the values that they give at points. */
#ifndef ETAWAKE_SPECTRAL_ATLAS_H
#define ETAWAKE_SPECTRAL_ATLAS_H

#include "solver/spectral/shell.h"

enum { ATLAS_SHELLS = 256 };

/* Shell n has d = innermost 2^n. Nearer the origin, the remainders keep the form that they have in
 * shell 0. */
typedef struct shell_atlas {
    spectral_problem problem;
    double innermost;
    shell_solution *shells[ATLAS_SHELLS]; /* NULL where the plan's grid has no point */
} shell_atlas;

/* The shell that holds max(|x|, y) = extent; ATLAS_SHELLS beyond the last. */
int atlas_shell_index(const shell_atlas *atlas, double extent);

/* Solves the `needed` shells into `shells` on that many threads. False if memory runs out. */
bool atlas_solve(const shell_atlas *atlas, const bool needed[ATLAS_SHELLS], int threads,
                 shell_solution *shells[ATLAS_SHELLS]);

/* Solves any shell that the atlas lacks, for this call alone. False if memory runs out. */
bool atlas_evaluate(const shell_atlas *atlas, const etawake_grid *grid, etawake_results *results);

#endif
