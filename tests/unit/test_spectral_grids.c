/* A point's spectral values depend on the point alone: not on the grid, tile or thread count. */
#include <math.h>
#include <string.h>

#include "cases.h"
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

static etawake_plan *plan_for(const etawake_grid *grid, int threads)
{
    return case_plan(case_named("subsonic"), (etawake_options){.tolerance = 1e-4,
                                                               .fields = ALL_FIELDS,
                                                               .threads = threads,
                                                               .grid = grid});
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

static void check_against_point_list(const etawake_grid *grid, const map *expected)
{
    static double x[POINTS];
    static double y[POINTS];
    static map found;
    for (size_t n = 0; n < POINTS; n++) {
        solver_grid_point(grid, n, &x[n], &y[n]);
    }
    etawake_grid list = {sizeof list, ETAWAKE_POINTS, POINTS, 1, x, y};
    etawake_plan *plan = plan_for(NULL, 1);
    fill(plan, list, &found, 0);
    CHECK(same_values(&found, expected));
    etawake_plan_free(plan);
}

static void cartesian_map_is_the_same_however_it_is_made(void)
{
    static map whole;
    static map tiled;
    etawake_grid grid = {sizeof grid, ETAWAKE_CARTESIAN, COLUMNS, ROWS, abscissae, heights};
    etawake_plan *plan = plan_for(&grid, 1);
    CHECK(etawake_plan_method(plan) == ETAWAKE_SPECTRAL);
    fill(plan, grid, &whole, 0);
    etawake_plan_free(plan);

    plan = plan_for(&grid, 3);
    const int width = 3;
    for (size_t start = 0; start < POINTS; start += width) {
        etawake_grid tile = {sizeof tile, ETAWAKE_CARTESIAN,           width,
                             1,           abscissae + start % COLUMNS, heights + start / COLUMNS};
        fill(plan, tile, &tiled, start);
    }
    etawake_plan_free(plan);
    CHECK(same_values(&whole, &tiled));
    check_against_point_list(&grid, &whole);

    for (int n = 0; n < COLUMNS; n++) {
        int axis = 2 * COLUMNS + n;
        int above = 5 * COLUMNS + n;
        CHECK(whole.values[RATIO][n] == whole.values[RATIO][above]);
        CHECK(whole.values[E_Y][n] == -whole.values[E_Y][above]);
        CHECK(whole.status[axis] == 0);
        CHECK(abscissae[n] == 0.0 ? whole.values[RHO][axis] == -INFINITY
                                  : whole.values[E_Y][axis] == 0.0);
    }
}

static void polar_map_is_that_of_its_points(void)
{
    static map whole;
    etawake_grid grid = {sizeof grid, ETAWAKE_POLAR, COLUMNS, ROWS, abscissae, angles};
    etawake_plan *plan = plan_for(&grid, 2);
    fill(plan, grid, &whole, 0);
    etawake_plan_free(plan);
    check_against_point_list(&grid, &whole);
}

/* Otherwise every tile would solve the missing shell again. */
static void plan_holds_every_shell_of_its_grid(void)
{
    etawake_plasma *plasma = case_plasma(case_named("slow"));
    solver_task task = {.plasma = *plasma, .speed = 0.1, .tolerance = 1e-2, .team.size = 1};
    const double first[] = {0.0, 0.011, 1.1, 70.0};
    for (int kind = ETAWAKE_CARTESIAN; kind <= ETAWAKE_POINTS; kind++) {
        etawake_grid grid = {sizeof grid, kind,  4,
                             ROWS,        first, kind == ETAWAKE_POLAR ? angles : heights};
        void *state = NULL;
        CHECK(solver_spectral.create(&task, &grid, &state, NULL) == ETAWAKE_OK);
        const shell_set *set = state;
        for (size_t n = 0; n < solver_grid_count(&grid); n++) {
            double x = 0.0;
            double y = 0.0;
            solver_grid_point(&grid, n, &x, &y);
            double extent = fmax(fabs(x), fabs(y));
            CHECK(extent == 0.0 || set->shells[shell_set_index(set, extent)] != NULL);
        }
        solver_spectral.destroy(state);
    }
    etawake_plasma_free(plasma);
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
    RUN(plan_holds_every_shell_of_its_grid);
    RUN(custom_species_is_refused);
    return harness_finish();
}
