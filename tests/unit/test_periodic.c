/* Forces in a box and with a cut-off, against direct sums over images. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "force_cases.h"
#include "problem_cases.h"

enum { MOST = 700 };

typedef struct crowd {
    etawake_charges given;
    etawake_forces sums;
    double places[MOST][3];
    double charges[MOST];
    double forces[MOST][3];
} crowd;

static void begin(crowd *all, size_t count, double cutoff)
{
    all->given =
        (etawake_charges){sizeof all->given, count, all->places[0], all->charges, .cutoff = cutoff};
    all->sums = (etawake_forces){sizeof all->sums, .forces = all->forces[0]};
}

/* Each axis may be open or periodic, and thin or wide. Periodic positions stray outside the box,
 * and open ones may have a charge far from the rest. */
static void draw_crowd(uint64_t *seed, size_t most, crowd *all)
{
    begin(all, (size_t)random_log_uniform(seed, 2, (double)most), random_uniform(seed, 0.5, 3));
    for (int axis = 0; axis < 3; axis++) {
        bool repeats = random_uniform(seed, 0, 1) < 0.6;
        double side = all->given.cutoff * random_log_uniform(seed, repeats ? 1.5 : 0.01, 14);
        side = repeats ? fmax(side, 2 * all->given.cutoff) : side;
        all->given.box[axis] = repeats ? side : 0;
        for (size_t i = 0; i < all->given.count; i++) {
            all->places[i][axis] = random_uniform(seed, repeats ? -side : -side / 2, side / 2);
            all->charges[i] = random_uniform(seed, -2, 2);
        }
        all->places[0][axis] += !repeats && random_uniform(seed, 0, 1) < 0.3 ? 1e9 : 0;
    }
}

typedef vector3 field_function(const void *source, vector3 at);

static vector3 table_field(const void *table, vector3 at)
{
    double field[3];
    CHECK(etawake_table_pair(table, (double[]){at.x, at.y, at.z}, field, NULL, NULL) == ETAWAKE_OK);
    return vector_load(field);
}

static vector3 plan_field(const void *plan, vector3 at)
{
    solution found = solve_in_space(plan, ETAWAKE_ELECTRIC, at);
    return vector_scale((vector3){found.r2_ex, found.r2_ey, found.r2_ez}, 1 / vector_dot(at, at));
}

/* Over the images up to two boxes away. Returns how many pairs it met. */
static uint64_t check_over_images(const crowd *all, field_function *field, const void *source,
                                  double tolerance)
{
    const double *box = all->given.box;
    const int reach[3] = {2 * (box[0] > 0), 2 * (box[1] > 0), 2 * (box[2] > 0)};
    uint64_t pairs = 0;
    for (size_t i = 0; i < all->given.count; i++) {
        vector3 sum = {0};
        double bare = 0;
        for (size_t j = 0; j < all->given.count; j++) {
            vector3 apart =
                vector_add(vector_load(all->places[i]), -1, vector_load(all->places[j]));
            for (int a = -reach[0]; a <= reach[0] && j != i; a++) {
                for (int b = -reach[1]; b <= reach[1]; b++) {
                    for (int c = -reach[2]; c <= reach[2]; c++) {
                        vector3 at =
                            vector_add(apart, 1, (vector3){a * box[0], b * box[1], c * box[2]});
                        double product = all->charges[i] * all->charges[j];
                        if (vector_dot(at, at) < all->given.cutoff * all->given.cutoff) {
                            sum = vector_add(sum, product, field(source, at));
                            bare += fabs(product) / vector_dot(at, at);
                            pairs++;
                        }
                    }
                }
            }
        }
        CHECK(vector_length(vector_add(sum, -1, vector_load(all->forces[i]))) <= tolerance * bare);
    }
    return pairs;
}

/* A pair that was dropped or taken twice would show, since the same table gives both sums. */
static void cell_lists_find_each_pair_once(void)
{
    static crowd all;
    static double alone[MOST][3];
    uint64_t pairs = 0;
    for (int set = 0; set < instruction_set_count(); set++) {
        etawake_plan *plan =
            case_plan(&argon, (etawake_options){.tolerance = 1e-3,
                                                .instruction_set = etawake_instruction_set(set)});
        etawake_table_info info;
        etawake_table *table = table_of(plan, (etawake_table_options){.radius = 3}, &info);
        for (int n = 0; n < (long_tests() ? 1500 : 30); n++) {
            uint64_t seed = first_seed() + (uint64_t)(3 * n + set);
            draw_crowd(&seed, MOST, &all);
            CHECK(etawake_table_forces(table, &all.given, &all.sums, NULL) == ETAWAKE_OK);
            CHECK(check_over_images(&all, table_field, table, 1e-9) == all.sums.pairs);
            CHECK(all.sums.solved_pairs == 0 && isnan(all.sums.left_out));
            pairs += all.sums.pairs;
            memcpy(alone, all.forces, sizeof alone);
            all.given.threads = 3;
            CHECK(etawake_table_forces(table, &all.given, &all.sums, NULL) == ETAWAKE_OK);
            CHECK(memcmp((char *)alone, (char *)all.forces, sizeof alone) == 0);
        }
        etawake_table_free(table);
        etawake_plan_free(plan);
    }
    CHECK(pairs > 10000);
}

