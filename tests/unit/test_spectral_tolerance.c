/* The spectral method's promise, on seeded random plasmas and points. ETAWAKE_LONG_TESTS=1 makes
 * the run long, and ETAWAKE_SEED picks another sample. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "oracle.h"
#include "promise.h"

enum { POINTS = 4 };

/* A shell can take many seconds when its phase along x lies between the first two. Ever fewer of
 * the plasmas drawn there are solved, and they count for the rest. Beyond, most shells are given up
 * at once. The long run also solves all that have V/v_th below the third. */
#define DEAR_PHASE 100.0
#define HOPELESS_PHASE 3e4
#define WARM_COLDNESS 100.0

/* The Fourier transform of a sheet of thickness w reaches about this over w. */
#define SHEET_PHASE 20.0

typedef struct tally {
    promise_record record;
    int plasmas;
    int refused;
} tally;

/* A species that the charge outruns sends waves with k_x = omega_p/V. One that is much hotter
 * across x leaves a sheet beside the charge, of thickness y (V + v_th)/v_th_perp. */
static double phase_along(const known_point *point)
{
    const wake_case *wake = point->wake;
    double wavenumber = 0.0;
    double sheet = 0.0;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double speed = fabs(wake->speed - one->drift);
        if (one->v_th > 0) {
            wavenumber = hypot(wavenumber, speed > case_core_speed(one) ? one->omega_p / speed : 0);
            sheet = fmax(sheet, SHEET_PHASE * one->v_th_perp / (speed + one->v_th));
        }
    }
    return fmax(wavenumber * hypot(point->x, point->y), sheet);
}

/* However cold the plasma, the potential is met unless its waves are too many. The field may be
 * flagged for rounding too. */
static bool flag_is_fair(const known_point *point, solution found)
{
    return found.status == 0 || phase_along(point) > DEAR_PHASE ||
           (found.status == ETAWAKE_MISSED_FIELD && found.cause == ETAWAKE_CAUSE_ROUNDING);
}

/* NULL for a plasma that is truly unstable, or that leaves the method no contour. */
static etawake_plan *plan_for(const wake_case *wake, etawake_options options,
                              const known_point points[static POINTS], tally *total)
{
    etawake_plan *romberg = plan_unless_unstable(wake, (etawake_options){0});
    if (romberg == NULL) {
        return NULL;
    }
    etawake_plan_free(romberg);
    double x[POINTS];
    double y[POINTS];
    for (int n = 0; n < POINTS; n++) {
        x[n] = points[n].x;
        y[n] = points[n].y;
    }
    etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, POINTS, 1, x, .second = y};
    options.method = ETAWAKE_SPECTRAL;
    options.grid = &grid;
    etawake_plan *plan = case_plan(wake, options);
    total->plasmas++;
    total->refused += plan == NULL;
    if (!CHECK(plan != NULL || case_streams_pass_both_ways(wake))) {
        case_print(wake);
    }
    return plan;
}

/* The first point is judged by plain quadrature if that is `affordable`, and the rest by romberg.
 */
static void compare(const wake_case *wake, known_point points[static POINTS], double affordable,
                    uint64_t *seed, tally *total)
{
    etawake_options options = {
        .tolerance = random_log_uniform(seed, long_tests() ? 1e-10 : 1e-8, ETAWAKE_MAX_TOLERANCE),
        .fields = (int)random_uniform(seed, 0, BOTH_FIELDS + 1)};
    etawake_plan *plan = plan_for(wake, options, points, total);
    tight_plans tight = {0};
    for (known_point *point = points; point < points + POINTS && plan != NULL; point++) {
        solution found = solve_at(plan, options.fields, point->x, point->y);
        double phase = isnan(found.ratio) ? INFINITY : oracle_phase(wake, point->x, point->y);
        if (point == points && phase < affordable) {
            point_ask_oracle(point);
        } else if (!isnan(found.ratio)) {
            point_ask_romberg(point, &tight, fmax(options.tolerance / 1000, ETAWAKE_MIN_TOLERANCE));
            found = solve_at(plan, options.fields, point->x, point->y);
        }
        promise_judge(&total->record, point, found, options);
        if (!CHECK(!(fabs(found.ratio - point->truth.ratio) >
                     found.error + point->accuracy[RATIO] + 1e-14)) ||
            !CHECK(flag_is_fair(point, found))) {
            point_print(point, found, options);
        }
    }
    tight_plans_free(&tight);
    etawake_plan_free(plan);
}

static void compare_near(const wake_case *wake, double farthest, uint64_t *seed, tally *total)
{
    known_point points[POINTS];
    for (int n = 0; n < POINTS; n++) {
        points[n] = point_at(wake, 0.0, 0.0);
        random_point(seed, wake, farthest, &points[n].x, &points[n].y);
    }
    compare(wake, points, 0.0, seed, total);
}

static void report(const tally *total)
{
    printf("# %d plasmas, %d refused\n", total->plasmas, total->refused);
    promise_report(&total->record);
    CHECK(total->refused <= total->plasmas / 25);
}

