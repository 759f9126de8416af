/* The vector response against scalar formulae, and the stability and drag of collisional plasmas.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "math/dispersion.h"
#include "math/zero_box.h"
#include "plasma/dielectric.h"
#include "plasma/stability.h"
#include "random_cases.h"

#define IONS .omega_p = 1, .v_th = 1
#define FLOW(speed, rate)                                                                          \
    IONS, .model = ETAWAKE_FIELD_DRIVEN, .drift = -(speed), .collision_rate = (rate)

/* The integral over flights on the real t axis, by the trapezoid rule in ln t. */
static double complex field_driven_response(const etawake_species *flow, double complex k_x,
                                            double complex k_squared)
{
    const double step = 0.02;
    double complex collide = I * flow->collision_rate;
    double complex q = csqrt(k_squared + collide * k_x * flow->drift);
    trapezoid mean = {0};
    for (int n = -2100; n < 200; n++) {
        double t = exp(n * step);
        trapezoid_add(&mean,
                      step * t * exp(-t) * dispersion_w((collide - k_x * flow->drift * t) / q));
    }
    return k_squared / (q * q) * trapezoid_sum(&mean) / dispersion_w(collide / q);
}

/* The mean over lambda of docs/models.md, by the plain trapezoid rule in ln lambda. */
static double complex kappa_response(double kappa, double complex phase_speed)
{
    double b = sqrt(2 * kappa - 3);
    trapezoid sum = {0};
    double total = 0.0;
    for (int n = -1500; n < 300; n++) {
        double lambda = exp(0.02 * n);
        double weight = exp((kappa + 0.5) * log(lambda / kappa) + kappa - lambda);
        trapezoid_add(&sum, weight * dispersion_w(phase_speed * sqrt(2 * lambda) / b));
        total += weight;
    }
    return (2 * kappa - 1) / (b * b) * trapezoid_sum(&sum) / total;
}

/* For a species with omega_p = v_th = 1. */
static double complex scalar_response(const plasma_species *species, double speed,
                                      double complex k_x, double k_perp)
{
    const etawake_species *own = &species->parameters;
    double complex k = csqrt(k_x * k_x + k_perp * k_perp);
    if (own->model == ETAWAKE_FIELD_DRIVEN) {
        return field_driven_response(own, k_x, k * k);
    }
    double complex phase_speed = k_x * (speed - own->drift) / k;
    if (own->model == ETAWAKE_KAPPA) {
        return kappa_response(own->kappa, phase_speed);
    }
    if (own->model == ETAWAKE_LORENTZIAN) {
        return -1 / ((phase_speed + I) * (phase_speed + I));
    }
    if (own->collision_rate == 0.0) {
        double across = k_perp * (own->v_th_perp > 0.0 ? own->v_th_perp : 1.0);
        double complex ratio = k / csqrt(k_x * k_x + across * across);
        return ratio * ratio * dispersion_w(phase_speed * ratio);
    }
    double complex z = (k_x * (speed - own->drift) + I * own->collision_rate) / k;
    double complex w = dispersion_w(z);
    return w / (1 + I * own->collision_rate / k * (w - 1) / z);
}

static void check_response(const wake_case *wake, double largest_angle, uint64_t *seed)
{
    etawake_plasma *plasma = case_plasma(wake);
    mode_batch batch = {.frame = 0.0};
    double complex expected[MODE_BATCH];
    for (int n = 0; n < 37; n++) {
        double complex k_x =
            random_log_uniform(seed, 0.01, 10) * cexp(I * random_uniform(seed, 0, largest_angle));
        double k_perp = random_log_uniform(seed, 0.01, 100);
        mode_batch_add(&batch, k_x, k_perp, k_x * wake->speed);
        expected[n] = scalar_response(&plasma->species[0], wake->speed, k_x, k_perp);
    }
    for (isa set = ISA_BASELINE; etawake_instruction_set((int)set) != NULL; set++) {
        (KERNEL_CHOOSE(dielectric_respond, set))(plasma->species, plasma->count, &batch);
        for (int n = 0; n < batch.count; n++) {
            if (!CHECK_CLOSE(cabs(mode_batch_response(&batch, n) / expected[n] - 1), 0.0, 1e-12)) {
                printf("# %s\n", wake->name);
            }
        }
    }
    etawake_plasma_free(plasma);
}

