/* A point's spectral values depend on the point alone: not on the grid, tile or thread count. */
#include <math.h>
#include <string.h>

#include "random_cases.h"
#include "solver/solver.h"
#include "solver/spectral/shell_set.h"

#define ALL_FIELDS (ETAWAKE_INDUCED | ETAWAKE_ELECTRIC | ETAWAKE_DENSITY)

enum { COLUMNS = 321, ROWS = 9, POINTS = COLUMNS * ROWS, ARRAYS = 6 };
enum { RATIO, ERROR, INDUCED, E_X, E_Y, RHO };

typedef struct map {
    double values[ARRAYS][POINTS];
    uint8_t status[POINTS];
} map;

/* k_D is 1, so these coordinates fall on the edges of shells and patches. */
static const double heights[ROWS] = {-4.0, -0.25, 0.0, 0.25, 1.0, 4.0, 7.9, 8.0, 16.0};
static const double angles[ROWS] = {0, 10, 45, 90, 170, 179.9, 180, 200, -90};
static double abscissae[COLUMNS];

/* With k_D = 1024, the same points fall on the edges of bands. */
static const wake_case cold = {"cold", 8, {{.omega_p = 1, .v_th = 0x1p-10}}};

static etawake_plan *plan_for(const wake_case *wake, const etawake_grid *grid, int threads)
{
    etawake_options options = {
        .tolerance = 1e-4, .fields = ALL_FIELDS, .threads = threads, .grid = grid};
    return case_plan(wake, options);
}

static void fill(const etawake_plan *plan, etawake_grid grid, map *map_out, size_t start)
{
    etawake_results results = {
        .size = sizeof results,
        .phi_ratio = map_out->values[RATIO] + start,
        .error = map_out->values[ERROR] + start,
        .status = map_out->status + start,
        .phi_induced = map_out->values[INDUCED] + start,
        .e_x = map_out->values[E_X] + start,
        .e_y = map_out->values[E_Y] + start,
        .charge_density = map_out->values[RHO] + start,
    };
    CHECK(etawake_plan_evaluate(plan, &grid, &results, NULL) == ETAWAKE_OK);
}

static bool same_values(const map *a, const map *b)
{
    bool same = memcmp(a->status, b->status, sizeof a->status) == 0;
    for (int n = 0; n < ARRAYS * POINTS; n++) {
        double first = a->values[n / POINTS][n % POINTS];
        double second = b->values[n / POINTS][n % POINTS];
        same = same && (first == second || (isnan(first) && isnan(second)));
    }
    return same;
}

static void check_against_point_list(const wake_case *wake, const etawake_grid *grid,
                                     const map *expected)
{
    static double x[POINTS];
    static double y[POINTS];
    static map found;
    for (size_t n = 0; n < POINTS; n++) {
        vector3 at = solver_grid_position(grid, n);
        x[n] = at.x;
        y[n] = at.y;
    }
    etawake_grid list = {sizeof list, ETAWAKE_POINTS, POINTS, 1, x, .second = y};
    etawake_plan *plan = plan_for(wake, NULL, 1);
    fill(plan, list, &found, 0);
    CHECK(same_values(&found, expected));
    etawake_plan_free(plan);
}

static void check_cartesian_map(const wake_case *wake, int flags_on_axis)
{
    static map whole;
    static map tiled;
    etawake_grid grid = {sizeof grid, ETAWAKE_CARTESIAN, COLUMNS,
                         ROWS,        abscissae,         .second = heights};
    etawake_plan *plan = plan_for(wake, &grid, 1);
    CHECK(etawake_plan_method(plan) == ETAWAKE_SPECTRAL);
    fill(plan, grid, &whole, 0);
    etawake_plan_free(plan);

    plan = plan_for(wake, &grid, 3);
    const int width = 3;
    for (size_t start = 0; start < POINTS; start += width) {
        etawake_grid tile = {
            sizeof tile, ETAWAKE_CARTESIAN,           width,
            1,           abscissae + start % COLUMNS, .second = heights + start / COLUMNS};
        fill(plan, tile, &tiled, start);
    }
    etawake_plan_free(plan);
    CHECK(same_values(&whole, &tiled));
    check_against_point_list(wake, &grid, &whole);

    for (int n = 0; n < COLUMNS; n++) {
        int axis = 2 * COLUMNS + n;
        int above = 5 * COLUMNS + n;
        CHECK(whole.values[RATIO][n] == whole.values[RATIO][above]);
        CHECK(whole.values[E_Y][n] == -whole.values[E_Y][above]);
        CHECK((whole.status[axis] & ~flags_on_axis) == 0 && whole.status[above] == 0);
        CHECK(abscissae[n] == 0.0 ? whole.values[RHO][axis] == -INFINITY
                                  : whole.values[E_Y][axis] == 0.0);
    }
}

