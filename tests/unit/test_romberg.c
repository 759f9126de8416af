/* The romberg and classic methods against reference tables and closed forms. */
#include <math.h>

#include "base/constants.h"
#include "oracle.h"
#include "random_cases.h"

#define BOTH_FIELDS (ETAWAKE_INDUCED | ETAWAKE_ELECTRIC)

/* The tables' fields are good to this. */
#define TABLE_FIELD_ERROR 1e-8

static double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];

static void check_table(const wake_case *wake, etawake_options options)
{
    int count = reference_read(wake->name, rows);
    etawake_plan *plan = case_plan(wake, options);
    CHECK(count > 0);
    for (int n = 0; n < count; n++) {
        solution found = solve_at(plan, options.fields, rows[n][0], rows[n][1]);
        CHECK(found.status == 0 && found.error <= options.tolerance);
        CHECK_CLOSE(found.ratio, rows[n][2], options.tolerance);
        if (options.fields != 0 && !isnan(rows[n][3])) {
            CHECK_CLOSE(found.r2_ex, rows[n][3], fmax(options.tolerance, TABLE_FIELD_ERROR));
            CHECK_CLOSE(found.r2_ey, rows[n][4], fmax(options.tolerance, TABLE_FIELD_ERROR));
        }
    }
    etawake_plan_free(plan);
}

static void every_instruction_set_meets_every_table(void)
{
    const etawake_options options[] = {
        {.tolerance = 1e-3},
        {.tolerance = 1e-6},
        {.tolerance = 1e-9},
        {.tolerance = 1e-11},
        {.tolerance = 1e-6, .fields = ETAWAKE_ELECTRIC},
        {.tolerance = 1e-9, .fields = ETAWAKE_ELECTRIC},
    };
    for (int set = 0; set < instruction_set_count(); set++) {
        for (const wake_case *wake = reference_cases; wake->name != NULL; wake++) {
            for (size_t n = 0; n < sizeof options / sizeof options[0]; n++) {
                etawake_options own = options[n];
                own.instruction_set = etawake_instruction_set(set);
                check_table(wake, own);
            }
        }
    }
}

static void every_instruction_set_meets_the_cold_tables(void)
{
    for (const wake_case *wake = cold_cases; wake->name != NULL; wake++) {
        for (int n = 0; n < 2 * instruction_set_count() && wake->species[0].collision_rate == 0;
             n++) {
            check_table(wake, (etawake_options){.tolerance = n % 2 ? 1e-9 : 1e-6,
                                                .instruction_set = etawake_instruction_set(n / 2)});
        }
    }
}

static void a_charge_at_rest_has_the_debye_potential(void)
{
    wake_case wake = {
        "", 2, {{.omega_p = 6, .v_th = 2, .drift = 2}, {.model = ETAWAKE_STATIC, .k_debye = 4}}};
    const double k = 5;
    etawake_plan *plan =
        case_plan(&wake, (etawake_options){.tolerance = 1e-11, .fields = BOTH_FIELDS});
    uint64_t seed = 1;
    for (int n = 0; n < 200; n++) {
        double x = 0.0;
        double y = 0.0;
        random_point(&seed, &wake, 10, &x, &y);
        y = n % 2 ? y : -y;
        double r = hypot(x, y);
        double radial = (1 + k * r) * exp(-k * r);
        solution found = solve_at(plan, BOTH_FIELDS, x, y);
        CHECK(found.status == 0);
        CHECK_CLOSE(found.ratio, exp(-k * r), 1e-11);
        CHECK_CLOSE(found.induced, expm1(-k * r) / r, k * 1e-11);
        CHECK_CLOSE(found.r2_ex, radial * x / r, 1e-11);
        CHECK_CLOSE(found.r2_ey, radial * y / r, 1e-11);
    }
    etawake_plan_free(plan);
}

/* r^3 phi -> sqrt(8/pi) v cos psi + (pi/2 - 1) v^2 (3 cos^2 psi - 1) */
static void a_slow_charge_has_the_known_far_field(void)
{
    const double v = 0.02;
    const double r = 60;
    wake_case wake = {"", v, {{.omega_p = 1, .v_th = 1}}};
    etawake_plan *plan = case_plan(&wake, (etawake_options){.tolerance = 1e-10});
    for (int n = 0; n <= 6; n++) {
        double cosine = cos(n * PI / 6);
        double far = sqrt(8 / PI) * v * cosine + (PI / 2 - 1) * v * v * (3 * cosine * cosine - 1);
        double found = r * r * solve_at(plan, 0, r * cosine, r * sin(n * PI / 6)).ratio;
        CHECK_CLOSE(found, far, 0.003 * sqrt(8 / PI) * v);
    }
    etawake_plan_free(plan);
}

