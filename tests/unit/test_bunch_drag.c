/* The drag on a Gaussian bunch, which needs no cut-off. */
#include <stdio.h>
#include <string.h>

#include "analysis/drag_doubts.h"
#include "analysis/range.h"
#include "base/constants.h"
#include "bunch_cases.h"
#include "math/exponential_integral.h"
#include "oracle.h"
#include "random_cases.h"

/* z exp(z) E_1(z) = z int_0^inf exp(-t) dt/(z + t), along a ray that keeps away from t = -z. */
static double complex plain_integral(double complex z)
{
    const double step = 0.05;
    double complex turn = cexp(I * carg(z) / 4);
    trapezoid sum = {0};
    for (int n = -1800; n < 90; n++) {
        double complex t = turn * exp(n * step);
        trapezoid_add(&sum, step * t * cexp(-t) / (z + t));
    }
    return z * trapezoid_sum(&sum);
}

static void the_exponential_integral_is_right_in_the_whole_plane(void)
{
    uint64_t seed = first_seed();
    for (int n = 0; n < 400; n++) {
        double size = n % 2 ? random_log_uniform(&seed, 1e-8, 1e4) : random_uniform(&seed, 1, 60);
        double complex z = size * cexp(I * random_uniform(&seed, -PI, PI));
        double complex expected = plain_integral(z);
        CHECK_CLOSE(cabs(exponential_integral_scaled(z) / expected - 1), 0.0, 3e-14);
        double on_cut =
            cimag(exponential_integral_scaled(CMPLX(-fmin(size, 600), copysign(0.0, cimag(z)))));
        CHECK_CLOSE(on_cut / (PI * fmin(size, 600) * exp(-fmin(size, 600))),
                    copysign(1.0, cimag(z)), 1e-14);
    }
}

/* -(k^2/2) exp(-k^2 sigma_x^2) exp(s) E_1(s) with s = k^2 sigma_perp^2, however faint that is. */
static void a_cold_fluid_has_its_closed_form(void)
{
    const wake_case fluid = {"fluid", 2, {{.omega_p = 3}}};
    const double k = 1.5;
    const double phases[] = {1e-12, 1e-3, 0.3, 1, 4, 7, 1e3, 1e6};
    for (int n = 0; n < COUNT(phases) * 6; n++) {
        double along = phases[n % 6];
        double s = pow(phases[n / 6], 2);
        double expected = -k * k / 2 * exp(-along * along) * creal(plain_integral(s)) / s;
        if (!CHECK_CLOSE(bunch_drag(&fluid, (bunch_size){along / k, sqrt(s) / k}).x / expected, 1.0,
                         1e-8)) {
            printf("# k sigma_x %g, k sigma_perp %g\n", along, sqrt(s));
        }
    }
}

/* The force on a bunch is the mean of its field over it. That is the field at the centre of a bunch
 * with sqrt 2 times its sizes, which the solver finds by another way. */
static bool is_the_central_field(const wake_case *wake, bunch_size size)
{
    const double tolerance = 1e-10;
    const bunch_size wider = {M_SQRT2 * size.along, M_SQRT2 * size.across};
    etawake_plan *plan = bunch_plan(wake, wider, tolerance, ETAWAKE_ELECTRIC);
    if (plan == NULL) {
        return false;
    }
    bunch_values centre = bunch_solve(plan, ETAWAKE_ELECTRIC, (vector3){0});
    etawake_plan_free(plan);
    double doubt = tolerance / pow(fmin(wider.along, wider.across), 2);
    double drag = vector_length(centre.field);
    vector3 force = bunch_drag(wake, size);
    if (centre.status == 0 && !CHECK_CLOSE(vector_length(vector_add(force, -1.0, centre.field)),
                                           0.0, 1e-6 * drag + 2 * doubt)) {
        printf("# sizes %.17g, %.17g: %.9g for %.9g\n", size.along, size.across, force.x,
               centre.field.x);
        case_print(wake);
    }
    return centre.status == 0 && doubt < 1e-5 * drag;
}

static wake_case draw_any_model(uint64_t *seed, int kind)
{
    return kind == 0   ? random_wide_case(seed)
           : kind == 1 ? random_collisional_case(seed)
           : kind == 2 ? random_magnetised_case(seed, false)
                       : random_fermi_case(seed, false);
}

