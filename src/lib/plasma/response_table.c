#include "plasma/response_table.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "math/chebyshev.h"
#include "plasma/scales.h"

/* A panel is done when its last Chebyshev terms are down to rounding. One whose terms have stopped
 * falling is as good as the response allows, provided that they are below NOISY. */
#define CONVERGED (2 * DBL_EPSILON)
#define NOISY 1e-11

/* At a zero of Re Phi, the branch point of the root is near enough to split the integral for if it
 * lies within this fraction of u of the real axis. */
#define SONIC_DISTANCE 0.05

/* Stands in for the root of a response that vanishes, as a custom one may. */
#define SMALLEST_ROOT 1e-100

enum { MAX_PANELS = 4096, MAX_DEPTH = 40, SAMPLES = 24, SCAN_STEPS = 16 };

typedef struct builder {
    const etawake_plasma *plasma;
    double speed;
    response_table *table;
    etawake_error *error;
    chebyshev_basis basis;
} builder;

static direction panel_place(const response_panel *panel, double fraction)
{
    return direction_between(panel->low, panel->high, fraction);
}

/* The Chebyshev series of Phi on a panel. There are more samples than terms, which averages their
 * rounding. Returns the size of the terms left out, relative to that of Phi's parts,
 * which it stores in the panel. */
static double fit_panel(const builder *build, response_panel *panel,
                        double complex series[static SAMPLES])
{
    double complex samples[SAMPLES];
    double largest = DBL_MIN;
    for (int n = 0; n < SAMPLES; n++) {
        double size = 0.0;
        direction at = panel_place(panel, (1 + build->basis.place[n]) / 2);
        samples[n] = plasma_response(build->plasma, build->speed, at, &size);
        largest = fmax(largest, size);
    }
    chebyshev_fit_complex(&build->basis, samples, series);
    double tail = 0.0;
    for (int n = RESPONSE_TERMS; n < SAMPLES; n++) {
        double term = fabs(creal(series[n])) + fabs(cimag(series[n]));
        tail = term > tail || isnan(term) ? term : tail;
    }
    panel->term_size = largest;
    return tail / largest;
}

/* Clenshaw's recurrence, carried out on polynomials. */
static void chebyshev_to_powers(const double complex *series, double complex *powers)
{
    double complex next[RESPONSE_TERMS] = {0};
    double complex after[RESPONSE_TERMS] = {0};
    for (int n = RESPONSE_TERMS - 1; n >= 0; n--) {
        for (int power = RESPONSE_TERMS - 1; power >= 0; power--) {
            double complex raised = power > 0 ? (n > 0 ? 2.0 : 1.0) * next[power - 1] : series[n];
            powers[power] = raised - after[power];
            after[power] = next[power];
            next[power] = powers[power];
        }
    }
}

/* Finds the damped side of the panel. False if it has both, and so must be split. */
static bool settle_side(const builder *build, response_panel *panel)
{
    double side = 0.0;
    double most_negative = INFINITY;
    for (int n = 0; n <= SCAN_STEPS; n++) {
        direction at = panel_place(panel, (double)n / SCAN_STEPS);
        double real = creal(response_panel_polynomial(panel, at));
        if (real >= 0.0 && real >= most_negative) {
            continue;
        }
        most_negative = fmin(most_negative, real);
        panel->damped_side =
            copysign(1.0, cimag(plasma_response(build->plasma, build->speed, at, NULL)));
        if (real < 0.0) {
            if (side == -panel->damped_side) {
                return false;
            }
            side = panel->damped_side;
        }
    }
    return true;
}

static etawake_code append(builder *build, const response_panel *panel, double noise)
{
    response_table *table = build->table;
    if ((table->count & (table->count - 1)) == 0) {
        size_t room = table->count > 0 ? 2 * (size_t)table->count : 1;
        response_panel *grown = realloc(table->panels, room * sizeof *grown);
        if (grown == NULL) {
            return FAIL(build->error, ETAWAKE_NO_MEMORY, "no memory for the response table");
        }
        table->panels = grown;
    }
    double root = sqrt(cabs(panel->powers[0]) + cabs(panel->powers[1]));
    table->panels[table->count] = *panel;
    table->panels[table->count++].root_unit = exp2(logb(fmax(root, SMALLEST_ROOT)));
    table->noise = fmax(table->noise, noise);
    table->largest_root = fmax(table->largest_root, sqrt(cabs(panel->powers[0])));
    return ETAWAKE_OK;
}

static etawake_code cover(builder *build, direction low, direction high, double parent_tail,
                          int depth)
{
    if (cancel_is_asked(build->plasma->cancel)) {
        return cancel_failure(build->error);
    }
    response_panel panel = {
        .low = low, .high = high, .inverse_half_width = 2 / direction_distance(low, high)};
    double complex series[SAMPLES];
    double tail = fit_panel(build, &panel, series);
    if (!isfinite(tail)) {
        return FAIL(build->error, ETAWAKE_BAD_ARGUMENT,
                    "the response is not finite between u = %g and %g", low.u, high.u);
    }
    bool smooth = tail < CONVERGED || (tail < NOISY && tail > parent_tail / 8);
    if (smooth) {
        chebyshev_to_powers(series, panel.powers);
        if (settle_side(build, &panel)) {
            return append(build, &panel, tail);
        }
    }
    if (depth == MAX_DEPTH || build->table->count >= MAX_PANELS) {
        return FAIL(build->error, smooth ? ETAWAKE_UNSTABLE : ETAWAKE_BAD_ARGUMENT,
                    smooth ? "the plasma is unstable: its response Phi crosses the negative real "
                             "axis at u = %g"
                           : "the response is not smooth, or has too few digits, near u = %g",
                    low.u);
    }
    direction middle = panel_place(&panel, 0.5);
    etawake_code code = cover(build, low, middle, tail, depth + 1);
    return code != ETAWAKE_OK ? code : cover(build, middle, high, tail, depth + 1);
}

