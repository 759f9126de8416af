/* The midpoint rule adds images of the band, a period apart along each axis. So a period must be
 * the reach of the cells plus that of the band. These are estimates: a zone finds its own error,
 * and is tried again with more nodes.
 *
 * A wake trails far along the flow, but only one axis needs a period as long as that. The images
 * along the others then lie beside the trail, and not on it. */
#include "solver/crossed/extent.h"

#include "solver/crossed/waves.h"

/* Some twenty seconds of one core. */
#define MOST_MODES 3e8

/* A point near a line of returns takes many bands that are wider across, so each has a lower limit.
 * That is the first number at a tolerance of 1e-4. Below, it goes as the tolerance to the second.
 */
#define MOST_MODES_ACROSS 2.5e7
#define MODES_POWER (-0.4)

/* Of the tolerance: what the images of one band are meant to add. */
#define BAND_SHARE 0.15

/* The size of a band's trail, over its own. */
#define TRAIL_SHARE 0.1

/* A trail thins out once its waves have turned by the first phase. That is relied on up to the
 * second factor. */
#define THINNING_PHASE 30.0
#define MOST_THINNING 20.0

/* The rate at which collisions damp a wave, over their own. */
#define WAVE_DAMPING 0.6

/* How many of its own widths a trail spreads along the field, and a bunch reaches. */
#define TRAIL_WIDTHS 2.5
#define BUNCH_WIDTHS 5.0

/* A magnetised trail that spreads faster than this many times the flow is a peak of F at k = 0
 * along the field, and needs a long period only there. Hot electrons have such a trail. */
#define SPREAD_OVER_FLOW 3.0

/* Over the windows' sharpness. A function that is analytic within 45 degrees of real k errs by
 * exp(-pi^2/2 times the softness). The root has the second factor more across its layer. */
#define SOFTNESS 0.2
#define LAYER_SOFTNESS 4.0

/* The e-foldings by which something of that size in the remainder must fade, within a zone. */
static double depth_of(const crossed_problem *problem, const zone_key *key, double size)
{
    double r = ldexp(1.0, key->reach[ALONG]);
    double weight = fmax(potential_weight(problem, r),
                         field_weight(problem, r) * window_end(problem, key->level[ACROSS]));
    return fmax(log(size * weight / (BAND_SHARE * problem->tolerance)), 0.0);
}

/* The wavenumber at which a band begins to count. */
static double band_start(const crossed_problem *problem, const zone_key *key, int axis)
{
    return key->kind == BAND_ROOT ? 0.0 : WINDOW_FLAT * window_end(problem, key->level[axis]);
}

/* The potential of the band near the charge. The unit of wavenumber is about k_D. */
static double band_size(const crossed_problem *problem, const zone_key *key)
{
    double k = band_start(problem, key, key->kind == BAND_WIDER ? ALONG : ACROSS);
    double sigma = fmin(problem->bunch.along, problem->bunch.across);
    double size = 1 / (1 / problem->screening + 3 * k);
    if (key->kind == BAND_WIDER_ACROSS) {
        size *= window_end(problem, key->level[ALONG]) / window_end(problem, key->level[ACROSS]);
    }
    return size * exp(-k * k * sigma * sigma / 2);
}

/* How far the transform of a window spreads a point, before it has faded by `depth`. */
static double window_spread(const crossed_problem *problem, double end, double depth)
{
    double sharpness = problem->window.sharpness;
    double faded = fmin(depth + 2, sharpness);
    return 2 * sqrt(faded * (2 * sharpness - faded)) / ((1 - WINDOW_FLAT) * end);
}

/* The time in which something of that size fades enough, at that rate. After `onset` it also thins
 * out, as the inverse of the time. */
