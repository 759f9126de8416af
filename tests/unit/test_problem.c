/* What a problem gives a C program, and how it answers calls that are wrong. */
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "common/format.h"
#include "problem_cases.h"

static etawake_error error;

#define GOOD(call) CHECK((call) == ETAWAKE_OK)
#define REFUSED(call, words)                                                                       \
    CHECK((*error.message = '\0', (call) == ETAWAKE_BAD_ARGUMENT) && strstr(error.message, words))

static double value_of(etawake_problem *problem, const char *name)
{
    double value = 0;
    GOOD(etawake_problem_get(problem, name, &value, NULL));
    return value;
}

static void ignore_line(void *context, const char *label, const char *text)
{
    (void)context, (void)label, (void)text;
}

static int ignore_tile(void *context, const etawake_tile *tile)
{
    (void)context, (void)tile;
    return true;
}

/* ---- Results ---- */

static void a_charge_at_rest_has_yukawas_potential_in_volts(void)
{
    const double e = 1.602176634e-19;
    const double epsilon_0 = 8.8541878128e-12;
    const double length = sqrt(epsilon_0 * 3 / (1e15 * e));
    etawake_problem *problem =
        problem_with("run.units=si particle.speed=0 particle.charge=-100 species.1.model=static "
                     "species.1.density=1e15 species.1.temperature_ev=3 grid.x=3e-4 grid.y=4e-4");
    double phi = 0;
    double e_x = 0;
    etawake_results results = {.size = sizeof results, .phi = &phi, .e_x = &e_x};
    GOOD(etawake_problem_resolve(problem, NULL));
    GOOD(etawake_problem_evaluate(problem, NULL, &results, NULL));
    double expected = -100 * e / (4 * M_PI * epsilon_0 * 5e-4) * exp(-5e-4 / length);
    CHECK_CLOSE(phi / expected, 1, 1e-5);
    CHECK_CLOSE(e_x / (0.6 * expected * (1 / 5e-4 + 1 / length)), 1, 1e-5);
    CHECK_CLOSE(value_of(problem, "electron_debye_length") / length, 1, 1e-8);
    etawake_problem_free(problem);
}

enum { SIDE = 9, WORKERS = 3 };

typedef struct map_job {
    const etawake_problem *original;
    int threads;
    double phi[SIDE * SIDE];
    etawake_code code;
} map_job;

static void *solve_a_copy(void *context)
{
    map_job *job = context;
    etawake_problem *copy = NULL;
    const etawake_options options = {sizeof options, .threads = job->threads};
    etawake_results results = {.size = sizeof results, .phi = job->phi};
    etawake_problem_copy(job->original, &copy, NULL);
    etawake_problem_resolve(copy, NULL);
    job->code = etawake_problem_evaluate(copy, &options, &results, NULL);
    etawake_problem_free(copy);
    return NULL;
}

static void copies_and_threads_get_the_same_bits(void)
{
    etawake_problem *problem = problem_with(
        WARM_IONS "grid.x_min=-5 grid.x_max=1 grid.nx=9 grid.y_min=0.1 grid.y_max=3 grid.ny=9");
    map_job alone = {problem, .threads = 1};
    solve_a_copy(&alone);
    CHECK(alone.code == ETAWAKE_OK && isnormal(alone.phi[SIDE * SIDE - 1]));
    map_job jobs[WORKERS];
    pthread_t threads[WORKERS];
    for (int n = 0; n < WORKERS; n++) {
        jobs[n] = (map_job){problem, .threads = 1};
        CHECK(pthread_create(&threads[n], NULL, solve_a_copy, &jobs[n]) == 0);
    }
    for (int n = 0; n < WORKERS; n++) {
        CHECK(pthread_join(threads[n], NULL) == 0);
        CHECK(memcmp((char *)jobs[n].phi, (char *)alone.phi, sizeof alone.phi) == 0);
    }
    map_job team = {problem, .threads = WORKERS};
    solve_a_copy(&team);
    CHECK(memcmp((char *)team.phi, (char *)alone.phi, sizeof alone.phi) == 0);
    etawake_problem_free(problem);
}

