/* eta and eta' at the nodes of a meridian, where each has an angle of its own. Only the kernel
 * includes this. */
#ifndef ETAWAKE_OBLIQUE_NODE_ETA_H
#define ETAWAKE_OBLIQUE_NODE_ETA_H

#include "solver/oblique/eta_powers.h"
#include "solver/romberg/ring.h"

/* These many vectors are taken side by side, which hides the latency of the recurrences. */
enum { TOGETHER = 2 };

/* z = reach turn, and what is found there. */
typedef struct node_eta {
    vreal reach;
    vcomplex turn;
    vreal angle;
    vreal decay;     /* exp(-Re z) */
    vcomplex phase;  /* exp(-i Im z) */
    vreal rest;      /* 1 - v, or a little more */
    vreal smooth[2]; /* A and A' of ray_series.h */
} node_eta;

/* The sum of T_k(angle) times each row's terms, for two rows at once, and Clenshaw's recurrence
 * over the rows. Inlined, it loses its registers. */
__attribute__((noinline)) static void sum_series(const double *rows, int row_length, int count,
                                                 int angle_terms, vreal (*basis)[TOGETHER],
                                                 const vreal x[static TOGETHER],
                                                 vreal sums[static TOGETHER])
{
    vreal later[TOGETHER] = {0};
    vreal last[TOGETHER] = {0};
    for (int row = count - 2; row >= 0; row -= 2) {
        const double *lower = rows + (ptrdiff_t)row * row_length;
        vreal even[TOGETHER];
        vreal odd[TOGETHER];
#pragma GCC unroll 4
        for (int n = 0; n < TOGETHER; n++) {
            odd[n] = lower[row_length] - later[n];
            even[n] = lower[0] - last[n];
        }
        for (int k = 1; k < angle_terms; k++) {
#pragma GCC unroll 4
            for (int n = 0; n < TOGETHER; n++) {
                odd[n] += basis[k][n] * lower[row_length + k];
                even[n] += basis[k][n] * lower[k];
            }
        }
#pragma GCC unroll 4
        for (int n = 0; n < TOGETHER; n++) {
            later[n] = odd[n] + 2.0 * x[n] * last[n];
            last[n] = even[n] + 2.0 * x[n] * later[n];
        }
    }
#pragma GCC unroll 4
    for (int n = 0; n < TOGETHER; n++) {
        sums[n] = last[n] - x[n] * later[n];
    }
}

/* The series of ray_series.h. */
static void sum_ray_series(const ring_level *level, bool field, node_eta nodes[static TOGETHER])
{
    const ray_series *series = level->series;
    vreal basis[MAX_ANGLE_TERMS][TOGETHER];
    vreal v[TOGETHER];
    vreal log_v[TOGETHER];
    vreal x[TOGETHER];
    for (int n = 0; n < TOGETHER; n++) {
        vreal inverse = 1.0 / (nodes[n].reach + RAY_SCALE);
        nodes[n].rest = RAY_SCALE * inverse;
        v[n] = nodes[n].reach * inverse;
        log_v[n] = vlog(v[n]);
        basis[0][n] = vsplat(1.0);
        basis[1][n] = nodes[n].angle * (4 / PI) - 1.0;
        x[n] = 2.0 * v[n] - 1.0;
    }
    for (int k = 2; k < level->angle_terms; k++) {
#pragma GCC unroll 4
        for (int n = 0; n < TOGETHER; n++) {
            basis[k][n] = 2.0 * basis[1][n] * basis[k - 1][n] - basis[k - 2][n];
        }
    }
    for (int order = 0; order <= (int)field; order++) {
        const double *table = series->tables[order];
        vreal plain[TOGETHER];
        vreal logs[TOGETHER];
        sum_series(table, series->row_length, level->plain_terms, level->angle_terms, basis, x,
                   plain);
        sum_series(table + (ptrdiff_t)series->first_log_row * series->row_length,
                   series->row_length, series->log_terms, level->angle_terms, basis, x, logs);
        for (int n = 0; n < TOGETHER; n++) {
            vreal factor = order == 0 ? v[n] * log_v[n] : log_v[n];
            nodes[n].smooth[order] = nodes[n].rest * (plain[n] + factor * logs[n]);
        }
    }
}

/* eta = S - ln z sinh z - (i pi/2) exp(-z), with S the sum of the odd powers. In eta' the even ones
 * and cosh z take their places, and the last term changes sign. */
VECTOR_INLINE void sum_power_series(const eta_powers *powers, int count, bool field,
                                    node_eta nodes[static TOGETHER])
{
    vcomplex z[TOGETHER];
    vcomplex logarithm[TOGETHER];
    vreal growth[TOGETHER];
    for (int n = 0; n < TOGETHER; n++) {
        z[n] = vc_times(nodes[n].turn, nodes[n].reach);
        logarithm[n] = (vcomplex){vlog(nodes[n].reach), nodes[n].angle};
        growth[n] = 0.5 / nodes[n].decay;
    }
    for (int order = 0; order <= (int)field; order++) {
        vcomplex sums[TOGETHER] = {vc_multiply(z[0], z[0]), vc_multiply(z[1], z[1])};
        vc_polynomial_twice(powers->terms[order], count, sums);
        double sign = order == 0 ? -1.0 : 1.0;
        for (int n = 0; n < TOGETHER; n++) {
            const node_eta *own = &nodes[n];
            vcomplex falling = vc_times(own->phase, 0.5 * own->decay);
            vcomplex hyperbolic = {growth[n] * own->phase.re + sign * falling.re,
                                   sign * falling.im - growth[n] * own->phase.im};
            vcomplex eta = order == 0 ? vc_multiply(sums[n], z[n]) : sums[n];
            eta = vc_add(vc_subtract(eta, vc_multiply(logarithm[n], hyperbolic)),
                         vc_scale(vc_times_i(falling), sign * PI));
            vcomplex factor = order == 0 ? own->turn : vc_multiply(own->turn, own->turn);
            nodes[n].smooth[order] = vc_multiply(factor, eta).im;
        }
    }
}

/* From their reach, turn and angle. Either way errs by the level's series_error times `rest`. The
 * decay and phase are set if `wavy`. */
VECTOR_INLINE void node_eta_find(const ring_level *level, const eta_powers *powers, bool field,
                                 bool wavy, node_eta nodes[static TOGETHER])
{
    double reach = vlargest(vmax(nodes[0].reach, nodes[1].reach));
    int count = reach < POWER_REACHES ? powers->counts[level - ring_levels][(int)reach] : 0;
    for (int n = 0; n < TOGETHER && (wavy || count > 0); n++) {
        node_eta *own = &nodes[n];
        own->decay = vexp(-own->reach * own->turn.re);
        vsincos(-own->reach * own->turn.im, &own->phase.im, &own->phase.re);
        own->rest = RAY_SCALE * vreciprocal_bound(own->reach + RAY_SCALE);
    }
    if (count > 0) {
        sum_power_series(powers, count, field, nodes);
    } else {
        sum_ray_series(level, field, nodes);
    }
}

#endif
