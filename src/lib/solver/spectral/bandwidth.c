#include "solver/spectral/bandwidth.h"

#include <math.h>

#include "math/chebyshev.h"

/* Between lines of constant k_perp. A window's edge is a fifth of its reach, so finer ones would
 * save no nodes. See scripts/tables/tune.py. */
#define LINE_RATIO 1.2

/* The relative error of P and of F, below which structure cannot be seen. */
#define RESPONSE_NOISE 1e-14

/* Beside a zero of k^2 + P, that error can grow as large as F. It must not hide the zero, so a term
 * above this part of F is never taken for noise. */
#define LOUDEST_NOISE 1e-5

/* No interval is narrower than this part of its k_x, since the error of P could pass for damping.
 * A resonance that is still sharp there may send its wave to any distance. */
#define NARROWEST_INTERVAL 1e-10

/* Amplitudes may stay level for this many lines, or for a factor V/v_th in k_perp if that is more.
 * Those lines share what is left out. */
#define LEVEL_LINES 20.0

/* For first guesses: a wake's cone is blurred by this many times v_th/V, and spreads by no more
 * than the second number. A stream's detail reaches k_perp = the third times V/(v_th d). See
 * scripts/tables/tune.py. */
#define THERMAL_BLUR 2.0
#define WIDEST_SPREAD 2.0
#define FIRST_LINE 200.0

/* The search gives up if waves are this many times finer than its first guess. Gyrating
 * particles return to the axis and give the density a cusp, whose waves fall only as 1/k_perp. */
#define HOPELESS_FACTOR 1e7
#define CUSP_FACTOR 1e15

/* Between the widths of the intervals that close in on k_x = 0. Their points lie 16 to a width. */
#define RETURN_STEP 8.0

/* A standing wave is gone when it has decayed by the exponential of this. */
#define STANDING_DECAY 30.0

/* A species whose particles run ahead this many times faster than they spread may leave a core of
 * any width there. */
#define OVERTAKING_RATIO 4.0

/* A species that spreads across x this many times faster than it passes the charge leaves a sheet
 * in the plane x = 0. */
#define SHEET_RATIO 4.0

/* In thermal speeds; a Maxwellian has 1e-19 of its particles beyond. */
#define FASTEST_PARTICLE 9.0

/* By stationary phase, a wave that arrives at the height y has about this over k_perp y of the size
 * that one line would give it on the axis. Such waves arrive one line at a time, so the lines need
 * share no tolerance, and the search for them is at half the distance. That gains the second
 * number. */
#define OFF_AXIS_SHARE 5.5
#define OFF_AXIS_RELIEF 200.0

/* A quantum gas has next to no particles beyond its rim by this many of the rim's widths, or by the
 * second number of its own width. Its plasmons end below the third number times omega_p. */
#define RIM_WIDTHS 16.0
#define GAS_WIDTHS 7.0
#define LAST_PLASMON 3.0

/* What streams past in a classical species has k_x d below this. */
#define STREAMING_PHASE 60.0

/* No weight lets a wave matter once a bunch's factor is this small, which it is at the second
 * number over the size. */
#define FAINTEST_FORM 1e-49
#define LAST_FORM_PHASE 15.0

/* In intervals of a line. A shell that can be solved takes under a tenth as many. */
enum { DEGREE = CHEBYSHEV_POINTS - 1, INTERVAL_LIMIT = 1 << 19, CANCEL_INTERVAL = 64 };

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

/* A line of constant k_perp, on which the search looks for detail finer than 1/d in real k_x.
 * In the search for a sheet, the two change places. */
typedef struct search_line {
    const spectral_problem *problem;
    const chebyshev_basis *rule;
    work_budget *work;
    double d;
    double farthest;
    double negligible; /* a wave's weighted amplitude */
    double k;          /* the one that is constant */
    bool transposed;
    bunch_size bunch; /* whose factor weakens the waves */
} search_line;

/* How much a wave's amplitude in the potential counts against the tolerance. */
static double wave_weight(const search_line *line, double k)
{
    double weight = 0.0;
    const double derivative[OUTPUT_COUNT] = {1.0, k, k, k * k, 1.0};
    for (output_id which = POTENTIAL; which < OUTPUT_COUNT; which++) {
        if (line->problem->wanted[which]) {
            weight = fmax(weight,
                          derivative[which] * error_weight(line->problem, which, line->farthest));
        }
    }
    return weight;
}

