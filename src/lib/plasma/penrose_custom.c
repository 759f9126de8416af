/* Penrose's criterion for a plasma with opaque species, whose distributions are not known.
 *
 * Each one's response is fitted over all speeds, and checked to be causal. The minima of the whole
 * distribution are then where Im Phi turns from positive to negative. The plasma is refused only
 * once a growing wave has been found, and is let pass with a doubt if the check cannot be made. */
#include <math.h>
#include <stdlib.h>

#include "plasma/cold.h"
#include "plasma/growing_wave.h"
#include "plasma/response_curve.h"
#include "plasma/stability.h"

/* Directions are further apart than for known species, since each may need a new fit. */
#define DIRECTION_RATIO 1.25

/* The scan takes this many steps on a panel. */
#define PANEL_STEPS 16.0

/* Below this part of the size of the known species' terms, Im Phi has no sign. */
#define UNSURE_DAMPING 1e-13

/* A species' streams lie where its response is above this part of its peak. */
#define STREAM_HEIGHT 1e-3

/* The work is in calls of a response and steps of the scan. */
enum { WORK_LIMIT = 1 << 22, CANCEL_INTERVAL = 1 << 10 };

typedef struct custom_search {
    etawake_plasma known; /* the other species */
    chebyshev_basis basis;
    work_budget work;
    const char *fault; /* of the first response that could not be fitted */
    int count;
    response_curve curves[];
} custom_search;

typedef struct scan_point {
    double speed;
    double complex phi;
    double noise;
} scan_point;

static bool fit_curves(custom_search *search, double u)
{
    for (int n = 0; n < search->count && search->fault == NULL; n++) {
        search->fault = response_curve_fit(&search->curves[n], u, &search->work);
    }
    return search->fault == NULL;
}

static double drift_of(const response_curve *curve)
{
    return curve->species->traits.drift;
}

static scan_point respond(custom_search *search, double u, double speed)
{
    scan_point point = {.speed = speed};
    if (search->known.count > 0) {
        point.phi = plasma_response(&search->known, speed, direction_of(u), &point.noise);
        point.noise *= UNSURE_DAMPING;
    }
    for (int n = 0; n < search->count; n++) {
        double c = u * (speed - drift_of(&search->curves[n]));
        point.phi += response_curve_at(&search->curves[n], c);
        point.noise += response_curve_panel(&search->curves[n], c)->noise;
    }
    work_spend(&search->work, 1);
    return point;
}

static double next_speed(const custom_search *search, double u, double speed)
{
    double step = penrose_speed_step(&search->known, u, speed);
    for (int n = 0; n < search->count; n++) {
        double c = u * (speed - drift_of(&search->curves[n]));
        const curve_panel *panel = response_curve_panel(&search->curves[n], c);
        step = fmin(step, 2 * fmax(panel->half_width, fabs(c - panel->middle)) / PANEL_STEPS / u);
    }
    return fmax(speed + step, nextafter(speed, INFINITY));
}

static double damping_at(void *search, double u, double speed)
{
    return cimag(respond(search, u, speed).phi);
}

/* Between cold streams Im Phi is lost in rounding, and the minimum may lie anywhere in that gap. A
 * wave then grows faster than rounding only if Re Phi is negative throughout the gap. */
static penrose_margin margin_along(void *context, double u)
{
    custom_search *search = context;
    if (!fit_curves(search, u)) {
        return (penrose_margin){NAN, .u = u};
    }
    double speed = INFINITY;
    double end = -INFINITY;
    for (int n = 0; n < search->count; n++) {
        speed = fmin(speed, drift_of(&search->curves[n]) - search->curves[n].reach / u);
        end = fmax(end, drift_of(&search->curves[n]) + search->curves[n].reach / u);
    }
    const scan_point no_gap = {.phi = -INFINITY};
    penrose_margin least = {INFINITY, .u = u};
    scan_point last_signed = {0};
    scan_point gap_top = no_gap;
    while (speed < end && work_remains(&search->work)) {
        scan_point point = respond(search, u, speed);
        speed = next_speed(search, u, speed);
        if (fabs(cimag(point.phi)) <= point.noise) {
            gap_top = creal(point.phi) > creal(gap_top.phi) ? point : gap_top;
            continue;
        }
        if (cimag(last_signed.phi) > 0.0 && cimag(point.phi) < 0.0) {
            scan_point minimum = isfinite(creal(gap_top.phi))
                                     ? gap_top
                                     : respond(search, u,
                                               penrose_bisect(damping_at, search, u,
                                                              last_signed.speed, point.speed));
            if (creal(minimum.phi) < least.value) {
                least = (penrose_margin){creal(minimum.phi), u, .speed = minimum.speed};
            }
        }
        last_signed = point;
        gap_top = no_gap;
    }
    return work_remains(&search->work) ? least : (penrose_margin){NAN, .u = u};
}

