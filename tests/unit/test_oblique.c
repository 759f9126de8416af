/* Plasmas with no axis of symmetry: their tables, drag, stability and refusals. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "plain_sphere.h"
#include "random_cases.h"
#include "solver/oblique/meridian.h"

#define IONS .omega_p = 1, .v_th = 1
#define ELECTRONS(k)                                                                               \
    {                                                                                              \
        .model = ETAWAKE_STATIC, .k_debye = (k)                                                    \
    }

/* The plasmas of tests/reference, with their drag at k_max = 100 by the same product rule. */
static const struct {
    wake_case wake;
    double drag[3];
} tables[] = {
    {{"oblique_axis",
      2,
      {{.omega_p = 1, .v_th = 0.7, .v_th_perp = 1.6, .axis = {1, 1, 0}}, ELECTRONS(0.2)}},
     {-0.614929986, -0.194230111, 0}},
    {{"oblique_cooler", 0.4, {{.omega_p = 1, .v_th = 0.1, .v_th_perp = 1, .axis = {3, 4, 0}}}},
     {-1.85428322, -1.56559746, 0}},
    {{"oblique_streams",
      2.5,
      {{.omega_p = 0.8, .v_th = 1, .drift_y = 0.8},
       {.omega_p = 0.6, .v_th = 1.3, .drift = 0.5, .drift_z = -1.2},
       ELECTRONS(0.4)}},
     {-0.56991578, 0.12730963, -0.10324392}},
};
enum { TABLES = sizeof tables / sizeof *tables };

static void each_instruction_set_meets_the_tables(void)
{
    for (int n = 0; n < 2 * TABLES * instruction_set_count(); n++) {
        const wake_case *wake = &tables[n / 2 % TABLES].wake;
        etawake_options options = {.tolerance = n % 2 == 0 ? 1e-6 : 1e-9,
                                   .instruction_set = etawake_instruction_set(n / (2 * TABLES))};
        double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
        int count = reference_read(wake->name, rows);
        etawake_plan *plan = case_plan(wake, options);
        CHECK(count == 16 && plan != NULL);
        for (int row = 0; row < count && plan != NULL; row++) {
            solution found = solve_in_space(plan, 0, vector_load(rows[row]));
            CHECK_CLOSE(found.ratio, rows[row][3], options.tolerance);
            CHECK(found.status == 0 && found.error <= options.tolerance);
        }
        etawake_plan_free(plan);
    }
}

/* A pass whose nodes are all alike, against the scalar eta. Returns the error over the claim. */
static double judge_integrand(isa set, const eta_powers *powers, const ring_level *level,
                              double complex beta, double t)
{
    const wake_point point = {UNIT_X, 1.0, true, .level = level, .powers = powers};
    double complex phi = beta * beta;
    arc_pass pass = {FIRST_INTERVALS, .step = 1.0 / FIRST_INTERVALS};
    meridian_nodes nodes = {.count = FIRST_INTERVALS};
    for (int n = 0; n < FIRST_INTERVALS; n++) {
        pass.weight[n] = pass.step;
        nodes.sine[n] = t;
        nodes.cosine[n] = sqrt(1 - t * t);
        nodes.re[n] = creal(phi);
        nodes.im[n] = cimag(phi);
        nodes.size[n] = cabs(phi);
    }
    arc_sums sums = {.cut = NAN};
    meridian_waves waves;
    KERNEL_CHOOSE(meridian_kernels, set)->sum_wake(&point, &pass, &nodes, &sums, &waves);
    double weight = nodes.cosine[0] / (PI * PI);
    double value = NODE_CLASSES * sums.classes[0][0] - weight * cimag(beta * etawake_eta(beta * t));
    double slope = NODE_CLASSES * sums.classes[2][0] / nodes.cosine[0] +
                   weight * cimag(phi * etawake_eta_prime(beta * t));
    return worse_error(fabs(value) / sums.error[POTENTIAL], fabs(slope) / sums.error[FIELD]);
}

static void the_integrand_keeps_the_error_that_it_claims(void)
{
    uint64_t seed = first_seed();
    double worst = 0.0;
    eta_powers powers[2] = {0}; /* with the second, every node takes the other series */
    eta_powers_fill(powers);
    for (int n = 0; n < (long_tests() ? 3000000 : 60000); n++) {
        double complex beta =
            random_log_uniform(&seed, 1e-4, 1e4) * cexp(I * random_uniform(&seed, -PI / 2, PI / 2));
        double t = random_uniform(&seed, -0.99, 0.99);
        worst = worse_error(worst, judge_integrand((isa)(n / RING_LEVELS % instruction_set_count()),
                                                   &powers[n % 7 < 3],
                                                   &ring_levels[n % RING_LEVELS], beta, t));
    }
    printf("# largest error over the claim: %.3g\n", worst);
    CHECK(worst <= 1.0);
}

