/* A plan that switches, against the mean of two plain plans with opposite drifts. */
#include <math.h>
#include <string.h>

#include "problem_cases.h"

#define ELECTRONS                                                                                  \
    {                                                                                              \
        .model = ETAWAKE_STATIC, .k_debye = 0.5                                                    \
    }

static const wake_case flows[] = {
    {"along x", 0, {{.omega_p = 1, .v_th = 1, .drift = -2}, ELECTRONS}},
    {"rotated", 0, {{.omega_p = 1, .v_th = 1, .drift = -1, .drift_y = 1, .drift_z = 0.5}}},
    {"oblique", 0, {{.omega_p = 1, .v_th = 1, .v_th_perp = 2, .drift = -1, .drift_y = 1}}},
    {"collisional", 0, {{.omega_p = 1, .v_th = 1, .drift = 1.5, .collision_rate = 0.3}, ELECTRONS}},
};

static wake_case reversed(wake_case wake)
{
    wake.species[0].drift *= -1;
    wake.species[0].drift_y *= -1;
    wake.species[0].drift_z *= -1;
    return wake;
}

enum { MOST_POINTS = 8, VALUES = 5 };
static const double TOLERANCE = 1e-6;

static void solve_grid(const wake_case *wake, const etawake_grid *grid, bool switches,
                       bool prepared, double values[static VALUES][MOST_POINTS])
{
    etawake_plan *plan =
        case_plan(wake, (etawake_options){.fields = ETAWAKE_INDUCED | ETAWAKE_ELECTRIC,
                                          .grid = prepared ? grid : NULL,
                                          .polarity_switching = switches});
    uint8_t status[MOST_POINTS] = {0};
    etawake_results results = {sizeof results,           values[0],        .status = status,
                               .phi_induced = values[1], .e_x = values[2], .e_y = values[3],
                               .e_z = values[4]};
    CHECK(etawake_plan_evaluate(plan, grid, &results, NULL) == ETAWAKE_OK);
    CHECK(memcmp(status, (uint8_t[MOST_POINTS]){0}, sizeof status) == 0);
    etawake_plan_free(plan);
}

/* Each point is over 1 from the charge, so the tolerance bounds every value. */
static void each_kind_of_grid_has_the_mean(void)
{
    static const double first[] = {-3, 1.5};
    static const double second[] = {0.5, -2};
    static const double third[] = {1, -0.25};
    static const double radii[] = {1.5, 4};
    static const double angles[] = {20, 180};
    const etawake_grid grids[] = {
        {sizeof *grids, ETAWAKE_CARTESIAN, 2, 2, first, .second = second},
        {sizeof *grids, ETAWAKE_CARTESIAN, 2, 2, first, second, 2, third},
        {sizeof *grids, ETAWAKE_POLAR, 2, 2, radii, .second = angles},
        {sizeof *grids, ETAWAKE_POINTS, 2, 1, first, second, .third = third},
        {sizeof *grids, ETAWAKE_LINES, 2, 2, first, second, .third = third}};
    for (size_t flow = 0; flow < sizeof flows / sizeof *flows; flow++) {
        const wake_case other = reversed(flows[flow]);
        for (size_t kind = 0; kind < sizeof grids / sizeof *grids; kind++) {
            double values[4][VALUES][MOST_POINTS] = {{{0}}};
            solve_grid(&flows[flow], &grids[kind], false, false, values[0]);
            solve_grid(&other, &grids[kind], false, false, values[1]);
            solve_grid(&flows[flow], &grids[kind], true, false, values[2]);
            solve_grid(&flows[flow], &grids[kind], true, true, values[3]);
            CHECK(fabs(values[0][0][0] - values[1][0][0]) > 1e-2);
            for (int n = 0; n < VALUES * MOST_POINTS; n++) {
                int value = n / MOST_POINTS;
                int point = n % MOST_POINTS;
                double mean = (values[0][value][point] + values[1][value][point]) / 2;
                CHECK_CLOSE(values[2][value][point], mean, 2 * TOLERANCE);
                CHECK_CLOSE(values[3][value][point], mean, 2 * TOLERANCE);
            }
        }
    }
}