static double complex disperse(void *context, plasma_wave wave, double *size)
{
    custom_search *search = context;
    double k = vector_length(wave.k);
    double complex sum = wave_dispersion_symmetric(&search->known, wave, size);
    if (!fit_curves(search, fmin(wave.k.x / k, 1.0))) {
        return NAN;
    }
    for (int n = 0; n < search->count; n++) {
        const response_curve *curve = &search->curves[n];
        double complex term =
            response_curve_at(curve, (wave.omega + wave.k.x * (wave.frame - drift_of(curve))) / k);
        sum += term;
        *size += cabs(term);
    }
    return sum;
}

/* Widens the known species' ranges by what the curves show along x. A static one shows nothing. */
static speed_ranges all_speed_ranges(const custom_search *search)
{
    speed_ranges range = plasma_speed_ranges(&search->known, 1.0);
    for (const response_curve *curve = search->curves; curve < search->curves + search->count;
         curve++) {
        for (const curve_panel *panel = curve->panels; panel < curve->panels + curve->count;
             panel++) {
            if (fabs(cimag(response_curve_at(curve, panel->middle))) >
                STREAM_HEIGHT * curve->peak) {
                range.slowest = fmin(range.slowest, drift_of(curve) + panel->middle);
                range.fastest = fmax(range.fastest, drift_of(curve) + panel->middle);
                range.narrowest = fmin(range.narrowest, panel->half_width);
                range.widest = fmax(range.widest, panel->half_width);
            }
        }
    }
    return range;
}

/* Parts the species, and warms the cold ones on the scale of all the speeds. */
static speed_ranges prepare(const etawake_plasma *plasma, custom_search *search)
{
    etawake_plasma known = {.cancel = plasma->cancel};
    double largest = plasma_speed_ranges(plasma, 1.0).widest;
    for (const plasma_species *own = plasma->species; own < plasma->species + plasma->count;
         own++) {
        largest = fmax(largest, fabs(own->traits.drift));
        if (own->traits.opaque) {
            search->curves[search->count++].species = own;
        } else {
            known.species[known.count++] = *own;
        }
    }
    chebyshev_make(&search->basis, CURVE_POINTS, false);
    for (int n = 0; n < search->count; n++) {
        search->curves[n].basis = &search->basis;
        search->curves[n].least_reach = largest > 0.0 ? 4 * largest : 1.0;
    }
    search->known = known;
    if (!fit_curves(search, 1.0)) {
        return (speed_ranges){0};
    }
    speed_ranges range = all_speed_ranges(search);
    cold_stand_in_alone(&known, fmax(largest, range.widest), &search->known);
    return all_speed_ranges(search);
}

static etawake_code judge(const etawake_plasma *plasma, custom_search *search,
                          etawake_growth *growth, double *omega_p)
{
    speed_ranges range = prepare(plasma, search);
    if (!(speed_spread(&range) > 0.0)) {
        return ETAWAKE_OK;
    }
    *omega_p = 0.0;
    for (int n = 0; n < search->count; n++) {
        *omega_p = hypot(*omega_p, response_curve_omega_p(&search->curves[n]));
    }
    const penrose_scan scan = {margin_along, search, range, DIRECTION_RATIO};
    penrose_margin least = penrose_least_margin(&scan);
    if (!(least.value < 0.0)) {
        return ETAWAKE_OK;
    }
    const wave_medium medium = {disperse, search, plasma, .spread = speed_spread(&range)};
    plasma_wave wave = penrose_fastest_wave(&scan, &medium, least);
    if (cimag(wave.omega) > 0.0) {
        wave_describe(wave, 1.0, growth);
        return ETAWAKE_UNSTABLE;
    }
    search->fault = search->fault != NULL ? search->fault : "gives waves too close to instability";
    return ETAWAKE_OK;
}

static void doubt(etawake_growth *growth, const char *subject, const char *fault)
{
    growth->unjudged = 1;
    failure_describe(&growth->warning,
                     "the stability of this plasma cannot be checked, because %s %s. Make sure "
                     "that it has no growing mode, or the wake means nothing",
                     subject, fault);
}

etawake_code penrose_check_custom(const etawake_plasma *plasma, etawake_growth *growth,
                                  double *omega_p, etawake_error *error)
{
    if (plasma->dependence != DEPENDS_ON_DIRECTION || plasma->off_axis) {
        doubt(growth, "it has both a custom species and",
              plasma->off_axis ? "a drift or axis across x" : plasma_dependence_cause(plasma));
        return ETAWAKE_OK;
    }
    size_t opaque = 0;
    for (int n = 0; n < plasma->count; n++) {
        opaque += plasma->species[n].traits.opaque;
    }
    custom_search *search = calloc(1, sizeof *search + opaque * sizeof search->curves[0]);
    if (search == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the stability check");
    }
    search->work = plasma_work(plasma, WORK_LIMIT, CANCEL_INTERVAL);
    etawake_code code = judge(plasma, search, growth, omega_p);
    if (search->work.cancelled || cancel_is_asked(plasma->cancel)) {
        code = cancel_failure(error);
    } else if (code == ETAWAKE_OK && !work_remains(&search->work)) {
        doubt(growth, "the check", "reached its work limit");
    } else if (code == ETAWAKE_OK && search->fault != NULL) {
        doubt(growth, "the response of a custom species", search->fault);
    }
    free(search);
    return code;
}