static void the_solver_takes_the_pairs_that_the_table_lacks(void)
{
    static crowd all;
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-5);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.radius = 1}, &info);
    uint64_t solved[2] = {0};
    for (int n = 0; n < 24; n++) {
        uint64_t seed = first_seed() + (uint64_t)(n / 2);
        draw_crowd(&seed, 90, &all);
        CHECK((n % 2 ? etawake_table_forces(table, &all.given, &all.sums, NULL)
                     : etawake_plan_forces(plan, &all.given, &all.sums, NULL)) == ETAWAKE_OK);
        CHECK(check_over_images(&all, plan_field, plan, 3e-5) == all.sums.pairs);
        CHECK(n % 2 || all.sums.solved_pairs == all.sums.pairs);
        solved[n % 2] += all.sums.solved_pairs;
    }
    CHECK(solved[1] > 0 && solved[1] < solved[0]);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

/* In a simple cubic lattice each has 18 neighbours within 1.5, and their forces cancel. */
static void a_hundred_thousand_charges_meet_only_their_neighbours(void)
{
    enum { SIDE = 47, COUNT = SIDE * SIDE * SIDE };
    double *numbers = calloc((size_t)7 * COUNT, sizeof *numbers);
    double *sizes = numbers + (ptrdiff_t)6 * COUNT;
    for (int i = 0; i < COUNT; i++) {
        const div_t row = div(i, SIDE);
        const div_t layer = div(row.quot, SIDE);
        vector_store(numbers + (ptrdiff_t)3 * i, (vector3){row.rem, layer.rem, layer.quot});
        sizes[i] = 1;
    }
    const etawake_charges given = {sizeof given,       COUNT,        numbers, sizes, 2,
                                   {SIDE, SIDE, SIDE}, .cutoff = 1.5};
    etawake_forces sums = {sizeof sums, .forces = numbers + (ptrdiff_t)3 * COUNT};
    etawake_plan *plan = field_plan(&debye, ETAWAKE_ROMBERG, 1e-5);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.radius = 1.5}, &info);
    CHECK(etawake_table_forces(table, &given, &sums, NULL) == ETAWAKE_OK);
    double largest = 0;
    for (int n = 0; n < 3 * COUNT; n++) {
        largest = worse_error(largest, fabs(sums.forces[n]));
    }
    CHECK(sums.pairs == (uint64_t)18 * COUNT && largest < 12 * 1e-5);
    etawake_table_free(table);
    etawake_plan_free(plan);
    free(numbers);
}

/* Unit charges at random in a square of that side. */
static void fill_layer(double side, double cutoff, bool repeats, crowd *all)
{
    uint64_t seed = 5;
    begin(all, MOST, cutoff);
    all->given.box[1] = all->given.box[2] = repeats ? side : 0;
    all->sums.judges_cutoff = 1;
    for (int i = 0; i < MOST; i++) {
        vector_store(all->places[i],
                     (vector3){0, random_uniform(&seed, 0, side), random_uniform(&seed, 0, side)});
        all->charges[i] = 1;
    }
}

/* Beyond R, a Yukawa layer of density n has 2 pi n [exp(-k R) + E_1(k R)]. */
static void what_a_cutoff_leaves_out_is_estimated(void)
{
    static crowd all;
    const double exponential_integral = 0.04890051; /* at 2 */
    etawake_plan *plan = field_plan(&debye, ETAWAKE_ROMBERG, 1e-4);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){0}, &info);
    fill_layer(10, 4, true, &all);
    double expected = 2 * PI * MOST / 100 * (exp(-2) + exponential_integral);
    CHECK(etawake_table_forces(table, &all.given, &all.sums, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(all.sums.left_out, expected, 0.1 * expected);
    CHECK(all.sums.kept > expected);

    begin(&all, 3, 1.5);
    memcpy(all.places, (double[]){0, 0, 0, 1, 0, 0, 0, 2, 0}, 9 * sizeof(double));
    all.sums.judges_cutoff = 1;
    CHECK(etawake_plan_forces(plan, &all.given, &all.sums, NULL) == ETAWAKE_OK);
    double beyond = 2 * exp(-1) / 4 + (1 + sqrt(1.25)) * exp(-sqrt(1.25)) / 5;
    CHECK_CLOSE(all.sums.kept, 2.0 / 3 * 1.5 * exp(-0.5), 1e-4);
    CHECK_CLOSE(all.sums.left_out, 2.0 / 3 * beyond, 1e-4);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

/* This layer's field changes sign, and falls as a power only beyond ten cut-offs. */
static void a_power_law_has_its_tail_counted(void)
{
    static crowd all;
    etawake_plan *plan = field_plan(&argon, ETAWAKE_ROMBERG, 1e-6);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.tolerance = 1e-4}, &info);
    fill_layer(20, 4, true, &all);
    CHECK(etawake_table_forces(table, &all.given, &all.sums, NULL) == ETAWAKE_OK);
    double integral = 0;
    for (int n = 0; n < 70; n++) {
        double r = 4 * exp(0.1 * (n + 0.5));
        integral += 0.1 * r * r * vector_length(plan_field(plan, (vector3){0, r, 0}));
    }
    double expected = 2 * PI * MOST / 400 * integral;
    CHECK_CLOSE(all.sums.left_out, expected, 0.1 * expected);
    etawake_table_free(table);
    etawake_plan_free(plan);
}

