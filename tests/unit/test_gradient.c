/* The gradient of the field: closed forms, flags, and the promise on seeded plasmas. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "bunch_cases.h"
#include "dynamics/gradient.h"
#include "oracle.h"
#include "problem_cases.h"

static const wake_case screened = {"screened", 0.0, {{.model = ETAWAKE_STATIC, .k_debye = 0.5}}};

typedef struct found_gradient {
    double value[3][3];
    double error;
    uint8_t cause;
} found_gradient;

static etawake_grid grid_of(const vector3 *at)
{
    return (etawake_grid){sizeof(etawake_grid), ETAWAKE_POINTS, 1, 1, &at->x, &at->y,
                          .third = &at->z};
}

static found_gradient gradient_at(const etawake_plan *plan, vector3 at)
{
    found_gradient found = {.error = NAN};
    const etawake_grid grid = grid_of(&at);
    etawake_gradients results = {sizeof results, &found.value[0][0], &found.error,
                                 .cause = &found.cause};
    CHECK(etawake_plan_field_gradient(plan, &grid, &results, NULL) == ETAWAKE_OK);
    CHECK(results.missed_points == (found.cause != ETAWAKE_CAUSE_NONE));
    return found;
}

/* r^3 dE_i/dx_j = exp(-s) [(1 + s) delta_ij - (3 + 3 s + s^2) n_i n_j], where s = k r. */
static void debye_screening_gives_yukawas_gradient(void)
{
    uint64_t seed = first_seed();
    for (int n = 0; n < 24; n++) {
        double tolerance = pow(10, -1 - n % 9);
        etawake_plan *plan =
            case_plan(&screened, (etawake_options){.tolerance = tolerance,
                                                   .method = n < 20 ? 0 : ETAWAKE_SPECTRAL});
        double r = random_log_uniform(&seed, 1e-6, 30);
        double unit[3];
        vector_store(unit, n % 4 == 0 ? UNIT_X : random_direction(&seed));
        found_gradient found = gradient_at(plan, vector_scale(vector_load(unit), r));
        CHECK(found.cause == ETAWAKE_CAUSE_NONE && found.error <= tolerance);
        for (int i = 0, j = 0; i < 3; i += j == 2, j = (j + 1) % 3) {
            double s = r / 2;
            CHECK_CLOSE(found.value[i][j] * r * r * r,
                        exp(-s) * ((1 + s) * (i == j) - (3 + 3 * s + s * s) * unit[i] * unit[j]),
                        found.error);
        }
        etawake_plan_free(plan);
    }
}

static void what_cannot_be_served_is_flagged(void)
{
    etawake_plan *plan = case_plan(&cold_fluid, (etawake_options){0});
    found_gradient found = gradient_at(plan, (vector3){-2, 0, 0});
    CHECK(found.cause == ETAWAKE_CAUSE_SINGULAR && isnan(found.value[0][0]));
    CHECK(gradient_at(plan, (vector3){-2, 1e-9, 0}).cause == ETAWAKE_CAUSE_ROUNDING);
    CHECK(gradient_at(plan, (vector3){2, 0, 0}).cause == ETAWAKE_CAUSE_NONE);
    CHECK(gradient_at(plan, (vector3){0, 1e200, 0}).cause == ETAWAKE_CAUSE_RANGE);
    found = gradient_at(plan, (vector3){0});
    CHECK(found.cause == ETAWAKE_CAUSE_NONE && isnan(found.value[1][2]));
    etawake_plan_free(plan);

    plan = case_plan(&cold_fluid, (etawake_options){.polarity_switching = 1});
    CHECK(gradient_at(plan, (vector3){2, 0, 0}).cause == ETAWAKE_CAUSE_SINGULAR);
    etawake_plan_free(plan);

    plan = case_plan(&screened, (etawake_options){.tolerance = 1e-11});
    found = gradient_at(plan, (vector3){0, 2, 0});
    CHECK(found.cause == ETAWAKE_CAUSE_ROUNDING && found.error > 1e-11 && found.error < 1e-8);
    CHECK_CLOSE(found.value[0][0] * 8, 2 * exp(-1), found.error);
    etawake_plan_free(plan);
}

/* A faint cold species adds 2 (omega_p/V)^2 |x| ln y to the potential beside the trailing axis, and
 * so 2 (omega_p/V)^2 |x|/y^2 to dE_y/dy. A line of the usual length would not see that. */