static void a_changed_key_leaves_no_stale_value(void)
{
    etawake_problem *changed = problem_with(WARM_IONS "particle.k_max=10");
    etawake_problem *fresh = problem_with(WARM_IONS "particle.k_max=10 particle.speed=3");
    GOOD(etawake_problem_resolve(changed, NULL));
    double before = value_of(changed, "drag_force");
    GOOD(problem_set_all(changed, "particle.speed=3"));
    GOOD(etawake_problem_resolve(changed, NULL));
    GOOD(etawake_problem_resolve(fresh, NULL));
    CHECK(value_of(changed, "drag_force") == value_of(fresh, "drag_force"));
    CHECK(value_of(changed, "drag_force") != before);
    etawake_problem_free(changed);
    etawake_problem_free(fresh);
}

/* ---- Only what is asked for ---- */

static void counted_response(double u, double speed, void *calls, double phi[2])
{
    double complex response = -1 / (CMPLX(u * speed, 1) * CMPLX(u * speed, 1));
    phi[0] = creal(response);
    phi[1] = cimag(response);
    atomic_fetch_add((atomic_long *)calls, 1);
}

/* Cold ions, but for a Lorentzian half width of 0.01. */
static void narrow_response(double u, double speed, void *context, double phi[2])
{
    (void)context;
    double complex response = -1 / (CMPLX(u * speed, 0.01) * CMPLX(u * speed, 0.01));
    phi[0] = creal(response);
    phi[1] = cimag(response);
}

/* Its wavelength is 2 pi V = 12.6. */
static void a_custom_species_has_its_grid_judged_but_no_lengths(void)
{
    etawake_problem *problem =
        problem_with("particle.speed=2 grid.x_min=-200 grid.x_max=0 grid.nx=21 grid.y=1");
    GOOD(etawake_problem_set_response(problem, "species.own.model", narrow_response, NULL, NULL));
    GOOD(etawake_problem_resolve(problem, NULL));
    const char *text = problem_record_of(problem, "coarse_grid").text;
    CHECK(text && strstr(text, "waves of length 12.6, and the step is 10;"));
    GOOD(etawake_problem_set(problem, "grid.nx", 101, NULL));
    GOOD(etawake_problem_resolve(problem, NULL));
    CHECK(etawake_problem_record_count(problem) == 0);
    GOOD(etawake_problem_set_text(problem, "grid.lengths", "wake", NULL));
    REFUSED(etawake_problem_resolve(problem, &error), "custom species");
    etawake_problem_free(problem);
}

static void lengths_scale_the_axes_and_leave_the_keys(void)
{
    etawake_problem *problem = problem_with(WARM_IONS "grid.lengths=wake grid.x=-3 grid.y=1");
    for (int speed = 2; speed <= 4; speed++) {
        double x = 0;
        GOOD(etawake_problem_set(problem, "particle.speed", speed, NULL));
        GOOD(etawake_problem_resolve(problem, NULL));
        GOOD(etawake_problem_get_list(problem, "x", 0, 1, &x, NULL));
        CHECK(x == -3 * speed && value_of(problem, "grid_unit") == speed);
        CHECK(value_of(problem, "grid.x") == -3);
    }
    etawake_problem_free(problem);
}

static void work_waits_until_a_value_needs_it(void)
{
    atomic_long calls = 0;
    etawake_problem *problem = problem_with("particle.speed=2 particle.k_max=10");
    GOOD(
        etawake_problem_set_response(problem, "species.own.model", counted_response, &calls, NULL));
    GOOD(etawake_problem_resolve(problem, NULL));
    long resolved = calls;
    CHECK(value_of(problem, "speed") == 2 && value_of(problem, "particle.k_max") == 10);
    CHECK(calls == resolved);
    CHECK(value_of(problem, "drag_force") < 0);
    long with_drag = calls;
    CHECK(with_drag > resolved);
    CHECK(value_of(problem, "drag_force") < 0 && value_of(problem, "drag_force_y") == 0);
    CHECK(calls == with_drag);
    etawake_problem_free(problem);
}

