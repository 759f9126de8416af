#include "solver/crossed/drag_sum.h"

#include "math/graded.h"
#include "plasma/drag_task.h"

/* At a coarseness of 1: the e-foldings of a panel, and its length along the flow over the distance
 * of the nearest resonance from the real axis. */
#define PANEL_FOLDINGS 3.0
#define PANEL_WIDTHS 5.0

/* Waves count for less from the first factor below the slowest that matter, and from a pull that is
 * the second factor below the whole. */
#define FADED_BELOW 10.0
#define FAINT_BELOW 60.0

/* Below this sine of the field's angle, the sideways pulls of the two halves of a slice cancel to a
 * small part of each. They then get the same nodes, so that their errors cancel too. */
#define SMALL_SINE 0.1

/* The panels across the flow move as this power of k_x. At 0 or at 1, some of their nodes would run
 * along the resonance of a slow plasma wave, and never cross it. */
#define ANCHOR_POWER 0.75

/* Slow plasma waves pull sideways down to a k_x that goes as that sine, and so does their pull.
 * Below this sine they do not count. */
#define NEGLIGIBLE_SINE 1e-5

/* Harmonics merge when their width is this many gaps, over the coarseness. */
#define MERGING_WIDTH 1.2

/* The first panel along the flow ends this far below the slowest waves' k_x. */
#define LOWEST_SHARE 0.01

/* S^2 is below exp(-36) beyond this many inverse sizes. */
#define BUNCH_CUTOFF 6.0

/* On the meter: what a row of modes costs beside its modes, for each species. */
#define WORK_OF_ROW 1500.0

/* A panel's nodes, evenly in the variable or in its logarithm. */
typedef struct panel_nodes {
    double place[GRADED_NODES];
    double weight[GRADED_NODES];
} panel_nodes;

static panel_nodes panel_between(double low, double high)
{
    graded_rule rule = {low > 0.0 ? log(low) : 0.0, low > 0.0 ? log(high) : high, .growth = 1.0};
    panel_nodes nodes = {0};
    for (int n = graded_next(&rule) ? 0 : GRADED_NODES; n < GRADED_NODES; n++) {
        nodes.place[n] = low > 0.0 ? exp(rule.place[n]) : rule.place[n];
        nodes.weight[n] = rule.weight[n] * (low > 0.0 ? nodes.place[n] : 1.0);
    }
    return nodes;
}

typedef struct drag_job {
    const drag_quadrature *rule;
    const species_traits *lead;
    double speed;
    vector3 ahead; /* the unit vectors along that flow, and across it in the plane of the field */
    vector3 aside;
    double k_max;
    bool mirrored;
    double slowness;  /* the least k_x of the waves that count, over the usual one */
    double ratio;     /* of a panel's ends */
    panel_nodes step; /* from 1/ratio to 1 */
    panel_nodes last; /* from 0 to 1 */
    vector3 *forces;
} drag_job;

/* Modes that differ only along the normal, and the weights of their integrand. */
typedef struct drag_row {
    space_waves waves;
    double weight[MODE_BATCH];
} drag_row;

static void add_part(const drag_job *job, const drag_row *row, const mode_batch *own,
                     const double complex *response, const double *swing, int part)
{
    bool by_carriers = job->rule->parts[part].by_carriers && own != NULL;
    double sum = 0.0;
    double normal = 0.0;
    for (int n = 0; n < row->waves.count; n++) {
        double square = vector_dot(row->waves.k[n], row->waves.k[n]);
        double absorbed = own != NULL ? own->p_im[n] : cimag(response[n]);
        if (by_carriers) {
            absorbed = drag_carried(response[n], square, absorbed,
                                    drag_swing(mode_batch_response(own, n)) / (swing[n] + DBL_MIN));
        }
        double term = row->weight[n] * absorbed / complex_norm(square + response[n]);
        sum += term;
        normal += term * row->waves.k[n].z;
    }
    vector3 k = row->waves.k[0];
    job->forces[part] =
        vector_add(job->forces[part], -1 / (PI * PI), (vector3){sum * k.x, sum * k.y, normal});
}

