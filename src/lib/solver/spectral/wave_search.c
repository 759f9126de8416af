#include "solver/spectral/wave_search.h"

#include <math.h>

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

/* As a first guess, a stream's detail reaches k_perp = this times V/(v_th d). See
 * scripts/tables/tune.py. */
#define FIRST_LINE 200.0

/* The search gives up if waves are this many times finer than its first guess. Gyrating
 * particles return to the axis and give the density a cusp, whose waves fall only as 1/k_perp. */
#define HOPELESS_FACTOR 1e7
#define CUSP_FACTOR 1e15

/* Between the widths of the intervals that close in on k_x = 0. Their points lie 16 to a width. */
#define RETURN_STEP 8.0

/* A species that spreads across x this many times faster than it passes the charge leaves a sheet
 * in the plane x = 0. */
#define SHEET_RATIO 4.0

/* By stationary phase, a wave that arrives at the height y has about this over k_perp y of the size
 * that one line would give it on the axis. Such waves arrive one line at a time, so the lines need
 * share no tolerance, and the search for them is at half the distance. That gains the second
 * number. */
#define OFF_AXIS_SHARE 5.5
#define OFF_AXIS_RELIEF 200.0

/* No weight lets a wave matter once a bunch's factor is this small. */
#define FAINTEST_FORM 1e-49

/* In intervals of a line. A shell that can be solved takes under a tenth as many. */
enum { INTERVAL_LIMIT = 1 << 19, CANCEL_INTERVAL = 64 };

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
    bool finest = width * line->d < 1.5 * SEARCH_DEGREE || width < NARROWEST_INTERVAL * low;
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
    double finest = SEARCH_DEGREE / line->d;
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
 * that stream past, which leave detail down to d v_th/V; collisions can narrow that further. */
bandwidth wave_search(const spectral_problem *problem, bunch_size bunch, double d, double size)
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
