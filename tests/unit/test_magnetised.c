/* The magnetised response against plain quadrature along orbits, and its limits. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "math/dispersion.h"
#include "oracle.h"
#include "plain_dielectric.h"
#include "plain_orbits.h"
#include "plasma/encounters.h"
#include "promise.h"

#define IONS .omega_p = 1, .v_th = 1

enum { MODES = 11 };

/* Returns the number of modes that could be judged. */
static int compare_batch(const wake_case *wake, mode_batch *batch)
{
    double complex found[ISA_COUNT][MODE_BATCH];
    for (int set = 0; set < instruction_set_count(); set++) {
        case_respond(wake, set, batch, found[set]);
    }
    int judged = 0;
    for (int n = 0; n < batch->count; n++) {
        double complex k_x = CMPLX(batch->k_x_re[n], batch->k_x_im[n]);
        double complex omega = CMPLX(batch->omega_re[n], batch->omega_im[n]) + k_x * batch->frame;
        orbit_integral plain = plain_orbits(wake->species, k_x, batch->k_perp[n], omega);
        judged += plain.known;
        for (int set = 0; set < instruction_set_count() && plain.known; set++) {
            if (!CHECK_CLOSE(cabs(found[set][n] - plain.response), 0.0,
                             1e-12 * cabs(plain.response) + 1e-14 * plain.rounding)) {
                printf("# k_x %g%+gi, k_perp %g, omega %g%+gi, |P| %g\n", creal(k_x), cimag(k_x),
                       batch->k_perp[n], creal(omega), cimag(omega), cabs(plain.response));
                case_print(wake);
            }
        }
    }
    return judged;
}

/* Modes that share k_x take other paths through the code than those that do not. */
static void the_response_is_the_integral_along_orbits(void)
{
    uint64_t seed = first_seed();
    int draws = long_tests() ? 4000 : 120;
    int judged = 0;
    for (int draw = 0; draw < draws; draw++) {
        wake_case wake = random_magnetised_case(&seed, false);
        wake.species[1] = (etawake_species){0};
        mode_batch batch;
        mode_batch_start(&batch, wake.speed, false);
        double side = wake.speed > wake.species->drift ? 1.0 : -1.0;
        double complex k_x = 0.0;
        for (int n = 0; n < MODES; n++) {
            if (n == 0 || draw % 2 != 0) {
                k_x = random_log_uniform(&seed, 0.003, 30) *
                      cexp(I * side * fmax(random_uniform(&seed, -0.2, 0.5), 0.0));
            }
            mode_batch_add(&batch, k_x, random_log_uniform(&seed, 1e-3, 100), 0.0);
        }
        judged += compare_batch(&wake, &batch);
    }
    printf("# %d modes were judged\n", judged);
    CHECK(judged > draws * MODES / 2);
}

/* Where a field drives ions fast through a weak magnetic field, the wave is faint when they return
 * but turns quickly. The faintness is exp(-2 pi decay). */
static void faint_returns_that_turn_quickly_count(void)
{
    uint64_t seed = first_seed();
    int draws = long_tests() ? 200 : 20;
    int judged = 0;
    for (int draw = 0; draw < draws; draw++) {
        double decay = random_uniform(&seed, 1, 8);
        double rate = decay * random_uniform(&seed, 0.3, 1);
        double drift = -random_log_uniform(&seed, 5, 100);
        const wake_case wake = {"faint returns",
                                0,
                                {{IONS, .model = ETAWAKE_FIELD_DRIVEN, .drift = drift,
                                  .collision_rate = rate, .omega_c = 1}}};
        mode_batch batch;
        mode_batch_start(&batch, 0.0, false);
        for (int n = 0; n < MODES; n++) {
            double k_x = sqrt((decay - rate) / PI) * random_uniform(&seed, 0.9, 1.1);
            mode_batch_add(&batch, k_x, random_log_uniform(&seed, 10, 400), 0.0);
        }
        judged += compare_batch(&wake, &batch);
    }
    CHECK(judged > draws * MODES / 2);
}

static double or_zero(uint64_t *seed, double chance, double value)
{
    return random_uniform(seed, 0, 1) < chance ? 0.0 : value;
}

