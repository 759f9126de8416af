/* Random plasmas whose growth is accepted: no wave outgrows the key, and the wake and the drag are
 * the integrals over real k. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "oracle.h"
#include "plain_dielectric.h"
#include "plain_sphere.h"
#include "plain_transform.h"
#include "plasma/plasma.h"
#include "problem_cases.h"
#include "random_cases.h"

#define TOLERANCE 1e-6
#define K_MAX 5.0
#define MOST_PHASE 300.0 /* that the oracle follows */

/* Only the last two have plasmas of any scale, of which only the wake is judged. */
typedef enum family {
    DRIVEN,
    PLAIN_BEAM,
    COLLISIONAL_BEAM,
    MAGNETISED_BEAM,
    BEAM_IN_FERMI_GAS,
    WIDE,
    WIDE_COLLISIONAL
} family;

typedef struct tally {
    int unstable;
    int accepted;
    int undecided;
    int judged;
    int flagged;
    double worst; /* over the tolerance */
    double worst_drag;
} tally;

static wake_case draw_flow(uint64_t *seed, double sense)
{
    wake_case wake = {"", .species = {{.model = ETAWAKE_FIELD_DRIVEN, .omega_p = 1, .v_th = 1},
                                      {.model = ETAWAKE_STATIC}}};
    wake.species[0].drift = sense * random_log_uniform(seed, 8, 40);
    wake.species[0].collision_rate = random_log_uniform(seed, 0.02, 0.2);
    wake.species[1].k_debye = random_log_uniform(seed, 0.003, 0.1);
    return wake;
}

static wake_case draw_case(uint64_t *seed, family kind)
{
    double sense = copysign(1.0, random_uniform(seed, -1, 1));
    if (kind == DRIVEN || kind >= WIDE) {
        return kind == DRIVEN ? draw_flow(seed, sense)
               : kind == WIDE ? random_wide_case(seed)
                              : random_collisional_case(seed);
    }
    wake_case wake = {"", random_uniform(seed, 0, 10), {{.omega_p = 1, .v_th = 1}}};
    etawake_species *bulk = &wake.species[0];
    etawake_species *beam = &wake.species[1];
    if (kind == BEAM_IN_FERMI_GAS) {
        *bulk = (etawake_species){
            .model = ETAWAKE_FERMI, .omega_p = 1, .v_fermi = 1, .k_fermi = 1, .theta = 0.5};
    }
    bulk->collision_rate = kind != PLAIN_BEAM ? random_log_uniform(seed, 0.003, 0.1) : 0;
    bulk->omega_c = beam->omega_c = kind == MAGNETISED_BEAM ? random_log_uniform(seed, 1, 3) : 0;
    beam->omega_p = random_log_uniform(seed, 0.05, 0.5);
    beam->v_th = random_log_uniform(seed, 0.3, 2);
    beam->drift = sense * random_uniform(seed, 3, 8);
    beam->collision_rate = bulk->collision_rate * random_log_uniform(seed, 0.1, 2);
    wake.species[2].model = ETAWAKE_STATIC;
    wake.species[2].k_debye = random_log_uniform(seed, 0.003, 0.1);
    return wake;
}

/* k^2 + P at a real k, with omega in the charge's frame. */
static double complex dielectric_at(const etawake_plasma *plasma, double speed, double k, double u,
                                    double complex omega)
{
    mode_batch batch;
    mode_batch_start(&batch, speed, false);
    mode_batch_add(&batch, k * u, k * sqrt(1 - u * u), omega);
    (KERNEL_CHOOSE(dielectric_respond, isa_best()))(plasma->species, plasma->count, &batch);
    return k * k + mode_batch_response(&batch, 0);
}

/* ---- Faster waves ---- */

/* By the argument principle, along Im omega = rate. Steps are short enough to see each zero that is
 * not much nearer to that line than the line is to the real axis. */
static int count_faster(const etawake_plasma *plasma, double k, double u, double rate)
{
    const double reach = 5 + 60 * k;
    double omega = -reach;
    double step = rate;
    double complex last = dielectric_at(plasma, 0.0, k, u, CMPLX(omega, rate));
    double winding = carg(last);
    for (int n = 0; omega < reach && CHECK(n < 1000000); n++) {
        double complex next = dielectric_at(plasma, 0.0, k, u, CMPLX(omega + step, rate));
        bool is_short = cabs(next - last) < 0.4 * cabs(last);
        winding += is_short ? carg(next / last) : 0.0;
        omega += is_short ? step : 0.0;
        last = is_short ? next : last;
        step = is_short ? fmin(1.5 * step, 0.1 + 0.3 * k) : step / 3;
    }
    return (int)lround((winding - carg(last)) / (2 * PI));
}

