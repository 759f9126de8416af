/* The wake of a charge that crosses a magnetic field. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "crossed_cases.h"
#include "plain_orbits.h"
#include "plasma/space_response.h"
#include "promise.h"
#include "solver/solver.h"

static const vector3 some_points[] = {
    {-3.0, 1.0, 0.5}, {1.5, -0.7, 0.0}, {-0.4, -2.0, -1.0}, {-4.5, 0.0, 0.0}};
enum { SOME_POINTS = sizeof some_points / sizeof *some_points };

/* Its wake dies quickly, so it is cheap. */
static const crossed_case damped = {
    {"damped",
     1.5,
     {{.omega_p = 1.0, .v_th = 1.0, .omega_c = 0.8, .collision_rate = 1.0},
      {.model = ETAWAKE_STATIC, .k_debye = 0.5}}},
    .field = {0.6, 0.8, 0.0}};

static void solve_case(const crossed_case *own, etawake_options options, const vector3 *points,
                       int count, bunch_values *found)
{
    etawake_plan *plan = NULL;
    etawake_error error = {""};
    memset(found, 0xff, (size_t)count * sizeof *found);
    if (CHECK(crossed_plan(own, options, &plan, &error) == ETAWAKE_OK)) {
        crossed_solve(plan, own, options.fields, points, count, found);
    } else {
        printf("# %s\n", error.message);
    }
    etawake_plan_free(plan);
}

static void check_agreement(const crossed_case *own, const crossed_case *other, double tolerance)
{
    bunch_values found[SOME_POINTS];
    bunch_values expected[SOME_POINTS];
    solve_case(own, (etawake_options){.tolerance = tolerance, .fields = BOTH_FIELDS}, some_points,
               SOME_POINTS, found);
    solve_case(other, (etawake_options){.tolerance = 1e-8, .fields = BOTH_FIELDS}, some_points,
               SOME_POINTS, expected);
    for (int n = 0; n < SOME_POINTS; n++) {
        CHECK(found[n].status == 0 && expected[n].status == 0);
        CHECK_CLOSE(crossed_misfit(own, BOTH_FIELDS, some_points[n], found[n], expected[n]), 0.0,
                    tolerance);
    }
}

static void test_response_in_any_direction(void)
{
    uint64_t seed = 33;
    for (int draw = 0; draw < 40; draw++) {
        crossed_case own = crossed_cases[CROSSED_FLAT];
        own.field = random_direction(&seed);
        own.wake.species[0].drift = random_uniform(&seed, -1.0, 1.0);
        etawake_plasma *plasma = crossed_plasma(&own);
        space_medium medium;
        space_medium_make(plasma, own.wake.speed, draw % instruction_set_count(), &medium);
        vector3 k = vector_scale(random_direction(&seed), random_log_uniform(&seed, 0.1, 10.0));
        double unit = medium.still.k_unit;
        const space_waves waves = {1, .k = {axes_resolve(&medium.axes, vector_scale(k, 1 / unit))}};
        mode_batch batch;
        space_respond(&medium, 0, &waves, false, &batch);
        etawake_species still = own.wake.species[0];
        double omega = k.x * (own.wake.speed - still.drift);
        still.drift = 0.0;
        orbit_integral expected = plain_orbits(&still, fabs(vector_dot(k, own.field)),
                                               vector_length(vector_cross(k, own.field)), omega);
        CHECK(expected.known);
        CHECK_CLOSE(cabs(unit * unit * mode_batch_response(&batch, 0) - expected.response), 0.0,
                    1e-11 * cabs(expected.response));
        etawake_plasma_free(plasma);
    }
}