static void cartesian_map_is_the_same_however_it_is_made(void)
{
    check_cartesian_map(case_named("subsonic"), 0);
    check_cartesian_map(&cold, ETAWAKE_MISSED_DENSITY);
}

static void check_polar_map(const wake_case *wake)
{
    static map whole;
    etawake_grid grid = {sizeof grid, ETAWAKE_POLAR, COLUMNS, ROWS, abscissae, .second = angles};
    etawake_plan *plan = plan_for(wake, &grid, 2);
    fill(plan, grid, &whole, 0);
    etawake_plan_free(plan);
    check_against_point_list(wake, &grid, &whole);
}

static void polar_map_is_that_of_its_points(void)
{
    check_polar_map(case_named("subsonic"));
    check_polar_map(&cold);
}

/* Returns how many blocks the plan has solved. */
static int check_blocks_in_frame(const wake_case *wake, plasma_frame frame,
                                 const etawake_grid *grid)
{
    etawake_plasma *plasma = case_plasma(wake);
    solver_task task = {
        .plasma = *plasma, .speed = wake->speed, .frame = frame, .tolerance = 1e-2, .team.size = 1};
    void *state = NULL;
    if (!CHECK(solver_spectral.create(&task, grid, &state, NULL) == ETAWAKE_OK)) {
        etawake_plasma_free(plasma);
        return 0;
    }
    const shell_set *set = state;
    for (size_t n = 0; n < solver_grid_count(grid); n++) {
        axial_point at = frame_point(&frame, solver_grid_position(grid, n));
        double x = at.x * set->problem.medium.k_unit * (set->problem.mirrored ? -1 : 1);
        double y = fabs(at.y) * set->problem.medium.k_unit;
        const shell_solution *shell = set->shells[shell_set_index(set, fmax(fabs(x), y))];
        CHECK((x == 0.0 && y == 0.0) || (shell != NULL && shell_block(shell, x, y)->tried));
    }
    int solved = 0;
    for (int n = 0; n < MAX_SHELLS; n++) {
        for (int block = 0; set->shells[n] != NULL && block < set->shells[n]->count; block++) {
            solved += set->shells[n]->blocks[block].tried;
        }
    }
    solver_spectral.destroy(state);
    etawake_plasma_free(plasma);
    return solved;
}

static int check_blocks_of_grid(const wake_case *wake, const etawake_grid *grid)
{
    return check_blocks_in_frame(wake, (plasma_frame){0}, grid);
}

