/* In units of r, phi = exp(-1) + (2/pi) Re int dk_x exp(i k_x x) int k_perp dk_perp J_0(k_perp y)
 * R, with R = 1/(k^2 + P) - 1/(k^2 + 1). Smooth windows end both integrals. What they cut off is
 * confined to the wake's rough places, and shrinks as they widen. */
#include "plain_transform.h"

#include <cerf.h>
#include <math.h>

#include "oracle.h"
#include "plasma/dielectric.h"

enum { PHI, ALONG, ACROSS, CURVATURE, BUNCH_INDUCED, PARTS };
enum { MAX_DEPTH = 44, GRADED_PANELS = 9, MAX_PANELS = 1500000 };

/* A window of this length leaves exp(-25) of a singularity at the distance 1. */
#define WINDOW 100.0

typedef struct parts {
    double complex of[PARTS];
    double size;
} parts;

typedef struct transform {
    dielectric medium;
    gauss_rule rule;
    double x;
    double y;
    double unit; /* 1/r, in the medium's units */
    double ends[2];
    bunch_size bunch;
    double induced_weight; /* the screening length, if that is above 1 */
    double
        stagger; /* moves the panels' ends, so that two solutions cannot miss a resonance alike */
    bool unwindowed[2]; /* where the bunch's factor ends the integral */
    double slope;       /* of the contour, which levels off at `bend` */
    double bend;
    bool on_axis;
    double error; /* that halving may make */
    double complex k_x;
    long panels;
} transform;

typedef parts panel_sum(transform *task, double low, double high);

static void add_parts(parts *sum, parts term)
{
    for (int n = 0; n < PARTS; n++) {
        sum->of[n] += term.of[n];
    }
    sum->size += term.size;
}

static parts refine(transform *task, panel_sum *panel, double low, double high, parts whole,
                    double error, int depth)
{
    double middle = (low + high) / 2;
    parts halves[2] = {panel(task, low, middle), panel(task, middle, high)};
    parts sum = halves[0];
    add_parts(&sum, halves[1]);
    double change = cabs(sum.of[PHI] - whole.of[PHI]) + cabs(sum.of[ALONG] - whole.of[ALONG]) +
                    cabs(sum.of[ACROSS] - whole.of[ACROSS]) +
                    cabs(sum.of[BUNCH_INDUCED] - whole.of[BUNCH_INDUCED]);
    bool settled = change <= error + 1e-12 * sum.size;
    if (!settled && depth == MAX_DEPTH) {
        task->panels = MAX_PANELS; /* which voids the result */
    } else if (!settled && task->panels < MAX_PANELS) {
        sum = refine(task, panel, low, middle, halves[0], error, depth + 1);
        add_parts(&sum, refine(task, panel, middle, high, halves[1], error, depth + 1));
    }
    return sum;
}

/* Panels grow from 0 until they span `widest`. One of them ends at `corner`. */
static parts integrate(transform *task, panel_sum *panel, double end, double widest, double corner,
                       double error)
{
    parts sum = {0};
    double low = 0.0;
    while (low < end && task->panels < MAX_PANELS) {
        double first = fmin(pow(4, -GRADED_PANELS / 2.0), end / 64) / (1 + task->stagger);
        double high = low + fmin(fmax(3 * low, first), widest);
        high = low < corner ? fmin(high, corner) : high;
        add_parts(&sum, refine(task, panel, low, high, panel(task, low, high), error, 0));
        low = high;
    }
    return sum;
}

static parts bunch_terms(const transform *task, double k, double complex p, double weight)
{
    double complex square = task->k_x * task->k_x + k * k;
    double window = task->unwindowed[1] ? 1.0 : erfc(10 * k / task->ends[1] - 5) / 2;
    double complex term = weight * window * exp(-pow(k * task->bunch.across, 2) / 2) / (square + p);
    double bessel = j0(k * task->y);
    double complex induced = -p / square * task->induced_weight;
    return (parts){{term * bessel, -I * task->k_x * term * bessel, term * k * j1(k * task->y),
                    -p * term * bessel, induced * term * bessel},
                   cabs(term) * (1 + cabs(task->k_x) + k + cabs(induced))};
}