static bool check_growth(const wake_case *wake, etawake_problem *problem, double key,
                         uint64_t *seed)
{
    const char *warning = problem_record_of(problem, "accepted_growth").text;
    double rate = NAN;
    double k = NAN;
    etawake_problem_get(problem, "growth_rate", &rate, NULL);
    etawake_problem_get(problem, "growth_wavenumber", &k, NULL);
    bool held = CHECK(warning != NULL && rate < key && key < 1.16 * rate &&
                      plain_growth_confirms(wake, warning));
    etawake_plasma *plasma = case_plasma(wake);
    for (int n = 0; held && n < (long_tests() ? 200 : 20); n++) {
        double spread = n % 2 == 0 ? 1.5 : 20;
        double other = k * random_log_uniform(seed, 1 / spread, spread);
        held = CHECK(count_faster(plasma, other, cos(random_uniform(seed, 0, 1.5)), key) == 0);
    }
    etawake_plasma_free(plasma);
    return held;
}

/* ---- The drag ---- */

typedef struct drag_sum {
    const etawake_plasma *plasma;
    double speed;
    gauss_rule rule;
    double error; /* that a halving may make */
    double u;     /* of the integral over k that is under way, or else 0 */
} drag_sum;

static double integrate(drag_sum *sum, double high);

static double gauss_panel(drag_sum *sum, double low, double high)
{
    double total = 0.0;
    for (int n = 0; n < NODES; n++) {
        double at = low + (high - low) * sum->rule.place[n];
        drag_sum inner = *sum;
        inner.u = at;
        inner.error /= 30;
        total +=
            sum->rule.weight[n] *
            (sum->u == 0.0
                 ? at * integrate(&inner, K_MAX)
                 : pow(at, 3) * cimag(1 / dielectric_at(sum->plasma, sum->speed, at, sum->u, 0)));
    }
    return (high - low) * total;
}

/* NaN if it does not settle. */
static double refine(drag_sum *sum, double low, double high, double whole, int depth)
{
    double middle = (low + high) / 2;
    double halves[2] = {gauss_panel(sum, low, middle), gauss_panel(sum, middle, high)};
    if (!(fabs(halves[0] + halves[1] - whole) > sum->error)) {
        return halves[0] + halves[1];
    }
    return depth == 24 ? NAN
                       : refine(sum, low, middle, halves[0], depth + 1) +
                             refine(sum, middle, high, halves[1], depth + 1);
}

static double integrate(drag_sum *sum, double high)
{
    const double ends[] = {0.0, high / 64, high / 8, high};
    double total = 0.0;
    for (int n = 0; n < 3; n++) {
        total += refine(sum, ends[n], ends[n + 1], gauss_panel(sum, ends[n], ends[n + 1]), 0);
    }
    return total;
}

/* Without collisions the integral over k has a closed form, and its resonances may have no width.
 */
static double reference_drag(const wake_case *wake, double size)
{
    if (wake->species[0].collision_rate == 0.0) {
        const double k_max[CASE_SPECIES] = {K_MAX, K_MAX, K_MAX};
        vector3 shares[CASE_SPECIES] = {0};
        plain_drag(wake, k_max, 8, shares);
        return shares[0].x + shares[1].x;
    }
    etawake_plasma *plasma = case_plasma(wake);
    drag_sum sum = {plasma, wake->speed, gauss_rule_make(), .error = 1e-8 * size};
    double force = 2 / PI * integrate(&sum, 1.0);
    etawake_plasma_free(plasma);
    return force;
}

static bool check_drag(const wake_case *wake, etawake_problem *problem, tally *counts)
{
    double force = NAN;
    CHECK(etawake_problem_get(problem, "drag_force", &force, NULL) == ETAWAKE_OK);
    double error = fabs(reference_drag(wake, fabs(force)) / force - 1);
    counts->worst_drag = worse_error(counts->worst_drag, error);
    return CHECK_CLOSE(error, 0.0, 1e-6);
}

/* ---- The wake ---- */

static solution solve_by(etawake_problem *problem, const char *method, double x, double y)
{
    etawake_plan *plan = NULL;
    etawake_problem_set_text(problem, "solver.method", method, NULL);
    solution found = {.status = 1};
    if (CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK &&
              etawake_problem_plan(problem, NULL, 0, &plan, NULL) == ETAWAKE_OK)) {
        found = solve_at(plan, ETAWAKE_ELECTRIC, x, y);
    }
    etawake_plan_free(plan);
    return found;
}

/* Its status is 0 if it is good to a third of the tolerance. Without collisions, eta is the
 * integral over real k, and romberg stands in for the oracle where the waves are too many. */
