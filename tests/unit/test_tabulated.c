/* Tables as C gives them, in arrays. The Python tests judge the fits more widely, but the
 * sanitizers reach them only here. */
#include <math.h>
#include <string.h>

#include "cases.h"

enum { ALONG = 61, ACROSS = 31, CELLS = ALONG * ACROSS };

typedef struct columns {
    double first[CELLS];
    double second[CELLS];
    double f[CELLS];
} columns;

/* A Maxwellian with v_th = 1 and this drift, with steps of 0.25 from `least`. */
static void sample(columns *table, size_t rows, double least, double drift, double noise)
{
    uint64_t seed = 1;
    for (size_t row = 0; row < rows; row++) {
        size_t line = row / ALONG;
        table->first[row] = least + 0.25 * (double)(row % ALONG);
        table->second[row] = 0.25 * (double)line;
        table->f[row] = exp(-(pow(table->first[row] - drift, 2) + pow(table->second[row], 2)) / 2) +
                        noise * random_uniform(&seed, -1.0, 1.0);
    }
}

static void compare(etawake_species table, double v_th, double drift, double bound)
{
    table.model = ETAWAKE_TABULATED;
    table.omega_p = 1.0;
    const wake_case tabulated = {.speed = 2.0, .species = {table}};
    const wake_case built_in = {.speed = 2.0,
                                .species = {{.omega_p = 1.0, .v_th = v_th, .drift = drift}}};
    const int methods[] = {ETAWAKE_ROMBERG, ETAWAKE_SPECTRAL};
    for (size_t n = 0; n < sizeof methods / sizeof *methods; n++) {
        etawake_plan *found = case_plan(&tabulated, (etawake_options){.method = methods[n]});
        etawake_plan *expected = case_plan(&built_in, (etawake_options){.tolerance = 1e-9});
        if (CHECK(found != NULL && expected != NULL)) {
            CHECK_CLOSE(solve_at(found, 0, -3.0, 1.0).ratio, solve_at(expected, 0, -3.0, 1.0).ratio,
                        bound);
        }
        etawake_plan_free(found);
        etawake_plan_free(expected);
    }
}

static void each_layout_gives_the_maxwellians_wake(void)
{
    static columns table;
    sample(&table, ALONG, 0.0, 0.0, 0.0);
    compare((etawake_species){.rows = ALONG, .v = table.first, .f = table.f}, 1.0, 0.0, 2e-6);
    sample(&table, CELLS, -7.0, 0.5, 0.0);
    compare(
        (etawake_species){
            .rows = ALONG, .v_x = table.first, .f = table.f, .v_th_perp = 1.0, .drift = 0.25},
        1.0, 0.75, 2e-6);
    compare(
        (etawake_species){.rows = CELLS, .v_x = table.first, .v_perp = table.second, .f = table.f},
        1.0, 0.5, 1e-4);
}

static void a_negative_unit_turns_the_table_round(void)
{
    static columns table;
    sample(&table, ALONG, -7.0, 0.5, 0.0);
    compare(
        (etawake_species){
            .rows = ALONG, .v_x = table.first, .f = table.f, .v_th_perp = 2.0, .v_unit = -2.0},
        2.0, -1.0, 2e-6);
}

static void noise_moves_the_wake_by_about_its_own_size(void)
{
    static columns table;
    sample(&table, CELLS, -7.0, 0.0, 0.01);
    compare((etawake_species){.rows = ALONG, .v_x = table.first, .f = table.f, .v_th_perp = 1.0},
            1.0, 0.0, 0.01);
    compare(
        (etawake_species){.rows = CELLS, .v_x = table.first, .v_perp = table.second, .f = table.f},
        1.0, 0.0, 0.01);
}

static void refuse(etawake_species species, const char *words)
{
    species.size = sizeof species;
    species.omega_p = 1.0;
    etawake_plasma *plasma = etawake_plasma_new();
    etawake_error error = {""};
    CHECK(etawake_plasma_add(plasma, &species, &error) == ETAWAKE_BAD_ARGUMENT);
    CHECK(strstr(error.message, words) != NULL);
    etawake_plasma_free(plasma);
}

static void bad_arrays_are_refused(void)
{
    const double v[] = {0.0, 1.0, 2.0, 3.0, 3.0};
    const double f[] = {1.0, 0.6, 0.1, 0.0, NAN};
    const int model = ETAWAKE_TABULATED;
    refuse((etawake_species){.model = model, .rows = 4, .v = v}, "needs the array f");
    refuse((etawake_species){.model = model, .rows = 4, .v = v, .v_x = v, .f = f},
           "with v, with v_x");
    refuse((etawake_species){.model = model, .rows = 4, .v_x = v, .f = f}, "give v_th_perp");
    refuse((etawake_species){.model = model, .v = v, .f = f}, "only 0 values");
    refuse((etawake_species){.model = model, .rows = 5, .v = v, .f = f},
           "index 4: f is not finite");
    refuse((etawake_species){.model = model, .rows = 5, .v = v, .f = v},
           "index 4: the row with v = 3");
    refuse((etawake_species){.model = model, .rows = 4, .v = v, .f = f, .collision_rate = 1.0},
           "how collisions change");
    refuse((etawake_species){.v_th = 1.0, .rows = 4, .v = v, .f = f}, "has no table");
}

int main(void)
{
    RUN(each_layout_gives_the_maxwellians_wake);
    RUN(a_negative_unit_turns_the_table_round);
    RUN(noise_moves_the_wake_by_about_its_own_size);
    RUN(bad_arrays_are_refused);
    return harness_finish();
}
