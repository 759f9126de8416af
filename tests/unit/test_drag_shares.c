/* Each species' share of the drag, and the public search for extrema. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "random_cases.h"

static etawake_code shares_of(const wake_case *wake, const double *k_max, double *shares)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_code code = etawake_plasma_drag_shares(plasma, wake->speed, k_max, shares, NULL);
    etawake_plasma_free(plasma);
    return code;
}

/* With static electrons, a cold fluid's F = -(omega_p/V)^2 [ln(1 + K^2/k_e^2) - K^2/(k_e^2 +
 * K^2)]/2 is divided in proportion to omega_p^2, though Im Phi underflows. */
static void cold_species_share_by_their_strength(void)
{
    const double warmths[] = {0, 1e-12, 1e-6};
    const double k_max[] = {NAN, 10, 1000};
    for (int n = 0; n < 3; n++) {
        wake_case wake = {"",
                          2,
                          {{.model = ETAWAKE_STATIC, .k_debye = 1},
                           {.omega_p = 0.6, .v_th = warmths[n]},
                           {.omega_p = 0.8, .v_th = warmths[n]}}};
        double shares[3] = {NAN, NAN, NAN};
        CHECK(shares_of(&wake, k_max, shares) == ETAWAKE_OK);
        CHECK(shares[0] == 0);
        for (int s = 1; s < 3; s++) {
            double square = k_max[s] * k_max[s];
            double omega_p = wake.species[s].omega_p;
            double expected = -omega_p * omega_p / 8 * (log1p(square) - square / (1 + square));
            CHECK_CLOSE(shares[s] / expected, 1, 2e-6);
        }
    }
}

/* Far above the electrons' thermal speed, F = -(omega_p/V)^2 ln(K V/omega_p).
 * Nearly all of the plasmon is undamped in double precision, and it is the electrons'.
 * They screen the ions' share at the Debye length, where that is ln(K/k_De) - 1/2. */
static void the_plasmon_is_counted_once(void)
{
    const double speed = 1e4;
    const double k_max[] = {1e9, 1e4};
    wake_case wake = {"", speed, {{.omega_p = 1e-6, .v_th = 1e-3}, {.omega_p = 1, .v_th = 1}}};
    double shares[2] = {NAN, NAN};
    CHECK(shares_of(&wake, k_max, shares) == ETAWAKE_OK);
    CHECK_CLOSE(-shares[1] * speed * speed, log(k_max[1] * speed), 1e-5);
    CHECK_CLOSE(-shares[0] * speed * speed / 1e-12, log(k_max[0]) - 0.5, 1e-4);
}

/* Im Phi is 0 in every direction, but each stream pulls. */
static void opposed_streams_pull_against_each_other(void)
{
    const double drift = 1e-4;
    const double k_max[] = {100, 100};
    wake_case wake = {
        "",
        0,
        {{.omega_p = 1, .v_th = 1, .drift = drift}, {.omega_p = 1, .v_th = 1, .drift = -drift}}};
    double shares[2] = {NAN, NAN};
    CHECK(shares_of(&wake, k_max, shares) == ETAWAKE_OK);
    double square = k_max[0] * k_max[0] / 2;
    double friction = drift * SQRT_HALF_PI / (3 * PI) * (log1p(square) - square / (1 + square));
    CHECK_CLOSE(shares[0] / friction, 1, 1e-6);
    CHECK_CLOSE(shares[1] / friction, -1, 1e-6);
}

/* A cold gas at rest only screens, so a faint stream pulls by (omega_p/V)^2 [ln(1 + K^2/k_D^2) -
 * K^2/(k_D^2 + K^2)]/2. That is far below the rounding of the gas's own Im P. */
