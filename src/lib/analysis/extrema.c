/* A scan outwards brackets each extremum, and a polynomial through the bracket locates it. */
#include "analysis/extrema.h"

#include <math.h>

#include "base/abi_struct.h"
#include "base/float_state.h"
#include "plasma/cold.h"
#include "plasma/scales.h"
#include "solver/solver.h"

enum {
    BRACKET_NODES = 11, /* over an eighth of a wave, these interpolate to rounding error */
    NARROWINGS = 60,    /* each keeps 2/3 of an interval: 3e-11 in all */
    MAX_RETREATS = 20,  /* of the scan's start, each by a factor of 4 */
    MAX_STEPS = 4096    /* the result says how far the scan came */
};

/* The scan starts at this many screening lengths, or nearer if the bare 1/r does not yet outweigh
 * the cloud there: if phi/phi_0 is further from 1 than the second number. */
static const double SCAN_START = 0.1;
static const double NEARLY_BARE = 0.25;
/* A bunch's potential has no detail finer than its length, so its scan may start at this part of
 * that. It reaches further by the second number of its larger size. */
static const double BUNCH_START = 0.1;
static const double BUNCH_REACH = 8;
/* In screening lengths, Debye lengths or 1/k of the wake, whichever is longest: ten waves. */
static const double SCAN_REACH = 64;
static const double STEPS_PER_WAVE = 16;
static const double LARGEST_RELATIVE_STEP = 0.08;
/* Solving this much more finely than is asked keeps noise from moving an extremum. Its
 * height needs only the second. */
static const double EXTRA_ACCURACY = 0.01;
static const double ROUGH_EXTRA_ACCURACY = 0.1;
/* Across a magnetic field, the shared work grows fast with both accuracy and distance. So the
 * tolerance is at least the first, and the scan reaches the second. */
static const double CROSSED_TOLERANCE = 1e-3;
static const double CROSSED_REACH = 16;

/* The potential of a unit charge at distance r along the trailing axis. */
typedef struct sample {
    double r;
    double phi;
    double error; /* of phi/phi_0 */
    int cause;    /* if it missed the finer tolerance */
} sample;

typedef struct axis_search {
    const extrema_task *task;
    etawake_plan *plan;
    double tolerance;
    bool crossed; /* whether the plasma has a magnetic field and no axis of symmetry */
    vector3 direction;
    double screening_length;
    double wavelength; /* expected along the axis; 0 if there is none */
    etawake_code failure;
    etawake_error *error;

    int count; /* of the extrema found: a unit charge has a minimum first, then a maximum */
    extremum found[3];
    sample latest;
    sample candidate; /* the furthest that the potential has gone since it last turned */
    double before;    /* the r scanned before the candidate's */
    bool climbing;    /* towards a bunch's own peak, which may lie behind its centre */
} axis_search;

static bool solve(axis_search *search, sample *samples, size_t count)
{
    double x[BRACKET_NODES] = {0};
    double y[BRACKET_NODES] = {0};
    double z[BRACKET_NODES] = {0};
    double ratio[BRACKET_NODES];
    double error[BRACKET_NODES];
    uint8_t cause[BRACKET_NODES];
    for (size_t i = 0; i < count; i++) {
        x[i] = search->direction.x * samples[i].r;
        y[i] = search->direction.y * samples[i].r;
        z[i] = search->direction.z * samples[i].r;
    }
    const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, count, 1, x, y, .third = z};
    etawake_results results = {
        .size = sizeof results, .phi_ratio = ratio, .error = error, .cause = cause};
    search->failure = etawake_plan_evaluate(search->plan, &grid, &results, search->error);
    if (search->failure == ETAWAKE_OK && cancel_is_asked(search->task->plasma->cancel)) {
        search->failure = cancel_failure(search->error);
    }
    if (search->failure != ETAWAKE_OK) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        samples[i].phi = ratio[i] / samples[i].r;
        samples[i].error = isfinite(ratio[i]) ? error[i] : INFINITY;
        samples[i].cause = cause[i] != ETAWAKE_CAUSE_NONE ? cause[i] : ETAWAKE_CAUSE_RANGE;
    }
    return true;
}