/* With several kinetic species, each share's own response is found again. */
static void add_row(const drag_job *job, drag_row *row)
{
    const drag_quadrature *rule = job->rule;
    const space_medium *medium = rule->medium;
    const etawake_plasma *plasma = &medium->still.plasma;
    double complex response[MODE_BATCH];
    double swing[MODE_BATCH];
    double steady = 0.0;
    int kinetic = 0;
    for (int index = 0; index < plasma->count; index++) {
        steady += plasma->species[index].traits.k_static * plasma->species[index].traits.k_static;
        kinetic += plasma->species[index].traits.kinetic;
    }
    for (int n = 0; n < row->waves.count; n++) {
        response[n] = steady;
        swing[n] = 0.0;
    }
    bool shared = kinetic > 1 && rule->parts->species != ALL_SPECIES;
    mode_batch batch;
    for (int index = 0; index < plasma->count; index++) {
        if (plasma->species[index].traits.kinetic) {
            space_respond(medium, index, &row->waves, false, &batch);
            for (int n = 0; n < row->waves.count; n++) {
                response[n] += mode_batch_response(&batch, n);
                swing[n] += shared ? drag_swing(mode_batch_response(&batch, n)) : 0.0;
            }
        }
    }
    for (int part = 0; part < rule->count; part++) {
        if (shared) {
            space_respond(medium, rule->parts[part].species, &row->waves, false, &batch);
        }
        add_part(job, row, shared ? &batch : NULL, response, swing, part);
    }
    work_spend(rule->work,
               (uint64_t)((1 + shared) * (WORK_OF_ROW * kinetic +
                                          row->waves.count * dielectric_work(&medium->still))));
    row->waves.count = 0;
}

static double bunch_factor(const drag_job *job, vector3 k)
{
    const bunch_size size = job->rule->parts->bunch;
    double along = vector_dot(k, job->rule->medium->motion);
    vector3 across = vector_add(k, -along, job->rule->medium->motion);
    double exponent = along * along * size.along * size.along +
                      vector_dot(across, across) * size.across * size.across;
    return exponent < BUNCH_CUTOFF * BUNCH_CUTOFF ? exp(-exponent) : 0.0;
}

/* The end of the panel below `high`. The ends keep their ratios to `anchor`. */
static double end_below(const drag_job *job, double anchor, double high)
{
    const double rounding = 1e-9;
    return anchor * pow(job->ratio, ceil(log(high / anchor) / log(job->ratio) - rounding) - 1);
}

/* Adds a panel's modes to the row, on both sides unless they mirror each other. */
static void add_modes(const drag_job *job, vector3 k, const panel_nodes *nodes, double scale,
                      double weight, drag_row *row)
{
    bool point = bunch_is_point(job->rule->parts->bunch);
    double lift = job->rule->damping * job->speed * vector_dot(k, job->ahead);
    if (row->waves.count > MODE_BATCH - 2 * GRADED_NODES) {
        add_row(job, row);
    }
    for (int n = 0; n < (job->mirrored ? 1 : 2) * GRADED_NODES; n++) {
        k.z = (n < GRADED_NODES ? scale : -scale) * nodes->place[n % GRADED_NODES];
        double own = (1 + job->mirrored) * weight * scale * nodes->weight[n % GRADED_NODES] *
                     (point ? 1.0 : bunch_factor(job, k));
        row->waves.k[row->waves.count] = k;
        row->waves.omega[row->waves.count] = CMPLX(0.0, lift);
        row->weight[row->waves.count] = own;
        row->waves.count += own > 0.0;
    }
}

