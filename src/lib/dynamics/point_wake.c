/* The point-wake model: a screened grain, and a screened charge of the other sign downstream.
 *
 * The model is linear in that charge, which least squares gives outright. Its distance and the
 * screening length are found by a scan, and then by Nelder and Mead's simplex, in logarithms. */
#include <math.h>
#include <stdlib.h>

#include "base/abi_struct.h"
#include "dynamics/field_points.h"
#include "math/bracket.h"

enum { SIDE_POINTS = 24, POINTS = SIDE_POINTS * SIDE_POINTS };

/* The unknowns: the logarithms of two lengths, in units of the region's furthest corner. */
enum { DISTANCE, LENGTH, UNKNOWNS };

/* They are sought within this of 0, which is a factor of 1100, at first in these steps. */
#define SEARCH_RANGE 7.0
enum { SCAN_STEPS = 28 };

/* The simplex stops at this size, where the misfit changes by little more than rounding. It takes
 * about a hundred steps. */
#define SETTLED 1e-7
enum { MAX_SIMPLEX_STEPS = 2000 };

/* The fit is good to about the tolerance over the wake's strength, so it is never looser. */
#define LOOSEST_TOLERANCE 1e-6

/* A wake must be this many tolerances strong, so that errors move its fit by 1% at most. */
#define WEAKEST_WAKE 100.0

/* In screening lengths. The search could not place a charge within one of them from further away,
 * and the field there can take minutes to solve. */
#define FURTHEST_REGION 1e4

/* A layer's region, in spacings. The nearest neighbours all but decide its waves, so the region
 * stays near them. Its height lets the fit see how their forces change out of the plane. */
#define LAYER_HEIGHT 0.25
#define LAYER_NEAREST 0.9
#define LAYER_FURTHEST 1.3

/* The region's points, and then their mirror images in x. */
typedef struct fit_data {
    double x[2 * POINTS];
    double y[2 * POINTS];
    double e_x[2 * POINTS]; /* r^2 E, once solved */
    double e_y[2 * POINTS];
    uint8_t cause[2 * POINTS];
    double unit;
    double side;         /* the sign of x downstream */
    double fixed_length; /* or 0 */
} fit_data;

typedef struct trial {
    double at[UNKNOWNS];
    double charge;
    double misfit; /* the sum of the squares */
    double worst;
} trial;

/* r^2 E at a point of the region, from a Yukawa charge at `source` on the axis. At a distance s
 * from it, |E| = (1 + s/length) exp(-s/length) / s^2. */
static void yukawa(const fit_data *data, int n, double source, double length, double field[2])
{
    double x = data->x[n] / data->unit;
    double y = data->y[n] / data->unit;
    double s = sqrt((x - source) * (x - source) + y * y);
    double size = (x * x + y * y) * (1 + s / length) * exp(-s / length) / (s * s * s);
    field[0] = size * (x - source);
    field[1] = size * y;
}

static trial try_at(const fit_data *data, double log_distance, double log_length)
{
    trial result = {{log_distance, log_length}, 0.0, INFINITY, INFINITY};
    if (fabs(log_distance) > SEARCH_RANGE || fabs(log_length) > SEARCH_RANGE) {
        return result;
    }
    double source = data->side * exp(log_distance);
    double length = data->fixed_length > 0.0 ? data->fixed_length / data->unit : exp(log_length);
    double excess[POINTS][2]; /* of the grain's own field over the true one */
    double wake[POINTS][2];
    double overlap = 0.0;
    double norm = 0.0;
    for (int n = 0; n < POINTS; n++) {
        yukawa(data, n, 0.0, length, excess[n]);
        yukawa(data, n, source, length, wake[n]);
        excess[n][0] -= data->e_x[n];
        excess[n][1] -= data->e_y[n];
        overlap += excess[n][0] * wake[n][0] + excess[n][1] * wake[n][1];
        norm += wake[n][0] * wake[n][0] + wake[n][1] * wake[n][1];
    }
    result.charge = overlap > 0.0 && isnormal(norm) ? overlap / norm : 0.0;
    result.misfit = result.worst = 0.0;
    for (int n = 0; n < POINTS; n++) {
        double along = excess[n][0] - result.charge * wake[n][0];
        double across = excess[n][1] - result.charge * wake[n][1];
        result.misfit += along * along + across * across;
        result.worst = fmax(result.worst, along * along + across * across);
    }
    return result;
}

/* At from + stretch (to - from). */
static trial try_along(const fit_data *data, const double *from, const double *to, double stretch)
{
    return try_at(data, from[DISTANCE] + stretch * (to[DISTANCE] - from[DISTANCE]),
                  from[LENGTH] + stretch * (to[LENGTH] - from[LENGTH]));
}