static void a_check_leaves_stability_to_the_first_solve(void)
{
    etawake_problem *problem =
        problem_with(WARM_IONS "particle.k_max=10 species.beam.omega_p=1 species.beam.v_th=1 "
                               "species.beam.drift=10");
    double drag = 0;
    GOOD(etawake_problem_check(problem, NULL));
    CHECK(etawake_problem_get(problem, "drag_force", &drag, NULL) == ETAWAKE_UNSTABLE);
    CHECK(isnan(drag));
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_UNSTABLE);
    CHECK(strcmp(problem_record_of(problem, "unstable").key, "species.beam.drift") == 0);
    etawake_problem_free(problem);
}

static int is_set(void *flag)
{
    return *(const bool *)flag;
}

static void a_cancelled_value_can_be_asked_for_again(void)
{
    bool stop = false;
    double x = 0;
    etawake_problem *problem = problem_with(WARM_IONS "particle.speed=8");
    etawake_problem_set_cancel(problem, is_set, &stop);
    GOOD(etawake_problem_resolve(problem, NULL));
    stop = true;
    CHECK(etawake_problem_get(problem, "first_minimum_x", &x, NULL) == ETAWAKE_CANCELLED);
    stop = false;
    CHECK(isnan(x) && value_of(problem, "first_minimum_x") < 0);
    CHECK(etawake_problem_record_count(problem) == 0);
    etawake_problem_free(problem);
}

/* ---- Records ---- */

static void each_fault_has_its_kind_and_key(void)
{
    static const char *const faults[][3] = {
        {WARM_IONS "species.ions.v_th=-1", "out_of_range", "species.ions.v_th"},
        {WARM_IONS "solver.tolerance=nan", "out_of_range", "solver.tolerance"},
        {WARM_IONS "species.2.omega_p=1", "missing", "species.2.v_th"},
        {WARM_IONS "species.ions.kappa=3", "unused_key", "species.ions.kappa"},
        {WARM_IONS "particle.mach=1", "conflict", "particle.mach"},
        {WARM_IONS "grid.x_min=1 grid.x_max=0 grid.nx=3 grid.y=0", "empty_range", "grid.x_max"},
        {"particle.mach=1 species.1.omega_p=1 species.1.v_th=1", "no_sound_speed", "particle.mach"},
        {"particle.speed=1", "missing", "species"},
    };
    for (size_t n = 0; n < sizeof faults / sizeof *faults; n++) {
        etawake_problem *problem = problem_with(faults[n][0]);
        REFUSED(etawake_problem_resolve(problem, &error), faults[n][2]);
        etawake_record record = problem_record_of(problem, faults[n][1]);
        CHECK(record.is_error && strcmp(record.key, faults[n][2]) == 0 && !record.place.source);
        etawake_problem_free(problem);
    }
}

static void a_warning_goes_when_its_cause_is_mended(void)
{
    etawake_problem *problem = problem_with(SI_PROTON "particle.charge=1.6e-19");
    GOOD(etawake_problem_resolve(problem, NULL));
    etawake_record record = problem_record_of(problem, "coulombs");
    CHECK(!record.is_error && strcmp(record.key, "particle.charge") == 0);
    GOOD(etawake_problem_unset(problem, "particle.charge", NULL));
    GOOD(etawake_problem_resolve(problem, NULL));
    CHECK(etawake_problem_record_count(problem) == 0);
    etawake_problem_free(problem);
}

/* ---- Wrong calls ---- */

