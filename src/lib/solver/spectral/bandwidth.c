#include "solver/spectral/bandwidth.h"

#include <math.h>

#include "math/chebyshev.h"
#include "base/work.h"

/* Sectors are tried from the widest down. The ray that is tested lies a little inside the sector,
 * because the imaginary axis holds the poles of static screening. */
#define SECTOR_RATIO 0.7071
#define NARROWEST_SECTOR 0.02
#define TESTED_FRACTION 0.9

/* Ratios between successive lines of constant k_perp, and between stations on a ray. */
#define RAY_LINE_RATIO 1.6
#define RAY_STATION_RATIO 1.35
#define WAVE_LINE_RATIO 1.2

/* The relative error of P, below which structure cannot be seen. */
#define RESPONSE_NOISE 1e-14

/* The share of one line in what is left out, if amplitudes stay level for twenty lines. */
#define NEGLIGIBLE_WAVE (NEGLECTED_SHARE / 20)

/* No table could hold waves with this much phase across a shell. */
#define HOPELESS_PHASE 1e9

/* The last two count intervals of a line. A shell that can be solved takes under a tenth as many.
 */
enum { RAY_STATIONS = 256, INTERVAL_LIMIT = 1 << 19, CANCEL_INTERVAL = 64 };

/* A species that overtakes the charge meets the contour in the half plane where W grows. */
static double widest_sector(const wave_medium *medium)
{
    for (int n = 0; n < medium->plasma.count; n++) {
        const etawake_species *species = &medium->plasma.species[n].parameters;
        if (species->model != ETAWAKE_STATIC && species->drift > medium->speed) {
            return PI / 4;
        }
    }
    return PI / 2;
}

/* In a stable plasma k^2 + P does not wind along the real k_x axis, so by the argument principle
 * its winding along a ray counts the zeros between the two. */
static bool sector_is_clear(const wave_medium *medium, double angle)
{
    double complex ray = cexp(CMPLX(0.0, angle));
    double slowness = 1 / (1 + medium->fastest / medium->narrowest);
    int lines = (int)(log(1e4 * medium->k_top / medium->k_bottom) / log(RAY_LINE_RATIO));
    for (int line = 0; line < lines; line++) {
        wave_path path = {.k_x_slope = ray,
                          .omega_slope = ray * medium->speed,
                          .k_perp = medium->k_top * pow(RAY_LINE_RATIO, -line)};
        double stations[RAY_STATIONS] = {0.0, 0.03 * slowness * path.k_perp};
        int count = 2;
        for (; count < RAY_STATIONS && stations[count - 1] < 8 * medium->k_top; count++) {
            stations[count] = stations[count - 1] * RAY_STATION_RATIO;
        }
        if (plasma_is_cancelled(&medium->plasma) ||
            !(fabs(wave_wind(medium, &path, stations, count) - 2 * angle) < PI)) {
            return false;
        }
    }
    return true;
}

bool survey_contour(spectral_problem *problem)
{
    for (int tried = 0;; tried++) {
        double sector = PI / 2 * pow(SECTOR_RATIO, tried);
        if (sector < NARROWEST_SECTOR) {
            return false;
        }
        for (int side = 0; side < 2; side++) {
            if (sector <= widest_sector(&problem->medium) &&
                sector_is_clear(&problem->medium, TESTED_FRACTION * sector)) {
                problem->angle = sector / 2;
                return true;
            }
            wave_medium_mirror(&problem->medium);
            problem->mirrored = !problem->mirrored;
        }
    }
}

/* Species that the charge outruns supply the inertia, and the others the screening. The cone opens
 * right out as their Mach number nears 1, and thermal motion and collisions blur it. */
double survey_spread(const wave_medium *medium)
{
    const double thermal_blur = 2.0;
    const double widest = 2.0;
    double inertia = 0.0;
    double screening = 0.0;
    double blur = 0.0;
    double damping = 0.0;
    for (int n = 0; n < medium->plasma.count; n++) {
        const etawake_species *species = &medium->plasma.species[n].parameters;
        double speed = fabs(medium->speed - species->drift);
        double thermal = fmax(species->v_th, species->v_th_perp);
        if (species->model == ETAWAKE_STATIC) {
            screening = hypot(screening, species->k_debye);
        } else if (speed > thermal_blur * thermal) {
            inertia = hypot(inertia, species->omega_p / speed);
            blur = fmax(blur, thermal_blur * thermal / speed);
            damping = fmax(damping, species->collision_rate / species->omega_p);
        } else {
            screening = hypot(screening, species->omega_p / thermal);
        }
    }
    if (inertia == 0.0) {
        return 1.0;
    }
    double ratio = fmin(inertia, screening) / fmax(inertia, screening);
    return fmin(ratio / sqrt(1 - ratio * ratio + blur * blur + damping) + blur, widest);
}