static void vector_response_matches_scalar_formulae(void)
{
    const wake_case ahead[] = {
        {"maxwellian", 4, {{IONS}}},
        {"fast", 100, {{IONS, .v_th_perp = 0.3}}},
        {"lorentzian", 3, {{IONS, .model = ETAWAKE_LORENTZIAN, .drift = -1}}},
        {"kappa", 30, {{IONS, .model = ETAWAKE_KAPPA, .kappa = 1.6}}},
        {"nearly maxwellian", 4, {{IONS, .model = ETAWAKE_KAPPA, .kappa = 80}}},
        {"bgk", 10, {{IONS, .collision_rate = 0.1}}},
        {"flow", 0, {{FLOW(5, 0.2)}}},
        {"fast flow", 0, {{FLOW(60, 1)}}},
    };
    const wake_case behind[] = {
        {"overtaking maxwellian", 1, {{IONS, .drift = 6}}},
        {"overtaking bgk", 1, {{IONS, .drift = 6, .collision_rate = 0.3}}},
        {"overtaking flow", 0, {{FLOW(-5, 0.2)}}},
    };
    uint64_t seed = 3;
    for (size_t n = 0; n < sizeof ahead / sizeof ahead[0]; n++) {
        check_response(&ahead[n], PI / 4, &seed);
        check_response(&ahead[n], 0.0, &seed);
    }
    for (size_t n = 0; n < sizeof behind / sizeof behind[0]; n++) {
        check_response(&behind[n], PI / 8, &seed);
    }
}

static double ratio_at(const wake_case *wake, double x, double y)
{
    etawake_plan *plan = case_plan(wake, (etawake_options){.tolerance = 1e-9});
    bool collides = wake->species[0].collision_rate > 0.0;
    CHECK(etawake_plan_method(plan) == (collides ? ETAWAKE_SPECTRAL : ETAWAKE_ROMBERG));
    solution found = solve_at(plan, 0, x, y);
    CHECK(found.status == 0);
    etawake_plan_free(plan);
    return found.ratio;
}

static void wake_tends_linearly_to_the_collisionless_one(void)
{
    wake_case wake = *case_named("transonic");
    double collisionless = ratio_at(&wake, -50, 5);
    wake.species[0].collision_rate = 1e-5;
    double change = ratio_at(&wake, -50, 5) - collisionless;
    CHECK(fabs(change) > 1e-5 && fabs(change) < 1e-2);
    wake.species[0].collision_rate = 1e-6;
    CHECK_CLOSE(ratio_at(&wake, -50, 5) - collisionless, change / 10, 1e-3 * fabs(change) / 10);
    wake.species[0].collision_rate = 1e-13;
    CHECK_CLOSE(ratio_at(&wake, -50, 5), collisionless, 2e-9);
}

static void reversed_flow_mirrors_the_wake(void)
{
    double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
    const wake_case wake = {
        "reversed", 0, {{FLOW(-5, 0.2)}, {.model = ETAWAKE_STATIC, .k_debye = 0.1}}};
    if (CHECK(reference_read("field_driven", rows) > 0)) {
        CHECK_CLOSE(ratio_at(&wake, -rows[0][0], rows[0][1]), rows[0][2], 1e-9);
    }
}

static etawake_code stability_of(wake_case wake)
{
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_error error;
    etawake_code code = etawake_plasma_check_stability(plasma, &error);
    CHECK(code == ETAWAKE_OK || strstr(error.message, "unstable") != NULL);
    etawake_plasma_free(plasma);
    return code;
}

static wake_case beams(double drift)
{
    return (wake_case){
        "beams", 0, {{IONS, .drift = drift, .collision_rate = 1e-7}, {IONS, .drift = -drift}}};
}

/* Equal Maxwellian beams grow from the drift 1.3069, where Re W = 0. */
static void rare_collisions_leave_the_two_stream_threshold(void)
{
    CHECK(stability_of(beams(1.30)) == ETAWAKE_OK);
    CHECK(stability_of(beams(1.31)) == ETAWAKE_UNSTABLE);
}

/* At nu = 0.1, the root of the dispersion relation that SciPy follows first grows at the drift
 * 7.550, near k = 0.06. */