/* From `top` down. P changes no sooner than |k| does, or than k_perp v_th_perp/omega. */
static void integrate_normal(const drag_job *job, vector3 k, double top, double weight)
{
    double omega = job->speed * vector_dot(k, job->ahead);
    double finest =
        fmin(hypot(k.x, k.y), hypot(k.y, (omega + job->lead->omega_c) / job->lead->across));
    drag_row row;
    row.waves.count = 0;
    double high = end_below(job, hypot(k.x, k.y), top);
    panel_nodes first = panel_between(high / top, 1.0);
    add_modes(job, k, &first, top, weight, &row);
    while (high > 2 * job->rule->coarseness * finest) {
        add_modes(job, k, &job->step, high, weight, &row);
        high /= job->ratio;
    }
    add_modes(job, k, &job->last, high, weight, &row);
    if (row.waves.count > 0) {
        add_row(job, &row);
    }
}

/* A slice of the sphere at one k_x, in which k_y = radius sin(psi). */
typedef struct drag_slice {
    double k_x;
    double radius;
    double weight;
} drag_slice;

/* From `end` to `centre`. Near the sphere a panel is short. */
static void integrate_aside(const drag_job *job, drag_slice slice, double centre, double end,
                            double finest)
{
    double high = fabs(end - centre);
    double last = 2 * job->rule->coarseness * finest;
    double anchor = pow(slice.k_x / job->k_max, ANCHOR_POWER);
    while (high > 0.0 && work_remains(job->rule->work)) {
        double below = high > 1.0 ? high / 2 : end_below(job, anchor, high);
        double low = high > last ? fmax(below, last) : 0.0;
        panel_nodes nodes = panel_between(low, high);
        for (int n = 0; n < GRADED_NODES; n++) {
            double psi = centre + copysign(nodes.place[n], end - centre);
            double top = slice.radius * cos(psi);
            vector3 k = vector_add(vector_scale(job->ahead, slice.k_x), slice.radius * sin(psi),
                                   job->aside);
            integrate_normal(job, k, top, slice.weight * nodes.weight[n] * top);
        }
        high = low;
    }
}

/* Detail at a distance from k_y = 0. One beyond the sphere is passed over. */
typedef struct slice_feature {
    double k_y;
    double width;
} slice_feature;

/* From k_y = 0, where |k| is least, to the sphere. The features ascend. */
static void integrate_side(const drag_job *job, drag_slice slice, double sense,
                           const slice_feature *features, int count)
{
    double centre = 0.0;
    double width = features[0].width / slice.radius;
    for (int n = 1; n < count && features[n].k_y < slice.radius; n++) {
        double next = sense * asin(features[n].k_y / slice.radius);
        integrate_aside(job, slice, centre, (centre + next) / 2, width);
        width = features[n].width / slice.radius;
        integrate_aside(job, slice, next, (centre + next) / 2, width);
        centre = next;
    }
    integrate_aside(job, slice, centre, sense * PI / 2, width);
}

/* On one side of the slice k lies across the field. There a wave escapes Landau damping, or passes
 * for a slow plasma wave, within a thin layer. On the other side k lies along the field, and P
 * changes over the inverse of a Larmor radius. */
static void integrate_slice(const drag_job *job, double k_x, double weight)
{
    const etawake_plasma *plasma = &job->rule->medium->still.plasma;
    drag_slice slice = {k_x, sqrt((job->k_max - k_x) * (job->k_max + k_x)), weight};
    double omega = k_x * job->speed;
    double layer = k_x;
    double core = INFINITY;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (traits_are_magnetised(own)) {
            double rate = hypot(job->rule->damping * omega + own->collision_rate,
                                fmin(omega, own->omega_c) / 4);
            layer = fmin(layer, fmin(rate / own->along, k_x * omega / own->omega_p));
            core = fmin(core, (omega + own->omega_c) / own->across);
        }
    }
    double cosine = fabs(job->ahead.x);
    double sine = job->ahead.y;
    double sense = copysign(1.0, job->ahead.x);
    const slice_feature middle = {
        0.0, fmin(k_x, fmin(hypot(layer, k_x * cosine), hypot(core, k_x * sine)))};
    const slice_feature across = {k_x * cosine / sine, layer / sine};
    const slice_feature along = {k_x * sine / cosine, core / cosine};
    bool has_core = core < k_x * fmin(2 * sine, 1.0);
    if (sine < SMALL_SINE) {
        const slice_feature both[] = {middle, has_core ? along : across, across};
        integrate_side(job, slice, 1.0, both, 2 + has_core);
        integrate_side(job, slice, -1.0, both, 2 + has_core);
    } else {
        integrate_side(job, slice, sense, (slice_feature[]){middle, across}, 2);
        integrate_side(job, slice, -sense, (slice_feature[]){middle, along}, 1 + has_core);
    }
}