/* A wave that crosses the field has a frequency of its own, and may have no k_x. */
static void so_it_is_with_two_temperatures_at_any_frequency(void)
{
    uint64_t seed = first_seed();
    int draws = long_tests() ? 4000 : 100;
    int judged = 0;
    for (int draw = 0; draw < draws; draw++) {
        wake_case wake = {"two temperatures", 0, {{IONS}}};
        etawake_species *own = wake.species;
        own->v_th_perp = random_log_uniform(&seed, 1e-5, 1e5);
        own->omega_c = random_log_uniform(&seed, 0.01, 100);
        own->collision_rate = or_zero(&seed, 0.5, random_log_uniform(&seed, 0.01, 10));
        mode_batch batch;
        mode_batch_start(&batch, 0.0, false);
        double k_x = 0.0;
        double complex omega = 0.0;
        for (int n = 0; n < MODES; n++) {
            if (n == 0 || draw % 2 != 0) {
                k_x = or_zero(&seed, 0.1, random_log_uniform(&seed, 1e-3, 30));
                omega = random_uniform(&seed, -1, 1) * random_log_uniform(&seed, 0.01, 100);
                omega += I * or_zero(&seed, 0.4, random_log_uniform(&seed, 0.01, 3));
            }
            mode_batch_add(&batch, k_x, random_log_uniform(&seed, 1e-3, 300) / own->v_th_perp,
                           omega);
        }
        judged += compare_batch(&wake, &batch);
    }
    printf("# %d modes were judged\n", judged);
    CHECK(judged > draws * MODES / 2);
}

static double ratio_at(const wake_case *wake, double x, double y)
{
    etawake_plan *plan = case_plan(wake, (etawake_options){.tolerance = 1e-9});
    solution found = solve_at(plan, 0, x, y);
    etawake_plan_free(plan);
    CHECK(found.status == 0);
    return found.ratio;
}

/* The wake is even in the field, so it departs from the unmagnetised one as omega_c^2. */
static void a_weak_field_fades_smoothly(void)
{
    const wake_case plain[] = {
        {"collisionless", 3, {{IONS}, {.model = ETAWAKE_STATIC, .k_debye = 0.5}}},
        {"subsonic", 0.7, {{IONS, .collision_rate = 0.1}}},
        {"driven", 0, {{IONS, .model = ETAWAKE_FIELD_DRIVEN, .drift = -3, .collision_rate = 0.4}}},
    };
    for (size_t n = 0; n < sizeof plain / sizeof *plain; n++) {
        wake_case wake = plain[n];
        double unmagnetised = ratio_at(&wake, -3, 1);
        const double fields[] = {2e-3, 1e-3, 1e-7};
        double change[3];
        for (int field = 0; field < 3; field++) {
            wake.species->omega_c = fields[field];
            change[field] = ratio_at(&wake, -3, 1) - unmagnetised;
        }
        CHECK_CLOSE(change[0] / change[1], 4.0, 0.05);
        CHECK_CLOSE(change[2], 0.0, 2e-9);
    }
}

static void a_strong_field_leaves_only_motion_along_it(void)
{
    const wake_case wake = {"strong", 1.7, {{IONS, .omega_c = 1e9}}};
    mode_batch batch;
    mode_batch_start(&batch, wake.speed, false);
    for (int n = 0; n < MODES; n++) {
        mode_batch_add(&batch, pow(2, n - 5), pow(3, 5 - n), 0.0);
    }
    double complex found[MODE_BATCH];
    case_respond(&wake, ISA_BASELINE, &batch, found);
    for (int n = 0; n < MODES; n++) {
        CHECK_CLOSE(cabs(found[n] - dispersion_w(wake.speed)), 0.0, 1e-12);
    }
}

/* With P = W(V) for k_x > 0, the induced potential at the charge is -Re sqrt(P), and the drag is
 * -Im[P ln(1 + K^2/P)]/2 pi. Below Mach 1, k^2 + P passes near zero at a fixed k_perp. */
static void a_strong_field_has_closed_forms(void)
{
    const double speeds[] = {0.5, 1.7, 3};
    for (size_t n = 0; n < sizeof speeds / sizeof *speeds; n++) {
        const wake_case wake = {"strong", speeds[n], {{IONS, .omega_c = 1e9}}};
        double complex p = dispersion_w(wake.speed);
        etawake_plan *plan =
            case_plan(&wake, (etawake_options){.tolerance = 1e-7, .fields = ETAWAKE_INDUCED});
        solution found = solve_at(plan, ETAWAKE_INDUCED, 0, 0);
        CHECK(found.status == 0);
        CHECK_CLOSE(found.induced, -creal(csqrt(p)), 1e-7);
        etawake_plan_free(plan);
        etawake_plasma *plasma = case_plasma(&wake);
        double force = NAN;
        CHECK(etawake_plasma_drag(plasma, wake.speed, 30, &force, NULL) == ETAWAKE_OK);
        CHECK_CLOSE(force * 2 * PI / -cimag(p * clog(1 + 900 / p)), 1.0, 1e-6);
        etawake_plasma_free(plasma);
    }
}