static int by_misfit(const void *one, const void *other)
{
    double a = ((const trial *)one)->misfit;
    double b = ((const trial *)other)->misfit;
    return (a > b) - (a < b);
}

/* Replaces the worst corner, which is the last, or else shrinks towards the best. */
static void step_simplex(const fit_data *data, trial corners[static 3])
{
    const double middle[UNKNOWNS] = {(corners[0].at[DISTANCE] + corners[1].at[DISTANCE]) / 2,
                                     (corners[0].at[LENGTH] + corners[1].at[LENGTH]) / 2};
    trial next = try_along(data, middle, corners[2].at, -1.0);
    if (next.misfit < corners[0].misfit) {
        trial further = try_along(data, middle, corners[2].at, -2.0);
        next = further.misfit < next.misfit ? further : next;
    } else if (next.misfit >= corners[1].misfit) {
        next = try_along(data, middle, corners[2].at, next.misfit < corners[2].misfit ? -0.5 : 0.5);
    }
    if (next.misfit < corners[2].misfit) {
        corners[2] = next;
        return;
    }
    for (int n = 1; n < 3; n++) {
        corners[n] = try_along(data, corners[0].at, corners[n].at, 0.5);
    }
}

/* With a fixed length, the simplex lies flat along the distance. False if it does not settle. */
static bool descend(const fit_data *data, trial *best, double step)
{
    double length_step = data->fixed_length > 0.0 ? 0.0 : step;
    trial corners[3] = {*best, try_at(data, best->at[DISTANCE] + step, best->at[LENGTH]),
                        try_at(data, best->at[DISTANCE] - step, best->at[LENGTH] + length_step)};
    for (int n = 0; n < MAX_SIMPLEX_STEPS; n++) {
        qsort(corners, 3, sizeof corners[0], by_misfit);
        *best = corners[0];
        double size = 0.0;
        for (int unknown = 0; unknown < UNKNOWNS; unknown++) {
            size += fabs(corners[1].at[unknown] - best->at[unknown]) +
                    fabs(corners[2].at[unknown] - best->at[unknown]);
        }
        if (size < SETTLED) {
            return true;
        }
        step_simplex(data, corners);
    }
    return false;
}

/* The misfit has a narrow valley in the length, and may have several. So each distance of the scan
 * gets its own best length, by golden section about the best of the steps. */
static trial best_at_distance(const fit_data *data, double log_distance, double step)
{
    enum { SECTIONS = 16 }; /* which narrow two steps to 1e-3 of one */
    const double golden = (3 - sqrt(5.0)) / 2;
    trial best = try_at(data, log_distance, 0.0);
    if (data->fixed_length > 0.0) {
        return best;
    }
    for (int n = 0; n < SCAN_STEPS; n++) {
        trial next = try_at(data, log_distance, (n + 0.5) * step - SEARCH_RANGE);
        best = next.misfit < best.misfit ? next : best;
    }
    line_bracket bracket = {best.at[LENGTH] - step, best.at[LENGTH], best.at[LENGTH] + step};
    for (int n = 0; n < SECTIONS; n++) {
        trial next = try_at(data, log_distance, bracket_next(bracket, golden));
        best = bracket_narrow(&bracket, next.at[LENGTH], next.misfit < best.misfit) ? next : best;
    }
    return best;
}

static etawake_code search(const fit_data *data, cancel_hook cancel, trial *best,
                           etawake_error *error)
{
    const double step = 2 * SEARCH_RANGE / SCAN_STEPS;
    *best = (trial){.misfit = INFINITY};
    for (int n = 0; n < SCAN_STEPS; n++) {
        if (cancel_is_asked(cancel)) {
            return cancel_failure(error);
        }
        trial next = best_at_distance(data, (n + 0.5) * step - SEARCH_RANGE, step);
        *best = next.misfit < best->misfit ? next : *best;
    }
    if (!descend(data, best, step / 2)) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the point-wake fit did not converge in %d steps; give a fixed screening "
                    "length, or try another region",
                    MAX_SIMPLEX_STEPS);
    }
    if (best->charge == 0.0 || fabs(best->at[DISTANCE]) > SEARCH_RANGE - step) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "no point charge of the opposite sign describes this wake: the best fit has "
                    "zero charge, or puts it at the grain or at infinity; try another region or "
                    "screening length");
    }
    if (fabs(best->at[LENGTH]) > SEARCH_RANGE - step) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "the point-wake fit finds no screening length, since the best value is %s; "
                    "give a fixed screening length, or try another region",
                    best->at[LENGTH] > 0.0 ? "infinite" : "zero");
    }
    return ETAWAKE_OK;
}

