/* The promise for magnetised and degenerate plasmas, which only the spectral method solves.
 * ETAWAKE_LONG_TESTS=1 makes the run long, and ETAWAKE_SEED picks another sample. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "plain_dielectric.h"
#include "plain_transform.h"
#include "plasma/plasma.h"
#include "promise.h"

enum { POINTS = 3 };

#define ALL_FIELDS (BOTH_FIELDS | ETAWAKE_DENSITY)

/* Beyond this V/v_th, plain quadrature needs too many nodes. The short run stops sooner. */
#define PLAIN_COLDNESS 40.0

/* The limits that docs/troubleshooting.md admits to: radians of an undamped wave, V/v_th
 * in a field, and the length of a Fermi gas's strip over its height. A strip of a tenth of that
 * length counts as undamped. */
#define MOST_PHASE 300.0
#define MOST_GYRATING_COLDNESS 200.0
#define LONGEST_STRIP 300.0

/* Until its orbits have turned this far, in radians, a species is as good as unmagnetised. */
#define LEAST_TURN 0.1

/* Of the field and the density, over the square of the steepness that their terms can have. */
#define ROUNDING 1e-12

/* From this speed over v_th, a field-driven flow may be refused as undecided. */
#define UNDECIDED_DRIFT 50.0

typedef wake_case case_drawer(uint64_t *seed, bool wide);

typedef struct tally {
    promise_record record;
    int plasmas;
    int unstable;
    int refused;
    int points;
    int flagged; /* in any result */
    int plain;   /* potentials that plain quadrature judged */
    int fields;
    int densities;
} tally;

/* ---- Whether a flag or a refusal is deserved ---- */

/* The largest wavenumber that a Fermi gas absorbs, and the height of the strip beside it. */
static double strip_end(const wake_case *wake, const etawake_species *gas)
{
    return 2 * gas->k_fermi * (case_flow_speed(wake, gas) / gas->v_fermi + sqrt(1 + gas->theta));
}

static double strip_height(const etawake_species *gas)
{
    return gas->k_fermi * fmin(PI * gas->theta, 2 * sqrt(gas->theta));
}

/* Plasmons keep up with the charge, or else it is fast and the contour cannot rise. */
static bool needs_a_low_strip(const wake_case *wake, const etawake_species *gas)
{
    double mach = case_flow_speed(wake, gas) / gas->v_fermi;
    double plasmon = gas->omega_p / (gas->v_fermi * gas->k_fermi);
    bool alone = gas->collision_rate == 0.0 && wake->species[1].omega_p == 0.0;
    return mach > 1 && (mach < 1 + 1.5 * fmin(plasmon, sqrt(plasmon)) || (mach > 5 && !alone));
}

static bool has_too_many_waves(const wake_case *wake, double r)
{
    bool many = false;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double speed = case_flow_speed(wake, one);
        many |= speed > case_core_speed(one) && one->omega_p * r > MOST_PHASE * speed;
        many |= speed > MOST_GYRATING_COLDNESS * one->v_th && one->omega_c * r > LEAST_TURN * speed;
        if (one->model == ETAWAKE_FERMI) {
            double length = strip_end(wake, one) / strip_height(one);
            many |= (length > LONGEST_STRIP && needs_a_low_strip(wake, one)) ||
                    (length > LONGEST_STRIP / 10 && strip_end(wake, one) * r > MOST_PHASE);
        }
    }
    return many;
}

static double rounding_floor(const wake_case *wake, double r)
{
    double finest = 0.0;
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        finest = fmax(finest, one->omega_p > 0 ? one->omega_p / case_core_speed(one) : 0.0);
        finest = fmax(finest, one->model == ETAWAKE_FERMI ? strip_end(wake, one) : 0.0);
    }
    return ROUNDING * pow(finest * hypot(case_screening_length(wake), r), 2);
}

/* The reason is worked out from the plasma and the point, and must be the one that the flag gives.
 */
static bool flag_is_fair(const known_point *point, solution found, double tolerance)
{
    double r = hypot(point->x, point->y);
    if (found.cause == ETAWAKE_CAUSE_WAVES) {
        return has_too_many_waves(point->wake, r) && found.error > 0.0;
    }
    bool noisy = found.cause == ETAWAKE_CAUSE_ROUNDING || found.cause == ETAWAKE_CAUSE_UNSETTLED;
    return noisy && !(found.status & ETAWAKE_MISSED_POTENTIAL) &&
           tolerance < rounding_floor(point->wake, r);
}

