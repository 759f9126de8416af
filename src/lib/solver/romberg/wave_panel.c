/* Each wave adds Im int f exp(psi) dx, with x from -1 to 1 across the panel. f and psi are smooth,
 * however many times exp(psi) turns, and are sampled at Chebyshev's points.
 *
 * Where psi changes slowly, the rule is Clenshaw and Curtis's. Where it changes fast it is Levin's:
 * if p' + psi' p = f, the integral is the change of p exp(psi) from end to end. The one solution
 * that does not oscillate is found by repeating p <- (f - p')/psi', at a cost that does not grow
 * with psi'. A panel that is neither, as near a point of stationary phase, counts in full as error,
 * so that it is halved. */
#include "solver/romberg/wave_panel.h"

#include "solver/romberg/end_waves.h"
#include "solver/romberg/ring_place.h"

/* Rates of psi. Below the first, a wave's Chebyshev terms have begun to fall by the last ones.
 * Above the second, Levin's iteration gains from the start. */
#define SLOW_RATE 12.0
#define FAST_RATE 10.0

/* Terms 16 to 29 are mistaken for ones with nearly the same integrals, so the error is at most a
 * tenth of the last four terms, even where they fall only as n^-2. */
#define TAIL_TO_ERROR 0.25

/* A wave that is this far below the aim is not integrated, and counts as error. */
#define NEGLIGIBLE_WAVE (1.0 / 16)

/* Up to this 2|z| a whole ring may be taken as thin, and from MAX_DEPTH on as wide. */
#define THIN_DIAMETER 64.0

/* The rounding of rays.h has room for terms of Phi this many times its size. Near Mach 1 they
 * cancel further, and the phase loses digits in proportion. */
#define USUAL_CANCELLATION 8.0

enum { VECTORS = WAVE_NODES / LANES, LAST = WAVE_NODES - 1, MAX_ITERATIONS = 14 };

typedef struct samples {
    double re[WAVE_NODES];
    double im[WAVE_NODES];
} samples;

typedef struct sampled_wave {
    samples psi;
    samples f[INTEGRANDS];
    double inner_phase;              /* the most that f holds of its own */
    double cancellation[WAVE_NODES]; /* in Phi, over the usual; at least 1 */
} sampled_wave;

VECTOR_INLINE vcomplex sample_at(const samples *from, int n)
{
    return vc_load(from->re + n, from->im + n);
}

VECTOR_INLINE void sample_put(samples *to, int n, vcomplex value)
{
    vc_store(to->re + n, to->im + n, value);
}

VECTOR_INLINE double largest_size(const samples *values)
{
    vreal largest = {0};
    for (int n = 0; n < WAVE_NODES; n += LANES) {
        vcomplex value = sample_at(values, n);
        largest = vmax(largest, vabs(value.re) + vabs(value.im));
    }
    return vlargest(largest);
}

/* The sum of the sizes of the last Chebyshev terms. */
VECTOR_INLINE double tail_of(const wave_nodes *rule, const samples *values)
{
    double tail = 0.0;
    for (int term = 0; term < WAVE_TAIL; term++) {
        vcomplex sum = {{0}, {0}};
        for (int n = 0; n < WAVE_NODES; n += LANES) {
            sum = vc_add(sum, vc_times(sample_at(values, n), vload(rule->tail[term] + n)));
        }
        tail += fabs(vsum(sum.re)) + fabs(vsum(sum.im));
    }
    return tail;
}

VECTOR_INLINE void differentiate(const wave_nodes *rule, const samples *values,
                                 vcomplex slopes[static VECTORS])
{
#pragma GCC unroll 8
    for (int n = 0; n < VECTORS; n++) {
        slopes[n] = (vcomplex){{0}, {0}};
    }
    for (int node = 0; node < WAVE_NODES; node++) {
        double re = values->re[node] - values->re[LAST / 2];
        double im = values->im[node] - values->im[LAST / 2];
#pragma GCC unroll 8
        for (int n = 0; n < VECTORS; n++) {
            vreal column = vload(rule->derivative[node] + (ptrdiff_t)n * LANES);
            slopes[n].re += re * column;
            slopes[n].im += im * column;
        }
    }
}