/* The estimate must cover the error too, as far as the table can tell. */
static void check_table(const crossed_case *own, double tolerance)
{
    static double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
    int count = reference_read(own->wake.name, rows);
    vector3 points[CROSSED_POINTS];
    bunch_values found[CROSSED_POINTS];
    if (!CHECK(count == 12)) {
        return;
    }
    for (int n = 0; n < count; n++) {
        points[n] = vector_load(rows[n]);
    }
    solve_case(own, (etawake_options){.tolerance = tolerance}, points, count, found);
    for (int n = 0; n < count; n++) {
        CHECK(found[n].status == 0 && found[n].error <= tolerance);
        CHECK_CLOSE(found[n].ratio, rows[n][3], found[n].error + 3 * rows[n][4]);
    }
}

static void test_reference_tables(void)
{
    for (const crossed_case *own = crossed_cases; own->wake.name != NULL; own++) {
        check_table(own, 1e-4);
        if (long_tests() || own == &crossed_cases[CROSSED_RIGHT]) {
            check_table(own, 1e-6);
        }
    }
}

static void test_small_angle_gives_the_field_along_x(void)
{
    crossed_case along = damped;
    along.wake.species[0].v_th_perp = 1.4;
    along.field = UNIT_X;
    crossed_case tilted = along;
    tilted.field = (vector3){-1.0, 3e-9, 4e-9};
    check_agreement(&tilted, &along, 1e-4);
}

/* Particles diffuse so slowly across the field that a faint trail is far longer than the waves'. */
static void test_slow_diffusion_across_a_strong_field(void)
{
    const crossed_case along = {
        {"strong",
         0.135,
         {{.omega_p = 1.0, .v_th = 1.0, .omega_c = 75.0, .collision_rate = 2.0},
          {.model = ETAWAKE_STATIC, .k_debye = 0.1}}},
        .field = UNIT_X};
    crossed_case tilted = along;
    tilted.field = field_at(1e-9);
    const vector3 points[] = {{3.02, 0.004, 0.0}, {-150.0, 0.1, 0.05}};
    bunch_values found[2];
    bunch_values expected[2];
    solve_case(&tilted, (etawake_options){.tolerance = 2.7e-3, .fields = ETAWAKE_INDUCED}, points,
               1, found);
    solve_case(&tilted, (etawake_options){.tolerance = 3e-2}, points + 1, 1, found + 1);
    solve_case(&along, (etawake_options){0}, points, 2, expected);
    for (int n = 0; n < 2; n++) {
        CHECK(found[n].status == 0 && expected[n].status == 0);
        CHECK_CLOSE(found[n].ratio, expected[n].ratio, found[n].error);
    }
}

static void test_weak_field_gives_no_field(void)
{
    crossed_case weak = damped;
    weak.wake.species[0].omega_c = 1e-6;
    weak.field = (vector3){1.0, -2.0, 2.0};
    crossed_case none = weak;
    none.wake.species[0].omega_c = 0.0;
    check_agreement(&weak, &none, 1e-6);
}

/* A trace that feels the field sends the plasma to this solver, and romberg solves the rest. */
static void test_plasma_with_no_mirror_plane(void)
{
    const crossed_case plain = {
        {"streams",
         0.8,
         {{.omega_p = 1.0, .v_th = 1.0, .v_th_perp = 0.8, .axis = {1.0, 1.0, 1.0}},
          {.model = ETAWAKE_LORENTZIAN, .omega_p = 0.7, .v_th = 1.0},
          {.model = ETAWAKE_STATIC, .k_debye = 0.7}}},
        .field = {0.0, 1.0, 0.0}};
    crossed_case traced = plain;
    traced.wake.species[3] =
        (etawake_species){.omega_p = 1e-5, .v_th = 1.0, .omega_c = 1.0, .collision_rate = 1.0};
    check_agreement(&traced, &plain, 1e-3);
}