static bool refusal_is_fair(const wake_case *wake, etawake_code code, const char *message)
{
    if (code == ETAWAKE_UNSTABLE) {
        return plain_growth_confirms(wake, message);
    }
    const etawake_species *first = wake->species;
    bool fast =
        first->model == ETAWAKE_FIELD_DRIVEN && fabs(first->drift) > UNDECIDED_DRIFT * first->v_th;
    return code == ETAWAKE_UNSUPPORTED &&
           ((strstr(message, "cannot decide") && fast) ||
            (strstr(message, "no integration contour") && case_streams_pass_both_ways(wake)));
}

/* ---- The values ---- */

/* Plain quadrature knows no gas below PLAIN_COLDEST, where the wake is linear in theta^2. */
static solution plain_at_any_theta(const known_point *point, double accuracy, plain_errors *errors)
{
    solution cold = plain_transform(point->wake, point->x, point->y, accuracy, errors);
    wake_case warmer = *point->wake;
    if (warmer.species->model != ETAWAKE_FERMI || warmer.species->theta >= PLAIN_COLDEST) {
        return cold;
    }
    double lever = (1 - pow(warmer.species->theta / PLAIN_COLDEST, 2)) / 3;
    for (int n = 0; n < CASE_SPECIES; n++) {
        bool alike = warmer.species[n].theta == point->wake->species->theta;
        warmer.species[n].theta = alike && warmer.species[n].model == ETAWAKE_FERMI
                                      ? 2 * PLAIN_COLDEST
                                      : warmer.species[n].theta;
    }
    plain_errors more;
    solution warm = plain_transform(&warmer, point->x, point->y, accuracy, &more);
    *errors = (plain_errors){errors->ratio + more.ratio, errors->field + more.field,
                             errors->density + more.density};
    return (solution){.ratio = cold.ratio + lever * (cold.ratio - warm.ratio),
                      .induced = cold.induced + lever * (cold.induced - warm.induced),
                      .r2_ex = cold.r2_ex + lever * (cold.r2_ex - warm.r2_ex),
                      .r2_ey = cold.r2_ey + lever * (cold.r2_ey - warm.r2_ey),
                      .density = cold.density + lever * (cold.density - warm.density)};
}

static void learn_plainly(known_point *point, solution found, etawake_options options, tally *total)
{
    plain_errors errors;
    solution plain = plain_at_any_theta(point, options.tolerance / 30, &errors);
    double r = hypot(point->x, point->y);
    double length = case_screening_length(point->wake);
    point->truth = plain;
    point->accuracy[RATIO] = errors.ratio + options.tolerance / 30;
    point->accuracy[INDUCED] = point->accuracy[RATIO] * fmax(length / r, 1.0);
    point->accuracy[ELECTRIC] = errors.field + options.tolerance / 30;
    total->plain += point->accuracy[RATIO] < options.tolerance / 10;
    total->fields += (options.fields & ETAWAKE_ELECTRIC) &&
                     !(found.status & ETAWAKE_MISSED_FIELD) &&
                     point->accuracy[ELECTRIC] < options.tolerance / 10;
    double weight = length * length / (r * r);
    if ((options.fields & ETAWAKE_DENSITY) && !(found.status & ETAWAKE_MISSED_DENSITY) &&
        errors.density * weight < options.tolerance / 10) {
        total->densities++;
        if (!CHECK_CLOSE(found.density, plain.density,
                         options.tolerance / (4 * PI * r * length * length))) {
            point_print(point, found, options);
        }
    }
}

/* In other units, and so with other rounding. */
static void learn_from_tight_plan(known_point points[static POINTS], double tolerance)
{
    const double unit = 3000.0;
    wake_case scaled = case_in_units(*points->wake, unit, 7, 0);
    etawake_options options = {.tolerance = fmax(tolerance / 300, ETAWAKE_MIN_TOLERANCE),
                               .fields = BOTH_FIELDS};
    etawake_plan *plan = case_plan(&scaled, options);
    for (known_point *point = points; point < points + POINTS && plan != NULL; point++) {
        if (!(point->accuracy[RATIO] < tolerance / 10)) {
            solution found = solve_at(plan, BOTH_FIELDS, point->x / unit, point->y / unit);
            found.induced /= unit;
            point_learn(point, found, options);
        }
    }
    etawake_plan_free(plan);
}

