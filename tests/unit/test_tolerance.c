/* The romberg method's promise, on seeded random plasmas and points: the true error is within the
 * tolerance unless the status says otherwise, and the potential is never flagged at 1e-10 or
 * looser. ETAWAKE_LONG_TESTS=1 makes the run long, and ETAWAKE_SEED picks another sample. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "oracle.h"
#include "random_cases.h"

#define FARTHEST 5000.0
#define NEVER_FLAGGED_FROM 1e-10

typedef struct record {
    long points;
    long flagged;
    double worst; /* true error over tolerance, among points not flagged */
} record;

static uint64_t first_seed(void)
{
    const char *text = getenv("ETAWAKE_SEED");
    return text != NULL ? strtoull(text, NULL, 10) : 1;
}

/* True if the promise holds. */
static bool judge(record *tally, double error, bool flagged, double tolerance)
{
    tally->points++;
    tally->flagged += flagged;
    if (!flagged) {
        tally->worst = fmax(tally->worst, error / tolerance);
    }
    return flagged || error <= tolerance;
}

static void compare(record tally[2], const wake_case *wake, double x, double y, solution found,
                    solution truth, double tolerance, bool field)
{
    bool flagged = found.status & ETAWAKE_MISSED_POTENTIAL;
    double error = fabs(found.ratio - truth.ratio);
    bool held = CHECK(judge(&tally[0], error, flagged, tolerance));
    held &= CHECK(!flagged || tolerance < NEVER_FLAGGED_FROM);
    double field_error = fmax(fabs(found.r2_ex - truth.r2_ex), fabs(found.r2_ey - truth.r2_ey));
    if (field) {
        held &=
            CHECK(judge(&tally[1], field_error, found.status & ETAWAKE_MISSED_FIELD, tolerance));
    }
    if (!held) {
        printf("# at %.17g, %.17g, tolerance %.17g: error %g, claimed %g; field %g\n", x, y,
               tolerance, error, found.error, field ? field_error : 0.0);
        case_print(wake);
    }
}

static void report(const record tally[2])
{
    for (int n = 0; n < 2; n++) {
        printf("# %s: %ld points, %ld flagged, largest true error over tolerance %.3f\n",
               n == 0 ? "potential" : "field", tally[n].points, tally[n].flagged, tally[n].worst);
    }
    CHECK(tally[0].points > 0);
}

static const char *random_instruction_set(uint64_t *seed)
{
    return etawake_instruction_set(
        (int)(instruction_set_count() * sqrt(random_uniform(seed, 0, 1))));
}

/* The tight solution has units in which k_D is 3000, so it shares no rounding with the others.
 * The change of units is itself exact. */
static void loose_tolerances_agree_with_tight(void)
{
    enum { LOOSE = 6, POINTS = 12 };
    const double k = 3000;
    uint64_t seed = first_seed();
    record tally[2] = {{0}};
    for (int n = 0; n < (long_tests() ? 4000 : 60); n++) {
        wake_case wake = random_case(&seed);
        wake_case scaled = case_in_units(wake, k, 7, 0);
        int fields = n % 3 == 0 ? ETAWAKE_ELECTRIC : 0;
        etawake_plan *tight =
            case_plan(&scaled, (etawake_options){.tolerance = 1e-11, .fields = fields});
        if (tight == NULL) {
            continue;
        }
        etawake_options options[LOOSE];
        etawake_plan *plans[LOOSE];
        for (int which = 0; which < LOOSE; which++) {
            options[which] = (etawake_options){
                .tolerance = which == 0 ? 1e-10 : random_log_uniform(&seed, 1e-10, 1e-3),
                .fields = which % 2 ? fields : 0,
                .instruction_set = random_instruction_set(&seed)};
            plans[which] = case_plan(&wake, options[which]);
        }
        for (int point = 0; point < POINTS; point++) {
            double x = 0.0;
            double y = 0.0;
            random_point(&seed, &wake, FARTHEST, &x, &y);
            x = k * shortened(x / k);
            y = k * shortened(y / k);
            solution truth = solve_at(tight, fields, x / k, y / k);
            for (int which = 0; which < LOOSE; which++) {
                double tolerance = options[which].tolerance;
                bool known = !(truth.status & ETAWAKE_MISSED_FIELD) || tolerance > 1e-7;
                compare(tally, &wake, x, y, solve_at(plans[which], options[which].fields, x, y),
                        truth, tolerance, options[which].fields != 0 && known);
            }
        }
        for (int which = 0; which < LOOSE; which++) {
            etawake_plan_free(plans[which]);
        }
        etawake_plan_free(tight);
    }
    report(tally);
}

static void the_tightest_tolerance_agrees_with_plain_quadrature(void)
{
    uint64_t seed = first_seed() + 1000;
    record tally[2] = {{0}};
    for (int n = 0; n < (long_tests() ? 400 : 10); n++) {
        wake_case wake = random_case(&seed);
        double x = 0.0;
        double y = 0.0;
        random_point(&seed, &wake, long_tests() ? 100 : 30, &x, &y);
        etawake_options options = {.tolerance = 1e-11, .fields = ETAWAKE_ELECTRIC};
        etawake_plan *plan = case_plan(&wake, options);
        if (plan != NULL) {
            compare(tally, &wake, x, y, solve_at(plan, options.fields, x, y),
                    oracle_point(&wake, x, y), options.tolerance, true);
        }
        etawake_plan_free(plan);
    }
    report(tally);
}

/* Only speed - drift matters, and reversing it mirrors x. */
static void the_frame_and_its_direction_do_not_matter(void)
{
    uint64_t seed = first_seed() + 2000;
    record tally[2] = {{0}};
    for (int n = 0; n < (long_tests() ? 2000 : 40); n++) {
        wake_case wake = random_case(&seed);
        wake_case mirrored = wake;
        mirrored.speed = 0.0;
        for (etawake_species *one = mirrored.species; one < mirrored.species + CASE_SPECIES;
             one++) {
            one->drift = one->omega_p > 0 ? wake.speed - one->drift : 0.0;
        }
        mirrored = case_in_units(mirrored, 1, 1, random_uniform(&seed, 0, 2));
        etawake_options options = {.tolerance = 1e-8, .fields = ETAWAKE_ELECTRIC};
        etawake_plan *plan = case_plan(&mirrored, options);
        options.tolerance = 1e-10;
        etawake_plan *tight = case_plan(&wake, options);
        CHECK((plan == NULL) == (tight == NULL));
        for (int point = 0; point < 5 && plan != NULL && tight != NULL; point++) {
            double x = 0.0;
            double y = 0.0;
            random_point(&seed, &wake, 300, &x, &y);
            solution found = solve_at(plan, options.fields, -x, -y);
            found.r2_ex = -found.r2_ex;
            found.r2_ey = -found.r2_ey;
            compare(tally, &wake, x, y, found, solve_at(tight, options.fields, x, y), 1e-8, true);
        }
        etawake_plan_free(plan);
        etawake_plan_free(tight);
    }
    report(tally);
}

int main(void)
{
    RUN(loose_tolerances_agree_with_tight);
    RUN(the_tightest_tolerance_agrees_with_plain_quadrature);
    RUN(the_frame_and_its_direction_do_not_matter);
    return harness_finish();
}
