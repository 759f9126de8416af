/* The integrals around a group of rings, each by the cheapest way that meets the tolerance. The
 * choice depends on the ring's reach, the greatest |beta t|, and its depth, ln(size / tolerance):
 *
 *   whole and undamped       the waves from the ends alone
 *   reach above the depth    the expansion about the far end, and the waves from the ends
 *   below it                 the power series, unless that would lose too many digits
 *   else                     quadrature of the smooth and the exponential term of eta
 *
 * Each stage runs over all the vectors that need it, so that their long chains of roots and
 * divisions overlap. */
#ifndef ETAWAKE_ROMBERG_RING_SOLVE_H
#define ETAWAKE_ROMBERG_RING_SOLVE_H

#include <float.h>

#include "solver/romberg/end_waves.h"
#include "solver/romberg/ring_expansion.h"
#include "solver/romberg/ring_series.h"
#include "solver/romberg/ring_smooth.h"
#include "solver/romberg/ring_wave.h"

/* No way is tried at less depth than this, where its bounds would not hold. */
#define LEAST_EXCESS 400.0

/* The expansion errs by about size exp(-reach)/reach, so it serves a little short of the depth:
 * by this part of it, up to the second figure. */
#define EXPANSION_LEAD 0.085
#define GREATEST_LEAD 1.5

/* The rounding of the expansion, in units of its first term. */
#define EXPANSION_ROUNDING (32 * DBL_EPSILON)

/* Without damping, beta is imaginary and h is its wave alone, or beta is real and h is half the
 * wave of -|t|. Over the ring's size, the rest is below this many times beta's angle from that
 * axis. The field has the logarithm of a ring that nearly touches t = 0. */
#define UNDAMPED_GAIN 40.0

/* The first term that either way leaves out is below a quarter of the tolerance. */
#define TERM_MARGIN (2 * M_LN2)

enum { GROUP = FIRST_INTERVALS / LANES };

/* A vector of rings, the way that each is done, and their results. */
typedef struct ring_task {
    ring_lanes ring;
    vreal excess; /* exp(depth) */
    vreal depth;  /* which may be up to 0.06 too great */
    vbits by_expansion;
    vbits by_series;
    vbits by_quadrature;
    bool screens; /* whether all are whole, and have a real beta */
    vbits with_end_waves;
    vreal wave_depth; /* after damping */

    ring_integrals integrals;
    vreal error[ERROR_KINDS]; /* in phi/phi_0 and r^2 E */
    vbits wavy;               /* the lanes whose waves are above the tolerance, and are included */
} ring_task;

/* The vectors of a group that need a stage. */
typedef struct task_list {
    int count;
    ring_task *tasks[GROUP];
} task_list;

VECTOR_INLINE void list_if_any(task_list *list, ring_task *task, vbits lanes)
{
    list->tasks[list->count] = task;
    list->count += vany(lanes);
}

/* Sets the ways of a vector that has damped rings. Returns their errors, over their size. */
VECTOR_INLINE vreal choose_damped(const ray_job *job, ring_task *task, vreal depth, bool split,
                                  bool field)
{
    const ring_lanes *ring = &task->ring;
    vreal reach = ring_reach(ring);
    vreal lead = vmin(EXPANSION_LEAD * depth, vsplat(GREATEST_LEAD));
    vbits narrow = vless(reach, vmin(depth - lead, vsplat(MAX_DEPTH)));
    vreal near = vkeep(narrow, reach);
    vreal by_series = series_rounding(ring, near, split, field);
    vreal by_expansion = vexp_bound(-lead - near);
    vreal error = vmin(by_series, by_expansion);
    vbits allowed = narrow & vless(error * task->excess, vsplat(job->meeting_allowance));
    task->by_series = allowed & vless(by_series, by_expansion);
    task->by_expansion = ~narrow | (allowed & ~task->by_series);
    task->by_quadrature = narrow & ~allowed;
    vreal height = vreciprocal_root_bound(reach * (1.0 + ring->size * ring->gap) + 1.0);
    return vselect(narrow, vkeep(allowed, error), EXPANSION_ROUNDING * height);
}