static void compare(const wake_case *wake, uint64_t *seed, tally *total)
{
    etawake_options options = {.size = sizeof options,
                               .speed = wake->speed,
                               .tolerance =
                                   random_log_uniform(seed, long_tests() ? 1e-9 : 1e-7, 1e-2),
                               .fields = (int)random_uniform(seed, 0, ALL_FIELDS + 1)};
    etawake_plasma *plasma = case_plasma(wake);
    etawake_plan *plan = NULL;
    etawake_error error;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, &error);
    etawake_plasma_free(plasma);
    total->plasmas++;
    total->unstable += code == ETAWAKE_UNSTABLE;
    total->refused += code != ETAWAKE_OK && code != ETAWAKE_UNSTABLE;
    if (!CHECK(code == ETAWAKE_OK || refusal_is_fair(wake, code, error.message))) {
        printf("# %s\n", error.message);
        case_print(wake);
    }
    known_point points[POINTS];
    solution found[POINTS];
    for (int n = 0; n < POINTS && plan != NULL; n++) {
        points[n] = point_at(wake, 0.0, 0.0);
        random_wide_point(seed, wake, 20, &points[n].x, &points[n].y);
        found[n] = solve_at(plan, options.fields, points[n].x, points[n].y);
        total->points++;
        total->flagged += found[n].status != 0;
        if (!CHECK(found[n].status == 0 || flag_is_fair(&points[n], found[n], options.tolerance))) {
            point_print(&points[n], found[n], options);
        }
        if (n == 0 && case_coldness(wake) < (long_tests() ? 1.0 : 0.6) * PLAIN_COLDNESS &&
            hypot(points->x, points->y) > 0.0) {
            learn_plainly(points, found[0], options, total);
        }
    }
    if (plan != NULL) {
        learn_from_tight_plan(points, options.tolerance);
    }
    for (int n = 0; n < POINTS && plan != NULL; n++) {
        promise_judge(&total->record, &points[n], found[n], options);
    }
    etawake_plan_free(plan);
}

static void keep_the_promise(case_drawer *draw, bool wide, uint64_t seed)
{
    tally total = {0};
    for (int n = 0; n < (long_tests() ? 100 : 6); n++) {
        wake_case wake = draw(&seed, wide);
        compare(&wake, &seed, &total);
    }
    printf("# %d plasmas, %d unstable, %d refused; %d of %d points flagged; plain quadrature "
           "judged %d potentials, %d fields and %d densities\n",
           total.plasmas, total.unstable, total.refused, total.flagged, total.points, total.plain,
           total.fields, total.densities);
    promise_report(&total.record);
    CHECK(total.refused <= total.plasmas / (wide ? 10 : 30));
    CHECK(total.points >= 2 * total.plasmas);
    CHECK(wide || total.plain >= total.plasmas / 3);
    CHECK(wide || total.record.flagged[RATIO] <= total.points / 50);
    /* One plasma that is beyond reach can flag all of its points. */
    CHECK(total.flagged <= POINTS + total.points / (wide ? 7 : 30));
}

/* So the check above can fail: the same flow is stable with more collisions. */
static void a_false_claim_of_growth_is_not_confirmed(void)
{
    wake_case wake = {"",
                      0,
                      {{.model = ETAWAKE_FIELD_DRIVEN,
                        .omega_p = 1,
                        .v_th = 1,
                        .drift = -10.6,
                        .collision_rate = 0.13,
                        .omega_c = 0.02}}};
    const char *claim =
        "a wave of wavenumber 0.086, at 0.0 degrees to the x axis, grows at the rate 0.002";
    CHECK(plain_growth_confirms(&wake, claim));
    wake.species->collision_rate = 0.4;
    CHECK(!plain_growth_confirms(&wake, claim));
}

static solution solve_unflagged(const wake_case *wake, double tolerance, int fields, double x,
                                double y)
{
    etawake_plan *plan =
        case_plan(wake, (etawake_options){.tolerance = tolerance, .fields = fields});
    solution found = solve_at(plan, fields, x, y);
    CHECK(found.status == 0);
    etawake_plan_free(plan);
    return found;
}

/* A wave that stands across the field has no damping here, and is given a little. The field itself
 * changes the density as (omega_c x/V)^2, which is 3e-10. */
static void a_weak_field_leaves_a_large_density_unflagged(void)
{
    wake_case wake = {"", 21, {{.omega_p = 1, .v_th = 1}}};
    solution plain = solve_unflagged(&wake, 1e-6, ETAWAKE_DENSITY, -0.35, 0.01);
    wake.species->omega_c = 1e-3;
    solution magnetised = solve_unflagged(&wake, 1e-6, ETAWAKE_DENSITY, -0.35, 0.01);
    CHECK_CLOSE(magnetised.density / plain.density, 1.0, 1e-8);
}