/* A long bunch. The second plasma has no mirror plane, and a slow check of stability. */
static void test_bunch_against_a_plain_sum(void)
{
    const vector3 points[] = {{0.0, 0.0, 0.0}, {-1.0, 0.6, 0.4}, {0.5, -0.3, -1.2}};
    crossed_case own = damped;
    own.bunch = (bunch_size){1.4, 0.9};
    own.field = (vector3){2.0, 1.0, -2.0};
    for (int drifting = 0; drifting <= long_tests(); drifting++) {
        own.wake.species[2] = (etawake_species){
            .omega_p = 0.3 * drifting, .v_th = 1.0, .drift_y = 0.2, .collision_rate = 1.0};
        bunch_values found[3];
        solve_case(&own, (etawake_options){.tolerance = 1e-5, .fields = ETAWAKE_INDUCED}, points, 3,
                   found);
        plain_waves rough = crossed_plain_sum(&own, points, 3, 1);
        plain_waves expected = crossed_plain_sum(&own, points, 3, 2);
        for (int n = 0; n < 3; n++) {
            CHECK(found[n].status == 0);
            CHECK_CLOSE(rough.induced[n], expected.induced[n], 5e-6);
            CHECK_CLOSE(found[n].induced, expected.induced[n],
                        1e-5 / case_screening_length(&own.wake));
        }
        CHECK(found[0].ratio == 0.0 && found[0].phi > 0.0);
    }
}

static void test_values_depend_on_the_point_alone(void)
{
    const double x[] = {-3.0, 0.0, 0.25};
    const double y[] = {0.0, 1.0};
    const double z[] = {-0.5, 0.5};
    const etawake_grid volume = {sizeof volume, ETAWAKE_CARTESIAN, 3, 2, x, y, 2, z};
    const vector3 points[] = {
        {-3.0, 1.0, 0.5}, {0.25, 0.0, -0.5}, {-3.0, 1.0, -0.5}, {20.0, 3.0, 1.0}};
    etawake_options options = {.tolerance = 1e-2, .fields = BOTH_FIELDS};
    bunch_values alone[4];
    bunch_values shared[4];
    for (int n = 0; n < 4; n++) {
        solve_case(&damped, options, points + n, 1, alone + n);
    }
    options.grid = &volume;
    options.threads = 3;
    solve_case(&damped, options, points, 4, shared);
    for (int n = 0; n < 4; n++) {
        CHECK(alone[n].ratio == shared[n].ratio && alone[n].error == shared[n].error);
        CHECK(alone[n].field.z == shared[n].field.z && alone[n].status == 0);
    }
    CHECK(shared[0].ratio == shared[2].ratio && shared[0].field.z == -shared[2].field.z);
}

static void test_each_instruction_set(void)
{
    static double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
    const crossed_case *own = &crossed_cases[CROSSED_RIGHT];
    CHECK(reference_read(own->wake.name, rows) > 5);
    const vector3 at = vector_load(rows[5]);
    for (int set = 0; etawake_instruction_set(set) != NULL; set++) {
        bunch_values found;
        solve_case(
            own,
            (etawake_options){.tolerance = 1e-3, .instruction_set = etawake_instruction_set(set)},
            &at, 1, &found);
        CHECK_CLOSE(found.ratio, rows[5][3], fmin(found.error, 1e-3));
    }
}

static void test_the_charge_itself(void)
{
    const vector3 points[] = {{0.0, 0.0, 0.0}, {1e-200, 0.0, 0.0}};
    crossed_case along = damped;
    crossed_case tilted = damped;
    along.field = UNIT_X;
    tilted.field = field_at(1e-7);
    bunch_values found[2];
    bunch_values expected;
    solve_case(&tilted, (etawake_options){.tolerance = 1e-4, .fields = BOTH_FIELDS}, points, 2,
               found);
    solve_case(&along, (etawake_options){.fields = ETAWAKE_INDUCED}, points, 1, &expected);
    for (int n = 0; n < 2; n++) {
        CHECK(found[n].ratio == 1.0 && found[n].status == 0);
        CHECK_CLOSE(found[n].induced, expected.induced, 1e-4 / case_screening_length(&damped.wake));
    }
    CHECK(isnan(found[0].field.x));
}