VECTOR_INLINE void choose_ways(const ray_job *job, ring_task *task, bool split, bool field)
{
    const ring_lanes *ring = &task->ring;
    vreal gain = ring_field_gain(job, ring);
    vreal excess = ring->size * (1 / job->ring_tolerance[POTENTIAL]);
    if (field) {
        excess = vmax(excess, ring->size * gain * (1 / job->ring_tolerance[FIELD]));
    }
    task->excess = vmax(excess, vsplat(LEAST_EXCESS));
    vreal depth = vlog_bound(task->excess);
    vreal error = UNDAMPED_GAIN * ring->turn.im;
    task->screens = !split && !job->waves_apart && !vany(vless(vsplat(1.0), error * task->excess));
    error = task->screens ? error : UNDAMPED_GAIN * ring->turn.re;
    if (split || vany(vless(vsplat(1.0), error * task->excess))) {
        error = choose_damped(job, task, depth, split, field);
    } else {
        task->by_series = task->by_expansion = task->by_quadrature = (vbits){0};
    }
    task->error[POTENTIAL] = job->ring_tolerance[POTENTIAL] + error * ring->size;
    task->error[FIELD] = job->ring_tolerance[FIELD] + error * ring->size * gain;
    task->depth = depth + TERM_MARGIN;
    task->integrals = (ring_integrals){{0}, {0}, {0}};

    /* A wave is up to 2 size high, less its damping, and has half the tolerance. */
    task->wave_depth = depth + 2 * M_LN2 + end_exponent(ring, split ? BOTTOM : TOP).re;
    vbits wavy = vless(vsplat(0.0), task->wave_depth);
    wavy = split || task->screens ? wavy : wavy & ring_behind(ring);
    vbits has_waves = task->by_series | task->by_quadrature;
    task->with_end_waves = wavy & (job->waves_apart ? has_waves : ~has_waves);
    task->wavy = job->waves_apart ? (vbits){0} : wavy;
}

VECTOR_INLINE void add_expansions(const ray_job *job, const task_list *list, bool split, bool field)
{
    expansion_start starts[GROUP];
    vreal care = {0};
    for (int n = 0; n < list->count; n++) {
        const ring_task *task = list->tasks[n];
        care = vmax(expansion_begin(&task->ring, task->by_expansion, task->excess, task->depth,
                                    split, &starts[n]),
                    care);
    }
    int terms = erfc_terms_for(vlargest(care));
    for (int n = 0; n < list->count; n++) {
        expansion_find_first(&starts[n], terms);
    }
    for (int n = 0; n < list->count; n++) {
        ring_task *task = list->tasks[n];
        ring_integrals found = ring_expansion(job->rules, &task->ring, &starts[n], split, field);
        ring_integrals_add(&task->integrals, &found, task->by_expansion, 1.0, field);
    }
}

VECTOR_INLINE void add_series(const ray_job *job, const task_list *list, bool split, bool field)
{
    series_start starts[GROUP];
    for (int n = 0; n < list->count; n++) {
        starts[n] = series_begin(&list->tasks[n]->ring, list->tasks[n]->by_series, split);
    }
    for (int n = 0; n < list->count; n++) {
        ring_task *task = list->tasks[n];
        ring_integrals found = {{0}, {0}, {0}};
        vreal depth = vmin(task->depth, vsplat(MAX_DEPTH + 0.5));
        if (field) {
            found = ring_series_with_field(job->rules, &task->ring, &starts[n], depth, split);
        } else {
            found.value = ring_series(job->rules, &task->ring, &starts[n], depth, split);
        }
        ring_integrals_add(&task->integrals, &found, task->by_series, 1.0, field);
    }
}

/* The waves of the lanes of the mask. `depth` is that of the waves, after damping. */
VECTOR_INLINE ring_integrals ring_end_waves(const ring_lanes *ring, vbits lanes, vreal depth,
                                            bool split, bool field)
{
    depth = vmin(depth, vsplat(MAX_DEPTH));
    double deepest = vlargest(vkeep(lanes, depth));
    end_wave waves[RING_ENDS] = {0};
    bool bottom = split;
    if (split) {
        waves[BOTTOM] = split_ring_wave(ring, field);
    } else {
        vreal diameter = ring_diameter(ring);
        vbits wide = lanes & vless(vmax(depth, vsplat(2.0)), diameter);
        vbits thin = lanes & ~wide;
        bottom = vany(wide);
        if (bottom) {
            whole_ring_waves(ring, vselect(wide, diameter, vsplat(1 / TINY)), exp(-deepest), field,
                             waves);
        }
        if (vany(thin)) {
            end_wave wave = thin_ring_wave(ring, vkeep(thin, diameter), deepest, field);
            waves[TOP].value = vc_select(thin, wave.value, waves[TOP].value);
            waves[TOP].moment = vc_select(thin, wave.moment, waves[TOP].moment);
        }
    }
    ring_means means = {0};
    for (int end = bottom ? BOTTOM : TOP; end <= (split ? BOTTOM : TOP); end++) {
        vcomplex exponent = end_exponent(ring, end);
        vcomplex carrier =
            deepest < ROUGH_DEPTH ? wave_exp(exponent, true) : wave_exp(exponent, false);
        means.value = vc_add(means.value, vc_multiply(carrier, waves[end].value));
        if (field) {
            means.moment = vc_add(means.moment, vc_multiply(carrier, waves[end].moment));
        }
    }
    means.slope = means.value;
    return ring_integrals_of(ring, &means, field);
}

