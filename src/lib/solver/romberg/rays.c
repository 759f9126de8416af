#include "solver/romberg/rays.h"

#include <float.h>

#include "solver/romberg/ring_smooth.h"
#include "solver/romberg/ring_wave.h"

#define NORMALISATION (2 / (M_PI * M_PI))

/* The relative rounding error of beta t. One rounding has the root mean square 0.29 DBL_EPSILON.
 * Some twenty, in Phi, its root and t, vary from node to node: 1.3 together, which is doubled.
 * Four, in r and the point's direction, are the same at every node: 0.6. So is the table's mean
 * error over a panel, which is its noise over about the root of the number of samples.
 * test_tolerance.c holds far wakes to these, by solving them in two systems of units. */
#define RANDOM_ROUNDING (2.5 * DBL_EPSILON)
#define COMMON_ROUNDING (0.6 * DBL_EPSILON)
#define COMMON_TABLE_NOISE 0.2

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
    double angle[MAX_PASS];
    double radius[MAX_PASS];  /* |beta b| */
    double nearest[MAX_PASS]; /* |beta t| where it is least, at the ring's top or bottom */
} wave_trace;

typedef struct running_sums {
    vreal classes[INTEGRANDS][NODE_CLASSES / LANES];
    vreal ring_error[QUANTITIES];
    vreal rounding_squared[QUANTITIES];
    vreal common_rounding[QUANTITIES][2];
    bool skipped_waves;
    uint64_t eta_evaluations;
} running_sums;

/* Phi at ascending u. The sign of the imaginary part that it returns is that of the damped side. */
VECTOR_INLINE void response_at(const response_table *table, const response_panel **panel, vreal u,
                               vreal rest, vreal *real, vreal *imaginary)
{
    *panel = response_table_find(table, *panel, (direction){u[0], rest[0]});
    const response_panel *last =
        response_table_find(table, *panel, (direction){u[LANES - 1], rest[LANES - 1]});
    for (const response_panel *next = *panel; next <= last; next++) {
        vreal from_low = next->low.u > 0.5 ? next->low.rest - rest : u - next->low.u;
        vreal x = from_low * next->inverse_half_width - 1.0;
        vreal square = x * x;
        vreal chains[4];
        const double *powers = (const double *)next->powers;
#pragma GCC unroll 4
        for (int chain = 0; chain < 4; chain++) {
            chains[chain] = vsplat(powers[2 * RESPONSE_TERMS - 4 + chain]);
#pragma GCC unroll 8
            for (int n = 2 * RESPONSE_TERMS - 8; n >= 0; n -= 4) {
                chains[chain] = chains[chain] * square + powers[n + chain];
            }
        }
        vreal own_real = chains[0] + x * chains[2];
        vreal own_imaginary = chains[1] + x * chains[3];
        own_imaginary =
            vselect(vless(own_real, vsplat(0.0)),
                    vflip(vabs(own_imaginary), vsplat(next->damped_side)), own_imaginary);
        vbits inside = vless(vsplat(0.0), from_low);
        *real = next == *panel ? own_real : vselect(inside, own_real, *real);
        *imaginary = next == *panel ? own_imaginary : vselect(inside, own_imaginary, *imaginary);
    }
}

VECTOR_INLINE void ring_place(const ray_job *job, const ray_pass *pass, int node, bool split,
                              const response_panel **panel, ring_lanes *ring)
{
    double length = direction_distance(pass->low, pass->high);
    vreal from_low = length * vload(job->rules->piece.from_low + node);
    vreal from_high = length * vload(job->rules->piece.from_high + node);
    vreal u = pass->low.u + from_low;
    vreal rest = pass->high.rest + from_high;
    vreal from_crossing = split ? direction_distance(pass->high, job->crossing) + from_high
                                : direction_distance(job->crossing, pass->low) + from_low;

    vreal real = {0};
    vreal imaginary = {0};
    response_at(job->table, panel, u, rest, &real, &imaginary);
    double unit = (*panel)->root_unit;
    real *= 1 / (unit * unit);
    imaginary *= 1 / (unit * unit);
    vreal modulus = vmax(vsqrt(real * real + imaginary * imaginary), vsplat(TINY));
    vreal inverse = 1.0 / modulus;
    ring->angle = 0.5 * vangle(real * inverse, vabs(imaginary) * inverse);
    ring->size = (job->r * unit) * vsqrt(modulus);
    vreal greater = vsqrt(0.5 * (modulus + vabs(real)));
    vreal lesser = 0.5 * vabs(imaginary) / greater;
    vbits wavelike = vless(real, vsplat(0.0));
    ring->real = (job->r * unit) * vselect(wavelike, lesser, greater);
    ring->imaginary = (job->r * unit) * vselect(wavelike, greater, lesser);

    ring->x_factor = vflip(u, imaginary);
    ring->y_factor = vsqrt(rest * (1.0 + u));
    ring->field_gain = job->y > 0.0 ? ring->size : ring->size * u;
    ring->a = job->x * ring->x_factor;
    ring->b = job->y * ring->y_factor;
    ring->gap = from_crossing * (u + job->y) / (vabs(ring->a) + ring->b);
}