static void test_points_out_of_reach_are_flagged(void)
{
    crossed_case cold = damped;
    cold.wake.species[0].v_th = 1e-4;
    const vector3 points[] = {{-8.0, 0.0, 0.0}, {1e300, 0.0, 1e300}, {0.0, 0.0, 0.0}};
    bunch_values found[3];
    solve_case(&cold, (etawake_options){.tolerance = 1e-3}, points, 3, found);
    CHECK(found[2].status == 0 && found[2].ratio == 1.0);
    for (int n = 0; n < 2; n++) {
        CHECK(found[n].status == ETAWAKE_MISSED_POTENTIAL && isnan(found[n].ratio) &&
              isinf(found[n].error));
        CHECK(found[n].cause == (n == 0 ? ETAWAKE_CAUSE_WAVES : ETAWAKE_CAUSE_RANGE));
    }
}

/* The field is not smooth on the line, so each band gains only a factor of 2. */
static void test_field_on_a_line_of_returns(void)
{
    crossed_case own = damped;
    own.wake.species[0].omega_c = 3.0;
    const vector3 at = {-2 * PI * own.wake.speed / 3.0, 0.0, 0.0};
    bunch_values loose;
    bunch_values tight;
    solve_case(&own, (etawake_options){.tolerance = 1e-2, .fields = ETAWAKE_ELECTRIC}, &at, 1,
               &loose);
    solve_case(&own, (etawake_options){.tolerance = 1e-3, .fields = ETAWAKE_ELECTRIC}, &at, 1,
               &tight);
    CHECK(loose.status == 0 && tight.status == 0);
    CHECK_CLOSE(crossed_misfit(&own, ETAWAKE_ELECTRIC, at, loose, tight), 0.0, 9e-3);
    if (long_tests()) {
        solve_case(&own, (etawake_options){.tolerance = 1e-8, .fields = ETAWAKE_ELECTRIC}, &at, 1,
                   &tight);
        CHECK(tight.status == ETAWAKE_MISSED_FIELD && tight.cause == ETAWAKE_CAUSE_RETURNS);
    }
}

static bool is_refused(const crossed_case *own, etawake_options options, const char *words,
                       etawake_error *error)
{
    etawake_plan *plan = NULL;
    *error = (etawake_error){""};
    bool refused = crossed_plan(own, options, &plan, error) == ETAWAKE_UNSUPPORTED &&
                   strstr(error->message, words) != NULL;
    etawake_plan_free(plan);
    if (!refused) {
        printf("# the message is '%s'\n", error->message);
    }
    return refused;
}

static void test_too_few_collisions(void)
{
    const etawake_options options = {.tolerance = 1e-3};
    crossed_case own = crossed_cases[CROSSED_OBLIQUE];
    etawake_error error;
    own.wake.species[0].collision_rate = 0.0;
    if (!CHECK(is_refused(&own, options, "at least ", &error))) {
        return;
    }
    double least = strtod(strstr(error.message, "at least ") + strlen("at least "), NULL);
    own.wake.species[0].collision_rate = 0.85 * least;
    CHECK(least < 0.03 && is_refused(&own, options, "at least ", &error));
    own.wake.species[0].collision_rate = least;
    etawake_plan *plan = NULL;
    CHECK(crossed_plan(&own, options, &plan, NULL) == ETAWAKE_OK);
    if (plan != NULL && long_tests()) {
        bunch_values found[SOME_POINTS];
        crossed_solve(plan, &own, 0, some_points, SOME_POINTS, found);
        for (int n = 0; n < SOME_POINTS; n++) {
            CHECK(found[n].status == 0);
        }
    }
    etawake_plan_free(plan);
    own = damped;
    own.wake.species[2] =
        (etawake_species){.model = ETAWAKE_KAPPA, .omega_p = 0.5, .v_th = 0.3, .kappa = 3.0};
    CHECK(is_refused(&own, options, "only as a 'maxwellian'", &error));
}