static solution solve_on_axis(const wake_case *wake, etawake_problem *problem, bool by_eta,
                              double x, double y)
{
    if (by_eta && oracle_phase(wake, x, y) > MOST_PHASE) {
        return solve_by(problem, "romberg", x, y);
    }
    plain_errors errors = {0};
    double others[2] = {0.0, 0.0};
    solution plain = by_eta ? oracle_point(wake, x, y, others)
                            : plain_transform_on_axis(wake, x, y, TOLERANCE / 10, &errors);
    plain.status = !(errors.ratio + errors.field + others[1] < TOLERANCE / 3);
    return plain;
}

static bool check_wake(const wake_case *wake, etawake_problem *problem, uint64_t *seed,
                       tally *counts)
{
    static const char *const methods[] = {"spectral", "romberg"};
    const char *usual = "";
    etawake_problem_get_text(problem, "method", &usual, NULL);
    bool by_eta = strcmp(usual, "romberg") == 0;
    double x = case_screening_length(wake) * random_uniform(seed, -8, 8);
    double y = case_screening_length(wake) * random_uniform(seed, 0.5, 3);
    solution plain = solve_on_axis(wake, problem, by_eta, x, y);
    bool held = true;
    for (int n = 0; n <= by_eta && plain.status == 0; n++) {
        solution found = solve_by(problem, methods[n], x, y);
        double error = worse_error(fabs(found.ratio - plain.ratio),
                                   hypot(found.r2_ex - plain.r2_ex, found.r2_ey - plain.r2_ey));
        held &= found.status != 0 || CHECK_CLOSE(error, 0.0, TOLERANCE);
        counts->worst = worse_error(counts->worst, found.status == 0 ? error / TOLERANCE : 0.0);
        counts->judged += n == 0 && found.status == 0;
        counts->flagged += found.status != 0;
    }
    return held;
}

/* The rate that its refusal advises, or 0. */
static double advice_for(etawake_problem *problem, tally *counts)
{
    etawake_error error;
    if (etawake_problem_resolve(problem, &error) != ETAWAKE_UNSTABLE) {
        return 0.0;
    }
    counts->unstable++;
    double rate = problem_advised_growth(error.message);
    if (rate == 0.0) {
        etawake_problem_set(problem, "solver.accept_growth", 1e3, NULL);
        CHECK(etawake_problem_resolve(problem, &error) == ETAWAKE_UNSTABLE &&
              strstr(error.message, "accept_growth cannot help") != NULL);
        counts->undecided += strstr(error.message, "did not finish") != NULL;
    }
    return rate;
}

static void check_family(family kind, int wanted)
{
    uint64_t seed = first_seed() + kind;
    tally counts = {0};
    for (int draws = 0; counts.accepted < wanted && may_draw(&draws, wanted);) {
        wake_case wake = draw_case(&seed, kind);
        etawake_problem *problem = problem_of_case(&wake);
        etawake_problem_set(problem, "particle.k_max", K_MAX, NULL);
        etawake_problem_set_text(problem, "run.fields", "electric", NULL);
        double key = advice_for(problem, &counts);
        etawake_problem_set(problem, "solver.accept_growth", key, NULL);
        if (key > 0.0 && CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK)) {
            counts.accepted++;
            if (!check_wake(&wake, problem, &seed, &counts) ||
                (kind < WIDE && !(check_growth(&wake, problem, key, &seed) &&
                                  check_drag(&wake, problem, &counts)))) {
                case_print(&wake);
            }
        }
        etawake_problem_free(problem);
    }
    printf("# %d unstable, %d accepted, %d undecided; %d points judged, %d flagged; the largest "
           "error is %.2g of the tolerance, and %.2g in the drag\n",
           counts.unstable, counts.accepted, counts.undecided, counts.judged, counts.flagged,
           counts.worst, counts.worst_drag);
    CHECK(2 * counts.judged >= wanted);
}

static void beams_without_collisions(void)
{
    check_family(PLAIN_BEAM, long_tests() ? 60 : 3);
}

static void beams_with_collisions(void)
{
    check_family(COLLISIONAL_BEAM, long_tests() ? 40 : 3);
}

static void field_driven_flows(void)
{
    check_family(DRIVEN, 12);
}

static void beams_along_a_magnetic_field(void)
{
    check_family(MAGNETISED_BEAM, 4);
}

static void beams_in_a_fermi_gas(void)
{
    check_family(BEAM_IN_FERMI_GAS, 10);
}

static void plasmas_of_any_scale(void)
{
    check_family(WIDE, 30);
    check_family(WIDE_COLLISIONAL, 20);
}

int main(void)
{
    RUN(beams_without_collisions);
    RUN(beams_with_collisions);
    if (long_tests()) { /* test_accepted_runs.py always judges one field-driven flow */
        RUN(plasmas_of_any_scale);
        RUN(beams_in_a_fermi_gas);
        RUN(field_driven_flows);
        RUN(beams_along_a_magnetic_field);
    }
    return harness_finish();
}