/* Each octave of u, and of 1 - u, is covered apart, so that no layer can hide between samples. */
static etawake_code cover_octaves(builder *build)
{
    plasma_layers layers = plasma_layers_of(build->plasma, build->speed);
    direction low = direction_of(0.0);
    etawake_code code = ETAWAKE_OK;
    for (int octave = ilogb(layers.u); octave < 0 && code == ETAWAKE_OK; octave++) {
        direction high = direction_of(ldexp(1.0, octave));
        code = cover(build, low, high, INFINITY, 0);
        low = high;
    }
    for (int octave = -2; octave >= ilogb(layers.rest) && code == ETAWAKE_OK; octave--) {
        direction high = {1 - ldexp(1.0, octave), ldexp(1.0, octave)};
        code = cover(build, low, high, INFINITY, 0);
        low = high;
    }
    return code != ETAWAKE_OK ? code : cover(build, low, direction_of(1.0), INFINITY, 0);
}

static direction zero_between(const response_panel *panel, direction low, direction high)
{
    bool negative_first = creal(response_panel_polynomial(panel, low)) < 0.0;
    for (int n = 0; n < DBL_MANT_DIG; n++) {
        direction middle = direction_between(low, high, 0.5);
        bool negative = creal(response_panel_polynomial(panel, middle)) < 0.0;
        *(negative == negative_first ? &low : &high) = middle;
    }
    return low;
}

/* The point of a step that is nearest to the zero of Phi, if Phi is taken to be linear on it. */
static response_dip nearest_to_zero(direction low, direction high, double complex before,
                                    double complex after)
{
    if (before == after) {
        return (response_dip){low, INFINITY};
    }
    double complex zero = before / (before - after);
    double fraction = fmin(fmax(creal(zero), 0.0), 1.0);
    return (response_dip){direction_between(low, high, fraction),
                          cabs(zero - fraction) * direction_distance(low, high)};
}

/* Finds the zeros of Re Phi and the dips. Those are the sonic points, and the other places that are
 * nearer to a zero of Phi than their neighbours are. Each step has at most one of either. */
static void scan(response_table *table)
{
    direction low = direction_of(0.0);
    double complex before = response_panel_polynomial(table->panels, low);
    response_dip last = {low, 0.0};
    bool narrowing = false;
    for (const response_panel *panel = table->panels; panel < table->panels + table->count;
         panel++) {
        for (int n = 1; n <= SCAN_STEPS; n++) {
            direction high = panel_place(panel, (double)n / SCAN_STEPS);
            double complex after = response_panel_polynomial(panel, high);
            response_dip next = nearest_to_zero(low, high, before, after);
            if ((creal(before) < 0.0) != (creal(after) < 0.0)) {
                direction at = table->zeros[table->zero_count++] = zero_between(panel, low, high);
                double slope = cabs(after - before) / direction_distance(low, high);
                if (cabs(response_panel_polynomial(panel, at)) < SONIC_DISTANCE * at.u * slope) {
                    next = (response_dip){at, 0.0};
                }
            }
            if (next.width == 0.0 || (narrowing && next.width >= last.width)) {
                table->dips[table->dip_count++] = next.width == 0.0 ? next : last;
            }
            narrowing = next.width > 0.0 && next.width < last.width;
            last = next;
            low = high;
            before = after;
        }
    }
}

etawake_code response_table_make(const etawake_plasma *plasma, double speed, response_table *table,
                                 etawake_error *error)
{
    *table = (response_table){0};
    builder build = {.plasma = plasma, .speed = speed, .table = table, .error = error};
    chebyshev_make(&build.basis, SAMPLES, false);
    etawake_code code = cover_octaves(&build);
    if (code != ETAWAKE_OK) {
        return code;
    }
    table->zeros = calloc((size_t)table->count * SCAN_STEPS, sizeof *table->zeros);
    table->dips = calloc((size_t)table->count * SCAN_STEPS, sizeof *table->dips);
    if (table->zeros == NULL || table->dips == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the response table");
    }
    scan(table);
    return ETAWAKE_OK;
}

/* With a byte to spare, so that NULL means no memory. */
static void *copy_of(const void *items, int count, size_t size)
{
    void *copy = malloc((size_t)count * size + 1);
    return copy != NULL ? memcpy(copy, items, (size_t)count * size) : NULL;
}

etawake_code response_table_copy(const response_table *table, response_table *copy,
                                 etawake_error *error)
{
    *copy = *table;
    copy->panels = copy_of(table->panels, table->count, sizeof *table->panels);
    copy->zeros = copy_of(table->zeros, table->zero_count, sizeof *table->zeros);
    copy->dips = copy_of(table->dips, table->dip_count, sizeof *table->dips);
    return copy->panels != NULL && copy->zeros != NULL && copy->dips != NULL
               ? ETAWAKE_OK
               : FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the response table");
}

void response_table_free(response_table *table)
{
    free(table->panels);
    free(table->zeros);
    free(table->dips);
    *table = (response_table){0};
}

direction response_table_next_zero(const response_table *table, direction low, direction high)
{
    for (const direction *zero = table->zeros; zero < table->zeros + table->zero_count; zero++) {
        if (direction_distance(low, *zero) > 0.0) {
            return direction_distance(*zero, high) > 0.0 ? *zero : high;
        }
    }
    return high;
}

double complex response_panel_value(const response_panel *panel, direction at)
{
    double complex phi = response_panel_polynomial(panel, at);
    return creal(phi) < 0.0 ? CMPLX(creal(phi), copysign(cimag(phi), panel->damped_side)) : phi;
}