static void fast_flow_with_few_collisions_is_unstable(void)
{
    CHECK(stability_of((wake_case){"", 0, {{FLOW(7.53, 0.1)}}}) == ETAWAKE_OK);
    CHECK(stability_of((wake_case){"", 0, {{FLOW(7.57, 0.1)}}}) == ETAWAKE_UNSTABLE);
    CHECK(stability_of((wake_case){"", 0, {{FLOW(-10, 1e-4)}}}) == ETAWAKE_UNSTABLE);
    CHECK(stability_of((wake_case){"", 0, {{FLOW(50, 0.4)}}}) == ETAWAKE_OK);
    CHECK(stability_of((wake_case){"", 0, {{FLOW(3, 1e-20)}}}) == ETAWAKE_OK);
    CHECK(case_plan(&(wake_case){"", 0, {{FLOW(20, 0.1)}}}, (etawake_options){0}) == NULL);
}

/* x + i (gap + a x^2 + b (y + c z)^2 + z^2), turned, has a zero in the box exactly if gap <= 0,
 * wherever the samples fall. */
static void a_box_with_a_zero_is_never_clear(void)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < 100000; trial++) {
        double zero[BOX_AXES];
        for (int axis = 0; axis < BOX_AXES; axis++) {
            zero[axis] = random_uniform(&seed, 0, 2);
        }
        double a = random_log_uniform(&seed, 0.01, 1);
        double b = random_log_uniform(&seed, 0.01, 100);
        double c = random_uniform(&seed, -1, 1);
        double gap = trial % 2 ? 100 * (1 + b) : -random_log_uniform(&seed, 1e-9, 1e-3);
        double complex turn = cexp(I * random_uniform(&seed, 0, 2 * PI));
        double complex values[BOX_SAMPLES];
        double sizes[BOX_SAMPLES];
        for (int n = 0; n < BOX_SAMPLES; n++) {
            const int index[BOX_AXES] = {n % 3, n / 3 % 3, n / 9};
            double x = index[0] - zero[0];
            double z = index[2] - zero[2];
            double y = index[1] - zero[1] + c * z;
            values[n] = turn * CMPLX(x, gap + a * x * x + b * y * y + z * z);
            sizes[n] = 1.0;
        }
        CHECK(box_judge(BOX_AXES, values, sizes).clear == (gap > 0));
        values[trial % BOX_SAMPLES] = CMPLX(NAN, NAN);
        CHECK(!box_judge(BOX_AXES, values, sizes).clear);
    }
}

static void the_check_decides_on_all_that_a_deck_accepts(void)
{
    uint64_t seed = first_seed();
    int verdicts[2] = {0, 0};
    for (int n = 0; n < (long_tests() ? 5000 : 100); n++) {
        wake_case wake = random_collisional_case(&seed);
        etawake_code code = stability_of(wake);
        verdicts[code == ETAWAKE_OK]++;
        if (!CHECK(code == ETAWAKE_OK || code == ETAWAKE_UNSTABLE)) {
            case_print(&wake);
        }
    }
    CHECK(verdicts[0] > 10 && verdicts[1] > 10);
}

/* With any limit on its work, the check gives the right verdict or says that it has none. */
static void the_check_says_when_it_cannot_decide(void)
{
    for (int unstable = 0; unstable < 2; unstable++) {
        etawake_plasma *plasma =
            case_plasma(&(wake_case){"", 0, {{FLOW(unstable ? 7.57 : 7.53, 0.1)}}});
        for (uint64_t limit = 0; limit < 1 << 22; limit = 16 * limit + 16) {
            etawake_growth slow = {0};
            etawake_error error;
            etawake_code code = marginal_modes_check(plasma, limit, &slow, &error);
            CHECK(code == ETAWAKE_UNSUPPORTED
                      ? strstr(error.message, "cannot decide") != NULL
                      : limit > 0 && code == (unstable ? ETAWAKE_UNSTABLE : ETAWAKE_OK));
        }
        etawake_plasma_free(plasma);
    }
}

/* With one beam's collisions, waves of k ~ nu/v_th grow below the collisionless threshold too. */
static void slow_growth_is_let_pass_and_told(void)
{
    for (int power = 3; power <= 9; power += 2) {
        wake_case wake = beams(1.2);
        double rate = wake.species[0].collision_rate = pow(10, -power);
        etawake_plasma *plasma = case_plasma(&wake);
        etawake_growth slow = {.size = sizeof slow};
        etawake_code code = etawake_plasma_find_growth(plasma, &slow, NULL);
        CHECK(code == (rate > 1e-6 ? ETAWAKE_UNSTABLE : ETAWAKE_OK));
        CHECK(code != ETAWAKE_OK ||
              (slow.rate > 0 && slow.rate < rate && slow.wavenumber < 1e3 * rate));
        etawake_plasma_free(plasma);
    }
}