static etawake_code choose_region(double length, etawake_fit_options *options, etawake_error *error)
{
    bool is_layer = options->monolayer != 0 || options->spacing != 0.0;
    if (options->x_min != 0.0 || options->x_max != 0.0 || options->across_min != 0.0 ||
        options->across_max != 0.0) {
        return is_layer ? FAIL(error, ETAWAKE_BAD_ARGUMENT,
                               "a monolayer's fit chooses its own region; ask either for a "
                               "monolayer, or for ranges of x and of the distance from the axis")
                        : ETAWAKE_OK;
    }
    if (!(options->spacing >= 0.0 && isfinite(options->spacing))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the monolayer's spacing is %g; it must be positive and finite",
                    options->spacing);
    }
    double unit = options->spacing > 0.0 ? options->spacing : length;
    options->x_max = is_layer ? LAYER_HEIGHT * unit : unit;
    options->x_min = -options->x_max;
    options->across_min = is_layer ? LAYER_NEAREST * unit : unit;
    options->across_max = (is_layer ? LAYER_FURTHEST : 3) * unit;
    return ETAWAKE_OK;
}

static etawake_code read_options(const etawake_fit_options *given, double length,
                                 etawake_fit_options *options, etawake_error *error)
{
    etawake_code code = abi_struct_read(options, sizeof *options,
                                        SIZE_THROUGH(etawake_fit_options, screening_length), given,
                                        "etawake_fit_options", error);
    code = code == ETAWAKE_OK ? choose_region(length, options, error) : code;
    if (code != ETAWAKE_OK) {
        return code;
    }
    if (!(options->x_min <= options->x_max && isfinite(options->x_max - options->x_min))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the fit's x runs from %g to %g; both must be finite, and in order",
                    options->x_min, options->x_max);
    }
    if (!(options->across_min > 0.0 && options->across_min < options->across_max &&
          isfinite(options->across_max))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the fit's distance from the axis runs from %g to %g; both must be positive "
                    "and finite, and the first smaller",
                    options->across_min, options->across_max);
    }
    double furthest = fmax(fmax(-options->x_min, options->x_max), options->across_max);
    if (furthest > FURTHEST_REGION * length) {
        return FAIL(
            error, ETAWAKE_BAD_ARGUMENT,
            "the fit's region reaches %g from the charge, but must stay within %g screening "
            "lengths, which is %g; choose the region where the grains' neighbours lie",
            furthest, FURTHEST_REGION, FURTHEST_REGION * length);
    }
    if (!(options->screening_length >= 0.0 && isfinite(options->screening_length))) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT,
                    "the fit's screening length is %g; it must be positive and finite, or 0 to "
                    "have it fitted",
                    options->screening_length);
    }
    return ETAWAKE_OK;
}

static void lay_points(const etawake_fit_options *region, fit_data *data)
{
    for (int row = 0, n = 0; row < SIDE_POINTS; row++) {
        for (int column = 0; column < SIDE_POINTS; column++, n++) {
            data->x[n] =
                region->x_min + (region->x_max - region->x_min) * ((column + 0.5) / SIDE_POINTS);
            data->x[POINTS + n] = -data->x[n];
            data->y[n] = data->y[POINTS + n] =
                region->across_min +
                (region->across_max - region->across_min) * ((row + 0.5) / SIDE_POINTS);
        }
    }
    data->unit = hypot(fmax(-region->x_min, region->x_max), region->across_max);
}

static etawake_code solve_part(const etawake_plan *plan, size_t first, size_t count, fit_data *data,
                               etawake_error *error)
{
    const field_points points = {count,
                                 data->x + first,
                                 data->y + first,
                                 data->e_x + first,
                                 data->e_y + first,
                                 .cause = data->cause + first};
    etawake_code code = field_points_solve(plan, &points, error);
    for (size_t n = first; n < first + count && code == ETAWAKE_OK; n++) {
        double r = hypot(data->x[n], data->y[n]);
        data->e_x[n] = data->e_x[n] * r * r;
        data->e_y[n] = data->e_y[n] * r * r;
        if (data->cause[n] != ETAWAKE_CAUSE_NONE || !isfinite(data->e_x[n] + data->e_y[n])) {
            const char *cause = etawake_cause_text(data->cause[n]);
            code = FAIL(error, ETAWAKE_UNSUPPORTED,
                        "the point-wake fit cannot find the field accurately at x = %g, y = %g: %s",
                        data->x[n], data->y[n], cause != NULL ? cause : "it overflows");
        }
    }
    return code;
}

/* A point that misses the tolerance is the slowest kind, and ends the fit. So points that share no
 * work are solved a row at a time. */