static void warm_plasmas_keep_the_promise(void)
{
    uint64_t seed = first_seed() + 4;
    tally total = {0};
    const int plasmas = long_tests() ? 200 : 16;
    for (int draws = 0; total.plasmas < plasmas && may_draw(&draws, plasmas);) {
        wake_case wake = random_case(&seed);
        compare_near(&wake, long_tests() ? 1000 : 200, &seed, &total);
    }
    report(&total);
    CHECK(total.refused <= total.plasmas / 50);
    CHECK(total.record.flagged[RATIO] + total.record.flagged[ELECTRIC] <=
          total.plasmas * POINTS / 100);
}

/* Returns the weight that it gives to the points. */
static double draw_wide_points(uint64_t *seed, const wake_case *wake,
                               known_point points[static POINTS])
{
    double weight = 1.0;
    for (int n = 0; n < POINTS; n++) {
        points[n] = point_at(wake, 0.0, 0.0);
        random_wide_point(seed, wake, 30, &points[n].x, &points[n].y);
        double phase = phase_along(&points[n]);
        weight = phase < HOPELESS_PHASE ? fmax(weight, pow(phase / DEAR_PHASE, 2)) : weight;
    }
    for (int n = 0; n < POINTS; n++) {
        points[n].weight = weight;
    }
    return weight;
}

static void all_plasmas_keep_the_promise(void)
{
    uint64_t seed = first_seed() + 5000;
    tally total = {0};
    const int plasmas = long_tests() ? 1000 : 25;
    for (int draws = 0; total.plasmas < plasmas && may_draw(&draws, plasmas);) {
        wake_case wake = random_wide_case(&seed);
        known_point points[POINTS];
        double weight = draw_wide_points(&seed, &wake, points);
        if (random_uniform(&seed, 0, weight) < 1.0) {
            compare(&wake, points, total.plasmas % 4 == 0 ? 50.0 : 0.0, &seed, &total);
        }
    }
    report(&total);
}

/* Those that the test above mostly leaves out. One can take minutes. */
static void dear_warm_plasmas_keep_the_promise(void)
{
    uint64_t seed = first_seed() + 7000;
    tally total = {0};
    for (int drawn = 0; drawn < 2000; drawn++) {
        wake_case wake = random_wide_case(&seed);
        known_point points[POINTS];
        if (draw_wide_points(&seed, &wake, points) > 1.0 && case_coldness(&wake) < WARM_COLDNESS) {
            compare(&wake, points, 0.0, &seed, &total);
        }
    }
    report(&total);
}

/* A species that is far hotter across x screens poorly in the plane x = 0. */
static void a_thin_sheet_is_not_missed(void)
{
    uint64_t seed = first_seed() + 8000;
    tally total = {0};
    for (int n = 0; n < (long_tests() ? 100 : 4); n++) {
        double ratio = random_log_uniform(&seed, 10, long_tests() ? 1000 : 200);
        wake_case wake = {
            "sheet",
            n % 2 == 0 ? 0.0 : random_log_uniform(&seed, 0.01, 3),
            {{.omega_p = 1, .v_th = 1, .v_th_perp = shortened(ratio)},
             {.model = ETAWAKE_STATIC, .k_debye = shortened(random_log_uniform(&seed, 0.01, 30))}}};
        wake.speed = shortened(wake.speed);
        double y = case_screening_length(&wake) * random_log_uniform(&seed, 0.3, 300);
        known_point points[POINTS];
        for (int at = 0; at < POINTS; at++) {
            points[at] = point_at(&wake, y / ratio * at * random_uniform(&seed, -1, 1), y);
        }
        compare(&wake, points, 0.0, &seed, &total);
    }
    report(&total);
    CHECK(total.record.flagged[RATIO] <= total.record.judged[RATIO] / 10);
}

/* The contour must stay under the zeros of a stream that overtakes the charge. */
static void streams_on_both_sides_of_the_charge(void)
{
    const wake_case wakes[] = {
        {"overtaken", 1, {{.omega_p = 1, .v_th = 1, .drift = 6, .v_th_perp = 0.5}}},
        {"two wakes",
         0.5,
         {{.model = ETAWAKE_LORENTZIAN, .omega_p = 0.2, .v_th = 1, .drift = 5},
          {.omega_p = 0.3, .v_th = 1, .drift = -2},
          {.model = ETAWAKE_STATIC, .k_debye = 0.2}}},
        {"marginal",
         0,
         {{.omega_p = 1, .v_th = 1, .drift = 1.3}, {.omega_p = 1, .v_th = 1, .drift = -1.3}}},
    };
    uint64_t seed = 11;
    tally total = {0};
    for (int n = 0; n < 6; n++) {
        compare_near(&wakes[n % 3], 60, &seed, &total);
    }
    CHECK(total.plasmas == 6 && total.refused == 0);
    CHECK(total.record.judged[RATIO] == 6L * POINTS && total.record.flagged[ELECTRIC] == 0);
}

int main(void)
{
    RUN(warm_plasmas_keep_the_promise);
    RUN(all_plasmas_keep_the_promise);
    RUN(a_thin_sheet_is_not_missed);
    RUN(streams_on_both_sides_of_the_charge);
    if (long_tests()) {
        RUN(dear_warm_plasmas_keep_the_promise);
    }
    return harness_finish();
}
