#include "solver/crossed/drag_sum.h"

#include "math/graded.h"

/* At a coarseness of 1: the e-foldings of a panel of slopes and of rises, and the length of one in
 * k_x over the distance of the nearest resonance from the real axis. Landau damping sets in steeply
 * with the slope. */
#define SLOPE_FOLDINGS 1.4
#define RISE_FOLDINGS 2.5
#define PANEL_WIDTHS 4.3

/* The sphere |k| = k_max is blurred in ln k by a Gaussian, or else the sum along a ray would have a
 * step where a resonance leaves it. The variance is this times eta, so the blur goes with the
 * damping. The Gaussian ends at the second number of widths, and a panel in k_x spans at most the
 * third, times the coarseness. */
#define BLUR_VARIANCE 0.5
#define BLUR_WIDTHS 6.0
#define BLUR_PANEL 9.0

/* Waves count for less from the first factor below the slowest that matter, and from a pull that is
 * the second factor below the whole. The first panel ends at the third below the slowest. */
#define FADED_BELOW 10.0
#define FAINT_BELOW 60.0
#define LOWEST_BELOW 100.0

/* Of the sine of the field's angle. Below the first, the sideways pulls of opposite slopes cancel
 * to a small part of each; they then get the same nodes, so that their errors cancel too. Slow
 * plasma waves pull sideways down to a k_x that goes as the sine, and below the second they do not
 * count. */
#define SMALL_SINE 0.1
#define NEGLIGIBLE_SINE 1e-5

/* A wave whose phase speed along the field is z thermal speeds is damped at a part of its frequency
 * that is above this times exp(-z^2/4), wherever that part matters. */
#define LANDAU_WIDTH 0.4

/* Harmonics merge when their width is this many gaps, over the coarseness. */
#define MERGING_WIDTH 1.4

/* S^2 is below exp(-36) beyond this many inverse sizes. */
#define BUNCH_CUTOFF 6.0

/* ---- Panels ---- */

typedef struct panel_nodes {
    double high;
    double place[GRADED_NODES];
    double weight[GRADED_NODES];
} panel_nodes;

/* Gauss's rule in the variable if `low` is 0, in its inverse if `high` is infinite, and otherwise
 * in its logarithm. */
static panel_nodes panel_between(double low, double high)
{
    graded_rule unit = {0.0, 1.0, .growth = 1.0};
    (void)graded_next(&unit);
    panel_nodes nodes = {.high = high};
    double span = low > 0.0 ? log(high / low) : 0.0;
    for (int n = 0; n < GRADED_NODES; n++) {
        double u = unit.place[n];
        nodes.place[n] = low == 0.0 ? high * u : isinf(high) ? low / u : low * exp(span * u);
        nodes.weight[n] =
            unit.weight[n] * nodes.place[n] * (low == 0.0 || isinf(high) ? 1 / u : span);
    }
    return nodes;
}

/* ---- The rays ---- */

/* A slope about which the sum along a ray has detail. */
typedef struct ray_feature {
    double slope;
    double width;
} ray_feature;

typedef struct drag_job {
    const drag_quadrature *rule;
    double speed;
    vector3 ahead; /* the unit vectors along that flow, and across it in the plane of the field */
    vector3 aside;
    double blur;
    double unblurred; /* the k at which that begins, and the k at which the sum ends */
    double k_max;
    bool mirrored;
    double slowness; /* the least k_x of the waves that count, over the usual one */
    double lowest;   /* the end of the first panel in k_x */
    double ratio;    /* of the ends of a panel of slopes */
    double layer;    /* the widths about the rays that lie across the field, and along it */
    double core;
    panel_nodes first; /* from 0 to 1, one panel on from 1, and from 1 to infinity */
    panel_nodes step;
    panel_nodes last;
    drag_row row;
} drag_job;

static double bunch_factor(const drag_job *job, vector3 k)
{
    const bunch_size size = job->rule->parts->bunch;
    double along = vector_dot(k, job->rule->medium->motion);
    vector3 across = vector_add(k, -along, job->rule->medium->motion);
    double exponent = along * along * size.along * size.along +
                      vector_dot(across, across) * size.across * size.across;
    return exponent < BUNCH_CUTOFF * BUNCH_CUTOFF ? exp(-exponent) : 0.0;
}

/* The rays with one slope, at one k_x. */
typedef struct ray_fan {
    double k_x;
    vector3 heading; /* k/k_x, at a rise of 0 */
    double weight;
} ray_fan;

static void add_mode(drag_job *job, const ray_fan *fan, double rise, double weight)
{
    double k_x = fan->k_x;
    vector3 k = vector_scale((vector3){fan->heading.x, fan->heading.y, rise}, k_x);
    double square = vector_dot(k, k);
    if (square >= job->k_max * job->k_max) {
        return;
    }
    if (!bunch_is_point(job->rule->parts->bunch)) {
        weight *= bunch_factor(job, k);
    } else if (square > job->unblurred * job->unblurred) {
        weight *= erfc(log(sqrt(square) / job->rule->parts->k_max) / (M_SQRT2 * job->blur)) / 2;
    }
    drag_row *row = &job->row;
    row->waves.k[row->waves.count] = k;
    row->waves.omega[row->waves.count] = CMPLX(0.0, job->rule->damping * job->speed * k_x);
    row->weight[row->waves.count] = weight * fan->weight;
    row->waves.count += weight != 0.0;
    if (row->waves.count == MODE_BATCH) {
        drag_row_flush(job->rule, row);
    }
}

