#include "solver/oblique/sphere.h"

#include "solver/romberg/tableau.h"

/* Parts of the tolerance. The rest is for the integrand's own errors. */
#define LATITUDE_SHARE 0.3
#define LONGITUDE_SHARE 0.4

/* A meridian's error counts by its weight, so one of little weight may err up to this much more. */
#define MOST_SLACK 1000.0

/* From this speed over the thermal one, the pole lies along the flow, so that meridians cut its
 * layer and its sonic curve squarely. Below it, the singular band is better as the equator. */
#define FAST_FLOW 3.5

/* The bottom of a dip of |Phi|^2 is found once it rises by less than this to the next node. */
#define FOUND_DIP 1.05

/* Each round narrows a dip's bracket 15 times. After the first few, a line finds a root. */
enum { LINEAR_ROUNDS = 3, DIP_ROUNDS = 9 };

void sphere_plan_fill(const etawake_plasma *plasma, double speed, isa set, sphere_plan *plan)
{
    *plan = (sphere_plan){plasma, speed, KERNEL_CHOOSE(meridian_kernels, set), .flow = UNIT_X};
    piece_nodes_fill(&plan->nodes);
    for (int n = 0; n < plasma->count; n++) {
        const species_traits *own = &plasma->species[n].traits;
        if (!own->kinetic) {
            continue;
        }
        double flow = traits_flow_speed(own, speed);
        marks_add_flow(&plan->marks, own, traits_flow(own, speed));
        marks_add_axis(&plan->marks, own, flow);
        if (flow > plan->flow_over_width * own->across) {
            plan->flow_over_width = flow / own->across;
            plan->flow = vector_unit(traits_flow(own, speed));
        }
    }
}

void meridian_on(const sphere_plan *plan, axes3 axes, meridian *line)
{
    line->plasma = plan->plasma;
    line->speed = plan->speed;
    line->tables = plan->tables;
    line->axes = axes;
    for (int n = 0; n < plan->plasma->count; n++) {
        const species_traits *own = &plan->plasma->species[n].traits;
        line->flow[n] = axes_resolve(&axes, traits_flow(own, plan->speed));
        line->axis[n] = axes_resolve(&axes, own->axis);
    }
}

static double rise_from(const meridian_nodes *nodes, int n)
{
    return fmax(nodes->norm[n - 1], nodes->norm[n + 1]) / nodes->norm[n];
}

static double find_bottom(sphere_integral *integral, double low, double high)
{
    enum { LAST = FIRST_INTERVALS - 1 };
    for (int round = 1; round <= DIP_ROUNDS; round++) {
        double latitudes[FIRST_INTERVALS];
        for (int n = 0; n <= LAST; n++) {
            latitudes[n] = low + (high - low) * n / LAST;
        }
        meridian_nodes nodes;
        integral->plan->kernels->respond(&integral->line, latitudes, FIRST_INTERVALS, &nodes);
        work_spend(integral->work, FIRST_INTERVALS);
        int lowest = 1;
        for (int n = 2; n < LAST; n++) {
            lowest = nodes.norm[n] < nodes.norm[lowest] ? n : lowest;
        }
        low = latitudes[lowest - 1];
        high = latitudes[lowest + 1];
        int other = lowest + (nodes.re[lowest] * nodes.re[lowest + 1] < 0.0 ? 1 : -1);
        if (round >= LINEAR_ROUNDS && nodes.re[lowest] * nodes.re[other] < 0.0) {
            return latitudes[lowest] + (latitudes[other] - latitudes[lowest]) * nodes.re[lowest] /
                                           (nodes.re[lowest] - nodes.re[other]);
        }
        if (!(rise_from(&nodes, lowest) > FOUND_DIP)) {
            break;
        }
    }
    return (low + high) / 2;
}

/* Where Phi nearly vanishes, as on a sonic curve, its root nearly branches, and a barely damped
 * wave comes from there. Returns such a place that the nodes step over, or NaN. */
static double find_dip(sphere_integral *integral, const arc_pass *pass, const meridian_nodes *nodes)
{
    for (int n = 2; n < pass->count - 1; n++) {
        double norm = nodes->norm[n];
        if (norm <= nodes->norm[n - 1] && norm < nodes->norm[n + 1] &&
            rise_from(nodes, n) > SHARP_DIP) {
            return find_bottom(integral, pass->angle[n - 1], pass->angle[n + 1]);
        }
    }
    return NAN;
}

