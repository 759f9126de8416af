/* Which unstable plasmas solver.accept_growth lets pass, and what a problem says of them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/format.h"
#include "plain_dielectric.h"
#include "problem_cases.h"

/* Lorentzian streams at 0 and 2d. Their waves are those of cold streams, damped by k times the half
 * width, and all have the phase speed d. */
#define HALF_DRIFT 1.1
#define STREAMS                                                                                    \
    "species.a.model=lorentzian species.a.omega_p=1 species.a.v_th=1 "                             \
    "species.b.model=lorentzian species.b.omega_p=1 species.b.v_th=1 "
#define TWO_STREAMS STREAMS "species.b.drift=2.2 particle.k_max=10 "

#define WEAK_BEAM                                                                                  \
    "species.a.omega_p=1 species.a.v_th=1 species.b.omega_p=0.1 species.b.v_th=1 "                 \
    "species.b.drift=6 "

static double rate_of_streams(double k)
{
    double square = pow(k * HALF_DRIFT, 2);
    return sqrt(sqrt(1 + 4 * square) - 1 - square) - k;
}

static double fastest_of_streams(void)
{
    double fastest = 0.0;
    for (int n = 1; n < 100000; n++) {
        fastest = fmax(fastest, rate_of_streams(n * 1e-5));
    }
    return fastest;
}

static double value_of(etawake_problem *problem, const char *name)
{
    double value = NAN;
    CHECK(etawake_problem_get(problem, name, &value, NULL) == ETAWAKE_OK);
    return value;
}

static etawake_code resolve_at(etawake_problem *problem, double speed, double rate,
                               etawake_error *error)
{
    etawake_problem_set(problem, "particle.speed", speed, NULL);
    etawake_problem_set(problem, "solver.accept_growth", rate, NULL);
    return etawake_problem_resolve(problem, error);
}

static bool is_refused(etawake_problem *problem, double speed, double rate, const char *words)
{
    etawake_error error;
    return resolve_at(problem, speed, rate, &error) == ETAWAKE_UNSTABLE &&
           strstr(error.message, words) != NULL;
}

/* It gives no advice without the key, and that reason with it. */
static bool is_beyond_help(const char *settings, double speed, const char *reason)
{
    etawake_problem *problem = problem_with(settings);
    etawake_error error;
    bool held = CHECK(resolve_at(problem, speed, 0, &error) == ETAWAKE_UNSTABLE) &&
                CHECK(strstr(error.message, "accept_growth") == NULL) &&
                is_refused(problem, speed, 1e3, reason);
    etawake_problem_free(problem);
    return held;
}

static double number_after(const char *text, const char *words)
{
    const char *place = text != NULL ? strstr(text, words) : NULL;
    return place != NULL ? strtod(place + strlen(words), NULL) : NAN;
}

static void the_key_must_reach_the_fastest_rate(void)
{
    const double rate = fastest_of_streams();
    etawake_problem *problem = problem_with(TWO_STREAMS);
    CHECK(is_refused(problem, 4, 0.99 * rate, "is too small; to accept this growth, set solver."));
    CHECK(resolve_at(problem, 4, 1.01 * rate, NULL) == ETAWAKE_OK);
    double k = value_of(problem, "growth_wavenumber");
    CHECK_CLOSE(value_of(problem, "growth_rate") / rate, 1.0, 1e-4);
    CHECK_CLOSE(rate_of_streams(k) / rate, 1.0, 1e-4);
    CHECK_CLOSE(value_of(problem, "growth_frequency") / k, HALF_DRIFT, 1e-4);
    etawake_record warning = problem_record_of(problem, "accepted_growth");
    CHECK(!warning.is_error && strcmp(warning.key, "solver.accept_growth") == 0);
    CHECK_CLOSE(number_after(warning.text, "a time of ") * rate, 1.0, 0.006);
    CHECK_CLOSE(number_after(warning.text, "a distance of ") * rate / (4 - HALF_DRIFT), 1.0, 0.006);

    /* The verdict that it keeps holds for neither another key nor another speed. */
    CHECK(is_refused(problem, 4, 0.5 * rate, "is too small"));
    CHECK(resolve_at(problem, 4, 2 * rate, NULL) == ETAWAKE_OK);
    CHECK(is_refused(problem, HALF_DRIFT, 2 * rate, "keeps pace with the particle"));
    CHECK(resolve_at(problem, 4, 2 * rate, NULL) == ETAWAKE_OK);
    CHECK(is_refused(problem, 4, 0, "If that growth is too slow to matter"));
    etawake_problem_free(problem);
}

