/* The midpoint rule adds images of the band, a period apart along each axis. So a period must be
 * the reach of the cells plus that of the band. These are estimates: a zone finds its own error, and
 * is tried again with more nodes.
 *
 * A wake trails far along the flow, but only one axis needs a period as long as that. The images
 * along the others then lie beside the trail, and not on it. */
#include "solver/crossed/extent.h"

#include "solver/crossed/waves.h"

/* Some twenty seconds of one core. */
#define MOST_MODES 3e8

/* Beside a line of returns the field settles so slowly that any limit is reached. At a tolerance of
 * 1e-4 the limit there is the first number, and it grows as the second power of the tolerance. */
#define MOST_MODES_ACROSS 2.5e7
#define MODES_POWER (-0.4)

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

/* The product of the collision rate and the time for which a species' trail counts. Collective waves
 * fade at half the rate, and what the returns bring at the whole. */
static double trail_life(const crossed_problem *problem, const zone_key *key, int species)
{
    const species_traits *own = crossed_traits(problem, species);
    double k = band_start(problem, key, key->kind == BAND_WIDER ? ALONG : ACROSS);
    double k_debye = own->omega_p / fmin(own->along, own->across);
    double speed = vector_length(problem->medium.flow[species]);
    double size = band_size(problem, key) * fmin(k_debye * k_debye, 1.0);
    double waves = k < waves_shortest(problem, species) / 4 ? 1.6 * depth_of(problem, key, 0.1 * size) : 0.0;
    if (!traits_are_magnetised(own)) {
        return waves;
    }
    double spread = fmin(2 * PI * own->along / own->omega_c, 2 * PI * speed / own->omega_p) * window_end(problem, key->level[ALONG]);
    return fmax(waves, depth_of(problem, key, 0.1 * size / (1 + spread)));
}

/* A trail that Landau damping ends is left to the retries. */
static double trail_time(const crossed_problem *problem, const zone_key *key, int species)
{
    return waves_outlast(problem, species)
               ? trail_life(problem, key, species) / crossed_traits(problem, species)->collision_rate
               : 0.0;
}

/* Adds what one species needs to the extents of the band. */
static void add_trail(const crossed_problem *problem, const zone_key *key, int species,
                      double extents[static SPACE_AXES])
{
    const species_traits *own = crossed_traits(problem, species);
    double flow[SPACE_AXES];
    vector_store(flow, problem->medium.flow[species]);
    int longest = ALONG;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        flow[axis] = fabs(flow[axis]);
        longest = flow[axis] > flow[longest] ? axis : longest;
    }
    double time = trail_time(problem, key, species);
    double within = fmin(time, ldexp(1.0, key->reach[longest]) / flow[longest]);
    double k = band_start(problem, key, ACROSS) + problem->screening;
    for (int axis = 0; axis < SPACE_AXES && time > 0.0; axis++) {
        double thermal = axis == ALONG || !traits_are_magnetised(own) ? 2 * own->along : 0.0;
        double spreading = thermal + own->omega_p / k;
        double own_extent = axis == longest ? flow[axis] * time : (flow[axis] + spreading) * within;
        extents[axis] = fmax(extents[axis], own_extent);
    }
}

/* A particle that comes back after the time t has spread by v_th t along the field, so its part of F
 * is a narrow peak at k = 0 there. Nodes that missed it would miss it in both transforms. */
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
    return time * own->omega_c > PI ? along + (fabs(flow.x) + widths * own->along) * time : 0.0;
}

void extent_shapes(const crossed_problem *problem, const zone_key *key,
                   axis_shape shapes[static SPACE_AXES])
{
    const double bunch_widths = 5.0;
    double depth = depth_of(problem, key, band_size(problem, key));
    double spreads[SPACE_AXES];
    double trails[SPACE_AXES] = {0};
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        double end = window_end(problem, key->level[axis]);
        bool doubles = key->kind == BAND_WIDER || (key->kind != BAND_ROOT && axis != ALONG);
        shapes[axis] = (axis_shape){end, .end_before = key->kind == BAND_ROOT ? 0.0 : doubles ? end / 2 : end};
        spreads[axis] = window_spread(problem, doubles ? end / 2 : end, depth) +
                        bunch_widths * fmax(problem->bunch.along, problem->bunch.across);
    }
    double central = 0.0;
    for (int n = 0; n < problem->medium.still.plasma.count; n++) {
        add_trail(problem, key, n, trails);
        central = fmax(central, returns_period(problem, key, n, spreads));
    }
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        double reach = ldexp(1.0, key->reach[axis]);
        shapes[axis].period = reach + hypot(spreads[axis], trails[axis]);
        shapes[axis].central_period = key->kind == BAND_ROOT ? shapes[axis].period / sqrt(problem->tolerance)
                                      : key->kind == BAND_WIDER ? reach + spreads[ALONG]
                                                                : 0.0;
    }
    shapes[ALONG].central_period = fmax(shapes[ALONG].central_period, central);
}

double extent_modes(const crossed_problem *problem, const axis_shape shapes[static SPACE_AXES],
                    double density)
{
    double modes = problem->mirrored ? 2.0 : 4.0;
    for (int axis = 0; axis < SPACE_AXES; axis++) {
        modes *= nodes_count(problem, &shapes[axis], density);
    }
    return modes;
}

double extent_most_modes(const crossed_problem *problem, band_kind kind)
{
    double across = MOST_MODES_ACROSS * pow(fmin(problem->tolerance / 1e-4, 1.0), MODES_POWER);
    return kind == BAND_WIDER_ACROSS ? fmin(across, MOST_MODES) : MOST_MODES;
}

double extent_least_rate(const crossed_problem *problem, int species)
{
    double speed = vector_length(problem->medium.flow[species]);
    return waves_outlast(problem, species) ? 2 * problem->window.sharpness * speed * problem->screening / 2000 : 0.0;
}