static void sample_latitudes(void *context, const arc_pass *pass, arc_sums *sums)
{
    sphere_integral *integral = context;
    meridian_nodes nodes;
    integral->plan->kernels->respond(&integral->line, pass->angle, pass->count, &nodes);
    work_spend(integral->work, (uint64_t)pass->count);
    sums->cut = pass->may_cut && nodes.steep ? find_dip(integral, pass, &nodes) : NAN;
    if (isnan(sums->cut)) {
        integral->integrand(integral, pass, &nodes, sums);
    }
}

static arc_integral integrate_meridian(sphere_integral *integral, double longitude, double slack)
{
    const sphere_plan *plan = integral->plan;
    meridian_on(plan, axes_turned(&integral->axes, longitude), &integral->line);
    integral->wave_rate = integral->wave_height[POTENTIAL] = integral->wave_height[FIELD] = 0.0;
    arc_integral arc = {sample_latitudes, integral, &plan->nodes, integral->work,
                        .parts = integral->has_vector ? ARC_PARTS - 1 : 1};
    for (int kind = 0; kind < ERROR_KINDS; kind++) {
        arc.tolerance[kind] = slack * LATITUDE_SHARE / PI * integral->tolerance[kind];
    }
    line_marks marks;
    marks.count = integral->singular.width > 0.0;
    if (marks.count > 0) {
        vector3 normal = axes_resolve(&integral->line.axes, integral->singular.unit);
        marks.list[0] =
            (line_mark){atan2(-normal.y, normal.x),
                        integral->singular.width / sqrt(normal.x * normal.x + normal.y * normal.y)};
    }
    int singular = marks.count;
    marks_on_meridian(&plan->marks, &integral->line.axes, &marks);
    arc_integrate(&arc, &marks, singular, -PI / 2);
    if (integral->limit_reached == ETAWAKE_CAUSE_NONE) {
        integral->limit_reached = arc.limit_reached;
    }
    return arc;
}

static void sample_longitudes(void *context, const arc_pass *pass, arc_sums *sums)
{
    sphere_integral *integral = context;
    for (int n = 0; n < pass->count; n++) {
        double weight = pass->weight[n];
        if (weight == 0.0 || integral->work->cancelled) {
            continue;
        }
        double slack = fmin(pass->length / weight, MOST_SLACK);
        arc_integral arc = integrate_meridian(integral, pass->angle[n], slack);
        double parts[ARC_PARTS] = {arc.value[0]};
        vector_store(parts + 1, axes_compose(&integral->line.axes, vector_load(arc.value + 1)));
        for (int part = 0; part < (integral->has_vector ? ARC_PARTS : 1); part++) {
            sums->classes[part][n % NODE_CLASSES] += weight * parts[part];
        }
        double step = integral->wave_rate * weight * pass->step;
        sums->largest_phase_step = fmax(sums->largest_phase_step, step);
        for (int kind = 0; kind < ERROR_KINDS; kind++) {
            sums->error[kind] += weight * arc.error[kind];
            sums->unresolved[kind] +=
                step > RESOLVED_PHASE_STEP ? weight * integral->wave_height[kind] : 0.0;
        }
    }
}

arc_integral sphere_integrate(sphere_integral *integral)
{
    const sphere_plan *plan = integral->plan;
    bool has_band = integral->singular.width > 0.0;
    integral->axes = axes_about(
        has_band && plan->flow_over_width < FAST_FLOW ? integral->singular.unit : plan->flow);
    sphere_marks all = plan->marks;
    if (has_band) {
        sphere_mark band = integral->singular;
        band.width = fmin(band.width, 0.5); /* however wide, it is singular */
        marks_add(&all, band);
    }
    line_marks marks = {0};
    marks_around_pole(&all, &integral->axes, &marks);
    arc_integral arc = {sample_longitudes, integral, &plan->nodes, integral->work,
                        .parts = integral->has_vector ? ARC_PARTS : 1};
    for (int kind = 0; kind < ERROR_KINDS; kind++) {
        arc.tolerance[kind] = LONGITUDE_SHARE * integral->tolerance[kind];
    }
    arc_integrate_period(&arc, &marks);
    if (arc.limit_reached == ETAWAKE_CAUSE_NONE || integral->limit_reached == ETAWAKE_CAUSE_WAVES) {
        arc.limit_reached = integral->limit_reached;
    }
    return arc;
}