static etawake_code solve_points(const etawake_plan *plan, double tolerance, fit_data *data,
                                 etawake_error *error)
{
    const plan_changes changes = {tolerance, ETAWAKE_ELECTRIC, NULL, {.size = 1}, .on_axis = true};
    const size_t all = (size_t)2 * POINTS;
    etawake_plan *own = NULL;
    etawake_code code = plan_derive(plan, &changes, &own, error);
    size_t part = code == ETAWAKE_OK && plan_shares_work(own) ? all : SIDE_POINTS;
    for (size_t first = 0; first < all && code == ETAWAKE_OK; first += part) {
        code = solve_part(own, first, part, data, error);
    }
    etawake_plan_free(own);
    return code;
}

/* A wake is what breaks action and reaction: r^2 |E(r) + E(-r)|. */
static etawake_code check_for_wake(const fit_data *data, double tolerance, etawake_error *error)
{
    double strength = 0.0;
    for (int n = 0; n < POINTS; n++) {
        strength = fmax(strength, hypot(data->e_x[n] + data->e_x[POINTS + n],
                                        data->e_y[n] - data->e_y[POINTS + n]));
    }
    if (strength < WEAKEST_WAKE * tolerance) {
        return FAIL(error, ETAWAKE_UNSUPPORTED,
                    "there is no wake to fit: in this region r^2 E is the same upstream and "
                    "downstream to within %.2g, at a tolerance of %g. A charge at rest in the "
                    "plasma has no wake; a weak wake needs a tighter tolerance, or another region",
                    strength, tolerance);
    }
    return ETAWAKE_OK;
}

static void report(const fit_data *data, const etawake_fit_options *region, const trial *best,
                   etawake_point_wake *wake)
{
    double norm = 0.0;
    for (int n = 0; n < POINTS; n++) {
        norm += data->e_x[n] * data->e_x[n] + data->e_y[n] * data->e_y[n];
    }
    wake->charge_fraction = best->charge;
    wake->distance = data->unit * exp(best->at[DISTANCE]);
    wake->screening_length =
        data->fixed_length > 0.0 ? data->fixed_length : data->unit * exp(best->at[LENGTH]);
    wake->residual = sqrt(best->misfit / norm);
    wake->worst_residual = sqrt(POINTS * best->worst / norm);
    wake->x_min = region->x_min;
    wake->x_max = region->x_max;
    wake->across_min = region->across_min;
    wake->across_max = region->across_max;
}

static etawake_code fit(const etawake_plan *plan, const etawake_fit_options *given, fit_data *data,
                        etawake_point_wake *wake, etawake_error *error)
{
    if (plan_task(plan)->switches) {
        return FAIL(
            error, ETAWAKE_UNSUPPORTED,
            "with polarity switching there is a wake on each side, but the point-wake model has "
            "only one; fit without switching, and put half of the fitted charge on each side");
    }
    const etawake_plasma *plasma = plan_plasma(plan);
    etawake_scales scales = {.size = sizeof scales};
    etawake_fit_options options;
    etawake_code code = etawake_plasma_scales(plasma, plan_task(plan)->speed, &scales, error);
    if (code == ETAWAKE_OK) {
        code = read_options(given, scales.screening_length, &options, error);
    }
    if (code != ETAWAKE_OK) {
        return code;
    }
    data->side = scales.wake_side;
    data->fixed_length = options.screening_length;
    lay_points(&options, data);
    double tolerance = fmin(plan_task(plan)->tolerance, LOOSEST_TOLERANCE);
    trial best;
    code = solve_points(plan, tolerance, data, error);
    code = code == ETAWAKE_OK ? check_for_wake(data, tolerance, error) : code;
    code = code == ETAWAKE_OK ? search(data, plasma->cancel, &best, error) : code;
    if (code == ETAWAKE_OK) {
        report(data, &options, &best, wake);
        vector_store(wake->offset, frame_vector(&plan_task(plan)->frame, (vector3){0},
                                                data->side * wake->distance, 0.0));
    }
    return code;
}

etawake_code etawake_plan_fit_point_wake(const etawake_plan *plan,
                                         const etawake_fit_options *options,
                                         etawake_point_wake *wake, etawake_error *error)
{
    USE_DEFAULT_FLOAT_STATE;
    if (plan == NULL) {
        return FAIL(error, ETAWAKE_BAD_ARGUMENT, "the plan is NULL");
    }
    etawake_point_wake own;
    etawake_code code =
        abi_struct_read(&own, sizeof own, SIZE_THROUGH(etawake_point_wake, across_max), wake,
                        "etawake_point_wake", error);
    if (code != ETAWAKE_OK) {
        return code;
    }
    fit_data *data = malloc(sizeof *data);
    if (data == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the point-wake fit");
    }
    code = fit(plan, options, data, wake, error);
    free(data);
    return code;
}
