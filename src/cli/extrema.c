/* A scan outwards brackets each extremum, and a polynomial through the bracket locates it. Both ask
 * for many points in one call, because the spectral method shares its work within a call. */
#include "cli/extrema.h"

#include <math.h>

enum {
    SCAN_BATCH = 16,
    BRACKET_NODES = 11, /* over an eighth of a wave, these interpolate to rounding error */
    NARROWINGS = 60     /* each keeps 2/3 of an interval: 3e-11 in all */
};

/* Within this many Debye lengths the bare 1/r outweighs any cloud, so the potential is monotonic.
 */
static const double SCAN_START = 0.1;
/* In Debye lengths or 1/k of the wake, whichever is longer: ten waves. */
static const double SCAN_REACH = 64;
static const double STEPS_PER_WAVE = 16;
static const double LARGEST_RELATIVE_STEP = 0.08;
/* Solving this much more finely than the deck asks keeps noise from moving an extremum. */
static const double EXTRA_ACCURACY = 0.01;

/* The potential of a unit charge at distance r along the trailing axis. */
typedef struct sample {
    double r;
    double phi;
    double error; /* of phi/phi_0 */
} sample;

typedef struct axis_search {
    const problem *task;
    etawake_plan *plan;
    double side; /* the sign of x */
    etawake_error *error;

    int count; /* of the extrema found: a unit charge has a minimum first, then a maximum */
    extremum found[2];
    sample latest;
    sample candidate; /* the furthest that the potential has gone since it last turned */
    double before;    /* the r scanned before the candidate's */
} axis_search;

static bool solve(const axis_search *search, sample *samples, size_t count)
{
    _Static_assert(BRACKET_NODES <= SCAN_BATCH, "a bracket must fit in one batch");
    double x[SCAN_BATCH] = {0};
    double ratio[SCAN_BATCH];
    double error[SCAN_BATCH];
    const double y = 0;
    for (size_t i = 0; i < count; i++) {
        x[i] = search->side * samples[i].r;
    }
    const etawake_grid grid = {sizeof grid, ETAWAKE_CARTESIAN, count, 1, x, &y};
    etawake_results results = {.size = sizeof results, .phi_ratio = ratio, .error = error};
    if (etawake_plan_evaluate(search->plan, &grid, &results, search->error) != ETAWAKE_OK) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        samples[i].phi = ratio[i] / samples[i].r;
        samples[i].error = isfinite(ratio[i]) ? error[i] : INFINITY;
    }
    return true;
}

static bool is_accurate(const axis_search *search, sample point)
{
    if (point.error <= search->task->tolerance) {
        return true;
    }
    snprintf(search->error->message, sizeof search->error->message,
             "the solver misses the tolerance on the trailing axis, at x = %g",
             search->side * point.r);
    return false;
}

static double next_radius(const problem_scales *scales, double r)
{
    double step = LARGEST_RELATIVE_STEP * r;
    return r + (scales->wavelength > 0 ? fmin(step, scales->wavelength / STEPS_PER_WAVE) : step);
}

/* Neville's scheme. */
static double interpolate(const sample nodes[static BRACKET_NODES], double r)
{
    double phi[BRACKET_NODES];
    for (int i = 0; i < BRACKET_NODES; i++) {
        phi[i] = nodes[i].phi;
        for (int j = i - 1; j >= 0; j--) {
            phi[j] += (phi[j + 1] - phi[j]) * (r - nodes[j].r) / (nodes[i].r - nodes[j].r);
        }
    }
    return phi[0];
}

/* The sign that makes the extremum now sought a minimum. */
static double downhill(const axis_search *search)
{
    return search->count == 0 ? 1 : -1;
}

static bool refine_candidate(axis_search *search)
{
    double low = search->before;
    double high = next_radius(&search->task->scales, search->candidate.r);
    sample nodes[BRACKET_NODES];
    for (int i = 0; i < BRACKET_NODES; i++) {
        nodes[i].r = low + (high - low) * (1 - cos(M_PI * i / (BRACKET_NODES - 1))) / 2;
    }
    bool solved = solve(search, nodes, BRACKET_NODES);
    for (int i = 0; solved && i < BRACKET_NODES; i++) {
        solved = is_accurate(search, nodes[i]);
    }
    if (!solved) {
        return false;
    }
    for (int i = 0; i < NARROWINGS; i++) {
        double third = (high - low) / 3;
        double rise = interpolate(nodes, high - third) - interpolate(nodes, low + third);
        if (downhill(search) * rise > 0) {
            high -= third;
        } else {
            low += third;
        }
    }
    double phi = interpolate(nodes, low);
    search->found[search->count++] =
        (extremum){search->side * low, phi * search->task->units.potential_factor, phi * low};
    return true;
}

static bool take_sample(axis_search *search, sample point)
{
    if (!is_accurate(search, point)) {
        return false;
    }
    double retreat = downhill(search) * (point.phi - search->candidate.phi);
    double noise = search->task->tolerance * (1 / point.r + 1 / search->candidate.r);
    if (retreat > noise && !refine_candidate(search)) {
        return false;
    }
    if (retreat < 0 || retreat > noise) {
        search->candidate = point;
        search->before = search->latest.r;
    }
    search->latest = point;
    return true;
}

static bool scan(axis_search *search)
{
    const problem_scales *scales = &search->task->scales;
    double reach = SCAN_REACH * fmax(1 / scales->k_debye, scales->wavelength / (2 * M_PI));
    double r = SCAN_START / scales->k_debye;
    search->latest = search->candidate = (sample){.r = r, .phi = INFINITY};
    while (search->count < 2 && r < reach) {
        sample batch[SCAN_BATCH];
        size_t count = 0;
        for (; count < SCAN_BATCH && r < reach; count++) {
            r = next_radius(scales, r);
            batch[count].r = r;
        }
        if (!solve(search, batch, count)) {
            return false;
        }
        for (size_t i = 0; i < count && search->count < 2; i++) {
            if (!take_sample(search, batch[i])) {
                return false;
            }
        }
    }
    return true;
}

bool extrema_find(const problem *task, wake_extrema *found, etawake_error *error)
{
    const extremum none = {NAN, NAN, NAN};
    *found = (wake_extrema){none, none, NAN};
    axis_search search = {.task = task,
                          .side = task->scales.flow_speed < 0 ? 1 : -1,
                          .error = error,
                          .found = {none, none}};
    double tolerance = EXTRA_ACCURACY * fmin(task->tolerance, ETAWAKE_DEFAULT_TOLERANCE);
    const etawake_options options = {.size = sizeof options,
                                     .speed = task->speed,
                                     .tolerance = fmax(tolerance, ETAWAKE_MIN_TOLERANCE)};
    bool solved = etawake_plan_new(task->plasma, &options, &search.plan, error) == ETAWAKE_OK &&
                  scan(&search);
    etawake_plan_free(search.plan);
    if (solved) {
        bool negative = task->units.potential_factor < 0;
        *found = (wake_extrema){.minimum = search.found[negative],
                                .maximum = search.found[!negative],
                                .searched_to = search.side * search.latest.r};
    }
    return solved;
}
