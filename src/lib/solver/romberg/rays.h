/* The outer integrand, summed over one level's new nodes. This is the vector kernel.
 *
 * In units of r, with (x, y) on the unit circle and beta = r sqrt(Phi(u)):
 *
 *   phi/phi_0 = 1 + (2/pi^2) int_0^1 du int_0^pi d(alpha) h(t),    h(t) = Im[beta eta(beta t)],
 *   t = a + b cos(alpha),    a = x u,    b = y sqrt(1 - u^2).
 *
 * Each u is a ray in eta's plane and a ring of directions of k. The field takes h' in place of
 * h. */
#ifndef ETAWAKE_ROMBERG_RAYS_H
#define ETAWAKE_ROMBERG_RAYS_H

#include <float.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/isa.h"
#include "plasma/response_table.h"
#include "solver/romberg/rules.h"

/* The relative rounding error of beta t. One rounding has the root mean square 0.29 DBL_EPSILON.
 * Some twenty, in Phi, its root and t, vary from node to node: 1.3 together, which is doubled.
 * Four, in r and the point's direction, are the same at every node: 0.6. So is the table's mean
 * error over a panel, which is its noise over about the root of the number of samples.
 * test_tolerance.c holds far wakes to these, by solving them in two systems of units. */
#define RANDOM_ROUNDING (2.5 * DBL_EPSILON)
#define COMMON_ROUNDING (0.6 * DBL_EPSILON)
#define COMMON_TABLE_NOISE 0.2

/* What is integrated: the induced parts of phi/phi_0, r^2 E_x and r^2 E_y. */
enum integrand { POTENTIAL, FIELD_X, FIELD_Y, INTEGRANDS };

/* The kinds of error and of tolerance: POTENTIAL, and FIELD for all its components together. */
enum { FIELD = 1, ERROR_KINDS = 2 };

static inline int error_kind_of(int integrand)
{
    return integrand == POTENTIAL ? POTENTIAL : FIELD;
}

/* Where t is least on a ring, and where it is greatest. Each sends a wave, if t < 0 there. */
enum { BOTTOM, TOP, RING_ENDS };

/* One inversion. */
typedef struct ray_job {
    const response_table *table;
    const romberg_rules *rules;
    double r;
    double x;
    double y;           /* not negative */
    direction crossing; /* u = y, below which t changes sign around the ring */
    bool field;
    bool rounding_is_small;             /* so that it is summed without regard to its phase */
    bool waves_apart;                   /* the rings leave out the waves from their ends */
    int level;                          /* in ring_levels, for rings that are done by quadrature */
    double ring_tolerance[ERROR_KINDS]; /* for each other part of a ring, per unit of u */
    double meeting_allowance;           /* times that, where the series and the expansion meet */
} ray_job;

/* On the axis the field has no E_y. */
static inline int ray_job_last_integrand(const ray_job *job)
{
    return !job->field ? POTENTIAL : job->y > 0.0 ? FIELD_Y : FIELD_X;
}

static inline double ray_job_common_rounding(const ray_job *job)
{
    return COMMON_ROUNDING + COMMON_TABLE_NOISE * job->table->noise;
}

/* Nodes first to first + count - 1 of the rules' piece_nodes, laid over a range of u that lies on
 * one side of the crossing. `count` is a multiple of FIRST_INTERVALS. */
typedef struct ray_pass {
    direction low;
    direction high;
    int first;
    int count;
    double phase_limit; /* the largest step in a wave's phase between nodes that resolves it */
} ray_pass;

/* Each sum runs over the nodes of a pass, weighted with the slope of the map. Those of the field
 * are set only if the job has it. */
typedef struct ray_sums {
    double classes[INTEGRANDS][NODE_CLASSES];
    double ring_error[ERROR_KINDS];
    double rounding_squared[ERROR_KINDS];
    double complex common_rounding[ERROR_KINDS]; /* what errs alike at all nodes, summed in phase */
    double unresolved[ERROR_KINDS];              /* the height of what the nodes cannot follow */
    double largest_phase_step;                   /* of the waves that matter */
    uint64_t eta_evaluations;
} ray_sums;

typedef void ray_kernel(const ray_job *job, const ray_pass *pass, ray_sums *sums);
KERNEL_DECLARE(ray_kernel, rays_sum);

#endif
