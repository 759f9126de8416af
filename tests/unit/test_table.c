/* A table of forces keeps its tolerance near and far, and within its memory. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "force_cases.h"
#include "random_cases.h"

/* The error of one pair in tolerances, or 0 if either side flags it. It counts the forces that came
 * from a cell. */
static double pair_error(const etawake_plan *exact, const etawake_table *table, double tolerance,
                         double x, double y, int *tabled)
{
    static cluster pair = {.charges = {1, 1}};
    pair.places[0][0] = x;
    pair.places[0][2] = y;
    CHECK(add_up(NULL, table, 2, 1, &pair, NULL) == ETAWAKE_OK);
    double worst = 0;
    for (int i = 0, sign = 1; i < 2 && pair.cause[0] + pair.cause[1] == 0; i++, sign = -1) {
        solution expected = solve_at(exact, ETAWAKE_ELECTRIC, sign * x, y);
        if (expected.status == 0) {
            double r2 = x * x + y * y;
            worst = worse_error(worst, fabs(r2 * pair.forces[i][0] - expected.r2_ex));
            worst = worse_error(worst, fabs(sign * r2 * pair.forces[i][2] - expected.r2_ey));
            *tabled += pair.sums.solved_pairs == 0;
        }
    }
    return worst / tolerance;
}

/* A third of the points are near the axis, and a third near the plane x = 0. */
static double error_at_random(const etawake_plan *exact, const etawake_table *table,
                              double tolerance, double r, int point, uint64_t *seed, int *tabled)
{
    double off = point % 3 == 0 ? random_uniform(seed, 0, 1.5) : random_log_uniform(seed, 1e-7, 1);
    double along = point % 3 == 1 ? sin(off) : cos(off);
    double across = point % 3 == 1 ? cos(off) : sin(off);
    return pair_error(exact, table, tolerance, r * along, r * across, tabled);
}

static wake_case (*const families[])(uint64_t *) = {random_case, random_wide_case,
                                                    random_collisional_case};

/* A cold wake could go on refining up to the default size. */
static size_t test_bytes(void)
{
    return long_tests() ? 1 << 19 : 0;
}

static void a_table_keeps_its_tolerance(void)
{
    const int plasmas = long_tests() ? 150 : 3;
    double worst = 0;
    int tabled = 0;
    for (int n = 0; n < plasmas; n++) {
        uint64_t seed = first_seed() + (uint64_t)n;
        wake_case wake = families[n % 3](&seed);
        double tolerance = random_log_uniform(&seed, long_tests() ? 1e-7 : 1e-3, 0.1);
        double radius =
            random_log_uniform(&seed, 0.1, long_tests() ? 20 : 3) * case_screening_length(&wake);
        etawake_plan *exact = field_plan(&wake, ETAWAKE_AUTOMATIC, tolerance / 100);
        if (exact == NULL) {
            continue;
        }
        etawake_table_info info;
        etawake_table *table = table_of(
            exact,
            (etawake_table_options){
                .radius = radius, .tolerance = tolerance, .threads = 2, .max_bytes = test_bytes()},
            &info);
        CHECK(info.error <= tolerance && info.reach == radius && info.layer_reach == radius);
        double error = 0;
        for (int point = 0; point < (n % 3 == 2 ? 12 : 200); point++) {
            double r = radius * (point % 4 == 0 ? random_log_uniform(&seed, 1e-6, 1)
                                                : random_uniform(&seed, 0.01, 1.05));
            error = worse_error(error,
                                error_at_random(exact, table, tolerance, r, point, &seed, &tabled));
        }
        if (!CHECK(error <= 1)) {
            printf("# seed %d: %g tolerances of %g, radius %g\n", n, error, tolerance, radius);
            case_print(&wake);
        }
        worst = worse_error(worst, error);
        etawake_table_free(table);
        etawake_plan_free(exact);
    }
    printf("# %d forces from tables, worst %.2f tolerances\n", tabled, worst);
    CHECK(tabled > 50 * plasmas);
}

/* Without its plan, so that pairs which it does not hold take no time. */
static etawake_table *alone(etawake_table *table)
{
    static char bytes[1 << 21];
    size_t size = sizeof bytes;
    etawake_table *copy = NULL;
    CHECK(etawake_table_save(table, NULL, bytes, &size, NULL) == ETAWAKE_OK);
    CHECK(etawake_table_load(bytes, size, NULL, &copy, NULL) == ETAWAKE_OK);
    etawake_table_free(table);
    return copy;
}