/* In the logarithm of k_x. Resonances lie eta omega + nu/2 from the real axis. They fade towards
 * low frequencies, and merge once that is more than the gap between harmonics. */
static double panel_length(const drag_job *job, double k_x)
{
    const etawake_plasma *plasma = &job->rule->medium->still.plasma;
    double omega = k_x * job->speed;
    double length = PANEL_FOLDINGS / 2;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        double width = job->rule->damping * omega + own->collision_rate / 2;
        double merged = width / (own->omega_c + own->omega_p);
        double place = omega / fmin(job->speed * job->rule->screening, own->omega_p);
        double faded =
            job->slowness / (FADED_BELOW * place) + 1 / (FAINT_BELOW * (place + job->ahead.y));
        double own_length = PANEL_WIDTHS * width / omega *
                            (1 + pow(job->rule->coarseness * merged / MERGING_WIDTH, 6)) *
                            sqrt(1 + faded);
        length = own->kinetic ? fmin(length, own_length) : length;
    }
    return job->rule->coarseness * length;
}

static double lowest_wavenumber(const drag_job *job)
{
    const etawake_plasma *plasma = &job->rule->medium->still.plasma;
    double lowest = job->k_max;
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        double passing = job->speed + fmax(own->along, own->across);
        double frequency = own->omega_p / (1 + own->collision_rate / own->omega_p);
        lowest = own->kinetic ? fmin(lowest, job->slowness * frequency / passing) : lowest;
    }
    double longest = fmax(job->rule->parts->bunch.along, job->rule->parts->bunch.across);
    return LOWEST_SHARE * job->rule->coarseness *
           fmin(fmin(lowest, 1 / longest), job->k_max * job->lead->along / job->speed);
}

void drag_sum(const drag_quadrature *rule, vector3 *forces)
{
    const space_medium *medium = rule->medium;
    const bunch_size size = rule->parts->bunch;
    vector3 flow = medium->flow[medium->lead];
    drag_job job = {rule,
                    &medium->still.plasma.species[medium->lead].traits,
                    vector_length(flow),
                    .ahead = vector_length(flow) > 0.0 ? vector_unit(flow) : UNIT_X,
                    .k_max = fmin(rule->parts->k_max, BUNCH_CUTOFF / fmin(size.along, size.across)),
                    .mirrored =
                        medium->mirrored && (bunch_is_round(size) || medium->motion.z == 0.0),
                    .last = panel_between(0.0, 1.0),
                    .ratio = exp(PANEL_FOLDINGS * rule->coarseness),
                    .forces = forces};
    job.aside = (vector3){-job.ahead.y, job.ahead.x, 0.0};
    job.slowness = job.ahead.y > NEGLIGIBLE_SINE ? fmin(2 * job.ahead.y, 1.0) : 1.0;
    job.step = panel_between(1 / job.ratio, 1.0);
    for (int part = 0; part < rule->count; part++) {
        forces[part] = (vector3){0};
    }
    double low = 0.0;
    double high = lowest_wavenumber(&job);
    while (low < job.k_max && work_remains(rule->work)) {
        panel_nodes nodes = panel_between(low, high);
        for (int n = 0; n < GRADED_NODES; n++) {
            integrate_slice(&job, nodes.place[n], nodes.weight[n]);
        }
        low = high;
        high = fmin(low * exp(panel_length(&job, low)), job.k_max);
    }
    for (int part = 0; part < rule->count && job.mirrored; part++) {
        forces[part].z = 0.0;
    }
}
