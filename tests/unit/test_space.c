/* Points with three coordinates, and symmetric plasmas whose axis is not x. */
#include <math.h>

#include "random_cases.h"

enum { COLUMNS = 3, SIDE = 5, ROWS = SIDE * SIDE, POINTS = COLUMNS * ROWS };

static const double along[COLUMNS] = {-7, 0.5, 2};
static const double across[SIDE] = {-4, -3, 0, 3, 4};
static const double distances[] = {0, 3, 4, 4.242640687119285, 5, 5.656854249492381};

typedef struct volume {
    double ratio[POINTS];
    double field[3][POINTS];
    uint64_t work;
} volume;

static volume solve_grid(const etawake_plan *plan, etawake_grid grid)
{
    volume found = {.work = 0};
    etawake_results results = {sizeof results, found.ratio, .e_x = found.field[0],
                               .e_y = found.field[1], .e_z = found.field[2]};
    grid.size = sizeof grid;
    CHECK(etawake_plan_evaluate(plan, &grid, &results, NULL) == ETAWAKE_OK);
    found.work = results.eta_evaluations;
    return found;
}

static volume solve_volume(const etawake_plan *plan)
{
    return solve_grid(
        plan, (etawake_grid){0, ETAWAKE_CARTESIAN, COLUMNS, SIDE, along, across, SIDE, across});
}

static void every_kind_of_grid_gives_the_same_bits(void)
{
    const wake_case wakes[] = {
        *case_named("subsonic"),
        case_turned(*case_named("subsonic"), (vector3){0.6, 0, 0.8}, 1),
        {"", 2, {{.omega_p = 1, .v_th = 1, .v_th_perp = 2, .axis = {1, 2, 3}}}}};
    double points[3][POINTS];
    double lines[2][ROWS];
    for (int n = 0; n < POINTS; n++) {
        points[0][n] = along[n % COLUMNS];
        points[1][n] = lines[0][n / COLUMNS] = across[n / COLUMNS % SIDE];
        points[2][n] = lines[1][n / COLUMNS] = across[n / COLUMNS / SIDE];
    }
    for (size_t n = 0; n < sizeof wakes / sizeof *wakes; n++) {
        etawake_plan *plan = case_plan(&wakes[n], (etawake_options){.fields = ETAWAKE_ELECTRIC});
        volume whole = solve_volume(plan);
        const volume others[] = {
            solve_grid(plan, (etawake_grid){0, ETAWAKE_LINES, COLUMNS, ROWS, along, lines[0], 0,
                                            lines[1]}),
            solve_grid(plan, (etawake_grid){0, ETAWAKE_POINTS, POINTS, 0, points[0], points[1], 0,
                                            points[2]})};
        for (int k = 0; k < 2 * POINTS; k++) {
            const volume *other = &others[k / POINTS];
            CHECK(other->ratio[k % POINTS] == whole.ratio[k % POINTS]);
            for (int axis = 0; axis < 3; axis++) {
                CHECK_CLOSE(other->field[axis][k % POINTS], whole.field[axis][k % POINTS], 1e-15);
            }
        }
        etawake_plan_free(plan);
    }
}

static void a_symmetric_volume_costs_what_its_distinct_rows_do(void)
{
    etawake_plan *plan =
        case_plan(case_named("subsonic"), (etawake_options){.fields = ETAWAKE_ELECTRIC});
    etawake_grid plane = {0,     ETAWAKE_CARTESIAN,  COLUMNS, sizeof distances / sizeof *distances,
                          along, .second = distances};
    CHECK(solve_volume(plan).work == solve_grid(plan, plane).work);
    etawake_plan_free(plan);
}

/* The table's points, on a plane through the plasma's own axis. */
static void judge_turned_table(const wake_case *wake, int method, uint64_t *seed)
{
    axes3 axes = axes_about(random_direction(seed));
    axes = axes_turned(&axes, random_uniform(seed, 0, 6));
    wake_case turned = case_turned(*wake, axes.pole, 1.5);
    etawake_plan *plan =
        case_plan(&turned, (etawake_options){.method = method, .fields = ETAWAKE_ELECTRIC});
    double rows[REFERENCE_MAX_ROWS][REFERENCE_COLUMNS];
    CHECK(reference_read(wake->name, rows) >= 8 && plan != NULL);
    for (int n = 0; n < 8 && plan != NULL; n++) {
        solution found = solve_in_space(plan, ETAWAKE_ELECTRIC,
                                        axes_compose(&axes, (vector3){rows[n][0], rows[n][1], 0}));
        vector3 field = axes_resolve(&axes, (vector3){found.r2_ex, found.r2_ey, found.r2_ez});
        CHECK(found.status == 0);
        CHECK_CLOSE(found.ratio, rows[n][2], 1e-6);
        if (!isnan(rows[n][3])) {
            CHECK_CLOSE(vector_length(vector_add(field, -1, (vector3){rows[n][3], rows[n][4], 0})),
                        0, 1e-6);
        }
    }
    etawake_plan_free(plan);
}

