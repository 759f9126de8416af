/* The kernel of rays.h. */
#include "solver/romberg/ray_trace.h"
#include "solver/romberg/ring_place.h"
#include "solver/romberg/ring_solve.h"

typedef struct running_sums {
    vreal classes[INTEGRANDS][NODE_CLASSES / LANES];
    vreal ring_error[ERROR_KINDS];
    vreal rounding_squared[ERROR_KINDS];
    vreal common_rounding[ERROR_KINDS][2];
    uint64_t eta_evaluations;
} running_sums;

/* Records the ring's two waves, and how an error in beta t would change them. By stationary phase
 * each has the height |beta| (pi |beta b|/2)^(-1/2), and no more than |beta|. */
VECTOR_INLINE void trace_waves(const ray_job *job, const ring_task *task, bool split, bool field,
                               vreal weight, int index, wave_trace *trace, running_sums *sums)
{
    const ring_lanes *ring = &task->ring;
    vbits wavy = task->wavy;
    vstore(trace->size + index, ring->size);
    vstore(trace->angle + index, ring->turn.im - ring->turn.re);
    vstore(trace->field_gain + index, ring_field_gain(job, ring));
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
    vreal undamped =
        vkeep(wavy, weight * ring->size * vreciprocal_root_bound(1.0 + 1.5 * ring->size * ring->b));
    vreal change = {0};
    vcomplex swing = {{0}, {0}};
    for (int end = BOTTOM; end <= last; end++) {
        vcomplex exponent = end_exponent(ring, end);
        vreal height = undamped * vexp_bound(vmax(exponent.re, vsplat(-100.0)));
        vstore(trace->height[end] + index, height);
        height *= vmin(1.0 + ring->size * end_extent(ring, end), vsplat(1 / DBL_EPSILON));
        change += height;
        vcomplex turn = job->rounding_is_small ? vc_splat(1.0) : wave_turn(exponent.im, true);
        swing = vc_add(swing, vc_times(turn, height));
    }
    for (int kind = 0; kind <= (int)field; kind++) {
        vreal gain = kind == FIELD ? ring_field_gain(job, ring) : vsplat(1.0);
        sums->rounding_squared[kind] += (gain * change) * (gain * change);
        sums->common_rounding[kind][0] += gain * swing.re;
        sums->common_rounding[kind][1] += gain * swing.im;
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

VECTOR_INLINE void add_ring(const ring_task *found, bool field, vreal weight, int index,
                            running_sums *sums)
{
    const ring_lanes *ring = &found->ring;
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

VECTOR_INLINE void finish(const ray_job *job, const running_sums *running, bool field,
                          ray_sums *sums)
{
    double common = ray_job_common_rounding(job);
    memcpy(sums->classes, running->classes, field ? sizeof sums->classes : sizeof *sums->classes);
    for (int kind = 0; kind <= (int)field; kind++) {
        sums->ring_error[kind] = vsum(running->ring_error[kind]);
        sums->rounding_squared[kind] =
            RANDOM_ROUNDING * RANDOM_ROUNDING * vsum(running->rounding_squared[kind]);
        const vreal *swing = running->common_rounding[kind];
        sums->common_rounding[kind] = CMPLX(common * vsum(swing[0]), common * vsum(swing[1]));
    }
    sums->eta_evaluations = running->eta_evaluations;
}

/* `panel` is as in table_response. */
VECTOR_INLINE void place_group(const ray_job *job, const ray_pass *pass, int first, bool split,
                               const response_panel **panel, ring_task tasks[static GROUP])
{
    const piece_nodes *rule = &job->rules->piece;
    vcomplex responses[GROUP];
    double units[GROUP];
    for (int n = 0, node = first; n < GROUP; n++, node += LANES) {
        node_lanes nodes = nodes_between(job, pass->low, pass->high, vload(rule->from_low + node),
                                         vload(rule->from_high + node), split);
        responses[n] = table_response(job->table, panel, &nodes);
        units[n] = (*panel)->root_unit;
        ring_place_shape(job, &nodes, responses[n].im, &tasks[n].ring);
    }
    for (int n = 0; n < GROUP; n++) {
        ring_place_beta(job, responses[n], units[n], &tasks[n].ring);
    }
}

VECTOR_INLINE void sum_pass(const ray_job *restrict job, const ray_pass *pass, bool split,
                            bool field, ray_sums *sums)
{
    running_sums running = {0};
    wave_trace trace;
    trace.wavy = false;
    const response_panel *panel = response_table_find(job->table, job->table->panels, pass->low);
    int start = 0;
    do {
        ring_task tasks[GROUP];
        place_group(job, pass, pass->first + start, split, &panel, tasks);
        rings_solve(job, tasks, split, field, &running.eta_evaluations);
        for (int n = 0, index = start; n < GROUP; n++, index += LANES) {
            vreal weight = vload(job->rules->piece.slope + pass->first + index);
            trace_waves(job, &tasks[n], split, field, weight, index, &trace, &running);
            if (split && job->waves_apart) {
                trace_residue(&tasks[n].ring, weight, index, &trace);
            }
            add_ring(&tasks[n], field, weight, index, &running);
        }
        start += GROUP * LANES;
    } while (start < pass->count);
    finish(job, &running, field, sums);
    find_unresolved(job, pass, &trace, split, field, sums);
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