static double fading_time(const crossed_problem *problem, const zone_key *key, double size,
                          double rate, double onset)
{
    enum { STEPS = 8 }; /* of Newton's method in ln t, from above, on a convex function */
    double depth = depth_of(problem, key, size);
    double time = depth > 0.0 ? fmin(depth / rate, onset * exp(depth)) : 0.0;
    for (int n = 0; n < STEPS && time > 0.0; n++) {
        double thinning = hypot(1.0, time / onset);
        time *= exp((depth - rate * time - log(thinning)) /
                    (rate * time + 1 - 1 / (thinning * thinning)));
    }
    return depth > log(MOST_THINNING) ? fmax(time, (depth - log(MOST_THINNING)) / rate) : time;
}

/* How long a species' trail counts. Collective waves fade at a little over half the collision rate,
 * and what the returns bring at the whole. A trail that Landau damping ends is left to the retries.
 */
static double trail_time(const crossed_problem *problem, const zone_key *key, int species)
{
    if (!waves_outlast(problem, species)) {
        return 0.0;
    }
    const species_traits *own = crossed_traits(problem, species);
    double k = band_start(problem, key, key->kind == BAND_WIDER ? ALONG : ACROSS);
    double k_debye = own->omega_p / fmin(own->along, own->across);
    double size = TRAIL_SHARE * band_size(problem, key) * fmin(k_debye * k_debye, 1.0);
    double rate = own->collision_rate;
    double waves =
        k < WINDOW_FLAT * waves_shortest(problem, species)
            ? fading_time(problem, key, size, WAVE_DAMPING * rate, THINNING_PHASE / own->omega_p)
            : 0.0;
    if (!traits_are_magnetised(own)) {
        return waves;
    }
    double speed = vector_length(problem->medium.flow[species]);
    double spread = 2 * PI * fmin(own->along / own->omega_c, speed / own->omega_p);
    size /= 1 + spread * window_end(problem, key->level[ALONG]);
    return fmax(waves, fading_time(problem, key, size, rate,
                                   THINNING_PHASE / fmin(own->omega_c, own->omega_p)));
}

/* Collisions leave a charge that only diffusion and conduction even out. Across a strong field that
 * takes far longer than 1/nu, though the trail is the fainter for it. */
static double diffusion_time(const crossed_problem *problem, const zone_key *key, int species)
{
    const species_traits *own = crossed_traits(problem, species);
    double rate = own->collision_rate;
    double k = band_start(problem, key, key->kind == BAND_WIDER ? ALONG : ACROSS);
    double fading = crossed_mobility(own) *
                    (pow(k * own->across, 2) + pow(own->omega_p * k / hypot(k, 1.0), 2));
    if (problem->skips_diffusion || !(fading > 0.0 && fading < rate)) {
        return 0.0;
    }
    double speed = vector_length(problem->medium.flow[species]);
    double k_debye = own->omega_p / own->across;
    double size = TRAIL_SHARE * band_size(problem, key) * fmin(k_debye * k_debye, 1.0);
    return depth_of(problem, key, size * fmin(fading / (k * speed), 1.0)) / fading;
}

/* How far a species' trail reaches along each axis, if the period along `longest` is to hold all of
 * it. The others must hold only the part that passes the cells. Returns the product of the periods.
 */
