/* The promise for magnetised and degenerate plasmas, which only the spectral method solves.
 * ETAWAKE_LONG_TESTS=1 makes the run long, and ETAWAKE_SEED picks another sample. */
#include <math.h>
#include <stdio.h>

#include "base/constants.h"
#include "plain_transform.h"
#include "plasma/plasma.h"
#include "promise.h"

enum { POINTS = 3 };

#define ALL_FIELDS (BOTH_FIELDS | ETAWAKE_DENSITY)

/* Beyond this V/v_th, plain quadrature needs too many nodes. */
#define PLAIN_COLDNESS 40.0

typedef wake_case case_drawer(uint64_t *seed, bool wide);

typedef struct tally {
    promise_record record;
    int plasmas;
    int unstable;
    int refused;
    int plain; /* potentials that plain quadrature judged */
    int densities;
} tally;

static void learn_plainly(known_point *point, solution found, etawake_options options, tally *total)
{
    plain_errors errors;
    solution plain =
        plain_transform(point->wake, point->x, point->y, options.tolerance / 30, &errors);
    double r = hypot(point->x, point->y);
    double length = case_screening_length(point->wake);
    point->truth = plain;
    point->accuracy[RATIO] = errors.ratio + options.tolerance / 30;
    point->accuracy[INDUCED] = point->accuracy[RATIO] * fmax(length / r, 1.0);
    point->accuracy[ELECTRIC] = errors.field + options.tolerance / 30;
    total->plain += point->accuracy[RATIO] < options.tolerance / 10;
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
    if (code != ETAWAKE_OK && code != ETAWAKE_UNSTABLE) {
        total->refused++;
        printf("# %s\n", error.message);
        case_print(wake);
    }
    known_point points[POINTS];
    solution found[POINTS];
    for (int n = 0; n < POINTS && plan != NULL; n++) {
        points[n] = point_at(wake, 0.0, 0.0);
        random_wide_point(seed, wake, 20, &points[n].x, &points[n].y);
        found[n] = solve_at(plan, options.fields, points[n].x, points[n].y);
        if (n == 0 && case_coldness(wake) < PLAIN_COLDNESS && hypot(points->x, points->y) > 0.0) {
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
    while (total.plasmas < (long_tests() ? 100 : wide ? 3 : 6)) {
        wake_case wake = draw(&seed, wide);
        compare(&wake, &seed, &total);
    }
    printf("# %d plasmas, %d unstable, %d refused; plain quadrature judged %d potentials and %d "
           "densities\n",
           total.plasmas, total.unstable, total.refused, total.plain, total.densities);
    promise_report(&total.record);
    CHECK(total.refused <= total.plasmas / (wide ? 10 : 30));
    CHECK(wide || total.plain >= total.plasmas / 3);
    CHECK(wide || total.record.flagged[RATIO] <= total.plasmas * POINTS / 50);
}

static void common_magnetised_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_magnetised_case, false, first_seed() + 100);
}

static void all_magnetised_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_magnetised_case, true, first_seed() + 200);
}

static void common_degenerate_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_fermi_case, false, first_seed() + 300);
}

static void all_degenerate_plasmas_keep_the_promise(void)
{
    keep_the_promise(random_fermi_case, true, first_seed() + 400);
}

int main(void)
{
    RUN(common_magnetised_plasmas_keep_the_promise);
    RUN(all_magnetised_plasmas_keep_the_promise);
    RUN(common_degenerate_plasmas_keep_the_promise);
    RUN(all_degenerate_plasmas_keep_the_promise);
    return harness_finish();
}
