/* The romberg method's promise, on seeded random plasmas and points: the true error is within the
 * tolerance unless the status says otherwise, and what is within reach is not flagged.
 * ETAWAKE_LONG_TESTS=1 makes the run long, and ETAWAKE_SEED picks another sample. */
#include <math.h>

#include "oracle.h"
#include "promise.h"

/* The potential may be flagged only for its rounding, at a tighter tolerance than this, or if it
 * is screened to nothing at more Debye lengths. */
#define REACHABLE_DEBYE_LENGTHS 1e11
#define REACHABLE_TOLERANCE 1e-8

/* On a cold wake's axis phi/phi_0 is up to 60 times the phase, and its rounding is 1e-15 of both.
 */
#define COLD_ROUNDING 6e-14

enum { LOOSE_PLANS = 6, POINTS = 40 };

/* One family of plasmas and points. */
typedef struct sample {
    wake_case (*draw_case)(uint64_t *seed);
    void (*draw_point)(uint64_t *seed, const wake_case *wake, double farthest, double *x,
                       double *y);
    double farthest;
    double never_flagged_from; /* tolerance */
    double rounding;           /* over the square of the phase */
} sample;

static const sample warm = {random_case, random_point, 5000, 1e-10, 0.0};
static const sample wide = {random_wide_case, random_wide_point, 300, REACHABLE_TOLERANCE,
                            COLD_ROUNDING};

static const sample faint = {random_faint_case, random_faint_point, 50, REACHABLE_TOLERANCE,
                             COLD_ROUNDING};

typedef struct plan_set {
    int count;
    etawake_options options[LOOSE_PLANS];
    etawake_plan *plans[LOOSE_PLANS];
} plan_set;

static const char *random_instruction_set(uint64_t *seed)
{
    return etawake_instruction_set(
        (int)(instruction_set_count() * sqrt(random_uniform(seed, 0, 1))));
}

/* The first has the tolerance `tightest`. The set is empty if the plasma is unstable. */
static plan_set random_plans(const wake_case *wake, double tightest, uint64_t *seed)
{
    plan_set set = {0};
    for (int n = 0; n < LOOSE_PLANS && set.count == n; n++) {
        set.options[n] = (etawake_options){
            .tolerance = n == 0 ? tightest : random_log_uniform(seed, 1e-10, ETAWAKE_MAX_TOLERANCE),
            .fields = (int)random_uniform(seed, 0, BOTH_FIELDS + 1),
            .instruction_set = random_instruction_set(seed)};
        set.plans[n] = plan_unless_unstable(wake, set.options[n]);
        set.count += set.plans[n] != NULL;
    }
    return set;
}

static void free_plans(plan_set *set)
{
    for (int n = 0; n < set->count; n++) {
        etawake_plan_free(set->plans[n]);
    }
}

static void judge_plans(promise_record *record, const sample *family, const plan_set *set,
                        const known_point *point)
{
    /* Only waves of about the plasma's own wavelength add up to much. */
    double phase = fmin(oracle_phase(point->wake, point->x, point->y),
                        hypot(point->x, point->y) / case_screening_length(point->wake));
    wake_case resting = *point->wake;
    for (int n = 0; n < CASE_SPECIES; n++) {
        resting.species[n].drift = resting.speed;
    }
    bool near =
        hypot(point->x, point->y) < REACHABLE_DEBYE_LENGTHS * case_screening_length(&resting);
    for (int n = 0; n < set->count; n++) {
        etawake_options options = set->options[n];
        solution found = solve_at(set->plans[n], options.fields, point->x, point->y);
        promise_judge(record, point, found, options);
        if (!CHECK(!(found.status & ETAWAKE_MISSED_POTENTIAL) || (!near && phase < 1.0) ||
                   options.tolerance <
                       family->never_flagged_from + family->rounding * phase * phase)) {
            point_print(point, found, options);
        }
    }
}

static void compare_with_tight(const sample *family, uint64_t seed, int plasmas)
{
    promise_record record = {0};
    for (int n = 0; n < plasmas; n++) {
        wake_case wake = family->draw_case(&seed);
        plan_set loose = random_plans(&wake, family->never_flagged_from, &seed);
        tight_plans tight = {0};
        for (int index = 0; index < POINTS && loose.count > 0; index++) {
            known_point point = point_at(&wake, 0.0, 0.0);
            family->draw_point(&seed, &wake, family->farthest, &point.x, &point.y);
            point_ask_romberg(&point, &tight, ETAWAKE_MIN_TOLERANCE);
            judge_plans(&record, family, &loose, &point);
        }
        free_plans(&loose);
        tight_plans_free(&tight);
    }
    promise_report(&record);
}

