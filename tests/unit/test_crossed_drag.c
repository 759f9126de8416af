/* The drag on a charge that crosses a magnetic field. */
#include <stdio.h>

#include "analysis/drag.h"
#include "crossed_cases.h"
#include "random_cases.h"

typedef struct found_drag {
    vector3 force;
    double error;
} found_drag;

/* A point charge needs k_max. */
static found_drag drag_of(const crossed_case *own, double k_max)
{
    etawake_plasma *plasma = crossed_plasma(own);
    const drag_part whole = {ALL_SPECIES, .k_max = k_max, .bunch = own->bunch};
    found_drag found = {{NAN, NAN, NAN}, NAN};
    etawake_error error = {""};
    if (!CHECK(drag_find_parts(plasma, own->wake.speed, &whole, 1, &found.force, &found.error,
                               &error) == ETAWAKE_OK)) {
        crossed_print(own);
        printf("# k_max %.17g: %s\n", k_max, error.message);
    }
    etawake_plasma_free(plasma);
    return found;
}

static double distance(vector3 one, vector3 other)
{
    return vector_length(vector_add(one, -1.0, other));
}

/* Electrons of a cooler: no collisions, and far colder along the field than across it. */
static crossed_case cooler(double speed, double degrees)
{
    return (crossed_case){
        {"cooler", speed, {{.omega_p = 1.0, .v_th = 0.05, .v_th_perp = 1.0, .omega_c = 30.0}}},
        .field = field_at(degrees)};
}