static void a_charge_at_rest_does_not_feel_the_field(void)
{
    const wake_case wake = {"rest", 0, {{IONS, .omega_c = 0.8}, {IONS, .omega_c = 30}}};
    CHECK_CLOSE(ratio_at(&wake, 0.6, 0.8), exp(-sqrt(2)), 1e-9);
}

/* ---- Two temperatures ---- */

/* The unmagnetised species has a response of its own. A flatter one would be unstable. */
static void a_weak_field_leaves_the_two_temperatures(void)
{
    const double across[] = {0.01, 0.4, 1.35};
    for (size_t n = 0; n < sizeof across / sizeof *across; n++) {
        const wake_case plain = {
            "", 3, {{IONS, .v_th_perp = across[n]}, {.model = ETAWAKE_STATIC, .k_debye = 0.2}}};
        wake_case weak = plain;
        weak.species->omega_c = 1e-7;
        CHECK_CLOSE(ratio_at(&weak, -3, 1), ratio_at(&plain, -3, 1), 2e-9);
        CHECK_CLOSE(case_drag(&weak, 20) / case_drag(&plain, 20), 1.0, 1e-6);
    }
}

/* The closed forms above, in which the speed across the field has no part. */
static void a_strong_field_hides_the_temperature_across_it(void)
{
    const double across[] = {1e-4, 0.1, 1e3};
    const double speeds[] = {0.01, 1.7};
    for (size_t n = 0; n < 6; n++) {
        const wake_case wake = {
            "strong", speeds[n % 2], {{IONS, .v_th_perp = across[n / 2], .omega_c = 1e12}}};
        double complex p = dispersion_w(wake.speed);
        etawake_plan *plan =
            case_plan(&wake, (etawake_options){.tolerance = 1e-6, .fields = ETAWAKE_INDUCED});
        solution found = solve_at(plan, ETAWAKE_INDUCED, 0, 0);
        etawake_plan_free(plan);
        CHECK(found.status == 0);
        CHECK_CLOSE(found.induced, -creal(csqrt(p)), 1e-6);
        CHECK_CLOSE(case_drag(&wake, 30) * 2 * PI / -cimag(p * clog(1 + 900 / p)), 1.0, 1e-6);
    }
}

/* F = (2/pi) int u du k^3 dk Im 1/(k^2 + P), on the sum over Bessel functions. */
static void the_drag_of_two_temperatures_meets_a_product_rule(void)
{
    enum { PANELS = 6 };
    const double k_max = 3.0;
    const gauss_rule rule = gauss_rule_make();
    const double across[] = {0.3, 2.0};
    for (size_t n = 0; n < sizeof across / sizeof *across; n++) {
        const wake_case wake = {
            "",
            1.5,
            {{IONS, .v_th_perp = across[n], .omega_c = 1.5, .collision_rate = 0.8},
             {.model = ETAWAKE_STATIC, .k_debye = 0.7}}};
        double sum = 0.0;
        for (int row = 0; row < PANELS * NODES; row++) {
            double u = pow(((int)(row / NODES) + rule.place[row % NODES]) / PANELS, 2);
            for (int column = 0; column < PANELS * NODES; column++) {
                double k = k_max * ((int)(column / NODES) + rule.place[column % NODES]) / PANELS;
                double complex d =
                    plain_dielectric(&wake, k * u, k * sqrt(1 - u * u), k * u * wake.speed);
                sum += rule.weight[row % NODES] * rule.weight[column % NODES] * 2 * sqrt(u) * u *
                       k * k * k * cimag(1 / d);
            }
        }
        CHECK_CLOSE(case_drag(&wake, k_max) / (2 / PI * sum * k_max / (PANELS * PANELS)), 1.0,
                    1e-6);
    }
}

/* The pull <w/|w|^3> of a disc of velocities on a slow charge is along its axis. By Gauss's law
 * it is 2 pi times the disc's density, or 1/v_th_perp^2. */
static void close_collisions_take_the_field_as_the_axis(void)
{
    const wake_case wake = {"", 1e-3, {{.omega_p = 1, .v_th = 1e-6, .v_th_perp = 1, .omega_c = 5}}};
    const double field[3] = {0.6, 0.8, 0.0};
    etawake_plasma *plasma = case_plasma(&wake);
    CHECK(etawake_plasma_set_field(plasma, field, NULL) == ETAWAKE_OK);
    encounter_list met;
    CHECK(encounters_find(plasma->species, (vector3){wake.speed, 0.0, 0.0}, 0, &met));
    CHECK_CLOSE(vector_length(vector_add(met.pull, -1.0, vector_load(field))), 0.0, 3e-3);
    free(met.items);
    etawake_plasma_free(plasma);
}

