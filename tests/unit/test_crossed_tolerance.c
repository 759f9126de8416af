/* The promise of accuracy across a magnetic field, on seeded plasmas. A field a hair off x, and one
 * that is very weak, are judged by the solver for symmetric plasmas. Any other is judged by a far
 * tighter tolerance, which has other windows, nodes and cells. */
#include <stdio.h>
#include <string.h>

#include "crossed_cases.h"
#include "promise.h"

typedef enum yardstick { BY_SMALL_ANGLE, BY_WEAK_FIELD, BY_TIGHTER, YARDSTICKS } yardstick;

enum { POINTS = 6 };

typedef struct tally {
    int judged;
    int flagged;
    int refused;
    double worst;
} tally;

static bool one_in(uint64_t *seed, double count)
{
    return random_uniform(seed, 0.0, count) < 1.0;
}

/* Beside the ions: hot electrons that feel the field, heavier ions, or a slow unmagnetised species.
 */
static etawake_species draw_companion(uint64_t *seed, const crossed_case *own)
{
    const etawake_species *ions = &own->wake.species[0];
    double root = random_log_uniform(seed, 5.0, 300.0);
    if (one_in(seed, 3)) {
        return (etawake_species){.omega_p = root,
                                 .v_th = root * random_log_uniform(seed, 1.0, 10.0),
                                 .drift = ions->drift,
                                 .collision_rate = random_log_uniform(seed, 0.1, 10.0),
                                 .omega_c = ions->omega_c * root * root};
    }
    if (one_in(seed, 2)) {
        return (etawake_species){.omega_p = random_uniform(seed, 0.1, 1.0),
                                 .v_th = 0.7,
                                 .drift = ions->drift,
                                 .collision_rate = ions->collision_rate,
                                 .omega_c = one_in(seed, 2) * ions->omega_c / 2};
    }
    return (etawake_species){.model = ETAWAKE_LORENTZIAN,
                             .omega_p = random_uniform(seed, 0.1, 2.0),
                             .v_th = 2 * (own->wake.speed - ions->drift),
                             .drift = ions->drift};
}

/* A hard one may be cold, strongly magnetised or nearly free of collisions, and take a minute. */
static crossed_case draw_case(uint64_t *seed, bool hard)
{
    crossed_case own = {
        .wake = {"drawn", random_log_uniform(seed, hard ? 0.01 : 0.3, hard ? 30.0 : 3.0)},
        .field = random_direction(seed)};
    etawake_species *next = own.wake.species;
    *next++ = (etawake_species){.omega_p = 1.0,
                                .v_th = 1.0,
                                .v_th_perp = one_in(seed, 3) * random_log_uniform(seed, 0.3, 3.0),
                                .drift = one_in(seed, 4) * -own.wake.speed / 2,
                                .collision_rate =
                                    random_log_uniform(seed, hard ? 0.03 : 0.5, hard ? 30.0 : 3.0),
                                .omega_c = random_log_uniform(seed, 0.03, hard ? 100.0 : 3.0)};
    if (!one_in(seed, 4)) {
        *next++ = (etawake_species){.model = ETAWAKE_STATIC,
                                    .k_debye = random_log_uniform(seed, 0.02, 3.0)};
    }
    if (hard && one_in(seed, 3)) {
        *next = draw_companion(seed, &own);
    }
    if (one_in(seed, 4)) {
        own.bunch.along = random_log_uniform(seed, 0.03, 5.0);
        own.bunch.across = own.bunch.along * random_log_uniform(seed, 0.3, 3.0);
    }
    return own;
}

/* Often on or near the trailing axis, the field line through the charge, or a line of returns. */
static vector3 draw_point(uint64_t *seed, const crossed_case *own, double farthest)
{
    const etawake_species *ions = &own->wake.species[0];
    double r = case_screening_length(&own->wake) * random_log_uniform(seed, 0.1, farthest);
    vector3 aside = vector_scale(random_direction(seed),
                                 one_in(seed, 2) * r * random_log_uniform(seed, 1e-3, 0.3));
    double turn = 2 * PI * (own->wake.speed - ions->drift) / ions->omega_c;
    if (one_in(seed, 3) && turn < r) {
        vector3 at = vector_add(aside, -turn * floor(r / turn), UNIT_X);
        return vector_add(at, random_uniform(seed, -1.0, 1.0) * r / (1 + own->wake.speed),
                          own->field);
    }
    return one_in(seed, 2)   ? vector_scale(random_direction(seed), r)
           : one_in(seed, 3) ? vector_add(aside, r, own->field)
                             : vector_add(aside, -r, UNIT_X);
}