static bool is_accurate(axis_search *search, sample point)
{
    if (point.error <= search->tolerance) {
        return true;
    }
    search->failure = FAIL(search->error, ETAWAKE_UNSUPPORTED,
                           "the solver misses the tolerance on the trailing axis, at r = %g: %s",
                           point.r, etawake_cause_text(point.cause));
    return false;
}

static double next_radius(const axis_search *search, double r)
{
    double step = LARGEST_RELATIVE_STEP * r;
    double shortest = fmax(search->wavelength, search->task->bunch.along);
    return r + (search->wavelength > 0 ? fmin(step, shortest / STEPS_PER_WAVE) : step);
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
    return search->count % 2 == 0 ? 1 : -1;
}

static bool refine_candidate(axis_search *search)
{
    double low = search->before;
    double high = next_radius(search, search->candidate.r);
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
        (extremum){search->direction.x * low, phi * search->task->charge, phi * low, low};
    return true;
}

static bool take_sample(axis_search *search, sample point)
{
    if (!is_accurate(search, point)) {
        return false;
    }
    double retreat = downhill(search) * (point.phi - search->candidate.phi);
    bunch_size bunch = search->task->bunch;
    double noise = search->tolerance * (1 / bunch_weighing_distance(bunch, point.r) +
                                        1 / bunch_weighing_distance(bunch, search->candidate.r));
    search->climbing &= retreat >= -noise;
    if (retreat > noise && !search->climbing && !refine_candidate(search)) {
        return false;
    }
    if (search->climbing ? retreat > 0 : retreat < 0 || retreat > noise) {
        search->candidate = point;
        search->before = search->latest.r;
    }
    search->latest = point;
    return true;
}

static bool find_start(axis_search *search)
{
    sample start = {.r = SCAN_START * search->screening_length};
    double nearest = BUNCH_START * search->task->bunch.along;
    for (int n = 0; n < MAX_RETREATS; n++, start.r /= 4) {
        search->climbing = start.r <= nearest || (nearest > 0.0 && n == MAX_RETREATS - 1);
        start.r = search->climbing ? nearest : start.r;
        if (!solve(search, &start, 1) || !is_accurate(search, start)) {
            return false;
        }
        if (search->climbing || fabs(start.phi * start.r - 1) < NEARLY_BARE) {
            search->latest = search->candidate = start;
            search->before = start.r / 2;
            return true;
        }
    }
    search->failure = FAIL(search->error, ETAWAKE_UNSUPPORTED,
                           "the search for extrema must start where the potential is nearly "
                           "unscreened, but it is still screened as close in as r = %g",
                           start.r);
    return false;
}

/* Goes on until it has found that many extrema. */
static bool scan(axis_search *search, int wanted)
{
    double length = fmax(search->screening_length, plasma_debye_length(search->task->plasma));
    double reach = (search->crossed ? CROSSED_REACH : SCAN_REACH) *
                       fmax(length, search->wavelength / (2 * M_PI)) +
                   BUNCH_REACH * fmax(search->task->bunch.along, search->task->bunch.across);
    for (int n = 0; n < MAX_STEPS && search->count < wanted && search->latest.r < reach; n++) {
        sample next = {.r = next_radius(search, search->latest.r)};
        if (!solve(search, &next, 1) || !take_sample(search, next)) {
            return false;
        }
    }
    return true;
}

static bool is_singular(const axis_search *search)
{
    const solver_task *task = plan_task(search->plan);
    axial_point at = frame_point(&task->frame, search->direction);
    return bunch_is_point(task->bunch) &&
           cold_is_singular(plan_plasma(search->plan), task->speed, at.x, at.y);
}