/* A line of constant k_perp, on which the search looks for detail finer than 1/d in real k_x. */
typedef struct wave_line {
    const spectral_problem *problem;
    const lobatto *rule;
    work_budget *work;
    double d;
    double k_perp;
} wave_line;

/* How much a wave's amplitude in the potential counts against the tolerance. */
static double wave_weight(const wave_line *line, double k)
{
    double weight = 0.0;
    const double derivative[QUANTITIES] = {1.0, k, k, k * k};
    for (quantity which = POTENTIAL; which < QUANTITIES; which++) {
        if (line->problem->wanted[which]) {
            weight = fmax(weight,
                          derivative[which] * quantity_weight(line->problem, which, 2 * line->d));
        }
    }
    return weight;
}

/* Chebyshev term n of F, on an interval of half width h, measures the waves that those k_x send
 * further than |x| = n/h. */
static bool sends_waves(const wave_line *line, double centre, double half)
{
    const wave_medium *medium = &line->problem->medium;
    wave_batch batch;
    batch.count = 0;
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        double k_x = fabs(centre + half * line->rule->place[n]);
        wave_batch_add(&batch, k_x, line->k_perp, k_x * medium->speed);
    }
    wave_respond(medium, &batch);
    double complex values[LOBATTO_POINTS];
    double noise = 0.0;
    for (int n = 0; n < LOBATTO_POINTS; n++) {
        double square = creal(wave_batch_k_squared(&batch, n));
        double complex response = wave_batch_response(&batch, n);
        response = centre + half * line->rule->place[n] < 0.0 ? conj(response) : response;
        double complex total = square + response;
        double factor = 1 / (complex_norm(total) * (square + 1));
        values[n] = complex_product(1.0 - response, conj(total)) * factor;
        noise = fmax(noise, RESPONSE_NOISE * (square + 1) * factor *
                                (1 + fabs(creal(response)) + fabs(cimag(response))));
    }
    double tail = cabs(lobatto_tail(line->rule, values));
    double amplitude = tail * half * line->k_perp * line->k_perp * log(WAVE_LINE_RATIO);
    double weight = wave_weight(line, hypot(centre, line->k_perp));
    return !(tail <= noise || amplitude * weight <= NEGLIGIBLE_WAVE * line->problem->tolerance);
}

/* The largest k_x above `known` and in [low, low + width] that sends waves beyond d, or 0. Twice
 * the width is sampled, because Chebyshev points overrate their reach near the ends. A wide
 * interval cannot vouch for k_x = 0, where the two halves of a response cancel from afar. */
static double last_wave(const wave_line *line, double low, double width, double known)
{
    bool finest = width * line->d < 1.5 * LOBATTO_DEGREE;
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

static double last_wave_on_line(const wave_line *line, double known)
{
    double finest = LOBATTO_DEGREE / line->d;
    double extent = fmax(line->problem->medium.k_top, line->k_perp);
    return last_wave(line, 0.0, ldexp(finest, ilogb(fmax(extent / finest, 0.5)) + 1), known);
}

/* The search runs down from a line that sends no waves. The first guess at one allows for particles
 * that stream past, which leave detail down to d v_th/V; collisions can narrow that further. */
wave_reach survey_waves(const spectral_problem *problem, double d)
{
    const double heaviest_tail = 200.0;
    const wave_medium *medium = &problem->medium;
    lobatto rule;
    lobatto_make(&rule);
    const wave_reach hopeless = {INFINITY, INFINITY};
    work_budget work = {
        .plasma = &medium->plasma, .limit = INTERVAL_LIMIT, .interval = CANCEL_INTERVAL};
    wave_line line = {problem, &rule, &work, d, 0.0};
    line.k_perp =
        fmax(medium->k_top, heaviest_tail * (1 + medium->fastest / medium->narrowest) / d);
    while (last_wave_on_line(&line, 0.0) > 0.0) {
        if (line.k_perp * d > HOPELESS_PHASE) {
            return hopeless;
        }
        line.k_perp *= 4;
    }
    wave_reach reach = {0.0, 0.0};
    while (line.k_perp * d > 2.0) {
        double along = last_wave_on_line(&line, reach.along);
        if (along > 0.0) {
            reach.along = fmax(reach.along, along);
            reach.across = fmax(reach.across, line.k_perp * sqrt(WAVE_LINE_RATIO));
        }
        line.k_perp /= reach.across > 0.0 ? 2.0 : WAVE_LINE_RATIO;
    }
    return work_remains(&work) ? reach : hopeless;
}