static void unknown_keys_and_wrong_types_change_nothing(void)
{
    const double two[2] = {1, 2};
    const char *text = NULL;
    double value = 0;
    etawake_problem *problem = problem_with(WARM_IONS);
    GOOD(etawake_problem_resolve(problem, NULL));
    REFUSED(etawake_problem_set(problem, "particle.sped", 1, &error), "'speed'");
    REFUSED(etawake_problem_set(problem, "speed", 1, &error), "particle.speed");
    REFUSED(etawake_problem_set(problem, "partcle.speed", 1, &error), "particle.KEY");
    REFUSED(etawake_problem_set(problem, "", 1, &error), "names no group");
    REFUSED(etawake_problem_set(problem, "species.new.v_t", 1, &error), "unknown key");
    REFUSED(etawake_problem_set(problem, "species.3.v_th", 1, &error), "1 or ions");
    REFUSED(etawake_problem_unset(problem, "species.new.v_th", &error), "no species");
    REFUSED(etawake_problem_set(problem, "species.new.model", 1, &error), "cannot be a number");
    REFUSED(etawake_problem_set_list(problem, "particle.speed", 2, two, &error), "2 numbers");
    REFUSED(etawake_problem_set_text(problem, "particle.speed", "2", &error), "is text");
    REFUSED(etawake_problem_set_text(problem, "run.units", "cgs", &error), "'normalized' or 'si'");
    REFUSED(etawake_problem_set_text(problem, "run.title", "a\nb", &error), "control character");
    REFUSED(
        etawake_problem_set_response(problem, "species.new.v_th", counted_response, NULL, &error),
        "a function");
    REFUSED(etawake_problem_get(problem, "drag_forc", &value, &error), "nearest is drag_force");
    REFUSED(etawake_problem_get(problem, "method", &value, &error), "etawake_problem_get_text");
    REFUSED(etawake_problem_get(problem, "stopping_power", &value, &error), "units = 'si'");
    REFUSED(etawake_problem_get(problem, "drag_force", &value, &error), "give k_max");
    REFUSED(etawake_problem_get_text(problem, "particle.speed", &text, &error), "is a number");
    REFUSED(etawake_problem_get_list(problem, "x", 0, 1, &value, &error), "0 values of 'x'");
    CHECK(value_of(problem, "speed") == 2 && value_of(problem, "species_count") == 1);
    etawake_problem_free(problem);
}

/* Every call that needs a resolved problem. */
static void all_are_refused(etawake_problem *problem, const char *words)
{
    double value[3] = {0};
    const char *text = NULL;
    etawake_plan *plan = NULL;
    etawake_layout layout = {.size = sizeof layout};
    etawake_results results = {.size = sizeof results};
    const etawake_stream stream = {sizeof stream, .take = ignore_tile};
    const etawake_charges charges = {sizeof charges, 1, value, .charges = value};
    etawake_forces forces = {.size = sizeof forces, .forces = value};
    REFUSED(etawake_problem_get(problem, "speed", value, &error), words);
    REFUSED(etawake_problem_get_text(problem, "units", &text, &error), words);
    REFUSED(etawake_problem_get_list(problem, "x", 0, 1, value, &error), words);
    REFUSED(etawake_problem_assess(problem, &error), words);
    REFUSED(etawake_problem_ranges(problem, 1, value, value, &error), words);
    REFUSED(etawake_problem_describe(problem, 0, ignore_line, NULL, &error), words);
    REFUSED(etawake_problem_evaluate(problem, NULL, &results, &error), words);
    REFUSED(etawake_problem_plan(problem, NULL, false, &plan, &error), words);
    REFUSED(etawake_problem_forces(problem, NULL, &charges, &forces, &error), words);
    REFUSED(etawake_problem_layout(problem, &layout, &error), words);
    REFUSED(etawake_problem_stream(problem, NULL, &stream, &error), words);
    REFUSED(etawake_problem_recall(problem, "drag_force", 1, &error), words);
    REFUSED(etawake_problem_judge_cases(problem, "density_doubt", value, &error), words);
    CHECK(isnan(value[0]) && *text == '\0' && plan == NULL);
}

static void calls_out_of_order_are_refused(void)
{
    etawake_problem *problem = problem_with(WARM_IONS);
    etawake_problem *copy = NULL;
    all_are_refused(problem, "call etawake_problem_resolve");
    GOOD(etawake_problem_resolve(problem, NULL));
    GOOD(etawake_problem_copy(problem, &copy, NULL));
    all_are_refused(copy, "call etawake_problem_resolve");
    GOOD(problem_set_all(problem, "particle.speed=-1"));
    all_are_refused(problem, "call etawake_problem_resolve");
    REFUSED(etawake_problem_resolve(problem, &error), "speed = -1");
    all_are_refused(problem, "call etawake_problem_resolve");
    GOOD(etawake_problem_select_case(copy, 0, NULL));
    REFUSED(etawake_problem_resolve(copy, &error), "no case 0");
    etawake_problem_free(problem);
    etawake_problem_free(copy);
}