static void two_temperatures_turn_with_the_field(void)
{
    const wake_case along = {"", 2, {{IONS, .v_th_perp = 0.4, .omega_c = 1.5}}};
    const wake_case still = {"", 0, {{IONS, .v_th_perp = 0.4, .omega_c = 1.5}}};
    const double field[3] = {0.0, 0.6, 0.8};
    etawake_plasma *plasma = case_plasma(&still);
    CHECK(etawake_plasma_set_field(plasma, field, NULL) == ETAWAKE_OK);
    etawake_scales scales = {.size = sizeof scales};
    CHECK(etawake_plasma_scales(plasma, 0.0, &scales, NULL) == ETAWAKE_OK);
    CHECK(scales.symmetry == ETAWAKE_ROTATED);
    CHECK(etawake_plasma_scales(plasma, along.speed, &scales, NULL) == ETAWAKE_OK);
    CHECK(scales.symmetry == ETAWAKE_OBLIQUE);
    const etawake_options options = {.size = sizeof options, .tolerance = 1e-9};
    etawake_plan *plan = NULL;
    CHECK(etawake_plan_new(plasma, &options, &plan, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    CHECK_CLOSE(solve_in_space(plan, 0, (vector3){0.5, 0.6, 0.8}).ratio, ratio_at(&still, 1, 0.5),
                2e-9);
    CHECK(fabs(ratio_at(&still, 1, 0.5) - ratio_at(&still, 0.5, 1)) > 1e-3);
    etawake_plan_free(plan);
}

static void only_a_field_lets_two_temperatures_collide_and_it_is_their_axis(void)
{
    const etawake_species refused[] = {
        {sizeof *refused, IONS, .v_th_perp = 2, .collision_rate = 1},
        {sizeof *refused, IONS, .v_th_perp = 2, .omega_c = 1, .axis = {0, 1, 0}},
        {sizeof *refused, ETAWAKE_FIELD_DRIVEN, IONS, .v_th_perp = 2, .omega_c = 1,
         .collision_rate = 1}};
    const char *reasons[] = {"isotropic", "axis along the magnetic field", "has no v_th_perp"};
    const etawake_species idle = {sizeof idle, IONS, .omega_c = 1, .axis = {0, 1, 0}};
    etawake_plasma *plasma = etawake_plasma_new();
    for (size_t n = 0; n < sizeof refused / sizeof *refused; n++) {
        etawake_error error = {0};
        CHECK(etawake_plasma_add(plasma, &refused[n], &error) == ETAWAKE_BAD_ARGUMENT);
        CHECK(strstr(error.message, reasons[n]) != NULL);
    }
    CHECK(etawake_plasma_add(plasma, &idle, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
}

static void a_certified_plasma_forgets_when_it_changes(void)
{
    const wake_case wake = {"one stream", 0, {{IONS, .omega_c = 2}}};
    const etawake_species second = {sizeof second, IONS, .omega_c = 2, .drift = 6};
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_growth growth = {.size = sizeof growth};
    CHECK(etawake_plasma_certify(plasma, &growth, NULL) == ETAWAKE_OK);
    CHECK(etawake_plasma_add(plasma, &second, NULL) == ETAWAKE_OK);
    CHECK(etawake_plasma_check_stability(plasma, NULL) == ETAWAKE_UNSTABLE);
    CHECK(etawake_plasma_certify(plasma, &growth, NULL) == ETAWAKE_UNSTABLE);
    CHECK(etawake_plasma_check_stability(plasma, NULL) == ETAWAKE_UNSTABLE);
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(the_response_is_the_integral_along_orbits);
    RUN(faint_returns_that_turn_quickly_count);
    RUN(so_it_is_with_two_temperatures_at_any_frequency);
    RUN(a_weak_field_fades_smoothly);
    RUN(a_strong_field_leaves_only_motion_along_it);
    RUN(a_strong_field_has_closed_forms);
    RUN(a_charge_at_rest_does_not_feel_the_field);
    RUN(a_weak_field_leaves_the_two_temperatures);
    RUN(a_strong_field_hides_the_temperature_across_it);
    RUN(the_drag_of_two_temperatures_meets_a_product_rule);
    RUN(close_collisions_take_the_field_as_the_axis);
    RUN(two_temperatures_turn_with_the_field);
    RUN(only_a_field_lets_two_temperatures_collide_and_it_is_their_axis);
    RUN(a_certified_plasma_forgets_when_it_changes);
    return harness_finish();
}
