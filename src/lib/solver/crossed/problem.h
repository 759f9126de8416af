/* What the parts of the solver for a crossed plasma share. That is a plasma with a magnetic field
 * and no axis of symmetry.
 *
 * Its three axes lie along the field, across it in the plane of the motion, and normal to both.
 * With the source's transform S, the solver finds the remainder
 *
 *     (1/2 pi^2) int d^3k exp(i k.r) F,      F = S/(k^2 + P) - S/(k^2 + screening^2),
 *
 * as a sum of bands. The first, the root, holds the wavenumbers within a smooth window. Each later
 * band holds what is added when the window doubles. A band matters only near the places where the
 * wake is sharp, so each point takes as many as it needs.
 *
 * A band is kept as Chebyshev series on cells, whose sides halve as its window doubles. A zone is
 * the set of a band's cells that use the same nodes in k. Only the cells that points need are
 * solved, and a point's values never depend on the other points. */
#ifndef ETAWAKE_CROSSED_PROBLEM_H
#define ETAWAKE_CROSSED_PROBLEM_H

#include "base/bunch.h"
#include "math/chebyshev.h"
#include "math/kaiser.h"
#include "plasma/space_response.h"
#include "solver/solver.h"
#include "solver/spectral/blas.h"

enum { ALONG, ACROSS, NORMAL, SPACE_AXES };

/* Chebyshev terms along each side of a cell. */
enum { CELL_ORDER = 24 };

/* A window is 1 up to this part of its end. */
#define WINDOW_FLAT 0.25

/* What a window leaves out is judged by one that is this much narrower. */
#define NARROW_WINDOW 0.7

/* How a band's window comes from that of the band before. Near a line of returns, the wake is sharp
 * only across the field. */
typedef enum band_kind { BAND_ROOT, BAND_WIDER, BAND_WIDER_ACROSS } band_kind;

/* In sides of a cell. */
#define LINE_SIDES 5.0

/* It has no padding, so keys compare as bytes. */
typedef struct zone_key {
    int kind;              /* a band_kind */
    int level[SPACE_AXES]; /* a cell's side is 2^-level; the last two are equal */
    int reach[SPACE_AXES]; /* the cells lie within 2^reach of the charge */
    int on_line;           /* whether each lies within LINE_SIDES of a line of returns */
    int retry;             /* how often its nodes have been made denser */
} zone_key;

/* A point comes to its zones in this order. Negative if the first one's turn is earlier. */
static inline int zone_compare_turns(const zone_key *one, const zone_key *other)
{
    int apart = one->level[ACROSS] - other->level[ACROSS];
    return apart != 0 ? apart : one->retry - other->retry;
}

/* A series is kept in bundles, which span so many orders along the field and along the normal. */
enum { BUNDLE_ALONG = 4, BUNDLE_NORMAL = 8, BUNDLE_TERMS = BUNDLE_ALONG * BUNDLE_NORMAL };

/* A stack is the bundles that differ in their order across the field. Its last ones are dropped if
 * they cannot matter. The terms run by stack, by bundle, and then along the field and the normal.
 */
typedef struct cell_series {
    uint8_t height[CELL_ORDER / BUNDLE_NORMAL][CELL_ORDER / BUNDLE_ALONG]; /* of each stack */
    double *terms;
} cell_series;

typedef struct crossed_kernels {
    /* At a place in [-1, 1]^3. Stores the gradient, unless `slope` is NULL. */
    double (*series_value)(const cell_series *series, const double place[static SPACE_AXES],
                           double *slope);

    /* cos(k x) and sin(k x), along a side of a cell. */
    void (*wave_row)(double k, const double x[static CELL_ORDER], double *cosines, double *sines);
} crossed_kernels;

KERNEL_DECLARE(const crossed_kernels, crossed_kernels);

/* Lengths are in the medium's unit. */
typedef struct crossed_problem {
    space_medium medium;
    bunch_size bunch;
    bool mirrored;    /* whether the wake is even along the normal */
    double screening; /* the inverse of the screening length */
    /* The lines of returns lie at minus the multiples of this, across the field. It is 0 if they
     * are not one such row. */
    double line_spacing;
    double tolerance;
    bool induced;
    bool field;
    bool skips_diffusion; /* in sizing a zone, so that more collisions never make it larger */
    double phase;         /* a window's end times the side of its cells */
    kaiser_step window;
    chebyshev_basis basis;
    blas_library blas;
    const crossed_kernels *kernels;
} crossed_problem;

/* All but the BLAS. */
void crossed_problem_make(const solver_task *task, crossed_problem *problem);

static inline double window_end(const crossed_problem *problem, int level)
{
    return ldexp(problem->phase, level);
}

/* What an error in the remainder is multiplied by, at distance r, to compare the potential with the
 * tolerance. Within the screening length, the induced potential is the harder test. */
static inline double potential_weight(const crossed_problem *problem, double r)
{
    return fmax(bunch_weighing_distance(problem->bunch, r),
                problem->induced ? 1 / problem->screening : 0.0);
}

/* The same for an error in the field. It is 0 if that is not wanted. */
static inline double field_weight(const crossed_problem *problem, double r)
{
    double distance = bunch_weighing_distance(problem->bunch, r);
    return problem->field ? distance * distance : 0.0;
}

static inline cancel_hook crossed_cancel(const crossed_problem *problem)
{
    return problem->medium.still.plasma.cancel;
}

#endif
