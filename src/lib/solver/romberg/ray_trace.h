/* What a pass's nodes cannot follow, and so no level of Romberg's rule would show: fast waves, and
 * thin layers at the ends of a piece. */
#ifndef ETAWAKE_ROMBERG_RAY_TRACE_H
#define ETAWAKE_ROMBERG_RAY_TRACE_H

#include "solver/romberg/ring.h"

/* eta(z) turns from z ln z to 1/z near |z| = 1. From here on it is within a quarter of 1/z, so a
 * sample there cannot show where the turn lies. */
#define VISIBLE_ARGUMENT 4.0

/* The trapezoid rule follows that change to exp(-pi^2/ln(ratio)), or 1e-4, if |beta t| grows by
 * this ratio from node to node. */
#define RESOLVED_RATIO 3.0

/* At a sonic point beta turns by pi/4 on each side, within the width that damping gives the point.
 * This much of that, in radians, shows between which two nodes the turn lies. */
#define VISIBLE_TURN 0.1

/* The two waves that a ring sends into the outer integrand, from its least and greatest |t|. */
typedef struct wave_trace {
    double phase[2][MAX_PASS + 1];
    double height[2][MAX_PASS + 1]; /* in the potential, times the slope of the map */
    double field_gain[MAX_PASS + 1];
    double size[MAX_PASS];
    double angle[MAX_PASS];   /* its sine less its cosine, which changes at least as fast */
    double radius[MAX_PASS];  /* |beta b| */
    double nearest[MAX_PASS]; /* |beta t| where it is least, at the ring's top or bottom */
    bool wavy;                /* some height is not 0 */
} wave_trace;

/* The trapezoid rule says nothing of a wave whose phase steps too far between nodes, whatever
 * successive levels show. So twice such a wave's height counts as error. */
VECTOR_INLINE void find_unresolved(const ray_job *job, const ray_pass *pass, wave_trace *trace,
                                   bool split, bool field, ray_sums *sums)
{
    vreal unresolved[ERROR_KINDS] = {0};
    vreal largest_step = {0};
    trace->field_gain[pass->count] = 0.0;
    for (int end = BOTTOM; end <= (split ? BOTTOM : TOP) && trace->wavy; end++) {
        double *phases = trace->phase[end];
        double *heights = trace->height[end];
        phases[pass->count] = phases[pass->count - 1];
        heights[pass->count] = 0.0;
        for (int n = 0; n < pass->count; n += LANES) {
            vreal step = vabs(vload(phases + n + 1) - vload(phases + n));
            vreal height = vmax(vload(heights + n), vload(heights + n + 1));
            height = vkeep(vless(vsplat(pass->phase_limit), step), height);
            vbits matters = vless(vsplat(job->ring_tolerance[POTENTIAL]), height);
            unresolved[POTENTIAL] += height;
            if (field) {
                height *= vmax(vload(trace->field_gain + n), vload(trace->field_gain + n + 1));
                unresolved[FIELD] += height;
                matters |= vless(vsplat(job->ring_tolerance[FIELD]), height);
            }
            largest_step = vmax(largest_step, vkeep(matters, step));
        }
    }
    sums->unresolved[POTENTIAL] = 2 * vsum(unresolved[POTENTIAL]);
    sums->unresolved[FIELD] = 2 * vsum(unresolved[FIELD]);
    sums->largest_phase_step = vlargest(largest_step);
}

/* A pass's nodes, as seen from one end of the piece. */
typedef struct end_view {
    const double *from_end;
    int outermost;
    int inward;
    double resolved_ratio; /* of the distances of two of the pass's nodes from the end */
} end_view;

static end_view view_from_end(const ray_job *job, const ray_pass *pass, bool low_end)
{
    const piece_nodes *nodes = &job->rules->piece;
    bool first = pass->first == 0;
    return (end_view){
        .from_end = (low_end ? nodes->from_low : nodes->from_high) + pass->first,
        .outermost = low_end ? first : pass->count - 1,
        .inward = low_end ? 1 : -1,
        .resolved_ratio = first ? RESOLVED_RATIO : RESOLVED_RATIO * RESOLVED_RATIO,
    };
}

/* The most that the integrand can hold between node n and the end. */
static double held_outside(const wave_trace *trace, const end_view *view, int n)
{
    return 2 * trace->size[n] / sqrt(1 + trace->radius[n]) * view->from_end[n] /
           fmax(trace->nearest[n], 1.0);
}

/* Far from the charge, beta t falls to zero in a thin layer at the end of a piece. The layer may
 * lie beyond the last node, or have so few nodes that two levels agree by chance. Then all that it
 * could hold counts as error. Returns that, and stores the node nearest to the layer. */
static double hidden_fall(const wave_trace *trace, const end_view *view, int *node)
{
    const double *from_end = view->from_end;
    const double *nearest = trace->nearest;
    int inward = view->inward;
    int n = view->outermost;
    *node = n;
    if (nearest[n] > VISIBLE_ARGUMENT) {
        return nearest[n + inward] > 2 * nearest[n] ? 2 * trace->size[n] * from_end[n] : 0.0;
    }
    double ratio = view->resolved_ratio;
    for (n += inward; from_end[n] > ratio * from_end[n - inward]; n += inward) {
        if (nearest[n] > 1.0 && nearest[n] > ratio * nearest[n - inward]) {
            *node = n;
            return held_outside(trace, view, n);
        }
        if (nearest[n] > VISIBLE_ARGUMENT) {
            break;
        }
    }
    return 0.0;
}

/* The same for the turn of beta at a sonic point, which changes the damping of the wave. The rule
 * follows all but exp(-pi^2/ln(ratio)) of it, for the ratio of the nodes' distances from the end.
 */
static double hidden_turn(const wave_trace *trace, const end_view *view, int *node)
{
    double hidden = 0.0;
    *node = view->outermost;
    for (int n = view->outermost + view->inward;; n += view->inward) {
        double ratio = view->from_end[n] / view->from_end[n - view->inward];
        if (!(ratio > view->resolved_ratio)) {
            return hidden;
        }
        if (fabs(trace->angle[n] - trace->angle[n - view->inward]) > VISIBLE_TURN) {
            double steps = log(view->resolved_ratio) / log(RESOLVED_RATIO);
            hidden += held_outside(trace, view, n) * exp(-M_PI * M_PI * steps / log(ratio));
            *node = n;
        }
    }
}

static void find_hidden_ends(const ray_job *job, const ray_pass *pass, const wave_trace *trace,
                             ray_sums *sums)
{
    for (int end = 0; end < 2; end++) {
        end_view view = view_from_end(job, pass, end == 0);
        int nodes[2];
        double hidden[2] = {hidden_fall(trace, &view, &nodes[0]),
                            hidden_turn(trace, &view, &nodes[1])};
        for (int kind = 0; kind < 2; kind++) {
            sums->unresolved[POTENTIAL] += hidden[kind] * pass->count;
            sums->unresolved[FIELD] += hidden[kind] * pass->count * trace->field_gain[nodes[kind]];
        }
    }
}

#endif