/* Records the ring's two waves, and how an error in beta t would change them. By stationary phase
 * each has the height |beta| (pi |beta b|/2)^(-1/2), and no more than |beta|. */
VECTOR_INLINE void trace_waves(const ring_lanes *ring, const wave_lanes *wave, bool split,
                               bool field, vreal weight, int index, wave_trace *trace,
                               running_sums *sums)
{
    vbits behind = vless(vflip(vsplat(1.0), ring->a), vsplat(0.0));
    vreal extent[2] = {wave->least, vselect(behind, vabs(ring->a) + ring->b, ring->gap)};
    vreal undamped = {0};
    if (wave->depth > 0.0) {
        undamped = weight * ring->size / vsqrt(1.0 + 1.5 * ring->size * ring->b);
        undamped = split ? undamped : vselect(behind, undamped, vsplat(0.0));
    }
    vreal change = {0};
    vreal swing[2] = {{0}, {0}};
    for (int end = 0; end < 2; end++) {
        vreal height = undamped * vexp_at(vmax(-ring->real * extent[end], vsplat(-100.0)), true);
        vreal phase = ring->imaginary * extent[end];
        vstore(trace->phase[end] + index, phase);
        vstore(trace->height[end] + index, height);
        height *= 1.0 + ring->size * extent[end];
        change += height;
        if (end == 1 || !split) {
            swing[0] += height * vsin_pi(phase * M_1_PI, true);
            swing[1] += height * vsin_pi(phase * M_1_PI + 0.5, true);
        }
    }
    vstore(trace->size + index, ring->size);
    vstore(trace->angle + index, ring->angle);
    vstore(trace->field_gain + index, ring->field_gain);
    vstore(trace->radius + index, ring->size * ring->b);
    vstore(trace->nearest + index, ring->size * ring->gap);
    for (int quantity = 0; quantity <= (int)field; quantity++) {
        vreal gain = quantity == FIELD ? ring->field_gain : vsplat(1.0);
        sums->rounding_squared[quantity] += (gain * change) * (gain * change);
        sums->common_rounding[quantity][0] += gain * swing[0];
        sums->common_rounding[quantity][1] += gain * swing[1];
    }
}

/* The fewest nodes, at two to a wavelength, that any ring between nodes n and n + 1 needs. It is 0
 * if their waves are below the tolerance. */
VECTOR_INLINE vreal least_ring_work(const ray_job *job, const wave_trace *trace, int n)
{
    vreal turning[2];
    for (int next = 0; next < 2; next++) {
        turning[next] = vload(trace->phase[1] + n + next) - vload(trace->phase[0] + n + next);
    }
    vreal height = vmin(vload(trace->height[1] + n), vload(trace->height[1] + n + 1));
    return vselect(vless(vsplat(job->wave_tolerance[POTENTIAL]), height),
                   1.0 + vmin(turning[0], turning[1]) * M_1_PI, vsplat(0.0));
}

/* The trapezoid rule says nothing of a wave whose phase steps too far between nodes, whatever
 * successive levels show. So twice such a wave's height counts as error. */
