/* The promise for bunches, on seeded random plasmas, sizes and points. ETAWAKE_LONG_TESTS=1 makes
 * the run long, and ETAWAKE_SEED picks another sample. */
#include <stdio.h>
#include <string.h>

#include "plain_dielectric.h"
#include "plain_transform.h"
#include "random_cases.h"

enum { POINTS = 3, TABLE_ROWS = 161 };

/* Plain quadrature takes too long beyond this V/v_th in a magnetic field, and in a colder gas. */
#define PLAIN_COLDNESS 15.0
#define PLAIN_THETA 0.02

/* It takes seconds beyond this V/v_th in any plasma, so the short run leaves those out. */
#define QUICK_COLDNESS 40.0

/* Sizes and points stay within this many radians of an undamped wave, beyond which shells are slow.
 */
#define MOST_PHASE 30.0

/* Rounding may flag a result at this tolerance times the steepness of its terms. */
#define ROUNDING 1e-12

typedef struct tally {
    int plasmas;
    int judged[RESULT_KINDS];
    int unknown[RESULT_KINDS];
    int flagged[RESULT_KINDS];
    double worst[RESULT_KINDS]; /* true error over tolerance */
} tally;

static bool chance(uint64_t *seed, double probability)
{
    return random_uniform(seed, 0, 1) < probability;
}

/* The shortest undamped wave, as its 1/k, or else the screening length. */
static double wave_length(const wake_case *wake)
{
    double k = 1 / (100 * bunch_screening_length(wake));
    for (const etawake_species *one = wake->species; one < wake->species + CASE_SPECIES; one++) {
        double speed = case_flow_speed(wake, one);
        k = fmax(k,
                 speed > case_core_speed(one) ? fmax(one->omega_p, one->omega_c / 10) / speed : 0);
        k = fmax(k, one->model == ETAWAKE_FERMI ? one->k_fermi * (1 + speed / one->v_fermi) : 0.0);
    }
    return 1 / k;
}

/* Half are of ordinary shapes and sizes, and the rest are tiny, huge, very long or very flat. */
static bunch_size random_size(uint64_t *seed, const wake_case *wake)
{
    double length = bunch_screening_length(wake);
    bool extreme = chance(seed, 0.5);
    double larger = length * random_log_uniform(seed, extreme ? 1e-6 : 0.03, extreme ? 1e3 : 10);
    double smaller =
        chance(seed, 0.2) ? larger : larger / random_log_uniform(seed, 1, extreme ? 1e5 : 20);
    return chance(seed, 0.5) ? (bunch_size){larger, smaller} : (bunch_size){smaller, larger};
}

static double random_coordinate(uint64_t *seed, double own, double other, double length)
{
    double scale = chance(seed, 0.5) ? own : chance(seed, 0.3) ? other : length;
    return chance(seed, 0.2) ? 0.0 : scale * random_log_uniform(seed, 0.1, 30);
}

static vector3 random_place(uint64_t *seed, const wake_case *wake, bunch_size size)
{
    double length = bunch_screening_length(wake);
    double x = random_coordinate(seed, size.along, size.across, length);
    double y = random_coordinate(seed, size.across, size.along, length);
    double farthest = MOST_PHASE * wave_length(wake);
    return (vector3){fmin(x, fmax(farthest, 20 * size.along)) * (chance(seed, 0.7) ? -1 : 1),
                     fmin(y, fmax(farthest, 20 * size.across)), 0.0};
}

/* The weights make the field and the density large beside a thin bunch or its cold wake. */
static bool flag_is_fair(const wake_case *wake, bunch_size size, vector3 at, bunch_values found,
                         double tolerance)
{
    double far = fmax(vector_length(at), 10 * fmax(size.along, size.across));
    double steepness = fmax(far, bunch_screening_length(wake)) / fmin(size.along, size.across);
    if (found.cause == ETAWAKE_CAUSE_WAVES) {
        return far > MOST_PHASE * wave_length(wake);
    }
    return found.status == 0 || (!(found.status & ETAWAKE_MISSED_POTENTIAL) &&
                                 tolerance < ROUNDING * steepness * steepness);
}

static void judge(const wake_case *wake, bunch_size size, const etawake_plan *plan,
                  etawake_options options, vector3 at, tally *total)
{
    bunch_values found = bunch_solve(plan, options.fields, at);
    bunch_values coarse;
    bunch_values plain =
        plain_bunch_transform(wake, size, at.x, at.y, options.tolerance / 30, &coarse);
    bunch_misfit errors = bunch_compare(wake, size, at, found, plain);
    bunch_misfit doubts = bunch_compare(wake, size, at, coarse, plain);
    bool held = CHECK(flag_is_fair(wake, size, at, found, options.tolerance));
    held &=
        CHECK(!(errors.of[RATIO] > found.error + 3 * doubts.of[RATIO] + options.tolerance / 30));
    for (promised which = RATIO; which < RESULT_KINDS; which++) {
        if ((result_kinds[which].field & ~options.fields) != 0) {
            continue;
        }
        if (found.status & result_kinds[which].miss) {
            total->flagged[which]++;
        } else if (!(doubts.of[which] < options.tolerance / 10)) {
            total->unknown[which]++;
        } else {
            total->judged[which]++;
            total->worst[which] =
                worse_error(total->worst[which], errors.of[which] / options.tolerance);
            held &= CHECK(errors.of[which] <= options.tolerance);
        }
    }
    if (!held) {
        (void)bunch_agrees(wake, size, at, found, plain, 0.0);
        printf("# tolerance %.3g, fields %d, cause %d, estimate %.3g\n", options.tolerance,
               options.fields, found.cause, found.error);
        case_print(wake);
    }
}

