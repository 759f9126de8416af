/* Responses, their table, stability and drag. */
#include <cerf.h>
#include <math.h>
#include <string.h>

#include "math/dispersion.h"
#include "plasma/response_table.h"
#include "random_cases.h"

/* The plain formula cancels for large z, so it is trusted in absolute terms only. */
static void w_agrees_with_libcerf(void)
{
    uint64_t seed = 1;
    for (int n = 0; n < 5000; n++) {
        double complex z =
            CMPLX(random_uniform(&seed, -15, 15), n % 2 ? 0 : random_uniform(&seed, -0.5, 12));
        double complex plain = 1 + I * SQRT_HALF_PI * z * w_of_z(z * M_SQRT1_2);
        CHECK_CLOSE(cabs(dispersion_w(z) - plain), 0.0, 2e-14);
    }
    CHECK_CLOSE(creal(dispersion_w(1e4)) * 1e8, -1 - 3e-8 - 15e-16, 1e-15);
    CHECK(signbit(cimag(dispersion_w(-100.0))) && !signbit(cimag(dispersion_w(100.0))));
}

/* For kappa = 2, b = v_th and Phi = -(omega_p/b)^2 (s + 3i) / (s + i)^3 with s = uV/b. */
static void kappa_meets_its_closed_form_and_its_maxwellian_limit(void)
{
    wake_case two = {"", 40, {{.model = ETAWAKE_KAPPA, .omega_p = 1, .v_th = 1, .kappa = 2}}};
    wake_case large = two;
    large.species[0].kappa = 1e9;
    etawake_plasma *plasmas[2] = {case_plasma(&two), case_plasma(&large)};
    for (int n = 0; n <= 100; n++) {
        double u = pow(n / 100.0, 3);
        double s = 40 * u;
        double complex exact = -(s + 3 * I) / ((s + I) * (s + I) * (s + I));
        CHECK_CLOSE(cabs(plasma_response(plasmas[0], 40, direction_of(u), NULL) / exact - 1), 0.0,
                    1e-14);
        CHECK_CLOSE(
            cabs(plasma_response(plasmas[1], 40, direction_of(u), NULL) / dispersion_w(s) - 1), 0.0,
            1e-7);
    }
    etawake_plasma_free(plasmas[0]);
    etawake_plasma_free(plasmas[1]);
}

static void the_table_keeps_the_response_and_its_damped_side(void)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        wake_case wake = trial % 2 ? random_case(&seed) : random_wide_case(&seed);
        etawake_plasma *plasma = case_plasma(&wake);
        response_table table = {0};
        if (etawake_plasma_check_stability(plasma, NULL) == ETAWAKE_OK &&
            CHECK(response_table_make(plasma, wake.speed, &table, NULL) == ETAWAKE_OK)) {
            for (int n = 0; n < 100; n++) {
                double end = random_log_uniform(&seed, n % 4 ? 1e-4 : 1e-14, 1);
                direction u = n % 3 ? direction_of(end) : (direction){1 - end, end};
                double size = 0.0;
                double complex direct = plasma_response(plasma, wake.speed, u, &size);
                double complex tabled =
                    response_panel_value(response_table_find(&table, table.panels, u), u);
                CHECK_CLOSE(cabs(tabled - direct) / size, 0.0, 1e-14);
                CHECK(creal(direct) > 0 || signbit(cimag(tabled)) == signbit(cimag(direct)));
            }
        }
        response_table_free(&table);
        etawake_plasma_free(plasma);
    }
}

static etawake_code stability_of(const wake_case *wake, etawake_error *error)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_code code = etawake_plasma_check_stability(plasma, error);
    etawake_plasma_free(plasma);
    return code;
}

static etawake_code beams(int model, double drift, etawake_error *error)
{
    etawake_species beam = {.model = model, .omega_p = 1, .v_th = 1, .drift = drift};
    wake_case wake = {"", 0, {beam, beam}};
    wake.species[1].drift = -drift;
    return stability_of(&wake, error);
}

/* Equal beams go unstable where Re Phi vanishes between them: at sqrt 2 times the maximum of
 * Dawson's integral for Maxwellians, and at the half width for Lorentzians. */