static void every_model_agrees_with_the_wake(void)
{
    uint64_t seed = first_seed() + 50;
    const int wanted = long_tests() ? 100 : 4;
    int draws = 0;
    for (int judged = 0; judged < wanted && may_draw(&draws, wanted);) {
        wake_case wake = draw_any_model(&seed, judged % 4);
        double sigma = bunch_screening_length(&wake) * random_log_uniform(&seed, 1e-3, 3);
        judged += is_the_central_field(
            &wake, (bunch_size){sigma, sigma * random_log_uniform(&seed, 0.01, 100)});
    }
    printf("# %d judged, of %d drawn\n", wanted, draws);
}

static void a_tilted_bunch_is_pushed_sideways(void)
{
    const wake_case collisional = {
        "collisional", 2, {{.omega_p = 1, .v_th = 1, .collision_rate = 0.3}}};
    const wake_case fluid = {"fluid", 1, {{.omega_p = 1}}};
    const wake_case *const wakes[] = {&warm_plasma, &collisional, &fluid};
    const vector3 axes[] = {{0.6, 0.8, 0}, {-2.0 / 7, 3.0 / 7, 6.0 / 7}, {0, 0, 1}};
    const bunch_size sizes[] = {{2, 0.3}, {0.4, 1}, {0.5, 0.5}};
    for (int n = 0; n < 9; n++) {
        wake_case turned = case_turned(*wakes[n % 3], axes[(n + n / 3) % 3], 1.0);
        CHECK(is_the_central_field(&turned, sizes[n / 3]));
    }
    const wake_case turned = case_turned(warm_plasma, axes[0], 1.0);
    vector3 force = bunch_drag(&turned, sizes[0]);
    CHECK(vector_length(vector_cross(force, axes[0])) > 0.1 * vector_length(force));
}

/* A second stream of next to no density takes the axis of symmetry away, and little else. */
static void an_oblique_plasma_tends_to_the_symmetric_one(void)
{
    const bunch_size sizes[] = {{2, 0.1}, {0.1, 2}, {1e-4, 1e-4}, {10, 0.1}};
    for (int n = 0; n < COUNT(sizes); n++) {
        const wake_case symmetric =
            n % 2 ? case_turned(warm_plasma, (vector3){0.6, 0, 0.8}, 1.0) : warm_plasma;
        wake_case oblique = symmetric;
        oblique.species[2] = (etawake_species){.omega_p = 1e-6, .v_th = 5, .drift_y = 1};
        vector3 expected = bunch_drag(&symmetric, sizes[n]);
        vector3 apart = vector_add(bunch_drag(&oblique, sizes[n]), -1.0, expected);
        CHECK_CLOSE(vector_length(apart) / vector_length(expected), 0.0, 1e-6);
    }
}

/* S^2 acts on the logarithm as the cut-off exp(-gamma/2)/sigma does. */
static void a_tiny_bunch_has_the_drag_of_a_cut_off(void)
{
    const wake_case wakes[] = {
        warm_plasma,
        {"collisional", 2, {{.omega_p = 1, .v_th = 1, .collision_rate = 0.3}}},
        {"fermi", 2, {{.model = ETAWAKE_FERMI, .omega_p = 0.7, .v_fermi = 1, .k_fermi = 1}}}};
    const double sigma = 1e-9;
    for (int n = 0; n < COUNT(wakes); n++) {
        etawake_plasma *plasma = case_plasma(&wakes[n]);
        double expected = 0.0;
        CHECK(etawake_plasma_drag(plasma, wakes[n].speed,
                                  n == 2 ? INFINITY : exp(-EULER_GAMMA / 2) / sigma, &expected,
                                  NULL) == ETAWAKE_OK);
        CHECK_CLOSE(bunch_drag(&wakes[n], (bunch_size){sigma, sigma}).x / expected, 1.0, 1e-6);
        etawake_plasma_free(plasma);
    }
}

