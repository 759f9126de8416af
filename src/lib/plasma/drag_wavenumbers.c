/* The drag's integral over k, where P depends on |k|. All shares use the same values of P. */
#include <math.h>

#include "plasma/drag_task.h"

/* The first panels span this factor, since the integrand is mostly a power of k. */
#define PANEL_RATIO 1000.0

/* G's integrand is about 2k below the weakest screening, so this part of that holds 1e-8 of G. */
#define LOWEST_WAVENUMBER 1e-4

/* Of the witness. Its wings show a resonance that has this part of its size. */
#define WITNESS_SHARE 1e-2

/* A bunch's integrals end where S^2 has fallen to the exponential of minus the square of this. */
#define LAST_PHASE 7.0

/* The modes k_x = start + t along, k_perp = t across. */
typedef struct drag_ray {
    drag_task *task;
    double start;
    double along;
    double across;
    double cutoff[ETAWAKE_MAX_SPECIES]; /* in t, as the rest are */
    double lowest;
    double top; /* of the present panel, which holds no cut-off */
} drag_ray;

/* The species' responses to one wave, summed over all and over those of each share. */
typedef struct wave_sums {
    double complex response;
    double swing;
    double size;
    double absorbed[ETAWAKE_MAX_SPECIES];
    double own_swing[ETAWAKE_MAX_SPECIES];
} wave_sums;

static double carried(const wave_sums *sums, int part, double square)
{
    return drag_carried(sums->response, square, sums->absorbed[part],
                        sums->own_swing[part] / (sums->swing + DBL_MIN));
}

static void add_species(const drag_ray *ray, int index, const double t[static CHEBYSHEV_POINTS],
                        wave_sums sums[static CHEBYSHEV_POINTS])
{
    const drag_task *task = ray->task;
    const plasma_species *species = &task->medium.plasma.species[index];
    double lift = drag_needs_damping(&species->traits)
                      ? task->damping * fabs(task->speed - species->traits.drift)
                      : 0.0;
    mode_batch batch;
    mode_batch_start(&batch, task->medium.speed, true);
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double k_x = ray->start + t[n] * ray->along;
        mode_batch_add(&batch, k_x, t[n] * ray->across, CMPLX(0.0, lift * k_x));
    }
    task->medium.kernel(species, 1, &batch);
    double swings[CHEBYSHEV_POINTS];
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        swings[n] = task->parts->by_carriers ? drag_swing(mode_batch_response(&batch, n)) : 0.0;
        sums[n].response += mode_batch_response(&batch, n);
        sums[n].swing += swings[n];
        sums[n].size += batch.size_re[n] + batch.size_im[n];
    }
    for (int part = 0; part < task->count; part++) {
        bool counts = drag_is_absorbed(task, task->parts[part], index);
        for (int n = 0; n < CHEBYSHEV_POINTS && counts; n++) {
            sums[n].absorbed[part] += batch.p_im[n];
            sums[n].own_swing[part] += swings[n];
        }
    }
}

/* The means round the ring of S^2, and of that times the waves' pull. */
static double form_factor(drag_task *task, double k_x, double k_perp, double *pulling)
{
    double mean = 0.0;
    *pulling = 0.0;
    for (int place = 0; place < task->ring.count; place++) {
        ring_wave wave = bunch_ring_wave(&task->ring, k_x, k_perp, place);
        double form = exp(-wave.phase_squared) / task->ring.count;
        mean += form;
        *pulling += form * wave.pull;
    }
    return mean;
}

static void weigh_by_bunch(const drag_ray *ray, const double t[static CHEBYSHEV_POINTS],
                           adaptive_values samples[static CHEBYSHEV_POINTS])
{
    drag_task *task = ray->task;
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double k_x = ray->start + t[n] * ray->along;
        double pulling = 0.0;
        double form = form_factor(task, k_x, t[n] * ray->across, &pulling);
        samples[n].witness *= form;
        samples[n].noise *= form * (1 + fabs(task->ring.lean) * t[n] * ray->across / k_x);
        for (int part = 0; part < task->count; part++) {
            samples[n].part[part] *= pulling;
        }
    }
    work_spend(&task->work, CHEBYSHEV_POINTS * (uint64_t)task->ring.count);
}