/* phi - phi_0 = -int_0^1 Re sqrt(Phi) du, which for a Lorentzian is -(omega_p/V) atan(V/a). */
static void the_induced_potential_is_finite_at_the_origin(void)
{
    const double radii[] = {0.0, 1e-300, 1e-40, 1e-13};
    etawake_options options = {.tolerance = 1e-10, .fields = BOTH_FIELDS};
    etawake_plan *plan = case_plan(case_named("lorentzian"), options);
    for (int n = 0; n < 4; n++) {
        solution found = solve_at(plan, BOTH_FIELDS, -radii[n], radii[n]);
        CHECK_CLOSE(found.induced, -atan(4.0) / 4, 1e-10);
        CHECK_CLOSE(found.ratio, 1.0, radii[n]);
        CHECK(found.status == 0);
    }
    CHECK(isnan(solve_at(plan, BOTH_FIELDS, 0, 0).r2_ex));
    etawake_plan_free(plan);
}

/* The field's integrand there has structure on the scale of (x/y)^2, at the very end of a piece. */
static void a_hair_off_the_transverse_axis_is_solved_with_its_field(void)
{
    wake_case wake = {"", 0, {{.omega_p = 1, .v_th = 1}}};
    etawake_options options = {.tolerance = 1e-10, .fields = ETAWAKE_ELECTRIC};
    etawake_plan *plan = case_plan(&wake, options);
    for (int n = 2; n < 10; n++) {
        solution found = solve_at(plan, options.fields, -pow(10, -n), 5000);
        CHECK(!(found.status & ETAWAKE_MISSED_POTENTIAL));
        CHECK_CLOSE(found.ratio, 0.0, 1e-10);
        CHECK(found.status != 0 || worse_error(fabs(found.r2_ex), fabs(found.r2_ey)) <= 1e-10);
    }
    etawake_plan_free(plan);
}

/* Far enough away, all of the screening happens in a sliver of directions. */
static void a_very_far_point_is_right_or_flagged(void)
{
    const double distances[] = {1e4, 1e6, 1e8, 1e12, 1e18, 1e40, 1e160, 1e308};
    const double directions[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0.6, 0.8}, {1, 1e-9}};
    const wake_case screened[] = {{"", 0, {{.omega_p = 1, .v_th = 1}}}, *case_named("supersonic")};
    for (int trial = 0; trial < 4; trial++) {
        const wake_case *wake = &screened[trial % 2];
        double tolerance = trial < 2 ? 1e-3 : 1e-10;
        etawake_plan *plan = case_plan(wake, (etawake_options){.tolerance = tolerance});
        for (int n = 0; n < 8 * 5; n++) {
            double r = distances[n / 5];
            const double *unit = directions[n % 5];
            if (wake->speed > 0 && (unit[0] < 1 || r < 1e6)) {
                continue; /* only far ahead of a moving charge is the potential surely gone */
            }
            solution found = solve_at(plan, 0, r * unit[0], r * unit[1]);
            CHECK(found.status != 0 || fabs(found.ratio) <= tolerance);
            CHECK(found.status == 0 || r > 1e6);
        }
        etawake_plan_free(plan);
    }
}

/* The layer in which a far point is screened gets only a node or two of the first levels. */
static void a_thin_layer_is_not_settled_by_chance(void)
{
    wake_case wake = {"", 0, {{.omega_p = 1, .v_th = 1}}};
    uint64_t seed = 3;
    for (int trial = 0; trial < 40; trial++) {
        double tolerance = random_log_uniform(&seed, 1e-7, 1e-2);
        etawake_plan *plan = case_plan(&wake, (etawake_options){.tolerance = tolerance});
        for (int n = 0; n < 100; n++) {
            double r = random_log_uniform(&seed, 1e3, 1e11);
            double angle = random_uniform(&seed, 0, PI);
            solution found = solve_at(plan, 0, r * cos(angle), r * sin(angle));
            CHECK(found.status == 0);
            CHECK_CLOSE(found.ratio, 0.0, tolerance);
        }
        etawake_plan_free(plan);
    }
}

static void check_with_oracle(const wake_case *wake, double x, double y, double tolerance)
{
    etawake_plan *plan = case_plan(wake, (etawake_options){.tolerance = tolerance});
    double errors[2];
    solution found = solve_at(plan, 0, x, y);
    CHECK(found.status == 0);
    CHECK_CLOSE(found.ratio, oracle_point(wake, x, y, errors).ratio, tolerance);
    etawake_plan_free(plan);
}

/* The cold ions almost cancel the screening near u = 0.037, and the wake comes from there alone. */
static void a_narrow_dip_of_the_response_is_seen(void)
{
    wake_case wake = {"",
                      0.338858,
                      {{.model = ETAWAKE_LORENTZIAN, .omega_p = 1, .v_th = 1},
                       {.omega_p = 0.00932445, .v_th = 0.00461035}}};
    check_with_oracle(&wake, -302.486, 0.0442, 2.858e-3);
}