/* Returns the error scale of ring_smooth.h. */
VECTOR_INLINE vreal ring_quadrature(const ray_job *job, const ring_lanes *ring, bool split,
                                    bool field, ring_integrals *integrals, uint64_t *evaluations)
{
    vreal angle = ring_angle(ring);
    vreal error_scale = ring_smooth(job, ring, angle, split, field, integrals, evaluations);
    wave_lanes wave;
    wave_prepare(job, ring, split, field, &wave);
    if (wave.depth > 0.0) {
        ring_wave(job, ring, angle, &wave, split, field, integrals, evaluations);
    }
    return error_scale;
}

/* This is not inlined, which keeps the common loop small. Each of its four calls is a copy for
 * constant arguments. */
static __attribute__((noinline)) void add_quadrature(const ray_job *job, ring_task *task,
                                                     bool split, uint64_t *evaluations)
{
    vbits lanes = task->by_quadrature;
    ring_lanes own = task->ring; /* the other lanes get no size, and so ask for no work */
    own.size = vselect(lanes, own.size, vsplat(TINY));
    ring_integrals integrals;
    vreal error_scale;
    if (split) {
        error_scale = job->field ? ring_quadrature(job, &own, true, true, &integrals, evaluations)
                                 : ring_quadrature(job, &own, true, false, &integrals, evaluations);
    } else {
        error_scale = job->field
                          ? ring_quadrature(job, &own, false, true, &integrals, evaluations)
                          : ring_quadrature(job, &own, false, false, &integrals, evaluations);
    }
    ring_integrals_add(&task->integrals, &integrals, lanes, 1.0, job->field);
    vreal scale = vkeep(lanes, NORMALISATION * error_scale * own.size);
    task->error[POTENTIAL] += scale * ring_levels[job->level].error[POTENTIAL];
    task->error[FIELD] += scale * ring_field_gain(job, &own) * ring_levels[job->level].error[FIELD];
}

/* If the job takes the waves apart, the integrals lack those of end_waves.h. */
VECTOR_INLINE void rings_solve(const ray_job *job, ring_task tasks[static GROUP], bool split,
                               bool field, uint64_t *evaluations)
{
    task_list wide;
    task_list narrow;
    task_list between;
    task_list wavy;
    wide.count = narrow.count = between.count = wavy.count = 0;
    for (ring_task *task = tasks; task < tasks + GROUP; task++) {
        choose_ways(job, task, split, field);
        list_if_any(&wide, task, task->by_expansion);
        list_if_any(&narrow, task, task->by_series);
        list_if_any(&between, task, task->by_quadrature);
        list_if_any(&wavy, task, task->with_end_waves);
    }
    *evaluations += FIRST_INTERVALS;
    add_expansions(job, &wide, split, field);
    add_series(job, &narrow, split, field);
    for (int n = 0; n < between.count; n++) {
        add_quadrature(job, between.tasks[n], split, evaluations);
    }
    for (int n = 0; n < wavy.count; n++) {
        ring_task *task = wavy.tasks[n];
        ring_lanes behind = task->ring;
        behind.a = split ? behind.a : -vabs(behind.a);
        ring_integrals waves =
            ring_end_waves(&behind, task->with_end_waves, task->wave_depth, split, field);
        waves.slope = split ? waves.slope : vflip(waves.slope, -task->ring.a);
        ring_integrals_add(&task->integrals, &waves, task->with_end_waves,
                           job->waves_apart ? -1.0
                           : task->screens  ? 0.5
                                            : 1.0,
                           field);
    }
}

#endif