static void penrose_thresholds_are_met_from_both_sides(void)
{
    const double maxwellian = M_SQRT2 * 0.9241388730;
    etawake_error error;
    CHECK(beams(ETAWAKE_MAXWELLIAN, maxwellian - 1e-6, NULL) == ETAWAKE_OK);
    CHECK(beams(ETAWAKE_MAXWELLIAN, maxwellian + 1e-6, &error) == ETAWAKE_UNSTABLE);
    CHECK(strstr(error.message, "Penrose") && strstr(error.message, "at 0.0 degrees"));
    CHECK(beams(ETAWAKE_LORENTZIAN, 1 - 1e-6, NULL) == ETAWAKE_OK);
    CHECK(beams(ETAWAKE_LORENTZIAN, 1 + 1e-6, NULL) == ETAWAKE_UNSTABLE);
}

/* Electron screening steadies fast beams along x, but not at the angle where they look slower. */
static void an_oblique_instability_is_found(void)
{
    wake_case wake = {"",
                      0,
                      {{.omega_p = 1, .v_th = 1, .drift = 8},
                       {.omega_p = 1, .v_th = 1, .drift = -8},
                       {.model = ETAWAKE_STATIC, .k_debye = 0.75}}};
    /* Re W is least, -0.28475, at 2.1242 = 8 cos(74.6 degrees); sqrt(2 x 0.28475) = 0.7547. */
    etawake_error error;
    CHECK(stability_of(&wake, &error) == ETAWAKE_UNSTABLE);
    CHECK(strstr(error.message, "at 74.6 degrees") != NULL);
    wake.species[2].k_debye = 0.76;
    CHECK(stability_of(&wake, NULL) == ETAWAKE_OK);
}

/* Hot electrons drifting at U make a dip, and sound grows, once their slope outweighs the ions':
 * U = min over w of w + 5375 w exp(-w^2/2) = 5.053. */
static void a_newborn_dip_is_found(void)
{
    wake_case wake = {
        "", 0, {{.omega_p = 1, .v_th = 1}, {.omega_p = 43, .v_th = 215, .drift = 5.052}}};
    CHECK(stability_of(&wake, NULL) == ETAWAKE_OK);
    wake.species[1].drift = 5.054;
    CHECK(stability_of(&wake, NULL) == ETAWAKE_UNSTABLE);
}

static void drag_meets_independent_values_and_reverses_with_the_flow(void)
{
    const double speeds[] = {0.01, 1, 4, 10};
    const double drags[] = {0.0109181703, 0.8585456070, 0.3667821351, 0.0689236148};
    for (int n = 0; n < 8; n++) {
        bool overtaken = n >= 4;
        double speed = speeds[n % 4];
        wake_case wake = {"", 0, {{.omega_p = 1, .v_th = 1, .drift = overtaken ? 2 * speed : 0}}};
        etawake_plasma *plasma = case_plasma(&wake);
        double force = NAN;
        CHECK(etawake_plasma_drag(plasma, speed, 100, &force, NULL) == ETAWAKE_OK);
        CHECK_CLOSE(force, overtaken ? drags[n % 4] : -drags[n % 4], 1e-10);
        etawake_plasma_free(plasma);
    }
}

/* Cold ions and static electrons have Im G = pi Phi where -K^2 < Phi < 0, and none elsewhere. So
 * F = -(omega_p/V)^2 [ln(1 + K^2/k_e^2) - K^2/(k_e^2 + K^2)]/2, however narrow that window is. */
static void drag_meets_the_cold_fluid_for_any_cut_off(void)
{
    wake_case wake = {
        "", 2, {{.omega_p = 1, .v_th = 1e-12}, {.model = ETAWAKE_STATIC, .k_debye = 1}}};
    etawake_plasma *plasma = case_plasma(&wake);
    for (int power = -2; power <= 4; power++) {
        double k_max = pow(10, power);
        double square = k_max * k_max;
        double force = NAN;
        CHECK(etawake_plasma_drag(plasma, wake.speed, k_max, &force, NULL) == ETAWAKE_OK);
        CHECK_CLOSE(force / (log1p(square) - square / (1 + square)), -1.0 / 8, 1e-7);
    }
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(w_agrees_with_libcerf);
    RUN(kappa_meets_its_closed_form_and_its_maxwellian_limit);
    RUN(the_table_keeps_the_response_and_its_damped_side);
    RUN(penrose_thresholds_are_met_from_both_sides);
    RUN(an_oblique_instability_is_found);
    RUN(a_newborn_dip_is_found);
    RUN(drag_meets_independent_values_and_reverses_with_the_flow);
    RUN(drag_meets_the_cold_fluid_for_any_cut_off);
    return harness_finish();
}