/* The ions return to the axis only 450 Debye lengths on, and leave a faint cusp all along it. */
static void a_weak_field_has_its_cusp_resolved(void)
{
    const wake_case wake = {"", 0.1, {{.omega_p = 1, .v_th = 1, .omega_c = 0.0014}}};
    const int fields = ETAWAKE_ELECTRIC | ETAWAKE_DENSITY;
    solution loose = solve_unflagged(&wake, 5e-8, fields, 72, 0.02);
    solution tight = solve_unflagged(&wake, 1e-9, fields, 72, 0.02);
    CHECK_CLOSE(loose.r2_ey, tight.r2_ey, 5e-8);
    CHECK_CLOSE(loose.density, tight.density, 5e-8 / (4 * PI * 72));
}

static void a_driven_flow_has_the_same_wake_either_way(void)
{
    solution found[2];
    for (int n = 0, sign = -1; n < 2; n++, sign = 1) {
        wake_case wake = {"",
                          0,
                          {{.model = ETAWAKE_FIELD_DRIVEN,
                            .omega_p = 1,
                            .v_th = 1,
                            .drift = 0.47 * sign,
                            .collision_rate = 33,
                            .omega_c = 6.4},
                           {.model = ETAWAKE_STATIC, .k_debye = 0.04}}};
        found[n] = solve_unflagged(&wake, 1e-6, 0, -1.2 * sign, 0.1);
    }
    CHECK_CLOSE(found[0].ratio, found[1].ratio, 2e-6);
}

/* Here each setting is fine enough while the others are, so that none is to blame. */
static void refinement_goes_on_where_no_single_setting_is_at_fault(void)
{
    const wake_case wake = {"",
                            5.1384,
                            {{.model = ETAWAKE_FERMI,
                              .omega_p = 0.37635,
                              .collision_rate = 0.045675,
                              .v_fermi = 1,
                              .k_fermi = 1,
                              .theta = 0.56075}}};
    plain_errors errors;
    solution plain = plain_transform(&wake, -0.18, 0.042, 1e-8, &errors);
    CHECK_CLOSE(errors.ratio, 0.0, 1e-7);
    CHECK_CLOSE(solve_unflagged(&wake, 1.7e-5, ETAWAKE_INDUCED, -0.18, 0.042).ratio, plain.ratio,
                2e-7);
}

static void common_magnetised_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_magnetised_case, false, first_seed() + 100);
}

static void all_magnetised_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_magnetised_case, true, first_seed() + 200);
}

static wake_case random_flat_case(uint64_t *seed, bool wide)
{
    wake_case wake = random_magnetised_case(seed, wide);
    double reach = wide ? 1e3 : 10;
    if (wake.species->model == ETAWAKE_MAXWELLIAN) {
        wake.species->v_th_perp = shortened(random_log_uniform(seed, 1 / reach, reach));
    }
    return wake;
}

static void two_temperatures_in_a_field_keep_the_promise(void)
{
    keep_the_promise(random_flat_case, false, first_seed());
    if (long_tests()) {
        keep_the_promise(random_flat_case, true, first_seed());
    }
}

static void common_degenerate_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_fermi_case, false, first_seed() + 300);
}

/* All but theta is from the common ranges. */
static wake_case random_cold_gas(uint64_t *seed, bool wide)
{
    (void)wide;
    wake_case wake = random_fermi_case(seed, false);
    wake.species->theta = random_cold_theta(seed);
    return wake;
}

static void cold_degenerate_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_cold_gas, true, first_seed() + 500);
}

static void all_degenerate_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_fermi_case, true, first_seed() + 400);
}

int main(void)
{
    RUN(common_magnetised_plasmas_keep_the_promise);
    RUN(all_magnetised_plasmas_keep_the_promise);
    RUN(two_temperatures_in_a_field_keep_the_promise);
    RUN(common_degenerate_plasmas_keep_the_promise);
    RUN(cold_degenerate_plasmas_keep_the_promise);
    RUN(all_degenerate_plasmas_keep_the_promise);
    RUN(a_false_claim_of_growth_is_not_confirmed);
    RUN(a_weak_field_leaves_a_large_density_unflagged);
    RUN(a_weak_field_has_its_cusp_resolved);
    RUN(a_driven_flow_has_the_same_wake_either_way);
    RUN(refinement_goes_on_where_no_single_setting_is_at_fault);
    return harness_finish();
}
