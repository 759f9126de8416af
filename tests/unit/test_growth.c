/* What C callers learn from the stability check. The end-to-end tests judge its rates. */
#include <string.h>

#include "cases.h"

static void lorentzian(double u, double speed, void *context, double phi[2])
{
    double complex root = 1 / CMPLX(u * (context != NULL ? *(double *)context : speed), 1.0);
    phi[0] = -creal(root * root);
    phi[1] = -cimag(root * root);
}

static etawake_plasma *streams(double drift)
{
    return case_plasma(&(wake_case){
        .species = {{.model = ETAWAKE_CUSTOM, .response = lorentzian, .drift = drift},
                    {.model = ETAWAKE_LORENTZIAN, .omega_p = 1, .v_th = 1, .drift = -drift}}});
}

/* The waves are those of cold streams at +-d, damped by k times the half width. */
static double rate_of_streams(double k, double drift)
{
    double square = k * k * drift * drift;
    return sqrt(sqrt(1 + 4 * square) - 1 - square) - k;
}

static void a_plan_refuses_an_unstable_custom_plasma(void)
{
    etawake_plasma *plasma = streams(3);
    etawake_plan *plan = NULL;
    const etawake_options options = {.size = sizeof options, .speed = 1};
    CHECK(etawake_plan_new(plasma, &options, &plan, NULL) == ETAWAKE_UNSTABLE);
    etawake_growth growth = {.size = sizeof growth};
    CHECK(etawake_plasma_find_growth(plasma, &growth, NULL) == ETAWAKE_UNSTABLE);
    CHECK(growth.direction[0] == 1 && !growth.unjudged);
    CHECK_CLOSE(growth.rate, rate_of_streams(growth.wavenumber, 3), 1e-5);
    CHECK(growth.rate > rate_of_streams(0.98 * growth.wavenumber, 3) &&
          growth.rate > rate_of_streams(1.02 * growth.wavenumber, 3));
    etawake_plasma_free(plasma);
}

static void a_response_for_one_speed_passes_with_a_warning(void)
{
    double speed = 4;
    etawake_plasma *plasma = case_plasma(&(wake_case){
        .species = {{.model = ETAWAKE_CUSTOM, .response = lorentzian, .context = &speed}}});
    etawake_growth growth = {.size = sizeof growth};
    CHECK(etawake_plasma_certify(plasma, &growth, NULL) == ETAWAKE_OK && growth.unjudged);
    CHECK(strstr(growth.warning.message, "cannot be checked") != NULL);
    etawake_plasma_free(plasma);

    plasma = streams(0.9);
    CHECK(etawake_plasma_certify(plasma, &growth, NULL) == ETAWAKE_OK);
    CHECK(!growth.unjudged && growth.warning.message[0] == '\0');
    etawake_plasma_free(plasma);
}

static void the_first_release_of_the_struct_is_not_overrun(void)
{
    etawake_plasma *plasma = streams(3);
    etawake_growth growth = {.size = offsetof(etawake_growth, frequency), .frequency = 7};
    CHECK(etawake_plasma_find_growth(plasma, &growth, NULL) == ETAWAKE_UNSTABLE);
    CHECK(growth.size == offsetof(etawake_growth, frequency) && growth.frequency == 7);
    etawake_plasma_free(plasma);
}

/* The advice comes last, and so shows that the message was not cut short. */
static void refusals_of_random_plasmas_give_a_rate(void)
{
    uint64_t seed = first_seed();
    int refused = 0;
    int without_rate = 0;
    for (int n = 0; n < (long_tests() ? 2000 : 40); n++) {
        wake_case wake = {0};
        for (int s = 0; s < 2 + n % 2; s++) {
            wake.species[s] = (etawake_species){
                .omega_p = random_log_uniform(&seed, 0.01, 10),
                .v_th = random_log_uniform(&seed, 0.01, 10),
                .drift = random_uniform(&seed, -5, 5),
                .drift_y = n % 4 == 1 ? random_uniform(&seed, -5, 5) : 0,
                .collision_rate = n % 4 == 2 ? random_log_uniform(&seed, 1e-3, 1) : 0};
        }
        etawake_plasma *plasma = case_plasma(&wake);
        etawake_growth growth = {.size = sizeof growth};
        etawake_error error;
        if (etawake_plasma_find_growth(plasma, &growth, &error) == ETAWAKE_UNSTABLE) {
            const char *end = error.message + strlen(error.message) - strlen("stable");
            CHECK(strcmp(end, "stable") == 0 || strcmp(end, "stream") == 0);
            refused++;
            without_rate += !(growth.rate > 0);
        }
        etawake_plasma_free(plasma);
    }
    CHECK(refused > 10 && without_rate == 0);
}

int main(void)
{
    RUN(a_plan_refuses_an_unstable_custom_plasma);
    RUN(a_response_for_one_speed_passes_with_a_warning);
    RUN(the_first_release_of_the_struct_is_not_overrun);
    RUN(refusals_of_random_plasmas_give_a_rate);
    return harness_finish();
}