etawake_code extrema_find(const extrema_task *task, wake_extrema *found, etawake_error *error)
{
    const extremum none = {NAN, NAN, NAN, NAN};
    etawake_scales scales = {.size = sizeof scales};
    (void)etawake_plasma_scales(task->plasma, task->speed, &scales,
                                NULL); /* the plan checks both */
    bool crossed = scales.symmetry == ETAWAKE_OBLIQUE && plasma_has_field(task->plasma);
    axis_search search = {.task = task,
                          .tolerance =
                              crossed ? fmax(task->tolerance, CROSSED_TOLERANCE) : task->tolerance,
                          .crossed = crossed,
                          .direction = vector_load(scales.wake_direction),
                          .screening_length = scales.screening_length,
                          .wavelength = plasma_wake_wavelength(task->plasma, task->speed),
                          .error = error,
                          .found = {none, none, none}};
    *found = (wake_extrema){none, none, NAN, NAN, search.direction, NAN};
    double tolerance = task->rough || crossed
                           ? ROUGH_EXTRA_ACCURACY * search.tolerance
                           : EXTRA_ACCURACY * fmin(task->tolerance, ETAWAKE_DEFAULT_TOLERANCE);
    const etawake_options options = {.size = sizeof options,
                                     .speed = task->speed,
                                     .tolerance = fmax(tolerance, ETAWAKE_MIN_TOLERANCE),
                                     .sigma_x = task->bunch.along,
                                     .sigma_perp = task->bunch.across,
                                     .polarity_switching = task->switches};
    search.failure = etawake_plan_new(task->plasma, &options, &search.plan, error);
    if (search.failure == ETAWAKE_OK) {
        plan_keep_work(search.plan);
    }
    bool solved = search.failure == ETAWAKE_OK && !is_singular(&search) && find_start(&search) &&
                  scan(&search, task->rough ? 1 : 2);
    double searched = search.latest.r;
    /* A third extremum that is beyond the solver takes nothing from the first two. */
    if (solved && !task->rough && !crossed && search.count == 2 && !scan(&search, 3)) {
        solved = search.failure == ETAWAKE_UNSUPPORTED;
        search.failure = solved ? ETAWAKE_OK : search.failure;
    }
    if (solved && task->spent != NULL && !plan_shares_work(search.plan)) {
        etawake_plan_free(*task->spent);
        *task->spent = search.plan;
    } else {
        etawake_plan_free(search.plan);
    }
    if (solved) {
        bool negative = task->charge < 0;
        *found = (wake_extrema){.minimum = search.found[negative],
                                .maximum = search.found[!negative],
                                .searched_to = search.direction.x * searched,
                                .searched_distance = searched,
                                .direction = search.direction,
                                .wavelength = search.found[2].distance - search.found[0].distance};
    }
    return search.failure;
}

etawake_code etawake_plasma_extrema(const etawake_plasma *plasma, double speed, double tolerance,
                                    etawake_extrema *extrema, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    etawake_extrema own;
    const etawake_options options = {
        .size = sizeof options, .speed = speed, .tolerance = tolerance};
    etawake_method method = ETAWAKE_AUTOMATIC;
    etawake_code code =
        abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_extrema, searched_to), extrema,
                        "etawake_extrema", error);
    code = code == ETAWAKE_OK ? etawake_method_choose(plasma, &options, &method, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    const extrema_task task = {
        plasma, speed, tolerance > 0.0 ? tolerance : ETAWAKE_DEFAULT_TOLERANCE, .charge = 1.0};
    wake_extrema found;
    code = extrema_find(&task, &found, error);
    own = (etawake_extrema){own.size,
                            found.minimum.x,
                            found.minimum.phi,
                            found.maximum.x,
                            found.maximum.phi,
                            found.searched_to,
                            found.minimum.distance,
                            found.maximum.distance,
                            .measured_wavelength = found.wavelength};
    vector_store(own.direction, found.direction);
    abi_struct_write(extrema, &own, sizeof own);
    return code;
}