/* The spectral method takes seconds for a point that is far from the charge. */
static void its_far_part_keeps_it_too(void)
{
    const int plasmas = long_tests() ? 90 : 3;
    double worst = 0;
    int tabled = 0;
    int wide = 0;
    for (int n = 0; n < plasmas; n++) {
        uint64_t seed = first_seed() + 1000 + (uint64_t)n;
        wake_case wake = families[n % 3](&seed);
        double tolerance = random_log_uniform(&seed, long_tests() ? 1e-6 : 3e-3, 0.1);
        etawake_plan *exact = field_plan(&wake, ETAWAKE_AUTOMATIC, tolerance / 30);
        if (exact == NULL) {
            continue;
        }
        etawake_table_info info;
        etawake_table *table = alone(table_of(
            exact, (etawake_table_options){.tolerance = tolerance, .max_bytes = 1 << 20}, &info));
        bool shares = etawake_plan_method(exact) == ETAWAKE_SPECTRAL;
        double error = 0;
        for (int point = 0; point < (!shares ? 150 : long_tests() ? 12 : 6); point++) {
            double r = info.radius * random_log_uniform(&seed, 1, shares ? 20 : 1000);
            error = worse_error(error,
                                error_at_random(exact, table, tolerance, r, point, &seed, &tabled));
        }
        if (!CHECK(error <= 1 && info.error <= tolerance)) {
            printf("# seed %d: %g tolerances of %g\n", n, error, tolerance);
            case_print(&wake);
        }
        wide += isinf(info.layer_reach) != 0;
        worst = worse_error(worst, error);
        etawake_table_free(table);
        etawake_plan_free(exact);
    }
    printf("# %d far forces, worst %.2f tolerances; %d of %d tables hold any layer\n", tabled,
           worst, wide, plasmas);
    CHECK(tabled > 30 * plasmas);
}

/* Its waves are all but undamped, so they fill a cone that no table can hold. */
static void a_layer_of_any_width_needs_no_solver(void)
{
    static cluster layer;
    wake_case cool = argon;
    cool.species[0].v_th = 0.09;
    etawake_plan *plan = field_plan(&cool, ETAWAKE_ROMBERG, 1e-5);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.tolerance = 1e-3}, &info);
    CHECK(isinf(info.layer_reach) && isfinite(info.reach) && info.reach >= info.radius);
    CHECK_CLOSE(info.layer_thickness, 2 * case_screening_length(&cool), 1e-12);
    scatter(3, info.layer_thickness, &layer);
    for (int i = 0; i < MANY; i++) {
        layer.places[i][1] *= pow(1.2, i);
    }
    CHECK(add_up(NULL, table, MANY, 1, &layer, NULL) == ETAWAKE_OK);
    CHECK(layer.sums.solved_pairs == 0 && layer.sums.pairs == (uint64_t)MANY * (MANY - 1));
    CHECK(!layer.sums.solver_dominates && layer.sums.left_out == 0);
    int tabled = 0;
    for (int n = 0; n < 20; n++) {
        CHECK(pair_error(plan, table, 1e-3, info.layer_thickness, info.radius * pow(1.3, n),
                         &tabled) <= 1);
    }
    CHECK(tabled == 40);
    for (int i = 0; i < FEW; i++) {
        layer.places[i][0] = 40.0 * i;
    }
    CHECK(add_up(NULL, table, FEW, 1, &layer, NULL) == ETAWAKE_OK);
    CHECK(layer.sums.solved_pairs > 100 && layer.sums.solver_dominates);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

/* A constant in r^2 E would be a bare field, which adds up over a large crystal. */
static void nothing_is_left_at_infinity(void)
{
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-2);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){0}, &info);
    double force[3] = {1, 1, 1};
    CHECK(etawake_table_pair(table, (double[]){1, 1e12, 0}, force, NULL, NULL) == ETAWAKE_OK);
    CHECK(1e24 * vector_length(vector_load(force)) < 1e-9);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