static void a_point_is_flagged_if_either_wake_misses(void)
{
    const wake_case cold = {"", 2, {{.omega_p = 1}, ELECTRONS}};
    etawake_plan *plain = case_plan(&cold, (etawake_options){0});
    etawake_plan *switched = case_plan(&cold, (etawake_options){.polarity_switching = 1});
    CHECK(solve_at(plain, 0, 3, 0).status == 0);
    solution ahead = solve_at(switched, 0, 3, 0);
    CHECK(ahead.status == ETAWAKE_MISSED_POTENTIAL && ahead.cause == ETAWAKE_CAUSE_SINGULAR);
    CHECK(isnan(ahead.ratio) && isinf(ahead.error));
    CHECK(solve_at(switched, 0, 3, 1).status == 0);
    etawake_plan_free(plain);
    etawake_plan_free(switched);
}

static vector3 field_at(const wake_case *wake, vector3 at)
{
    etawake_plan *plan = case_plan(wake, (etawake_options){.fields = ETAWAKE_ELECTRIC});
    solution found = solve_in_space(plan, ETAWAKE_ELECTRIC, at);
    etawake_plan_free(plan);
    return vector_scale((vector3){found.r2_ex, found.r2_ey, found.r2_ez}, 1 / vector_dot(at, at));
}

/* The two charges of a pair then push each other equally, as they do not in one wake. */
static void forces_and_their_table_are_reciprocal(void)
{
    const double places[] = {-1.2, 0.4, 0.3, 0, 0, 0};
    const double sizes[] = {1, 1};
    const etawake_charges pair = {sizeof pair, 2, places, sizes, .threads = 1};
    const etawake_table_options coarse = {sizeof coarse, .radius = 2, .tolerance = 1e-4};
    for (size_t flow = 0; flow < sizeof flows / sizeof *flows; flow++) {
        const wake_case other = reversed(flows[flow]);
        double expected[3];
        vector_store(expected, vector_add(vector_scale(field_at(&other, vector_load(places)), 0.5),
                                          0.5, field_at(&flows[flow], vector_load(places))));
        etawake_plan *plan = case_plan(
            &flows[flow], (etawake_options){.fields = ETAWAKE_ELECTRIC, .polarity_switching = 1});
        etawake_table *table = NULL;
        bool has_table = strcmp(flows[flow].name, "oblique") != 0;
        CHECK((etawake_table_new(plan, &coarse, &table, NULL) == ETAWAKE_OK) == has_table);
        for (int tabled = 0; tabled <= has_table; tabled++) {
            double forces[6];
            etawake_forces sums = {sizeof sums, .forces = forces};
            CHECK((tabled ? etawake_table_forces(table, &pair, &sums, NULL)
                          : etawake_plan_forces(plan, &pair, &sums, NULL)) == ETAWAKE_OK);
            CHECK(sums.solved_pairs == (tabled ? 0 : 2) && sums.missed_pairs == 0);
            for (int n = 0; n < 6; n++) {
                CHECK_CLOSE(forces[n], n < 3 ? expected[n] : -expected[n - 3],
                            tabled ? coarse.tolerance : 2 * TOLERANCE);
            }
        }
        etawake_table_free(table);
        etawake_plan_free(plan);
    }
}

static void what_has_no_meaning_is_refused(void)
{
    etawake_problem *problem = problem_with(SI_PROTON "background.polarity_switching=.true.");
    etawake_plan *plan = NULL;
    etawake_error error;
    const etawake_options again = {sizeof again, .polarity_switching = 1};
    const etawake_fit_options region = {.size = sizeof region};
    etawake_point_wake wake = {.size = sizeof wake};
    double range = 0;
    CHECK(etawake_problem_resolve(problem, NULL) == ETAWAKE_OK);
    CHECK(etawake_problem_get(problem, "range", &range, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, "the mean drag is 0") != NULL);
    CHECK(etawake_problem_plan(problem, &again, 0, &plan, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, "set background.polarity_switching") != NULL);
    CHECK(etawake_problem_plan(problem, NULL, 0, &plan, NULL) == ETAWAKE_OK);
    CHECK(etawake_plan_fit_point_wake(plan, &region, &wake, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "a wake on each side") != NULL);
    etawake_plan_free(plan);
    etawake_problem_free(problem);
}

int main(void)
{
    RUN(each_kind_of_grid_has_the_mean);
    RUN(a_point_is_flagged_if_either_wake_misses);
    RUN(forces_and_their_table_are_reciprocal);
    RUN(what_has_no_meaning_is_refused);
    return harness_finish();
}