static parts across_panel(transform *task, double low, double high)
{
    mode_batch batch;
    mode_batch_start(&batch, task->medium.speed, false);
    for (int n = 0; n < NODES; n++) {
        mode_batch_add(&batch, task->k_x * task->unit,
                       (low + (high - low) * task->rule.place[n]) * task->unit, 0.0);
    }
    dielectric_respond(&task->medium, &batch);
    task->panels++;
    parts sum = {0};
    for (int n = 0; n < NODES; n++) {
        double k = batch.k_perp[n] / task->unit;
        double complex square = task->k_x * task->k_x + k * k;
        double complex p = mode_batch_response(&batch, n) / (task->unit * task->unit);
        if (!bunch_is_point(task->bunch)) {
            add_parts(&sum, bunch_terms(task, k, p, k * (high - low) * task->rule.weight[n]));
            continue;
        }
        double complex term = (1 - p) / ((square + p) * (square + 1)) * k * (high - low) *
                              task->rule.weight[n] * erfc(10 * k / task->ends[1] - 5) / 2;
        double bessel = j0(k * task->y);
        add_parts(&sum, (parts){{term * bessel, -I * task->k_x * term * bessel,
                                 term * k * j1(k * task->y), term * square * bessel},
                                cabs(term) * (1 + cabs(task->k_x) + k)});
    }
    return sum;
}

static parts along_panel(transform *task, double low, double high)
{
    parts sum = {0};
    for (int n = 0; n < NODES; n++) {
        double s = low + (high - low) * task->rule.place[n];
        task->k_x = CMPLX(s, task->slope * fmin(s, task->bend));
        double complex weight =
            CMPLX(1.0, s < task->bend ? task->slope : 0.0) * (high - low) * task->rule.weight[n] *
            cexp(I * task->k_x * task->x) *
            (task->unwindowed[0] ? 2.0 : cerfc(10 * task->k_x / task->ends[0] - 5)) / PI;
        double complex phase = task->k_x * task->bunch.along;
        weight *= cexp(-phase * phase / 2);
        parts row = integrate(task, across_panel, task->ends[1], 2 * PANEL_PHASE / task->y, 0.0,
                              task->error / (30 * cabs(weight) + 1e-9));
        for (int part = 0; part < PARTS; part++) {
            row.of[part] *= weight;
        }
        row.size *= cabs(weight);
        add_parts(&sum, row);
    }
    return sum;
}

/* The side of the real axis that is free of waves, or 0 if streams pass the charge both ways. */
static double free_side(const dielectric *medium)
{
    bool ways[2] = {false, false};
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        ways[own->drift > medium->speed] |= own->kinetic;
    }
    return (double)ways[0] - (double)ways[1];
}

/* A window serves only well outside the bunch, and must pass the waves that arrive there. */
static void end_for_bunch(transform *task, double fineness, double extra)
{
    double wave = 0.0;
    for (int n = 0; n < task->medium.plasma.count; n++) {
        const species_traits *own = &task->medium.plasma.species[n].traits;
        double speed = fabs(task->medium.speed - own->drift);
        wave = hypot(wave, speed > own->along ? own->omega_p / speed / task->unit : 0.0);
    }
    const double places[2] = {fabs(task->x), task->y};
    const double sizes[2] = {task->bunch.along, task->bunch.across};
    for (int n = 0; n < 2; n++) {
        double phase = 1.5 * WINDOW + 8 * wave * (n == 0 ? places[0] : places[0] + 4 * sizes[0]);
        double windowed = fineness * (phase / places[n] + extra);
        double whole = (7.5 + fineness) / sizes[n];
        task->unwindowed[n] = whole <= windowed;
        task->ends[n] = fmin(whole, windowed);
    }
}

