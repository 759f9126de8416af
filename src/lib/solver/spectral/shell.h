/* One shell d <= max(|x|, y) < 2d: its blocks, and which of them share their nodes.
 *
 *     +---------+---------+---------+---------+ 2d
 *     |         |         |         |         |
 *     +---------+---------+---------+---------+ d
 *     |  band   |                   |         |
 *     +--band---+                   |  core   |
 *     +==core===+         o         +---------+ 0
 *    -2d       -d                   d        2d
 *
 * The finest waves of a cold wake stay within y ~ d v_th/V of the axis. So the square beside the
 * axis may be cut into bands h <= y < 2h, with h = d/2, d/4 and so on, and a core below the last.
 * Each is a zone of its own, which is solved only if it holds a point. The four upper squares are
 * one zone, together with any square beside the axis that is not cut. But where fine waves go
 * in all directions, a square costs more than its nodes do, and each is a zone of its own.
 *
 * A bunch lies in the box |x| < X, y < Y, whose sides are powers of two. A shell with d below
 * either side is an inner one: a single zone, with a block behind the centre and one ahead. The
 * first is the box itself. Those of a long bunch are |x| < X, d <= y < 2d, and those of a flat one
 * are d <= |x| < 2d, y < Y. So the cost grows only as the logarithm of the ratio of its sizes. */
#ifndef ETAWAKE_SPECTRAL_SHELL_H
#define ETAWAKE_SPECTRAL_SHELL_H

#include "solver/spectral/zone.h"

enum { MAX_BANDS = 127, UPPER_BLOCKS = 4 };

typedef enum shell_side { BEHIND, AHEAD, SIDES } shell_side;

/* The upper squares that hold points, and the octaves of y below them, from 1 on, on each side. */
typedef struct shell_demand {
    bool any;
    bool upper[UPPER_BLOCKS];
    bool octaves[SIDES][MAX_BANDS + 1];
} shell_demand;

typedef struct shell_solution {
    double d;
    double longest_path;  /* along x, from the source to a point */
    bandwidth reach;      /* of all the waves that arrive in the shell */
    double across[SIDES]; /* the largest k_perp on each side */
    int bands[SIDES];
    bool inner;
    bool apart; /* whether each square is a zone */
    int count;
    patch_block blocks[]; /* in order around the shell, from the core behind to that ahead */
} shell_solution;

/* Adds a point of the shell d. */
void shell_demand_add(shell_demand *demand, double d, double x, double y);

/* Whether adding it would change nothing. */
bool shell_demand_has(const shell_demand *demand, double d, double x, double y);

/* A shell with no block solved yet; NULL if memory runs out. */
shell_solution *shell_new(const spectral_problem *problem, double d);
void shell_free(shell_solution *shell);

/* Solves the zones that are in demand. False if memory runs out. It makes OpenMP tasks. */
bool shell_solve(const spectral_problem *problem, const shell_demand *demand,
                 shell_solution *shell);

/* The sum of zone_nodes over the zones that it would solve; 0 if memory runs out. */
double shell_nodes(const spectral_problem *problem, const shell_demand *demand,
                   const shell_solution *shell);

/* The block that holds a point of the shell. */
const patch_block *shell_block(const shell_solution *shell, double x, double y);

#endif