/* Real electrons need few collisions, though they run far along the field. */
static void test_hot_magnetised_electrons(void)
{
    crossed_case along = damped;
    along.wake.species[1] = (etawake_species){.omega_p = 270.0, .v_th = 1000.0, .omega_c = 6e4};
    along.field = UNIT_X;
    crossed_case tilted = along;
    tilted.field = field_at(30.0);
    const etawake_options options = {sizeof options, along.wake.speed, .tolerance = 1e-3};
    etawake_plasma *plasma = crossed_plasma(&tilted);
    CHECK(crossed_starved_species(plasma, &options) == 1);
    etawake_plasma_free(plasma);
    along.wake.species[1].collision_rate = tilted.wake.species[1].collision_rate = 10.0;
    tilted.field = field_at(1e-9);
    check_agreement(&tilted, &along, 1e-3);
}

static void test_other_refusals(void)
{
    etawake_error error;
    CHECK(is_refused(&damped, (etawake_options){.fields = ETAWAKE_DENSITY}, "density", &error));
    CHECK(is_refused(&damped, (etawake_options){.method = ETAWAKE_ROMBERG}, "'spectral'", &error));
    crossed_case own = damped;
    own.wake.species[0].v_th = 0.0;
    CHECK(is_refused(&own, (etawake_options){0}, "zero temperature", &error));
    own = damped;
    own.wake.speed = 0.0;
    own.wake.species[0].model = ETAWAKE_FIELD_DRIVEN;
    own.wake.species[0].drift = -1.0;
    CHECK(is_refused(&own, (etawake_options){0}, "field-driven", &error));
    etawake_plasma *plasma = crossed_plasma(&damped);
    CHECK(etawake_plasma_set_field(plasma, (double[]){0.0, 0.0, 0.0}, &error) ==
          ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, "direction") != NULL);
    CHECK(etawake_plasma_set_field(plasma, (double[]){1.0, NAN, 0.0}, NULL) ==
          ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_plasma_set_field(plasma, NULL, NULL) == ETAWAKE_BAD_ARGUMENT);
    etawake_plasma_free(plasma);
}

static int stop_at_last(void *context)
{
    int *left = context;
    return *left == 0 || --*left == 0;
}

static void test_cancelling(void)
{
    const double x[] = {-3.0, -1.0};
    const etawake_grid row = {sizeof row, ETAWAKE_CARTESIAN, 2, 1, x, .second = x};
    etawake_plasma *plasma = crossed_plasma(&damped);
    for (int calls = 1; calls < 400; calls *= 7) {
        int left = calls;
        double part = 0.0;
        const etawake_options options = {sizeof options, damped.wake.speed, 1e-4, .grid = &row,
                                         .part_done = &part};
        etawake_plan *plan = NULL;
        etawake_plasma_set_cancel(plasma, stop_at_last, &left);
        CHECK(etawake_plan_new(plasma, &options, &plan, NULL) == ETAWAKE_CANCELLED);
        CHECK(plan == NULL && part < 1.0 && (part > 0.0 || calls < 300));
    }
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(test_response_in_any_direction);
    RUN(test_reference_tables);
    RUN(test_small_angle_gives_the_field_along_x);
    RUN(test_slow_diffusion_across_a_strong_field);
    RUN(test_weak_field_gives_no_field);
    RUN(test_plasma_with_no_mirror_plane);
    RUN(test_bunch_against_a_plain_sum);
    RUN(test_values_depend_on_the_point_alone);
    RUN(test_each_instruction_set);
    RUN(test_the_charge_itself);
    RUN(test_points_out_of_reach_are_flagged);
    RUN(test_field_on_a_line_of_returns);
    RUN(test_too_few_collisions);
    RUN(test_hot_magnetised_electrons);
    RUN(test_other_refusals);
    RUN(test_cancelling);
    return harness_finish();
}
