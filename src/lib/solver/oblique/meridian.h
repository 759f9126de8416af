/* The vector kernels: the response along a meridian, and the wake's integrand there.
 *
 *     phi/phi_0 - 1 = (1/pi^2) int d(Omega) h(t),
 *     r^2 E_induced = -(1/pi^2) int d(Omega) n h'(t),
 *
 * over half the sphere, with h = Im[beta eta(beta t)], beta = r sqrt(Phi(n)) and t = n.r/r. */
#ifndef ETAWAKE_OBLIQUE_MERIDIAN_H
#define ETAWAKE_OBLIQUE_MERIDIAN_H

#include "solver/oblique/arc.h"
#include "solver/oblique/eta_powers.h"

typedef struct meridian {
    const etawake_plasma *plasma;
    double speed;
    const response_table *tables; /* NULL, or as in sphere_plan */
    axes3 axes;
    vector3 flow[ETAWAKE_MAX_SPECIES]; /* each species', on those axes */
    vector3 axis[ETAWAKE_MAX_SPECIES];
} meridian;

/* A dip of |Phi|^2 needs a cut if it rises this much from its lowest node to the next. */
#define SHARP_DIP 4.0

/* Phi at some latitudes, on the damped side of the negative real axis. */
typedef struct meridian_nodes {
    int count; /* a multiple of FIRST_INTERVALS */
    double sine[MAX_PASS];
    double cosine[MAX_PASS];
    double re[MAX_PASS];
    double im[MAX_PASS];
    double size[MAX_PASS]; /* of its terms */
    double norm[MAX_PASS + 1];
    bool steep; /* whether that changes by over SHARP_DIP from any node to the next */
} meridian_nodes;

typedef struct wake_point {
    vector3 unit; /* on the meridian's axes */
    double r;
    bool field;
    const ring_level *level;             /* whose series stands for eta */
    const eta_powers *powers;            /* which are cheaper near z = 0 */
    double negligible_wave[ERROR_KINDS]; /* a wave of this height does not matter */
} wake_point;

/* The integrand's exponential term at each node, for the longitude's rule to follow. */
typedef struct meridian_waves {
    double matters[MAX_PASS];   /* 1 or 0 */
    double height[ERROR_KINDS]; /* the weighted sum over those nodes */
    double largest_phase;
} meridian_waves;

typedef struct meridian_kernels {
    void (*respond)(const meridian *line, const double *latitudes, int count,
                    meridian_nodes *nodes);

    /* The vector has components along the meridian's pole and its first axis. */
    void (*sum_wake)(const wake_point *point, const arc_pass *pass, const meridian_nodes *nodes,
                     arc_sums *sums, meridian_waves *waves);

    /* The largest change in the phase of those waves, from one meridian to another beside it. */
    double (*phase_change)(const wake_point *point, const wake_point *moved,
                           const meridian_nodes *nodes, const meridian_nodes *beside,
                           const meridian_waves *waves);
} meridian_kernels;

KERNEL_DECLARE(const meridian_kernels, meridian_kernels);

static inline vector3 meridian_direction(const meridian *line, const meridian_nodes *nodes, int n)
{
    return axes_compose(&line->axes, (vector3){nodes->sine[n], nodes->cosine[n], 0.0});
}

#endif