/* Changes the case to suit the yardstick, and returns the one that it is compared with. */
static crossed_case make_pair(yardstick kind, crossed_case *own)
{
    crossed_case other = *own;
    if (kind == BY_SMALL_ANGLE) {
        own->field = vector_add(UNIT_X, 1e-11, axes_about(own->field).first);
        other.field = UNIT_X;
    }
    for (int n = 0; n < CASE_SPECIES && kind == BY_WEAK_FIELD; n++) {
        own->wake.species[n].omega_c *= 1e-14;
        own->wake.species[n].v_th_perp = other.wake.species[n].v_th_perp = 0.0;
        other.wake.species[n].omega_c = 0.0;
    }
    return other;
}

static void judge(const crossed_case *own, etawake_options options, vector3 at, bunch_values found,
                  bunch_values expected, tally *sums)
{
    double misfit = crossed_misfit(own, options.fields, at, found, expected) / options.tolerance;
    sums->flagged += found.status != 0;
    sums->judged += found.status == 0 && expected.status == 0;
    sums->worst = worse_error(sums->worst, misfit);
    CHECK((found.status == 0) == (found.cause == ETAWAKE_CAUSE_NONE));
    if (!CHECK(misfit <= 1.0)) {
        crossed_print(own);
        printf("# %.3g of the tolerance %g, with fields %d, at (%.17g, %.17g, %.17g)\n", misfit,
               options.tolerance, options.fields, at.x, at.y, at.z);
    }
}

static void try_seed(uint64_t seed, yardstick kind, bool hard, tally *sums)
{
    crossed_case own = draw_case(&seed, hard);
    const crossed_case other = make_pair(kind, &own);
    etawake_options options = {.tolerance = random_log_uniform(&seed,
                                                               kind == BY_TIGHTER ? 1e-3
                                                               : hard             ? 1e-6
                                                                                  : 1e-4,
                                                               0.1),
                               .fields = (int)random_uniform(&seed, 0.0, 4.0)};
    vector3 points[POINTS];
    for (int n = 0; n < POINTS; n++) {
        points[n] = draw_point(&seed, &own, hard ? 100.0 : 5.0);
    }
    etawake_options tighter = options;
    tighter.tolerance /= kind == BY_TIGHTER ? 100.0 : 1000.0;
    etawake_plan *plans[2] = {NULL, NULL};
    etawake_error error = {""};
    etawake_code code = crossed_plan(&other, tighter, &plans[1], &error);
    code = code == ETAWAKE_OK ? crossed_plan(&own, options, &plans[0], &error) : code;
    if (code == ETAWAKE_OK) {
        bunch_values found[2][POINTS];
        crossed_solve(plans[0], &own, options.fields, points, POINTS, found[0]);
        crossed_solve(plans[1], &other, options.fields, points, POINTS, found[1]);
        for (int n = 0; n < POINTS; n++) {
            judge(&own, options, points[n], found[0][n], found[1][n], sums);
        }
    } else if (!CHECK(code == ETAWAKE_UNSTABLE ||
                      strstr(error.message, "needs a collision_rate") != NULL)) {
        crossed_print(&own);
        printf("# %s\n", error.message);
    }
    sums->refused += code != ETAWAKE_OK;
    etawake_plan_free(plans[0]);
    etawake_plan_free(plans[1]);
}

static tally try_seeds(int count, bool hard)
{
    tally sums = {0};
    for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)count; seed++) {
        try_seed(seed, (yardstick)(seed % YARDSTICKS), hard, &sums);
    }
    printf("# %d plasmas, %d refused; %d points judged, %d flagged; worst error %.2g of the "
           "tolerance\n",
           count, sums.refused, sums.judged, sums.flagged, sums.worst);
    return sums;
}

static void test_common_plasmas(void)
{
    tally sums = try_seeds(long_tests() ? 90 : 6, false);
    CHECK(sums.flagged == 0 && sums.judged >= 4 * POINTS);
}

static void test_hard_plasmas(void)
{
    tally sums = try_seeds(90, true);
    CHECK(sums.judged > 4 * sums.flagged);
}

int main(void)
{
    RUN(test_common_plasmas);
    if (long_tests()) {
        RUN(test_hard_plasmas);
    }
    return harness_finish();
}
