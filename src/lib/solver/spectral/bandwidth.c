#include "solver/spectral/bandwidth.h"

#include <math.h>

/* For first guesses: a wake's cone is blurred by this many times v_th/V, and spreads by no more
 * than the second number. See scripts/tables/tune.py. */
#define THERMAL_BLUR 2.0
#define WIDEST_SPREAD 2.0

/* A standing wave is gone when it has decayed by the exponential of this. */
#define STANDING_DECAY 30.0

/* A species whose particles run ahead this many times faster than they spread may leave a core of
 * any width there. */
#define OVERTAKING_RATIO 4.0

/* In thermal speeds; a Maxwellian has 1e-19 of its particles beyond. */
#define FASTEST_PARTICLE 9.0

/* A quantum gas has next to no particles beyond its rim by this many of the rim's widths, or by the
 * second number of its own width. Its plasmons end below the third number times omega_p. */
#define RIM_WIDTHS 16.0
#define GAS_WIDTHS 7.0
#define LAST_PLASMON 3.0

/* What streams past in a classical species has k_x d below this. */
#define STREAMING_PHASE 60.0

/* No weight lets a wave matter beyond this over a bunch's size, where its factor is 1e-49. */
#define LAST_FORM_PHASE 15.0

/* Species that the charge outruns supply the inertia, and the others the screening. The cone opens
 * right out as their Mach number nears 1, and thermal motion and collisions blur it. */
double bandwidth_spread(const dielectric *medium)
{
    double inertia = 0.0;
    double screening = 0.0;
    double blur = 0.0;
    double damping = 0.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *species = &medium->plasma.species[n].traits;
        double speed = fabs(medium->speed - species->drift);
        double thermal = fmax(species->along, species->across);
        if (!species->kinetic) {
            screening = hypot(screening, species->k_static);
        } else if (speed > THERMAL_BLUR * thermal) {
            inertia = hypot(inertia, species->omega_p / speed);
            blur = fmax(blur, THERMAL_BLUR * thermal / speed);
            damping = fmax(damping, species->collision_rate / species->omega_p);
        } else {
            screening = hypot(screening, species->omega_p / thermal);
        }
    }
    if (inertia == 0.0 || medium->strip_end > 0.0) {
        return 1.0;
    }
    double ratio = fmin(inertia, screening) / fmax(inertia, screening);
    return fmin(ratio / sqrt(1 - ratio * ratio + blur * blur + damping) + blur, WIDEST_SPREAD);
}

/* The largest k_perp of a quantum gas's waves up to that k_x: hbar k^2/2m <= k_x V + k v. */
static double widest_scattered(const dielectric *medium, double k_x)
{
    double edge = medium->strip_side - medium->strip_end / 2;
    return edge + sqrt(edge * edge + medium->strip_end * k_x);
}

/* The k_perp that a standing wave needs at the distance d, or 0. */
static double standing_reach(const standing_wave *standing, double d)
{
    bool damped_by_us = standing->damping != 0.0; /* so the true wave goes further */
    return damped_by_us || standing->width * standing->k_perp * d < STANDING_DECAY
               ? standing->k_perp * LINE_RATIO
               : 0.0;
}

/* The search sees waves that travel along x. A quantum gas sends the same waves in every direction,
 * and damps none less than 0.7 times as fast as those, so its search is for half the distance. It
 * is also for a round bunch of the smaller size, which weakens no direction more than the true one.
 */
static bandwidth reach_beyond(const spectral_problem *problem, double d, double size)
{
    double strip_end = problem->medium.strip_end;
    double smaller = fmin(problem->bunch.along, problem->bunch.across);
    bandwidth reach = strip_end > 0.0
                          ? wave_search(problem, (bunch_size){smaller, smaller}, d / 2, size / 2)
                          : wave_search(problem, problem->bunch, d, size);
    if (strip_end > 0.0 && isfinite(reach.along)) { /* its intervals were twice as wide, too */
        double last = strip_end + SEARCH_DEGREE / (2 * d);
        reach.along = fmax(problem->medium.fades ? 0.0 : reach.along,
                           fmin(reach.along + SEARCH_DEGREE / (2 * d), last));
    }
    reach.sideways =
        fmin(fmax(reach.along, fmin(reach.across, widest_scattered(&problem->medium, reach.along))),
             problem->medium.strip_side);
    reach.sideways = fmax(reach.sideways, standing_reach(&problem->standing, d));
    reach.across = fmax(reach.across, reach.sideways);
    return reach;
}