static double trail_extents(const crossed_problem *problem, const zone_key *key, int species,
                            int longest, const double spreads[static SPACE_AXES],
                            double extents[static SPACE_AXES])
{
    const species_traits *own = crossed_traits(problem, species);
    double flow[SPACE_AXES];
    double thermal[SPACE_AXES];
    vector_store(flow, problem->medium.flow[species]);
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        flow[axis] = fabs(flow[axis]);
        thermal[axis] =
            axis == ALONG || !traits_are_magnetised(own) ? TRAIL_WIDTHS * own->along : 0.0;
    }
    double time = trail_time(problem, key, species);
    double passing = fmin(time, (ldexp(1.0, key->reach[longest]) + spreads[longest] / 2) /
                                    fmax(flow[longest] - thermal[longest], 0.0));
    double group = own->omega_p / (band_start(problem, key, ACROSS) + problem->screening);
    double slow_time = diffusion_time(problem, key, species);
    double slow_passing = fmin(slow_time, ldexp(1.0, key->reach[longest]) / flow[longest]);
    double fastest = traits_are_magnetised(own)
                         ? SPREAD_OVER_FLOW * vector_length(problem->medium.flow[species])
                         : INFINITY;
    thermal[ALONG] = fmin(thermal[ALONG], fastest);
    group = fmin(group, fastest);
    double product = 1.0;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        extents[axis] = axis == longest ? (flow[axis] + thermal[axis] / 2) * time
                                        : (flow[axis] + hypot(thermal[axis], group)) * passing;
        double diffused = axis == longest ? slow_time : slow_passing;
        if (diffused > 0.0) {
            extents[axis] =
                fmax(extents[axis],
                     flow[axis] * diffused + thermal[axis] * sqrt(diffused / own->collision_rate));
        }
        product *= ldexp(1.0, key->reach[axis]) + hypot(spreads[axis], extents[axis]);
    }
    return product;
}

/* Raises `trails` to the cheapest extents that serve the species. */
static void add_trail(const crossed_problem *problem, const zone_key *key, int species,
                      const double spreads[static SPACE_AXES], double trails[static SPACE_AXES])
{
    double extents[SPACE_AXES][SPACE_AXES];
    double least = INFINITY;
    int best = ACROSS;
    for (int longest = 0; longest < SPACE_AXES; longest++) {
        double product = trail_extents(problem, key, species, longest, spreads, extents[longest]);
        best = product < least && !key->on_line ? longest : best;
        least = fmin(least, product);
    }
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        trails[axis] =
            isnan(extents[best][axis]) ? INFINITY : fmax(trails[axis], extents[best][axis]);
    }
}

/* A particle that comes back after the time t has spread by v_th t along the field, so its part of
 * F is a narrow peak at k = 0 there. So is that of one which diffuses along the field while the
 * charge passes. */
static double returns_period(const crossed_problem *problem, const zone_key *key, int species,
                             const double extents[static SPACE_AXES])
{
    const double widths = 4.0;
    const species_traits *own = crossed_traits(problem, species);
    if (!traits_are_magnetised(own)) {
        return 0.0;
    }
    vector3 flow = problem->medium.flow[species];
    double along = ldexp(1.0, key->reach[ALONG]);
    double time = fmin(problem->window.sharpness / own->collision_rate,
                       (ldexp(1.0, key->reach[ACROSS]) + extents[ACROSS]) / hypot(flow.y, flow.z));
    time = fmin(time, (along + extents[ALONG]) / fmax(fabs(flow.x) - widths * own->along, 0.0));
    time = isinf(time) ? 0.0 : time; /* the species is at rest, and answers as a static one */
    double passing = 2 * along / vector_length(flow);
    double diffused = time > 0.0 && own->collision_rate * passing > 1.0
                          ? sqrt(2 * passing / own->collision_rate)
                          : 0.0;
    return time * own->omega_c > PI && isfinite(diffused)
               ? along + fabs(flow.x) * time + widths * own->along * fmax(time, diffused)
               : 0.0;
}

static double common_divisor(double one, double other)
{
    while (other > 0.0) {
        double rest = fmod(one, other);
        one = other;
        other = rest;
    }
    return one;
}

/* A band that is all on the lines of returns leaves the space between them empty. So a short period
 * serves, if it lays the lines' images side by side, each in a slot of its own. With n slots from
 * line to line, that takes a period of as many slots as there are lines, with no divisor in common
 * with n. Returns the shorter of that and the plain period. */
static double interleaved_period(const crossed_problem *problem, double plain, double slot)
{
    const double most_lines = 1e6;
    double spacing = fabs(problem->line_spacing);
    double slots = floor(spacing / slot);
    double lines = ceil(plain / spacing) + 1;
    if (!(slots >= 2.0 && lines < most_lines)) {
        return plain;
    }
    while (common_divisor(slots, lines) > 1.0) {
        lines++;
    }
    return fmin(plain, lines * spacing / slots);
}