static void the_advice_works_in_each_voice(void)
{
    const struct {
        etawake_voice voice;
        const char *before;
        const char *after;
    } voices[] = {{ETAWAKE_VOICE_KEYS, "set solver.", ""},
                  {ETAWAKE_VOICE_DECK, "set ", " in &solver"},
                  {ETAWAKE_VOICE_CLASSES, "pass ", ""}};
    for (size_t n = 0; n < sizeof voices / sizeof *voices; n++) {
        etawake_problem *problem =
            problem_with("species.a.omega_p=1 species.a.v_th=1 species.a.collision_rate=0.0123 "
                         "grid.x=1 grid.y=1 "
                         "species.b.omega_p=0.1 species.b.v_th=1 species.b.drift=6 "
                         "species.b.name=a_stream_with_a_name_that_takes_up_room");
        etawake_problem_set_voice(problem, voices[n].voice, "", NULL);
        etawake_error error;
        CHECK(resolve_at(problem, 8, 0, &error) == ETAWAKE_UNSTABLE);
        double rate = problem_advised_growth(error.message);
        short_text end =
            format_short("%saccept_growth = %g%s", voices[n].before, rate, voices[n].after);
        CHECK(strcmp(error.message + strlen(error.message) - strlen(end.text), end.text) == 0);
        CHECK(resolve_at(problem, 8, rate, NULL) == ETAWAKE_OK);
        etawake_problem_free(problem);
    }
}

/* The plain check climbs to the wave of one beam, and the other's is faster. */
static void a_faster_branch_is_found(void)
{
    const wake_case wake = {"",
                            14,
                            {{.omega_p = 1, .v_th = 1, .collision_rate = 0.002},
                             {.omega_p = 0.05, .v_th = 0.7, .drift = -5, .collision_rate = 0.002},
                             {.omega_p = 0.08, .v_th = 1, .drift = 12, .collision_rate = 0.002}}};
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_growth first = {.size = sizeof first};
    CHECK(etawake_plasma_find_growth(plasma, &first, NULL) == ETAWAKE_UNSTABLE);
    etawake_plasma_free(plasma);
    etawake_problem *problem = problem_of_case(&wake);
    etawake_error error;
    CHECK(resolve_at(problem, wake.speed, 1.2 * first.rate, &error) == ETAWAKE_UNSTABLE);
    CHECK(number_after(error.message, "at the rate ") > 1.2 * first.rate &&
          plain_growth_confirms(&wake, error.message));
    etawake_problem_free(problem);
}

static void a_wave_that_stands_beside_the_charge_is_refused(void)
{
    const char *const stands = "keeps pace with the particle";
    CHECK(is_beyond_help(TWO_STREAMS, HALF_DRIFT, stands));
    CHECK(is_beyond_help(TWO_STREAMS, HALF_DRIFT + 1e-6, stands));
    CHECK(is_beyond_help(WEAK_BEAM, 5, stands));
    CHECK(is_beyond_help(WEAK_BEAM "species.a.collision_rate=0.003", 5, stands));
    /* Along x, the wave at this speed grows at about exp(-200) of its frequency. */
    CHECK(is_beyond_help(WEAK_BEAM "species.b.drift=60 species.b.omega_p=0.01", 40, stands));

    /* Between the streams, but where they damp the waves. */
    etawake_problem *problem = problem_with(TWO_STREAMS);
    CHECK(resolve_at(problem, 1.5, 1, NULL) == ETAWAKE_OK);
    etawake_problem_free(problem);
}

static void faint_screening(double u, double speed, void *context, double phi[2])
{
    (void)u, (void)speed, (void)context;
    phi[0] = 1e-4;
    phi[1] = 0.0;
}

static void what_cannot_be_judged_is_refused(void)
{
    CHECK(is_beyond_help(STREAMS "species.b.drift=6", 9, "only rates below 0.141 are slow"));
    CHECK(is_beyond_help(STREAMS "species.b.drift_y=2.2", 4, "along one line"));
    CHECK(is_beyond_help("species.a.omega_p=1 species.a.v_th=1 species.a.v_th_perp=5 "
                         "species.a.omega_c=1",
                         4, "over twice as hot across the field"));
    etawake_problem *problem = problem_with(TWO_STREAMS);
    etawake_problem_set_response(problem, "species.c.model", faint_screening, NULL, NULL);
    CHECK(is_refused(problem, 4, 1, "a custom species"));
    etawake_problem_free(problem);
}

/* Electrons ring far faster than the wake of the ions forms. */
static void hot_electrons_do_not_make_growth_slow(void)
{
    CHECK(is_beyond_help(STREAMS "species.b.drift=6 species.e.omega_p=100 species.e.v_th=3000", 9,
                         "are slow enough"));
}