/* Every pair of a monolayer lies there, so a step would outweigh the force of a small wave. */
static void the_force_has_no_step_at_the_plane_across_the_flow(void)
{
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-2);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){0}, &info);
    for (int n = -40; n < 40; n++) {
        double r = pow(1.2, n);
        double sides[2][3] = {{NAN}, {NAN}};
        for (int side = 0; side < 2; side++) {
            const double apart[3] = {side == 0 ? 1e-13 * r : -1e-13 * r, r, 0};
            CHECK(etawake_table_pair(table, apart, sides[side], NULL, NULL) == ETAWAKE_OK);
        }
        vector3 step = vector_add(vector_load(sides[0]), -1, vector_load(sides[1]));
        CHECK(r * r * vector_length(step) < 1e-11);
    }
    etawake_table_free(table);
    etawake_plan_free(plan);
}

static void a_full_table_leaves_the_rest_to_the_solver(void)
{
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-8);
    etawake_table_info info;
    etawake_table *table =
        table_of(plan, (etawake_table_options){.tolerance = 1e-7, .max_bytes = 30000}, &info);
    CHECK(info.is_full && info.bytes <= 30000 && info.solver_share > 0);
    CHECK(info.reach == info.radius && info.layer_reach == info.radius);
    int tabled = 0;
    for (int n = 1; n < 20; n++) {
        CHECK(pair_error(plan, table, 1e-7, 0.4 * n, 0.3, &tabled) <= 1);
    }
    CHECK(tabled < 38);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

/* Some of the pairs are beyond the radius, and the plasma's axis is slanted. */
static void single_pairs_have_the_field_on_both_sides(void)
{
    static cluster all;
    static double reactions[MANY][3];
    wake_case slanted = argon;
    slanted.species[0].drift_y = 0.5;
    slanted.species[0].drift_z = -0.3;
    scatter(4, 2, &all);
    for (int set = 0; set < instruction_set_count(); set++) {
        etawake_plan *plan =
            case_plan(&slanted, (etawake_options){.fields = ETAWAKE_ELECTRIC,
                                                  .instruction_set = etawake_instruction_set(set)});
        etawake_table_info info;
        etawake_table *table =
            table_of(plan, (etawake_table_options){.radius = 2.5, .tolerance = 1e-4}, &info);
        CHECK(etawake_table_pairs(table, MANY, all.places[0], all.forces[0], reactions[0],
                                  all.cause, NULL) == ETAWAKE_OK);
        for (int n = 0; n < 2 * MANY; n++) {
            vector3 at = vector_scale(vector_load(all.places[n / 2]), n % 2 ? -1 : 1);
            solution exact = solve_in_space(plan, ETAWAKE_ELECTRIC, at);
            vector3 found = vector_load(n % 2 ? reactions[n / 2] : all.forces[n / 2]);
            vector3 gap = vector_add((vector3){exact.r2_ex, exact.r2_ey, exact.r2_ez},
                                     -vector_dot(at, at), found);
            CHECK(vector_length(gap) < 1e-4 && all.cause[n / 2] == 0);
        }
        double one[2][3];
        CHECK(etawake_table_pair(table, all.places[7], one[0], one[1], NULL) == ETAWAKE_OK);
        CHECK(one[0][1] == all.forces[7][1] && one[1][2] == reactions[7][2]);
        etawake_error error;
        CHECK(etawake_table_pair(table, (double[]){0, NAN, 1}, one[0], NULL, &error) ==
                  ETAWAKE_BAD_ARGUMENT &&
              strstr(error.message, "not finite"));
        CHECK(etawake_table_pair(table, (double[]){0, 0, 0}, one[0], NULL, &error) ==
                  ETAWAKE_BAD_ARGUMENT &&
              strstr(error.message, "force is infinite"));
        etawake_table_free(table);
        etawake_plan_free(plan);
    }
}

int main(void)
{
    RUN(a_table_keeps_its_tolerance);
    RUN(its_far_part_keeps_it_too);
    RUN(a_layer_of_any_width_needs_no_solver);
    RUN(nothing_is_left_at_infinity);
    RUN(the_force_has_no_step_at_the_plane_across_the_flow);
    RUN(a_full_table_leaves_the_rest_to_the_solver);
    RUN(single_pairs_have_the_field_on_both_sides);
    return harness_finish();
}