/* NaN if it is refused. */
static double drag_of(wake_case wake, double k_max)
{
    etawake_plasma *plasma = case_plasma(&wake);
    double force = NAN;
    etawake_code code = etawake_plasma_drag(plasma, wake.speed, k_max, &force, NULL);
    etawake_plasma_free(plasma);
    return code == ETAWAKE_OK ? force : NAN;
}

static void drag_tends_to_the_collisionless_formula(void)
{
    const double speeds[] = {0.01, 1, 4, 10};
    const double forces[] = {-0.0109181703, -0.8585456070, -0.3667821351, -0.0689236148};
    for (int n = 0; n < 4; n++) {
        wake_case wake = {"", speeds[n], {{IONS, .collision_rate = 1e-7}}};
        CHECK_CLOSE(drag_of(wake, 100) / forces[n], 1.0, 1e-7);
    }
    /* A resonance narrower than rounding must not be skipped in silence. */
    CHECK(isnan(drag_of((wake_case){"", 100, {{IONS, .collision_rate = 1e-20}}}, 100)));
}

static void drag_matches_the_midpoint_rule(void)
{
    enum { STEPS = 400 };
    const double k_max = 6.0;
    const wake_case wake = {"", 1.5, {{.omega_p = 2, .v_th = 1, .collision_rate = 1.0}}};
    etawake_plasma *plasma = case_plasma(&wake);
    double sum = 0.0;
    for (int n = 0; n < STEPS * STEPS; n++) {
        int row = n / STEPS;
        double u = (row + 0.5) / STEPS;
        double k = (n % STEPS + 0.5) / STEPS * k_max;
        double complex response =
            4 * scalar_response(&plasma->species[0], wake.speed, k * u, k * sqrt(1 - u * u));
        sum += u * 2 * k * k * k * cimag(-1 / (k * k + response));
    }
    CHECK_CLOSE(drag_of(wake, k_max) / (-sum * k_max / (STEPS * STEPS) / PI), 1.0, 2e-5);
    etawake_plasma_free(plasma);
}

/* To first order in the drift, the two models have the same distribution. */
static void slow_flow_drags_like_a_drifting_maxwellian(void)
{
    double shifted = drag_of((wake_case){"", 1e-4, {{IONS, .collision_rate = 1e-3}}}, 50);
    CHECK_CLOSE(drag_of((wake_case){"", 0, {{FLOW(1e-4, 1e-3)}}}, 50) / shifted, 1.0, 1e-6);
    CHECK(shifted < 0.0 && drag_of((wake_case){"", 0, {{FLOW(0, 0.1)}}}, 50) == 0.0);
}

static void impossible_species_are_refused(void)
{
    etawake_plasma *plasma = etawake_plasma_new();
    const etawake_species refused[] = {
        {.size = sizeof(etawake_species), FLOW(5, 0.0)},
        {.size = sizeof(etawake_species), IONS, .v_th_perp = 2, .collision_rate = 0.1},
        {.size = sizeof(etawake_species), IONS, .model = ETAWAKE_LORENTZIAN, .collision_rate = 0.1},
    };
    for (int n = 0; n < 3; n++) {
        CHECK(etawake_plasma_add(plasma, &refused[n], NULL) == ETAWAKE_BAD_ARGUMENT);
    }
    etawake_plasma_free(plasma);
    CHECK(case_plan(&(wake_case){"moving", 1, {{FLOW(5, 0.2)}}}, (etawake_options){0}) == NULL);
}

int main(void)
{
    RUN(vector_response_matches_scalar_formulae);
    RUN(wake_tends_linearly_to_the_collisionless_one);
    RUN(reversed_flow_mirrors_the_wake);
    RUN(rare_collisions_leave_the_two_stream_threshold);
    RUN(fast_flow_with_few_collisions_is_unstable);
    RUN(a_box_with_a_zero_is_never_clear);
    RUN(the_check_decides_on_all_that_a_deck_accepts);
    RUN(the_check_says_when_it_cannot_decide);
    RUN(slow_growth_is_let_pass_and_told);
    RUN(drag_tends_to_the_collisionless_formula);
    RUN(drag_matches_the_midpoint_rule);
    RUN(slow_flow_drags_like_a_drifting_maxwellian);
    RUN(impossible_species_are_refused);
    return harness_finish();
}