/* The first line of crossed_bunch.nml has the values. */
static void test_reference_bunch(void)
{
    const crossed_case *own = &crossed_cases[CROSSED_BUNCH];
    etawake_plasma *plasma = crossed_plasma(own);
    double force[3] = {NAN, NAN, NAN};
    CHECK(etawake_plasma_bunch_drag(plasma, own->wake.speed, 0.6, 0.6, force, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(force[0], -0.07100174, 1e-6 * 0.071);
    CHECK_CLOSE(force[1], -0.01368008, 2e-8);
    CHECK(force[2] == 0.0);
    etawake_plasma_free(plasma);
}

static void test_flat_bunch_with_no_mirror_plane(void)
{
    const crossed_case own = {
        {"streams",
         1.5,
         {{.omega_p = 1.0, .v_th = 1.0, .omega_c = 0.8, .collision_rate = 1.0},
          {.omega_p = 0.3, .v_th = 1.0, .drift_y = 0.2, .collision_rate = 1.0},
          {.model = ETAWAKE_STATIC, .k_debye = 0.5}}},
        {2.0, 1.0, -2.0},
        {1.4, 0.9}};
    found_drag found = drag_of(&own, INFINITY);
    vector3 expected = crossed_plain_sum(&own, NULL, 0, 2).drag;
    double size = vector_length(expected);
    CHECK_CLOSE(distance(crossed_plain_sum(&own, NULL, 0, 1).drag, expected), 0.0, 1e-5 * size);
    CHECK_CLOSE(distance(found.force, expected), 0.0, 1e-6 * size);
    CHECK(found.error <= 1e-6 && fabs(expected.z) > 1e-3 * size);
}

static void check_limit(const crossed_case *own, const crossed_case *limit, double k_max,
                        double most)
{
    found_drag found = drag_of(own, k_max);
    found_drag expected = drag_of(limit, k_max);
    CHECK(found.error > 0.0 && found.error <= most && expected.error == 0.0);
    if (!CHECK_CLOSE(distance(found.force, expected.force), 0.0,
                     (found.error + 1e-6) * vector_length(expected.force))) {
        crossed_print(own);
        printf("# k_max %.17g\n", k_max);
    }
}

static void test_small_angle_gives_the_field_along_x(void)
{
    crossed_case tilted = cooler(0.3, 1e-8);
    crossed_case along = cooler(0.3, 0.0);
    check_limit(&tilted, &along, 200.0, 1e-2);
    tilted.wake = along.wake = crossed_cases[CROSSED_FLAT].wake;
    check_limit(&tilted, &along, 5.0, 1e-6);
}

/* The field still sets the axis of the two temperatures, and so a sideways pull. */
static void test_weak_field_gives_tilted_temperatures(void)
{
    crossed_case weak = {
        {"weak", 1.2, {{.omega_p = 1.0, .v_th = 1.0, .v_th_perp = 0.5, .omega_c = 1e-7}}},
        .field = {0.6, 0.0, -0.8}};
    crossed_case none = weak;
    none.wake.species[0].omega_c = 0.0;
    vector_store(none.wake.species[0].axis, none.field);
    check_limit(&weak, &none, 30.0, 1e-2);
}

/* Cold particles that move only along the field have P = -(omega_p k_par/omega)^2. From each
 * e-folding of k beyond omega_p/V, they give Derbenev and Skrinsky's force: with the angle t
 * between the motion and the field, -(omega_p/V)^2 times (3/2) sin^2 t cos t along the field, and
 * (1/2) sin t (sin^2 t - 2 cos^2 t) across it. */
static void test_strong_field_gives_the_adiabatic_force(void)
{
    const double k_max[] = {10.0, 30.0};
    for (int degrees = 30; degrees <= 90; degrees += long_tests() ? 15 : 75) {
        crossed_case own = cooler(1.0, degrees);
        own.wake.species[0] = (etawake_species){.omega_p = 1.0, .v_th = 1e-4, .omega_c = 1e4};
        found_drag near = drag_of(&own, k_max[0]);
        found_drag far = drag_of(&own, k_max[1]);
        vector3 slope =
            vector_scale(vector_add(far.force, -1.0, near.force), 1 / log(k_max[1] / k_max[0]));
        double cosine = own.field.x;
        double sine = own.field.y;
        vector3 expected = vector_add(vector_scale(own.field, -1.5 * sine * sine * cosine),
                                      -0.5 * sine * (sine * sine - 2 * cosine * cosine),
                                      (vector3){sine, -cosine, 0.0});
        CHECK_CLOSE(distance(slope, expected), 0.0, 0.02 * vector_length(expected));
    }
}

static void test_cooler_is_pulled_sideways(void)
{
    crossed_case own = cooler(0.3, 40.0);
    crossed_case mirrored = cooler(0.3, 140.0);
    mirrored.field = (vector3){mirrored.field.x, 0.0, mirrored.field.y};
    found_drag found = drag_of(&own, 30.0);
    found_drag other = drag_of(&mirrored, 30.0);
    CHECK(found.error <= 1e-2 && found.force.z == 0.0 && found.force.y < 0.3 * found.force.x);
    CHECK_CLOSE(distance(other.force, (vector3){found.force.x, 0.0, -found.force.y}), 0.0,
                (found.error + other.error) * vector_length(found.force));
}

/* Two halves of one species, of which one has a lower cut-off. */
static void test_shares(void)
{
    crossed_case whole = crossed_cases[CROSSED_RIGHT];
    whole.wake.species[0].collision_rate = 1.0;
    whole.field = field_at(50.0);
    crossed_case split = whole;
    split.wake.species[2] = split.wake.species[0];
    split.wake.species[0].omega_p = 0.6;
    split.wake.species[2].omega_p = 0.8;
    etawake_plasma *plasma = crossed_plasma(&split);
    for (int by_carriers = 0; by_carriers <= long_tests(); by_carriers++) {
        const drag_part parts[] = {{0, by_carriers, .k_max = 0.5}, {2, by_carriers, .k_max = 1.0}};
        vector3 shares[2];
        double error = NAN;
        CHECK(drag_find_parts(plasma, whole.wake.speed, parts, 2, shares, &error, NULL) ==
              ETAWAKE_OK);
        for (int n = 0; n < 2; n++) {
            vector3 expected =
                vector_scale(drag_of(&whole, parts[n].k_max).force, n == 0 ? 0.36 : 0.64);
            CHECK_CLOSE(distance(shares[n], expected), 0.0, 2e-6 * vector_length(expected));
        }
    }
    etawake_plasma_free(plasma);
}

static void test_drawn_plasmas_at_a_small_angle(void)
{
    uint64_t seed = first_seed();
    for (int draw = 0; draw < (long_tests() ? 60 : 2); draw++) {
        crossed_case along = cooler(random_log_uniform(&seed, 0.01, 10.0), 0.0);
        etawake_species *own = along.wake.species;
        own->v_th = random_log_uniform(&seed, 0.01, 2.0);
        own->omega_c = random_log_uniform(&seed, 3.0, 1000.0);
        own->collision_rate = draw % 2 * random_log_uniform(&seed, 1e-3, 3.0);
        crossed_case tilted = along;
        tilted.field = field_at(1e-9);
        check_limit(&tilted, &along,
                    random_log_uniform(&seed, 3.0, 300.0) / hypot(along.wake.speed, own->v_th),
                    1e-2);
    }
}

static int stop_at_once(void *context)
{
    (void)context;
    return 1;
}

static void test_cancelling(void)
{
    etawake_plasma *plasma = crossed_plasma(&crossed_cases[CROSSED_RIGHT]);
    double force[3];
    CHECK(etawake_plasma_certify(plasma, &(etawake_growth){.size = sizeof(etawake_growth)}, NULL) ==
          ETAWAKE_OK);
    etawake_plasma_set_cancel(plasma, stop_at_once, NULL);
    CHECK(etawake_plasma_drag_vector(plasma, 3.0, 100.0, force, NULL) == ETAWAKE_CANCELLED);
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(test_reference_bunch);
    RUN(test_flat_bunch_with_no_mirror_plane);
    RUN(test_small_angle_gives_the_field_along_x);
    RUN(test_weak_field_gives_tilted_temperatures);
    RUN(test_strong_field_gives_the_adiabatic_force);
    RUN(test_cooler_is_pulled_sideways);
    RUN(test_shares);
    RUN(test_drawn_plasmas_at_a_small_angle);
    RUN(test_cancelling);
    return harness_finish();
}