static void a_species_at_rest_adds_no_rounding(void)
{
    wake_case wake = {
        "",
        0,
        {{.model = ETAWAKE_FIELD_DRIVEN, .omega_p = 1, .v_th = 1e-5, .collision_rate = 0.2},
         {.omega_p = 2e-4, .v_th = 0.008, .drift = 0.08},
         {.model = ETAWAKE_STATIC, .k_debye = 0.3}}};
    etawake_plasma *plasma = case_plasma(&wake);
    double force = NAN;
    CHECK(etawake_plasma_drag(plasma, 0, 1e7, &force, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(force / (pow(2e-4 / 0.08, 2) / 2 * (log1p(1e4) - 1e4 / (1 + 1e4))), 1, 1e-6);
    etawake_plasma_free(plasma);
}

static void lorentzian(double u, double speed, void *context, double phi[2])
{
    (void)context;
    double complex root = 0.5 / CMPLX(u * speed, 2);
    phi[0] = -creal(root * root);
    phi[1] = -cimag(root * root);
}

static void a_custom_species_takes_its_models_share(void)
{
    const double k_max[] = {30, 500};
    wake_case wake = {
        "",
        3,
        {{.omega_p = 1, .v_th = 1}, {.model = ETAWAKE_LORENTZIAN, .omega_p = 0.5, .v_th = 2}}};
    double built_in[2] = {NAN, NAN};
    double custom[2] = {NAN, NAN};
    CHECK(shares_of(&wake, k_max, built_in) == ETAWAKE_OK);
    wake.species[1] = (etawake_species){.model = ETAWAKE_CUSTOM, .response = lorentzian};
    CHECK(shares_of(&wake, k_max, custom) == ETAWAKE_OK);
    CHECK_CLOSE(custom[0] / built_in[0], 1, 1e-6);
    CHECK_CLOSE(custom[1] / built_in[1], 1, 1e-6);
}

/* Returns whether both were found. A species cannot push the charge on through itself. */
static bool adds_up(const wake_case *wake, double k_max)
{
    const double cut_offs[CASE_SPECIES] = {k_max, k_max, k_max, k_max, k_max};
    double shares[CASE_SPECIES] = {0};
    double whole = NAN;
    etawake_plasma *plasma = case_plasma(wake);
    bool found = etawake_plasma_drag(plasma, wake->speed, k_max, &whole, NULL) == ETAWAKE_OK;
    etawake_error error;
    if (found &&
        etawake_plasma_drag_shares(plasma, wake->speed, cut_offs, shares, &error) != ETAWAKE_OK) {
        printf("# no shares at k_max = %.17g: %s\n", k_max, error.message);
        case_print(wake);
        found = false;
    }
    etawake_plasma_free(plasma);
    double sum = 0;
    double size = 0;
    bool resists = true;
    for (int s = 0; s < CASE_SPECIES; s++) {
        sum += shares[s];
        size += fabs(shares[s]);
        resists &= wake->species[s].model == ETAWAKE_FIELD_DRIVEN ||
                   shares[s] * (wake->speed - wake->species[s].drift) <= 0;
    }
    if (found && !(CHECK_CLOSE(sum, whole, 3e-6 * size) && CHECK(resists))) {
        printf("# k_max = %.17g\n", k_max);
        case_print(wake);
    }
    return found;
}

static void shares_add_up_to_the_drag(void)
{
    uint64_t seed = first_seed();
    int draws = long_tests() ? 3000 : 60;
    int found = 0;
    for (int n = 0; n < draws; n++) {
        wake_case wake = n % 30 == 29 || (long_tests() && n % 10 == 0)
                             ? random_collisional_case(&seed)
                             : random_wide_case(&seed);
        found += adds_up(&wake, random_log_uniform(&seed, 3, 1e9) / case_screening_length(&wake));
    }
    printf("# %d of %d plasmas have a drag and its shares\n", found, draws);
    CHECK(found > draws / 2);
}

static void bad_arguments_are_named(void)
{
    etawake_plasma *plasma = case_plasma(case_named("subsonic"));
    etawake_error error;
    double shares[CASE_SPECIES];
    CHECK(etawake_plasma_drag_shares(plasma, 1, NULL, shares, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_plasma_drag_shares(plasma, 1, (double[CASE_SPECIES]){0}, shares, &error) ==
          ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, "k_max[0] is 0") != NULL);
    etawake_extrema found = {.size = sizeof found};
    CHECK(etawake_plasma_extrema(NULL, 1, 0, &found, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_plasma_extrema(plasma, 1, 0, NULL, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(etawake_plasma_extrema(plasma, 1, NAN, &found, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, "tolerance") != NULL);
    etawake_plasma_free(plasma);
}

/* The paper's subsonic wake, whose minimum tests/e2e/test_examples.py finds on a fine grid. */
static void the_first_minimum_is_found(void)
{
    wake_case wake = {"", 4, {{.omega_p = 1, .v_th = 1}}};
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_extrema found = {.size = sizeof found};
    CHECK(etawake_plasma_extrema(plasma, wake.speed, 0, &found, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(found.minimum_x, -4.2764, 1e-4);
    CHECK_CLOSE(found.minimum_phi, -0.45643, 1e-5);
    CHECK(found.maximum_x < found.minimum_x && found.searched_to < found.maximum_x);
    etawake_plasma_free(plasma);
}

int main(void)
{
    RUN(cold_species_share_by_their_strength);
    RUN(the_plasmon_is_counted_once);
    RUN(opposed_streams_pull_against_each_other);
    RUN(a_species_at_rest_adds_no_rounding);
    RUN(a_custom_species_takes_its_models_share);
    RUN(shares_add_up_to_the_drag);
    RUN(bad_arguments_are_named);
    RUN(the_first_minimum_is_found);
    return harness_finish();
}
