#include "plasma/response_table.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "special/failure.h"

/* A panel is done when its last Chebyshev terms are down to rounding. One whose terms have stopped
 * falling is as good as the response allows, provided that they are below NOISY. */
#define CONVERGED (2 * DBL_EPSILON)
#define NOISY 1e-11

/* At a zero of Re Phi, the branch point of the root is near enough to split the integral for if it
 * lies within this fraction of u of the real axis. */
#define SONIC_DISTANCE 0.05

enum { MAX_PANELS = 4096, MAX_DEPTH = 40, SAMPLES = 24, SCAN_STEPS = 16 };

typedef struct builder {
    const etawake_plasma *plasma;
    double speed;
    response_table *table;
    etawake_error *error;
    double cosine[4 * SAMPLES]; /* of n pi / (2 SAMPLES) */
} builder;

/* The Chebyshev series of Phi on a panel. There are more samples than terms, which averages their
 * rounding. Returns the size of the terms left out, relative to that of Phi's parts. */
static double chebyshev_fit(builder *build, response_panel *panel,
                            double complex series[static SAMPLES])
{
    double complex samples[SAMPLES];
    double half = (panel->high - panel->low) / 2;
    double largest = DBL_MIN;
    double size = 0.0;
    double complex central = plasma_response(build->plasma, build->speed, panel->low + half);
    for (int j = 0; j < SAMPLES; j++) {
        double u = panel->low + half * (1 + build->cosine[2 * j + 1]);
        samples[j] = plasma_response_sized(build->plasma, build->speed, u, &size) - central;
        largest = fmax(largest, size);
    }
    double tail = 0.0;
    for (int n = 0; n < SAMPLES; n++) {
        series[n] = 0.0;
        for (int j = 0; j < SAMPLES; j++) {
            series[n] += samples[j] * build->cosine[n * (2 * j + 1) % (4 * SAMPLES)];
        }
        series[n] *= (n == 0 ? 1.0 : 2.0) / SAMPLES;
        double term = fabs(creal(series[n])) + fabs(cimag(series[n]));
        if (n >= RESPONSE_TERMS && !(term <= tail)) {
            tail = term;
        }
    }
    series[0] += central;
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
        double u = panel->low + (panel->high - panel->low) * n / SCAN_STEPS;
        double real = creal(response_panel_polynomial(panel, u));
        if (real >= 0.0 && real >= most_negative) {
            continue;
        }
        most_negative = fmin(most_negative, real);
        panel->damped_side = copysign(1.0, cimag(plasma_response(build->plasma, build->speed, u)));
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
    table->panels[table->count++] = *panel;
    table->noise = fmax(table->noise, noise);
    table->largest_root = fmax(table->largest_root, sqrt(cabs(panel->powers[0])));
    table->root_unit = exp2(logb(table->largest_root));
    return ETAWAKE_OK;
}

static etawake_code cover(builder *build, double low, double high, double parent_tail, int depth)
{
    response_panel panel = {.low = low, .high = high, .inverse_half_width = 2 / (high - low)};
    double complex series[SAMPLES];
    double tail = chebyshev_fit(build, &panel, series);
    if (!isfinite(tail)) {
        return FAIL(build->error, ETAWAKE_BAD_ARGUMENT,
                    "the response is not finite between u = %g and %g", low, high);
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
                    smooth ? "the plasma is unstable: Phi crosses the negative real axis at u = %g"
                           : "the response is not smooth, or has too few digits, near u = %g",
                    low);
    }
    double middle = (low + high) / 2;
    etawake_code code = cover(build, low, middle, tail, depth + 1);
    return code != ETAWAKE_OK ? code : cover(build, middle, high, tail, depth + 1);
}

/* Each species' response varies on the scale of its thermal over its relative speed, near u = 0. */
static double finest_scale(const etawake_plasma *plasma, double speed)
{
    const double unknown_scale = 1.0 / 1024;
    double finest = 1.0;
    for (int n = 0; n < plasma->count; n++) {
        const etawake_species *species = &plasma->species[n].parameters;
        if (species->response != NULL) {
            finest = fmin(finest, unknown_scale);
        } else if (species->v_th > 0.0) {
            double thermal = creal(maxwellian_thermal_speed(species, 0.0));
            finest = fmin(finest, thermal / fmax(fabs(speed - species->drift), species->v_th));
        }
    }
    return finest;
}

static double zero_between(const response_panel *panel, double low, double high)
{
    bool negative_first = creal(response_panel_polynomial(panel, low)) < 0.0;
    for (int n = 0; n < DBL_MANT_DIG; n++) {
        double middle = (low + high) / 2;
        bool negative = creal(response_panel_polynomial(panel, middle)) < 0.0;
        *(negative == negative_first ? &low : &high) = middle;
    }
    return low;
}

/* Stores the sonic points, if `found` is not NULL, and counts them. */
static int find_sonic_points(const response_table *table, double *found)
{
    int count = 0;
    double low = 0.0;
    double complex before = response_panel_polynomial(table->panels, 0.0);
    for (const response_panel *panel = table->panels; panel < table->panels + table->count;
         panel++) {
        for (int n = 1; n <= SCAN_STEPS; n++) {
            double high = panel->low + (panel->high - panel->low) * n / SCAN_STEPS;
            double complex after = response_panel_polynomial(panel, high);
            if ((creal(before) < 0.0) != (creal(after) < 0.0)) {
                double u = zero_between(panel, low, high);
                double slope = cabs(after - before) / (high - low);
                if (cabs(response_panel_polynomial(panel, u)) < SONIC_DISTANCE * u * slope) {
                    if (found != NULL) {
                        found[count] = u;
                    }
                    count++;
                }
            }
            low = high;
            before = after;
        }
    }
    return count;
}

etawake_code response_table_make(const etawake_plasma *plasma, double speed, response_table *table,
                                 etawake_error *error)
{
    *table = (response_table){0};
    builder build = {.plasma = plasma, .speed = speed, .table = table, .error = error};
    for (int n = 0; n < 4 * SAMPLES; n++) {
        build.cosine[n] = (double)cosl(n * acosl(-1.0L) / (2 * SAMPLES));
    }
    int finest_octave = ilogb(finest_scale(plasma, speed));
    for (int octave = finest_octave; octave <= 0; octave++) {
        double high = ldexp(1.0, octave);
        etawake_code code =
            cover(&build, octave == finest_octave ? 0.0 : high / 2, high, INFINITY, 0);
        if (code != ETAWAKE_OK) {
            return code;
        }
    }
    table->sonic = calloc((size_t)find_sonic_points(table, NULL) + 1, sizeof(double));
    if (table->sonic == NULL) {
        return FAIL(error, ETAWAKE_NO_MEMORY, "no memory for the response table");
    }
    table->sonic_count = find_sonic_points(table, table->sonic);
    return ETAWAKE_OK;
}

void response_table_free(response_table *table)
{
    free(table->panels);
    free(table->sonic);
    *table = (response_table){0};
}

double complex response_panel_value(const response_panel *panel, double u)
{
    double complex phi = response_panel_polynomial(panel, u);
    return creal(phi) < 0.0 ? CMPLX(creal(phi), copysign(cimag(phi), panel->damped_side)) : phi;
}
