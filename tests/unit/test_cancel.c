/* Every long call can be cancelled at any time, and none hands back half an answer as a whole one.
 */
#include <limits.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "cases.h"

#define IONS .omega_p = 1, .v_th = 1

typedef struct countdown {
    atomic_long calls;
    long allowed;
} countdown;

static int count_down(void *context)
{
    countdown *count = context;
    return ++count->calls > count->allowed;
}

/* Gives a number that depends on all of its work. */
typedef etawake_code long_call(const etawake_plasma *plasma, double speed, double *answer,
                               etawake_error *error);

static etawake_code stability(const etawake_plasma *plasma, double speed, double *answer,
                              etawake_error *error)
{
    *answer = speed;
    return etawake_plasma_check_stability(plasma, error);
}

static etawake_code drag(const etawake_plasma *plasma, double speed, double *answer,
                         etawake_error *error)
{
    return etawake_plasma_drag(plasma, speed, 100, answer, error);
}

static etawake_code solve(const etawake_plasma *plasma, etawake_options options, bool announce,
                          double *answer, etawake_error *error)
{
    const double x = -300;
    const double y = 100;
    etawake_grid point = {sizeof point, ETAWAKE_POINTS, 1, 1, &x, .second = &y};
    etawake_results results = {.size = sizeof results, .phi_ratio = answer};
    etawake_plan *plan = NULL;
    options.size = sizeof options;
    options.grid = announce ? &point : NULL;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, error);
    CHECK((plan != NULL) == (code == ETAWAKE_OK));
    if (code == ETAWAKE_OK) {
        code = etawake_plan_evaluate(plan, &point, &results, error);
    }
    etawake_plan_free(plan);
    return code;
}

static etawake_code romberg(const etawake_plasma *plasma, double speed, double *answer,
                            etawake_error *error)
{
    return solve(plasma, (etawake_options){.speed = speed}, false, answer, error);
}

static etawake_code spectral_in_the_plan(const etawake_plasma *plasma, double speed, double *answer,
                                         etawake_error *error)
{
    etawake_options options = {.speed = speed, .method = ETAWAKE_SPECTRAL, .threads = 2};
    return solve(plasma, options, true, answer, error);
}

static etawake_code spectral_in_the_call(const etawake_plasma *plasma, double speed, double *answer,
                                         etawake_error *error)
{
    etawake_options options = {.speed = speed, .method = ETAWAKE_SPECTRAL};
    return solve(plasma, options, false, answer, error);
}

/* The table is too small for the pair, so the solver works for it too. */
static etawake_code forces(const etawake_plasma *plasma, double speed, double *answer,
                           etawake_error *error)
{
    const etawake_options options = {.size = sizeof options, .speed = speed};
    const etawake_table_options extent = {sizeof extent, 2, 1e-3, 2, 0};
    const etawake_fit_options region = {.size = sizeof region};
    const etawake_charges pair = {sizeof pair, 2, (double[6]){3}, (double[]){1, 1}, .threads = 1};
    double found[6] = {0};
    etawake_forces sums = {.size = sizeof sums, .forces = found};
    etawake_point_wake fit = {.size = sizeof fit};
    etawake_plan *plan = NULL;
    etawake_table *table = NULL;
    etawake_code code = etawake_plan_new(plasma, &options, &plan, error);
    code = code == ETAWAKE_OK ? etawake_table_new(plan, &extent, &table, error) : code;
    code = code == ETAWAKE_OK ? etawake_table_forces(table, &pair, &sums, error) : code;
    code = code == ETAWAKE_OK ? etawake_plan_fit_point_wake(plan, &region, &fit, error) : code;
    *answer = found[3] + fit.distance;
    etawake_table_free(table);
    etawake_plan_free(plan);
    return code;
}

static void cancel_throughout(long_call *call, wake_case wake)
{
    enum { MOMENTS = 12 };
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_error error;
    double expected = NAN;
    double answer = NAN;
    CHECK(call(plasma, wake.speed, &expected, &error) == ETAWAKE_OK);
    countdown count = {0, LONG_MAX};
    etawake_plasma_set_cancel(plasma, count_down, &count);
    CHECK(call(plasma, wake.speed, &answer, &error) == ETAWAKE_OK && answer == expected);
    long calls = count.calls;
    CHECK(calls > 1);
    for (int moment = 0; moment <= MOMENTS; moment++) {
        count.calls = 0;
        count.allowed = (calls - 1) * moment / MOMENTS;
        error.message[0] = '\0';
        CHECK(call(plasma, wake.speed, &answer, &error) == ETAWAKE_CANCELLED);
        CHECK(strstr(error.message, "cancelled") != NULL);
    }
    etawake_plasma_set_cancel(plasma, NULL, NULL);
    CHECK(call(plasma, wake.speed, &answer, &error) == ETAWAKE_OK && answer == expected);
    etawake_plasma_free(plasma);
}

static void both_stability_checks(void)
{
    cancel_throughout(stability, *case_named("counter_streams"));
    cancel_throughout(
        stability,
        (wake_case){
            "", 0, {{IONS, .model = ETAWAKE_FIELD_DRIVEN, .collision_rate = 0.1, .drift = 7}}});
}

static void both_drags(void)
{
    cancel_throughout(drag, *case_named("supersonic"));
    cancel_throughout(drag, (wake_case){"", 4, {{IONS, .collision_rate = 0.1}}});
}

static void a_romberg_plan_and_point(void)
{
    cancel_throughout(romberg, (wake_case){"", 1, {{.omega_p = 1, .v_th = 0.005}}});
}

static void all_that_is_done_without_symmetry(void)
{
    const wake_case crossing = {"", 30, {{IONS, .drift_y = 0.5}, {IONS, .drift_z = 0.5}}};
    cancel_throughout(stability, crossing);
    cancel_throughout(drag, crossing);
    cancel_throughout(romberg, crossing);
}

static void a_shared_solve(void)
{
    cancel_throughout(spectral_in_the_plan, *case_named("supersonic"));
    cancel_throughout(spectral_in_the_call, *case_named("supersonic"));
}

static void a_table_and_a_fit(void)
{
    cancel_throughout(forces, *case_named("subsonic"));
}

int main(void)
{
    etawake_plasma_set_cancel(NULL, count_down, NULL);
    RUN(both_stability_checks);
    RUN(both_drags);
    RUN(a_romberg_plan_and_point);
    RUN(all_that_is_done_without_symmetry);
    RUN(a_shared_solve);
    RUN(a_table_and_a_fit);
    return harness_finish();
}
