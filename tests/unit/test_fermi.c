/* The degenerate response against plain quadrature, and its limits and drags. */
#include <math.h>
#include <stdio.h>

#include "base/constants.h"
#include "oracle.h"
#include "plain_dielectric.h"
#include "promise.h"

/* So hbar = m = 1. */
#define GAS .model = ETAWAKE_FERMI, .v_fermi = 1, .k_fermi = 1

enum { MODES = 9 };

static double complex response_at(const wake_case *wake, int set, double k, double complex omega)
{
    mode_batch batch;
    mode_batch_start(&batch, 0.0, false);
    mode_batch_add(&batch, 0.6 * k, 0.8 * k, omega);
    double complex found[MODE_BATCH];
    case_respond(wake, set, &batch, found);
    return found[0];
}

/* The fits for theta below 0.01 span a hundred times more, and have one digit fewer. */
static void the_response_is_the_integral_over_the_distribution(void)
{
    uint64_t seed = first_seed();
    for (int draw = 0; draw < (long_tests() ? 3000 : 100); draw++) {
        wake_case wake = random_fermi_case(&seed, draw % 2 == 0);
        wake.species[1] = (etawake_species){0};
        etawake_species *gas = wake.species;
        gas->omega_p = 1;
        gas->drift = 0;
        gas->theta = long_tests() || draw % 10 == 0 ? gas->theta : fmax(gas->theta, 0.002);
        double width = sqrt(1 + gas->theta);
        for (int n = 0; n < MODES; n++) {
            double k = width * random_log_uniform(&seed, 0.01, 10);
            double omega = k * width * random_uniform(&seed, -4, 4);
            double complex expected = plain_fermi_response(gas, k, omega);
            double complex found = response_at(&wake, n % instruction_set_count(), k, omega);
            if (!CHECK_CLOSE(cabs(found / expected - 1), 0.0, gas->theta < 0.01 ? 5e-12 : 5e-13)) {
                printf("# k %g, omega %g\n", k, omega);
                case_print(&wake);
            }
        }
    }
}

static double complex lindhard_term(double complex a)
{
    return a + (1 - a * a) / 2 * clog((a + 1) / (a - 1));
}

static void a_cold_gas_departs_from_lindhard_as_theta_squared(void)
{
    const double k = 0.8;
    const double complex w = CMPLX(0.7, 0.3);
    double complex cold = 3 * (lindhard_term(w + k / 2) - lindhard_term(w - k / 2)) / (2 * k);
    double apart[2];
    for (int n = 0; n < 2; n++) {
        wake_case wake = {"cold", 0, {{GAS, .omega_p = 1, .theta = 0.01 * (n + 1)}}};
        apart[n] = cabs(response_at(&wake, ISA_BASELINE, k, w * k) / cold - 1);
    }
    CHECK(apart[0] < 2e-4);
    CHECK_CLOSE(apart[1] / apart[0], 4.0, 0.02);
}

static void long_waves_are_screened_as_by_thomas_and_fermi(void)
{
    for (int n = 0; n < 12; n++) {
        wake_case wake = {"static", 0, {{GAS, .omega_p = 1, .theta = 0.01 * pow(3, n)}}};
        CHECK_CLOSE(creal(response_at(&wake, ISA_BASELINE, 1e-8, 0.0)) *
                        pow(case_core_speed(wake.species), 2),
                    1.0, 1e-11);
    }
}

/* int omega Im epsilon d omega = pi omega_p^2/2 */
static void absorption_obeys_the_f_sum_rule(void)
{
    const double thetas[] = {0.01, 0.3, 20};
    const double k = 1.3;
    for (size_t n = 0; n < sizeof thetas / sizeof *thetas; n++) {
        wake_case wake = {"sum", 0, {{GAS, .omega_p = 1, .theta = thetas[n]}}};
        double step = fmin(thetas[n], sqrt(thetas[n])) / 4;
        double sum = 0.0;
        for (int at = 1; at * step < k * (k / 2 + sqrt(1 + 40 * thetas[n])); at++) {
            sum += at * step * step * cimag(response_at(&wake, ISA_BASELINE, k, at * step));
        }
        CHECK_CLOSE(sum / (k * k), PI / 2, 1e-10);
    }
}