/* The sonic point is 5e-6 wide, and the piece above it is 6000 times as long. */
static void the_width_of_a_sonic_point_is_seen(void)
{
    wake_case wake = {
        "", 0.597168, {{.omega_p = 1, .v_th = 1}, {.omega_p = 4.836857e-4, .v_th = 1.312801e-4}}};
    check_with_oracle(&wake, -30739.8, 3.5123, 7.959e-5);
}

/* Beside the charge the rings shrink to nothing at u = 1, within 1e-4 of it. What is left there of
 * the wave that was taken apart turns through several radians. In a cold plasma phi/phi_0 is
 * 1 - (pi Y/2) [I0(Y) - L0(Y)] at Y = y omega_p/V, whose asymptotic series this is. */
static void what_is_left_of_a_wave_is_followed(void)
{
    wake_case wake = {"", 1, {{.omega_p = 1, .v_th = 1e-9}}};
    uint64_t seed = 5;
    for (int trial = 0; trial < 20; trial++) {
        double tolerance = random_log_uniform(&seed, 1e-7, 1e-3);
        etawake_plan *plan = case_plan(&wake, (etawake_options){.tolerance = tolerance});
        for (int n = 0; n < 50; n++) {
            double y = random_log_uniform(&seed, 100, 1e5);
            solution found = solve_at(plan, 0, 0, y);
            CHECK(found.status == 0);
            CHECK_CLOSE(found.ratio, -(1 + 9 / (y * y)) / (y * y), tolerance);
        }
        etawake_plan_free(plan);
    }
}

/* The waves come from within 1e-20 of u = 1 there, and the potential falls as 1/r^3. */
static void a_point_far_beside_the_charge_is_not_flagged(void)
{
    wake_case wake = {"", 2, {{.model = ETAWAKE_LORENTZIAN, .omega_p = 1, .v_th = 1}}};
    etawake_plan *plan = case_plan(&wake, (etawake_options){.tolerance = 1e-8});
    solution found = solve_at(plan, 0, -0.1, 1e10);
    CHECK(found.status == 0);
    CHECK_CLOSE(found.ratio, 0.0, 1e-8);
    etawake_plan_free(plan);
}

/* The wake is a billion times phi_0 there, and has a billion radians of phase. */
static void a_wake_beyond_the_reach_of_doubles_is_flagged(void)
{
    etawake_plan *plan = case_plan(&cold_cases[0], (etawake_options){.tolerance = 1e-6});
    solution found = solve_at(plan, 0, -1e9, 1e-3);
    CHECK(found.status == ETAWAKE_MISSED_POTENTIAL && found.error > 1e-6);
    CHECK(found.cause == ETAWAKE_CAUSE_ROUNDING);
    etawake_plan_free(plan);
}

static void classic_is_near_the_tables_and_owns_up_to_its_error(void)
{
    int flagged = 0;
    for (const wake_case *wake = reference_cases; wake < reference_cases + 2; wake++) {
        int count = reference_read(wake->name, rows);
        etawake_plan *plan =
            case_plan(wake, (etawake_options){.tolerance = 1e-4, .method = ETAWAKE_CLASSIC});
        for (int n = 0; n < count; n += long_tests() ? 1 : 4) {
            solution found = solve_at(plan, 0, rows[n][0], rows[n][1]);
            CHECK_CLOSE(found.ratio, rows[n][2], 3e-2);
            CHECK_CLOSE(found.ratio, rows[n][2], found.error);
            CHECK((found.status != 0) == (found.error > 1e-4));
            flagged += found.status != 0;
        }
        etawake_plan_free(plan);
    }
    CHECK(flagged > 0);
}

int main(void)
{
    RUN(every_instruction_set_meets_every_table);
    RUN(every_instruction_set_meets_the_cold_tables);
    RUN(a_charge_at_rest_has_the_debye_potential);
    RUN(a_slow_charge_has_the_known_far_field);
    RUN(the_induced_potential_is_finite_at_the_origin);
    RUN(a_hair_off_the_transverse_axis_is_solved_with_its_field);
    RUN(a_very_far_point_is_right_or_flagged);
    RUN(a_thin_layer_is_not_settled_by_chance);
    RUN(a_narrow_dip_of_the_response_is_seen);
    RUN(the_width_of_a_sonic_point_is_seen);
    RUN(what_is_left_of_a_wave_is_followed);
    RUN(a_point_far_beside_the_charge_is_not_flagged);
    RUN(a_wake_beyond_the_reach_of_doubles_is_flagged);
    RUN(classic_is_near_the_tables_and_owns_up_to_its_error);
    return harness_finish();
}