static void both_solvers_meet_the_tables_when_turned(void)
{
    const wake_case collisional = {"collisional",
                                   10.0,
                                   {{.omega_p = 1, .v_th = 1, .collision_rate = 0.1},
                                    {.model = ETAWAKE_STATIC, .k_debye = 0.1}}};
    uint64_t seed = first_seed();
    for (const wake_case *wake = reference_cases; wake->name != NULL; wake++) {
        judge_turned_table(wake, ETAWAKE_ROMBERG, &seed);
    }
    judge_turned_table(case_named("bi_maxwellian"), ETAWAKE_SPECTRAL, &seed);
    judge_turned_table(&collisional, ETAWAKE_AUTOMATIC, &seed);
}

typedef struct whole_wake {
    double drag[3];
    etawake_extrema extrema;
    etawake_point_wake fit;
    double forces[2][3];
} whole_wake;

/* The forces are from a table, between the charge and another at `partner`. */
static whole_wake analyse(const wake_case *wake, vector3 partner)
{
    whole_wake found = {.extrema.size = sizeof found.extrema, .fit.size = sizeof found.fit};
    etawake_plasma *plasma = case_plasma(wake);
    CHECK(etawake_plasma_drag_vector(plasma, wake->speed, 100, found.drag, NULL) == ETAWAKE_OK);
    CHECK(etawake_plasma_extrema(plasma, wake->speed, 1e-9, &found.extrema, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    etawake_plan *plan = case_plan(wake, (etawake_options){.tolerance = 1e-5});
    etawake_fit_options region = {.size = sizeof region};
    CHECK(etawake_plan_fit_point_wake(plan, &region, &found.fit, NULL) == ETAWAKE_OK);
    etawake_table *table = NULL;
    etawake_table_options options = {sizeof options, .radius = 3};
    const double positions[] = {0, 0, 0, partner.x, partner.y, partner.z};
    etawake_charges charges = {sizeof charges, 2, positions, (const double[]){1, 1}, .threads = 1};
    etawake_forces forces = {sizeof forces, .forces = *found.forces};
    CHECK(etawake_table_new(plan, &options, &table, NULL) == ETAWAKE_OK &&
          etawake_table_forces(table, &charges, &forces, NULL) == ETAWAKE_OK);
    CHECK(forces.solved_pairs == 0);
    etawake_table_free(table);
    etawake_plan_free(plan);
    return found;
}

static double gap(const axes3 *axes, const double *turned, const double *plain)
{
    return vector_length(
        vector_add(axes_resolve(axes, vector_load(turned)), -1, vector_load(plain)));
}

static void all_that_follows_from_a_wake_turns_with_it(void)
{
    const vector3 partner = {-1, 0.6, 0.8};
    whole_wake plain = analyse(case_named("subsonic"), partner);
    for (int sign = -1; sign <= 1; sign += 2) {
        axes3 axes = axes_about((vector3){0.48 * sign, 0.6, -0.64});
        wake_case wake = case_turned(*case_named("subsonic"), axes.pole, 1);
        whole_wake turned = analyse(&wake, axes_compose(&axes, partner));
        CHECK_CLOSE(gap(&axes, turned.drag, plain.drag), 0, 1e-10);
        CHECK_CLOSE(gap(&axes, turned.extrema.direction, (const double[]){-1, 0, 0}), 0, 1e-14);
        CHECK_CLOSE(turned.extrema.minimum_distance, -plain.extrema.minimum_x, 1e-5);
        CHECK_CLOSE(turned.extrema.maximum_phi, plain.extrema.maximum_phi, 1e-9);
        CHECK_CLOSE(gap(&axes, turned.fit.offset, plain.fit.offset), 0, 1e-3);
        CHECK_CLOSE(gap(&axes, turned.forces[0], plain.forces[0]), 0, 1e-5);
        CHECK_CLOSE(gap(&axes, turned.forces[1], plain.forces[1]), 0, 1e-5);
    }
}

typedef struct pair_force {
    vector3 on_second;
    uint8_t cause;
} pair_force;

static pair_force force_between(const etawake_table *table, vector3 first, vector3 second)
{
    const double positions[] = {first.x, first.y, first.z, second.x, second.y, second.z};
    double found[2][3] = {{NAN}, {NAN}};
    uint8_t causes[2] = {0};
    etawake_charges charges = {sizeof charges, 2, positions, (const double[]){1, 1}, .threads = 1};
    etawake_forces forces = {sizeof forces, .forces = *found, .cause = causes};
    CHECK(etawake_table_forces(table, &charges, &forces, NULL) == ETAWAKE_OK);
    return (pair_force){vector_load(found[1]), causes[1]};
}

static etawake_table *table_of(const wake_case *wake, double radius, double tolerance)
{
    etawake_plan *plan = case_plan(wake, (etawake_options){.tolerance = tolerance});
    etawake_table *table = NULL;
    etawake_table_options options = {sizeof options, .radius = radius};
    CHECK(etawake_table_new(plan, &options, &table, NULL) == ETAWAKE_OK);
    etawake_plan_free(plan);
    return table;
}

/* In the core, r^2 E changes by 2 r omega_p V/v_th^2 a radian. So the 1e-16 that a double loses of
 * an angle costs ten times the tolerance at r = 1/2, whether a cell holds the pair or not. */
static void a_turned_table_flags_the_core_of_a_cold_wake(void)
{
    const wake_case cold = {"cold", 1, {{.omega_p = 1, .v_th = 1e-7}}};
    const axes3 axes = axes_about((vector3){0.48, 0.6, -0.64});
    const wake_case turned = case_turned(cold, axes.pole, 1);
    etawake_table *table = table_of(&turned, 1, 1e-3);
    etawake_plan *plain = case_plan(&cold, (etawake_options){.fields = ETAWAKE_ELECTRIC});
    const double radii[] = {0.5, 2};
    for (int n = 0; n < 2; n++) {
        double r = radii[n];
        vector3 core = axes_compose(&axes, (vector3){-r, 1e-8 * r, 0});
        CHECK(force_between(table, (vector3){0}, core).cause == ETAWAKE_CAUSE_ROUNDING);
        pair_force beside =
            force_between(table, (vector3){0}, axes_compose(&axes, (vector3){-r, 1e-3, 0}));
        CHECK(beside.cause == ETAWAKE_CAUSE_NONE);
        CHECK_CLOSE(vector_dot(beside.on_second, axes.first) * (r * r + 1e-6),
                    solve_at(plain, ETAWAKE_ELECTRIC, -r, 1e-3).r2_ey, 1e-3);
    }
    etawake_plan_free(plain);
    etawake_table_free(table);
}

/* Both pairs have the same separation to the last bit. */
static void a_turned_table_gives_the_same_force_far_from_the_origin(void)
{
    const wake_case turned = case_turned(*case_named("subsonic"), (vector3){0.48, 0.6, -0.64}, 1);
    etawake_table *table = table_of(&turned, 3, 1e-6);
    const vector3 far = {0x1p40, -0x1p41, 0x1p39};
    for (int scale = 1; scale <= 8; scale *= 8) {
        vector3 apart = vector_scale((vector3){-0.5, 0.25, 0.75}, scale);
        pair_force here = force_between(table, (vector3){0}, apart);
        pair_force there = force_between(table, far, vector_add(far, 1, apart));
        CHECK(here.cause == ETAWAKE_CAUSE_NONE && there.cause == ETAWAKE_CAUSE_NONE);
        CHECK_CLOSE(vector_length(vector_add(here.on_second, -1, there.on_second)), 0, 0);
    }
    etawake_table_free(table);
}

int main(void)
{
    RUN(every_kind_of_grid_gives_the_same_bits);
    RUN(a_symmetric_volume_costs_what_its_distinct_rows_do);
    RUN(both_solvers_meet_the_tables_when_turned);
    RUN(all_that_follows_from_a_wake_turns_with_it);
    RUN(a_turned_table_flags_the_core_of_a_cold_wake);
    RUN(a_turned_table_gives_the_same_force_far_from_the_origin);
    return harness_finish();
}