/* A flat bunch's inner shells lie beyond its length, but within its width. */
bandwidth bandwidth_at(const spectral_problem *problem, double d)
{
    bunch_size bunch = problem->bunch;
    if (bunch_is_point(bunch)) {
        return reach_beyond(problem, d, d);
    }
    double sigma = d < problem->box.across ? bunch.along : fmax(bunch.along, bunch.across);
    bandwidth reach =
        reach_beyond(problem, fmax(d - BUNCH_SPREAD * sigma, d / 4), fmax(d, problem->box.across));
    reach.along = fmin(reach.along, LAST_FORM_PHASE / bunch.along);
    reach.across = fmin(reach.across, LAST_FORM_PHASE / bunch.across);
    reach.sideways = fmin(reach.sideways, reach.across);
    return reach;
}

bandwidth bandwidth_within(const spectral_problem *problem)
{
    return (bandwidth){problem->tail / problem->bunch.along,
                       .across = problem->tail / problem->bunch.across};
}

/* Where particles fly freely, the largest k_perp/k_x that their heat does not smooth out. */
static double steepest_free_wave(const dielectric *medium)
{
    double ratio = medium->plasma.dependence == DEPENDS_ON_DIRECTION ? 1.0 : INFINITY;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        double passing = fabs(medium->speed - own->drift) + own->along;
        if (own->kinetic) {
            ratio = relief_is_plain(&own->relief) ? fmax(ratio, passing / own->across) : INFINITY;
        }
    }
    return 2 * ratio;
}

/* A wave that travels along x arrives at the height y only if k_perp y <= k_x |x|. */
bandwidth bandwidth_beside(const spectral_problem *problem, double y)
{
    bandwidth reach = bandwidth_within(problem);
    double clear = fmax(y - BUNCH_SPREAD * problem->bunch.across, y / 4);
    double sideways = problem->medium.strip_end > 0.0 ? reach_beyond(problem, clear, y).sideways
                                                      : standing_reach(&problem->standing, clear);
    double path = problem->box.along + BUNCH_SPREAD * problem->bunch.along;
    reach.sideways = fmin(sideways, reach.across);
    reach.across =
        fmin(fmax(fmin(path / clear, steepest_free_wave(&problem->medium)) * reach.along, sideways),
             reach.across);
    return reach;
}

/* A wave of a quantum gas is a particle that the charge has turned. It came within the angle
 * asin(v/V) of the axis, and leaves in the direction in which the wave arrives. Mermin's collisions
 * add the static waves, which go every way. */
bandwidth bandwidth_behind(const dielectric *medium, bandwidth reach, double d, double slope)
{
    double along = STREAMING_PHASE / d;
    double sideways = 0.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        double speed = medium->speed - own->drift;
        double own_speed = own->rim + fmin(RIM_WIDTHS * own->rim_width, GAS_WIDTHS * own->along);
        if (traits_are_magnetised(own) || own->driven || (own->kinetic && !(speed > own_speed))) {
            return reach;
        }
        along = own->kinetic ? fmax(along, LAST_PLASMON * own->omega_p / speed) : along;
        if (traits_are_quantum(own)) {
            double momentum = own->two_m_over_hbar / 2 * (speed + own_speed);
            double came = asin(own_speed / speed);
            double still = own->collision_rate > 0.0 ? own->two_m_over_hbar * own_speed : 0.0;
            along = fmax(along, momentum * (1 - cos(fmax(came, atan(slope)))) + still);
            sideways = fmax(sideways, momentum * (sin(came) + sin(atan(slope))));
        }
    }
    if (sideways > 0.0 && isfinite(reach.along)) {
        sideways = fmax(sideways, along);
        reach.along = fmin(reach.along, along);
        reach.sideways = fmin(reach.sideways, sideways);
        reach.across = medium->fades ? fmin(reach.across, sideways) : reach.across;
    }
    return reach;
}

/* Particles that pass the charge at the speed w and spread at the speed s smooth out all that has
 * k_perp s > k_x w. Twice that is allowed. Those that gyrate do not spread. */
double bandwidth_ahead(const dielectric *medium, bandwidth reach)
{
    double ratio = 1.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *species = &medium->plasma.species[n].traits;
        if (species->kinetic) {
            double passing = fmax(species->drift - medium->speed, 0.0) + species->along;
            bool some_pass = medium->speed - species->drift < FASTEST_PARTICLE * species->along;
            ratio = traits_are_magnetised(species) && some_pass
                        ? INFINITY
                        : fmax(ratio, passing / species->across);
        }
    }
    return ratio > OVERTAKING_RATIO
               ? reach.across
               : fmin(reach.across, fmax(2 * ratio * reach.along, reach.sideways));
}