static void add_rises(drag_job *job, const ray_fan *fan, const panel_nodes *nodes, double scale)
{
    for (int n = 0; n < GRADED_NODES; n++) {
        add_mode(job, fan, scale * nodes->place[n], (1 + job->mirrored) * scale * nodes->weight[n]);
        if (!job->mirrored) {
            add_mode(job, fan, -scale * nodes->place[n], scale * nodes->weight[n]);
        }
    }
}

/* In the logarithm of k_x, for one species. Its resonances lie eta omega + nu/2 from the real axis,
 * or further if they are Landau damped. They fade towards low frequencies, and merge once that
 * distance is more than the gap between harmonics. Between its slow waves and its first harmonic
 * there are none.
 */
static double panel_length(const drag_job *job, int species, vector3 heading, double k_x)
{
    const species_traits *own = &job->rule->medium->still.plasma.species[species].traits;
    double omega = k_x * job->speed;
    double thermal = traits_are_magnetised(own)
                         ? heading.x * own->along
                         : vector_length(heading) * fmin(own->along, own->across);
    double z = vector_dot(heading, job->rule->medium->flow[species]) / thermal;
    double landau = LANDAU_WIDTH * exp(-z * z / 4);
    double width = job->rule->damping * omega + own->collision_rate / 2;
    double merged = job->rule->coarseness * width / (MERGING_WIDTH * (own->omega_c + own->omega_p));
    double place = omega / fmin(job->speed * job->rule->screening, own->omega_p);
    double faded =
        job->slowness / (FADED_BELOW * place) + 1 / (FAINT_BELOW * (place + job->ahead.y));
    double length =
        PANEL_WIDTHS * (width / omega + landau) * (1 + pow(merged, 6)) * sqrt(1 + faded);
    double beyond =
        fmax(omega / (2 * own->omega_p), k_x * vector_length(heading) * own->along / own->omega_p);
    bool in_gap = beyond > 1.0 && 2 * omega < own->omega_c;
    return in_gap ? fmax(length, 2 * fmin(log(beyond), log(own->omega_c / (2 * omega)) / 2))
                  : length;
}

static double next_end(const drag_job *job, vector3 heading, double k_x)
{
    const etawake_plasma *plasma = &job->rule->medium->still.plasma;
    double length = SLOPE_FOLDINGS;
    for (int n = 0; n < plasma->count; n++) {
        length = plasma->species[n].traits.kinetic
                     ? fmin(length, panel_length(job, n, heading, k_x))
                     : length;
    }
    double longest = bunch_is_point(job->rule->parts->bunch) ? BLUR_PANEL * job->blur : INFINITY;
    return k_x * exp(job->rule->coarseness * fmin(length, longest));
}

/* P changes with the rise no sooner than |k| does, or than k_perp does on the scale of the core. */
static void add_fan(drag_job *job, const ray_fan *fan)
{
    double length = vector_length(fan->heading);
    double steepest = fmax(job->k_max / job->lowest, length);
    double rise = 2 * job->rule->coarseness * fmin(length, hypot(fan->heading.y, job->core));
    add_rises(job, fan, &job->first, rise);
    while (rise < steepest && rise * fan->k_x < job->k_max) {
        add_rises(job, fan, &job->step, rise);
        rise *= job->step.high;
    }
    if (rise * fan->k_x < job->k_max) {
        add_rises(job, fan, &job->last, rise);
    }
    drag_row_flush(job->rule, &job->row);
}

static void add_slope(drag_job *job, double slope, double weight)
{
    vector3 heading = vector_add(job->ahead, slope, job->aside);
    double end = job->k_max / vector_length(heading);
    double low = 0.0;
    double high = fmin(job->lowest, end);
    while (low < end && work_remains(job->rule->work)) {
        panel_nodes nodes = panel_between(low, high);
        for (int n = 0; n < GRADED_NODES; n++) {
            double k_x = nodes.place[n];
            add_fan(job, &(ray_fan){k_x, heading, weight * nodes.weight[n] * k_x * k_x});
        }
        low = high;
        high = fmin(next_end(job, heading, low), end);
    }
}

/* From a feature as far as the slope `end`, which may be infinite. */
static void add_slopes(drag_job *job, ray_feature from, double sense, double end)
{
    double reach = fabs(end - from.slope);
    double outermost = isinf(end) ? job->k_max / job->lowest : reach;
    double low = 0.0;
    double high = fmin(2 * job->rule->coarseness * from.width, reach);
    while (low < reach) {
        panel_nodes nodes = panel_between(low, high);
        for (int n = 0; n < GRADED_NODES; n++) {
            add_slope(job, sense * (from.slope + copysign(nodes.place[n], end - from.slope)),
                      nodes.weight[n]);
        }
        low = high;
        high = low < outermost ? fmin(low * job->ratio, reach) : INFINITY;
    }
}