static void the_drag_meets_the_tables(void)
{
    for (int n = 0; n < TABLES; n++) {
        etawake_plasma *plasma = case_plasma(&tables[n].wake);
        double speed = tables[n].wake.speed;
        double force[3] = {NAN, NAN, NAN};
        double along_x = NAN;
        CHECK(etawake_plasma_drag_vector(plasma, speed, 100, force, NULL) == ETAWAKE_OK);
        CHECK(etawake_plasma_drag(plasma, speed, 100, &along_x, NULL) == ETAWAKE_OK);
        CHECK(along_x == force[0]);
        for (int axis = 0; axis < 3; axis++) {
            CHECK_CLOSE(force[axis], tables[n].drag[axis], 1e-8);
        }
        etawake_plasma_free(plasma);
    }
}

static void each_share_meets_plain_quadrature(void)
{
    uint64_t seed = first_seed();
    int judged = 0;
    for (int draw = 0; draw < (long_tests() ? 200 : 6); draw++) {
        wake_case wake = random_oblique_case(&seed, 2);
        double k_max[CASE_SPECIES];
        for (int n = 0; n < CASE_SPECIES; n++) {
            k_max[n] = random_log_uniform(&seed, 10, 1e4);
        }
        etawake_plasma *plasma = case_plasma(&wake);
        double found[CASE_SPECIES][3] = {{0}};
        etawake_code code =
            etawake_plasma_drag_share_vectors(plasma, wake.speed, k_max, *found, NULL);
        etawake_plasma_free(plasma);
        if (code == ETAWAKE_UNSTABLE || !CHECK(code == ETAWAKE_OK)) {
            continue;
        }
        vector3 coarse[CASE_SPECIES] = {{0}};
        vector3 fine[CASE_SPECIES] = {{0}};
        plain_drag(&wake, k_max, 3, coarse);
        plain_drag(&wake, k_max, 5, fine);
        for (int n = 0; n < CASE_SPECIES; n++) {
            double doubt = vector_length(vector_add(fine[n], -1, coarse[n]));
            double size = vector_length(fine[n]);
            judged += size > 0 && doubt < 1e-7 * size;
            if (!CHECK_CLOSE(vector_length(vector_add(fine[n], -1, vector_load(found[n]))), 0,
                             1e-7 * size + doubt)) {
                case_print(&wake);
            }
        }
    }
    CHECK(judged >= 4);
}

static etawake_code stability_of(const wake_case *wake)
{
    etawake_plasma *plasma = case_plasma(wake);
    etawake_code code = etawake_plasma_check_stability(plasma, NULL);
    etawake_plasma_free(plasma);
    return code;
}

/* Two equal streams at +-d turn unstable along n where n.d is 1.30693 times their width along n.
 * The largest such ratio is (d.T^-1.d)^(1/2), for the tensor T of squared thermal speeds, and its
 * direction is neither the drift's nor the axis. */
static void streams_turn_unstable_in_whichever_direction_is_worst(void)
{
    uint64_t seed = first_seed();
    for (int draw = 0; draw < (long_tests() ? 2000 : 30); draw++) {
        vector3 axis = random_direction(&seed);
        vector3 drift = random_direction(&seed);
        double across = random_log_uniform(&seed, 0.01, 100);
        double along = vector_dot(drift, axis);
        double ratio = hypot(along, vector_length(vector_add(drift, -along, axis)) / across);
        bool grows = draw % 2 == 0;
        drift = vector_scale(drift, 1.30693 * (grows ? 1.001 : 0.999) / ratio);
        wake_case wake = {.speed = 1};
        for (int n = 0; n < 2; n++, drift = vector_scale(drift, -1)) {
            wake.species[n] = (etawake_species){IONS,
                                                .v_th_perp = across,
                                                .drift = drift.x,
                                                .drift_y = drift.y,
                                                .drift_z = drift.z,
                                                .axis = {axis.x, axis.y, axis.z}};
        }
        if (!CHECK(stability_of(&wake) == (grows ? ETAWAKE_UNSTABLE : ETAWAKE_OK))) {
            case_print(&wake);
        }
    }
}

static void streams_across_the_motion_are_unstable_too(void)
{
    wake_case wake = {.speed = 3, .species = {{IONS, .drift_z = 1.4}, {IONS, .drift_z = -1.4}}};
    CHECK(stability_of(&wake) == ETAWAKE_UNSTABLE);
    CHECK(case_plan(&wake, (etawake_options){0}) == NULL);
}

static void expect_refusal(etawake_species second, etawake_options options, const char *reason)
{
    wake_case wake = {.speed = 2, .species = {{IONS, .drift_y = 0.5}, second}};
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_plan *plan = NULL;
    etawake_error error = {""};
    options.size = sizeof options;
    options.speed = wake.speed;
    if (!CHECK(etawake_plan_new(plasma, &options, &plan, &error) == ETAWAKE_UNSUPPORTED &&
               strstr(error.message, "symmetry") && strstr(error.message, reason))) {
        printf("# %s: %s\n", reason, error.message);
    }
    etawake_plan_free(plan);
    etawake_plasma_free(plasma);
}