static void a_faint_cold_core_is_seen(void)
{
    const wake_case faint = {"faint", 1.0, {{.omega_p = 1e-6, .v_th = 1e-12}}};
    etawake_plan *plan = case_plan(&faint, (etawake_options){.tolerance = 1e-2});
    found_gradient found = gradient_at(plan, (vector3){-1, 1e-6, 0});
    CHECK(found.cause == ETAWAKE_CAUSE_NONE);
    CHECK_CLOSE(found.value[1][1], 1 + 2, 1e-2);
    CHECK_CLOSE(found.value[2][2], 1 - 2, 1e-2);
    etawake_plan_free(plan);
}

static void neither_threads_nor_other_points_change_a_bit(void)
{
    const double x[] = {-3, -1, 0.5};
    const double y[] = {0, 0.7};
    const etawake_grid grid = {sizeof grid, ETAWAKE_CARTESIAN, 3, 2, x, .second = y};
    for (int method = ETAWAKE_ROMBERG; method <= ETAWAKE_SPECTRAL; method += 2) {
        etawake_plan *plan =
            case_plan(&warm_plasma, (etawake_options){.tolerance = 1e-2, .method = method});
        double all[6][3][3];
        etawake_gradients results = {sizeof results, &all[0][0][0], .threads = 2};
        CHECK(etawake_plan_field_gradient(plan, &grid, &results, NULL) == ETAWAKE_OK);
        for (int n = 0; n < 6; n += 2) {
            found_gradient alone = gradient_at(plan, (vector3){x[n % 3], y[n / 3], 0});
            for (int i = 0; i < 9; i++) {
                CHECK(alone.value[i / 3][i % 3] == all[n][i / 3][i % 3]);
            }
        }
        etawake_plan_free(plan);
    }
}