/* The slopes of one sign. The features ascend from 0. */
static void add_side(drag_job *job, double sense, const ray_feature *features, int count)
{
    const ray_feature *own = features;
    for (; own + 1 < features + count && own[1].slope * job->lowest < job->k_max; own++) {
        double between = (own[0].slope + own[1].slope) / 2;
        add_slopes(job, own[0], sense, between);
        add_slopes(job, own[1], sense, between);
    }
    add_slopes(job, *own, sense, INFINITY);
}

/* On one side a ray lies across the field. There a wave escapes Landau damping, or passes for a
 * slow plasma wave, within a thin layer. On the other side a ray lies along the field, in a core
 * that is the inverse of a Larmor radius wide. */
static void add_all_rays(drag_job *job)
{
    double cosine = fabs(job->ahead.x);
    double sine = job->ahead.y;
    double sense = copysign(1.0, job->ahead.x);
    const ray_feature middle = {0.0,
                                fmin(1.0, fmin(hypot(job->layer, cosine), hypot(job->core, sine)))};
    const ray_feature across = {cosine / sine, job->layer / sine};
    const ray_feature along = {sine / cosine, job->core / cosine};
    bool has_across = across.slope > across.width;
    bool has_core = job->core < fmin(2 * sine, 1.0);
    if (sine < SMALL_SINE) {
        const ray_feature both[] = {middle, has_core ? along : across, across};
        add_side(job, 1.0, both, 2 + has_core);
        add_side(job, -1.0, both, 2 + has_core);
    } else {
        add_side(job, sense, (ray_feature[]){middle, across}, 1 + has_across);
        add_side(job, -sense, (ray_feature[]){middle, along}, 1 + has_core);
    }
}

/* ---- The scales ---- */

static void take_scales(drag_job *job, const species_traits *own)
{
    const double slow_layer =
        0.05; /* slow waves that lie closer to the layer's middle pull little */
    double passing = job->speed + fmax(own->along, own->across);
    double frequency = own->omega_p / (1 + own->collision_rate / own->omega_p);
    job->lowest = fmin(job->lowest, job->slowness * frequency / passing);
    job->lowest = fmin(job->lowest, job->k_max * fmin(own->along, own->across) / job->speed);
    if (traits_are_magnetised(own)) {
        double turning = own->omega_c / job->k_max;
        double phase_speed = hypot(job->rule->damping * job->speed, fmin(job->speed, turning) / 4);
        job->layer = fmin(job->layer, fmin(phase_speed / own->along, slow_layer));
        job->core = fmin(job->core, (job->speed + turning) / own->across);
    }
}

void drag_sum(const drag_quadrature *rule, vector3 *forces)
{
    const space_medium *medium = rule->medium;
    const bunch_size size = rule->parts->bunch;
    vector3 flow = medium->flow[medium->lead];
    double blur = sqrt(BLUR_VARIANCE * rule->damping);
    drag_job job = {rule,
                    vector_length(flow),
                    .ahead = vector_length(flow) > 0.0 ? vector_unit(flow) : UNIT_X,
                    .blur = blur,
                    .unblurred = rule->parts->k_max * exp(-BLUR_WIDTHS * blur),
                    .k_max = fmin(rule->parts->k_max * exp(BLUR_WIDTHS * blur),
                                  BUNCH_CUTOFF / fmin(size.along, size.across)),
                    .mirrored =
                        medium->mirrored && (bunch_is_round(size) || medium->motion.z == 0.0),
                    .ratio = exp(SLOPE_FOLDINGS * rule->coarseness),
                    .layer = 1.0,
                    .core = 1.0,
                    .first = panel_between(0.0, 1.0),
                    .last = panel_between(1.0, INFINITY),
                    .row.forces = forces};
    job.aside = (vector3){-job.ahead.y, job.ahead.x, 0.0};
    job.slowness = job.ahead.y > NEGLIGIBLE_SINE ? fmin(2 * job.ahead.y, 1.0) : 1.0;
    job.lowest = fmin(job.k_max, 1 / fmax(size.along, size.across));
    for (int n = 0; n < medium->still.plasma.count; n++) {
        if (medium->still.plasma.species[n].traits.kinetic) {
            take_scales(&job, &medium->still.plasma.species[n].traits);
        }
    }
    job.lowest *= rule->coarseness / LOWEST_BELOW;
    job.step = panel_between(1.0, exp(RISE_FOLDINGS * rule->coarseness));
    for (int part = 0; part < rule->count; part++) {
        forces[part] = (vector3){0};
    }
    add_all_rays(&job);
    for (int part = 0; part < rule->count && job.mirrored; part++) {
        forces[part].z = 0.0;
    }
}