static void warm_plasmas_agree_with_tight_runs(void)
{
    compare_with_tight(&warm, first_seed(), long_tests() ? 500 : 12);
}

static void all_plasmas_agree_with_tight_runs(void)
{
    compare_with_tight(&wide, first_seed() + 3000, long_tests() ? 1500 : 20);
}

static void faint_wakes_agree_with_tight_runs(void)
{
    compare_with_tight(&faint, first_seed() + 5000, long_tests() ? 500 : 12);
}

/* The oracle is far slower than the method, so it takes only points of little phase. */
static void compare_with_oracle(const sample *family, uint64_t seed, int points)
{
    promise_record record = {0};
    for (int done = 0, draws = 0; done < points && may_draw(&draws, points);) {
        wake_case wake = family->draw_case(&seed);
        known_point point = point_at(&wake, 0.0, 0.0);
        family->draw_point(&seed, &wake, 100, &point.x, &point.y);
        double phase = oracle_phase(&wake, point.x, point.y);
        if (phase > (long_tests() ? 300 : 50)) {
            continue;
        }
        plan_set set = random_plans(&wake, ETAWAKE_MIN_TOLERANCE, &seed);
        if (set.count > 0) {
            point_ask_oracle(&point);
            judge_plans(&record, family, &set, &point);
            done++;
        }
        free_plans(&set);
    }
    promise_report(&record);
}

static void warm_plasmas_agree_with_plain_quadrature(void)
{
    compare_with_oracle(&warm, first_seed() + 1000, long_tests() ? 50 : 5);
}

static void all_plasmas_agree_with_plain_quadrature(void)
{
    compare_with_oracle(&wide, first_seed() + 4000, long_tests() ? 300 : 6);
}

/* Only speed - drift matters, and reversing it mirrors x. */
static void the_frame_and_its_direction_do_not_matter(void)
{
    uint64_t seed = first_seed() + 2000;
    promise_record record = {0};
    const etawake_options loose = {.tolerance = 1e-8, .fields = BOTH_FIELDS};
    const etawake_options tight = {.tolerance = 1e-10, .fields = BOTH_FIELDS};
    for (int n = 0; n < (long_tests() ? 500 : 40); n++) {
        wake_case wake = random_case(&seed);
        wake_case mirrored = wake;
        mirrored.speed = 0.0;
        for (etawake_species *one = mirrored.species; one < mirrored.species + CASE_SPECIES;
             one++) {
            one->drift = one->omega_p > 0 ? wake.speed - one->drift : 0.0;
        }
        mirrored = case_in_units(mirrored, 1, 1, random_uniform(&seed, 0, 2));
        etawake_plan *plans[] = {plan_unless_unstable(&mirrored, loose),
                                 plan_unless_unstable(&wake, tight)};
        CHECK((plans[0] == NULL) == (plans[1] == NULL));
        for (int index = 0; index < 5 && plans[0] != NULL && plans[1] != NULL; index++) {
            known_point point = point_at(&wake, 0.0, 0.0);
            random_point(&seed, &wake, 300, &point.x, &point.y);
            point_learn(&point, solve_at(plans[1], BOTH_FIELDS, point.x, point.y), tight);
            solution found = solve_at(plans[0], BOTH_FIELDS, -point.x, -point.y);
            found.r2_ex = -found.r2_ex;
            found.r2_ey = -found.r2_ey;
            promise_judge(&record, &point, found, loose);
            CHECK(!(found.status & ETAWAKE_MISSED_POTENTIAL));
        }
        etawake_plan_free(plans[0]);
        etawake_plan_free(plans[1]);
    }
    promise_report(&record);
}

int main(void)
{
    RUN(warm_plasmas_agree_with_tight_runs);
    RUN(all_plasmas_agree_with_tight_runs);
    RUN(faint_wakes_agree_with_tight_runs);
    RUN(warm_plasmas_agree_with_plain_quadrature);
    RUN(all_plasmas_agree_with_plain_quadrature);
    RUN(the_frame_and_its_direction_do_not_matter);
    return harness_finish();
}
