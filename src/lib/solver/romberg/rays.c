#include "solver/romberg/rays.h"

#include "solver/romberg/ring_place.h"
#include "solver/romberg/ring_solve.h"

/* eta(z) turns from z ln z to 1/z near |z| = 1. From here on it is within a quarter of 1/z, so a
 * sample there cannot show where the turn lies. */
#define VISIBLE_ARGUMENT 4.0

/* The trapezoid rule follows that change to exp(-pi^2/ln(ratio)), or 1e-4, if |beta t| grows by
 * this ratio from node to node. */
#define RESOLVED_RATIO 3.0

/* At a sonic point beta turns by pi/4 on each side, within the width that damping gives the point.
 * This much of that, in radians, shows between which two nodes the turn lies. */
#define VISIBLE_TURN 0.1

enum { MAX_PASS = MAX_INTERVALS / 2, GROUP = FIRST_INTERVALS / LANES };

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

typedef struct running_sums {
    vreal classes[INTEGRANDS][NODE_CLASSES / LANES];
    vreal ring_error[QUANTITIES];
    vreal rounding_squared[QUANTITIES];
    vreal common_rounding[QUANTITIES][2];
    uint64_t eta_evaluations;
} running_sums;

/* Records the ring's two waves, and how an error in beta t would change them. By stationary phase
 * each has the height |beta| (pi |beta b|/2)^(-1/2), and no more than |beta|. */
VECTOR_INLINE void trace_waves(const ring_lanes *ring, vbits wavy, bool split, bool field,
                               vreal weight, int index, wave_trace *trace, running_sums *sums)
{
    vstore(trace->size + index, ring->size);
    vstore(trace->angle + index, ring->turn.im - ring->turn.re);
    vstore(trace->field_gain + index, ring->field_gain);
    vstore(trace->radius + index, ring->size * ring->b);
    vstore(trace->nearest + index, ring->size * ring->gap);
    int last = split ? BOTTOM : TOP;
    for (int end = BOTTOM; end <= last; end++) {
        vstore(trace->phase[end] + index, end_exponent(ring, end).im);
        vstore(trace->height[end] + index, vsplat(0.0));
    }
    if (!vany(wavy)) {
        return;
    }
    trace->wavy = true;
    vreal undamped = vkeep(wavy, weight * ring->size / vsqrt(1.0 + 1.5 * ring->size * ring->b));
    vreal change = {0};
    vcomplex swing = {{0}, {0}};
    for (int end = BOTTOM; end <= last; end++) {
        vcomplex exponent = end_exponent(ring, end);
        vreal height = undamped * vexp_bound(vmax(exponent.re, vsplat(-100.0)));
        vstore(trace->height[end] + index, height);
        height *= vmin(1.0 + ring->size * end_extent(ring, end), vsplat(1 / DBL_EPSILON));
        change += height;
        exponent.re = vsplat(0.0);
        swing = vc_add(swing, vc_times(wave_exp(exponent, true), height));
    }
    for (int quantity = 0; quantity <= (int)field; quantity++) {
        vreal gain = quantity == FIELD ? ring->field_gain : vsplat(1.0);
        sums->rounding_squared[quantity] += (gain * change) * (gain * change);
        sums->common_rounding[quantity][0] += gain * swing.re;
        sums->common_rounding[quantity][1] += gain * swing.im;
    }
}

/* With the waves apart, a split ring still has one of its own where it is narrow. */
VECTOR_INLINE void trace_residue(const ring_lanes *ring, vreal weight, int index, wave_trace *trace)
{
    vreal phase;
    vreal height = weight * ring->size * split_ring_residue(ring, &phase);
    vcomplex exponent = end_exponent(ring, BOTTOM);
    vstore(trace->phase[BOTTOM] + index, phase + exponent.im);
    vstore(trace->height[BOTTOM] + index, height * vexp_bound(vmax(exponent.re, vsplat(-100.0))));
    trace->wavy = true;
}

/* The trapezoid rule says nothing of a wave whose phase steps too far between nodes, whatever
 * successive levels show. So twice such a wave's height counts as error. */