/* A bound on |exp(psi)| that allows for a peak between the nodes. */
VECTOR_INLINE double carrier_bound(const samples *psi)
{
    double peak = -INFINITY;
    for (int n = 0; n < LAST; n++) {
        double step = fabs(psi->re[n + 1] - psi->re[n]);
        double raised = (psi->re[n] + psi->re[n + 1] + 3 * step) / 2;
        peak = raised < peak ? peak : raised;
    }
    return peak > 0.0 ? 1.0 : exp(peak);
}

/* ---- The two rules ---- */

/* What one wave adds to one integrand. */
typedef struct wave_share {
    double value;
    double complex p[2]; /* at the edges */
    double error;
    double rounding_squared;
    double complex sensitivity; /* to a relative error in beta t that all nodes share */
} wave_share;

/* What the rules need to know of psi. */
typedef struct wave_phase {
    double bound; /* on |exp(psi)| */
    double size;  /* of psi */
    double least_rate;
    double greatest_rate;
    vcomplex carrier[VECTORS];
    vreal gain[VECTORS]; /* 1 + |psi|, and the phase within f, both times the cancellation */
    vcomplex over_rate[VECTORS];
    double roughness; /* what the nodes miss of psi, beyond its rounding */
} wave_phase;

VECTOR_INLINE void study_phase(const wave_nodes *rule, const sampled_wave *wave, wave_phase *phase)
{
    const samples *psi = &wave->psi;
    differentiate(rule, psi, phase->over_rate);
    vreal least = vsplat(INFINITY);
    vreal greatest = {0};
    for (int n = 0; n < VECTORS; n++) {
        vreal norm = vc_norm(phase->over_rate[n]);
        least = vmin(least, norm);
        greatest = vmax(greatest, norm);
        phase->over_rate[n] = vc_reciprocal(phase->over_rate[n]);
        vcomplex exponent = sample_at(psi, n * LANES);
        phase->carrier[n] = wave_exp(exponent, false);
        phase->gain[n] = 1.0 + (wave->inner_phase + vsqrt(vc_norm(exponent))) *
                                   vload(wave->cancellation + (ptrdiff_t)n * LANES);
    }
    phase->least_rate = sqrt(-vlargest(-least));
    phase->greatest_rate = sqrt(vlargest(greatest));
    phase->size = largest_size(psi);
    phase->roughness = fmax(tail_of(rule, psi) - 2 * RANDOM_ROUNDING * phase->size, 0.0);
}

VECTOR_INLINE wave_share slow_wave(const wave_nodes *rule, const samples *f,
                                   const wave_phase *phase)
{
    samples wave;
    vreal sum = {0};
    vreal squares = {0};
    vreal largest = {0};
    vcomplex swing = {{0}, {0}};
    for (int n = 0; n < VECTORS; n++) {
        vcomplex value = vc_multiply(sample_at(f, n * LANES), phase->carrier[n]);
        sample_put(&wave, n * LANES, value);
        vreal weight = vload(rule->weight + (ptrdiff_t)n * LANES);
        sum += weight * value.im;
        value = vc_times(value, phase->gain[n]);
        largest = vmax(largest, vc_norm(value));
        value = vc_times(value, weight);
        squares += vc_norm(value);
        swing = vc_add(swing, value);
    }
    double noise = 2 * RANDOM_ROUNDING * sqrt(vlargest(largest));
    double tail = tail_of(rule, &wave);
    return (wave_share){.value = vsum(sum),
                        .error = tail < noise ? 0.0 : TAIL_TO_ERROR * tail,
                        .rounding_squared = RANDOM_ROUNDING * RANDOM_ROUNDING * vsum(squares),
                        .sensitivity = CMPLX(vsum(swing.re), vsum(swing.im))};
}

