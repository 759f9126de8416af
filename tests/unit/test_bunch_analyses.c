/* What is found from a bunch's wake: its extrema and its dense cloud. Other analyses refuse it. */
#include <string.h>

#include "analysis/dense_cloud.h"
#include "analysis/extrema.h"
#include "base/constants.h"
#include "plain_transform.h"
#include "solver/bunch_source.h"

/* The density is that of an oscillator which the bunch drives. In a long bunch that is a series. */
static void a_cold_fluid_neutralises_a_long_bunch(void)
{
    const bunch_size size = {40, 1e-3};
    double own = 1 / (pow(2 * PI, 1.5) * size.along * size.across * size.across);
    double expected =
        own * (1 + pow(size.along, -2) + 3 * pow(size.along, -4) + 15 * pow(size.along, -6));
    etawake_plasma *plasma = case_plasma(&cold_fluid);
    cloud_extent cloud;
    CHECK(dense_cloud_of_bunch(plasma, 1, size, 2 * own, &cloud, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(cloud.peak / expected, 1.0, 1e-3);
    CHECK(cloud.across == 0.0 && cloud.behind == 0.0);
    etawake_plasma_free(plasma);
    etawake_plan *plan = bunch_plan(&cold_fluid, size, 1e-9, ETAWAKE_DENSITY);
    CHECK_CLOSE(bunch_solve(plan, ETAWAKE_DENSITY, (vector3){0}).density / expected, -1.0, 1e-9);
    etawake_plan_free(plan);
}

static wake_extrema extrema_of(const wake_case *wake, bunch_size size)
{
    etawake_plasma *plasma = case_plasma(wake);
    const extrema_task task = {plasma, wake->speed, 1e-6, 1.0, .bunch = size};
    wake_extrema found;
    CHECK(extrema_find(&task, &found, NULL) == ETAWAKE_OK);
    etawake_plasma_free(plasma);
    return found;
}

static void extrema_are_those_of_the_bunch(void)
{
    const bunch_size sizes[] = {{2, 1}, {6, 0.05}, {0.01, 4}};
    for (int n = 0; n < COUNT(sizes); n++) {
        wake_extrema found = extrema_of(&warm_plasma, sizes[n]);
        bunch_values coarse;
        bunch_values plain =
            plain_bunch_transform(&warm_plasma, sizes[n], found.minimum.x, 0, 1e-8, &coarse);

        CHECK(found.minimum.phi < 0.0 && found.minimum.x > -30 &&
              found.maximum.x < found.minimum.x);
        CHECK_CLOSE(found.minimum.phi, plain.phi, 1e-7);
        CHECK_CLOSE(plain.field.x, 0.0, 1e-6);
    }
    CHECK_CLOSE(extrema_of(&warm_plasma, (bunch_size){1e-9, 1e-8}).minimum.x,
                extrema_of(&warm_plasma, (bunch_size){0}).minimum.x, 1e-5);
    wake_extrema cold = extrema_of(&cold_fluid, (bunch_size){0.1, 1e-3});
    CHECK_CLOSE(cold.minimum.x, -PI / 2, 0.05);
    CHECK_CLOSE(cold.wavelength, 2 * PI, 0.05);
}

/* A field that is too weak to matter sends the search to the solver for crossed plasmas. */
static void extrema_are_found_roughly_across_a_field(void)
{
    wake_case wake = {"weak field",
                      2,
                      {{.omega_p = 1, .v_th = 1, .collision_rate = 0.5},
                       {.model = ETAWAKE_STATIC, .k_debye = 0.3}}};
    const bunch_size size = {1.5, 1};
    wake_extrema expected = extrema_of(&wake, size);
    wake.species->omega_c = 1e-3;
    etawake_plasma *plasma = case_plasma(&wake);
    CHECK(etawake_plasma_set_field(plasma, (const double[]){1, 1, 0}, NULL) == ETAWAKE_OK);
    const extrema_task task = {plasma, wake.speed, 1e-6, 1.0, .rough = true, .bunch = size};
    wake_extrema found;
    CHECK(extrema_find(&task, &found, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(found.minimum.phi * found.minimum.distance,
                expected.minimum.phi * found.minimum.distance, 1e-4);
    cloud_extent cloud;
    CHECK(dense_cloud_of_bunch(plasma, wake.speed, size, 1.0, &cloud, NULL) == ETAWAKE_OK);
    CHECK(isnan(cloud.peak) && isnan(cloud.across) && isnan(cloud.behind));
    etawake_plasma_free(plasma);
}

/* A short bunch leaves a cold fluid the density sin(x) times its own profile. */
static void the_densest_point_may_lie_behind(void)
{
    const bunch_size size = {0.2, 0.5};
    double height = exp(-size.along * size.along / 2) / (2 * PI * size.across * size.across);
    etawake_plasma *plasma = case_plasma(&cold_fluid);
    cloud_extent cloud;
    CHECK(dense_cloud_of_bunch(plasma, 1, size, height / 100, &cloud, NULL) == ETAWAKE_OK);
    CHECK_CLOSE(cloud.peak / height, 1.0, 3e-3);
    double beside = size.along / sqrt(2 * PI) * (1 - pow(size.along, 2) / 3); /* over the height */
    CHECK_CLOSE(cloud.across, size.across * sqrt(2 * log(100 * beside) + pow(size.along, 2)), 0.01);
    etawake_plasma_free(plasma);

    const wake_case still = {"still", 0, {{.omega_p = 1, .v_th = 1}}};
    plasma = case_plasma(&still);
    for (int power = -6; power <= 3; power += 3) {
        bunch_size own = {pow(10, power), 2 * pow(10, power)};
        CHECK(dense_cloud_of_bunch(plasma, 0, own, 1.0, &cloud, NULL) == ETAWAKE_OK);
        CHECK_CLOSE(4 * PI * cloud.peak / source_of_bunch(own, 1.0, (vector3){0}).potential, 1.0,
                    3e-3);
    }
    etawake_plasma_free(plasma);
}

static void analyses_of_point_charges_refuse_a_bunch(void)
{
    etawake_plan *plan = bunch_plan(&warm_plasma, (bunch_size){1, 1}, 1e-4, ETAWAKE_ELECTRIC);
    etawake_error error = {""};
    etawake_table *table = NULL;
    CHECK(etawake_table_new(plan, &(etawake_table_options){.size = sizeof(etawake_table_options)},
                            &table, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(table == NULL && strstr(error.message, "this is a bunch") != NULL);
    error = (etawake_error){""};
    etawake_point_wake wake = {.size = sizeof wake};
    CHECK(etawake_plan_fit_point_wake(plan,
                                      &(etawake_fit_options){.size = sizeof(etawake_fit_options)},
                                      &wake, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "this is a bunch") != NULL);
    error = (etawake_error){""};
    const etawake_charges charges = {sizeof charges, 2, (const double[]){0, 0, 0, 1, 1, 1},
                                     .charges = (const double[]){1, 1}};
    double sums[6];
    etawake_forces forces = {sizeof forces, .forces = sums};
    CHECK(etawake_plan_forces(plan, &charges, &forces, &error) == ETAWAKE_UNSUPPORTED);
    CHECK(strstr(error.message, "this is a bunch") != NULL);
    etawake_plan_free(plan);
}

int main(void)
{
    RUN(a_cold_fluid_neutralises_a_long_bunch);
    RUN(extrema_are_those_of_the_bunch);
    RUN(extrema_are_found_roughly_across_a_field);
    RUN(the_densest_point_may_lie_behind);
    RUN(analyses_of_point_charges_refuse_a_bunch);
    return harness_finish();
}
