/* ETAWAKE_ISA reaches the work that takes no options. The baseline has no fused multiply-add, so
 * the last bits tell which set did the work. */
#include <stdlib.h>

#include "cases.h"

enum { TRIALS = 60 }; /* since an integral averages those bits out, and seldom differs */

#define IONS .omega_p = 1, .v_th = 1

static double drag_of(wake_case wake)
{
    etawake_plasma *plasma = case_plasma(&wake);
    double force = NAN;
    CHECK(etawake_plasma_drag(plasma, wake.speed, 30, &force, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    return force;
}

static double collisional_drag(int trial)
{
    return drag_of((wake_case){"", 1.0 + 0.1 * trial, {{IONS, .collision_rate = 0.3}}});
}

static double oblique_drag(int trial)
{
    return drag_of((wake_case){"", 1.0 + 0.1 * trial, {{IONS, .v_th_perp = 2, .axis = {1, 1, 0}}}});
}

static double slow_growth(int trial)
{
    double drift = 1.2 + 0.01 * trial;
    etawake_plasma *plasma = case_plasma(&(wake_case){
        "", 0, {{IONS, .drift = drift, .collision_rate = 1e-7}, {IONS, .drift = -drift}}});
    etawake_growth growth = {.size = sizeof growth};
    CHECK(etawake_plasma_find_growth(plasma, &growth, NULL) == ETAWAKE_OK && growth.rate > 0);
    etawake_plasma_free(plasma);
    return growth.rate;
}

/* They do not if the CPU has only one, or the build is too little optimised to fuse anything. */
static bool sets_round_differently(void)
{
    const wake_case wake = {"", 1, {{IONS, .collision_rate = 0.3}}};
    double complex found[2][MODE_BATCH];
    for (int best = 0; best < 2; best++) {
        mode_batch batch;
        mode_batch_start(&batch, wake.speed, true);
        for (int n = 0; n < MODE_BATCH; n++) {
            mode_batch_add(&batch, 0.1 * (n + 1), 0.7, 0.0);
        }
        case_respond(&wake, best * (instruction_set_count() - 1), &batch, found[best]);
    }
    bool differ = false;
    for (int n = 0; n < MODE_BATCH; n++) {
        differ |= found[0][n] != found[1][n];
    }
    return differ;
}

static void check_that_the_set_shows(double (*work)(int trial))
{
    bool shows = false;
    for (int trial = 0; trial < TRIALS && !shows; trial++) {
        unsetenv("ETAWAKE_ISA");
        double best = work(trial);
        setenv("ETAWAKE_ISA", "baseline", 1);
        double baseline = work(trial);
        CHECK_CLOSE(baseline / best, 1.0, 1e-5);
        shows = baseline != best;
    }
    CHECK(shows);
}

static void the_drag_obeys_the_variable(void)
{
    check_that_the_set_shows(collisional_drag);
    check_that_the_set_shows(oblique_drag);
}

static void the_stability_check_obeys_the_variable(void)
{
    check_that_the_set_shows(slow_growth);
}

static void a_plan_that_names_its_set_ignores_the_variable(void)
{
    setenv("ETAWAKE_ISA", "sse9", 1);
    const wake_case wake = {"", 1, {{IONS, .collision_rate = 0.3}}};
    etawake_plan *plan = case_plan(&wake, (etawake_options){.instruction_set = "baseline"});
    CHECK(plan != NULL);
    etawake_plan_free(plan);
}

int main(void)
{
    if (sets_round_differently()) {
        RUN(the_drag_obeys_the_variable);
        RUN(the_stability_check_obeys_the_variable);
    } else {
        harness_skip("the_variable_is_obeyed", "every instruction set gives the same bits here");
    }
    RUN(a_plan_that_names_its_set_ignores_the_variable);
    return harness_finish();
}