static void integrand(void *context, const double t[static CHEBYSHEV_POINTS],
                      adaptive_values samples[static CHEBYSHEV_POINTS])
{
    const drag_ray *ray = context;
    drag_task *task = ray->task;
    wave_sums sums[CHEBYSHEV_POINTS] = {0};
    for (int index = 0; index < task->medium.plasma.count; index++) {
        add_species(ray, index, t, sums);
    }
    work_spend(&task->work, CHEBYSHEV_POINTS * task->medium.cost);
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double square = ray->start * ray->start + t[n] * t[n];
        double complex response = sums[n].response;
        double factor = 2 * t[n] / (complex_norm(square + response) * (task->by_rows ? square : 1));
        samples[n].witness = factor * (complex_norm(response) + square * creal(response));
        samples[n].noise = factor * square * RESPONSE_NOISE * sums[n].size;
        for (int part = 0; part < task->count; part++) {
            double absorbed = ray->cutoff[part] < ray->top    ? 0.0
                              : task->parts[part].by_carriers ? carried(&sums[n], part, square)
                                                              : sums[n].absorbed[part];
            samples[n].part[part] = factor * square * absorbed;
        }
    }
    if (!bunch_is_point(task->ring.size)) {
        weigh_by_bunch(ray, t, samples);
    }
}

/* The largest cut-off below `above`, or the end of a panel if that is nearer; 0 after the last. */
static double next_end(const drag_ray *ray, double above)
{
    double next = isinf(above) ? 0.0 : above / PANEL_RATIO;
    for (int part = 0; part < ray->task->count; part++) {
        next = ray->cutoff[part] < above ? fmax(next, ray->cutoff[part]) : next;
    }
    return above > ray->lowest ? next : 0.0;
}

/* A ray from k_x = `start`. Little lies far below its least cut-off, or far below `scale`. */
static drag_ray ray_of(drag_task *task, double start, double along, double across, double scale)
{
    drag_ray ray = {task, start, along, across, .lowest = scale};
    bunch_size size = task->ring.size;
    double narrowest = task->ring.count > 1 ? fmin(size.along, size.across)
                                            : hypot(along * size.along, across * size.across);
    for (int part = 0; part < task->count; part++) {
        double k_max = task->parts[part].k_max;
        ray.cutoff[part] = start > 0.0 ? sqrt(fmax((k_max - start) * (k_max + start), 0.0)) : k_max;
        if (!bunch_is_point(size)) {
            ray.cutoff[part] = fmin(ray.cutoff[part], LAST_PHASE / narrowest);
            ray.lowest = fmin(ray.lowest,
                              task->ring.count > 1 ? 1 / fmax(size.along, size.across) : INFINITY);
        }
        ray.lowest = ray.cutoff[part] > 0.0 ? fmin(ray.lowest, ray.cutoff[part]) : ray.lowest;
    }
    ray.lowest *= LOWEST_WAVENUMBER;
    return ray;
}

double drag_next_end(drag_task *task, double above)
{
    drag_ray axis = ray_of(task, 0.0, 1.0, 0.0, task->medium.k_bottom);
    return next_end(&axis, above);
}

void drag_set_slack(const adaptive_values *sizes, double factor, adaptive_rule *rule)
{
    double all = 0.0;
    for (int part = 0; part < rule->parts; part++) {
        all += fabs(sizes->part[part]);
    }
    for (int part = 0; part < rule->parts; part++) {
        double size = fmax(fabs(sizes->part[part]), FAINT_SHARE * all);
        rule->slack[part] = fmax(rule->slack[part], factor * PANEL_SHARE * rule->tolerance * size);
    }
}

static adaptive_sum integrate(drag_ray ray, double weight)
{
    drag_task *task = ray.task;
    adaptive_rule rule = {integrand,
                          &ray,
                          &task->points,
                          &task->work,
                          task->count,
                          task->tolerance,
                          .witness_tolerance = WITNESS_SHARE * task->tolerance};
    drag_set_slack(&task->expected, 1 / weight, &rule);
    adaptive_sum sum = {0};
    ray.top = next_end(&ray, INFINITY);
    while (next_end(&ray, ray.top) > 0.0) {
        adaptive_add(&rule, next_end(&ray, ray.top), ray.top, &sum);
        drag_set_slack(&sum.value, 1.0, &rule);
        ray.top = next_end(&ray, ray.top);
    }
    return sum;
}

adaptive_sum drag_over_wavenumbers(drag_task *task, direction at, double weight)
{
    double sine = sqrt(direction_sine_squared(at));
    return integrate(ray_of(task, 0.0, at.u, sine, task->medium.k_bottom), weight);
}

adaptive_sum drag_over_row(drag_task *task, double k_x, double weight)
{
    return integrate(ray_of(task, k_x, 0.0, 1.0, fmax(k_x, task->medium.k_bottom)), weight);
}