static void a_null_problem_is_refused(void)
{
    const char *const null = "the problem is NULL";
    const double one = 1;
    int species = 0;
    etawake_problem *copy = NULL;
    etawake_record record = {.size = sizeof record};
    etawake_setting setting = {.size = sizeof setting};
    all_are_refused(NULL, null);
    REFUSED(etawake_problem_copy(NULL, &copy, &error), null);
    REFUSED(etawake_problem_set(NULL, "particle.speed", 1, &error), null);
    REFUSED(etawake_problem_set_text(NULL, "run.title", "", &error), null);
    REFUSED(etawake_problem_set_list(NULL, "grid.x", 1, &one, &error), null);
    REFUSED(etawake_problem_unset(NULL, "grid.x", &error), null);
    REFUSED(etawake_problem_set_response(NULL, "species.model", NULL, NULL, &error), null);
    REFUSED(etawake_problem_select_case(NULL, 0, &error), null);
    REFUSED(etawake_problem_resolve(NULL, &error), null);
    REFUSED(etawake_problem_check(NULL, &error), null);
    REFUSED(etawake_problem_record(NULL, 0, &record, &error), null);
    REFUSED(etawake_problem_set_voice(NULL, 0, NULL, &error), null);
    REFUSED(etawake_problem_add_group(NULL, "run", setting.place, false, &species, &error), null);
    REFUSED(etawake_problem_find_key(NULL, "run", "title", &setting, &error), null);
    REFUSED(etawake_problem_read_setting(NULL, &setting, &error), null);
    REFUSED(etawake_problem_write_setting(NULL, &setting, &error), null);
    REFUSED(etawake_problem_set_points(NULL, NULL, &error), null);
    etawake_problem_set_cancel(NULL, NULL, NULL);
    etawake_problem_free(NULL);
    CHECK(copy == NULL && etawake_problem_record_count(NULL) == 0);
}