/* Leaves in `p` the iterate that changed least, and returns that change. */
VECTOR_INLINE double iterate(const wave_nodes *rule, const samples *f, const wave_phase *phase,
                             double aim, samples *p)
{
    for (int n = 0; n < VECTORS; n++) {
        sample_put(p, n * LANES, vc_multiply(sample_at(f, n * LANES), phase->over_rate[n]));
    }
    double change = INFINITY;
    for (int round = 0; round < MAX_ITERATIONS && change > aim; round++) {
        vcomplex next[VECTORS];
        differentiate(rule, p, next);
        vreal largest = {0};
        for (int n = 0; n < VECTORS; n++) {
            next[n] =
                vc_multiply(vc_subtract(sample_at(f, n * LANES), next[n]), phase->over_rate[n]);
            largest = vmax(largest, vc_norm(vc_subtract(next[n], sample_at(p, n * LANES))));
        }
        double own = sqrt(vlargest(largest));
        if (!(own < change)) {
            break;
        }
        change = own;
        for (int n = 0; n < VECTORS; n++) {
            sample_put(p, n * LANES, next[n]);
        }
    }
    return change;
}

/* An error e in the equation for p, of degree 15, puts the integral out by e/psi' at each end. It
 * is up to `spread` times more where e itself oscillates at the rate of psi: its own derivative at
 * an end is at most 15^2 e, and the whole integral of it is at most about e/2. */
VECTOR_INLINE wave_share fast_wave(const wave_nodes *rule, const samples *f,
                                   const wave_phase *phase, double aim)
{
    double spread = fmin(phase->least_rate / 2, LAST * LAST / phase->least_rate);
    double to_error = (2 + spread) * phase->bound;
    samples p;
    double change = iterate(rule, f, phase, aim / (4 * to_error), &p);
    double size = largest_size(&p);
    double noise = 2 * RANDOM_ROUNDING * size * (2 + spread * phase->size);
    double missed = change + tail_of(rule, &p);
    wave_share share = {.error = (missed < noise ? 0.0 : to_error * missed) +
                                 spread * phase->bound * size * phase->roughness};
    double rounding = RANDOM_ROUNDING * size * phase->bound * (1 + spread / 2 * phase->size);
    share.rounding_squared = 2 * rounding * rounding;
    share.p[0] = CMPLX(p.re[0], p.im[0]);
    share.p[1] = CMPLX(p.re[LAST], p.im[LAST]);
    return share;
}

VECTOR_INLINE wave_edge edge_at(const wave_phase *phase, int node)
{
    const vcomplex *carrier = &phase->carrier[node / LANES];
    int lane = node % LANES;
    return (wave_edge){.carrier = CMPLX(carrier->re[lane], carrier->im[lane]),
                       .gain = fmin(phase->gain[node / LANES][lane], 1 / DBL_EPSILON)};
}

/* Adds one wave. If it is not `sampled`, f is only a bound. */
static void add_wave(const ray_job *job, const wave_panel *panel, const sampled_wave *wave, int end,
                     bool sampled, wave_integral *found)
{
    const wave_nodes *rule = &job->rules->wave;
    wave_phase phase;
    phase.bound = carrier_bound(&wave->psi);
    int last = ray_job_last_integrand(job);
    double heights[INTEGRANDS] = {0};
    bool matters = false;
    for (int part = POTENTIAL; part <= last; part++) {
        heights[part] = 2 * largest_size(&wave->f[part]) * phase.bound;
        matters |= !(heights[part] < NEGLIGIBLE_WAVE * panel->aim[error_kind_of(part)]);
    }
    if (sampled && matters) {
        study_phase(rule, wave, &phase);
    }
    if (!sampled || !matters ||
        !(phase.least_rate > FAST_RATE || phase.greatest_rate < SLOW_RATE)) {
        for (int part = 0; part < INTEGRANDS; part++) {
            found->truncation[error_kind_of(part)] += heights[part];
        }
        return;
    }
    bool fast = phase.least_rate > FAST_RATE;
    found->low[end] = edge_at(&phase, 0);
    found->high[end] = edge_at(&phase, LAST);
    for (int part = POTENTIAL; part <= last; part++) {
        int kind = error_kind_of(part);
        const samples *f = &wave->f[part];
        wave_share share =
            fast ? fast_wave(rule, f, &phase, panel->aim[kind]) : slow_wave(rule, f, &phase);
        found->value[part] += share.value;
        found->low[end].p[part] = share.p[0];
        found->high[end].p[part] = share.p[1];
        found->truncation[kind] += share.error;
        found->rounding_squared[kind] += share.rounding_squared;
        found->common_rounding[kind] += ray_job_common_rounding(job) * share.sensitivity;
    }
}