static void a_turned_plasma_has_the_turned_wave_and_drag(void)
{
    etawake_problem *along = problem_with(TWO_STREAMS);
    etawake_problem *across =
        problem_with(STREAMS "species.a.drift=1 species.a.drift_y=-4 species.b.drift=1 "
                             "species.b.drift_y=-1.8 particle.k_max=10");
    CHECK(resolve_at(along, 4, 1, NULL) == ETAWAKE_OK &&
          resolve_at(across, 1, 1, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(value_of(across, "drag_force_y") / value_of(along, "drag_force"), 1.0, 1e-10);
    double travel = number_after(problem_record_of(across, "accepted_growth").text, "distance of ");
    CHECK_CLOSE(travel * fastest_of_streams() / (4 - HALF_DRIFT), 1.0, 0.006);
    etawake_problem_free(along);
    etawake_problem_free(across);
    CHECK(is_beyond_help(STREAMS "species.a.drift_y=1.1 species.b.drift_y=-1.1", 0, "keeps pace"));
}

static void the_callers_word_does_not_replace_the_judgement(void)
{
    etawake_problem *problem = problem_with(TWO_STREAMS "solver.accept_growth=1 particle.speed=4");
    CHECK(etawake_problem_check(problem, NULL) == ETAWAKE_OK &&
          etawake_problem_recall(problem, "is_stable", 1, NULL) == ETAWAKE_OK);
    CHECK(problem_record_of(problem, "accepted_growth").text != NULL);
    etawake_problem_set(problem, "particle.speed", HALF_DRIFT, NULL);
    CHECK(etawake_problem_check(problem, NULL) == ETAWAKE_OK &&
          etawake_problem_recall(problem, "is_stable", 1, NULL) == ETAWAKE_UNSTABLE);
    CHECK(etawake_problem_assess(problem, NULL) == ETAWAKE_UNSTABLE);
    etawake_problem_free(problem);
}

/* The beam has 6 thermal speeds, and the protons end at the thermal energy. */
static void a_range_may_not_pass_through_the_streams(void)
{
    const char *const ions = "run.units=si particle.mass_amu=1 species.a.density=1e18 "
                             "species.a.temperature_ev=1 species.a.mass_amu=1 "
                             "species.b.density=1e16 species.b.temperature_ev=1 "
                             "species.b.mass_amu=1 ";
    for (int sense = -1; sense <= 1; sense += 2) {
        etawake_problem *problem = problem_with(ions);
        etawake_problem_set(problem, "species.b.drift", sense * 5.9e4, NULL);
        CHECK(resolve_at(problem, 2e5, 1e8, NULL) == ETAWAKE_OK &&
              value_of(problem, "growth_rate") > 0);
        double range = NAN;
        etawake_error error;
        etawake_code code = etawake_problem_get(problem, "range", &range, &error);
        CHECK(sense < 0 ? code == ETAWAKE_OK && range > 0
                        : code == ETAWAKE_UNSUPPORTED && strstr(error.message, "outruns") != NULL);
        etawake_problem_free(problem);
    }
}

static void a_stable_plasma_is_not_changed(void)
{
    etawake_problem *problem = problem_with(WEAK_BEAM "species.b.drift=2 particle.k_max=10");
    CHECK(resolve_at(problem, 1, 0, NULL) == ETAWAKE_OK);
    double force = value_of(problem, "drag_force");
    size_t records = etawake_problem_record_count(problem);
    CHECK(resolve_at(problem, 1, 0.1, NULL) == ETAWAKE_OK);
    CHECK(value_of(problem, "drag_force") == force && value_of(problem, "growth_rate") == 0);
    CHECK(etawake_problem_record_count(problem) == records);
    etawake_problem_free(problem);
}

static void an_error_in_the_speed_is_told_alone(void)
{
    etawake_problem *problem = problem_with(TWO_STREAMS "solver.accept_growth=1");
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_BAD_ARGUMENT);
    CHECK(problem_record_of(problem, "unstable").text == NULL);
    etawake_problem_free(problem);
}

int main(void)
{
    RUN(the_key_must_reach_the_fastest_rate);
    RUN(the_advice_works_in_each_voice);
    RUN(a_faster_branch_is_found);
    RUN(a_wave_that_stands_beside_the_charge_is_refused);
    RUN(what_cannot_be_judged_is_refused);
    RUN(hot_electrons_do_not_make_growth_slow);
    RUN(a_turned_plasma_has_the_turned_wave_and_drag);
    RUN(the_callers_word_does_not_replace_the_judgement);
    RUN(a_range_may_not_pass_through_the_streams);
    RUN(a_stable_plasma_is_not_changed);
    RUN(an_error_in_the_speed_is_told_alone);
    return harness_finish();
}