/* F is not smooth at k = 0, so the root's nodes crowd there. Towards 0 it also has an ever thinner
 * layer about omega = 0, which the axis nearest to the flow must cross. In space that is a trail
 * which may fall as slowly as 1/r. A later band that widens along the field has detail across it on
 * the scale of its window along it. */
static void grade(const crossed_problem *problem, const zone_key *key, int axis, double spread,
                  axis_shape *shape)
{
    vector3 flow = problem->medium.flow[problem->medium.lead];
    bool crosses_layer = key->kind == BAND_ROOT && axis == (fabs(flow.x) > flow.y ? ALONG : ACROSS);
    shape->softness = problem->window.sharpness * SOFTNESS * (crosses_layer ? LAYER_SOFTNESS : 1.0);
    double crowding = crosses_layer ? problem->tolerance : sqrt(problem->tolerance);
    shape->central_period = key->kind == BAND_ROOT    ? shape->period / crowding
                            : key->kind == BAND_WIDER ? ldexp(1.0, key->reach[axis]) + spread
                                                      : 0.0;
}

void extent_shapes(const crossed_problem *problem, const zone_key *key, double density,
                   axis_shape shapes[static SPACE_AXES])
{
    double depth = depth_of(problem, key, band_size(problem, key));
    double spreads[SPACE_AXES];
    double trails[SPACE_AXES] = {0};
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        double end = window_end(problem, key->level[axis]);
        bool doubles = key->kind == BAND_WIDER || (key->kind != BAND_ROOT && axis != ALONG);
        double least_end = doubles ? end / 2 : end;
        shapes[axis] = (axis_shape){end, .end_before = key->kind == BAND_ROOT ? 0.0 : least_end};
        spreads[axis] = window_spread(problem, least_end, depth) +
                        BUNCH_WIDTHS * fmax(problem->bunch.along, problem->bunch.across);
    }
    double returns = 0.0;
    for (int n = 0; n < problem->medium.still.plasma.count; n++) {
        if (crossed_traits(problem, n)->kinetic) {
            add_trail(problem, key, n, spreads, trails);
            returns = fmax(returns, returns_period(problem, key, n, spreads));
        }
    }
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        axis_shape *shape = &shapes[axis];
        shape->period = ldexp(1.0, key->reach[axis]) + hypot(spreads[axis], trails[axis]);
        if (key->kind == BAND_WIDER_ACROSS && axis == ACROSS) { /* few of its cells are upstream */
            shape->period = fmax(ldexp(1.0, key->reach[axis]) + spreads[axis], trails[axis]);
        }
        grade(problem, key, axis, spreads[ALONG], shape);
        shape->central_period =
            density * fmax(shape->central_period, axis == ALONG ? returns : 0.0);
        shape->period *= density;
        shape->softness *= density;
    }
    if (key->on_line) {
        double slot = ldexp(LINE_SIDES, -key->level[ACROSS]) + spreads[ACROSS];
        shapes[ACROSS].period = interleaved_period(problem, shapes[ACROSS].period, density * slot);
    }
}

double extent_modes(const crossed_problem *problem, const axis_shape shapes[static SPACE_AXES])
{
    double modes = problem->mirrored ? 2.0 : 4.0;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        modes *= isinf(shapes[axis].period) ? INFINITY : nodes_count(&shapes[axis]);
    }
    return modes;
}

double extent_most_modes(const crossed_problem *problem, band_kind kind)
{
    double across = MOST_MODES_ACROSS * pow(fmin(problem->tolerance / 1e-4, 1.0), MODES_POWER);
    return kind == BAND_WIDER_ACROSS ? fmin(across, MOST_MODES) : MOST_MODES;
}