static void what_cannot_be_solved_is_refused_with_the_reason(void)
{
    const etawake_species plain = {IONS};
    const etawake_options any = {0};
    expect_refusal((etawake_species){IONS, .collision_rate = 0.1}, any, "collisions");
    expect_refusal((etawake_species){IONS, .omega_c = 1},
                   (etawake_options){.fields = ETAWAKE_DENSITY}, "magnetic field");
    expect_refusal((etawake_species){.omega_p = 1}, any, "zero temperature");
    expect_refusal(
        (etawake_species){
            .model = ETAWAKE_FERMI, .omega_p = 1, .v_fermi = 9, .k_fermi = 9, .theta = 1},
        any, "degenerate");
    expect_refusal(plain, (etawake_options){.method = ETAWAKE_SPECTRAL}, "spectral");
    expect_refusal(plain, (etawake_options){.method = ETAWAKE_CLASSIC}, "classic");
    expect_refusal(plain, (etawake_options){.fields = ETAWAKE_DENSITY}, "density");
}

static solution converged_sphere(const wake_case *wake, vector3 at)
{
    solution coarse = plain_sphere(wake, at, 4);
    solution fine = plain_sphere(wake, at, 5);
    CHECK_CLOSE(fabs(fine.ratio - coarse.ratio) + fabs(fine.r2_ex - coarse.r2_ex) +
                    fabs(fine.r2_ey - coarse.r2_ey) + fabs(fine.r2_ez - coarse.r2_ez),
                0, 1e-9);
    return fine;
}

static void extrema_lie_along_the_mean_flow(void)
{
    const wake_case *wake = &tables[2].wake;
    const vector3 flow = vector_unit((vector3){0.64 * -2.5 + 0.36 * -2, 0.64 * 0.8, 0.36 * -1.2});
    etawake_plasma *plasma = case_plasma(wake);
    etawake_extrema found = {.size = sizeof found};
    CHECK(etawake_plasma_extrema(plasma, wake->speed, 1e-8, &found, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    CHECK_CLOSE(vector_length(vector_add(flow, -1, vector_load(found.direction))), 0, 1e-15);
    const double distances[] = {found.minimum_distance, found.maximum_distance};
    const double potentials[] = {found.minimum_phi, found.maximum_phi};
    CHECK(found.minimum_phi < 0 && distances[0] < distances[1]);
    CHECK_CLOSE(found.minimum_x, flow.x * distances[0], 1e-13);
    for (int n = 0; n < 2; n++) {
        solution there = converged_sphere(wake, vector_scale(flow, distances[n]));
        CHECK_CLOSE(potentials[n] * distances[n], there.ratio, 1e-8);
        CHECK_CLOSE(vector_dot(flow, (vector3){there.r2_ex, there.r2_ey, there.r2_ez}), 0, 1e-6);
    }
}

static void the_force_on_a_second_charge_is_the_field(void)
{
    const wake_case *wake = &tables[2].wake;
    const double positions[] = {0, 0, 0, -3, 1, 2};
    const double charges[] = {2, 3};
    double found[2][3] = {{NAN}, {NAN}};
    etawake_plan *plan =
        case_plan(wake, (etawake_options){.tolerance = 1e-8, .fields = ETAWAKE_ELECTRIC});
    etawake_forces forces = {sizeof forces, .forces = *found};
    CHECK(etawake_plan_forces(
              plan,
              &(etawake_charges){sizeof(etawake_charges), 2, positions, charges, .threads = 1},
              &forces, NULL) == ETAWAKE_OK);
    for (int n = 0; n < 2; n++) {
        solution field =
            converged_sphere(wake, vector_scale(vector_load(positions + 3), 2 * n - 1));
        CHECK_CLOSE(found[n][0], 6 * field.r2_ex / 14, 1e-8);
        CHECK_CLOSE(found[n][1], 6 * field.r2_ey / 14, 1e-8);
        CHECK_CLOSE(found[n][2], 6 * field.r2_ez / 14, 1e-8);
    }
    etawake_table *table = NULL;
    etawake_error error = {""};
    CHECK(etawake_table_new(plan, &(etawake_table_options){.size = sizeof(etawake_table_options)},
                            &table, &error) == ETAWAKE_UNSUPPORTED &&
          strstr(error.message, "symmetry"));
    etawake_plan_free(plan);
}

int main(void)
{
    RUN(each_instruction_set_meets_the_tables);
    RUN(the_integrand_keeps_the_error_that_it_claims);
    RUN(the_drag_meets_the_tables);
    RUN(each_share_meets_plain_quadrature);
    RUN(streams_turn_unstable_in_whichever_direction_is_worst);
    RUN(streams_across_the_motion_are_unstable_too);
    RUN(what_cannot_be_solved_is_refused_with_the_reason);
    RUN(extrema_lie_along_the_mean_flow);
    RUN(the_force_on_a_second_charge_is_the_field);
    return harness_finish();
}
