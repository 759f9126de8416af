/* Prints the supersonic wake of Dewar and Leykam's paper, at ten points on the axis behind the
 * charge. It uses a plasma and a plan directly. A status of 0 means that the tolerance was met.
 *
 *     cc wake.c $(pkg-config --cflags --libs etawake) -o wake */
#include <etawake.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 10 };

static etawake_code make_plan(etawake_plan **plan, etawake_error *error)
{
    const etawake_species ions = {
        .size = sizeof ions, .model = ETAWAKE_MAXWELLIAN, .omega_p = 1.0, .v_th = 1.0};
    const etawake_species electrons = {
        .size = sizeof electrons, .model = ETAWAKE_STATIC, .k_debye = 0.125};
    const etawake_options options = {.size = sizeof options, .speed = 32.0, .tolerance = 1e-8};

    etawake_plasma *plasma = etawake_plasma_new();
    etawake_code code = etawake_plasma_add(plasma, &ions, error);
    if (code == ETAWAKE_OK) {
        code = etawake_plasma_add(plasma, &electrons, error);
    }
    if (code == ETAWAKE_OK) {
        code = etawake_plan_new(plasma, &options, plan, error);
    }
    etawake_plasma_free(plasma); /* the plan has its own copy */
    return code;
}

int main(void)
{
    double x[POINTS];
    const double y = 0.0;
    for (int i = 0; i < POINTS; i++) {
        x[i] = -48.0 * (i + 1);
    }
    const etawake_grid axis = {.size = sizeof axis,
                               .kind = ETAWAKE_CARTESIAN,
                               .columns = POINTS,
                               .rows = 1,
                               .first = x,
                               .second = &y};
    double ratio[POINTS];
    uint8_t status[POINTS];
    etawake_results results = {.size = sizeof results, .phi_ratio = ratio, .status = status};

    etawake_plan *plan = NULL;
    etawake_error error;
    etawake_code code = make_plan(&plan, &error);
    if (code == ETAWAKE_OK) {
        code = etawake_plan_evaluate(plan, &axis, &results, &error);
    }
    etawake_plan_free(plan);
    if (code != ETAWAKE_OK) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    puts("x,y,phi_ratio,status");
    for (int i = 0; i < POINTS; i++) {
        printf("%g,%g,%.10f,%d\n", x[i], y, ratio[i], status[i]);
    }
    return EXIT_SUCCESS;
}
