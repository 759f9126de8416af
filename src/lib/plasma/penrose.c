/* Penrose's criterion. Along each direction, the species' distributions project onto one function
 * of the phase speed. A mode grows exactly if Re Phi < 0 at one of that function's minima.
 *
 * A wave along u with phase speed u w is in step with a charge at speed w, so Phi comes from
 * plasma_response, and the search runs over w. */
#include <math.h>
#include <stdio.h>

#include "math/bracket.h"
#include "plasma/growth_text.h"
#include "plasma/stability.h"
#include "plasma/symmetry.h"

/* The search steps through a hump's core in this fraction of its thermal speed, and through its
 * tail in this fraction of the distance from the core. */
#define SPEED_STEP (1.0 / 24)

/* A fitted table has nothing finer than its detail, so a quarter of that is step enough. */
#define DETAIL_SCALE 6.0

/* Directions are spaced by this factor in cot(angle), before minima are refined. */
#define DIRECTION_RATIO 1.08

/* The distribution has a shoulder where the humps' slopes cancel to this part of their sizes. */
#define SHOULDER 0.5

/* A wave along x is reported if it has this part of the best rate. */
#define SAME_RATE 0.999

enum { BISECTIONS = 50, GOLDEN_SECTIONS = 32, CANCEL_INTERVAL = 256 };

double penrose_speed_step(const etawake_plasma *plasma, double u, double speed)
{
    double scale = INFINITY;
    for (hump_walk at = {0}; plasma_next_hump(plasma, &at);) {
        double distance = fabs(speed - at.hump.drift);
        scale = fmin(scale, fmax(hump_width(&at.hump, u) / u, distance));
        scale = fmin(scale, DETAIL_SCALE * relief_detail(&at.hump.relief, u, distance));
    }
    return SPEED_STEP * scale;
}

/* NaN is the worst. */
static penrose_margin worse(penrose_margin a, penrose_margin b)
{
    return b.value < a.value || isnan(b.value) ? b : a;
}

double penrose_bisect(penrose_damping *damping, void *context, double u, double low, double high)
{
    for (int n = 0; n < BISECTIONS; n++) {
        double middle = (low + high) / 2;
        *(damping(context, u, middle) >= 0.0 ? &low : &high) = middle;
    }
    return low;
}

static double known_damping(void *plasma, double u, double speed)
{
    return plasma_damping_balance(plasma, speed, u);
}

static penrose_margin minimum_between(const etawake_plasma *plasma, double u, double low,
                                      double high)
{
    double speed = penrose_bisect(known_damping, (void *)plasma, u, low, high);
    return (penrose_margin){creal(plasma_response(plasma, speed, direction_of(u), NULL)), u,
                            .speed = speed};
}

/* A shoulder of the distribution may hide a dip narrower than a step. This follows the shoulder to
 * its flattest point. `balance` is the damping balance at the best of the speeds. */
static penrose_margin minimum_on_shoulder(const etawake_plasma *plasma, double u,
                                          line_bracket speeds, double balance)
{
    double side = copysign(1.0, balance);
    double least = fabs(balance);
    for (int n = 0; n < GOLDEN_SECTIONS; n++) {
        double speed = bracket_next(speeds, GOLDEN_SECTION);
        double tried = side * plasma_damping_balance(plasma, speed, u);
        if (tried < 0.0) {
            return side > 0.0 ? minimum_between(plasma, u, speeds.low, speed)
                              : minimum_between(plasma, u, speed, speeds.high);
        }
        least = bracket_narrow(&speeds, speed, tried < least) ? tried : least;
    }
    double size = 0.0;
    double real = creal(plasma_response(plasma, speeds.best, direction_of(u), &size));
    return (penrose_margin){fmax(real, size * least), u, .speed = speeds.best};
}

/* Minima lie between the humps' peaks. */
static penrose_margin margin_along(void *context, double u)
{
    const etawake_plasma *plasma = context;
    speed_ranges range = plasma_speed_ranges(plasma, u);
    penrose_margin least = {INFINITY, .u = u};
    double speed[3] = {range.slowest, range.slowest, range.slowest};
    double balance[3] = {-1.0, -1.0, -1.0};
    int step = 0;
    for (; speed[1] < range.fastest; step++) {
        if (step % CANCEL_INTERVAL == 0 && cancel_is_asked(plasma->cancel)) {
            return (penrose_margin){NAN, .u = u};
        }
        for (int n = 0; n < 2; n++) {
            speed[n] = speed[n + 1];
            balance[n] = balance[n + 1];
        }
        speed[2] =
            fmax(speed[1] + penrose_speed_step(plasma, u, speed[1]), nextafter(speed[1], INFINITY));
        balance[2] = plasma_damping_balance(plasma, speed[2], u);
        double side = copysign(1.0, balance[1]);
        double flatness = fabs(balance[1]);
        if (balance[1] >= 0.0 && balance[2] < 0.0) {
            least = worse(least, minimum_between(plasma, u, speed[1], speed[2]));
        } else if (flatness < SHOULDER && flatness < side * balance[0] &&
                   flatness <= side * balance[2]) {
            const line_bracket speeds = {speed[0], speed[1], speed[2]};
            least = worse(least, minimum_on_shoulder(plasma, u, speeds, balance[1]));
        }
    }
    least.steps = step;
    return least;
}