VECTOR_INLINE void find_unresolved(const ray_job *job, const ray_pass *pass, wave_trace *trace,
                                   ray_sums *sums)
{
    vreal zero = vsplat(0.0);
    vreal unresolved[QUANTITIES] = {zero, zero};
    vreal largest_step = zero;
    vreal work = zero;
    trace->field_gain[pass->count] = 0.0;
    for (int end = 0; end < 2; end++) {
        double *phases = trace->phase[end];
        double *heights = trace->height[end];
        phases[pass->count] = phases[pass->count - 1];
        heights[pass->count] = 0.0;
        for (int n = 0; n < pass->count; n += LANES) {
            vreal step = vabs(vload(phases + n + 1) - vload(phases + n));
            vreal height = vmax(vload(heights + n), vload(heights + n + 1));
            height = vselect(vless(vsplat(pass->phase_limit), step), height, zero);
            unresolved[POTENTIAL] += height;
            unresolved[FIELD] +=
                height * vmax(vload(trace->field_gain + n), vload(trace->field_gain + n + 1));
            vbits matters = vless(vsplat(job->wave_tolerance[POTENTIAL]), height);
            largest_step = vmax(largest_step, vselect(matters, step, zero));
            if (end == 1) {
                work += step * least_ring_work(job, trace, n);
            }
        }
    }
    sums->unresolved[POTENTIAL] = 2 * vsum(unresolved[POTENTIAL]);
    sums->unresolved[FIELD] = 2 * vsum(unresolved[FIELD]);
    sums->least_work = vsum(work) / (2 * M_PI);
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

VECTOR_INLINE void add_ring(const ray_job *job, const ring_lanes *ring, const wave_lanes *wave,
                            bool split, bool field, vreal weight, int index, running_sums *sums)
{
    ring_integrals integrals;
    vreal exposure = ring_smooth(job, ring, split, field, &integrals, &sums->eta_evaluations);
    vreal skipped = {0};
    if (wave->depth > 0.0 && wave->panels > 0) {
        ring_wave(job, ring, wave, split, field, &integrals, &sums->eta_evaluations);
    } else if (wave->depth > 0.0) {
        /* Along paths of steepest descent, each end of the arc gives at most 2/sqrt|beta b|. */
        skipped = M_PI * vmin(2.0 * wave->half_arc, 4.0 / vsqrt(ring->size * ring->b + TINY));
        sums->skipped_waves = true;
    }
    vreal scale = NORMALISATION * weight;
    int class = index % NODE_CLASSES / LANES;
    sums->classes[POTENTIAL][class] += scale * integrals.value;
    if (field) {
        sums->classes[FIELD_X][class] -= scale * ring->x_factor * integrals.slope;
        sums->classes[FIELD_Y][class] -= scale * ring->y_factor * integrals.moment;
    }
    for (int quantity = 0; quantity <= (int)field; quantity++) {
        scale *= quantity == FIELD ? ring->field_gain : ring->size;
        sums->ring_error[quantity] +=
            scale * (exposure * ring_levels[job->level].error[quantity] + skipped) +
            weight * job->wave_tolerance[quantity];
    }
}

static void finish(const ray_job *job, const running_sums *running, ray_sums *sums)
{
    double common = COMMON_ROUNDING + COMMON_TABLE_NOISE * job->table->noise;
    memcpy(sums->classes, running->classes, sizeof sums->classes);
    for (int quantity = 0; quantity < QUANTITIES; quantity++) {
        sums->ring_error[quantity] = vsum(running->ring_error[quantity]);
        sums->rounding_squared[quantity] =
            RANDOM_ROUNDING * RANDOM_ROUNDING * vsum(running->rounding_squared[quantity]);
        const vreal *swing = running->common_rounding[quantity];
        sums->common_rounding[quantity] = CMPLX(common * vsum(swing[0]), common * vsum(swing[1]));
    }
    sums->skipped_waves = running->skipped_waves;
    sums->eta_evaluations = running->eta_evaluations;
}

/* Each stage runs over a group of vectors, so that their long chains of roots overlap. */
VECTOR_INLINE void sum_pass(const ray_job *job, const ray_pass *pass, bool split, bool field,
                            ray_sums *sums)
{
    running_sums running = {0};
    wave_trace trace;
    const response_panel *panel = job->table->panels;
    for (int start = 0; start < pass->count; start += GROUP * LANES) {
        ring_lanes rings[GROUP];
        wave_lanes waves[GROUP];
        for (int n = 0; n < GROUP; n++) {
            ring_place(job, pass, pass->first + start + n * LANES, split, &panel, &rings[n]);
        }
        for (int n = 0; n < GROUP; n++) {
            wave_prepare(job, &rings[n], split, field, &waves[n]);
        }
        for (int n = 0; n < GROUP; n++) {
            int index = start + n * LANES;
            vreal weight = vload(job->rules->piece.slope + pass->first + index);
            trace_waves(&rings[n], &waves[n], split, field, weight, index, &trace, &running);
            add_ring(job, &rings[n], &waves[n], split, field, weight, index, &running);
        }
    }
    finish(job, &running, sums);
    find_unresolved(job, pass, &trace, sums);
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