/* Two parts of one gas share its drag as their densities do. */
static void shares_add_up_and_leave_no_doubts(void)
{
    for (int collides = 0; collides < 2; collides++) {
        const wake_case wake = {"parts",
                                2,
                                {{.omega_p = 0.6, .v_th = 1, .collision_rate = 0.2 * collides},
                                 {.model = ETAWAKE_STATIC, .k_debye = 0.2},
                                 {.omega_p = 0.8, .v_th = 1, .collision_rate = 0.2 * collides}}};
        etawake_plasma *plasma = case_plasma(&wake);
        const stopping_task task = {plasma, wake.speed, .wants_shares = true, .bunch = {1.5, 0.2}};
        stopping_result found;
        CHECK(stopping_find(&task, &found, NULL) == ETAWAKE_OK);
        double whole = bunch_drag(&wake, task.bunch).x;
        CHECK_CLOSE(found.force.x / whole, 1.0, 1e-6);
        CHECK_CLOSE(found.shares[0].force.x / whole, 0.36, 1e-6);
        CHECK_CLOSE(found.shares[2].force.x / whole, 0.64, 1e-6);
        CHECK(found.shares[1].force.x == 0.0);
        drag_doubts doubts;
        CHECK(drag_doubts_find(&task, &found, &doubts, NULL) == ETAWAKE_OK);
        CHECK(isnan(doubts.cutoff) && isnan(doubts.waves) && isnan(doubts.screening) &&
              isnan(doubts.orbits) && isnan(doubts.recoil));
        etawake_plasma_free(plasma);
    }
}

static void the_range_follows_the_drag(void)
{
    const wake_case fluid = {"fluid", 1, {{.omega_p = 1}}};
    etawake_plasma *plasma = case_plasma(&fluid);
    const slowing_particle particle = {{plasma, .bunch = {0.8, 0.3}}, 1.0, 1.0, .final_speed = 1.0};
    const gauss_rule rule = gauss_rule_make();
    double expected = 0.0;
    for (int n = 0; n < NODES; n++) {
        double speed = 1 + rule.place[n];
        double s = pow(0.3 / speed, 2);
        expected += rule.weight[n] * 2 * pow(speed, 3) * exp(pow(0.8 / speed, 2)) * s /
                    creal(plain_integral(s));
    }
    double range = 0.0;
    CHECK(range_integrate(&particle, 1, &(double){2.0}, &range, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(range / expected, 1.0, 1e-5);
    etawake_plasma_free(plasma);
}

static void refuse(const wake_case *wake, bunch_size size, etawake_code code, const char *words)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_error error = {""};
    double force[3] = {0};
    CHECK(etawake_plasma_bunch_drag(plasma, wake->speed, size.along, size.across, force, &error) ==
          code);
    CHECK(strstr(error.message, words) != NULL);
    CHECK(etawake_plasma_bunch_drag(plasma, wake->speed, 1, 1, NULL, NULL) == ETAWAKE_BAD_ARGUMENT);
    etawake_plasma_free(plasma);
}

static void bad_requests_are_refused(void)
{
    refuse(&warm_plasma, (bunch_size){0, 0}, ETAWAKE_BAD_ARGUMENT, "needs a cut-off");
    refuse(&warm_plasma, (bunch_size){1, 0}, ETAWAKE_BAD_ARGUMENT, "a bunch needs both");
    refuse(&warm_plasma, (bunch_size){NAN, 1}, ETAWAKE_BAD_ARGUMENT, "a bunch needs both");
    const wake_case turned = case_turned(warm_plasma, (vector3){0, 1, 0}, 1.0);
    refuse(&turned, (bunch_size){1, 101}, ETAWAKE_UNSUPPORTED, "from 0.01 to 100");
    const wake_case streams = {
        "streams",
        0,
        {{.omega_p = 1, .v_th = 1, .drift = 3}, {.omega_p = 1, .v_th = 1, .drift = -3}}};
    refuse(&streams, (bunch_size){1, 1}, ETAWAKE_UNSTABLE, "unstable");
}

int main(void)
{
    RUN(the_exponential_integral_is_right_in_the_whole_plane);
    RUN(a_cold_fluid_has_its_closed_form);
    RUN(every_model_agrees_with_the_wake);
    RUN(a_tilted_bunch_is_pushed_sideways);
    RUN(an_oblique_plasma_tends_to_the_symmetric_one);
    RUN(a_tiny_bunch_has_the_drag_of_a_cut_off);
    RUN(shares_add_up_and_leave_no_doubts);
    RUN(the_range_follows_the_drag);
    RUN(bad_requests_are_refused);
    return harness_finish();
}