penrose_margin penrose_along(const etawake_plasma *plasma, vector3 unit)
{
    etawake_plasma line;
    plasma_project(plasma, 0.0, unit, &line);
    return margin_along(&line, 1.0);
}

/* Golden-section search between two directions that bracket `best`. */
static penrose_margin refine(const penrose_scan *scan, double low, penrose_margin best, double high)
{
    line_bracket bracket = {low, best.u, high};
    for (int n = 0; n < GOLDEN_SECTIONS; n++) {
        penrose_margin tried = scan->along(scan->context, bracket_next(bracket, GOLDEN_SECTION));
        if (bracket_narrow(&bracket, tried.u, tried.value < best.value || isnan(tried.value))) {
            best = tried;
        }
    }
    return best;
}

/* Drifts count in proportion to u, so directions run from the x axis to where the largest
 * difference is a small part of the narrowest core. */
penrose_margin penrose_least_margin(const penrose_scan *scan)
{
    const speed_ranges *range = &scan->range;
    double last_cotangent = fmin(1.0, 0.01 * range->narrowest / speed_spread(range));
    double cotangent = 10 * range->widest / range->narrowest;
    penrose_margin current = scan->along(scan->context, 1.0);
    penrose_margin before = {INFINITY, .u = 1.0};
    penrose_margin least = current;
    while (cotangent > last_cotangent && !isnan(current.value)) {
        double u = cotangent / hypot(1.0, cotangent);
        cotangent /= scan->ratio;
        if (current.u - u < 1e-9 * u) {
            continue;
        }
        penrose_margin after = scan->along(scan->context, u);
        if (current.value < before.value && current.value <= after.value) {
            least = worse(least, refine(scan, after.u, current, before.u));
        }
        before = current;
        current = after;
    }
    return worse(least, current);
}

etawake_code penrose_conclude(const etawake_plasma *plasma, penrose_margin least, const char *where,
                              etawake_error *error)
{
    if (least.value >= 0.0) {
        return ETAWAKE_OK;
    }
    if (isnan(least.value)) {
        return cancel_is_asked(plasma->cancel)
                   ? cancel_failure(error)
                   : FAIL(error, ETAWAKE_UNSUPPORTED, UNDECIDED "its response is not a number %s",
                          where);
    }
    return ETAWAKE_UNSTABLE;
}

static plasma_wave marginal_wave(penrose_margin margin)
{
    vector3 unit = {margin.u, sqrt((1 - margin.u) * (1 + margin.u)), 0.0};
    return (plasma_wave){vector_scale(unit, sqrt(-margin.value)), margin.speed, 0.0};
}

/* The least margin of cold streams is nearly across them, far from their fastest wave. */
plasma_wave penrose_fastest_wave(const penrose_scan *scan, const wave_medium *medium,
                                 penrose_margin least)
{
    plasma_wave wave = wave_climb_from_marginal(medium, marginal_wave(least));
    penrose_margin axial = scan->along(scan->context, 1.0);
    if (least.u < 1.0 && axial.value < 0.0) {
        plasma_wave other = wave_climb_from_marginal(medium, marginal_wave(axial));
        wave = cimag(other.omega) >= SAME_RATE * cimag(wave.omega) ? other : wave;
    }
    return wave;
}

etawake_code penrose_check(const etawake_plasma *plasma, etawake_growth *growth,
                           etawake_error *error)
{
    speed_ranges range = plasma_speed_ranges(plasma, 1.0);
    if (!(speed_spread(&range) > 0.0)) {
        return ETAWAKE_OK;
    }
    const penrose_scan scan = {margin_along, (void *)plasma, range, DIRECTION_RATIO};
    penrose_margin least = penrose_least_margin(&scan);
    char where[64];
    snprintf(where, sizeof where, "at %.1f degrees to the x axis", acos(least.u) * 180 / PI);
    etawake_code code = penrose_conclude(plasma, least, where, error);
    if (code == ETAWAKE_UNSTABLE) {
        const wave_medium medium = wave_medium_symmetric(plasma, speed_spread(&range));
        wave_describe(penrose_fastest_wave(&scan, &medium, least), 1.0, growth);
    }
    return code;
}