static void a_problem_warns_of_its_cutoff_and_of_the_solver(void)
{
    static crowd all;
    etawake_problem *problem = problem_with("particle.speed=4 species.ions.omega_p=1 "
                                            "species.ions.v_th=0.5 solver.tolerance=1e-2");
    etawake_plan *plan = NULL;
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK);
    CHECK(etawake_problem_plan(problem, NULL, 0, &plan, NULL) == ETAWAKE_OK);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){.radius = 2}, &info);
    fill_layer(5, 0, false, &all);
    all.given.count = 20;
    all.sums.judges_cutoff = 0;
    CHECK(etawake_problem_forces(problem, table, &all.given, &all.sums, NULL) == ETAWAKE_OK);
    const char *text = problem_record_of(problem, "solver_pairs").text;
    CHECK(text && strstr(text, "of the 380 pairs") &&
          !problem_record_of(problem, "cutoff_loss").text);
    all.given.box[0] = all.given.box[1] = all.given.box[2] = 5;
    all.given.cutoff = 2;
    for (int step = 0; step < 2; step++) {
        CHECK(etawake_problem_forces(problem, table, &all.given, &all.sums, NULL) == ETAWAKE_OK);
        CHECK(step == 0 ? isinf(all.sums.left_out) : isnan(all.sums.left_out));
        CHECK(etawake_problem_record_count(problem) == 2 && !all.sums.judges_cutoff);
    }
    text = problem_record_of(problem, "cutoff_loss").text;
    CHECK(text && strstr(text, "no finite sum"));
    etawake_table_free(table);
    etawake_plan_free(plan);
    etawake_problem_free(problem);
}

static void a_bad_box_is_named(void)
{
    static const struct {
        double side;
        double cutoff;
        double x;
        const char *words;
    } faults[] = {{3.9, 2, 1, "is 3.9 along y, which is less than twice the cutoff of 2"},
                  {-4, 1, 1, "0 along an axis that does not repeat"},
                  {INFINITY, 1, 1, "the box is inf along y"},
                  {4, NAN, 1, "the cutoff is nan"},
                  {4, -1, 1, "the cutoff is -1"},
                  {4, 1, NAN, "position of charge 1"},
                  {4, 0, 8, "are both at (0, 0, 0) in the box"}};
    static crowd pair;
    etawake_plan *plan = field_plan(&debye, ETAWAKE_ROMBERG, 1e-3);
    etawake_table_info info;
    etawake_table *table = table_of(plan, (etawake_table_options){0}, &info);
    for (size_t n = 0; n < sizeof faults / sizeof *faults; n++) {
        etawake_error error;
        begin(&pair, 2, faults[n].cutoff);
        pair.given.box[1] = faults[n].side;
        pair.places[1][1] = faults[n].x;
        CHECK(etawake_table_forces(table, &pair.given, &pair.sums, &error) == ETAWAKE_BAD_ARGUMENT);
        if (!CHECK(strstr(error.message, faults[n].words) != NULL)) {
            printf("# %s\n", error.message);
        }
    }
    etawake_table_free(table);
    etawake_plan_free(plan);
}

int main(void)
{
    RUN(cell_lists_find_each_pair_once);
    RUN(the_solver_takes_the_pairs_that_the_table_lacks);
    RUN(a_hundred_thousand_charges_meet_only_their_neighbours);
    RUN(what_a_cutoff_leaves_out_is_estimated);
    RUN(a_power_law_has_its_tail_counted);
    RUN(a_problem_warns_of_its_cutoff_and_of_the_solver);
    RUN(a_bad_box_is_named);
    return harness_finish();
}