static parts transform_at(transform *task, double fineness)
{
    const dielectric *medium = &task->medium;
    double strip = medium->strip_height / task->unit;
    double edge = strip < 40 ? 4 * medium->strip_end / task->unit : 0.0;
    double returning =
        plasma_has_field(&medium->plasma) ? 20 * medium->fastest / medium->narrowest : 0.0;
    task->ends[0] = fineness * (WINDOW + edge + returning);
    task->ends[1] = fineness * (WINDOW / fmax(task->y, 0.1) + edge + returning);
    if (!bunch_is_point(task->bunch)) {
        end_for_bunch(task, fineness, edge + returning);
    }
    task->slope = task->on_axis ? 0.0 : free_side(medium) * 0.03 / fineness;
    task->bend = fmin(1.0, strip > 0.0 ? strip / 20 : 1.0) / 0.03;
    task->panels = 0;
    return integrate(task, along_panel, task->ends[0], 2 * PANEL_PHASE / fabs(task->x), task->bend,
                     task->error);
}

static solution solve_point(const wake_case *wake, double x, double y, double accuracy,
                            bool on_axis, plain_errors *errors)
{
    double r = hypot(x, y);
    transform task = {.rule = gauss_rule_make(),
                      .x = x / r,
                      .y = y / r,
                      .on_axis = on_axis,
                      .error = accuracy / 10};
    etawake_plasma *plasma = case_plasma(wake);
    dielectric_make(plasma, wake->speed, isa_best(), &task.medium);
    task.unit = 1 / (r * task.medium.k_unit);
    parts coarse = transform_at(&task, 1.0);
    parts fine = task.panels < MAX_PANELS ? transform_at(&task, 1.7) : coarse;
    etawake_plasma_free(plasma);
    double change[PARTS];
    for (int n = 0; n < PARTS; n++) {
        change[n] = task.panels < MAX_PANELS ? fabs(creal(fine.of[n] - coarse.of[n])) : INFINITY;
    }
    *errors = (plain_errors){change[PHI], change[ALONG] + change[ACROSS], change[CURVATURE]};
    double ratio = exp(-1.0) + creal(fine.of[PHI]);
    return (solution){.ratio = ratio,
                      .induced = (ratio - 1) / r,
                      .r2_ex = 2 * exp(-1.0) * task.x + creal(fine.of[ALONG]),
                      .r2_ey = 2 * exp(-1.0) * task.y + creal(fine.of[ACROSS]),
                      .density = (creal(fine.of[CURVATURE]) - exp(-1.0)) / (4 * PI * r * r * r)};
}

solution plain_transform(const wake_case *wake, double x, double y, double accuracy,
                         plain_errors *errors)
{
    return solve_point(wake, x, y, accuracy, false, errors);
}

solution plain_transform_on_axis(const wake_case *wake, double x, double y, double accuracy,
                                 plain_errors *errors)
{
    return solve_point(wake, x, y, accuracy, true, errors);
}

static bunch_values bunch_values_of(transform *task, double r, double fineness)
{
    parts sum = transform_at(task, fineness);
    double unit = task->panels < MAX_PANELS ? 1 / r : NAN;
    return (bunch_values){unit * creal(sum.of[PHI]),
                          unit / task->induced_weight * creal(sum.of[BUNCH_INDUCED]),
                          {unit / r * creal(sum.of[ALONG]), unit / r * creal(sum.of[ACROSS]), 0.0},
                          .density = unit / (4 * PI * r * r) * creal(sum.of[CURVATURE])};
}

bunch_values plain_bunch_transform(const wake_case *wake, bunch_size size, double x, double y,
                                   double accuracy, bunch_values *coarse)
{
    double r = fmax(hypot(x, y), fmin(size.along, size.across));
    transform task = {.rule = gauss_rule_make(),
                      .x = x / r,
                      .y = y / r,
                      .bunch = {size.along / r, size.across / r},
                      .error = accuracy / 10};
    etawake_plasma *plasma = case_plasma(wake);
    dielectric_make(plasma, wake->speed, isa_best(), &task.medium);
    task.unit = 1 / (r * task.medium.k_unit);
    task.induced_weight = fmax(bunch_screening_length(wake) / r, 1.0);
    *coarse = bunch_values_of(&task, r, 1.0);
    task.error /= 16;
    task.stagger = 0.7;
    bunch_values fine = isnan(coarse->phi) ? *coarse : bunch_values_of(&task, r, 1.7);
    etawake_plasma_free(plasma);
    return fine;
}