static void null_arguments_are_refused(void)
{
    double value[3] = {0};
    const char *text = NULL;
    int species = 0;
    etawake_setting setting = {.size = sizeof setting};
    const etawake_stream idle = {.size = sizeof idle};
    const etawake_charges charges = {sizeof charges, 1, value, .charges = value};
    etawake_forces forces = {.size = sizeof forces, .forces = value};
    etawake_problem *problem = problem_with(SI_PROTON "grid.x=1e-8 grid.y=0");
    GOOD(etawake_problem_resolve(problem, NULL));
    REFUSED(etawake_problem_new(NULL, &error), "NULL");
    REFUSED(etawake_problem_copy(problem, NULL, &error), "NULL");
    REFUSED(etawake_problem_set(problem, NULL, 1, &error), "NULL");
    REFUSED(etawake_problem_set_text(problem, NULL, "", &error), "NULL");
    REFUSED(etawake_problem_set_text(problem, "run.title", NULL, &error), "NULL");
    REFUSED(etawake_problem_set_list(problem, "grid.x", 1, NULL, &error), "NULL");
    REFUSED(etawake_problem_unset(problem, NULL, &error), "NULL");
    REFUSED(etawake_problem_set_response(problem, "species.model", NULL, NULL, &error), "NULL");
    REFUSED(etawake_problem_get(problem, NULL, value, &error), "NULL");
    REFUSED(etawake_problem_get(problem, "speed", NULL, &error), "NULL");
    REFUSED(etawake_problem_get_text(problem, NULL, &text, &error), "NULL");
    REFUSED(etawake_problem_get_text(problem, "units", NULL, &error), "NULL");
    REFUSED(etawake_problem_get_list(problem, NULL, 0, 1, value, &error), "NULL");
    REFUSED(etawake_problem_get_list(problem, "x", 0, 1, NULL, &error), "NULL");
    REFUSED(etawake_problem_ranges(problem, 1, NULL, value, &error), "NULL");
    REFUSED(etawake_problem_ranges(problem, 1, value, NULL, &error), "NULL");
    REFUSED(etawake_problem_describe(problem, 0, NULL, NULL, &error), "NULL");
    REFUSED(etawake_problem_record(problem, 0, NULL, &error), "NULL");
    REFUSED(etawake_problem_evaluate(problem, NULL, NULL, &error), "NULL");
    REFUSED(etawake_problem_plan(problem, NULL, false, NULL, &error), "NULL");
    REFUSED(etawake_problem_forces(problem, NULL, NULL, &forces, &error), "NULL");
    REFUSED(etawake_problem_forces(problem, NULL, &charges, NULL, &error), "NULL");
    REFUSED(etawake_problem_layout(problem, NULL, &error), "NULL");
    REFUSED(etawake_problem_stream(problem, NULL, NULL, &error), "NULL");
    REFUSED(etawake_problem_stream(problem, NULL, &idle, &error), "NULL");
    REFUSED(etawake_problem_add_group(problem, "run", setting.place, false, NULL, &error), "NULL");
    REFUSED(etawake_problem_add_group(problem, NULL, setting.place, false, &species, &error),
            "no group");
    REFUSED(etawake_problem_find_key(problem, "run", NULL, &setting, &error), "NULL");
    REFUSED(etawake_problem_find_key(problem, "run", "title", NULL, &error), "NULL");
    REFUSED(etawake_problem_read_setting(problem, NULL, &error), "NULL");
    REFUSED(etawake_problem_write_setting(problem, NULL, &error), "NULL");
    REFUSED(etawake_problem_set_points(problem, NULL, &error), "NULL");
    REFUSED(etawake_problem_recall(problem, NULL, 1, &error), "NULL");
    REFUSED(etawake_problem_judge_cases(problem, NULL, value, &error), "NULL");
    REFUSED(etawake_problem_judge_cases(problem, "density_doubt", NULL, &error), "NULL");
    REFUSED(etawake_key_describe(1, NULL, &error), "NULL");
    REFUSED(etawake_order_rows(1, NULL, 1, value, NULL, &error), "NULL");
    CHECK(value_of(problem, "stopping_power") > 0);
    etawake_problem_free(problem);
}

static void options_cannot_overrule_keys(void)
{
    etawake_problem *problem = problem_with(WARM_IONS);
    const etawake_options faster = {sizeof faster, .speed = 3};
    etawake_results results = {.size = sizeof results};
    GOOD(etawake_problem_resolve(problem, NULL));
    REFUSED(etawake_problem_evaluate(problem, &faster, &results, &error), "set particle.speed");
    REFUSED(etawake_problem_evaluate(problem, NULL, &results, &error), "options.grid");
    results.size = 0;
    REFUSED(etawake_problem_evaluate(problem, NULL, &results, &error), "size");
    etawake_problem_free(problem);
}

static void a_rounded_length_has_no_exponent(void)
{
    CHECK(strcmp(format_length(6.84e-4, 2).text, "680 um") == 0);
    CHECK(strcmp(format_length(-9.996e-4, 3).text, "-1 mm") == 0);
    CHECK(strcmp(format_length(1.23456e-9, 5).text, "1.2346 nm") == 0);
}

int main(void)
{
    RUN(a_rounded_length_has_no_exponent);
    RUN(a_charge_at_rest_has_yukawas_potential_in_volts);
    RUN(copies_and_threads_get_the_same_bits);
    RUN(a_changed_key_leaves_no_stale_value);
    RUN(a_custom_species_has_its_grid_judged_but_no_lengths);
    RUN(lengths_scale_the_axes_and_leave_the_keys);
    RUN(work_waits_until_a_value_needs_it);
    RUN(a_check_leaves_stability_to_the_first_solve);
    RUN(a_cancelled_value_can_be_asked_for_again);
    RUN(each_fault_has_its_kind_and_key);
    RUN(a_warning_goes_when_its_cause_is_mended);
    RUN(unknown_keys_and_wrong_types_change_nothing);
    RUN(calls_out_of_order_are_refused);
    RUN(a_null_problem_is_refused);
    RUN(null_arguments_are_refused);
    RUN(options_cannot_overrule_keys);
    return harness_finish();
}