/* ---- Sampling ---- */

VECTOR_INLINE void sample_wave(const ring_lanes *ring, end_wave factors, int end, double length,
                               bool field, int n, sampled_wave *wave)
{
    vcomplex beta = vc_times(ring->turn, ring->size);
    vcomplex scale = vc_scale(beta, NORMALISATION * M_PI * length / 2);
    vcomplex f = vc_multiply(scale, factors.value);
    sample_put(&wave->psi, n, end_exponent(ring, end));
    sample_put(&wave->f[POTENTIAL], n, f);
    if (field) {
        vcomplex moment = vc_multiply(scale, factors.moment);
        sample_put(&wave->f[FIELD_X], n, vc_times(vc_multiply(beta, f), -ring->x_factor));
        sample_put(&wave->f[FIELD_Y], n, vc_times(vc_multiply(beta, moment), -ring->y_factor));
    }
}

void KERNEL(wave_panel_integrate)(const ray_job *job, const wave_panel *panel, wave_integral *found)
{
    const wave_nodes *rule = &job->rules->wave;
    bool split = direction_distance(panel->low, job->crossing) > 0.0;
    double length = direction_distance(panel->low, panel->high);
    ring_lanes rings[VECTORS];
    vreal narrowest = vsplat(INFINITY);
    vreal widest = {0};
    for (int n = 0; n < VECTORS; n++) {
        int node = n * LANES;
        node_lanes nodes = nodes_between(job, panel->low, panel->high, vload(rule->from_low + node),
                                         vload(rule->from_high + node), split);
        vcomplex response = panel_response(panel->response, place_in(panel->response, &nodes));
        response.im = on_damped_side(panel->response, response.im);
        ring_place_beta(job, response, panel->response->root_unit, &rings[n]);
        ring_place_shape(job, &nodes, response.im, &rings[n]);
        narrowest = vmin(narrowest, ring_diameter(&rings[n]));
        widest = vmax(widest, ring_diameter(&rings[n]));
    }
    bool wide = !split && -vlargest(-narrowest) > MAX_DEPTH;
    bool thin = !split && !wide && vlargest(widest) < THIN_DIAMETER;
    sampled_wave waves[RING_ENDS];
    double terms = job->r * sqrt(panel->response->term_size / USUAL_CANCELLATION); /* as a beta */
    for (int n = 0; n < VECTORS; n++) {
        const ring_lanes *ring = &rings[n];
        end_wave bound = {{vsplat(M_PI), {0}}, {vsplat(M_PI), {0}}};
        end_wave factors[RING_ENDS] = {bound, bound};
        if (split) {
            factors[BOTTOM] = split_ring_wave(ring, job->field);
        } else if (wide) {
            whole_ring_waves(ring, ring_diameter(ring), DBL_EPSILON / 2, job->field, factors);
        } else if (thin) {
            factors[TOP] = thin_ring_wave(ring, ring_diameter(ring), MAX_DEPTH, job->field);
        }
        vreal excess = vmax(terms / ring->size, vsplat(1.0));
        for (int end = BOTTOM; end <= TOP; end++) {
            vstore(waves[end].cancellation + (ptrdiff_t)n * LANES,
                   vmin(excess * excess, vsplat(1 / DBL_EPSILON)));
            sample_wave(ring, factors[end], end, length, job->field, n * LANES, &waves[end]);
        }
    }
    waves[BOTTOM].inner_phase = 0.0;
    waves[TOP].inner_phase = thin ? vlargest(widest) : 0.0;
    *found = (wave_integral){0};
    if (split || wide) {
        add_wave(job, panel, &waves[BOTTOM], BOTTOM, true, found);
    }
    if (!split) {
        add_wave(job, panel, &waves[TOP], TOP, wide || thin, found);
    }
}