static void a_problem_scales_it_and_warns_and_refuses(void)
{
    etawake_problem *problem =
        problem_with("particle.speed=0 particle.charge=-3 species.e.model=static "
                     "species.e.k_debye=1 solver.tolerance=1e-11");
    vector3 at = {1, 0, 0};
    const etawake_grid grid = grid_of(&at);
    double value[9];
    etawake_gradients results = {sizeof results, .gradient = value};
    etawake_error error;
    CHECK(etawake_problem_field_gradient(problem, &grid, &results, &error) != ETAWAKE_OK &&
          strstr(error.message, "not resolved"));
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK);
    CHECK(etawake_problem_field_gradient(problem, &grid, &results, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(value[0], 15 * exp(-1), 1e-8);
    CHECK(results.missed_points == 1 && problem_record_of(problem, "missed_gradients").text);

    CHECK(etawake_problem_field_gradient(problem, NULL, &results, NULL) == ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_problem_field_gradient(problem, &grid, NULL, NULL) == ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_plan_field_gradient(NULL, &grid, &results, NULL) == ETAWAKE_BAD_ARGUMENT);
    results.gradient = NULL;
    CHECK(etawake_problem_field_gradient(problem, &grid, &results, &error) != ETAWAKE_OK &&
          strstr(error.message, "gradient is NULL"));
    at.z = NAN;
    CHECK(etawake_problem_field_gradient(problem, &grid, &results, &error) != ETAWAKE_OK &&
          strstr(error.message, "not finite"));
    etawake_problem_free(problem);
}

/* ---- Seeded plasmas ---- */

/* That is below any tolerance that a caller may ask for, so no other test covers it. */
static void the_finest_field_meets_its_tolerance_or_is_flagged(void)
{
    const plan_changes finest = {GRADIENT_FINEST_FIELD, ETAWAKE_ELECTRIC, .team.size = 1};
    const int wanted = long_tests() ? 60 : 2;
    uint64_t seed = first_seed();
    double worst = 0;
    for (int judged = 0, draws = 0; judged < wanted && may_draw(&draws, wanted);) {
        const wake_case wake = draws % 2 ? random_case(&seed) : random_wide_case(&seed);
        double x = 0;
        double y = 0;
        random_wide_point(&seed, &wake, 10, &x, &y);
        etawake_plan *plan = case_plan(&wake, (etawake_options){0});
        etawake_plan *fine = NULL;
        if (plan != NULL && hypot(x, y) > 0 && oracle_phase(&wake, x, y) < 30 &&
            CHECK(plan_derive(plan, &finest, &fine, NULL) == ETAWAKE_OK)) {
            solution found = solve_at(fine, ETAWAKE_ELECTRIC, x, y);
            double errors[2] = {INFINITY, INFINITY};
            solution truth =
                found.status & ETAWAKE_MISSED_FIELD ? found : oracle_point(&wake, x, y, errors);
            if (errors[1] < GRADIENT_FINEST_FIELD / 2) {
                worst = worse_error(worst, worse_error(fabs(found.r2_ex - truth.r2_ex),
                                                       fabs(found.r2_ey - truth.r2_ey)));
                judged++;
            }
        }
        etawake_plan_free(fine);
        etawake_plan_free(plan);
    }
    printf("# largest error over tolerance: %.2g\n", worst / GRADIENT_FINEST_FIELD);
    CHECK(worst <= GRADIENT_FINEST_FIELD);
}

enum { STEPS = 6, NODES_IN_ALL = 3 * STEPS };

/* Fourth-order differences of a far tighter field, with the shortest step at which its errors stay
 * below a tenth of the tolerance. False unless twice that step gives the same. The step must
 * also resolve the core of the coldest species, which it could otherwise stride over unseen. */
static bool differences(const wake_case *wake, etawake_options options, vector3 at, double r,
                        double expected[static 3][3])
{
    static const double steps[STEPS] = {1, -1, 2, -2, 4, -4};
    const double tolerance = options.tolerance;
    const double core = fmax(hypot(at.y, at.z) / r, 1 / case_coldness(wake));
    options.tolerance = fmax(fmin(1e-5, core / 1000) * tolerance, ETAWAKE_MIN_TOLERANCE);
    options.fields = ETAWAKE_ELECTRIC;
    const double h = 15 * r * options.tolerance / tolerance;
    if (h > r * core / 16) {
        return false;
    }
    double place[3][NODES_IN_ALL];
    double field[3][NODES_IN_ALL];
    uint8_t status[NODES_IN_ALL];
    for (int n = 0; n < NODES_IN_ALL; n++) {
        place[0][n] = at.x;
        place[1][n] = at.y;
        place[2][n] = at.z;
        place[n / STEPS][n] += steps[n % STEPS] * h;
    }
    const etawake_grid grid = {sizeof grid, ETAWAKE_POINTS, NODES_IN_ALL,     1,
                               place[0],    place[1],       .third = place[2]};
    etawake_results results = {sizeof results, .status = status, .e_x = field[0], .e_y = field[1],
                               .e_z = field[2]};
    etawake_plan *plan = case_plan(wake, options);
    bool is_known = plan && etawake_plan_evaluate(plan, &grid, &results, NULL) == ETAWAKE_OK;
    for (int n = 0; n < 9 && is_known; n++) {
        const double *e = &field[n / 3][(size_t)(n % 3) * STEPS];
        double fine = (8 * (e[0] - e[1]) - (e[2] - e[3])) / (12 * h);
        double coarse = (8 * (e[2] - e[3]) - (e[4] - e[5])) / (24 * h);
        expected[n / 3][n % 3] = fine;
        is_known = fabs(fine - coarse) * r * r * r < tolerance / 5 &&
                   !((status[2 * (size_t)n] | status[2 * n + 1]) & ETAWAKE_MISSED_FIELD);
    }
    etawake_plan_free(plan);
    return is_known;
}

typedef enum family {
    WARM,
    WIDE,
    FAINT,
    TURNED,
    SWITCHED,
    OBLIQUE,
    COLLISIONAL,
    MAGNETISED,
    DEGENERATE,
    BUNCH,
    FAMILIES
} family;

static wake_case draw(uint64_t *seed, family kind, etawake_options *options, vector3 *at)
{
    bool wide = long_tests() && random_uniform(seed, 0, 1) < 0.5;
    wake_case wake = kind == WIDE          ? random_wide_case(seed)
                     : kind == FAINT       ? random_faint_case(seed)
                     : kind == OBLIQUE     ? random_oblique_case(seed, wide ? 30 : 3)
                     : kind == COLLISIONAL ? random_collisional_case(seed)
                     : kind == MAGNETISED  ? random_magnetised_case(seed, wide)
                     : kind == DEGENERATE  ? random_fermi_case(seed, wide)
                                           : random_case(seed);
    double x = 0;
    double y = 0;
    (kind == FAINT ? random_faint_point
     : kind == WIDE || kind == COLLISIONAL
         ? random_wide_point
         : random_point)(seed, &wake, kind < OBLIQUE ? 100 : 5, &x, &y);
    *options =
        (etawake_options){.tolerance = random_log_uniform(seed, kind < OBLIQUE ? 1e-7 : 1e-4, 1e-1),
                          .polarity_switching = kind == SWITCHED};
    if (kind == BUNCH) {
        options->sigma_x = random_log_uniform(seed, 0.1, 3);
        options->sigma_perp = random_log_uniform(seed, 0.1, 3);
    }
    const axes3 axes = axes_about(kind == TURNED ? random_direction(seed) : UNIT_X);
    double angle = random_uniform(seed, 0, 7);
    *at = axes_compose(&axes, (vector3){x, y * cos(angle), y * sin(angle)});
    return kind == TURNED ? case_turned(wake, axes.pole, 1.0) : wake;
}

/* Returns the true error over the tolerance, or a negative number if there is none to judge. */
enum { FLAGGED = -1, NEEDLESSLY_FLAGGED = -2, UNKNOWN = -3 };

static double judge(const wake_case *wake, const etawake_plan *plan, etawake_options options,
                    vector3 at)
{
    double r = fmax(vector_length(at), fmin(options.sigma_x, options.sigma_perp));
    found_gradient found = gradient_at(plan, at);
    double expected[3][3];
    if (found.cause != ETAWAKE_CAUSE_NONE) {
        CHECK(found.error > options.tolerance && etawake_cause_text(found.cause) != NULL);
        return differences(wake, options, at, r, expected) ? NEEDLESSLY_FLAGGED : FLAGGED;
    }
    if (r == 0 || !differences(wake, options, at, r, expected)) {
        return UNKNOWN;
    }
    double worst = 0;
    for (int n = 0; n < 9; n++) {
        worst = worse_error(worst, fabs(found.value[n / 3][n % 3] - expected[n / 3][n % 3]) * r *
                                       r * r / options.tolerance);
    }
    if (!CHECK(worst <= 1)) {
        printf("# off by %g tolerances of %g at (%.17g, %.17g, %.17g)\n", worst, options.tolerance,
               at.x, at.y, at.z);
        case_print(wake);
    }
    return worst;
}

static void each_element_is_within_the_tolerance_or_flagged(void)
{
    static const char *const names[FAMILIES] = {
        "warm",    "wide",        "faint",      "turned",     "switched",
        "oblique", "collisional", "magnetised", "degenerate", "bunch"};
    for (family kind = WARM; kind < FAMILIES; kind++) {
        uint64_t seed = first_seed() * FAMILIES + kind;
        const int wanted = (kind < OBLIQUE ? 10 : 1) * (long_tests() ? 20 : 1);
        int judged = 0;
        int flagged = 0;
        int needless = 0;
        int unknown = 0;
        double worst = 0;
        for (int draws = 0; judged < wanted && may_draw(&draws, wanted);) {
            etawake_options options;
            vector3 at;
            const wake_case wake = draw(&seed, kind, &options, &at);
            etawake_plan *plan = case_plan(&wake, options);
            if (plan != NULL) {
                double outcome = judge(&wake, plan, options, at);
                judged += !(outcome < 0);
                flagged += outcome == FLAGGED || outcome == NEEDLESSLY_FLAGGED;
                needless += outcome == NEEDLESSLY_FLAGGED;
                unknown += outcome == UNKNOWN;
                worst = worse_error(worst, outcome);
            }
            etawake_plan_free(plan);
        }
        printf("# %s: %d judged, %d flagged, %d unknown; largest error over tolerance %.2g\n",
               names[kind], judged, flagged, unknown, worst);
        fflush(stdout);
        /* In the core of a cold wake, no differences of the field can meet the tolerance. */
        CHECK(needless <= judged / 20);
        CHECK(flagged <= judged / 4 || kind == WIDE || kind == FAINT || kind >= COLLISIONAL);
    }
}

int main(void)
{
    RUN(debye_screening_gives_yukawas_gradient);
    RUN(what_cannot_be_served_is_flagged);
    RUN(a_faint_cold_core_is_seen);
    RUN(neither_threads_nor_other_points_change_a_bit);
    RUN(a_problem_scales_it_and_warns_and_refuses);
    RUN(each_element_is_within_the_tolerance_or_flagged);
    RUN(the_finest_field_meets_its_tolerance_or_is_flagged);
    return harness_finish();
}