/* A quantum gas's waves with k_x above about hbar k_perp^2/2mV are its scattered particles. They
 * arrive far from the axis. */
static double off_axis_weight(const search_line *line, double k_x)
{
    double strip_end = line->problem->medium.strip_end;
    if (line->transposed || !(2 * k_x * strip_end > line->k * line->k)) {
        return 1.0;
    }
    double spread = 4 * line->d * line->k * line->k / (strip_end * OFF_AXIS_SHARE);
    return 1 / (1 + spread * fmin(spread, OFF_AXIS_RELIEF));
}

static double part_sum(double complex value)
{
    return fabs(creal(value)) + fabs(cimag(value));
}

/* Chebyshev term n of F, on an interval of half width h, measures the waves that those k_x send
 * further than |x| = n/h. */
static bool sends_waves(const search_line *line, double centre, double half)
{
    const dielectric *medium = &line->problem->medium;
    double least = fmax(centre - half / 2, 0.0);
    double form = line->transposed ? bunch_form_factor(line->bunch, line->k, least)
                                   : bunch_form_factor(line->bunch, least, line->k);
    if (form < FAINTEST_FORM) {
        return false;
    }
    mode_batch batch;
    mode_batch_start(&batch, medium->speed, false);
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double k = fabs(centre + half * line->rule->place[n]);
        mode_batch_add(&batch, line->transposed ? line->k : k, line->transposed ? k : line->k, 0.0);
    }
    dielectric_respond(medium, &batch);
    double complex values[CHEBYSHEV_POINTS];
    double noise = 0.0;
    double largest = 0.0;
    for (int n = 0; n < CHEBYSHEV_POINTS; n++) {
        double square = creal(mode_batch_k_squared(&batch, n));
        double complex response = mode_batch_response(&batch, n);
        bool backward = !line->transposed && centre + half * line->rule->place[n] < 0.0;
        response = backward ? conj(response) : response;
        double complex total = square + response;
        double factor = 1 / (complex_norm(total) * (square + 1));
        values[n] = complex_product(1.0 - response, conj(total)) * factor;
        double through_response = (square + 1) * factor * (1 + part_sum(response));
        noise = fmax(noise, RESPONSE_NOISE * fmax(through_response, part_sum(values[n])));
        largest = fmax(largest, part_sum(values[n]));
    }
    noise = fmin(noise, LOUDEST_NOISE * largest);
    double tail = cabs(chebyshev_tail(line->rule, values));
    double k_perp = line->transposed ? centre : line->k;
    double amplitude = tail * half * k_perp * line->k * log(LINE_RATIO);
    double weight = wave_weight(line, hypot(centre, line->k)) * off_axis_weight(line, centre);
    return !(tail <= noise || amplitude * weight * form <= line->negligible);
}

/* The largest k_x above `known` and in [low, low + width] that sends waves beyond d, or 0. Twice
 * the width is sampled, because Chebyshev points overrate their reach near the ends. An interval
 * that holds k_x = 0 is always halved: W(k_x V/(k v_th)) has the area 0, so if it falls between two
 * points it leaves only its smooth wings, -1/z^2, and no sign of its width. */
static double last_wave(const search_line *line, double low, double width, double known)
{
    bool finest = width * line->d < 1.5 * DEGREE || width < NARROWEST_INTERVAL * low;
    if (low + width <= known || !work_spend(line->work, 1) ||
        ((low > 0.0 || finest) && !sends_waves(line, low + width / 2, width))) {
        return 0.0;
    }
    if (finest) {
        return low + width / 2;
    }
    double upper = last_wave(line, low + width / 2, width / 2, known);
    return upper > 0.0 ? upper : last_wave(line, low, width / 2, known);
}

/* Particles that return to the axis shape F within k_x = omega_c/(V + v_th). In a weak field that
 * lies between the points of the finest interval, though its cusp runs through the shell. */