/* Plasmas that have no wake for a point charge are left to the tests of that. */
static void compare(const wake_case *wake, uint64_t *seed, tally *total)
{
    if (!long_tests() && case_coldness(wake) > QUICK_COLDNESS) {
        return;
    }
    etawake_plan *of_point = case_plan(wake, (etawake_options){.method = ETAWAKE_SPECTRAL});
    if (of_point == NULL) {
        return;
    }
    etawake_plan_free(of_point);
    const etawake_options options = {.tolerance =
                                         random_log_uniform(seed, long_tests() ? 1e-9 : 1e-6, 1e-2),
                                     .fields = (int)random_uniform(seed, 0, EVERY_FIELD + 1)};
    bunch_size size = random_size(seed, wake);
    etawake_plan *plan = bunch_plan(wake, size, options.tolerance, options.fields);
    for (int n = 0; n < (long_tests() ? POINTS : 1) && CHECK(plan != NULL); n++) {
        judge(wake, size, plan, options, random_place(seed, wake, size), total);
    }
    total->plasmas++;
    etawake_plan_free(plan);
}

typedef wake_case case_drawer(uint64_t *seed);

static void run_sample(case_drawer *draw, uint64_t seed, int few, int many)
{
    tally total = {0};
    const int plasmas = long_tests() ? many : few;
    for (int draws = 0; total.plasmas < plasmas && may_draw(&draws, plasmas);) {
        wake_case wake = draw(&seed);
        compare(&wake, &seed, &total);
    }
    for (promised which = RATIO; which < RESULT_KINDS; which++) {
        printf("# %s: %d judged, %d flagged, %d unknown; largest true error over tolerance %.3f\n",
               result_kinds[which].name, total.judged[which], total.flagged[which],
               total.unknown[which], total.worst[which]);
    }
    CHECK(total.judged[RATIO] >= 3 * (total.unknown[RATIO] + total.flagged[RATIO]));
}

static wake_case draw_collisionless(uint64_t *seed)
{
    return chance(seed, 0.5) ? random_case(seed) : random_wide_case(seed);
}

static wake_case draw_magnetised(uint64_t *seed)
{
    wake_case wake = random_magnetised_case(seed, false);
    wake.speed = fmin(wake.speed, PLAIN_COLDNESS);
    return wake;
}

static wake_case draw_degenerate(uint64_t *seed)
{
    wake_case wake = random_fermi_case(seed, false);
    for (etawake_species *one = wake.species; one < wake.species + CASE_SPECIES; one++) {
        one->theta = one->model == ETAWAKE_FERMI ? fmax(one->theta, PLAIN_THETA) : 0.0;
    }
    return wake;
}

/* An isotropic gas, with a tail between a Maxwellian's and Druyvesteyn's. */
static wake_case draw_tabulated(uint64_t *seed)
{
    static double v[TABLE_ROWS];
    static double f[TABLE_ROWS];
    double steepness = random_uniform(seed, 0, 0.05);
    for (int row = 0; row < TABLE_ROWS; row++) {
        v[row] = 0.05 * row;
        f[row] = exp(-pow(v[row], 2) / 2 - steepness * pow(v[row], 4));
    }
    return (wake_case){
        "table",
        random_log_uniform(seed, 0.3, 10),
        {{.model = ETAWAKE_TABULATED, .omega_p = 1, .rows = TABLE_ROWS, .v = v, .f = f}}};
}

static void collisionless_plasmas_keep_the_promise(void)
{
    run_sample(draw_collisionless, first_seed() + 100, 8, 60);
}

static void collisional_plasmas_keep_the_promise(void)
{
    run_sample(random_collisional_case, first_seed() + 200, 4, 30);
}

static void magnetised_plasmas_keep_the_promise(void)
{
    run_sample(draw_magnetised, first_seed() + 300, 3, 30);
}

static void degenerate_plasmas_keep_the_promise(void)
{
    run_sample(draw_degenerate, first_seed() + 400, 3, 30);
}

static void tables_keep_the_promise(void)
{
    run_sample(draw_tabulated, first_seed() + 500, 1, 6);
}

int main(void)
{
    RUN(collisionless_plasmas_keep_the_promise);
    RUN(collisional_plasmas_keep_the_promise);
    RUN(magnetised_plasmas_keep_the_promise);
    RUN(degenerate_plasmas_keep_the_promise);
    RUN(tables_keep_the_promise);
    return harness_finish();
}