static void a_hot_gas_has_a_maxwellian_wake(void)
{
    const double theta = 1e8;
    double v_th = sqrt(theta / 2);
    for (int collides = 0; collides < 2; collides++) {
        etawake_species classical = {.omega_p = 1, .v_th = v_th, .collision_rate = 0.3 * collides};
        etawake_species quantum = {GAS, .omega_p = 1, .theta = theta,
                                   .collision_rate = 0.3 * collides};
        const wake_case wakes[] = {{"classical", 2 * v_th, {classical}},
                                   {"quantum", 2 * v_th, {quantum}}};
        solution found[2];
        for (int n = 0; n < 2; n++) {
            etawake_plan *plan = case_plan(&wakes[n], (etawake_options){.tolerance = 1e-9});
            found[n] = solve_at(plan, 0, -3 * v_th, v_th);
            CHECK(found[n].status == 0);
            etawake_plan_free(plan);
        }
        CHECK_CLOSE(found[1].ratio, found[0].ratio, 2e-9);
    }
}

/* F v^2/omega_p^2 = ln(2 m v^2/hbar omega_p) - <v_e^2>/v^2, with Sommerfeld's <v_e^2>. */
static void a_fast_charge_meets_bethes_formula(void)
{
    const wake_case wake = {"fast", 100, {{GAS, .omega_p = 0.7, .theta = 0.02}}};
    double mean_square = 0.6 * (1 + 5 * pow(PI * 0.02, 2) / 12);
    double bethe = log(2e4 / 0.7) - mean_square / 1e4;
    CHECK_CLOSE(case_drag(&wake, INFINITY) * 1e4 / 0.49 / -bethe, 1.0, 1e-6);
}

/* F = (4/3 pi) C_1 (m e^2/hbar^2)^2 v/v_0 with v_0 = e^2/hbar = pi chi^2 v_F, and Lindhard and
 * Winther give C_1 = 0.787 at chi^2 = 0.1. */
static void a_slow_charge_meets_lindhard_and_winther(void)
{
    const double chi2 = 0.1;
    const wake_case wake = {"slow", 1e-3, {{GAS, .omega_p = sqrt(4 * chi2 / 3), .theta = 0.01}}};
    CHECK_CLOSE(case_drag(&wake, INFINITY) / (-4 * chi2 / 3 * wake.speed), 0.787, 1e-3);
}

static void classical_ions_still_need_a_cut_off(void)
{
    const wake_case wake = {
        "mixed", 1, {{GAS, .omega_p = 1, .theta = 1}, {.omega_p = 0.02, .v_th = 0.02}}};
    etawake_plasma *plasma = case_plasma(&wake);
    double force = 0.0;
    CHECK(etawake_plasma_drag(plasma, 1, INFINITY, &force, NULL) == ETAWAKE_BAD_ARGUMENT);
    etawake_plasma_free(plasma);
}

/* A deck with such a gas alone always gets its drag, so none may be refused. */
static void every_gas_has_a_drag_that_slows_the_charge(void)
{
    uint64_t seed = first_seed();
    for (int n = 0; n < (long_tests() ? 1000 : 20); n++) {
        wake_case wake = random_fermi_case(&seed, n % 2 == 0);
        wake.species[1] = (etawake_species){0};
        double flow = wake.speed - wake.species->drift;
        double force = case_drag(&wake, INFINITY);
        if (!CHECK(flow == 0.0 ? force == 0.0 : force * flow < 0.0)) {
            case_print(&wake);
        }
    }
}

int main(void)
{
    RUN(the_response_is_the_integral_over_the_distribution);
    RUN(a_cold_gas_departs_from_lindhard_as_theta_squared);
    RUN(long_waves_are_screened_as_by_thomas_and_fermi);
    RUN(absorption_obeys_the_f_sum_rule);
    RUN(a_hot_gas_has_a_maxwellian_wake);
    RUN(a_fast_charge_meets_bethes_formula);
    RUN(a_slow_charge_meets_lindhard_and_winther);
    RUN(classical_ions_still_need_a_cut_off);
    RUN(every_gas_has_a_drag_that_slows_the_charge);
    return harness_finish();
}