/* It visits few of the points, and must solve just what a list of them all would. */
static void a_turned_plan_holds_the_blocks_of_its_grid_and_no_others(void)
{
    enum { SIDE = 40, COUNT = SIDE * SIDE * SIDE };
    static double list[3][COUNT];
    const etawake_grid_kind kinds[] = {ETAWAKE_CARTESIAN, ETAWAKE_POLAR, ETAWAKE_LINES};
    uint64_t seed = first_seed();
    for (int draw = 0; draw < (long_tests() ? 120 : 8); draw++) {
        vector3 axis = vector_unit((vector3){random_uniform(&seed, -1, 1), 0.5, draw % 2 * 0.3});
        const plasma_frame frame = {ETAWAKE_ROTATED, axis, axis};
        etawake_grid_kind kind = kinds[draw % 4 % 3];
        double axes[3][SIDE];
        for (int n = 0; n < 3; n++) {
            double start = random_uniform(&seed, -9, 3);
            double step =
                random_log_uniform(&seed, 0.02, 0.4) * (kind == ETAWAKE_POLAR && n ? 20 : 1);
            for (int at = 0; at < SIDE; at++) {
                axes[n][at] = start + step * (draw % 3 == 0 ? at * 7 % SIDE : at);
            }
        }
        const etawake_grid grid = {sizeof grid,
                                   kind,
                                   SIDE,
                                   SIDE,
                                   axes[0],
                                   axes[1],
                                   draw % 4 == 3 ? SIDE : 1,
                                   draw % 4 >= 2 ? axes[2] : NULL};
        size_t count = solver_grid_count(&grid);
        for (size_t n = 0; n < count; n++) {
            vector3 at = solver_grid_position(&grid, n);
            list[0][n] = at.x;
            list[1][n] = at.y;
            list[2][n] = at.z;
        }
        const etawake_grid points = {sizeof points, ETAWAKE_POINTS, count,           1,
                                     list[0],       list[1],        .third = list[2]};
        const wake_case *wake = draw % 2 == 0 ? &cold : case_named("slow");
        CHECK(check_blocks_in_frame(wake, frame, &grid) ==
              check_blocks_in_frame(wake, frame, &points));
    }
}

/* Otherwise every tile would solve the missing block again. */
static void plan_holds_every_block_of_its_grid(void)
{
    const wake_case overtaken = {"", 0, {{.omega_p = 0.3, .v_th = 1e-5, .drift = 3}}};
    const double first[] = {0.0, 0.011, 1.1, 70.0, 41.0, 55.0, 37.0, -9.0, -5.0};
    for (int kind = ETAWAKE_CARTESIAN; kind <= ETAWAKE_POINTS; kind++) {
        etawake_grid grid = {sizeof grid, kind,
                             ROWS,        ROWS,
                             first,       .second = kind == ETAWAKE_POLAR ? angles : heights};
        (void)check_blocks_of_grid(case_named("slow"), &grid);
        (void)check_blocks_of_grid(&cold, &grid);
        (void)check_blocks_of_grid(&overtaken, &grid);
    }
}

/* Of the bands between a map's first two rows, none is solved. */
static void a_colder_map_solves_no_more_blocks(void)
{
    etawake_grid grid = {sizeof grid, ETAWAKE_CARTESIAN, COLUMNS,
                         ROWS,        abscissae,         .second = heights};
    wake_case wake = cold;
    wake.species[0].v_th = 0x1p-20;
    int solved = check_blocks_of_grid(&wake, &grid);
    wake.species[0].v_th = 0x1p-40;
    CHECK(check_blocks_of_grid(&wake, &grid) <= solved);
}

static void constant_response(double u, double speed, void *context, double phi[2])
{
    (void)u;
    (void)speed;
    (void)context;
    phi[0] = 1.0;
    phi[1] = 0.0;
}

static void custom_species_is_refused(void)
{
    const wake_case wake = {
        "custom", 1, {{.model = ETAWAKE_CUSTOM, .response = constant_response}}};
    etawake_plasma *plasma = case_plasma(&wake);
    etawake_options options = {.size = sizeof options, .speed = 1, .fields = ETAWAKE_DENSITY};
    etawake_plan *plan = NULL;
    etawake_error error;
    CHECK(etawake_plan_new(plasma, &options, &plan, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "custom") != NULL && strstr(error.message, "romberg") != NULL);
    etawake_plasma_free(plasma);
}

int main(void)
{
    for (int n = 0; n < COLUMNS; n++) {
        abscissae[n] = -64 + n * 0.25;
    }
    RUN(cartesian_map_is_the_same_however_it_is_made);
    RUN(polar_map_is_that_of_its_points);
    RUN(plan_holds_every_block_of_its_grid);
    RUN(a_turned_plan_holds_the_blocks_of_its_grid_and_no_others);
    RUN(a_colder_map_solves_no_more_blocks);
    RUN(custom_species_is_refused);
    return harness_finish();
}