VECTOR_INLINE void find_unresolved(const ray_job *job, const ray_pass *pass, wave_trace *trace,
                                   bool split, ray_sums *sums)
{
    vreal zero = vsplat(0.0);
    vreal unresolved[QUANTITIES] = {zero, zero};
    vreal largest_step = zero;
    trace->field_gain[pass->count] = 0.0;
    for (int end = BOTTOM; end <= (split ? BOTTOM : TOP) && trace->wavy; end++) {
        double *phases = trace->phase[end];
        double *heights = trace->height[end];
        phases[pass->count] = phases[pass->count - 1];
        heights[pass->count] = 0.0;
        for (int n = 0; n < pass->count; n += LANES) {
            vreal step = vabs(vload(phases + n + 1) - vload(phases + n));
            vreal height = vmax(vload(heights + n), vload(heights + n + 1));
            height = vselect(vless(vsplat(pass->phase_limit), step), height, zero);
            vreal in_field =
                height * vmax(vload(trace->field_gain + n), vload(trace->field_gain + n + 1));
            unresolved[POTENTIAL] += height;
            unresolved[FIELD] += in_field;
            vbits matters =
                vless(vsplat(job->ring_tolerance[POTENTIAL]), height) |
                vless(vsplat(job->field ? job->ring_tolerance[FIELD] : INFINITY), in_field);
            largest_step = vmax(largest_step, vselect(matters, step, zero));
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

VECTOR_INLINE void add_ring(const ring_lanes *ring, const ring_result *found, bool field,
                            vreal weight, int index, running_sums *sums)
{
    vreal scale = NORMALISATION * weight;
    int class = index % NODE_CLASSES / LANES;
    sums->classes[POTENTIAL][class] += scale * found->integrals.value;
    sums->ring_error[POTENTIAL] += weight * found->error[POTENTIAL];
    if (field) {
        sums->classes[FIELD_X][class] -= scale * ring->x_factor * found->integrals.slope;
        sums->classes[FIELD_Y][class] -= scale * ring->y_factor * found->integrals.moment;
        sums->ring_error[FIELD] += weight * found->error[FIELD];
    }
}

static void finish(const ray_job *job, const running_sums *running, ray_sums *sums)
{
    double common = ray_job_common_rounding(job);
    memcpy(sums->classes, running->classes, sizeof sums->classes);
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        sums->ring_error[quantity] = vsum(running->ring_error[quantity]);
        sums->rounding_squared[quantity] =
            RANDOM_ROUNDING * RANDOM_ROUNDING * vsum(running->rounding_squared[quantity]);
        const vreal *swing = running->common_rounding[quantity];
        sums->common_rounding[quantity] = CMPLX(common * vsum(swing[0]), common * vsum(swing[1]));
    }
    sums->eta_evaluations = running->eta_evaluations;
}

/* Each stage runs over a group of vectors, so that their long chains of roots overlap. */
VECTOR_INLINE void sum_pass(const ray_job *job, const ray_pass *pass, bool split, bool field,
                            ray_sums *sums)
{
    running_sums running = {0};
    wave_trace trace;
    trace.wavy = false;
    const piece_nodes *rule = &job->rules->piece;
    const response_panel *panel = job->table->panels;
    for (int start = 0; start < pass->count; start += GROUP * LANES) {
        ring_lanes rings[GROUP];
        for (int n = 0; n < GROUP; n++) {
            int node = pass->first + start + n * LANES;
            node_lanes nodes =
                nodes_between(job, pass->low, pass->high, vload(rule->from_low + node),
                              vload(rule->from_high + node), split);
            vcomplex response = table_response(job->table, &panel, &nodes);
            ring_place(job, &nodes, response, panel->root_unit, &rings[n]);
        }
        for (int n = 0; n < GROUP; n++) {
            int index = start + n * LANES;
            vreal weight = vload(rule->slope + pass->first + index);
            ring_result found = ring_solve(job, &rings[n], split, field, &running.eta_evaluations);
            trace_waves(&rings[n], found.wavy, split, field, weight, index, &trace, &running);
            if (split && job->waves_apart) {
                trace_residue(&rings[n], weight, index, &trace);
            }
            add_ring(&rings[n], &found, field, weight, index, &running);
        }
    }
    finish(job, &running, sums);
    find_unresolved(job, pass, &trace, split, sums);
    find_hidden_ends(job, pass, &trace, sums);
}

void KERNEL(rays_sum)(const ray_job *job, const ray_pass *pass, ray_sums *sums)
{
    bool split = direction_distance(pass->low, job->crossing) > 0.0;
    if (split && job->field) {
        sum_pass(job, pass, true, true, sums);
    } else if (split) {
        sum_pass(job, pass, true, false, sums);
    } else if (job->field) {
        sum_pass(job, pass, false, true, sums);
    } else {
        sum_pass(job, pass, false, false, sums);
    }
}