static double last_returning_wave(const search_line *line, double width)
{
    const dielectric *medium = &line->problem->medium;
    double narrowest = INFINITY;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        double passing = own->along + fabs(medium->speed - own->drift);
        narrowest =
            traits_are_magnetised(own) ? fmin(narrowest, own->omega_c / passing) : narrowest;
    }
    while (width > RETURN_STEP * narrowest && work_spend(line->work, 1)) {
        width /= RETURN_STEP;
        if (sends_waves(line, width / 2, width)) {
            return width / 2;
        }
    }
    return 0.0;
}

static double last_wave_on_line(const search_line *line, double known)
{
    double finest = DEGREE / line->d;
    double extent = fmax(line->problem->medium.k_top, line->k);
    double last = last_wave(line, 0.0, ldexp(finest, ilogb(fmax(extent / finest, 0.5)) + 1), known);
    return last > 0.0 || known > 0.0 || line->transposed ? last : last_returning_wave(line, finest);
}

/* How many times thinner than wide the thinnest sheet is. */
static double sheet_ratio(const dielectric *medium)
{
    double ratio = 0.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const species_traits *own = &medium->plasma.species[n].traits;
        if (own->kinetic) {
            ratio = fmax(ratio, own->across / (own->along + fabs(medium->speed - own->drift)));
        }
    }
    return ratio;
}

/* A sheet's waves have a large k_x but travel along y, so F is smooth in k_x there. Returns the
 * largest such k_x, or 0. */
static double search_sheet(search_line line)
{
    double ratio = sheet_ratio(&line.problem->medium);
    line.transposed = true;
    line.k = FIRST_LINE * ratio / line.d;
    while (ratio > SHEET_RATIO && line.k > 2 / line.d) {
        if (last_wave_on_line(&line, 0.0) > 0.0) {
            return line.k * sqrt(LINE_RATIO);
        }
        line.k /= LINE_RATIO;
    }
    return 0.0;
}

/* The search runs down from a line that sends no waves. The first guess at one allows for particles
 * that stream past, which leave detail down to d v_th/V; collisions can narrow that further. The
 * points lie from d along x to twice `size` in any direction. */
static bandwidth search_lines(const spectral_problem *problem, bunch_size bunch, double d,
                              double size)
{
    const dielectric *medium = &problem->medium;
    chebyshev_basis rule;
    chebyshev_make(&rule, CHEBYSHEV_POINTS, true);
    const bandwidth hopeless = {.along = INFINITY, .across = INFINITY};
    work_budget work = plasma_work(&medium->plasma, INTERVAL_LIMIT, CANCEL_INTERVAL);
    double coldness = 1 + medium->fastest / medium->narrowest;
    double level_lines = fmax(LEVEL_LINES, log(coldness) / log(LINE_RATIO));
    double first_line = fmax(medium->k_top, FIRST_LINE * coldness / d);
    search_line line = {problem,
                        &rule,
                        &work,
                        d,
                        2 * size,
                        NEGLECTED_SHARE / level_lines * problem->tolerance,
                        .k = bunch_is_point(bunch) ? first_line
                                                   : fmin(first_line, problem->tail / bunch.across),
                        .bunch = bunch};
    while (last_wave_on_line(&line, 0.0) > 0.0) {
        if (line.k >
            (plasma_has_field(&medium->plasma) ? CUSP_FACTOR : HOPELESS_FACTOR) * first_line) {
            return hopeless;
        }
        line.k *= 4;
    }
    bandwidth reach = {0};
    while (line.k * size > 2.0) {
        double along = last_wave_on_line(&line, reach.along);
        if (along > 0.0) {
            reach.along = fmax(reach.along, along);
            reach.across = fmax(reach.across, line.k * sqrt(LINE_RATIO));
        }
        line.k /= reach.across > 0.0 ? 2.0 : LINE_RATIO;
    }
    reach.sheet = search_sheet(line);
    return work_remains(&work) ? reach : hopeless;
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
                          ? search_lines(problem, (bunch_size){smaller, smaller}, d / 2, size / 2)
                          : search_lines(problem, problem->bunch, d, size);
    if (strip_end > 0.0 && isfinite(reach.along)) { /* its intervals were twice as wide, too */
        double last = strip_end + DEGREE / (2 * d);
        reach.along = fmax(problem->medium.fades ? 0.0 : reach.along,
                           fmin(reach.along + DEGREE / (2 * d), last));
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
    reach.sideways =
        reach.sideways < LAST_FORM_PHASE / bunch.across ? reach.sideways : reach.across;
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
